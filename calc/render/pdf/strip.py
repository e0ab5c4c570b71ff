"""A piece of the report that is laid out on a page with no end, and the places where it may be cut into pages.

Lengths are in points, and y runs down from the top of that page.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from calc.render.assets import Face
from calc.render.pdf.internals import Node
from calc.render.pdf.marks import Rectangle
from calc.render.pdf.strokes import Stroke

FORCED = -1
"""The cost of a cut that must be made."""
CONTINUED = "later-chunk"
"""The class of a table that carries on the one before it, and shares its header."""
_FITS_ANY_PAGE = 300
_BLANK_ABOVE, _BLANK_BELOW = 3.5, 0.7
"""So much of a line holds the baseline of no index."""

Span = tuple[float, float]


class Slice(NamedTuple):
    """What lies between two places for a cut."""

    top: float
    bottom: float
    cost: int
    """Of a cut before it: how many rules of the styles that would break."""
    opens: str
    """The tag of the child of <body> that it begins, if any."""
    has_header: bool
    """Whether it is in a table whose header goes above it at the top of a page."""
    header: Span | None
    """The header that it holds."""
    anchors: dict[str, Rectangle]
    links: list[tuple[str, Rectangle]]
    bookmarks: list[tuple[int, str, str, float]]
    """Level, label, anchor and top."""
    formulas: list[tuple[int, float]]
    """The slot and the top of each."""


class Strip(NamedTuple):
    """It has no fonts, formulas or page numbers in it, so it stays in the cache when those change."""

    slices: list[Slice]
    strokes: list[Stroke]
    resources: dict[str, dict[str, Any]]
    letters: dict[Face, dict[str, str]]
    """By the numbers of the glyphs."""
    margins: Span = (0, 0)
    keeps_after: bool = False
    sheet: list[float] | None = None
    """Where it is a whole page as WeasyPrint broke it: that page's media box, and then its height."""

    @classmethod
    def from_json(cls, saved: list[Any]) -> "Strip":
        return cls([Slice(*each) for each in saved[0]], *saved[1:])

    def operators(self, first: int, last: int) -> str:
        """Of these slices and all between them."""
        above = self.slices[first - 1].bottom if first else -math.inf
        is_last = last == len(self.slices) - 1
        return self.between(above, math.inf if is_last else self.slices[last].bottom, self.slices[first].top)

    def between(self, above: float, below: float, top: float) -> str:
        """What reaches over either edge, as a border may, is clipped: at `top`, and at `below`."""
        drawn = [operators for start, end, operators in self.strokes if start <= below and end > above]
        if above > -math.inf or below < math.inf:
            top = top - 2.5 if above > -math.inf else top - 1000
            drawn.insert(0, f"0 {top:.2f} 5000 {min(below + 2.5, top + 5000) - top:.2f} re W n")
        return "\n".join(drawn)


class _Cut(NamedTuple):
    end: float
    start: float
    cost: int
    has_header: bool
    opens: str = ""


def slices_of(blocks: list[Node], is_forced: bool) -> list[Slice]:
    """Still without their anchors, links, bookmarks and formulas."""
    first, bottom = blocks[0], max(block.bottom for block in blocks)
    cost = FORCED if is_forced else int(keeps_before(first))
    cuts = [_Cut(first.top, first.top, cost, _is_continued(first), first.tag)]
    for cut in _cuts(Node("body", first.top, bottom, blocks), 0, False):
        if cuts[-1].end < cut.end < bottom:
            cuts.append(cut)
    headers = [span for block in blocks for span in _headers(block)]
    slices = []
    for cut, end in zip(cuts, [*(cut.end for cut in cuts[1:]), bottom], strict=True):
        header = next((span for span in headers if cut.end < sum(span) / 2 <= end), None)
        slices.append(Slice(cut.start, end, cut.cost, cut.opens, cut.has_header, header, {}, [], [], []))
    return slices


def keeps_before(node: Node) -> bool:
    return node.keeps_before or any(map(keeps_before, node.children[:1]))


def keeps_after(node: Node) -> bool:
    return node.keeps_after or any(map(keeps_after, node.children[-1:]))


def _is_continued(node: Node) -> bool:
    return CONTINUED in node.tag.split(".")


def _within(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children:
        yield from _within(child)


def _headers(node: Node) -> list[Span]:
    """Not those of a table within a table that has its own."""
    own = [(child.top, child.bottom) for child in node.children[:1] if child.is_header]
    return own or [span for child in node.children for span in _headers(child)]


def _cuts(node: Node, cost: int, has_header: bool) -> Iterator[_Cut]:
    """By CSS's rules for breaking pages, from the top down."""
    children = node.children
    if node.is_header or not children or (node.keeps_inside and node.bottom - node.top < _FITS_ANY_PAGE):
        return
    cost, has_header = cost + node.keeps_inside, has_header or children[0].is_header or _is_continued(node)
    if any(after.top < (before.top + before.bottom) / 2 for before, after in pairwise(children)):
        yield from _cuts_through_columns(node, cost, has_header)
        return
    yield from _cuts(children[0], cost, has_header)
    for index, (before, after) in enumerate(pairwise(children), 1):
        is_stranded = after.baseline is not None and (index < node.orphans or len(children) - index < node.widows)
        is_kept = is_stranded or keeps_after(before) or keeps_before(after)
        if not before.is_header:
            yield _Cut(before.bottom, after.top, cost + is_kept, has_header, after.tag * (node.tag == "body"))
        yield from _cuts(after, cost, has_header)


def _cuts_through_columns(node: Node, cost: int, has_header: bool) -> Iterator[_Cut]:
    """A cut in one column may graze a line of another, but not part it from its indices, or halve a picture."""
    whole = [each for each in _within(node) if each.baseline is not None or each.tag == "div.formula"]
    for cut in sorted(cut for column in node.children for cut in _cuts(column, cost, has_header)):
        below = min([cut.start, *(each.top for each in whole if each.bottom > cut.end + _BLANK_BELOW)])
        if below > cut.end - _BLANK_ABOVE:
            yield _Cut(cut.end, below, cut.cost, has_header)
