"""A component's chapter for Word: HTML, and beside it the equations that its placeholders stand for."""

import base64
import json
from typing import TYPE_CHECKING, NamedTuple

from markupsafe import Markup

from calc.render.chapter import Medium
from calc.render.citing import Numbered
from calc.render.docx import omml
from calc.render.docx.breaking import break_members
from calc.render.docx.house import house_of
from calc.render.docx.pictures import rasterised
from calc.render.lines import Line
from calc.render.pdf.breaking import margin_of
from calc.render.pdf.galley import Galley

if TYPE_CHECKING:
    from calc.render.pages import Job

_WIDER, _GAP, _WIDEST_CITATION = 1.12, 5.0, 110.0
"""The margin is measured in the PDF's font, and set in another."""


class Equation(NamedTuple):
    """One line of mathematics for Word, with its label and its number."""

    rows: list[str]
    """As OMML."""
    label: str
    number: str
    target: str


class Formula(NamedTuple):
    """The equations that one placeholder stands for, which are set as one block."""

    equations: list[Equation]
    widths: list[float]
    """Of the equations, the citations and the numbers."""


def chapter_for_word(job: "Job") -> bytes:
    width, formulas = house_of(job.project).text_width, list[Formula]()

    def set_aside(lines: list[Line]) -> Markup:
        formulas.append(_formula(lines, width))
        return Markup('<div data-formula="{}"></div>').format(len(formulas) - 1)

    chapter = job.chapter(Medium(True, set_aside, lambda svg: _picture(svg())))
    return json.dumps([chapter.render(), chapter.lines, formulas]).encode()


def read_chapter(content: bytes) -> tuple[Galley, list[Formula]]:
    html, lines, formulas = json.loads(content)
    return (
        Galley(html, lines={name: Numbered(*line) for name, line in lines.items()}),
        [Formula([Equation(*each) for each in equations], widths) for equations, widths in formulas],
    )


def _formula(lines: list[Line], width: float) -> Formula:
    citation, number = (max(box.width for box in boxes) for boxes in zip(*map(margin_of, lines), strict=True))
    margin = [min(_WIDER * citation, _WIDEST_CITATION) + _GAP, _WIDER * number + _GAP]
    room = width - sum(margin)
    equations = [
        Equation(list(map(omml.equation, rows)), line.label, line.number, line.target)
        for line in lines
        for rows in [break_members(line.members, room if line.number else width)]
    ]
    return Formula(equations, [room, *margin])


def _picture(svg: str) -> Markup:
    return Markup('<img src="data:image/png;base64,{}">').format(base64.b64encode(rasterised(svg.encode())).decode())
