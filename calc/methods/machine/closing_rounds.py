"""Rounds that each take many closed loops out of some turning points at once."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calc.sheet.operators import Array, Indices

_SPARSE = 24
"""With more turning points than this to each innermost loop, whole waists are quicker."""
_LONG = 2000
"""Turning points in a waist that is worth a search of its own."""
_MOST_ROUNDS = 200
"""No history is known to need so many. The limit keeps the time linear for one that does."""


class Loops(NamedTuple):
    """Places among the turning points."""

    first: Indices
    second: Indices
    last: Indices
    """The point just before the one that closes the loop."""


def rounds(turns: Array, in_order: bool) -> Iterator[tuple[Loops, Indices, Array]]:
    """Each round's loops, and the places and values of the points that it leaves for the next.

    Of equal ranges side by side, any may go. `in_order` takes just those that the rule takes, point by point.
    """
    for _ in range(_MOST_ROUNDS):
        loops = _innermost(turns, ties=not in_order)
        if 0 < len(loops.first) < len(turns) // _SPARSE:
            loops = max(loops, _in_waists(turns), key=lambda each: len(each.first))
        elif in_order and not len(loops.first):
            loops = _innermost(turns, ties=True)
        if not len(loops.first):
            return
        stays = np.ones(len(turns), dtype=bool)
        stays[loops.first] = stays[loops.second] = False
        kept = np.flatnonzero(stays)
        turns = turns.take(kept)
        yield loops, kept, turns


def has_loops(turns: Array) -> bool:
    """Whether a round would find any."""
    return bool(len(_innermost(turns, ties=True).first))


def outward(turns: Array) -> Array:
    """How far each point reaches, so that valleys compare as peaks do."""
    reach = turns.copy()
    reach[int(turns[0] > turns[1]) :: 2] *= -1
    return reach


def _innermost(turns: Array, ties: bool) -> Loops:
    """Loops with none inside them. Noise is mostly these."""
    ranges = turns[1:] - turns[:-1]
    np.abs(ranges, out=ranges)
    closes = (ranges[1:-1] <= ranges[2:]) & (np.less_equal if ties else np.less)(ranges[1:-1], ranges[:-2])
    first = _every_other(closes) + 1
    second = first + 1
    return Loops(first, second, second)


def _in_waists(turns: Array) -> Loops:
    """Where the ranges shrink and then grow, as in beats or a ring-down: all the loops that the growing points close.

    The shrinking points run from a guard, which stays, up to the waist; the growing ones from there up to a stop.
    A shrinking point starts a loop if it is overtaken before the one before it is. The loop ends at the next point
    or, if that has started a loop itself, across the waist. The growing points that are left pair with each other.
    """
    reach = outward(turns)
    guards, waists = _spans(reach[2:] < reach[:-2])
    waists, stops = waists + 2, np.append(guards + 2, len(turns))[1:]
    search = _by_merging if len(turns) > _LONG * len(waists) else _by_halving
    overtaken = search(reach, guards, waists, stops)
    opens = np.append(False, overtaken[1:] < overtaken[:-1])
    opens[guards] = False
    first = np.flatnonzero(opens)
    last = overtaken.take(first) - 1
    second = np.where(opens[1:].take(first), last, first + 1)

    # Nothing closes after the point that overtakes the guard.
    limits = np.maximum(waists, np.minimum(overtaken[guards], stops - 1))
    edges = np.column_stack([waists, limits]).ravel()
    free = np.repeat(np.arange(len(edges) + 1) % 2 == 1, np.diff(edges, prepend=0, append=len(turns)))
    free[second] = False
    paired = _every_other(free[:-1] & free[1:])
    return Loops(np.append(first, paired), np.append(second, paired + 1), np.append(last, paired + 1))


def _by_halving(reach: Array, guards: Indices, waists: Indices, stops: Indices) -> NDArray[np.int32]:
    """For each shrinking point, the first growing one on its side that reaches as far, or else the stop."""
    depths = waists - 1 - guards
    shrinking = _runs(guards, depths, 1)
    levels, place = reach.take(shrinking), shrinking.astype(np.int32)  # narrow integers are a quarter quicker
    waist, stop = (each.astype(np.int32).repeat(depths) for each in (waists, stops))
    short, end = (each - 2 + ((each ^ place) & 1) for each in (waist, stop))
    for power in range(int((stops - waists + 1).max(initial=0) // 2).bit_length(), 0, -1):
        step = np.int32(2**power)
        short += step * (reach.take(np.minimum(short + step, end)) < levels)
    overtaken = np.full(len(reach), len(reach), dtype=np.int32)
    overtaken[shrinking] = np.minimum(short + 2, stop)
    return overtaken


def _by_merging(reach: Array, guards: Indices, waists: Indices, stops: Indices) -> NDArray[np.int32]:
    """The same, waist by waist. A stable sort merges two sorted runs in linear time."""
    overtaken = np.full(len(reach), len(reach), dtype=np.int32)
    for guard, waist, stop in zip(guards.tolist(), waists.tolist(), stops.tolist(), strict=True):
        for lowest in (guard, guard + 1):
            shrinking, nearest = slice(lowest, waist - 1, 2), waist + (waist - lowest) % 2
            levels = reach[shrinking][::-1]
            merged = np.concatenate([levels, reach[nearest:stop:2]]).argsort(kind="stable")
            short = np.flatnonzero(merged < len(levels)) - np.arange(len(levels))
            overtaken[shrinking][::-1] = np.minimum(nearest + 2 * short, stop)
    return overtaken


def _every_other(mask: NDArray[np.bool_]) -> Indices:
    """Neighbouring loops share a point, so the first, third and so on of each run are taken."""
    if (doubles := mask[1:] & mask[:-1]).any():
        begins, stops = _spans(doubles)
        mask[_runs(begins + 1, (stops - begins + 1) // 2, 2)] = False
    return np.flatnonzero(mask)


def _spans(mask: NDArray[np.bool_]) -> tuple[Indices, Indices]:
    padded = np.concatenate([[False], mask, [False]])
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    return edges[::2], edges[1::2]


def _runs(starts: Indices, counts: Indices, step: int) -> Indices:
    places: Indices = np.repeat(starts - step * (counts.cumsum() - counts), counts)
    return places + np.arange(0, step * len(places), step)
