"""Turn the entries of a custom sheet into symbols and formulas, with their dimensions checked."""

import heapq
import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from calc.components.custom.calls import Argument
from calc.components.custom.inputs import CheckInput, Given, StepInput
from calc.components.custom.parser import Parser, is_fixed
from calc.components.custom.tokens import ExpressionError, names_used, tokenise
from calc.components.fields import InputProblem, Measure, Path
from calc.sheet.dimensions import DimensionError, common_dimension, describe, dimension_of
from calc.sheet.expr import Choice, Expr, Op, Symbol, When
from calc.sheet.formula import Equation, Formula
from calc.sheet.message import N_, verbatim
from calc.sheet.operators import COMPARISONS
from calc.units import kinds
from calc.units.dimension import PURE, Dimension
from calc.units.kinds import Kind, kind_of
from calc.units.reading import read_quantity, split_quantity
from calc.units.unit import ABSOLUTE_ZERO, MAX_POWER, QuantityError, unit

_LETTERS = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi omega"
_GREEK = {
    name: unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")
    for small in _LETTERS.split()
    for name, case in ((small, "SMALL"), (small.title(), "CAPITAL"))
}
_DIFFERENCE = re.compile(r"(?i)(d|δ|delta)_?(t|temp|theta|θ)(\d|_|$|erature)|.*(rise|drop|change|diff|range|swing)")
_TEMPERATURE = re.compile(r"(?i)(t|theta|θ)(\d|_|$)|.*temp")
_COMPUTED_KELVINS = replace(kinds.TEMPERATURE_DIFFERENCE, name="temperature or difference", only=("K", "degR"))


class Line(NamedTuple):
    symbol: Symbol
    formula: Formula
    bindings: dict[Symbol, Argument]
    text: str


class Comparison(NamedTuple):
    actual: Symbol
    relation: str
    required: Symbol
    lines: list[Line]
    limit: float | None
    """The required value, where it is a plain quantity."""


