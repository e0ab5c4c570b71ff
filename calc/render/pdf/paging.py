"""Break the strips of one part into pages. Lengths are in points."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, groupby
from typing import Any, NamedTuple

from calc.render.assets import Face
from calc.render.pdf.galley import restored
from calc.render.pdf.holes import Piece
from calc.render.pdf.marks import Rectangle
from calc.render.pdf.page import Paper
from calc.render.pdf.passage import OF_ONE_PLACE, Foot, Leaf, Opening, Passage
from calc.render.pdf.pdf_file import packed
from calc.render.pdf.strip import FORCED, Slice, Strip
from calc.render.pdf.strokes import moved_up

_WORST_GAP = 0.25
"""Of the height of the text. Where a figure would leave more at the foot of a page, the text after it moves up."""
_FIGURE, _AFTER_A_FIGURE = "figure.drawn", ("div.step", "h2", "h3")


class Typeset(NamedTuple):
    """A strip, with the piece that has the contents of its holes."""

    strip: Strip
    piece: Piece


class _Header(NamedTuple):
    source: Typeset
    top: float
    bottom: float


class _Item(NamedTuple):
    """A slice in the run of the text."""

    source: Typeset
    number: int
    slice: Slice
    space: float
    """Above it."""
    cost: int
    header: _Header | None

    @property
    def height(self) -> float:
        return self.slice.bottom - self.slice.top


@dataclass
class _Page:
    """The slices that one page shows, and how far down they reach."""

    paper: Paper
    room: float
    depth: float
    media_box: list[float] | None = None
    items: list[tuple[_Item, float]] = field(default_factory=list)
    """Each with how far it is moved down from its place in its strip."""
    header: _Header | None = None
    """Of the table that the page begins in."""

    def place(self, items: list[_Item]) -> None:
        for item in items:
            self.items.append((item, self.paper.top + self.depth + item.space - item.slice.top))
            self.depth += item.space + item.height

    def leaf(self) -> Leaf:
        resources: list[tuple[str, str, Any]] = []
        operators = "".join(_drawn(*drawing, resources) for drawing in self._drawings())
        links = [(target, "[ {:.2f} {:.2f} {:.2f} {:.2f} ]".format(*edges)) for target, edges in self._links()]
        bookmarks = [
            (level, label, anchor, round(self.paper.height - top - down, 2))
            for item, down in self.items
            for level, label, anchor, top in item.slice.bookmarks
        ]
        content = packed(operators.encode("latin-1"))
        return Leaf(content, self.media_box, resources, dict(self._anchors()), links, bookmarks)

    def _drawings(self) -> Iterator[tuple[Strip, str, float]]:
        """The page's operators: runs of a strip's, each with the height on this page from which its y runs down."""
        if self.header:
            (strip, piece), top, bottom = self.header
            yield strip, piece.filled(strip.between(top, bottom, top)), self.paper.height - self.paper.top + top
        # Slices that follow each other in one strip are drawn as one.
        places = enumerate(self.items)
        for _, run in groupby(places, lambda each: (id(each[1][0].source), each[1][0].number - each[0])):
            placed = [each for _, each in run]
            (first, down), (last, _) = placed[0], placed[-1]
            strip, piece = first.source
            yield strip, piece.filled(strip.operators(first.number, last.number)), self.paper.height - down

    def _anchors(self) -> Iterator[tuple[str, Rectangle]]:
        for item, down in self.items:
            for name, edges in item.slice.anchors.items():
                yield name, self.paper.upright(edges, down)

    def _links(self) -> Iterator[tuple[str, Rectangle]]:
        for item, down in self.items:
            for target, edges in item.slice.links:
                yield item.source.piece.target(target), self.paper.upright(edges, down)
            for slot, top in item.slice.formulas:
                corner = [self.paper.left, self.paper.height - top - down] * 2
                for target, edges in item.source.piece.slots[slot].links:
                    yield target, [round(a + b, 2) for a, b in zip(edges, corner, strict=True)]


def broken_into_pages(part: list[Typeset], opening: Opening) -> Passage:
    paper, foot = opening.paper, opening.foot
    pages = [_Page(paper._replace(height=foot.height), foot.room, foot.depth)] if foot else []
    items, runs_on = list(_items(part, foot.margin if foot else 0)), bool(foot)
    while items:
        is_fresh = not runs_on or items[0].cost == FORCED
        if is_fresh:
            if (pages or opening.follows) and items[0].cost != FORCED:
                items[0] = items[0]._replace(space=0)
            pages.append(_fresh_page(items[0], paper))
            paper = paper.after(1)
        count = _fill(pages[-1], items, is_fresh)
        pages[-1].place(items[:count])
        items, runs_on = items[count:], False
    letters: dict[Face, dict[str, str]] = {}
    for strip in {id(item.source): item.source.strip for page in pages for item, _ in page.items}.values():
        for face, known in strip.letters.items():
            letters.setdefault(face, {}).update(known)
    end = Foot(pages[-1].paper.height, pages[-1].room, pages[-1].depth, part[-1].strip.margins[1]) if part else None
    return Passage(opening, [page.leaf() for page in pages if page.items], restored(letters), end)


def _fresh_page(first: _Item, paper: Paper) -> _Page:
    *box, height = first.source.strip.sheet or (0, 0, paper.width, paper.height, paper.height)
    room = paper.height - paper.top - (*paper.first_bottoms, paper.bottom)[0]
    depth = first.header.bottom - first.header.top if first.header else 0
    return _Page(paper._replace(height=height), room, depth, list(box), header=first.header)


def _fill(page: _Page, items: list[_Item], is_fresh: bool) -> int:
    """How many go on the page. A figure among them may be moved further down the list."""
    room, depths = page.room + 0.01, [page.depth]
    for index, item in enumerate(items):
        depth = depths[-1] + item.space + item.height
        if index and item.cost == FORCED:
            return index
        if depth > room and (index or not is_fresh):
            break
        depths.append(depth)
    else:
        return len(items)
    fitting = range(1, len(depths))
    if count := max((index for index in fitting if not items[index].cost), default=0):
        gap = room - depths[count]
        return count + (_float_figure(items, count, gap) if gap > _WORST_GAP * room else 0)
    # What is to stay whole gets a page of its own, and is then cut where that does least harm.
    return max(fitting, key=lambda i: (depths[i] > room / 2, -items[i].cost, i)) if is_fresh else 0


def _drawn(strip: Strip, operators: str, origin: float, resources: list[tuple[str, str, Any]]) -> str:
    """Also adds what the operators name to `resources`."""
    for kind, named in strip.resources.items():
        for name in [name for name in named if name in operators]:
            resource = named[name]
            if kind == "/Pattern":
                resource, own_name = moved_up(resource, origin), f"{name}{OF_ONE_PLACE}{len(resources)}{OF_ONE_PLACE}"
                operators, name = operators.replace(name, own_name), own_name
            resources.append((kind, name, resource))
    return f"q 1 0 0 -1 0 {origin:.3f} cm\n{operators}\nQ\n"


def _items(part: list[Typeset], margin: float) -> Iterator[_Item]:
    header, is_kept = None, False
    for source in part:
        slices, (above, below) = source.strip.slices, source.strip.margins
        for number, each in enumerate(slices):
            if number:
                space, cost = each.top - slices[number - 1].bottom, each.cost
            elif each.cost == FORCED:
                space, cost = above, FORCED
            else:
                space, cost = max(margin, above, 0) + min(margin, above, 0), each.cost or int(is_kept)
            yield _Item(source, number, each, space, cost, header if each.has_header else None)
            header = _Header(source, *each.header) if each.header else header
        margin, is_kept = below, source.strip.keeps_after


def _float_figure(items: list[_Item], at: int, gap: float) -> int:
    """If a figure stands there, move up whole steps from after it, and return how many slices they have."""
    after = next((index for index in range(at + 1, len(items)) if items[index].slice.opens), None)
    if items[at].slice.opens != _FIGURE or after is None:
        return 0
    stop = after
    for index, depth in enumerate(accumulate((item.space + item.height for item in items[after:-1]), initial=0), after):
        item = items[index]
        if depth > gap or item.cost == FORCED:
            break
        if not item.cost and item.slice.opens.startswith((*_AFTER_A_FIGURE, "figure")):
            stop = index
        if item.slice.opens.startswith("figure"):
            break
    if stop > after:
        items[stop] = items[stop]._replace(space=max(items[stop].space, items[after].space))
        items[at:stop] = items[after:stop] + items[at:after]
    return stop - after
