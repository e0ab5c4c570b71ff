"""A small box layout for notation, after TeX's. Lengths are in points; y runs up from the baseline."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from calc.render.assets import Face
from calc.render.notation import Cases, Digits, Fenced, Fraction, Name, Node, Radical, Row, Scripts, Sign, Text
from calc.render.pdf.fonts import REPLACEMENT, face_for
from calc.render.pdf.metrics import metrics
from calc.sheet.wording import is_tall, with_accent_apart

_AXIS, _RULE = 0.26, 0.048
_SCRIPT, _SMALLEST = 0.72, 5.8


class Run(NamedTuple):
    """Text in one font."""

    face: Face
    size: float
    text: str


class Box(NamedTuple):
    """Its children stand at (x, y) from the left end of its baseline."""

    width: float
    ascent: float = 0
    descent: float = 0
    children: Sequence[tuple[float, float, Box]] = ()
    run: Run | None = None
    drawing: str = ""
    """PDF path operators."""


def side_by_side(boxes: Sequence[Box]) -> Box:
    x, children = 0.0, []
    for box in boxes:
        children.append((x, 0.0, box))
        x += box.width
    return placed(children, x)


def placed(children: Sequence[tuple[float, float, Box]], width: float, drawing: str = "") -> Box:
    ascent = max((y + box.ascent for _, y, box in children), default=0)
    descent = max((box.descent - y for _, y, box in children), default=0)
    return Box(width, ascent, descent, children, drawing=drawing)


@lru_cache(maxsize=8192)
def text_box(text: str, size: float, face: Face = "regular") -> Box:
    boxes = []
    text = "".join(c if face_for(c, face) else REPLACEMENT for c in text)
    for found, characters in groupby(text, lambda character: face_for(character, face) or "regular"):
        run, known = "".join(characters), metrics(found)
        width = sum(known.widths[known.glyphs[character]] for character in run) * size / 1000
        boxes.append(Box(width, 0.69 * size, 0.2 * size, run=Run(found, size, run)))
    return boxes[0] if len(boxes) == 1 else side_by_side(boxes)


def fitted_text(text: str, size: float, width: float, face: Face = "regular") -> Box:
    text = " ".join(text.split())[:300]
    while (box := text_box(text, size, face)).width > width and len(text) > 1:
        text = text.removesuffix("…")[:-1] + "…"
    return box


def script_size(size: float) -> float:
    return max(size * _SCRIPT, min(size, _SMALLEST))


def lay_out(node: Node, size: float, in_script: bool = False) -> Box:
    if isinstance(node, Digits | Text):
        return text_box(node.text, size)
    if isinstance(node, Name):
        box = _slanted(*with_accent_apart(node.text), size)
        return box._replace(width=box.width + (0.14 if node.text[-1:] == "f" else 0.03) * size)
    if isinstance(node, Sign):
        return _sign(node, size, in_script)
    if isinstance(node, Row):
        return side_by_side([lay_out(item, size, in_script) for item in node.items])
    if isinstance(node, Fraction):
        return _fraction(lay_out(node.above, size), lay_out(node.below, size), size)
    if isinstance(node, Radical):
        return _radical(lay_out(node.body, size, in_script), size)
    if isinstance(node, Scripts):
        return with_scripts(lay_out(node.base, size, in_script), node, size)
    if isinstance(node, Fenced):
        return _fenced(lay_out(node.body, size, in_script), node.marks, size)
    assert isinstance(node, Cases)
    return _cases([(lay_out(value, size), lay_out(when, size)) for value, when in node.rows], size)


def _slanted(letters: str, accent: str, size: float) -> Box:
    """An accent has no width. The font has it 0.23 em to the left, at the height for a small letter."""
    box = text_box(letters, size, "italic")
    if not accent:
        return box
    middle, rise = box.width - text_box(letters[-1], size, "italic").width / 2, 0.22 * size * is_tall(letters[-1])
    return placed([(0, 0, box), (middle + 0.3 * size + rise / 4, rise, text_box(accent, size))], box.width)


def _sign(node: Sign, size: float, in_script: bool) -> Box:
    if node.spaced and not in_script:
        return text_box(f" {node.text} ", size)
    if node.text == ";":
        return text_box(";   ", size)
    if node.text == "∫":
        tall = text_box("∫", 1.8 * size)._replace(ascent=1.45 * size, descent=0.55 * size)
        return placed([(0.1 * size, -0.2 * size, tall)], tall.width + 0.1 * size)
    pad = Box(size * {"·": 0.04 if in_script else 0.1, "∑": 0.15}.get(node.text, 0.04))
    return side_by_side([pad, text_box(node.text, size), pad])


def _fraction(above: Box, below: Box, size: float) -> Box:
    width, axis, gap = max(above.width, below.width) + 0.44 * size, _AXIS * size, 0.15 * size
    children = [
        ((width - above.width) / 2, axis + gap + above.descent, above),
        ((width - below.width) / 2, axis - gap - 0.05 * size - below.ascent, below),
    ]
    rule = f"{0.1 * size:.2f} {axis - _RULE * size / 2:.2f} {width - 0.2 * size:.2f} {_RULE * size:.2f} re f"
    return placed(children, width, rule)


def _radical(body: Box, size: float) -> Box:
    top, bottom = body.ascent + 0.16 * size, -body.descent + 0.04 * size
    lead = min(0.62 * size + 0.04 * (top - bottom), size)
    tick, width = bottom + min(0.42 * (top - bottom), 0.75 * size), lead + body.width + 0.2 * size
    knee, foot = f"{0.2 * lead:.2f} {tick:.2f}", f"{0.48 * lead:.2f}"
    drawing = (
        f"{_RULE * size:.2f} w 1 j {0.05 * lead:.2f} {tick - 0.08 * size:.2f} m {knee} l {foot} {bottom:.2f} l "
        f"{lead:.2f} {top:.2f} l {width - 0.05 * size:.2f} {top:.2f} l S "
        f"{0.085 * size:.2f} w {knee} m {0.46 * lead:.2f} {bottom + 0.06 * size:.2f} l S"
    )
    return placed([(lead + 0.06 * size, 0, body)], width, drawing)._replace(ascent=top + 0.06 * size)


def with_scripts(base: Box, node: Scripts, size: float) -> Box:
    small = script_size(size)
    children, width = [(0.0, 0.0, base)], base.width
    if node.lower:
        lower = lay_out(node.lower, small, True)
        drop = max(base.descent, 0.36 * size) if isinstance(node.base, Sign) else (0.24 if node.upper else 0.18) * size
        children.append((base.width - 0.03 * size, -drop, lower))
        width = base.width + lower.width - 0.03 * size
    if node.upper:
        upper = lay_out(node.upper, small, True)
        rise = max(0.41 * size, base.ascent - 0.5 * small, upper.descent + 0.24 * size)
        slant = (0.35 if node.base == Sign("∫", False) else 0.03) * size
        children.append((base.width + slant, rise, upper))
        width = max(width, base.width + upper.width + slant)
    return placed(children, width + (0.2 if isinstance(node.base, Sign) else 0.04) * size)


def _fenced(body: Box, marks: str, size: float) -> Box:
    opening, closing = fences(body, marks, size)
    return side_by_side([opening, body, closing])


def fences(body: Box, marks: str, size: float) -> list[Box]:
    """The opening and the closing mark, as tall as the body."""
    if body.ascent + body.descent < 1.4 * size:
        pad = Box(0.06 * size if marks == "||" else 0)
        return [side_by_side([pad, text_box(mark, size), pad]) for mark in marks]
    return [_tall_mark(mark, body.ascent + 0.04 * size, -body.descent - 0.02 * size, size) for mark in marks]


def _tall_mark(mark: str, top: float, bottom: float, size: float) -> Box:
    height = top - bottom
    if mark not in "()":
        line = f"{_RULE * size:.2f} w {0.15 * size:.2f} {top:.2f} m {0.15 * size:.2f} {bottom:.2f} l S"
        return Box(0.3 * size, top, -bottom, drawing=line)
    width = min(0.3 * size + 0.06 * height, 0.62 * size)

    def x(share: float) -> str:
        return f"{width * (share if mark == '(' else 1 - share):.2f}"

    high, low, inner = f"{top - 0.27 * height:.2f}", f"{bottom + 0.27 * height:.2f}", -0.05 + 0.105 * size / width
    crescent = (
        f"0.2 w 1 j {x(0.88)} {top:.2f} m {x(-0.05)} {high} {x(-0.05)} {low} {x(0.88)} {bottom:.2f} c "
        f"{x(inner)} {low} {x(inner)} {high} {x(0.88)} {top:.2f} c b"
    )
    return Box(width, top, -bottom, drawing=crescent)


def _cases(rows: list[tuple[Box, Box]], size: float) -> Box:
    column = max(value.width for value, _ in rows) + size
    lines = [placed([(0, 0, value), (column, 0, when)], column + when.width) for value, when in rows]
    stack = stacked(lines, 0.3 * size)
    centred = placed([(0, (stack.descent - stack.ascent) / 2 + _AXIS * size, stack)], stack.width)
    return side_by_side([_tall_mark("|", centred.ascent, -centred.descent, size), centred])


def stacked(boxes: Sequence[Box], gap: float) -> Box:
    """One under another; the baseline is the first one's."""
    y, children = boxes[0].ascent, []
    for box in boxes:
        children.append((0.0, y - box.ascent, box))
        y -= box.ascent + box.descent + gap
    return placed(children, max(box.width for box in boxes))


