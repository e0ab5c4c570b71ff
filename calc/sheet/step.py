"""The entries of a sheet: steps and checks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import cast

import numpy as np

from calc.sheet.expr import Bindings, Expr, Rows, Symbol, Values
from calc.sheet.formula import Equation, Formula, Guard
from calc.sheet.message import Message, Named, named, say
from calc.sheet.operators import Array, Truth, Value, apply, is_array, magnitude, single
from calc.sheet.roundoff import OF_A_NUMBER, OF_A_ROOT, Traceable, are_level, either, is_traced, noise_in
from calc.sheet.vectors import plain, spread, vectors_in
from calc.units.dimension import PURE

_NO_ELEMENTS = np.empty(0)


class Origin(Enum):
    """How a step came by its value."""

    GIVEN = "given"
    CALCULATED = "calculated"
    SOLVED = "solved"
    OVERRIDDEN = "overridden"


@dataclass(frozen=True, eq=False)
class Root:
    """What a solved step needs beside its left side."""

    unknown: Symbol
    equals: Expr
    low: Expr
    high: Expr
    varied: Step | None = None
    """An earlier step that takes each trial value, so that all that follows from it is recomputed."""
    held: tuple[Step, ...] = ()
    instead: Mapping[Step, Expr] = field(default_factory=dict)
    """Recomputed steps that follow another formula than their own at each trial."""


@dataclass(eq=False)
class Step(Traceable):
    """One line of a calculation. It is also a leaf of the expressions of later steps."""

    id: str
    symbol: Symbol
    origin: Origin
    value: Value = math.nan
    section: str = ""
    scope: str = ""
    regime: str = ""
    order: int = 0
    text: Message | None = None
    formula: Formula | None = None
    expr: Expr | None = None
    guards: tuple[Guard, ...] = ()
    root: Root | None = None
    source: Message | None = None
    """Where a given value comes from, or the reason for an override."""
    basis: Message | None = None
    """Where a calculated requirement comes from."""
    typed: str = ""
    """A given value as the file has it."""
    key: str = ""
    """The input that a given value is, such as service.starts."""
    is_fitted: bool = False
    is_of_a_case: bool = False
    """A given value that comes from a table of cases."""
    rests_on: tuple[Step, ...] = field(default=(), repr=False)
    """The steps at which a given value was looked up or fitted, though it has no formula."""
    taken: tuple[str, ...] = ()
    """Each component.step that a given value is taken from."""
    nominal: Value | None = None
    """A given value as it is when no study varies it."""
    replaced: Value = math.nan
    """What an overridden step would have been."""
    checks: list[Check] = field(default_factory=list, repr=False)
    rows: Rows | None = None
    elements: Array = field(default_factory=lambda: _NO_ELEMENTS)
    """Of a vector: its value in each row. Its `value` is the one in `row`, which the report works in full."""
    row: int = 0
    repeats: Step | None = None
    """The vector that this step works out again for another row."""

    def evaluate(self, at: Values) -> Value:
        return at.get(self, self.value)

    @cached_property
    def whole(self) -> Expr:
        """The key under which other elements stand in for a vector's own."""
        return Expr()

    def elements_at(self, at: Values) -> Array:
        return np.asarray(at.get(self.whole, self.elements))

    def show_row(self, row: int) -> None:
        self.row, self.value = row, plain(self.elements[row])
        for vector in vectors_in(*self.parts):
            if not isinstance(vector, Step):
                vector.row = row

    def substitute(self, bindings: Bindings) -> Expr:
        return cast("Mapping[Expr, Expr]", bindings).get(self, self)

    @property
    def single(self) -> float:
        """Its value, on a sheet of one part in one state. A procedure must take arrays too, and reads `value`."""
        return single(self.value)

    @property
    def settled(self) -> float:
        """A given value as one number, even while a study varies it."""
        value = self.nominal if is_array(self.value) else self.value
        assert value is not None, f"{self.id} is not a given value"
        return float(value)

    @property
    def local_id(self) -> str:
        """Its id without its regime, and so the same in every regime."""
        return without_regime(self.id, self.regime)

    @property
    def label(self) -> str:
        return self.formula.label if self.formula else ""

    @property
    def title(self) -> Message:
        """Its meaning and its symbol."""
        if not self.symbol.has_meaning:
            return say("{symbol}", symbol=self.symbol)
        return say("“{meaning}” {symbol}", meaning=self.symbol.described, symbol=self.symbol)

    def called(self, name: str) -> Named:
        return named(name, self.title)

    @property
    def parts(self) -> list[Expr]:
        parts = [self.expr, *(guard.condition for guard in self.guards)]
        if self.root:
            parts += [self.root.equals, self.root.low, self.root.high]
        return [part for part in parts if part is not None]

    @cached_property
    def operands(self) -> tuple[Step, ...]:
        """The earlier steps that this one's formula reads."""
        return tuple({node: None for part in self.parts for node in part.walk() if isinstance(node, Step)})

    @cached_property
    def noise(self) -> Value:
        """Of a vector, that of each element."""
        value = self.elements if self.rows else self.value
        if self.origin is Origin.SOLVED and isinstance(self.formula, Equation) and self.formula.sole:
            return OF_A_ROOT * magnitude(value)
        if self.origin is not Origin.CALCULATED or self.expr is None or not is_traced(self.expr):
            return OF_A_NUMBER * magnitude(value)
        if any("noise" not in vars(operand) for operand in self.operands):
            for step in sorted(with_ancestors(self.operands), key=lambda step: step.order):
                _ = step.noise  # from the first, so that a long chain needs no deep recursion
        if self.rows:
            return np.broadcast_to(noise_in(self.expr, spread(self.parts, {})), self.elements.shape)
        return noise_in(self.expr, {})

    def noise_at(self, at: Values) -> Value:
        if self not in at:
            return np.asarray(self.noise)[self.row] if self.rows else self.noise
        if self.rows and self.whole not in at and np.size(at[self]) == self.elements.size:
            return np.reshape(self.noise, np.shape(at[self]))
        return OF_A_NUMBER * magnitude(at[self])


