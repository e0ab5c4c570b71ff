"""The page of the handbook's formulas that a project uses."""

from functools import partial
from typing import Any

from markupsafe import Markup

from calc.methods.sources import SOURCES, cite
from calc.render.cache import Cache
from calc.render.citing import reference_anchor
from calc.render.handbook import entry_html
from calc.render.outline import slug
from calc.render.site.page import Heavy
from calc.render.site.trace import Trace
from calc.sheet.formula import Formula
from calc.sheet.message import Message


def handbook_context(trace: Trace, heavy: Heavy, cache: Cache) -> dict[str, Any]:
    templates, bibliography = trace.outline.templates, trace.outline.bibliography

    def source(key: str) -> Markup:
        if key not in bibliography.methods:  # no line of the report cites it
            return Markup("<cite>{}</cite>").format(templates.words(Message(SOURCES[key])).removesuffix("."))
        number = bibliography.number_of(key)
        return Markup('<a href="#{}">[{}]</a>').format(reference_anchor(number), number)

    def entry(formula: Formula) -> bytes:
        return entry_html(formula, templates, source).encode(errors="xmlcharrefreplace")

    def body(formula: Formula) -> str:
        html = cache.get_or_make(["handbook", formula.id, templates.key], partial(entry, formula)).decode()
        return trace.linked(html, "") + trace.formula_uses(formula)

    entries = [
        {
            "anchor": slug(formula.id),
            "formula": formula,
            "is_confirmed": formula.confirmed and cite(formula).is_confirmed,
            "body": heavy.put(partial(body, formula)),
        }
        for formula in trace.formulas
    ]
    return {"entries": entries}
