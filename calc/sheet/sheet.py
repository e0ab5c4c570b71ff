"""A sheet: the steps, checks, open points and warnings of one component, in the order a reader meets them."""

from __future__ import annotations

import copy
import math
from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, Literal, NamedTuple

import numpy as np

from calc.sheet.compute import cause_of_fault, compute, compute_elements
from calc.sheet.dimensions import kind_of_expression
from calc.sheet.doubt import ABOVE_RANGE, BELOW_RANGE, OpenPoint, Range
from calc.sheet.erratum import Erratum
from calc.sheet.expr import Bindings, Expr, Operand, Rows, Symbol, as_expr
from calc.sheet.formula import Equation, Formula, Guard
from calc.sheet.message import Message, Named, Quantity, named, say
from calc.sheet.operators import COMPARISONS, Array, Mask, Truth, Value, is_array, single
from calc.sheet.step import Check, Origin, Root, Step, in_case, input_keys
from calc.sheet.vectors import common_rows, every_row, plain, row_called
from calc.units.reading import read_quantity
from calc.units.unit import QuantityError
from calc.version import __version__

Verdict = Literal["pass", "fail", "error"]
Standing = Literal[Verdict, "calculation"]
FACTOR = "*"
"""After a key of `varied`, this makes its values factors on the input."""


class StepFault(Exception):
    """A step outside its domain. It stops its own component and no other."""

    def __init__(self, message: Message, step_id: str = "") -> None:
        self.message = message
        self.step_id = step_id


class BadOverride(Exception):
    """A value that cannot stand in for its step. It is bad input, not a fault of the calculation."""

    def __init__(self, step_id: str, cause: str) -> None:
        self.step_id = step_id
        self.cause = cause


class Override(NamedTuple):
    """The user's value for a step, as typed, and the reason for it."""

    text: str
    reason: Message


@dataclass
class Record:
    """What a sheet and all its scopes write to."""

    steps: dict[str, Step] = field(default_factory=dict)
    aliases: dict[str, Step] = field(default_factory=dict)
    """Further ids of steps, such as those that one step has in each of the regimes that share it."""
    checks: dict[str, Check] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)
    points: dict[str, OpenPoint] = field(default_factory=dict)
    errata: set[Erratum] = field(default_factory=set)
    """Those that bore on this calculation."""
    consulted: set[Step] = field(default_factory=set)
    """Inputs that are used, though no formula reads them."""
    under_fits: set[str] = field(default_factory=set)
    """The keys of the inputs that a fit to tests rests on."""
    fits_read: list[Step] = field(default_factory=list)
    fault: StepFault | None = None
    undefined: dict[str, Truth] = field(default_factory=dict)
    """With arrays: for each step at fault, the samples that first left the domain there."""
    invalid: Truth = False
    has_vectors: bool = False
    case_count: int = 0
    """The rows of a table of cases, each of which is a whole calculation."""
    series_length: int = 0
    """The terms of a sum that is too long to write out."""
    named_under: tuple[str, ...] = ()
    """The keys of the input whose entries go by names, and not by their places."""
    facts: dict[str, Any] = field(default_factory=dict)
    """Plain data for the narrative and the figures that is not a step, such as a fit or a count of cycles."""


