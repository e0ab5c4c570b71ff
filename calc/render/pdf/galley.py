"""A part of the report before it is broken into pages: HTML, with our own drawings for its formulas and figures."""

import hashlib
import json
import re
from dataclasses import dataclass, field, replace
from functools import cached_property

from markupsafe import Markup

from calc.render.assets import Face
from calc.render.citing import Numbered
from calc.render.lines import Line
from calc.render.pdf.boxes import Box, Canvas, stacked
from calc.render.pdf.breaking import break_line, margin_of
from calc.render.pdf.marks import MARKER, PLACEHOLDER, Block
from calc.render.pdf.page import Paper
from calc.render.pdf.vector import Drawing

_ROW_GAP = 3.0
_TALLEST_BLOCK = 200.0
_ONCE = re.compile(r'(?s)<p class="once">.*?</p>')

Glyphs = dict[Face, dict[int, str]]


@dataclass(frozen=True)
class Galley:
    """The HTML, the drawings for its empty blocks, their glyphs, and the lines that it numbers."""

    html: str
    drawings: bytes = b"[]"
    """As JSON, which is read only if it must be set anew."""
    glyphs: Glyphs = field(default_factory=dict)
    lines: dict[str, Numbered] = field(default_factory=dict)

    @cached_property
    def blocks(self) -> list[Block]:
        return [Block(*block) for block in json.loads(self.drawings)]

    @cached_property
    def digest(self) -> str:
        """Of what it shows."""
        return hashlib.sha256(self.drawings + b"\n" + self.html.encode(errors="surrogatepass")).hexdigest()

    def to_bytes(self) -> bytes:
        return json.dumps([self.html, self.glyphs, self.lines], sort_keys=True).encode() + b"\n" + self.drawings

    @classmethod
    def from_bytes(cls, content: bytes) -> "Galley":
        head, _, drawings = content.partition(b"\n")
        html, glyphs, lines = json.loads(head)
        return cls(html, drawings, restored(glyphs), {name: Numbered(*line) for name, line in lines.items()})


def said_once(chapters: list[Galley]) -> list[Galley]:
    """A paragraph of the class `once` stands in the first chapter that has it."""
    said: set[str] = set()

    def first_only(match: re.Match[str]) -> str:
        is_new = match[0] not in said
        said.add(match[0])
        return match[0] * is_new

    return [replace(chapter, html=_ONCE.sub(first_only, chapter.html)) for chapter in chapters]


def restored(glyphs: dict[Face, dict[str, str]]) -> Glyphs:
    """JSON has made text of their numbers."""
    return {face: {int(number): text for number, text in used.items()} for face, used in glyphs.items()}


class Formulas:
    """Stands in the HTML as empty blocks of the right height; formulas and figures are drawn where those land."""

    def __init__(self, paper: Paper) -> None:
        self.width, self._blocks, self._glyphs = paper.text_width, list[Block](), Glyphs()

    def galley(self, html: str, lines: dict[str, Numbered] | None = None) -> Galley:
        """Of the HTML that holds all of them."""
        return Galley(html, json.dumps(self._blocks).encode(), self._glyphs, lines or {})

    def __call__(self, lines: list[Line]) -> Markup:
        groups: list[list[tuple[Box, Line | None]]] = [[]]
        for line in lines:
            for index, row in enumerate(break_line(line, self.width)):
                if sum(box.ascent + box.descent + _ROW_GAP for box, _ in groups[-1]) > _TALLEST_BLOCK:
                    groups.append([])
                groups[-1].append((row, None if index else line))
        return Markup().join(map(self._rows, groups))

    def _rows(self, rows: list[tuple[Box, Line | None]]) -> Markup:
        box, canvas, links = stacked([row for row, _ in rows], _ROW_GAP), Canvas(self._glyphs), []
        canvas.draw(box, 0, -box.ascent)
        for (_, y, _), (_, line) in zip(box.children, rows, strict=True):
            if line and line.target:
                (citation, number), base = margin_of(line), y - box.ascent
                right = self.width - number.width
                links.append(
                    (line.target, [right - citation.width, base - citation.descent, right, base + citation.ascent])
                )
        return self._reserve(Block(canvas.operators(), links), box.ascent + box.descent)

    def picture(self, svg: str) -> Markup:
        drawing = Drawing(svg)
        operators = drawing.operators(self._glyphs, (self.width - drawing.width) / 2, 0)
        return self._reserve(Block(operators, []), drawing.height)

    def _reserve(self, block: Block, height: float) -> Markup:
        self._blocks.append(block)
        attributes = f'id="{PLACEHOLDER}{len(self._blocks) - 1}" style="height:{height:.2f}pt"'
        return Markup(f'<div class="formula" {attributes}>&#{ord(MARKER)};</div>')
