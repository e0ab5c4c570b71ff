"""An expression as one line of Python, for results.json and for fingerprints."""

from collections.abc import Callable, Mapping
from functools import partial

from calc.sheet.constructs import Applied
from calc.sheet.expr import Choice, Constant, Construct, Defined, Expr, Op, Over, Routine, Series, Symbol
from calc.sheet.step import Step
from calc.sheet.vectors import Datum, Text
from calc.units.kinds import kind_of
from calc.units.printing import Printed, print_number

_SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(1, 6)
_INFIX = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "**": _POWER}
_OPERATIONS, _WRITTEN_OUT = (Op, Over, Routine), (Defined, Applied)
_Leaf = Callable[[Expr], tuple[str, int]]
"""Gives a leaf's text, and how tightly it binds."""


def constant_as_printed(constant: Constant) -> Printed:
    shortest = repr(abs(constant.number)).partition("e")[0].replace(".", "").strip("0")
    return Printed(print_number(constant.number, max(len(shortest), 1)), constant.unit)


def with_numbers(expr: Expr, numbers: Mapping[Expr, Printed]) -> str:
    """Each quantity is written (number unit)."""

    def number(leaf: Expr) -> tuple[str, int]:
        return _quantity(constant_as_printed(leaf) if isinstance(leaf, Constant) else numbers[leaf])

    return _write(expr, number)[0]


def with_names(expr: Expr) -> str:
    """Constants are in SI, so that the unit in which one was typed makes no difference."""

    def name(leaf: Expr) -> tuple[str, int]:
        if isinstance(leaf, Step):
            return leaf.id, _ATOM
        if isinstance(leaf, Constant):
            base, number = kind_of(leaf.unit.dimension).base, f"{leaf.value:.12g}"
            return (f"({number} {base})", _ATOM) if base else (number, _SIGN if number.startswith("-") else _ATOM)
        if isinstance(leaf, Text):
            return leaf.symbol.name if leaf.symbol else repr(leaf.texts[0]), _ATOM
        if isinstance(leaf, Datum):
            return f"({leaf.value:.12g})", _ATOM
        assert isinstance(leaf, Symbol | Series)
        return (leaf if isinstance(leaf, Symbol) else leaf.symbol).name, _ATOM

    return _write(expr, name)[0]


def _quantity(printed: Printed) -> tuple[str, int]:
    if printed.unit.name:
        return f"({printed})", _ATOM
    return printed.number, _SIGN if printed.number.startswith("-") else _ATOM


def _write(expr: Expr, leaf: _Leaf) -> tuple[str, int]:
    if isinstance(expr, _OPERATIONS):
        name, children = expr.name, expr.children
        if name == "neg":
            return "-" + _part(leaf, children[0], _PRODUCT, signed=False), _PRODUCT
        if name == "**":
            return f"{_part(leaf, children[0], _ATOM)}**{_part(leaf, children[1], _ATOM)}", _POWER
        if name in _INFIX:
            level = _INFIX[name]
            sign = f" {name} " if level == _SUM else name
            return _part(leaf, children[0], level) + sign + _part(leaf, children[1], level + 1, signed=False), level
        if name in ("and", "or") or not name.isidentifier():
            return f"({_part(leaf, children[0])} {name} {_part(leaf, children[1])})", _ATOM
        return f"{name}({', '.join(map(partial(_part, leaf), children))})", _ATOM
    if isinstance(expr, Constant) and expr.name:
        return expr.name, _ATOM
    if isinstance(expr, _WRITTEN_OUT):
        return _write(expr.children[-1], leaf)
    if isinstance(expr, Construct):
        return f"{expr.name}({', '.join(map(partial(_part, leaf), expr.arguments))})", _ATOM
    if isinstance(expr, Choice):
        branches = zip(expr.conditions, expr.outcomes, strict=True)
        choices = "".join(f"{_part(leaf, then)} if {_part(leaf, condition)} else " for condition, then in branches)
        return f"({choices}{_part(leaf, expr.otherwise)})", _ATOM
    return leaf(expr)


def _part(leaf: _Leaf, child: Expr, binding: int = 0, signed: bool = True) -> str:
    text, level = _write(child, leaf)
    return f"({text})" if level < binding or (not signed and text.startswith("-")) else text