def without_regime(name: str, regime: str) -> str:
    return f".{name}.".replace(f".{regime}.", ".", 1).strip(".") if regime else name


_IN_CASE = "{check}, {state}"


def in_case(title: Message, case: Message) -> Message:
    """The title of a check that is made in one of several states, sections or rows."""
    return say(_IN_CASE, check=title, state=case)


@dataclass(frozen=True, eq=False)
class Check:
    """One step held against another. A component passes when all of these hold."""

    id: str
    title: Message
    actual: Step
    relation: str
    required: Step

    @property
    def name(self) -> str:
        """What it checks, in whichever section or state: `fatigue` for seat.fatigue."""
        return self.id.rpartition(".")[2]

    @property
    def subject(self) -> Message:
        """Its title without its cases."""
        return self._unwrapped()[0]

    @property
    def cases(self) -> list[Message]:
        """The states, sections and rows that it is made in."""
        return self._unwrapped()[1:]

    def _unwrapped(self) -> list[Message]:
        found = [self.title]
        while found[0].template == _IN_CASE:
            found[:1] = cast(Iterable[Message], found[0].fields.values())
        return found

    def holds(self, actual: Value, required: Value) -> Truth:
        """For any two numbers, such as the printed ones."""
        return apply(self.relation, [actual, required]) == 1

    @property
    def is_level(self) -> Truth:
        """Only round-off parts its two sides."""
        return are_level(self.actual.value, self.required.value, (self.actual, self.required), {})

    @property
    def passed(self) -> Truth:
        return either(self.is_level, "=" in self.relation, self.holds(self.actual.value, self.required.value))

    @property
    def reserve(self) -> Value:
        """Capacity over demand: 1 at the limit, less on failure, whichever way the check is written."""
        return either(self.is_level, 1.0, self.reserve_at({}))

    def reserve_at(self, at: Values) -> Value:
        capacity, demand = self.actual.evaluate(at), self.required.evaluate(at)
        if self.relation in ("<", "<="):
            capacity, demand = demand, capacity
        # A margin of safety is held against zero, and is itself the excess.
        against_zero = (
            self.actual.symbol.kind.dimension == PURE and self.required.evaluate(at if self.required.rows else {}) == 0
        )
        return reserve_of(capacity, demand, against_zero)


def reserve_of(capacity: Value, demand: Value, against_zero: Truth) -> Value:
    if type(capacity) is float and type(demand) is float and capacity != demand and 0 < demand < math.inf:
        return 1 + (capacity - demand) / (1 if against_zero else demand)  # the usual case, without numpy's delay
    with np.errstate(all="ignore"):
        excess = np.divide(capacity - demand, np.where(against_zero, 1, np.abs(demand)))
    reserve = np.where(capacity == demand, 1.0, np.where(demand == math.inf, 0.0, 1 + excess))
    return reserve if is_array(capacity) or is_array(demand) else float(reserve)


def with_ancestors(steps: Iterable[Step]) -> set[Step]:
    found: set[Step] = set()
    pending = list(steps)
    while pending:
        if (step := pending.pop()) not in found:
            found.add(step)
            pending += step.operands
    return found


def input_keys(steps: Iterable[Step]) -> list[str]:
    """The inputs that these steps are, or follow from."""
    ancestors = sorted(with_ancestors(steps), key=lambda step: step.order)
    return list(dict.fromkeys(step.key for step in ancestors if step.key))
