"""Rainflow counting, with the totals of ASTM E1049."""

from typing import NamedTuple

import numpy as np

from calc.methods.machine.four_point import STRETCH, closed_loops
from calc.sheet.operators import Array


class Cycles(NamedTuple):
    """What a history was counted into: an amplitude, a mean and a count for each entry."""

    amplitude: Array
    mean: Array
    count: Array  # type: ignore[assignment]  # hides tuple.count
    """1 for a closed cycle, 0.5 for a half."""


def count_cycles(history: Array, repeated: bool) -> Cycles:
    """A single pass keeps its residue as half cycles. In a repeated history the residue closes."""
    starts, ends, residue = closed_loops(turning_points(history))
    if repeated and len(residue) > 1:
        # From the highest peak round to it again, every loop closes; the largest is left as two halves.
        top = int(np.argmax(residue))
        around = turning_points(np.concatenate([residue[top:], residue[: top + 1]]))
        more_starts, more_ends, residue = closed_loops(around)
        starts = np.concatenate([starts, more_starts, residue[:-1:2]])
        ends, residue = np.concatenate([ends, more_ends, residue[1::2]]), residue[:0]
    count = np.concatenate([np.ones(len(starts)), np.full(len(residue[1:]), 0.5)])
    starts, ends = np.concatenate([starts, residue[:-1]]), np.concatenate([ends, residue[1:]])
    return Cycles(np.abs(ends - starts) / 2, (starts + ends) / 2, count)


def turning_points(history: Array) -> Array:
    """A plateau is one point."""
    turns, count = np.empty_like(history), 0
    for start in range(0, len(history), STRETCH):
        # The last point so far may turn out to be none, which the one before it tells.
        settled = max(count - 2, 0)
        found = _turns_of(np.concatenate([turns[settled:count], history[start : start + STRETCH]]))
        count = settled + len(found)
        turns[settled:count] = found
    return turns[:count]


def _turns_of(history: Array) -> Array:
    moves = history[1:] != history[:-1]
    distinct = history if moves.all() else history.compress(np.concatenate([[True], moves]))
    if len(distinct) < 3:
        return distinct
    rising = distinct[1:] > distinct[:-1]
    return distinct.compress(np.concatenate([[True], rising[1:] != rising[:-1], [True]]))
