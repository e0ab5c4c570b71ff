"""Where the cells of an HTML table stand, and how wide its columns are. Lengths are in points."""

import re
from functools import lru_cache
from typing import NamedTuple

from calc.render.docx.wordml import Element
from calc.render.pdf.boxes import text_box

_SIZE, _PADDING, _LONGEST_WORD, _MOST_SPANNED = 9.6, 7.0, 110.0, 63
"""The size allows for a font that is wider than the one measured."""


class Cell(NamedTuple):
    element: Element | None
    """None for a gap, and under a cell of several rows."""
    columns: slice
    merge: str = ""


def _span(element: Element, name: str) -> int:
    text = element.get(name, "")
    return min(max(int(text), 1), _MOST_SPANNED) if text.isdecimal() else 1


def cells_of(rows: list[Element]) -> list[list[Cell]]:
    """Every row is filled to the same number of columns."""
    grid: list[list[Cell]] = []
    below: dict[tuple[int, int], Cell] = {}
    for index, row in enumerate(rows):
        cells, column, pending = [], 0, list(row.iterchildren("td", "th"))
        while pending or (index, column) in below:
            if (cell := below.get((index, column))) is None:
                element = pending.pop(0)
                columns, depth = slice(column, column + _span(element, "colspan")), _span(element, "rowspan")
                cell = Cell(element, columns, "restart" * (depth > 1))
                below |= {(index + down, column): Cell(None, columns, "continue") for down in range(1, depth)}
            cells.append(cell)
            column = cell.columns.stop
        grid.append(cells)
    ends = [cells[-1].columns.stop if cells else 0 for cells in grid]
    count = max(1, *ends)
    return [cells + [Cell(None, slice(end, count))] * (end < count) for cells, end in zip(grid, ends, strict=True)]


@lru_cache(maxsize=8192)
def _word_width(word: str, is_bold: bool) -> float:
    return text_box(word, _SIZE, "bold" if is_bold else "regular").width


def column_widths(grid: list[list[Cell]], room: float, fills: bool) -> list[float]:
    """As a browser does it: each column gets its longest word, and a share of the rest by the length of its text."""
    count = grid[0][-1].columns.stop
    least, most = [_PADDING] * count, [_PADDING] * count
    for element, columns, _ in (cell for cells in grid for cell in cells):
        if element is not None and columns.stop == columns.start + 1:
            is_bold = element.tag == "th" or element.find(".//*[@class]") is not None
            words = [_word_width(word, is_bold) for word in re.split("[ \n]+", element.text_content().strip())]
            whole = sum(words) + _SIZE / 4 * (len(words) - 1)
            is_whole = element.tag == "td" and {"whole", "numeric", "value"} & set(element.classes)
            longest = min(whole if is_whole and whole < _LONGEST_WORD / 2 else max(words), _LONGEST_WORD)
            least[columns.start] = max(least[columns.start], longest + _PADDING)
            most[columns.start] = max(most[columns.start], min(whole, room / 1.5) + _PADDING)
    if sum(most) <= room:
        return [width * (room / sum(most) if fills else min(1.1, room / sum(most))) for width in most]
    if sum(least) >= room:
        return [width * room / sum(least) for width in least]
    share = (room - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]