class Sheet:
    """A formula takes each of its symbols from the step that last defined it, unless a binding says otherwise."""

    def __init__(
        self,
        overrides: Mapping[str, Override] | None = None,
        varied: Mapping[str, Value] | None = None,
        version: str = __version__,
    ) -> None:
        """`varied` puts other values, usually arrays, in place of the inputs that it names.

        An earlier `version` leaves out the corrections made since, and so gives the results that it gave.
        """
        self.varied, self.version = varied or {}, version
        self.is_study = any(map(is_array, self.varied.values()))
        self.is_single = not self.is_study
        """One part in one state, as opposed to the samples of a study or the rows of a table."""
        self.record = Record()
        self.steps, self.checks = self.record.steps, self.record.checks
        self.warnings, self.points, self.facts = self.record.warnings, self.record.points, self.record.facts
        self.overrides = overrides or {}
        self.section = ""
        self.name = self.regime = ""
        self._point_prefix = ""
        self._original: Sheet | None = None
        self._scopes: dict[str, Sheet] = {}
        self._meanings: ChainMap[Symbol, Operand | Sequence[Operand]] = ChainMap()

    def scope(self, name: str, apart: bool = False) -> Sheet:
        """A view whose steps are named `name.step`, and whose symbols fall back on this sheet's.

        A scope `apart` repeats the procedure from its start: it inherits no symbols, takes the same overrides, and
        shares the steps that come out the same.
        """
        full_name = self.qualified(name)
        if full_name not in self._scopes:
            inner = self._scopes[full_name] = copy.copy(self)
            inner.name, inner._meanings = full_name, ChainMap() if apart else self._meanings.new_child()
            if apart:
                inner._original = self
                inner.overrides = {inner.qualified(step): override for step, override in self.overrides.items()}
            else:
                inner._point_prefix = f"{self._point_prefix}{name}."
        return self._scopes[full_name]

    def for_regime(self, name: str) -> Sheet:
        """A scope that inherits no symbols, and keeps its own open points, warnings and facts."""
        inner = copy.copy(self)
        inner.name = inner.regime = name
        inner._meanings, inner.warnings, inner.points, inner.facts = ChainMap(), [], {}, {}
        return inner

    @property
    def results(self) -> dict[str, Step]:
        """The steps, by every id that they have."""
        return self.steps | self.record.aliases

    def qualified(self, name: str) -> str:
        return f"{self.name}.{name}" if self.name else name

    @property
    def own_checks(self) -> list[Check]:
        """Those of this scope and the scopes inside it."""
        return [check for name, check in self.checks.items() if name.startswith(self.qualified(""))]

    def __contains__(self, symbol: Symbol) -> bool:
        return symbol in self._meanings

    def __getitem__(self, key: Symbol | str) -> Step:
        step = (self.record.aliases.get(key) or self.steps[key]) if isinstance(key, str) else self._meanings[key]
        assert isinstance(step, Step)
        return step

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps.values())

    def called(self, name: str) -> Named:
        """A step's id or an input's key, with words for a report."""
        step = self.steps.get(name) or next((step for step in self if step.key == name), None)
        return step.called(name) if step else named(name)

    def let(self, symbol: Symbol, meaning: Operand | Sequence[Operand]) -> None:
        """From here on, `symbol` stands for this step, expression or list."""
        self._meanings[symbol] = self.bound(meaning) if isinstance(meaning, Expr) else meaning

    def bound(self, expr: Expr) -> Expr:
        """The expression with each symbol replaced by what it stands for here."""
        return expr.substitute(self._meanings)

    def value(self, expr: Expr, free: Mapping[Symbol, Value] | None = None) -> Value:
        """Evaluate without entering a step. `free` symbols take the values given here."""
        if not free:
            return self.bound(expr).evaluate({})
        at: dict[Expr, Value] = dict(free.items())
        return expr.substitute(self._meanings.new_child({symbol: symbol for symbol in free})).evaluate(at)

    def given(
        self, symbol: Symbol, value: Value, source: Message | None = None, typed: str = "", key: str = ""
    ) -> Step:
        step = Step(self.qualified(symbol.name), symbol, Origin.GIVEN, value, source=source, typed=typed, key=key)
        step.nominal, step.value = value, self.varied.get(key, value)
        if key + FACTOR in self.varied:
            step.value = value * self.varied[key + FACTOR]
        return self._enter(step)

    def given_vector(self, symbol: Symbol, elements: Array, rows: Rows, source: Message | None, key: str) -> Step:
        step = Step(self.qualified(symbol.name), symbol, Origin.GIVEN, source=source, key=key)
        step.rows, step.elements, self.record.has_vectors = rows, elements, True
        step.show_row(0)
        return self._enter(step)

    def fitted(self, symbol: Symbol, value: Value, source: Message, *read: Symbol | Step) -> Step:
        """`read` is what this fit takes from the sheet, beside what `fit_rests_on` has named."""
        step = self.given(symbol, value, source)
        step.rests_on += (*self.record.fits_read, *self._steps_in(read))
        step.is_fitted = step.origin is Origin.GIVEN
        return step

    def calc(
        self,
        formula: Formula,
        bindings: Bindings | None = None,
        *,
        result: Symbol | None = None,
        text: Message | None = None,
        vary: Step | None = None,
        hold: Sequence[Step] = (),
        instead: Mapping[Step, Expr] | None = None,
    ) -> Step:
        """Apply a formula. An equation may `vary` an earlier step, recomputing all that follows but what it holds."""
        symbol = result or formula.result
        meanings = {key: self._meanings[key] for key in formula.symbols if key in self._meanings}
        for key, bound in (bindings or {}).items():
            meanings[key] = (
                [self.bound(as_expr(item)) for item in bound]
                if isinstance(bound, Sequence)
                else self.bound(as_expr(bound))
            )
        step = Step(self.qualified(symbol.name), symbol, Origin.CALCULATED, formula=formula)
        step.text = text or Message(formula.text)
        if isinstance(formula, Equation):
            meanings[formula.result] = symbol
            low, high = (as_expr(bound).substitute(meanings) for bound in formula.between)
            step.origin = Origin.SOLVED
            step.root = Root(symbol, formula.equals.substitute(meanings), low, high, vary, tuple(hold), instead or {})
        step.expr = formula.expr.substitute(meanings)
        step.guards = tuple(Guard(guard.condition.substitute(meanings), guard.cause) for guard in formula.guards)
        step.rows = common_rows(*step.parts) if self.record.has_vectors else None
        if step.rows:
            self._compute_rows(step, step.rows)
        else:
            step.value = compute(step, {})
        step = self._enter(step)
        for limit in formula.ranges:
            self.watch(limit.of({**meanings, formula.result: step}))
        return step

    def _compute_rows(self, step: Step, rows: Rows) -> None:
        step.elements = compute_elements(step, {})
        is_lost = ~(np.isfinite(step.elements) | ((step.elements == math.inf) & step.symbol.kind.unbounded))
        if self.is_study:  # only a life is asked of a vector there, and the least counts
            step.value = plain(np.where(is_lost.any(axis=0), math.nan, step.elements.min(axis=0)))
        else:
            step.show_row(int(np.argmax(is_lost)))
            for other in self if is_lost.any() else ():
                if other.rows and other.rows.count == rows.count:
                    other.show_row(step.row)

    def check(
        self, name: str, title: Message, actual: Step, relation: str, required: Step, again: bool = False
    ) -> Check:
        """`again` replaces the check of this name. Otherwise a second one is refused, as it would hide the first."""
        if self.regime:
            title = in_case(title, say("regime {name}", name=self.regime))
        check = Check(self.qualified(name), title, actual, relation, required)
        if check.id in self.checks and not again:
            raise ValueError(f"two checks are named {check.id}: rename one, or make each in a `sheet.scope`")
        if relation not in COMPARISONS:
            raise ValueError(f"check {check.id} has the relation {relation!r}: use one of {' '.join(COMPARISONS)}")
        self.checks[check.id] = check
        actual.checks.append(check)
        required.checks.append(check)
        return check

    def corrects(self, erratum: Erratum, when: Expr | bool = True) -> bool:
        """Whether to take the corrected way: the version has the correction, and the condition holds anywhere."""
        if applies := erratum.is_in(self.version) and bool(self._where(when).any()):
            self.record.errata.add(erratum)
        return applies

    def consult(self, *inputs: Symbol | Step) -> None:
        """These inputs count as used, where the sheet has them."""
        self.record.consulted.update(self._steps_in(inputs))

    def fit_rests_on(self, *inputs: Symbol | Step) -> None:
        """A fit to tests reads these as single numbers, so a study cannot vary what they follow from."""
        self.record.fits_read += self._steps_in(inputs)
        self.record.under_fits.update(input_keys(self._steps_in(inputs)))

    def warn(self, template: str | Message, when: Expr | bool = True, /, **fields: object) -> None:
        """A remark, if the condition holds anywhere. A field that is an expression shows its value there."""
        if (holds := self._where(when)).any() and (
            message := self._worded(template, holds, fields)
        ) not in self.warnings:
            self.warnings.append(message)

    def doubt(
        self,
        name: str,
        template: str | Message,
        when: Expr | bool = True,
        /,
        *,
        keys: Iterable[str | Expr],
        behind: Iterable[Step] = (),
        **fields: object,
    ) -> None:
        """An open point, in the manner of `warn`. An expression among the keys stands for the inputs behind it.

        `behind` adds to the steps that the condition, the fields and the keys name.
        """
        name = self._point_prefix + name
        if self.is_study or name in self.points or not (holds := self._where(when)).any():
            return
        keys = list(keys)
        named = (
            key for each in keys for key in ([each] if isinstance(each, str) else input_keys(self._steps_in([each])))
        )
        numbers = {
            step.id: self._first(step, holds) for step in self._steps_in([when, *fields.values(), *keys, *behind])
        }
        text = self._worded(template, holds, fields)
        self.points[name] = OpenPoint(name, text, tuple(dict.fromkeys(named)), numbers, self.record.named_under)

    def watch(self, limit: Range) -> None:
        """Doubt a value outside a range of validity."""
        subject, name = self.bound(limit.subject), f"{limit.name}-out-of-range"
        for end, is_least in ((limit.least, True), (limit.most, False)):
            if end is not None and not self.is_study:
                text = BELOW_RANGE if is_least else ABOVE_RANGE
                shown = Quantity(single(as_expr(end).evaluate({})), kind_of_expression(subject))
                outside = subject < end if is_least else subject > end
                self.doubt(name, text, outside, keys=[subject], what=Message(limit.what), value=subject, end=shown)

    def _where(self, when: Expr | bool) -> Mask:
        return np.asarray(self._in_every_row(when) == 1 if isinstance(when, Expr) else when)

    def _in_every_row(self, expr: Expr) -> Value:
        return every_row(self.bound(expr), {}) if self.record.has_vectors else self.value(expr)

    def _steps_in(self, things: Iterable[object]) -> list[Step]:
        nodes = (node for thing in things if isinstance(thing, Expr) for node in self.bound(thing).walk())
        return [node for node in nodes if isinstance(node, Step)]

    def _first(self, expr: Expr, holds: Mask) -> Quantity:
        values = self._in_every_row(expr)
        where, values = np.broadcast_arrays(holds, values if np.shape(values) == holds.shape else self.value(expr))
        return Quantity(float(values[where][0]), kind_of_expression(self.bound(expr)))

    def _worded(self, template: str | Message, holds: Mask, fields: Mapping[str, object]) -> Message:
        if isinstance(template, Message):
            return template
        shown = {name: self._first(each, holds) if isinstance(each, Expr) else each for name, each in fields.items()}
        return Message(template, shown)

    def exclude(self, name: str, outside: Truth) -> None:
        """Mark samples of an array as outside the domain."""
        first_here = outside & np.logical_not(self.record.invalid)
        if np.any(first_here):
            self.record.undefined[name] = first_here
            self.record.invalid = self.record.invalid | outside

    def append(self, step: Step) -> Step:
        """Enter a step that was made from another. Its symbol keeps the meaning that it has."""
        aside = copy.copy(self)
        aside._meanings, aside._original = ChainMap(), None
        return aside._enter(step)

    def _enter(self, step: Step) -> Step:
        assert step.id not in self.steps, f"two steps are named {step.id}"
        step.section, step.scope, step.order = self.section, self.name, len(self.steps)
        step.regime = step.regime or self.regime
        if step.id in self.overrides:
            self._override(step, self.overrides[step.id])
        if twin := self._twin_of(step):
            self._meanings[step.symbol] = twin
            return twin
        if is_array(step.value) or not math.isfinite(step.value):
            self._watch_domain(step)
        self.steps[step.id] = self._meanings[step.symbol] = step
        return step

    def _twin_of(self, step: Step) -> Step | None:
        twin = self._original.steps.get(step.symbol.name) if self._original else None
        fixed_by = attrgetter("formula", "operands", "value", "source")
        return twin if twin and fixed_by(twin) == fixed_by(step) else None

    def _override(self, step: Step, override: Override) -> None:
        if step.rows:
            raise BadOverride(step.id, "this step has a value in each row: override a step that has only one")
        try:
            value = read_quantity(override.text, step.symbol.kind)
        except QuantityError as error:
            raise BadOverride(step.id, str(error)) from None
        step.replaced, step.value = step.value, value
        step.origin, step.source, step.typed = Origin.OVERRIDDEN, override.reason, override.text

    def _watch_domain(self, step: Step) -> None:
        unlimited: Truth = step.symbol.kind.unbounded
        for operand in step.operands:
            unlimited = unlimited | (operand.value == math.inf)
        outside = ~(np.isfinite(step.value) | ((step.value == math.inf) & unlimited))
        if is_array(step.value):
            self.exclude(step.id, outside)
            if outside.any():
                step.value = np.where(outside, np.nan, step.value)
        elif np.any(outside):
            name = f"{step.id} ({step.label})" if step.label else step.id
            cause = cause_of_fault(step)
            cause = say("{cause}, in {row}", cause=cause, row=row_called(step.rows, step.row)) if step.rows else cause
            raise StepFault(say("Step {step} has no value: {cause}.", step=step.called(name), cause=cause), step.id)

    @property
    def governing(self) -> Check | None:
        """The check with the least reserve."""
        return min(self.checks.values(), key=lambda check: (check.passed, check.reserve), default=None)

    @property
    def verdict(self) -> Verdict:
        if self.record.fault:
            return "error"
        return "pass" if all(np.all(check.passed) for check in self.checks.values()) else "fail"

    @property
    def standing(self) -> Standing:
        """The verdict as a person reads it: a sheet that checks nothing has not passed anything."""
        return self.verdict if self.checks or self.record.fault else "calculation"
