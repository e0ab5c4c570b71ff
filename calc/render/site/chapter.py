"""A component's chapter as a page of the site."""

import json
from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING

from markupsafe import Markup

from calc.render.chapter import Medium
from calc.render.language import Words
from calc.render.lines import Line
from calc.render.mathml import MathML
from calc.render.outline import slug
from calc.sheet.step import Step

if TYPE_CHECKING:
    from calc.render.pages import Job


def chapter_for_site(job: "Job") -> bytes:
    """Formulas and figures stay out of the page until mkdocs has built it, and out of the search index."""
    heavy: list[str] = []
    settings = job.project.settings
    formulas = mathml_formulas(Words(settings.units, settings.language))

    def set_aside(html: str) -> Markup:
        heavy.append(html)
        return Markup(f"<!--heavy {len(heavy) - 1}-->")

    chapter = job.chapter(Medium(False, lambda lines: set_aside(formulas(lines)), set_aside))
    return json.dumps({"html": chapter.render(), "heavy": heavy, "lines": chapter.lines}).encode()


def mathml_formulas(words: Words) -> Callable[[list[Line]], Markup]:
    def link(step: Step) -> str:
        return f'href="#{slug(step.id)}" title="{escape(words(step.symbol.described))}"'

    writer = MathML(link)

    def write(lines: list[Line]) -> Markup:
        rows = (
            f'<div class="formula"><div class="members">{writer.line(line)}</div>{_margin(line)}</div>'
            for line in lines
        )
        return Markup("".join(rows))

    return write


def _margin(line: Line) -> str:
    if not line.number:
        return f'<span class="label">({escape(line.label)})</span>' if line.label else ""
    citation = f'<a href="#{line.target}">{escape(line.label)}</a>' if line.target else escape(line.label)
    return f'<span class="label"><small>{citation}</small> <span class="line-number">({line.number})</span></span>'
