"""The lines of notation that a step prints."""

from typing import NamedTuple

from calc.render.language import Words
from calc.render.notation import EQUALS, RELATIONS, Node, Notation, Sign, Text, row
from calc.sheet import vectors
from calc.sheet.constructs import Applied
from calc.sheet.expr import Constant, Defined, Expr, Op
from calc.sheet.formula import Formula
from calc.sheet.integral import ACCURACY, Integral
from calc.sheet.message import N_, Message, say
from calc.sheet.source import with_names
from calc.sheet.step import Origin, Step
from calc.sheet.systems import Solution
from calc.sheet.working import Working
from calc.units.printing import Printed, print_number
from calc.units.unit import PLAIN


class Line(NamedTuple):
    """Members that are joined by equals signs, and may each start a new row."""

    members: tuple[Node, ...]
    label: str = ""
    number: str = ""
    target: str = ""
    """The anchor that the label leads to."""
    step: Step | None = None
    """The one that it works out."""
    formulas: tuple[Formula, ...] = ()
    """Those of the handbook that it uses; first the one that the label cites."""
    cites_own: bool = False
    """The label is a reference of the user's."""


def step_lines(step: Step, working: Working, notation: Notation, stated: set[str] | None = None) -> list[Line]:
    """Conditions in `stated` were printed just above, and are not repeated; the others are added to it."""
    symbol, result = notation.symbol(step.symbol), notation.quantity(working.result)
    results = [result, *([notation.quantity(working.customary)] if working.customary else [])]
    if working.expr is None:
        return [Line((symbol, *results), working.label)]
    stated = set() if stated is None else stated
    if isinstance(working.expr, Solution):
        return _system_lines(
            working.expr,
            Line((row(_word(notation, N_("root:")), symbol), *results), working.label),
            working,
            notation,
            stated,
        )
    lines = _conditions(working, notation, stated)
    if step.origin is Origin.SOLVED:
        return lines + _equation_lines(symbol, results, working, notation) + _below(working, notation, stated)
    members = [symbol, *_members(working, notation), *results[1:]]
    definitions = [
        Line((row(_word(notation, N_("where")), notation.write(node)), notation.write(node.children[0])), node.label)
        for node in dict.fromkeys(node for node in working.expr.walk() if isinstance(node, Defined))
    ]
    return [
        *lines,
        Line(_without_repeats(members), working.label),
        *definitions,
        *_below(working, notation, stated),
    ]


def _members(working: Working, notation: Notation) -> list[Node]:
    assert working.expr is not None
    numbers = [notation.write(side, working.numbers) for side in working.substituted if side.children]
    if not working.items:
        return [notation.write(working.expr), *numbers, notation.quantity(working.result)]
    results = [notation.quantity(item.result) for item in working.items]
    numbers = [
        notation.write(item.substituted[0], item.numbers) if item.substituted else result
        for item, result in zip(working.items, results, strict=True)
    ]
    return [notation.write(working.expr), notation.vector(numbers), notation.vector(results)]


def _is_new(name: str, stated: set[str]) -> bool:
    is_new = name not in stated
    stated.add(name)
    return is_new


def _below(working: Working, notation: Notation, stated: set[str]) -> list[Line]:
    """The user's functions that a line calls, the rows that it reads, and the values that it takes ready-made."""
    where, lines = _word(notation, N_("where")), []
    for node in (node for side in (working.expr, working.equals) if side is not None for node in side.walk()):
        if isinstance(node, Applied) and _is_new(f"function {node.name}", stated):
            head = notation.applied(node.function, [notation.symbol(each) for each in node.parameters])
            meaning = _plain(node.function.described, notation)
            words: list[Node] = [Sign(";", spaced=False), Text(meaning)] * (meaning != node.name)
            lines.append(Line((row(where, head), row(notation.write(node.definition), *words))))
    for remark in working.remarks:
        cells = [row(notation.write(column), EQUALS, notation.write(cell)) for column, cell in remark.values]
        lines.append(_listed(Text(_plain(remark.words, notation) + "  "), cells))
    if isinstance(integral := working.expr, Integral):
        note = [Text(_plain(say("integrated numerically, to a relative accuracy of"), notation) + " ")]
        accuracy = notation.quantity(Printed(print_number(ACCURACY), PLAIN))
        unit = integral.variable.kind.shown_in(notation.words.system)
        in_unit = [
            Sign(";", False),
            Text(f"{notation.words.translate(N_('unit of'))} "),
            notation.symbol(integral.variable),
            Text(":"),
            notation.unit(unit),
        ]
        lines.append(Line((row(*note, accuracy, *(in_unit if unit.name and working.substituted else ())),)))
    for item in working.items:
        lines += _conditions(item, notation, stated) + _below(item, notation, stated)
    for aside in working.asides:
        assert aside.expr is not None
        first, *rest = _without_repeats(_members(aside, notation))
        if _is_new(f"{aside.expr.__class__} {with_names(aside.expr)} {aside.result}", stated):
            lines += [Line((row(where, first), *rest)), *_conditions(aside, notation, stated)]
            lines += _below(aside, notation, stated)
    return lines


