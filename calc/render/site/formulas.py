"""Lines as MathML, with their margins. In a chapter each symbol says what it is, and leads to where it was found."""

import math
from collections.abc import Callable
from functools import cached_property
from html import escape

from markupsafe import Markup

from calc.project.calculated import Part
from calc.render.citing import CitingWords
from calc.render.language import Words
from calc.render.lines import Line
from calc.render.mathml import MathML
from calc.render.notation import Name
from calc.render.outline import slug
from calc.render.site.dependencies import texts_of
from calc.sheet.compute import at_trial, trial_chain
from calc.sheet.expr import Defined, Expr, Series, Symbol
from calc.sheet.message import Quantity, say
from calc.sheet.step import Origin, Step
from calc.sheet.systems import Solution
from calc.sheet.vectors import row_called
from calc.sheet.working import Printer

DATA_FILES = "data-files"
"""The anchor of what a chapter says of its data files."""
_LISTED = 6
"""Of a longer vector, a symbol shows the least and the greatest."""


def kind_anchor(symbol: Symbol) -> str:
    """On the page of a project's own kind."""
    return f"step-{slug(symbol.name)}"


def _row(line: Line, writer: MathML, margin: str) -> str:
    margin = f'<span class="label">{margin}</span>' if margin else ""
    return f'<div class="formula"><div class="members">{writer.line(line)}</div>{margin}</div>'


def _link(address: str, text: str) -> str:
    return f'<a href="{address}">{escape(text)}</a>' if address else escape(text)


def mathml_formulas(words: Words) -> Callable[[list[Line]], Markup]:
    """For a page that stands alone."""

    def link(name: Name) -> str:
        return f'href="#{slug(step.id)}" title="{escape(words(step.symbol.described))}"' if (step := name.step) else ""

    def margin(line: Line) -> str:
        if not line.number:
            return f"({escape(line.label)})" if line.label else ""
        citation = _link(line.target and f"#{line.target}", line.label)
        return f'<small>{citation}</small> <span class="line-number">({line.number})</span>'

    writer = MathML(link)
    return lambda lines: Markup("".join(_row(line, writer, margin(line)) for line in lines))


