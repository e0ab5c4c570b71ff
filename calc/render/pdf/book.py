"""The pages of a report, each part starting on the page where the last one ended. Lengths are in points."""

from typing import NamedTuple

from calc.render.pdf.galley import Glyphs
from calc.render.pdf.page import Paper
from calc.render.pdf.passage import Foot, Leaf, Opening, Passage

LEAST_ROOM = 130
"""For a chapter's heading and its first lines."""


class Heading(NamedTuple):
    """For the contents and the bookmarks."""

    level: int
    label: str
    anchor: str
    page: int
    """From 1."""
    top: float
    """From the bottom of the page."""


class Page(NamedTuple):
    """Before its running heads."""

    media_box: list[float]
    leaves: list[Leaf]


class Book:
    """It grows by a passage at a time."""

    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        self.pages: list[Page] = []
        self.page_of: dict[str, int] = {}
        """The first page that has each anchor, from 1."""
        self.headings: list[Heading] = []
        self.glyphs: Glyphs = {}
        self._foot: Foot | None = None

    def start(self, least_room: float = LEAST_ROOM) -> float:
        """How far down the last page the next part would start; 0 if on a new one."""
        depth = self._foot.depth + self._foot.margin if self._foot else 0
        return depth if self._foot and self._foot.room - depth >= least_room else 0

    def opening(self, least_room: float = LEAST_ROOM) -> Opening:
        """For the next part."""
        pages = len(self.pages)
        return Opening(self.paper.after(pages), pages > 0, self._foot if self.start(least_room) else None)

    def add(self, passage: Passage) -> None:
        for leaf in passage.leaves:
            if leaf.media_box:
                self.pages.append(Page(leaf.media_box, []))
            self.pages[-1].leaves.append(leaf)
            number = len(self.pages)
            for name in leaf.anchors:
                self.page_of.setdefault(name, number)
            self.headings += [
                Heading(level, label, anchor, number, top) for level, label, anchor, top in leaf.bookmarks
            ]
        for face, used in passage.glyphs.items():
            self.glyphs.setdefault(face, {}).update(used)
        self._foot = passage.foot or self._foot
