"""Bracketed root finding on numbers and arrays alike (Chandrupatla's method).

scipy has the same method, but it takes no infinite residuals, which lives have, and importing scipy.optimize costs
more than checking a whole project.
"""

from collections.abc import Callable

import numpy as np

from calc.sheet.operators import Value

_TOLERANCE = 1e-14
_MAX_ITERATIONS = 200


def find_root(residual: Callable[[Value], Value], low: Value, high: Value, at_low: Value, at_high: Value) -> Value:
    """The root between two bounds, given the residuals there; NaN where these do not differ in sign."""
    a, b, fa, fb = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in (low, high, at_low, at_high)))
    single = a.ndim == 0
    with np.errstate(all="ignore"):
        root = np.where(fa == 0, a, np.where(fb == 0, b, np.nan))
        searching = np.sign(fa) * np.sign(fb) < 0
        floor = 1e-20 * np.abs(b - a)
        step: Value = 0.5
        for _ in range(_MAX_ITERATIONS):
            if not searching.any():
                break
            x = np.where(searching, a + step * (b - a), a)
            fx = np.asarray(residual(float(x) if single else x))
            searching = searching & ~np.isnan(fx)
            same_side = np.sign(fx) == np.sign(fa)
            c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
            b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
            a, fa = x, fx
            best = np.where(np.abs(fa) <= np.abs(fb), a, b)
            least_step = (_TOLERANCE * np.abs(best) + floor) / np.abs(b - a)
            found = searching & ((least_step > 0.5) | (fa == 0))
            root = np.where(found, best, root)
            searching = searching & ~found
            # Inverse quadratic interpolation where the three points allow it, else bisection.
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            step = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), quadratic, 0.5)
            step = np.minimum(np.maximum(step, least_step), 1 - least_step)
    return float(root) if single else root
