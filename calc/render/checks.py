"""A check as a row of a table, with its margin of safety."""

import math
from typing import NamedTuple

from markupsafe import Markup

from calc.components.margins import REQUIREMENTS
from calc.project.calculated import Part
from calc.render.citing import line_reference
from calc.render.language import NO_BREAK
from calc.render.notation import RELATIONS
from calc.render.outline import citation_of, slug
from calc.render.templating import Templates
from calc.sheet.message import Message, say
from calc.sheet.operators import single
from calc.sheet.step import Check, Origin, Step
from calc.sheet.working import Printer
from calc.units.dimension import PURE
from calc.units.printing import print_number


class CheckRow(NamedTuple):
    """The cells that a template prints for one check, and the anchors of its two sides."""

    title: Markup
    symbol: Markup
    actual: Markup
    limit: Markup
    source: Markup
    verdict: Markup
    anchor: str
    required_anchor: str
    line: Markup
    safety: Markup
    """The margin of safety."""

    @property
    def stated(self) -> Markup:
        return Markup(f"{self.symbol}{NO_BREAK}={NO_BREAK}{self.actual}")


def check_row(part: Part, check: Check, printer: Printer, templates: Templates, prefix: str = "") -> CheckRow:
    words, required = templates.words, check.required
    source = required.source or required.basis
    actual, limit = (Markup(words.number(side)) for side in printer.sides(check))
    return CheckRow(
        words(check.title),
        templates.symbol(check.actual.symbol),
        actual,
        RELATIONS[check.relation] + NO_BREAK + limit,
        words(source or _calculated(part, required, templates)),
        templates.verdict_badge("pass" if check.passed else "fail"),
        prefix + slug(check.actual.id),
        prefix + slug(required.id) if required.section == REQUIREMENTS else "",
        Markup() if check.actual.origin is Origin.GIVEN else line_reference(f"{part.id}.{check.actual.id}"),
        Markup(_signed(words.bare_number(margin)) if (margin := margin_of_safety(check)) else "—"),
    )


def _calculated(part: Part, required: Step, templates: Templates) -> Message:
    """Where its line is not printed, the publication stands for it."""
    if required.origin is Origin.GIVEN:
        return say("Input")
    citation, words = citation_of(required, required.label), templates.words
    otherwise = words(words.bibliography.worded(citation)) if words.bibliography.has(citation) else "—"
    return say("By {label}", label=line_reference(f"{part.id}.{required.id}", otherwise))


def _signed(number: str) -> str:
    return number if number[0] in "−∞" or not number.strip("0.,") else f"+{number}"


def margin_of_safety(check: Check) -> str:
    """Empty where the ratio of the two sides means nothing. A failing one never rounds to zero."""
    if check.actual.symbol.kind.on_scale:
        return ""
    capacity, demand = (check.actual.value, check.required.value)[:: 1 if check.relation[0] == ">" else -1]
    is_itself_one = (
        check.actual.symbol.kind.dimension == PURE and check.required.value == 0 and check.relation[0] == ">"
    )
    if demand == 0 < capacity and not is_itself_one and check.required.value:
        return "inf"
    if not is_itself_one and not (demand > 0 and check.required.value > 0):
        return ""
    excess = single(check.reserve) - 1
    margin = max(excess, 0) if check.passed else excess
    if not math.isfinite(margin) or abs(margin) >= 10:
        return print_number(margin)
    return print_number(margin, 1) if -0.001 < margin < 0 else f"{margin:.3f}"
