"""Where the lines of a chart of reserves across revisions go. Across is in per cent, and down is in pixels."""

import math
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import Any

_MOST_LINES = 6
_NEAR = 4
"""A check is drawn if it has come within this many times the least reserve, or the limit."""
_LEAST, _MOST = 0.1, 100
"""A reserve beyond these stands on a line of its own, off the scale."""
_TICKS = (
    1,
    _LEAST,
    _MOST,
    10,
    2,
    0.5,
    5,
    0.2,
    20,
    50,
    3,
    1.5,
    0.8,
    30,
    0.3,
    1.2,
    0.9,
    1.1,
    0.7,
    0.6,
    4,
    2.5,
    0.95,
    1.05,
)
"""The first have the first claim to the room."""
_TOP, _BOTTOM, _ROOM = 12, 172, 20

Reserves = Mapping[int, float]
"""Of one check, by the place of the revision."""


def charted(checks: Mapping[str, Reserves]) -> list[str]:
    """Those that governed at some time, and then those that came nearest."""
    places = sorted({place for reserves in checks.values() for place in reserves}, reverse=True)
    governing = [min((key for key in checks if at in checks[key]), key=lambda key: checks[key][at]) for at in places]
    least = {key: min(reserves.values()) for key, reserves in checks.items()}
    reach = _NEAR * max(1, min(least.values(), default=1))
    near = sorted((key for key in checks if least[key] <= reach), key=least.__getitem__)
    return list(dict.fromkeys([*governing[:1], *near[:1], *governing, *near]))[:_MOST_LINES]


def chart(lines: list[Reserves], count: int, damaged: Collection[int]) -> dict[str, Any]:
    """`count` is that of the revisions. A line breaks where its check was not made."""
    values = [reserve for line in lines for reserve in line.values()]
    on_scale = [1, *(reserve for reserve in values if _LEAST <= reserve <= _MOST)]
    low = max((tick for tick in _TICKS if tick < min(on_scale)), default=_LEAST)
    high = min((tick for tick in _TICKS if tick > max(on_scale)), default=_MOST)
    above, below = [each for each in values if each > _MOST], [each for each in values if each < _LEAST]
    top, bottom = _TOP + _ROOM * bool(above), _BOTTOM - _ROOM * bool(below)

    def down(reserve: float) -> float:
        if not _LEAST <= reserve <= _MOST:
            return _TOP if reserve > _MOST else _BOTTOM
        return round(bottom - (bottom - top) * math.log(reserve / low, high / low), 1)

    ticks: dict[float, tuple[str, str]] = {}
    for tick in (1, low, high, *_TICKS):
        if low <= tick <= high and all(abs(down(tick) - taken) >= _ROOM - 4 for taken in ticks):
            ticks[down(tick)] = "", f"{tick:g}"
    if above:
        ticks[_TOP] = ("", "inf") if min(above) == math.inf else (">", f"{_MOST:g}")
    if below:
        ticks[_BOTTOM] = "<", f"{_LEAST:g}"
    across = [round(100 * (place + 0.5) / count, 2) for place in range(count)]
    sound = [place for place in range(count) if place not in damaged]
    return {
        "ticks": ticks,
        "limit": down(1),
        "across": across,
        "has_failures": min(values) < 1,
        "lines": [
            {
                "points": [(across[place], down(reserve), reserve < 1) for place, reserve in line.items()],
                "segments": [
                    (across[a], down(line[a]), across[b], down(line[b]))
                    for a, b in pairwise(sound)
                    if a in line and b in line
                ],
            }
            for line in lines
        ],
    }
