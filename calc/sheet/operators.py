"""What each operator computes, for one number and for an array.

Outside its domain every operator gives NaN, and NaN spreads, so 1/(1/0) can never come out as a passing 0.
"""

import math
import operator
from collections.abc import Callable, Iterable
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from typing_extensions import TypeIs

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Value: TypeAlias = float | Array
"""One number, or one for each sample of a study or row of a table. A formula's conditions are 1, 0 or NaN."""
Truth: TypeAlias = bool | np.bool_ | Mask
"""What comparing Values gives."""
Like = TypeVar("Like", float, Array, Value)
"""For a function that gives a number for a number, and an array for an array."""

# A difference this small beside its terms is rounding noise: the moment at a bearing is 0, not 3e-14.
_NOISE = 1e-13


magnitude = cast(Callable[[Value], Value], abs)
"""A type checker loses a Value's type in a call of `abs` itself."""


class Operator(NamedTuple):
    """One operation twice over: in plain Python, which is quicker for a number, and in numpy."""

    number: Callable[..., float]
    array: Callable[..., Value]


def _add(a: float, b: float) -> float:
    total = a + b
    return 0.0 if abs(total) < _NOISE * abs(a) else total


def _add_arrays(a: Value, b: Value) -> Value:
    total = a + b
    return np.where(np.abs(total) < _NOISE * np.abs(a), 0.0, total)


def _power(base: float, exponent: float) -> float:
    return math.nan if math.isnan(base) or math.isnan(exponent) else math.pow(base, exponent)


def _power_arrays(base: Value, exponent: Value) -> Value:
    undefined = np.isnan(base) | np.isnan(exponent) | ((base == 0) & (exponent < 0))
    return np.where(undefined, np.nan, np.power(base, exponent))


def _extreme(pick: Callable[..., float], pick_arrays: Callable[..., Value]) -> Operator:
    return Operator(
        lambda *values: math.nan if any(map(math.isnan, values)) else pick(values),
        lambda *values: reduce(pick_arrays, values),
    )


def _logarithm(number: Callable[[float], float], array: Callable[..., Value]) -> Operator:
    return Operator(number, lambda x: np.where(x > 0, array(x), np.nan))


def _circular(number: Callable[[float], float], array: Callable[..., Value]) -> Operator:
    """The cosine of 90° is 0, not 6e-17."""
    return Operator(
        lambda x: 0.0 if abs(value := number(x)) < _NOISE * min(abs(x), 10) else value,
        lambda x: np.where(np.abs(value := array(x)) < _NOISE * np.minimum(np.abs(x), 10), 0.0, value),
    )


def _comparison(holds: Callable[[Value, Value], Value]) -> Operator:
    def number(a: float, b: float) -> float:
        difference = 0.0 if a == b else _add(a, -b)
        return math.nan if math.isnan(difference) else float(holds(difference, 0))

    def array(a: Value, b: Value) -> Value:
        difference = np.where(a == b, 0.0, _add_arrays(a, -b))
        return np.where(np.isnan(difference), np.nan, holds(difference, 0))

    return Operator(number, array)


def _whole(rounding: Callable[[Value], Value]) -> Operator:
    """0.3/0.1 is 3, though in binary it is a little less."""

    def array(x: Value) -> Value:
        nearest = np.round(2 * x) / 2
        return rounding(np.where(np.abs(x - nearest) <= np.minimum(_NOISE * np.abs(x), 0.01), nearest, x)) + 0.0

    return Operator(lambda x: float(array(np.float64(x))) if math.isfinite(x) else x, array)


def _ratio(above: Operator, below: Operator) -> Operator:
    return Operator(
        lambda x: above.number(x) / below.number(x),
        lambda x: above.array(x) / np.where((divisor := below.array(x)) == 0, np.nan, divisor),
    )


ROUNDINGS = {
    "floor": _whole(np.floor),
    "ceil": _whole(np.ceil),
    "round": _whole(lambda x: np.sign(x) * np.floor(np.abs(x) + 0.5)),  # a half goes away from zero, as by hand
}
OF_TEXTS = {
    "==": Operator(lambda a, b: float(a == b), lambda a, b: np.equal(a, b).astype(float)),
    "!=": Operator(lambda a, b: float(a != b), lambda a, b: np.not_equal(a, b).astype(float)),
}
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
FUNCTIONS = {
    "sqrt": Operator(math.sqrt, np.sqrt),
    "exp": Operator(math.exp, np.exp),
    "log": _logarithm(math.log, np.log),
    "log10": _logarithm(math.log10, np.log10),
    "sin": _circular(math.sin, np.sin),
    "cos": _circular(math.cos, np.cos),
    "tan": Operator(math.tan, np.tan),
    "asin": Operator(math.asin, np.arcsin),
    "acos": Operator(math.acos, np.arccos),
    "atan": Operator(math.atan, np.arctan),
    "sinh": Operator(math.sinh, np.sinh),
    "cosh": Operator(math.cosh, np.cosh),
    "tanh": Operator(math.tanh, np.tanh),
    "abs": Operator(abs, np.abs),
    "cot": _ratio(_circular(math.cos, np.cos), _circular(math.sin, np.sin)),
    "atan2": Operator(
        lambda y, x: math.atan2(y + 0.0, x) if x or y else math.nan,
        lambda y, x: np.where((x == 0) & (y == 0), np.nan, np.arctan2(y + 0.0, x)),
    ),
    "sign": Operator(lambda x: float(np.sign(x)), np.sign),
    **ROUNDINGS,
    "min": _extreme(min, np.minimum),
    "max": _extreme(max, np.maximum),
}
OPERATORS = {
    "+": Operator(_add, _add_arrays),
    "-": Operator(lambda a, b: _add(a, -b), lambda a, b: _add_arrays(a, -b)),
    "*": Operator(operator.mul, operator.mul),
    "/": Operator(operator.truediv, lambda a, b: a / np.where(b == 0, np.nan, b)),
    "**": Operator(_power, _power_arrays),
    "neg": Operator(operator.neg, operator.neg),
    "and": FUNCTIONS["min"],
    "or": FUNCTIONS["max"],
    **{name: _comparison(holds) for name, holds in COMPARISONS.items()},
    **OF_TEXTS,
    **FUNCTIONS,
}


def apply(name: str, operands: list[Value]) -> Value:
    for operand in operands:
        if type(operand) is np.ndarray:
            return _apply_to_arrays(name, operands)
    try:
        return OPERATORS[name].number(*operands)
    except (ValueError, ZeroDivisionError):
        return math.nan
    except OverflowError:
        return float(_apply_to_arrays(name, map(np.float64, operands)))


@np.errstate(all="ignore")
def _apply_to_arrays(name: str, operands: Iterable[Value]) -> Value:
    return OPERATORS[name].array(*operands)


def is_array(value: object) -> "TypeIs[Array | Mask]":
    return type(value) is np.ndarray


def single(value: Value) -> float:
    """For code that no study and no table of cases reaches, such as a report's. Several numbers are a TypeError."""
    return float(value) if isinstance(value, np.ndarray) else value
