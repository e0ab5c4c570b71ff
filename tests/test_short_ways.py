"""Plain numbers are calculated by shorter ways than arrays, which must give the same bits, on bad values too."""

import random
from itertools import product
from math import inf, nan

import numpy as np
import pytest

from calc.methods.engine import regimes
from calc.methods.engine.creep import N_e
from calc.sheet.compute import _excess
from calc.sheet.expr import Op, Symbol
from calc.sheet.operators import apply
from calc.sheet.roots import find_root
from calc.sheet.step import reserve_of
from calc.units.kinds import NUMBER

x, y = (Symbol(name, name, NUMBER, name) for name in "xy")
EDGES = [nan, inf, -inf, 0.0, -0.0, 1.0, -1.0, 0.5, -8.0, 0.3, 0.1 + 0.2, 999.0, 5e-324, 1.7e308, -1.7e308]
PAIRS = [*product(EDGES, EDGES), *np.random.default_rng(1).lognormal(0, 9, (200, 2)).tolist()]


def bits(*values):
    return [float(value).hex() for value in values]


@pytest.mark.parametrize("name", ["+", "-", "*", "/", "**", "<", "<=", ">", ">=", "==", "and", "or", "atan2", "min"])
def test_an_operation_on_two_numbers(name):
    for a, b in PAIRS:
        assert bits(Op(name, x, y).evaluate({x: a, y: b})) == bits(apply(name, [a, b])), (a, b)


def test_the_reserve_of_a_check():
    for (capacity, demand), against_zero in product(PAIRS, (False, True)):
        of_arrays = reserve_of(np.array([capacity]), np.array([demand]), against_zero)
        assert bits(reserve_of(capacity, demand, against_zero)) == bits(*of_arrays), (capacity, demand)


def test_the_residual_of_a_life():
    for capacity, demand in PAIRS:
        assert bits(_excess(capacity, demand)) == bits(*_excess(np.array([capacity]), demand)), (capacity, demand)


def residuals(root):
    """Smooth, flat, steep, with a jump, with a pole, unlimited on one side, and with a gap."""
    return [
        lambda t: t - root,
        lambda t: (t - root) * (t - root) * (t - root),
        lambda t: 1e300 * (root - t) * (1 + t * t),
        lambda t: 1e-320 * (t - root),
        lambda t: 1.0 if t > root else -1.0,
        lambda t: apply("/", [1.0, t - root]),
        lambda t: -inf if t > root + 1 else root - t,
        lambda t: inf if t < root else -inf,
        lambda t: nan if 0.1 < t - root < 1 else t - root,
    ]


def search(residual, low, high, given):
    trials = []

    def noted(trial):
        trials.append(float(np.squeeze(trial)))
        return residual(trials[-1])

    root = find_root(noted, given(low), high, residual(low), residual(high))
    return bits(*trials), bits(np.squeeze(root))


def test_a_root_is_found_by_the_same_trials():
    chance, found = random.Random(1), 0
    for _ in range(40):
        root = chance.choice([0.0, 1.0, chance.uniform(-9, 9), chance.lognormvariate(0, 9)])
        for residual in residuals(root):
            low, high = (chance.choice([*EDGES, *[root + side * chance.expovariate(0.1)] * 45]) for side in (-1, 1))
            trials, alone = search(residual, low, high, float)
            among_others = search(residual, low, high, np.atleast_1d)
            assert (trials, alone) == (among_others[0][: len(trials)], among_others[1]), (root, low, high)
            found += alone != ["nan"]
    assert found > 200


@pytest.mark.parametrize("formula", [regimes.P3, regimes.P3_MEASURED], ids=lambda formula: formula.id)
def test_a_limit_with_its_steady_parts_worked_out_first(formula):
    chance, limit = np.random.default_rng(1), formula.expr.limit
    at = {symbol: chance.choice([*EDGES, *chance.uniform(0, 1, 200)], 2000) for symbol in formula.symbols}
    rest, steady = regimes._apart_from_the_starts(limit)
    assert steady and not any(N_e in part.walk() for part in steady.values())
    worked_out = {symbol: part.evaluate(at) for symbol, part in steady.items()}
    assert bits(*rest.evaluate(at | worked_out)) == bits(*limit.evaluate(at))