def _plain(message: Message, notation: Notation) -> str:
    return Words(notation.words.system, notation.words.language)(message)


def _system_lines(solution: Solution, root: Line, working: Working, notation: Notation, stated: set[str]) -> list[Line]:
    """The equations stand before the first unknown, and their sides at the root after the last."""
    lines, count = [], len(working.equations)
    if _is_new("system " + ", ".join(map(with_names, solution.children)), stated):
        for number, (left, right) in enumerate(solution.equations, 1):
            name = Text(_plain(say("equation {number}:", number=number), notation) + "  ")
            lines.append(Line((row(name, notation.write(left)), notation.write(right))))
        ends = zip(solution.system.unknowns, solution.bounds, strict=True)
        within = [notation.write(Op("<=", Op("<=", low, unknown), high)) for unknown, (low, high) in ends]
        lines.append(_listed(_word(notation, N_("sought within")), within))
    lines.append(root)
    for number, equation in enumerate(working.equations if solution.index == count - 1 else (), 1):
        lines += _conditions(equation, notation, stated)
        assert equation.sides
        sides = [
            _without_repeats(
                [notation.write(side, equation.numbers)] * bool(side.children) + [notation.quantity(value)]
            )
            for side, value in zip(equation.substituted, equation.sides, strict=True)
        ]
        words = (
            say("equation {number}, left side:", number=number),
            say("equation {number}, right side:", number=number),
        )
        lines += [
            Line((row(Text(_plain(word, notation) + "  "), first), *rest))
            for word, (first, *rest) in zip(words, sides, strict=True)
        ]
        lines += _below(equation, notation, stated)
    return lines


def _without_repeats(members: list[Node]) -> tuple[Node, ...]:
    return tuple(member for index, member in enumerate(members) if not index or member != members[index - 1])


def _word(notation: Notation, word: str) -> Text:
    return Text(notation.words.translate(word) + "  ")


def _listed(word: Text, items: list[Node]) -> Line:
    return Line((row(word, *[part for item in items for part in (Sign(";", spaced=False), item)][1:]),))


def _conditions(working: Working, notation: Notation, stated: set[str]) -> list[Line]:
    def side(expr: Expr, printed: Printed) -> Node:
        if isinstance(expr, Constant) and (expr.unit == printed.unit or expr.suits_any_unit):
            return notation.write(expr)
        return row(notation.write(expr), EQUALS, notation.quantity(printed))

    def text(expr: Expr) -> Node:
        assert isinstance(expr, vectors.Text)
        return row(notation.write(expr), EQUALS, notation.quoted(expr)) if expr.symbol else notation.quoted(expr)

    comparisons = []
    for comparison in working.texts:
        named, other = sorted(comparison.children, key=lambda each: not getattr(each, "symbol", None))
        ending = (
            [Sign("≠"), text(other)]
            if comparison.name == "!="
            else [EQUALS, notation.write(other)] * bool(getattr(other, "symbol", None))
        )
        if _is_new(repr(written := row(text(named), *ending)), stated):
            comparisons.append(written)
    for condition in (each for each in working.conditions if _is_new(with_names(each.comparison), stated)):
        left, right = condition.comparison.children
        name, sides = condition.comparison.name, [side(left, condition.left), side(right, condition.right)]
        if isinstance(left, Constant):  # H > 350 HB reads better than 350 HB < H
            name, sides = name.translate(str.maketrans("<>", "><")), sides[::-1]
        comparisons.append(row(sides[0], Sign(RELATIONS[name]), sides[1]))
    return [_listed(_word(notation, N_("since")), comparisons)] if comparisons else []


def _equation_lines(symbol: Node, results: list[Node], working: Working, notation: Notation) -> list[Line]:
    assert working.expr is not None and working.equals is not None
    order = -1 if isinstance(working.expr, Constant) else 1  # D = 1 reads better than 1 = D
    sides = (working.expr, working.equals)[::order]
    *members, root = [row(_word(notation, N_("root:")), symbol), *results]
    below = []
    if working.recomputed:
        values = [
            row(notation.symbol(step.symbol, step), EQUALS, notation.quantity(working.numbers[step]))
            for step in working.recomputed
        ]
        below.append(_listed(_word(notation, N_("recomputed there:")), values))
    if working.sides:
        words = N_("left side:"), N_("right side:")
        for word, side, value in zip(words, working.substituted[::order], working.sides[::order], strict=True):
            first, *rest = _without_repeats(
                [notation.write(side, working.numbers)] * bool(side.children) + [notation.quantity(value)]
            )
            if rest:
                below.append(Line((row(_word(notation, word), first), *rest)))
            else:  # a bare number needs no line of its own
                root = row(root, Sign(";", spaced=False), _word(notation, word), first)
    return [Line(tuple(notation.write(side) for side in sides), working.label), Line((*members, root)), *below]
