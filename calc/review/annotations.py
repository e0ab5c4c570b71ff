"""Which annotations of other programs leave a page as it was."""

from typing import Any

ICON = 36


def is_harmless_note(annotation: Any, page: Any) -> bool:
    """True for a small sticky note, and for its closed popup."""
    annotation = annotation.get_object()
    if {"/A", "/AA"} & set(annotation):
        return False
    if annotation.get("/Subtype") == "/Popup":
        return "/AP" not in annotation and not annotation.get("/Open")
    left, bottom, right, top = map(float, annotation["/Rect"])
    return annotation.get("/Subtype") == "/Text" and max(abs(right - left), abs(top - bottom)) <= ICON
