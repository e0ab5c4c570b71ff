"""What differs between two saves of a release, other than signatures, validation data, metadata and sticky notes."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from pyhanko.pdf_utils import generic

from calc.review.pdf.annotations import HIDDEN, NOTES, acts, appearances, note_faults
from calc.review.pdf.geometry import Box, entry, members, numbers
from calc.review.pdf.sameness import Sameness
from calc.review.pdf.saves import Save

_FREE_IN_CATALOGUE = ("/DSS", "/Extensions", "/Metadata", "/Version", "/Perms", "/AcroForm")
_FREE_IN_FORM = ("/Fields", "/SigFlags", "/DR", "/DA")
_SET_BY_SIGNING = ("/V", "/AP", "/AS", "/MK", "/DA", "/DR", "/F", "/Ff", "/Lock", "/M", "/NM", "/TU", "/H")
_PRINTED_OR_LOCKED = 4 | 128 | 512
_MARKUP = ("Highlight", "Underline", "StrikeOut", "Squiggly")
_PARTS = {
    "/Contents": "its content",
    "/Resources": "its fonts or drawings",
    "/Pages": "the list of pages",
    "/Names": "the attachments, or another list of names",
    "/AF": "the attachments",
    "/Outlines": "the bookmarks",
    "/OCProperties": "the optional content",
    **dict.fromkeys(("/MediaBox", "/CropBox", "/TrimBox", "/BleedBox", "/UserUnit", "/Rotate"), "its size or turn"),
    **dict.fromkeys(("/AA", "/OpenAction"), "an action or a script"),
}


def alterations(before: Save, after: Save, signed: Collection[str]) -> list[str]:
    """Each completes "an update changed". `signed` names the field whose signature ends the later save, if any."""
    sameness, old, new = Sameness(before, after), before.reader.root, after.reader.root
    found = [_part(key) for key in sameness.differing(old, new, _FREE_IN_CATALOGUE)]
    if list(before.pages) != list(after.pages):
        return list(dict.fromkeys([*found, _part("/Pages")]))
    fields = _Fields(sameness, signed)
    found += fields.alterations()
    pages = defaultdict(list)
    for number, (old, new) in enumerate(zip(before.pages.values(), after.pages.values(), strict=True), 1):
        defaults = {"/Rotate": 0, "/CropBox": dict.get(old, "/MediaBox", generic.NullObject())}
        causes = [_part(key) for key in sameness.differing(old, new, ("/Annots", "/Tabs"), defaults)]
        causes = causes or list(_annotation_changes(sameness, fields, old, new))
        for cause in dict.fromkeys(causes):
            pages[cause].append(str(number))
    found += [f"page{'s' * (len(where) > 1)} {', '.join(where)}: {cause}" for cause, where in pages.items()]
    return list(dict.fromkeys(found))


def _part(key: str) -> str:
    return _PARTS.get(key, f"the entry {str(key)!r}")


def _number(reference: Any) -> int | None:
    return reference.idnum if isinstance(reference, generic.IndirectObject) else None


class _Fields:
    """The signature fields, by object number: those that were there, and those that are."""

    def __init__(self, sameness: Sameness, signed: Collection[str]) -> None:
        self._sameness, self._signed = sameness, signed
        self._forms = [entry(save.reader.root, "/AcroForm", {}) for save in (sameness.before, sameness.after)]
        self.old, self.new = (
            {field.idnum: field.get_object() for field in entry(form, "/Fields", [])} for form in self._forms
        )
        added = {number: field for number, field in self.new.items() if number not in self.old}
        self.added_widgets = {*added, *(kid.idnum for field in added.values() for kid in entry(field, "/Kids", []))}

    def alterations(self) -> Iterator[str]:
        old_form, new_form = self._forms
        defaults = {"/NeedAppearances": generic.BooleanObject(False)}  # type: ignore[no-untyped-call]
        for key in self._sameness.differing(old_form, new_form, _FREE_IN_FORM, defaults):
            yield f"{_part(key)} of the form"
        names = [entry(field, "/T") for field in members(new_form, "/Fields")]
        if self.old.keys() - self.new.keys() or len(set(names)) < len(names):
            yield "the signature fields: one was removed, or two have one name"
        for number, field in self.new.items():
            if cause := self._changed(self.old[number], field) if number in self.old else self._added(field):
                pages = enumerate(self._sameness.after.pages.values(), 1)
                where = (f"page {n}" for n, page in pages if number in map(_number, entry(page, "/Annots", [])))
                yield f"{next(where, 'the form')}: the field {str(entry(field, '/T'))!r} {cause}"

    def _changed(self, old: Any, new: Any) -> str | None:
        is_signing = entry(old, "/V") is None and entry(new, "/T") in self._signed
        keys = self._sameness.differing(old, new, _SET_BY_SIGNING if is_signing else ())
        if "/Rect" in keys:
            return "was moved or resized"
        if "/AP" in keys:
            return "was given an appearance without being signed" if entry(old, "/V") is None else "looks different"
        if keys or (entry(old, "/F", 0) ^ entry(new, "/F", 0)) & ~_PRINTED_OR_LOCKED:
            return "was altered"
        if is_signing and any(min(box.sides) <= 0 and _paints(drawing) for drawing, box in appearances(new)):
            return "has an appearance that is not confined to its box"
        return None

    def _added(self, field: Any) -> str | None:
        widgets = [field, *members(field, "/Kids")]
        if not all(map(_is_invisible, widgets)):
            return "was added, and shows on the page"
        if any(map(acts, widgets)):
            return "was added, and carries an action"
        return None if entry(field, "/T") in self._signed else "was added, and holds no time stamp"


def _is_invisible(widget: Any) -> bool:
    if entry(widget, "/Subtype", "/Widget") != "/Widget":
        return False
    has_size = any(Box.of(numbers(widget, "/Rect", (0, 0, 0, 0))).sides)
    is_drawn = any(any(box.sides) and _paints(drawing) for drawing, box in appearances(widget))
    return bool(entry(widget, "/F", 0) & HIDDEN) or not (has_size or is_drawn)


def _paints(drawing: Any) -> bool:
    return bool(re.sub(rb"%[^\r\n]*|[qQ\s]", b"", drawing.data))


def _annotation_changes(sameness: Sameness, fields: _Fields, old_page: Any, new_page: Any) -> Iterator[str]:
    olds, news = _other_than_notes(sameness.before, old_page), _other_than_notes(sameness.after, new_page)
    for new in news:
        is_field = _number(new) in fields.old  # compared as a field, since signing changes it
        same = (
            place
            for place, old in enumerate(olds)
            if (_number(old) == _number(new) if is_field or _number(old) in fields.old else sameness.same(old, new))
        )
        if (place := next(same, None)) is not None:
            del olds[place]
        elif _number(new) not in fields.added_widgets:
            kind = re.sub(r"\W", "", str(entry(new.get_object(), "/Subtype", "unknown")))
            cure = " (take the file again as it was signed, and comment with a sticky note)" * (kind in _MARKUP)
            yield f"an annotation of the kind {kind} was added or altered{cure}"
    if olds:
        yield "a link or a signature field was removed or altered"
    if len(news) < len(entry(new_page, "/Annots", [])):
        yield from note_faults(new_page)


def _other_than_notes(save: Save, page: Any) -> list[Any]:
    return [
        reference
        for reference in entry(page, "/Annots", [])
        if isinstance(annotation := save.parsed(reference), dict)
        and save.parsed(dict.get(annotation, "/Subtype")) not in NOTES
    ]
