"""A part of the report as finished pages, which the cache keeps for as long as it starts at the same place."""

import io
import json
from typing import Any, NamedTuple

from calc.render.pdf.galley import Glyphs, restored
from calc.render.pdf.marks import Rectangle
from calc.render.pdf.page import Paper

OF_ONE_PLACE = "@"
"""In the name of a resource that holds its place on the page, until the binder numbers it."""


class Foot(NamedTuple):
    """How far a page is filled, in points."""

    height: float
    room: float
    """For text."""
    depth: float
    margin: float
    """Under the last of the text."""


class Opening(NamedTuple):
    """All that the pages of a part depend on, besides the part."""

    paper: Paper
    """From the next page on."""
    follows: bool
    foot: Foot | None
    """Of the page that it runs on in, if any."""


class Leaf(NamedTuple):
    """What one part shows on one page. Its y runs up from the bottom."""

    content: bytes
    """Compressed operators."""
    media_box: list[float] | None
    """None where the page is one that an earlier part began."""
    resources: list[tuple[str, str, Any]]
    """The kind, the name and the content of each that the operators name."""
    anchors: dict[str, Rectangle]
    links: list[tuple[str, str]]
    """The target of each, and its rectangle in PDF's syntax."""
    bookmarks: list[tuple[int, str, str, float]]
    """Level, label, anchor and top."""


class Passage(NamedTuple):
    """With the glyphs of its text, which are not those of its formulas."""

    opening: Opening
    leaves: list[Leaf]
    glyphs: Glyphs
    foot: Foot | None
    """None if it shows nothing."""

    def to_bytes(self) -> bytes:
        leaves = [(len(leaf.content), *leaf[1:]) for leaf in self.leaves]
        head = json.dumps([self.opening, leaves, self.glyphs, self.foot], separators=(",", ":"))
        return b"".join([head.encode(), b"\n", *(leaf.content for leaf in self.leaves)])

    @classmethod
    def from_bytes(cls, content: bytes) -> "Passage":
        stream = io.BytesIO(content)
        ((*lengths, first_bottoms), follows, above), leaves, glyphs, foot = json.loads(stream.readline())
        paper = Paper(*lengths)._replace(first_bottoms=tuple(first_bottoms))
        leaves = [Leaf(stream.read(size), *others) for size, *others in leaves]
        return cls(Opening(paper, follows, above and Foot(*above)), leaves, restored(glyphs), foot and Foot(*foot))
