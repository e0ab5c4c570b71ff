"""Bracketed root finding on numbers and arrays alike (Chandrupatla's method).

scipy has the same method, but it takes no infinite residuals, which lives have, and importing scipy.optimize costs
more than checking a whole project.
"""

import math
from collections.abc import Callable

import numpy as np

from calc.sheet.operators import Array, Like, Value

_TOLERANCE, _FLOOR = 1e-14, 1e-20
"""Of the root, and of the distance between the bounds."""
_MAX_ITERATIONS = 200


@np.errstate(all="ignore")
def find_root(residual: Callable[[Value], Value], low: Value, high: Value, at_low: Value, at_high: Value) -> Value:
    """The root between two bounds, given the residuals there; NaN where these do not differ in sign."""
    ends = (low, high, at_low, at_high)
    if any(getattr(end, "ndim", 0) for end in ends):
        return _each_root(residual, *np.broadcast_arrays(*(np.asarray(end, dtype=float) for end in ends)))
    return _one_root(residual, *map(float, ends))


def _one_root(residual: Callable[[Value], Value], a: float, b: float, fa: float, fb: float) -> float:
    """The same trials as `_each_root` makes, in plain Python, which is several times quicker for a number."""
    if not (fa < 0 < fb or fb < 0 < fa):
        return a if fa == 0 else b if fb == 0 else math.nan
    floor, step = _FLOOR * abs(b - a), 0.5
    for _ in range(_MAX_ITERATIONS):
        x = a + step * (b - a)
        fx = float(residual(x))
        if fx == 0:
            return x
        if math.isnan(fx):
            break
        c, fc, b, fb = (a, fa, b, fb) if (fx > 0) == (fa > 0) else (b, fb, a, fa)
        a, fa = x, fx
        best = a if abs(fa) <= abs(fb) else b
        allowed, width = _TOLERANCE * abs(best) + floor, abs(b - a)
        least_step = allowed / width if width else allowed * math.inf
        if not least_step <= 0.5:
            return math.nan if math.isnan(least_step) else best
        try:
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            step = _quadratic(a, b, c, fa, fb, fc) if phi**2 < xi and (1 - phi) ** 2 < 1 - xi else 0.5
        except ArithmeticError:
            step = 0.5
        step = least_step if step < least_step else 1 - least_step if step > 1 - least_step else step
    return math.nan


def _each_root(residual: Callable[[Value], Value], a: Array, b: Array, fa: Array, fb: Array) -> Array:
    root = np.where(fa == 0, a, np.where(fb == 0, b, np.nan))
    searching = np.sign(fa) * np.sign(fb) < 0
    floor = _FLOOR * abs(b - a)
    step: Value = 0.5
    for _ in range(_MAX_ITERATIONS):
        if not searching.any():
            break
        x = np.where(searching, a + step * (b - a), a)
        fx = np.asarray(residual(x))
        searching = searching & ~np.isnan(fx)
        same_side = np.sign(fx) == np.sign(fa)
        c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
        b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
        a, fa = x, fx
        best = np.where(abs(fa) <= abs(fb), a, b)
        least_step = (_TOLERANCE * abs(best) + floor) / abs(b - a)
        found = searching & ((least_step > 0.5) | (fa == 0))
        root = np.where(found, best, root)
        searching = searching & ~found
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        step = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), _quadratic(a, b, c, fa, fb, fc), 0.5)
        step = np.minimum(np.maximum(step, least_step), 1 - least_step)
    return root


def _quadratic(a: Like, b: Like, c: Like, fa: Like, fb: Like, fc: Like) -> Like:
    """The step of inverse quadratic interpolation. Where the three points do not allow it, the bracket is halved."""
    return fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