@lru_cache(maxsize=2048)
def _shown(run: Run) -> tuple[dict[int, str], str, float]:
    """Its glyphs, the operator that shows it, and its width."""
    known = metrics(run.face)
    numbers = [known.glyphs[character] for character in run.text]
    operator = f"<{''.join(f'{number:04x}' for number in numbers)}> Tj"
    return dict(zip(numbers, run.text, strict=True)), operator, sum(known.widths[n] for n in numbers) * run.size / 1000


class Canvas:
    """Collects boxes as the operators of one page, and the glyphs that they use."""

    def __init__(self, glyphs: dict[Face, dict[int, str]]) -> None:
        self.glyphs = glyphs
        self._text: list[str] = []
        self._drawings: list[str] = []
        self._open: tuple[Face, float, float, float] | None = None

    def draw(self, box: Box, x: float, y: float) -> None:
        if box.run:
            self._show(box.run, x, y)
        if box.drawing:
            self._drawings.append(f"q 1 0 0 1 {x:.2f} {y:.2f} cm {box.drawing} Q")
        for dx, dy, child in box.children:
            self.draw(child, x + dx, y + dy)

    def _show(self, run: Run, x: float, y: float) -> None:
        glyphs, operator, width = _shown(run)
        self.glyphs.setdefault(run.face, {}).update(glyphs)
        if not self._open or self._open[:2] != run[:2]:
            self._text.append(f"/{run.face} {run.size:.2f} Tf")
        if not self._open or abs(self._open[2] - x) + abs(self._open[3] - y) > 0.01:
            self._text.append(f"1 0 0 1 {x:.2f} {y:.2f} Tm")
        self._text.append(operator)
        self._open = (run.face, run.size, x + width, y)

    def operators(self) -> str:
        return "\n".join(["q 0 g 0 G", *self._drawings, "BT", *self._text, "ET Q"])
