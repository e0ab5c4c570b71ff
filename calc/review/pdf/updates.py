"""What was added to a release after a signature, and whether that is tampering."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

from asn1crypto import parser as asn1

from calc.review.pdf.alterations import alterations
from calc.review.pdf.document import ReleasedPdf, Unsound, reading
from calc.review.pdf.geometry import entry
from calc.review.pdf.saves import Save, check_layout, end_of_save


def tampering(pdf: ReleasedPdf, signature: Any) -> list[str]:
    """After an embedded signature or document time stamp, whose own bytes are intact."""
    history = _history(pdf)
    if (end := history.signed.get(signature.fq_name)) is None:
        return ["the signature does not cover all of the document"]
    found = [
        f"{'a later update' if at > end else 'an update up to this signature'} {cause}"
        for at, causes in history.faults.items()
        for cause in causes
        if at > end or end <= min(history.by_people, default=end)
    ]
    if end >= max(history.by_people, default=end):
        found += history.loose_ends()
    return list(dict.fromkeys(found))


def additions(pdf: ReleasedPdf) -> list[str]:
    """A line for each harmless addition that a reader should know of."""
    history = _history(pdf)
    with reading("a note"):
        lines = list(_notes(history.last or Save(pdf.content, pdf.content.rfind(b"%%EOF") + 5, {})))
        earlier = (line for save in history.milestones for line in _notes(save) if line not in lines)
        lines += [f"{line} (as signed; since edited or deleted)" for line in dict.fromkeys(earlier)]
        if entry(pdf.reader.root, "/DSS"):
            lines.append("validation data was added: certificates or revocation data, which change no page")
    return lines


class _History:
    """The saves of a file from its first signature on. Each is known by the place where it ends."""

    def __init__(self, pdf: ReleasedPdf) -> None:
        self._content, self._signatures = pdf.content, pdf.reader.embedded_signatures
        closings = (end_of_save(pdf.content, pdf.reader, revision) for revision in range(pdf.reader.total_revisions))
        self._ends = [closing.end() if closing else 0 for closing in closings]
        self._parsed: dict[tuple[int, int], Any] = {}
        self.signed = {one.fq_name: end for one in self._signatures if (end := self._end_covered_by(one))}
        people = [one.fq_name for one in self._signatures if one.sig_object_type != "/DocTimeStamp"]
        self.by_people = [end for name, end in self.signed.items() if name in people]
        self.faults: dict[int, list[str]] = {}
        self.milestones: list[Save] = []
        """What somebody signed, and the file as it is. Nobody vouches for the saves between."""
        if self.signed:
            self._follow(self._ends.index(min(self.signed.values())))

    @property
    def last(self) -> Save | None:
        """The file as it is, if it could be followed so far."""
        return next((save for save in self.milestones if save.end == self._ends[-1]), None)

    def _end_covered_by(self, signature: Any) -> int | None:
        """The save of which it covers every byte but its own."""
        if len(signature.byte_range) != 4:
            return None
        start, gap, rest, length = signature.byte_range
        own = b"<%s>" % signature.pkcs7_content.hex().encode()
        if start or self._content[gap:rest].lower() != own or rest + length > len(self._content):
            return None
        end = len(self._content[: rest + length].rstrip())
        return end if end in self._ends else None

    def _follow(self, first: int) -> None:
        end = self._ends[first]
        try:
            with reading("a later update"):
                # The first signature's own update could change a page as well as any.
                self.milestones += [self._save(at) for at in self._ends[max(first - 1, 0) : first] if 0 < at < end]
                self._compare(save := self._save(end))
                for previous, end in pairwise(self._ends[first:]):
                    if end <= previous:
                        end = len(self._content)
                        raise Unsound("does not continue the file as it was")
                    check_layout(self._content, save, save := self._save(end))
                    if end in self.signed.values() or end == self._ends[-1]:
                        self._compare(save)
        except Unsound as cause:
            self.faults[end] = [str(cause).removeprefix("a later update ")]

    def _save(self, end: int) -> Save:
        return Save(self._content, end, self._parsed)

    def _compare(self, save: Save) -> None:
        if self.milestones:
            names = [name for name, end in self.signed.items() if end == save.end]
            self.faults[save.end] = [f"changed {what}" for what in alterations(self.milestones[-1], save, names)]
        self.milestones.append(save)

    def loose_ends(self) -> Iterator[str]:
        """What no signature covers, and no update holds."""
        last = max(self._signatures, key=lambda one: self.signed.get(one.fq_name, 0))
        _, gap, rest, length = last.byte_range
        if self.signed[last.fq_name] == self._ends[-1]:
            if extra := len(self._content) - rest - length:
                yield f"{extra} bytes were appended after the last signature"
        elif extra := len(re.sub(rb"\A *\r?\n?", b"", self._content[self._ends[-1] :])):
            yield f"{extra} bytes were appended after the last update"
        used = asn1.peek(last.pkcs7_content)
        if self._content[gap + 1 + 2 * used : rest - 1].strip(b"0"):
            yield "the padding of the last signature was altered"


@lru_cache(maxsize=1)
def _history(pdf: ReleasedPdf) -> _History:
    with reading("a signature"):
        return _History(pdf)


def _notes(save: Save) -> Iterator[str]:
    for number, page in enumerate(save.pages.values(), 1):
        for reference in entry(page, "/Annots", []):
            # A report has thousands of links, which are so parsed once for all saves.
            if (
                isinstance(shared := save.parsed(reference), dict)
                and save.parsed(dict.get(shared, "/Subtype")) == "/Text"
            ):
                note = reference.get_object()
                kind = "a reply" if entry(note, "/IRT") else "a note"
                author = _line(entry(note, "/T", "")) or "an unnamed author"
                text = _line(entry(note, "/Contents", "")) or re.sub(r"<[^<>]*>", "", _line(entry(note, "/RC", "")))
                state = f", marking it {_line(state)}" if (state := entry(note, "/State")) else ""
                yield f'{kind} on page {number} by {author}{state}: "{text}"'


def _line(text: Any) -> str:
    """One line, with nothing in it that a terminal would obey."""
    text = getattr(text, "data", text)
    text = text.decode(errors="replace") if isinstance(text, bytes) else str(text)
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