class Program:
    """Raises InputProblem, with every fault that does not follow from another."""

    def __init__(
        self,
        inputs: Mapping[str, Given],
        steps: Mapping[str, StepInput],
        checks: Mapping[str, CheckInput],
        properties: Mapping[str, Symbol],
    ) -> None:
        self._problems: list[InputProblem] = []
        self._names = {*inputs, *steps, *properties}
        self.symbols = dict(properties)
        self.given: dict[Symbol, Measure] = {}
        self.used: set[str] = set()
        self.lines: list[Line] = []
        self.comparisons: dict[str, Comparison] = {}
        written = " ".join(text for step in steps.values() for text in step.expressions)
        for name, given in inputs.items():
            with self._at("inputs", name):
                self._input(name, given, written)
        for name in self._in_order(steps, inputs):
            with self._at("steps", name):
                self.lines.append(line := self._step(name, steps[name]))
                self.symbols[name] = line.symbol
        for name, check in checks.items():
            with self._at("checks", name):
                self.comparisons[name] = self._comparison(name, check)
        if self._problems:
            raise InputProblem(self._problems[0].path, self._problems[0].message, self._problems[1:])

    @contextmanager
    def _at(self, *path: str) -> Iterator[None]:
        try:
            yield
        except _FollowsFromAnother:
            pass
        except (ExpressionError, DimensionError, QuantityError) as error:
            where: Path = path
            self._problems.append(InputProblem(where, str(error)))

    def _parser(self, text: str, symbols: Mapping[str, Symbol] | None = None) -> Parser:
        tokens, symbols = tokenise(text, self._names), symbols or self.symbols
        self.used.update(names_used(tokens))
        if any(name in self._names and name not in symbols for name in names_used(tokens)):
            raise _FollowsFromAnother
        return Parser(tokens, symbols)

    def _input(self, name: str, given: Given, written: str) -> None:
        measure = given.value
        if measure.typed and measure.kind is kinds.TEMPERATURE and _is_difference(name, given, written):
            kind = kinds.TEMPERATURE_DIFFERENCE
            measure.value, measure.kind = read_quantity(measure.typed, kind), kind
        if measure.typed and measure.kind is kinds.ROTATION and unit(split_quantity(measure.typed)[1]).name == "rad/s":
            measure.value, measure.kind = split_quantity(measure.typed)[0], kinds.ANGULAR_SPEED
        measure.source = verbatim(given.source) if given.source else measure.source
        symbol = self.symbols[name] = _symbol(name, given.symbol, given.text, _shown_in(measure.kind, given.unit))
        self.given[symbol] = measure

    def _in_order(self, steps: Mapping[str, StepInput], inputs: Mapping[str, Given]) -> Iterator[str]:
        """As written, except that a step waits for those that it names."""
        graph: TopologicalSorter[str] = TopologicalSorter()
        broken = set()
        for name, step in steps.items():
            broken.add(name)
            with self._at("steps", name):
                if name in inputs:
                    raise ExpressionError("an input has the same name: rename one")
                used = [other for text in step.expressions for other in names_used(tokenise(text, self._names))]
                graph.add(name, *(other for other in used if other in steps and not (other == name and step.equation)))
                broken.remove(name)
        try:
            graph.prepare()
        except CycleError as error:
            loop = error.args[1][::-1]
            cure = "write one of them as an `equation` to solve"
            self._problems.append(InputProblem(("steps", loop[0]), f"a cycle, {' -> '.join(loop)}: {cure}"))
        places = {name: place for place, name in enumerate(steps)}
        ready: list[tuple[int, str]] = []
        while graph.is_active():
            for name in graph.get_ready():
                heapq.heappush(ready, (places[name], name))
            graph.done(name := heapq.heappop(ready)[1])
            if name not in broken:
                yield name

    def _step(self, name: str, step: StepInput) -> Line:
        def symbol_of(kind: Kind) -> Symbol:
            return _symbol(name, step.symbol, step.text, _shown_in(kind, step.unit))

        if step.equation and step.between:
            if any(name in names_used(tokenise(bound, self._names)) for bound in step.between):
                raise ExpressionError(f"the bounds of {name} cannot name {name} itself: write two values")
            low, high = (self._parser(bound).value() for bound in step.between)
            unknown = symbol_of(self._kind(common_dimension([low, high], "seek a root between"), step.unit))
            left, right = (parser := self._parser(step.equation, {**self.symbols, name: unknown})).equation()
            common_dimension([left, right], "equate")
            if not any(node is unknown for side in (left, right) for node in side.walk()):
                raise ExpressionError(f"the equation is solved for {name}, which is not in it: use that name")
            equation = Equation(
                step.label,
                unknown,
                left,
                "",
                guards=tuple(parser.guards),
                equals=right,
                between=(low, high),
                smooth=False,
            )
            return Line(unknown, equation, {}, step.text)
        parsers = [self._parser(text) for text in step.expressions]
        if step.cases:
            conditions, outcomes = parsers[:-1:2], parsers[1::2]
            branches = [When(when.condition(), then.value()) for when, then in zip(conditions, outcomes, strict=True)]
            expr: Expr = Choice(*branches, otherwise=parsers[-1].value())
        elif call := parsers[0].lone_call():
            result = call.formula.result
            kind = _shown_in(result.kind, step.unit)
            symbol = Symbol(
                name, step.symbol or _display(name), kind, verbatim(step.text) if step.text else result.meaning
            )
            return Line(symbol, replace(call.formula, label=step.label or call.formula.label), call.bindings, step.text)
        else:
            expr = parsers[0].value()
        symbol = symbol_of(self._kind(dimension_of(expr), step.unit))
        label = step.label or next((label for parser in parsers for label in parser.labels), "")
        guards = tuple(guard for parser in parsers for guard in parser.guards)
        return Line(symbol, Formula(label, symbol, expr, "", guards=guards), {}, step.text)

    @staticmethod
    def _kind(dimension: Dimension | None, unit_text: str | None = None) -> Kind:
        kind = kind_of(dimension or (unit(unit_text).dimension if unit_text else PURE))
        try:
            unit(kind.base)
        except QuantityError:
            raise ExpressionError(f"its unit has a power above {MAX_POWER}: divide by a reference value") from None
        return _COMPUTED_KELVINS if kind is kinds.TEMPERATURE else kind

    def _comparison(self, name: str, check: CheckInput) -> Comparison:
        condition = (parser := self._parser(check.condition)).condition()
        assert isinstance(condition, Op)
        if condition.name not in COMPARISONS:
            raise ExpressionError("a check is one comparison: write a check for each")
        (left, right), relation = condition.children, condition.name
        kind = self._kind(common_dimension([left, right], "compare"))
        if is_fixed(left):
            left, right, relation = right, left, relation.translate(str.maketrans("<>", "><"))
        if is_fixed(left) or left is right:
            raise ExpressionError("this check compares nothing that is calculated: name a step or an input in it")
        kind = left.kind if isinstance(left, Symbol) else kind
        actual = (
            left if isinstance(left, Symbol) else Symbol(f"{name}.value", _display(name), kind, N_("Checked value"))
        )
        allowed = f"[{actual.display}]" if re.fullmatch(r"[^\[\]^_][^\[\]^]*", actual.display) else "L"
        required = right if isinstance(right, Symbol) else Symbol(f"{name}.limit", allowed, kind, N_("Limit"))
        limit = float(right.evaluate({})) if is_fixed(right) and not right.children else None
        sides = [(actual, left)] + [(required, right)] * (limit is None)
        guards = tuple(parser.guards)
        lines = [Line(s, Formula("", s, expr, "", guards=guards), {}, check.text) for s, expr in sides if s is not expr]
        return Comparison(actual, relation, required, lines, limit)


