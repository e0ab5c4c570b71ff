"""The expression tree. Python's operators build it: `sigma / E` is a tree, not a number."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal, TypeAlias

import numpy as np

from calc.sheet.message import Message, say
from calc.sheet.operators import OPERATORS, Array, Value, apply, is_array
from calc.units.kinds import Kind
from calc.units.unit import unit

Operand: TypeAlias = "Expr | float"
Values: TypeAlias = "Mapping[Expr, Value]"
Bindings: TypeAlias = "Mapping[Symbol, Operand | Sequence[Operand]]"


@dataclass(frozen=True, eq=False)
class Rows:
    """Those of a table, or of one vector."""

    count: int
    table: str = ""
    names: Sequence[str] = ()


class Expr:
    """A node of a formula. The same tree is evaluated, checked for its dimensions and printed."""

    children: tuple[Expr, ...] = ()
    rows: Rows | None = None
    """Only a vector has them. It evaluates to its element in `row`."""
    row = 0

    def evaluate(self, at: Values) -> Value:
        """The value, with the leaves named in `at` taking the values given there."""
        raise NotImplementedError

    def elements_at(self, at: Values) -> Array:
        """Of a vector: its rows down the first axis."""
        raise NotImplementedError

    def substitute(self, bindings: Bindings) -> Expr:
        return self

    def walk(self) -> Iterator[Expr]:
        pending: list[Expr] = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += node.children[::-1]

    def __add__(self, other: Operand) -> Op:
        return Op("+", self, other)

    def __radd__(self, other: Operand) -> Op:
        return Op("+", other, self)

    def __sub__(self, other: Operand) -> Op:
        return Op("-", self, other)

    def __rsub__(self, other: Operand) -> Op:
        return Op("-", other, self)

    def __mul__(self, other: Operand) -> Op:
        return Op("*", self, other)

    def __rmul__(self, other: Operand) -> Op:
        return Op("*", other, self)

    def __truediv__(self, other: Operand) -> Op:
        return Op("/", self, other)

    def __rtruediv__(self, other: Operand) -> Op:
        return Op("/", other, self)

    def __pow__(self, other: Operand) -> Op:
        return Op("**", self, other)

    def __rpow__(self, other: Operand) -> Op:
        return Op("**", other, self)

    def __neg__(self) -> Op:
        return Op("neg", self)

    def __abs__(self) -> Op:
        return Op("abs", self)

    def __lt__(self, other: Operand) -> Op:
        return Op("<", self, other)

    def __le__(self, other: Operand) -> Op:
        return Op("<=", self, other)

    def __gt__(self, other: Operand) -> Op:
        return Op(">", self, other)

    def __ge__(self, other: Operand) -> Op:
        return Op(">=", self, other)

    def __and__(self, other: Expr) -> Op:
        return Op("and", self, other)

    def __or__(self, other: Expr) -> Op:
        return Op("or", self, other)


class Constant(Expr):
    """A number of the formula itself. It prints as written, in every system of units."""

    def __init__(self, number: float, unit_name: str = "", name: str = "") -> None:
        self.number = float(number)
        self.unit = unit(unit_name)
        self.name = name
        self.value = self.number * self.unit.factor
        self.suits_any_unit = not self.unit.name and self.number in (0, math.inf)

    def evaluate(self, at: Values) -> Value:
        return self.value


PI = Constant(math.pi, name="pi")
UNLIMITED = Constant(math.inf, name="inf")
NOTHING, UNITY = Constant(0), Constant(1)
"""A term or a factor that a part does not have. Bound to a symbol, it drops out of the formula."""
_ABSENT = {"+": NOTHING, "-": NOTHING, "*": UNITY, "/": UNITY}


@dataclass(frozen=True, eq=False)
class Symbol(Expr):
    """A quantity in a formula. `display` is base_subscript^superscript, as in "σ_0.2" or "B^*"."""

    name: str
    display: str
    kind: Kind
    meaning: str | Message
    """Our own words, or a Message that holds a user's."""
    item_of: Symbol | None = None

    @property
    def described(self) -> Message:
        return Message(self.meaning) if isinstance(self.meaning, str) else self.meaning

    @property
    def has_meaning(self) -> bool:
        """A user's name may have no words to it."""
        return self.described.fields.get("text") != self.name

    def evaluate(self, at: Values) -> Value:
        return at[self]

    def substitute(self, bindings: Bindings) -> Expr:
        bound = bindings.get(self, self)
        if isinstance(bound, list | tuple):
            raise TypeError(f"{self.name} stands for several values outside a sum")
        return as_expr(bound)  # type: ignore[arg-type]

    def qualified(self, name: str, subscript: str, meaning: str) -> Symbol:
        """This symbol for one kind of stress, or one plane: K becomes K_σ, and K_L becomes K_L,σ."""
        return Symbol(
            f"{name}_{self.name}",
            f"{self.display}{',' if '_' in self.display else '_'}{subscript}",
            self.kind,
            say(meaning, meaning=self.described),
        )

    @property
    def plain(self) -> Symbol:
        """The symbol that this one is an item of, or else itself."""
        return self.item_of or self

    def indexed(self, index: int, scoped: bool = False) -> Symbol:
        """This symbol for one item of a list: M_j becomes M_2, and σ_a becomes σ_a,2.

        An item that has a scope of its own needs no number in its name.
        """
        base, _, subscript = self.display.partition("_")
        subscript = subscript.removesuffix("j").rstrip(",")
        display = f"{base}_{subscript}{',' if subscript else ''}{index}"
        return Symbol(self.name if scoped else f"{self.name}_{index}", display, self.kind, self.meaning, self)


