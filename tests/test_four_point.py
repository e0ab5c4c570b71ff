"""Our cycle counter, against pyLife's."""

import numpy as np
import pytest
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from scipy.signal import lfilter

from calc.components.machine.spectrum_figures import LISTED_UP_TO
from calc.methods.machine import closing_rounds, four_point, rainflow
from calc.methods.machine.rainflow import turning_points


def by_pylife(turns):
    detector = FourPointDetector(recorder=LoopValueRecorder()).process(turns)
    return np.asarray(detector.recorder.values_from), np.asarray(detector.recorder.values_to), detector.residuals


def in_any_order(starts, ends, residue):
    return np.sort(np.minimum(starts, ends) + 1j * np.maximum(starts, ends)), residue


def assert_same(ours, theirs):
    assert all(np.array_equal(a, b) for a, b in zip(ours, theirs, strict=True))


def histories(count, seed):
    """In whole numbers, so that ranges tie."""
    random, n = np.random.default_rng(seed), np.arange(count)
    swing, period = 1.0 - 2 * (n % 2), random.integers(7, count // 2)

    def held(low, high, longest):
        return np.repeat(random.integers(low, high, count), random.integers(1, longest, count))[:count].astype(float)

    shapes = {
        "noise": random.normal(0, 5, count),
        "a walk": random.normal(0, 3, count).cumsum(),
        "constant": swing,
        "beats": swing * (2 + 0.3 * period * np.abs(np.sin(n * 7 / period))),
        "beats that drift": swing * (9 + period * np.abs(np.sin(n * 3 / period))) + 0.3 * period * np.sin(n / period),
        "ring-downs": swing * (period - n % period),
        "run-ups": swing * (1 + n % period * 0.7),
        "one waist": swing * (1 + np.abs(n - period) * np.where(n > period, 1.7, 0.6)) - 0.4 * n,
        "a wandering envelope": swing * np.abs(random.normal(0, 0.2, count).cumsum().cumsum())
        + random.normal(size=count),
        "narrow band": lfilter([1], [1, -1.99 * np.cos(2), 0.99], random.normal(0, 3, count)),
        "blocks": swing * held(1, 5, 9) + held(0, 3, 30),
        "plateaus": held(0, 5, 3),
        "a spiral": swing * (1 + np.abs(n - count // 2)),
        "a ring-down, then a ramp": np.where(n < period, swing * (period - n), 2 * swing + n - period),
    }
    return {name: turning_points(history.round()) for name, history in shapes.items()}


@pytest.fixture
def never_one_by_one(monkeypatch):
    monkeypatch.setattr(four_point, "_FEW", 0)
    monkeypatch.delattr(four_point, "_one_by_one")


@pytest.mark.parametrize(("seed", "count"), [(0, 700), (1, 5000), (2, 100_000)])
def test_cycles_that_a_report_lists_come_in_the_order_in_which_they_close(seed, count, never_one_by_one):
    assert four_point._IN_ORDER_UP_TO > 2 * LISTED_UP_TO + 4
    for turns in histories(count, seed).values():
        assert_same(four_point.closed_loops(turns), by_pylife(turns))


def test_long_histories_close_the_same_loops(never_one_by_one):
    long = [turns for turns in histories(640_000, 1).values() if len(turns) > four_point._IN_ORDER_UP_TO]
    assert len(long) > 12
    for turns in long:
        assert_same(in_any_order(*four_point.closed_loops(turns)), in_any_order(*by_pylife(turns)))


@pytest.mark.parametrize(("sparse", "long"), [(1, 0), (1, 1000), (1000, 0)], ids=["merging", "halving", "innermost"])
def test_each_kind_of_round_closes_what_the_rule_closes(sparse, long, monkeypatch):
    monkeypatch.setattr(closing_rounds, "_SPARSE", sparse)
    monkeypatch.setattr(closing_rounds, "_LONG", long)
    monkeypatch.setattr(four_point, "STRETCH", 16)
    for seed in range(20):
        for turns in histories(30 + 5 * seed, seed).values():
            expected = by_pylife(turns)
            assert_same(four_point._in_order(turns), expected)
            assert_same(in_any_order(*four_point._in_any_order(turns)), in_any_order(*expected))


def test_ranges_that_tie_only_by_rounding_close_as_the_rule_closes_them():
    for seed in range(20):
        tenths = 0.1 * np.random.default_rng(seed).integers(-3, 4, (2, 1000))
        turns = turning_points(tenths.sum(axis=0))
        assert_same(four_point.closed_loops(turns), by_pylife(turns))


def test_ranges_that_overflow_close_as_the_rule_closes_them():
    turns = turning_points(np.random.default_rng(1).uniform(-1, 1, 1000) * 1.7e308)
    with np.errstate(all="ignore"):
        assert_same(four_point.closed_loops(turns), by_pylife(turns))


def test_nearly_equal_points_that_never_meet_are_no_ties(never_one_by_one):
    turns = np.array([-9, 1, -5, 8, -7, np.nextafter(1, 0), -8, 9])
    assert_same(four_point.closed_loops(turns), by_pylife(turns))


def test_a_history_that_outlasts_the_rounds_is_still_counted(monkeypatch):
    monkeypatch.setattr(closing_rounds, "_MOST_ROUNDS", 1)
    for turns in histories(2000, 0).values():
        assert_same(four_point.closed_loops(turns), by_pylife(turns))


@pytest.mark.parametrize("stretch", [1, 2, 3, 7])
def test_turning_points_are_found_across_stretches(stretch, monkeypatch):
    monkeypatch.setattr(rainflow, "STRETCH", stretch)
    history = np.array([1, 1, 1, 2, 3, 3, 4, 4, 4, 4, 2, 2, 0, 5, 1, 1, 3, 3, 3.0])
    assert turning_points(history).tolist() == [1, 4, 0, 5, 1, 3]