class TracedFormulas:
    """A symbol's title has its meaning on the first line, and its values on the others."""

    def __init__(self, part: Part, words: CitingWords) -> None:
        self._part, self._words, self._printer = part, words, Printer(words.system)
        self._texts = texts_of(part.sheet)
        self._titles: dict[Step, str] = {}
        self.uses: dict[str, list[tuple[str, str]]] = {}
        """By the id of a formula of the handbook: the number and the anchor of each line that uses it."""

    def __call__(self, lines: list[Line]) -> Markup:
        own = lines[0].step if lines else None
        at_root = self._at_root(own) if own else {}
        writer = MathML(lambda name: self._attributes(name, own, at_root))
        return Markup("".join(_row(line, writer, self._margin(line)) for line in lines))

    @cached_property
    def named(self) -> dict[str, Step | Symbol]:
        """What each anchor stands for."""
        texts = {slug(name): text.symbol for name, text in self._texts.items() if text.symbol}
        return {**texts, **{slug(step.id): step for step in self._part.sheet}}

    def title(self, of: Step | Symbol) -> str:
        if isinstance(of, Symbol):
            text = self._texts[of.name]
            return self._titled(of, "; ".join(text.texts[:_LISTED]) + "; …" * (len(text.texts) > _LISTED))
        if of not in self._titles:
            self._titles[of] = self._titled(of.symbol, *self._values(of))
        return self._titles[of]

    def _titled(self, symbol: Symbol, *values: str) -> str:
        lines = (self._words(symbol.described), *values)
        return "&#10;".join(escape(" ".join(filter(None, line.replace("\n", " ").split(" ")))) for line in lines)

    def _values(self, step: Step) -> list[str]:
        words, printer = self._words, self._printer
        value = words.number(printer.result(step))
        if customary := printer.customary(step):
            value += f" = {words.number(customary)}"
        if step.origin is Origin.OVERRIDDEN:
            return [value, words(say("Overridden"))]
        if not step.rows:
            return [value]
        is_short = step.rows.count <= _LISTED
        shown = step.elements if is_short else (step.elements.min(), step.elements.max())
        every = ("; " if is_short else " … ").join(words.field(Quantity(float(x), step.symbol.kind)) for x in shown)
        in_row = say("{cause}, in {row}", cause=value, row=row_called(step.rows, step.row))
        return [words(in_row), words(say("All rows: {values}", values=every))]

    def _at_root(self, step: Step) -> dict[Expr, str]:
        """An equation reads these at other values than their own lines show."""
        if step.origin is not Origin.SOLVED or not step.root or not step.root.varied:
            return {}
        at = at_trial(step, chain := trial_chain(step), step.value, {})
        moved = {each: Quantity(float(at[each]), each.symbol.kind) for each in (step.root.varied, *chain)}
        return {
            each: self._words(say("At this root: {value}", value=value))
            if 0 < step.value < math.inf and not math.isnan(value.value)
            else self._words(say("Recomputed at each trial"))
            for each, value in moved.items()
        }

    def _attributes(self, name: Name, own: Step | None, at_root: dict[Expr, str]) -> str:
        if not (symbol := name.symbol):
            return ""
        if step := name.step or self._sought(symbol, own):
            again = f"&#10;{escape(at_root[step])}" if step in at_root else ""
            return f'href="#{slug(step.id)}" title="{self.title(step)}{again}"'
        if (text := self._texts.get(symbol.name)) and text.symbol is symbol:
            return f'href="#{slug(symbol.name)}" title="{self.title(symbol)}"'
        nodes = (node for part in (own.parts if own else ()) for node in part.walk())
        column = next((node for node in nodes if isinstance(node, Series | Defined) and node.symbol is symbol), None)
        if column is not None and own:
            anchor = DATA_FILES if isinstance(column, Series) else slug(own.id)
            return f'href="#{anchor}" title="{self._titled(symbol, self._of_column(column))}"'
        return f'title="{self._titled(symbol)}"' if symbol.has_meaning else ""

    def _of_column(self, column: Series | Defined) -> str:
        values = column.evaluate({}) if isinstance(column, Series) else None
        if values is None or isinstance(values, float) or not len(values):
            return self._words(say("It has a value in each row of the data."))
        ends = (self._words.field(Quantity(float(end), column.symbol.kind)) for end in (values.min(), values.max()))
        return self._words(say("All rows: {values}", values=" … ".join(ends)))

    def _sought(self, symbol: Symbol, own: Step | None) -> Step | None:
        """The step of a line's own symbol, or of another unknown of its system."""
        if own is None or symbol is own.symbol or (own.root and symbol is own.root.unknown):
            return own
        if isinstance(own.expr, Solution) and symbol in own.expr.system.unknowns:
            return self._part.sheet.steps.get(own.id.removesuffix(own.symbol.name) + symbol.name)
        return None

    def _margin(self, line: Line) -> str:
        if not line.number or not line.step:
            return ""
        anchor, kind = slug(line.step.id), self._part.inputs.own_kind
        links = [(f"../handbook.html#{slug(formula.id)}", formula.label or formula.id) for formula in line.formulas]
        for formula in line.formulas:
            self.uses.setdefault(formula.id, []).append((line.number, anchor))
        if kind and line.step.origin is not Origin.OVERRIDDEN:
            address = f"../handbook/{slug(kind.name)}.html#{kind_anchor(line.step.symbol)}"
            links.append((address, self._words(say("method"))))
        if line.label and links and not line.cites_own and (line.formulas or not line.target):
            links[0] = links[0][0], line.label
        elif line.label:
            links.insert(0, (line.target and f"#{line.target}", line.label))
        cited = ", ".join(_link(*link) for link in links)
        return f'<small>{cited}</small> <a class="line-number" href="#{anchor}">({line.number})</a>'