class Op(Expr):
    """An operator or a function, by its name in OPERATORS, with its operands."""

    def __init__(self, name: str, *operands: Operand) -> None:
        self.name = name
        self.children = tuple(map(as_expr, operands))

    def evaluate(self, at: Values) -> Value:
        """Most of a calculation's time goes here, so two plain numbers take the shortest way."""
        children = self.children
        if len(children) == 1:
            return apply(self.name, [children[0].evaluate(at)])
        if len(children) != 2:
            return apply(self.name, [child.evaluate(at) for child in children])
        first, second = children[0].evaluate(at), children[1].evaluate(at)
        if type(first) is float and type(second) is float:
            try:
                return OPERATORS[self.name].number(first, second)
            except (ValueError, ArithmeticError):
                pass  # `apply` knows what each failure means
        return apply(self.name, [first, second])

    def substitute(self, bindings: Bindings) -> Expr:
        children = [child.substitute(bindings) for child in self.children]
        absent = _ABSENT.get(self.name)
        if children[-1] is absent or (self.name in ("**", "abs") and children[0] is NOTHING):
            return children[0]
        if children[0] is absent and self.name in "+*":
            return children[1]
        bound = object.__new__(type(self))  # its children need no converting, and a sheet binds thousands
        bound.name, bound.children = self.name, tuple(children)
        return bound

    def __bool__(self) -> bool:
        raise TypeError("an expression has no truth value: branch with Choice, so that arrays work too")


@dataclass(frozen=True, eq=False)
class When:
    """One branch of a Choice. A label and a note replace the formula's own when the branch is taken."""

    condition: Expr
    then: Operand
    label: str = ""
    note: str = ""


class Choice(Expr):
    """The first branch whose condition holds, or else `otherwise`.

    In a `quiet` choice the branches are exceptions, and the report mentions them only when one is taken.
    """

    def __init__(self, *branches: When, otherwise: Operand, quiet: bool = False) -> None:
        self.branches = branches
        self.conditions = tuple(branch.condition for branch in branches)
        self.outcomes = tuple(as_expr(branch.then) for branch in branches)
        self.otherwise = as_expr(otherwise)
        self.quiet = quiet
        self.options = (*self.outcomes, self.otherwise)
        self.children = (*self.conditions, *self.options)

    def evaluate(self, at: Values, index: int = 0) -> Value:
        """`index` is that of the first branch to try."""
        if index == len(self.branches):
            return self.otherwise.evaluate(at)
        holds = self.conditions[index].evaluate(at)
        if is_array(holds):
            rest = np.where(holds == 0, self.evaluate(at, index + 1), np.nan)
            return np.where(holds == 1, self.outcomes[index].evaluate(at), rest) if (holds == 1).any() else rest
        if math.isnan(holds):
            return math.nan
        return self.outcomes[index].evaluate(at) if holds else self.evaluate(at, index + 1)

    def substitute(self, bindings: Bindings) -> Expr:
        branches = [
            When(branch.condition.substitute(bindings), outcome.substitute(bindings), branch.label, branch.note)
            for branch, outcome in zip(self.branches, self.outcomes, strict=True)
        ]
        return Choice(*branches, otherwise=self.otherwise.substitute(bindings), quiet=self.quiet)


class Series(Expr):
    """A column of data too long to write out, such as the cycles of a load history."""

    def __init__(self, symbol: Symbol, values: Value) -> None:
        self.symbol = symbol
        self.values = values

    def evaluate(self, at: Values) -> Value:
        return at.get(self, self.values)


