"""The glyph numbers and widths of our own five fonts.

Every build needs these, and fontTools would take a twentieth of a short one over them. It is the tests' reference.
"""

import struct
from collections.abc import Iterator
from functools import cache
from itertools import count
from typing import Any

from calc.render.assets import Face, font_path

_ALL_OF_UNICODE = [3, 10]


class Metrics:
    """One font's glyph numbers, and their widths in thousandths of its size."""

    def __init__(self, face: Face) -> None:
        self._file = font_path(face).read_bytes()
        table = dict(self._read("4s4xL", 12 + 16 * index) for index in range(self._read("H", 4)[0]))
        (em,), (glyphs,) = self._read("H", table[b"head"] + 18), self._read("H", table[b"maxp"] + 4)
        (listed,) = self._read("H", table[b"hhea"] + 34)
        self.scale: float = 1000 / em
        self.widths = [round(advance * self.scale) for advance in self._read(f"{2 * listed}H", table[b"hmtx"])[::2]]
        self.widths += self.widths[-1:] * (glyphs - listed)
        self.glyphs = dict(self._characters(table[b"cmap"]))

    def _read(self, layout: str, start: int) -> tuple[Any, ...]:
        return struct.unpack_from(f">{layout}", self._file, start)

    def _characters(self, cmap: int) -> Iterator[tuple[str, int]]:
        """From its table for all of Unicode, which has the format 12."""
        records = (self._read("HHL", cmap + 4 + 8 * index) for index in range(self._read("H", cmap + 2)[0]))
        start = next(cmap + offset for *encoding, offset in records if encoding == _ALL_OF_UNICODE)
        for index in range(self._read("L", start + 12)[0]):
            first, last, glyph = self._read("3L", start + 16 + 12 * index)
            yield from zip(map(chr, range(first, last + 1)), count(glyph))


@cache
def metrics(face: Face) -> Metrics:
    return Metrics(face)
