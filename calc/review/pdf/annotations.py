"""Which annotations of other programs leave a page as it was: small sticky notes that hide nothing."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pyhanko.pdf_utils.generic import StreamObject

from calc.review.pdf.geometry import IDENTITY, Box, entry, members, numbers
from calc.review.pdf.ink import Mark, marks_on

NOTES = ("/Text", "/Popup")
HIDDEN = 2
_LARGEST_ICON, _VIEWERS_ICON, _WIDEST_BORDER = 36, 24, 3  # points
_CLEARANCE = 6  # nearer than this, a painted digit would read as part of a number
_MOST_TOGETHER, _MOST_ON_PRINT = 4, 8
_ACTIVE = ("/A", "/AA", "/PA", "/Dest", "/OC", "/AF", "/FS")


class _Icon(NamedTuple):
    box: Box
    is_painted: bool
    """By the note itself, which can paint anything. Otherwise the viewer draws a symbol that is plainly a note."""


def _is_note(annotation: Any) -> bool:
    return entry(annotation, "/Subtype") in NOTES


def is_harmless_note(annotation: Any, page: Any) -> bool:
    """True for a small sticky note that hides nothing on its page, and for a window of it that hides nothing either."""
    annotation, page = annotation.get_object(), page.get_object()
    return _is_note(annotation) and not _form_fault(annotation, page) and not any(_place_faults(page, [annotation]))


def note_faults(page: Any) -> Iterator[str]:
    notes = list(filter(_is_note, members(page, "/Annots")))
    yield from filter(None, (_form_fault(note, page) for note in notes))
    yield from _place_faults(page, notes)


def acts(annotation: Any) -> bool:
    """Whether it has an action, a file, or a condition for showing."""
    return any(entry(annotation, key) for key in _ACTIVE)


def appearances(annotation: Any) -> Iterator[tuple[Any, Box]]:
    """Each drawing for each state, with its extent before a viewer fits it to the annotation's rectangle."""
    for name in (ways := entry(annotation, "/AP", {})):
        way = entry(ways, name, {})
        for drawing in [way] if isinstance(way, StreamObject) else [way[state] for state in way]:
            corners = numbers(drawing, "/BBox", (0, 0, 0, 0))
            yield drawing, Box.of(corners, numbers(drawing, "/Matrix", IDENTITY))


def _form_fault(note: Any, page: Any) -> str | None:
    extents = [extent for _, extent in appearances(note)]
    if acts(note):
        return "a note carries an action or a file"
    window = note if note["/Subtype"] == "/Popup" else entry(note, "/Popup")
    if entry(note, "/Open") and not _is_off_print(window, page):
        return "a note's window is left open over the page (close it, and save again)"
    if note["/Subtype"] == "/Popup":
        return "a note's window has a drawing of its own" if extents else None
    largest = _LARGEST_ICON / max(float(entry(page, "/UserUnit", 1)), 1)
    if len(corners := numbers(note, "/Rect")) != 4 or max(Box.of(corners).sides) > largest:
        return "a note is larger than an icon"
    if any(min(extent.sides) <= 0 or max(extent.sides) > largest for extent in extents):
        return "a note's drawing is not confined to an icon"
    borders = [entry(entry(note, "/BS"), "/W", 0), *members(note, "/Border")[2:3]]
    return "a note has a border wider than an icon's" if max(borders) > _WIDEST_BORDER else None


def _is_off_print(window: Any, page: Any) -> bool:
    """Many programs open a note's window beside the page. One with no place of its own may open anywhere."""
    if entry(window, "/Subtype") != "/Popup" or len(corners := numbers(window, "/Rect")) != 4:
        return False
    box = Box.of(corners)
    return min(box.sides) > _LARGEST_ICON and not any(box.meets(mark.box, across=_CLEARANCE) for mark in _print(page))


def _print(page: Any) -> list[Mark]:
    """With the signature boxes."""
    fields = [numbers(other, "/Rect") for other in members(page, "/Annots") if entry(other, "/Subtype") == "/Widget"]
    return marks_on(page) + [Mark(Box.of(corners)) for corners in fields if any(corners)]


def _icons(notes: list[Any], page: Any) -> Iterator[_Icon]:
    for note in notes:
        if entry(note, "/Subtype") == "/Text" and not entry(note, "/F", 0) & HIDDEN and not _form_fault(note, page):
            box, sizes = Box.of(numbers(note, "/Rect")), [extent.sides for _, extent in appearances(note)]
            # Some viewers keep an icon's own size, and hang it from the upper corner or stand it on the lower.
            width, height = map(max, zip(box.sides, *sizes or [(_VIEWERS_ICON, _VIEWERS_ICON)], strict=True))
            yield _Icon(Box(box.left, box.top - height, box.left + width, box.bottom + height), bool(sizes))


def _place_faults(page: Any, notes: list[Any]) -> Iterator[str]:
    if not (judged := list(_icons(notes, page))):
        return
    marks, places = _print(page), _places([icon.box for icon in _icons(members(page, "/Annots"), page)])
    on_print = [place for place in places if any(place.meets(mark.box) for mark in marks)]
    for box, is_painted in judged:
        if is_painted and any(box.meets(mark.box, across=_CLEARANCE) for mark in marks):
            yield "a note with an icon of its own lies on or against the print (move it to the margin)"
        elif any(mark.is_vital and box.meets(mark.box) for mark in marks):
            yield "a note hides a number or a verdict (move it to the margin)"
        together = _touching(box, places)
        if len(together) > _MOST_TOGETHER or len(set(together) & set(on_print)) > 1:
            yield "notes are tiled together (move them apart)"
        elif len(on_print) > _MOST_ON_PRINT and set(together) & set(on_print):
            yield "many notes lie on the print (move them to the margin)"


def _places(boxes: list[Box]) -> list[Box]:
    """A note and its replies lie on one another, and take one place."""
    places: list[Box] = []
    for box in boxes:
        if not any(abs(box.left - place.left) + abs(box.top - place.top) <= _CLEARANCE for place in places):
            places.append(box)
    return places


def _touching(box: Box, places: list[Box]) -> list[Box]:
    group = [box]
    for member in group:
        group += [place for place in places if place not in group[1:] and member.meets(place, 2, 2)]
    return group[1:]
