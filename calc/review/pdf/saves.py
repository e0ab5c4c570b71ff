"""A PDF as it stood after each save, and whether every reader must find the same objects in it."""

import io
import re
from functools import cached_property
from typing import Any

from pyhanko.pdf_utils import generic, xref
from pyhanko.pdf_utils.reader import PdfFileReader

from calc.review.pdf.document import Unsound
from calc.review.pdf.geometry import entry
from calc.review.pdf.parser import Parser

_BLANK = re.compile(rb"(?:[\0\t\n\f\r ]|%(?!%EOF)[^\r\n]*+)*+")
# A viewer that repairs a file takes these for real, even inside a stream or a string.
_LANDMARK = re.compile(rb"(?:[\r\n]|endobj)[\0\t\f ]*+(?:\d++\s++\d++\s++obj|trailer\s*+<<|startxref\s++\d)")
_STRAY = "holds bytes that belong to none of its objects, so viewers may show different documents"


class Save:
    """The file up to one end-of-file mark, read as if nothing followed."""

    def __init__(self, content: bytes, end: int, parsed: dict[tuple[int, int], Any]) -> None:
        self.end, self._parsed = end, parsed
        self.reader = Parser(content[:end] + b"\n")

    @cached_property
    def pages(self) -> dict[int, Any]:
        return pages_of(self.reader)

    def parsed(self, value: Any) -> Any:
        """Resolve a reference, parsing an object once for all saves. References inside it must come back here."""
        if not isinstance(value, generic.IndirectObject):
            return value
        if not (listed := self.reader.places.get(value.idnum)):
            return generic.NullObject()
        generation, place = listed
        if generation != value.generation or (found := self._parsed.get((value.idnum, place))) is None:
            found = self.reader.get_object(generic.Reference(value.idnum, value.generation, self.reader))
            # A later save can replace the length of a stream, where that is an object of its own.
            length = dict.get(found, "/Length") if isinstance(found, dict) else None
            if isinstance(place, int) and not isinstance(length, generic.IndirectObject):
                self._parsed[value.idnum, place] = found
        return found


def pages_of(reader: PdfFileReader) -> dict[int, Any]:
    """By object number, in their order."""
    pages, seen, pending = {}, set(), [reader.root.raw_get("/Pages")]
    while pending:
        if (reference := pending.pop()).idnum in seen:
            raise Unsound("holds a page twice")
        seen.add(reference.idnum)
        if (kids := entry(reference.get_object(), "/Kids")) is None:
            pages[reference.idnum] = reference.get_object()
        else:
            pending += reversed(list(kids))
    return pages


def end_of_save(content: bytes, reader: PdfFileReader, revision: int) -> re.Match[bytes] | None:
    """The closing lines of a revision."""
    about = reader.xrefs.get_xref_container_info(revision)
    return re.compile(rb"startxref\s+0*%d\s+%%%%EOF" % about.declared_startxref).search(content, about.end_location)


def check_layout(content: bytes, before: Save, after: Save) -> None:
    """An update is its listed objects, one table of them and a trailer, with nothing between. Raises Unsound."""
    reader, revision = after.reader, after.reader.total_revisions - 1
    listed, trailer, spans = _index(content, after)
    if "/XRefStm" in trailer or len({line.idnum for line in listed}) < len(listed):
        raise Unsound("lists its objects twice, so viewers may show different documents")
    if "/Encrypt" in trailer or dict.get(trailer, "/Root") is None or _root(reader) != _root(before.reader):
        raise Unsound("changed the root of the document")
    if any(line.idnum >= trailer["/Size"] for line in listed):
        raise Unsound("lists more objects than it declares, so viewers may show different documents")
    for number, written in reader.places.items() - before.reader.places.items():
        generation, place = written or (0, None)
        if isinstance(place, int) and _after_blank(content, place) != spans[0][0]:
            reader.get_object(generic.Reference(number, generation, reader), revision)
            spans.append((_after_blank(content, place), reader.stream.tell()))
    position = before.end
    for start, end in sorted(spans):
        if _after_blank(content, position) != start or _LANDMARK.search(content[start:end]):
            raise Unsound(_STRAY)
        position = end
    if _after_blank(content, position) != content.rfind(b"startxref", 0, after.end):
        raise Unsound(_STRAY)


def _index(content: bytes, save: Save) -> tuple[list[xref.XRefEntry], Any, list[tuple[int, int]]]:
    """The lines of the last cross-reference section, its own trailer, and the bytes that both take."""
    about = save.reader.xrefs.get_xref_container_info(save.reader.total_revisions - 1)
    (stream := io.BytesIO(content)).seek(about.start_location)
    owner = generic.TrailerReference(save.reader)  # type: ignore[no-untyped-call]
    start = _after_blank(content, about.declared_startxref)
    if about.xref_section_type is xref.XRefSectionType.STREAM:
        xref.read_object_header(stream, strict=True)  # type: ignore[no-untyped-call]
        trailer: Any = generic.read_object(stream, owner)
        end = _after_blank(content, stream.tell())
        end += len(b"endobj") if content.startswith(b"endobj", end) else 0
        return list(xref.parse_xref_stream(trailer)), trailer, [(start, end)]
    listed = list(xref.parse_xref_table(stream, strict=True))
    middle, trailer = stream.tell(), generic.read_object(stream, owner)
    return listed, trailer, [(start, middle), (middle, stream.tell())]


def _after_blank(content: bytes, position: int) -> int:
    blank = _BLANK.match(content, position)
    assert blank
    return blank.end()


def _root(reader: PdfFileReader) -> tuple[int, int]:
    return reader.root_ref.idnum, reader.root_ref.generation
