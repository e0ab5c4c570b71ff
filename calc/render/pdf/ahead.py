"""Lay out an edited chapter before the rest of the report is known."""

from dataclasses import replace

from calc.render.cache import Cache
from calc.render.citing import resolve_lines
from calc.render.outline import Outline
from calc.render.pdf.galley import ONCE, Galley
from calc.render.pdf.style import style_of
from calc.render.pdf.typesetter import Part, Typesetter


def lay_out_ahead(outline: Outline, chapter: Galley, cache: Cache) -> None:
    """`outline` holds the one component. Pieces whose text depends on other chapters are left for later."""
    project, elsewhere = outline.project, "\ufdd0"
    (name,) = project.parts
    html = resolve_lines(chapter.html, chapter.lines, lambda line: f"#{line.chapter}--{line.step}", elsewhere)
    part = Part(f"chapter {name}", replace(chapter, html=html))
    typesetter = Typesetter(style_of(project), project.templates, cache)
    typesetter.set_some(part, lambda piece: elsewhere not in piece and ONCE not in piece)