class Defined(Expr):
    """A column computed from other columns. A formula shows its symbol, and the definition follows below."""

    def __init__(self, symbol: Symbol, definition: Expr, label: str) -> None:
        self.symbol = symbol
        self.label = label
        self.children = (definition,)

    def evaluate(self, at: Values) -> Value:
        return self.children[0].evaluate(at)


class Over(Expr):
    """The sum, least or greatest of a term over a list. Bound to short lists it is written out term by term."""

    _CHUNK = 1_000_000

    def __init__(self, name: Literal["sum", "min", "max"], term: Expr) -> None:
        self.name = name
        self.children = (term,)

    def substitute(self, bindings: Bindings) -> Expr:
        term = self.children[0]
        lists = {
            node: bound
            for node in term.walk()
            if isinstance(node, Symbol) and isinstance(bound := bindings.get(node), list | tuple)
        }
        if not lists:
            return Over(self.name, term.substitute(bindings))
        items = [dict(zip(lists, item, strict=True)) for item in zip(*lists.values(), strict=True)]
        terms = [term.substitute({**bindings, **item}) for item in items]
        if not terms:
            return NOTHING
        return reduce(Expr.__add__, terms) if self.name == "sum" or len(terms) == 1 else Op(self.name, *terms)

    def evaluate(self, at: Values) -> Value:
        term = self.children[0]
        columns = {node: np.asarray(node.values) for node in term.walk() if isinstance(node, Series)}
        if not columns:
            return term.evaluate(at)
        length = len(next(iter(columns.values())))
        # The data run down a new first axis, across any samples, a bounded piece at a time.
        samples = np.shape(term.evaluate({**at, **dict.fromkeys(columns, 1.0)}))
        rows = max(1, self._CHUNK // math.prod(samples))
        combine = {"sum": np.add, "min": np.minimum, "max": np.maximum}[self.name]
        total: Value = np.full(samples, {"sum": 0.0, "min": math.inf, "max": -math.inf}[self.name])
        for start in range(0, length, rows):
            piece: Values = {
                node: data[start : start + rows].reshape(-1, *[1] * len(samples)) for node, data in columns.items()
            }
            total = combine(total, combine.reduce(term.evaluate({**at, **piece}), axis=0))
        return total if samples else float(total)


class Routine(Expr):
    """A numerical search that has no formula, such as the peak of a series. It prints as name(arguments)."""

    def __init__(self, name: str, function: Callable[..., Value], *arguments: Expr) -> None:
        self.name = name
        self.function = function
        self.children = self.shown = arguments

    def evaluate(self, at: Values) -> Value:
        return self.function(*[child.evaluate(at) for child in self.children])

    def substitute(self, bindings: Bindings) -> Expr:
        return Routine(self.name, self.function, *(child.substitute(bindings) for child in self.children))


class Construct(Expr):
    """More than arithmetic, such as a look-up or an integral. A line takes its value, and works that out below."""

    name: str

    @property
    def arguments(self) -> tuple[Expr, ...]:
        """As they are written."""
        return self.children

    @property
    def by_element(self) -> tuple[Expr, ...]:
        """The children that make it a vector by being one."""
        return self.children

    @property
    def columns(self) -> tuple[Expr, ...]:
        """The children that it takes whole."""
        return ()

    @property
    def stand_in(self) -> Expr:
        """An expression of the same dimension and kind."""
        raise NotImplementedError

    @property
    def alike(self) -> list[tuple[Expr, Expr]]:
        """The children that must be of one dimension and kind."""
        return []

    def check_shape(self) -> None:
        """Refuse a vector where a single value belongs, and the reverse."""

    def expanded(self, at: Values) -> Expr | None:
        """For single numbers: the arithmetic that gives its value."""
        return None

    def cause(self, at: Values) -> Message | None:
        """Why it has no value, though its children have."""
        return None

    def substitute(self, bindings: Bindings) -> Expr:
        bound = copy.copy(self)
        bound.children = tuple(child.substitute(bindings) for child in self.children)
        return bound


def as_expr(operand: Operand) -> Expr:
    return operand if isinstance(operand, Expr) else Constant(operand)


def is_fixed(expr: Expr) -> bool:
    return all(isinstance(node, Constant | Op | Choice) for node in expr.walk())


def _function(name: str) -> Callable[..., Op]:
    return lambda *operands: Op(name, *operands)


sqrt, exp, ln, lg = map(_function, ("sqrt", "exp", "log", "log10"))
sin, cos, tan, asin, acos, atan = map(_function, ("sin", "cos", "tan", "asin", "acos", "atan"))
least, greatest = _function("min"), _function("max")


def fraction(numerator: float, denominator: float) -> Op:
    """A ratio of constants that prints as one: 2/3, not 0.6667."""
    return Op("/", numerator, denominator)
