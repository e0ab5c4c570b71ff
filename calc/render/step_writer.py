"""The numbered lines of a chapter: each step as a sentence and its formula."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from markupsafe import Markup

from calc.components.handbook import whole_handbook
from calc.components.margins import REQUIREMENTS
from calc.components.sourcing import Cited, SourceText
from calc.methods.sources import Citation, cite_label
from calc.project.calculated import Part
from calc.render.checks import check_row
from calc.render.citing import CitingWords, Numbered, line_reference
from calc.render.lines import Line, step_lines
from calc.render.notation import Notation, Row
from calc.render.outline import Place, citation_of, slug
from calc.render.templating import Templates
from calc.sheet.compute import trial_chain
from calc.sheet.constructs import Listed
from calc.sheet.expr import Defined, Expr, Rows, Series, Symbol
from calc.sheet.formula import Formula
from calc.sheet.message import Message, Quantity, say
from calc.sheet.operators import single
from calc.sheet.states import states_of
from calc.sheet.step import Origin, Step
from calc.sheet.vectors import row_called
from calc.sheet.working import Printer, Working

Caption = Callable[[str, Markup], Markup]
_MARGIN_CHARACTERS = 16
_WITH_SYMBOLS = Step | Series | Defined
_OWN_LINE = "="
"""As a label, it tells the step's own line from the definitions below it."""


