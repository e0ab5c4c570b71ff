"""The loops that turning points close, by the four-point rule: a range closes if neither neighbour is smaller.

The loops are the same in whatever order they are taken out, so a history gives them up in rounds, many at a time.
Their order is found afterwards: a loop closes at the first later point that reaches its start, the inner one first.
"""

import numpy as np
from numpy.typing import NDArray

from calc.methods.machine.closing_rounds import Loops, has_loops, outward, rounds
from calc.sheet.operators import Array, Indices

_IN_ORDER_UP_TO = 2**18
"""Turning points. No report lists the cycles of a longer history, so their order is free."""
_FEW = 500
"""So many turning points are quicker one by one."""
STRETCH = 2**17
"""So many points stay in the processor's cache."""


def closed_loops(turns: Array) -> tuple[Array, Array, Array]:
    """The loops' starts and ends, and the residue."""
    is_long = len(turns) > _IN_ORDER_UP_TO
    if is_long or (len(turns) > _FEW and not _has_near_ties(turns)):
        starts, ends, residue = _in_any_order(turns) if is_long else _in_order(turns)
        if not has_loops(residue):
            return starts, ends, residue
    return _one_by_one(turns)


def _one_by_one(turns: Array) -> tuple[Array, Array, Array]:
    """The rule itself."""
    stack, closed = list[float](), list[float]()
    for turn in turns.tolist():
        while len(stack) > 2 and abs(turn - stack[-1]) >= abs(stack[-1] - stack[-2]) <= abs(stack[-2] - stack[-3]):
            closed += stack[-2:]
            del stack[-2:]
        stack.append(turn)
    return np.array(closed[::2]), np.array(closed[1::2]), np.array(stack)


def _in_any_order(turns: Array) -> tuple[Array, Array, Array]:
    """Each stretch is laid on the residue so far, and closes loops with as much of its top as it disturbs."""
    starts, ends, residue = np.empty(len(turns) // 2), np.empty(len(turns) // 2), np.empty(len(turns))
    count = top = 0
    for stretch in np.split(turns, range(STRETCH, len(turns), STRETCH)):
        base, top = top - 3, top + len(stretch)
        residue[top - len(stretch) : top] = stretch
        while True:
            base = max(base - STRETCH, 0)
            left = points = residue[base:top]
            for loops, _, after in rounds(points, in_order=False):
                new = slice(count, count + len(loops.first))
                starts[new], ends[new], count, left = left.take(loops.first), left.take(loops.second), new.stop, after
            is_settled = not base or np.array_equal(left[:3], points[:3])
            top = base + len(left)
            residue[base:top] = left
            if is_settled:
                break
    return starts[:count], ends[:count], residue[:top].copy()


def _in_order(turns: Array) -> tuple[Array, Array, Array]:
    (first, second, last), left = _places(turns)
    # Points that earlier rounds took out may follow `last`, and one of them may be the first to reach the start.
    reach = outward(turns)
    closing = _first_reaching(reach, last + 1, reach.take(first))
    order = np.argsort(closing * np.int64(len(turns)) - first, kind="stable")
    return turns.take(first.take(order)), turns.take(second.take(order)), turns.take(left)


def _places(turns: Array) -> tuple[Loops, NDArray[np.int32]]:
    """Where the loops of all the rounds lie among the turning points, and where the residue does."""
    places = np.arange(len(turns), dtype=np.int32)
    found = [[places[:0]] * 3]
    for loops, kept, _ in rounds(turns, in_order=True):
        found.append([places.take(each) for each in loops])
        places = places.take(kept)
    return Loops(*map(np.concatenate, zip(*found, strict=True))), places


def _has_near_ties(turns: Array) -> bool:
    """Whether a point comes so near an earlier one that their ranges may round to a tie. Then the order matters."""
    levels = np.sort(turns)
    steps, rounding = np.diff(levels), np.spacing(levels[-1] - levels[0])
    near = np.flatnonzero((steps > 0) & (steps <= rounding))
    if not len(near):
        return not np.isfinite(rounding)  # ranges that overflow tie too
    if ((turns[2:] != turns[:-2]) & (np.abs(turns[2:] - turns[:-2]) <= rounding)).any():
        return True
    # Two such points do no harm if a point that reaches further lies between them, as in beats.
    suspects = np.flatnonzero((turns >= levels[near[0]]) & (turns <= levels[near[-1] + 1]))
    reach = np.append(outward(turns), [np.inf, np.inf])
    met = reach[_first_reaching(reach, suspects + 2, reach[suspects] - 2 * rounding)]
    return bool(((met != reach[suspects]) & (met <= reach[suspects] + 2 * rounding)).any())


def _first_reaching(reach: Array, starts: Indices, levels: Array) -> Indices:
    """From each start on, the first point on its side that reaches its level. There must be one."""
    half = (len(reach) + 1) // 2
    sides = starts & 1
    found = _first_at_least(np.append(reach[::2], reach[1::2]), (starts >> 1) + sides * half, levels)
    return 2 * found - sides * (2 * half - 1)


def _first_at_least(values: Array, starts: Indices, levels: Array) -> Indices:
    """Where the start itself falls short, the search goes on among the larger of each two values, and so on."""
    short = np.flatnonzero(values.take(starts) < levels)
    if len(short):
        larger, levels = np.append(np.maximum(values[:-1:2], values[1::2]), np.inf), levels.take(short)
        found = 2 * _first_at_least(larger, (starts.take(short) + 1) >> 1, levels)
        starts[short] = found + (values.take(found) < levels)
    return starts