class _FollowsFromAnother(Exception):
    """The entry names one that has its own message."""


def _is_difference(name: str, given: Given, written: str) -> bool:
    """°C is never guessed where a wrong guess would be 273 K out."""
    if given.kind:
        return given.kind == "temperature-difference"
    if _DIFFERENCE.match(name):
        return True
    is_factor = re.search(rf"[*/·×]\s*{name}\b|\b{name}\s*[*/·×^]", written)
    if unit(split_quantity(given.value.typed)[1]).name in ABSOLUTE_ZERO and (is_factor or not _TEMPERATURE.match(name)):
        raise ExpressionError(
            f"{given.value.typed} could be a temperature or a difference: write it in K, or as "
            f"{{value: {given.value.typed}, kind: temperature}} or `kind: temperature difference`"
        )
    return False


def _shown_in(kind: Kind, unit_text: str | None) -> Kind:
    if unit_text is None:
        return kind
    wanted = unit(unit_text)
    if wanted.dimension != kind.dimension:
        raise ExpressionError(
            f"this is a {describe(kind.dimension)}, and {unit_text} is not its unit: correct one of them"
        )
    if wanted.name in ABSOLUTE_ZERO and kind is not kinds.TEMPERATURE_DIFFERENCE:
        raise ExpressionError("a temperature is printed in K: remove `unit`")
    if wanted.name == "rad/s":
        if kind is kinds.ROTATION:
            raise ExpressionError("this counts turns, and rad/s counts radians: multiply it by 2*pi in a step")
        return kinds.ANGULAR_SPEED
    name = wanted.name or kind.base
    return replace(kind, si=name, technical=name, us=name, only=kind.only and (*kind.only, name))


def _display(name: str) -> str:
    return "_".join(_GREEK.get(part, part) for part in name.split("_"))


def _symbol(name: str, display: str, text: str, kind: Kind) -> Symbol:
    return Symbol(name, display or _display(name), kind, verbatim(text or name))
