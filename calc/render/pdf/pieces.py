"""Cut a part's HTML into pieces that are laid out, and cached, one by one."""

import re

from calc.render.pdf.galley import Galley
from calc.render.pdf.holes import Piece, with_any_digits, with_any_targets, with_slots
from calc.render.pdf.long_tables import in_chunks
from calc.render.pdf.marks import BOUNDS

_TAG = re.compile(r"<(/?)([^\s/>]*)[^>]*>")
_VOID = {"br", "col", "hr", "img", "wbr"}
_CLOSED = {
    *("a", "b", "blockquote", "caption", "code", "colgroup", "dd", "del", "div", "dl", "dt", "em", "figcaption"),
    *("figure", "h1", "h2", "h3", "h4", "h5", "h6", "i", "ins", "li", "ol", "p", "pre", "s", "section", "small"),
    *("span", "strong", "sub", "sup", "table", "tbody", "td", "tfoot", "th", "thead", "tr", "u", "ul"),
}
"""Elements that have no bearing on what follows their end tag."""
_ALONE = {"table", "figure", "section"}
_OPENING = ("<h1", "<h2", "<h3", '<p class="owner"')


def pieces_of(galley: Galley, text_width: float, is_ours: bool = True) -> list[Piece]:
    """Only for our own styles, which do not look from one piece into another. `is_ours` says so of the templates."""
    if (htmls := _cut(galley.html)) is None:
        return [with_slots(galley.html, galley.blocks)]
    pieces = [with_slots(chunk, galley.blocks) for html in htmls for chunk in in_chunks(html, text_width)]
    return [with_any_targets(with_any_digits(piece)) for piece in pieces] if is_ours else pieces


def _cut(html: str) -> list[str] | None:
    """Between children of <body>; None unless the markup is plain and every element is closed."""
    unclosed: list[str] = []
    cuts, before = [0], ""
    for tag in _TAG.finditer(html):
        is_end, name = tag.groups()
        if is_end:
            if not unclosed or unclosed.pop() != name:
                return None
        elif name in _CLOSED:
            if not unclosed:
                is_apart = name in _ALONE or (before in _ALONE and name in ("p", "div")) or tag[0].startswith(_OPENING)
                cuts += [tag.start()] * (is_apart and bool(before))
                before = name
            unclosed.append(name)
        elif name not in _VOID:
            return None
    if unclosed or f'"{BOUNDS}' in html:
        return None
    return [html[start:end] for start, end in zip(cuts, [*cuts[1:], len(html)], strict=True)]