class StepWriter:
    """Prints and numbers a chapter's steps as its template asks for them, and knows which are still to come."""

    def __init__(
        self,
        part: Part,
        place: Place,
        templates: Templates,
        printer: Printer,
        prefix: str,
        formula: Callable[[list[Line]], Markup],
        caption: Caption,
    ) -> None:
        self._part, self._sheet, self._place, self._templates = part, part.sheet, place, templates
        self._printer, self._prefix, self._formula, self._caption = printer, prefix, formula, caption
        self._words, self._notation = templates.words, Notation(templates.words)
        self._plain = CitingWords(self._words.system, self._words.language, self._words.bibliography)
        self._done = set(place.superseded)
        self._stated: set[str] = set()
        self._opened: set[str] = set()
        self._explained: set[Symbol] = set()
        self._row: tuple[Rows, int] | None = None
        self.count = 0
        """Of the lines numbered so far."""
        self.numbers: dict[Step, int] = {}

    def pending(self, section: str | None, scope: str | None) -> list[Step]:
        return [
            step
            for step in self._sheet
            if step.origin is not Origin.GIVEN and step.id not in self._done
            if section in (None, step.section) and scope in (None, step.scope)
            if step.section != REQUIREMENTS or step.origin is Origin.OVERRIDDEN
        ]

    def write(self, steps: list[Step], numbers: dict[Step, int] | None = None) -> Markup:
        """`numbers` are those that the lines have in the full form."""
        self._done.update(step.id for step in steps)
        self._stated = {name for name in self._stated if name.startswith("function ")}
        shared = [step for step in steps if step.id in self._place.shared]
        html, above = [self._shared(shared)] if shared else [], None
        for step in (step for step in steps if step not in shared):
            self.count = numbers[step] - 1 if numbers else self.count
            html += [
                self._opening(step, with_checks=not numbers),
                self._row_opening(step),
                self._step(step, step.text == above),
            ]
            above = step.text
        return Markup().join(html)

    @property
    def lines(self) -> dict[str, Numbered]:
        """By component.step."""
        return {
            f"{self._part.id}.{name}": Numbered(f"{self._place.number}.{number}", slug(self._part.id), slug(step.id))
            for name, step in self._sheet.results.items()
            if (number := self.numbers.get(step))
        }

    @property
    def by_label(self) -> dict[str, str]:
        """The lines that a label in prose can only mean."""
        main = [step for step in self.numbers if "." not in step.id and step.formula and step.formula.text]
        labelled = [(self._printer.working(step).label, step) for step in main]
        used = Counter(label for label, _ in labelled)
        return {label: self._name(step) for label, step in labelled if used[label] == 1 == _formulas_labelled()[label]}

    def _name(self, step: Step) -> str:
        return f"{self._part.id}.{step.id}"

    def _shared(self, steps: list[Step]) -> Markup:
        rows = [
            {
                "anchor": self._prefix + slug(step.id),
                "meaning": self._words(step.symbol.described),
                "symbol": self._templates.symbol(step.symbol),
                "value": Markup(self._words.number(self._printer.result(step))),
                "aside": line_reference(self._place.shared[step.id]),
                "source": "",
                "mark": "",
                "typed": "",
            }
            for step in steps
        ]
        return Markup(
            self._templates.render("shared.html", {"rows": rows, "caption": self._caption, "pdf": self._prefix})
        )

    def _opening(self, step: Step, with_checks: bool) -> Markup:
        """Before the first step of another state, whose symbols would else be read as the main state's."""
        states, place = states_of(self._sheet), step.local_id.rpartition(".")[0]
        name = next((name for name in states if step.local_id.startswith(f"{name}.")), None)
        if name is None:
            return Markup()
        state, opening = states[name], Markup()
        if name not in self._opened:
            # Of a further case in a table, only the checks that it governs are worked.
            pairs = [pair for pair in state.pairs if with_checks and pair[1].actual.id in self._sheet.steps]
            rows = [[check_row(self._part, check, self._printer, self._templates) for check in pair] for pair in pairs]
            context = {"state": state.name, "rows": rows, "caption": self._caption}
            opening += Markup(self._templates.render("state.html", context))
        if (inner := states.get(place.removeprefix(f"{name}."))) and place not in (name, *self._opened):
            both = say("{check}, {state}", check=inner.name, state=state.name)
            opening += Markup(self._templates.render("state.html", {"state": both, "rows": []}))
        self._opened |= {name, place}
        return opening

    def _row_opening(self, step: Step) -> Markup:
        """Before the lines of a vector, which show one row of it."""
        if not step.rows or isinstance(step.expr, Listed) or self._row == (step.rows, step.row):
            return Markup()
        self._stated.clear()
        self._row, row = (step.rows, step.row), row_called(step.rows, step.row)
        text = say("The lines that go row by row are worked for {row}, out of {count}.", row=row, count=step.rows.count)
        if step.repeats:
            text = say("Another check is governed by {row}. Its lines are worked again for that row.", row=row)
        return Markup('<p class="owner">{}</p>').format(self._words(text))

    def _step(self, step: Step, same_sentence: bool) -> Markup:
        working, words = self._printer.working(step), self._words
        sentences = [step.text or step.symbol.described] * (not same_sentence) + [Message(n) for n in working.notes]
        if step.origin is Origin.SOLVED and not working.sides and step.value in (0, math.inf):
            sentences.append(say("The limit is never reached.") if step.value else say("The limit is passed at once."))
        if step.origin is Origin.SOLVED and any(other.origin is Origin.OVERRIDDEN for other in trial_chain(step)):
            sentences.append(say("An overridden step keeps its ratio to its formula at each trial."))
        text = Markup(" ").join(map(words, sentences)).strip()
        if (source := self._part.inputs.own_source(step)) and not self._cited_in_margin(step):
            text += ("" if not text else " " if text[-1] in ".:" else ". ") + words(
                say("Source: {source}.", source=source)
            )
        if step.origin is Origin.OVERRIDDEN:
            text += Markup(' <span class="override">{}</span>').format(words(override_note(step)))
        lines = step_lines(step, replace(working, label=_OWN_LINE), self._notation, self._stated)
        self.numbers[step] = self.count + 1
        lines = [self._numbered(line, step, working) if line.label else line for line in lines]
        formula = self._formula([line._replace(step=step) for line in lines])
        paragraph = Markup("<p>{}</p>").format(text) if text else ""
        legend = self._legend(step, working) if self._templates.style == "gost" else ""
        anchor = self._prefix + slug(step.id)
        return Markup('<div class="step" id="{}">{}{}{}</div>').format(anchor, paragraph, formula, legend)

    def _numbered(self, line: Line, step: Step, working: Working) -> Line:
        self.count += 1
        line = line._replace(number=f"{self._place.number}.{self.count}", formulas=self._used(line, step, working))
        if line.label != _OWN_LINE:
            citation = cite_label(line.label) or Citation("")
        elif own := self._part.inputs.own_label(step):
            return line._replace(label=own)
        elif place := self._cited_in_margin(step):
            target = self._words.bibliography.own_anchor(place.reference)
            return line._replace(label=self._plain.own_source(place), target=target, cites_own=True)
        else:
            citation = Citation("") if step.origin is Origin.OVERRIDDEN else citation_of(step, working.label)
        bibliography = self._words.bibliography
        if not bibliography.has(citation):
            return line._replace(label="")
        cited = bibliography.worded(citation)
        if line.label == _OWN_LINE and step.formula and not step.formula.text and not citation.is_ours:
            cited = say("after {source}", source=cited)  # the user's own formula, around one of the method's
        return line._replace(label=self._plain(cited), target=bibliography.anchor(citation))

    def _used(self, line: Line, step: Step, working: Working) -> tuple[Formula, ...]:
        if line.label != _OWN_LINE:
            return _defining(line, self._notation)
        if step.origin is Origin.OVERRIDDEN or not step.formula:
            return ()
        names = [working.label] * (working.label != step.label) + [step.formula.id] * bool(step.formula.text)
        ours = [_by_id()[name] for name in names if name in _by_id()]
        return tuple(dict.fromkeys([*ours, *self._part.inputs.called_formulas(step)]))

    def _cited_in_margin(self, step: Step) -> Cited | None:
        """Any other source of the user's follows the step's sentence."""
        source, is_free = self._part.inputs.own_source(step), not self._part.inputs.own_label(step)
        cited = source.citation if isinstance(source, SourceText) and step.origin is not Origin.OVERRIDDEN else None
        return cited if cited and is_free and len(cited.place) <= _MARGIN_CHARACTERS else None

    def _legend(self, step: Step, working: Working) -> Markup:
        """Each symbol is explained under the first formula that has it."""
        fresh = [symbol for symbol in symbols_in(step, working.expr, working.equals) if symbol not in self._explained]
        self._explained.update(fresh)
        explained = [symbol for symbol in fresh if symbol.has_meaning]
        units = [Markup(self._words.unit(symbol.kind.shown_in(self._words.system))) for symbol in explained]
        return Markup(self._templates.render("legend.html", {"symbols": list(zip(explained, units, strict=True))}))


def symbols_in(*exprs: Expr | None) -> list[Symbol]:
    nodes = (node for expr in exprs if expr is not None for node in expr.walk())
    return list(dict.fromkeys(node.symbol.plain for node in nodes if isinstance(node, _WITH_SYMBOLS)))


@cache
def _by_id() -> dict[str, Formula]:
    return {formula.id: formula for formula in whole_handbook()}


def _defining(line: Line, notation: Notation) -> tuple[Formula, ...]:
    """The formula of a line that says "where σ = ...": several may share its label."""
    head = line.members[0]
    assert isinstance(head, Row)
    labelled = (formula for formula in _by_id().values() if formula.label == line.label)
    return tuple(formula for formula in labelled if notation.symbol(formula.result) == head.items[-1])[:1]


@cache
def _formulas_labelled() -> Counter[str]:
    return Counter(formula.label for formula in whole_handbook())


def override_note(step: Step) -> Message:
    if not math.isfinite(step.replaced):
        return say("Overridden. Reason: {reason}", reason=step.source)
    replaced = Quantity(single(step.replaced), step.symbol.kind)
    return say("Overridden, in place of {value}. Reason: {reason}", value=replaced, reason=step.source)
