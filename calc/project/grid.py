"""Find the table in a CSV, TXT or XLSX file: its separator, its header, and the rows of data."""

import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

from calc.project.files import MEGABYTE
from calc.units.kinds import STRESS
from calc.units.reading import split_quantity
from calc.units.unit import QuantityError, unit

MAX_SIZE = 500 * MEGABYTE
_SAMPLE = 300
_SPACES = " "
_ONE_COLUMN = "\x1f"
_NO_VALUE = re.compile(r"(?i)[-+]?(nan|inf(inity)?)|n/?a|null|none|-+|#[A-ZА-Я/0]+[!?]?")

Row = tuple[int, list[str]]
"""The line number and the cells."""


@dataclass
class Grid:
    rows: Callable[[], Iterator[Row]]
    """All rows but comments, empty ones included."""
    header: list[str]
    units: list[str]
    first_line: int
    width: int
    text: str = ""
    separator: str = ""
    maybe_one_column: bool = False
    """Rows such as 12,5 under no header, or under "stress, MPa": two columns, or one with a decimal comma."""

    def data(self) -> Iterator[Row]:
        return (row for row in self.rows() if row[0] >= self.first_line)


def is_number(cell: str) -> bool:
    try:
        unit(split_quantity(cell, "," if "," in cell else ".")[1])
    except QuantityError:
        return False
    return True


def is_unit(cell: str) -> bool:
    try:
        unit(cell.strip("[]() ") if cell.strip()[:1] in "[(" else cell)
    except QuantityError:
        return cell.strip("[]() ").casefold() in ("-", "cycles")
    return True


def _is_stress_unit(cell: str) -> bool:
    try:
        return unit(cell).dimension == STRESS.dimension
    except QuantityError:
        return False


def _is_comment(line: str) -> bool:
    start = line.lstrip('" \t')
    return start.startswith(("#", "//")) and not re.match(r"#(N/A|Н/Д|[A-ZА-Я/0]+[!?]|##+\s*([,;\t]|$))", start)


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + MEGABYTE) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="\n")
        start = end


def text_grid(text: str, separator: str | None = None) -> Grid:
    sample = [line.rstrip("\n") for line in islice(_lines(text), _SAMPLE)]
    chosen = separator or _separator([line for line in sample if line.strip() and not _is_comment(line)])

    def split(lines: Iterator[str]) -> Iterator[Row]:
        if chosen == _SPACES:
            yield from enumerate(map(_words, lines), 1)
            return
        reader = csv.reader(lines, delimiter=chosen, skipinitialspace=True)
        try:
            yield from ((reader.line_num, [cell.strip() for cell in cells]) for cells in reader)
        except csv.Error as error:
            raise ValueError(f"line {reader.line_num} cannot be read ({error}): check its quotes") from None

    def rows() -> Iterator[Row]:
        comments: set[int] = set()

        def blanked() -> Iterator[str]:
            for number, line in enumerate(_lines(text), 1):
                if ("#" in line or "//" in line) and _is_comment(line):
                    comments.add(number)
                    line = "\n"
                yield line

        return (row for row in split(blanked()) if row[0] not in comments)

    grid = _locate(rows)
    grid.text, grid.separator = text, chosen
    above = [line for line in sample[: grid.first_line - 1] if _is_comment(line)]
    if above and not grid.header:
        names = next(split(iter([above[-1].lstrip("#/ \t")])), (0, []))[1]
        grid.header = names if len(names) == grid.width else []
    if chosen == "," and not separator:
        data = [line.strip() for line in sample[grid.first_line - 1 :] if line.strip() and not _is_comment(line)]
        name_and_unit = len(grid.header) == 2 and not is_unit(grid.header[0]) and _is_stress_unit(grid.header[1])
        if (len(grid.header) <= 1 or name_and_unit) and all(
            re.fullmatch(r"[-+−]?[\d ]+(,\d+([eE][-+]?\d+)?)?", line) for line in data
        ):
            wholes = [float(line.partition(",")[0].replace("−", "-").replace(" ", "")) for line in data]
            counts_up = all(a <= b for a, b in pairwise(wholes)) and all("," in line for line in data)
            if not name_and_unit and (grid.header or not counts_up):
                return text_grid(text, _ONE_COLUMN)
            grid.maybe_one_column = True
    return grid


def _words(line: str) -> list[str]:
    """Cells between spaces; a unit in brackets stays with the word before it."""
    return [word.strip('"') for word in re.findall(r'"[^"]*"|\S+(?: [\[(][^\])]*[\])])?', line)]


def _separator(lines: list[str]) -> str:
    data = [re.sub(r'"[^"]*"', "0", line) for line in lines if re.search(r"\d", line)]
    data = data[len(data) // 2 :]
    for separator in (";", "\t", "|"):
        if 2 * sum(separator in line.strip(" ") for line in data) > len(data):
            return separator
    words = [line.split() for line in data]
    spaced = len({len(row) for row in words}) == 1 and len(words[0]) > 1
    if spaced and all(not word.endswith(",") and word.count(",") < 2 for row in words for word in row):
        header = next((line for line in reversed(lines) if not re.match(r"\s*[-+−]?\d", line)), None)
        commas = header is not None and header.count(",") == data[0].count(",") > 0
        grouped = all(is_number(line) for line in data) and (header is None or len(_words(header)) < len(words[0]))
        if not commas and not grouped and not all(is_unit(row[-1]) and len(row) == 2 for row in words):
            return _SPACES
    return "," if any("," in line for line in data) else _ONE_COLUMN


def _locate(rows: Callable[[], Iterator[Row]]) -> Grid:
    """The data start at the first row of the commonest shape, or at the damaged rows just above it."""
    sample = [row for row in islice(rows(), _SAMPLE) if any(row[1])]
    shapes = [tuple(index for index, cell in enumerate(cells) if is_number(cell)) for _, cells in sample]
    common = Counter(shape for shape in reversed(shapes) if shape).most_common(1)
    if not common:
        raise ValueError("it holds no numbers: check that it is the right file, and that it is not empty")
    shape = common[0][0]
    start = shapes.index(shape)

    def damaged(cells: list[str]) -> bool:
        expected = [cells[index] for index in shape if index < len(cells)]
        numeric = any(re.fullmatch(r"[-+−]?[.,]?\d\S*", cell) or _NO_VALUE.fullmatch(cell) for cell in expected)
        return numeric and not _is_unit_row(cells)

    while start and damaged(sample[start - 1][1]):
        start -= 1
    above = [cells for _, cells in sample[:start]]
    width = max(_used_width(cells) for _, cells in sample[start:])
    units = above.pop() if len(above) > 1 and _is_unit_row(above[-1]) and _used_width(above[-2]) > shape[-1] else []
    header = above[-1][: _used_width(above[-1])] if above else []
    if len(header) == 1 and len(shape) > 1 and " " in header[0]:
        header = []  # a title
    return Grid(rows, header, units, sample[start][0], len(header) if len(header) > 1 else width)


def _is_unit_row(cells: list[str]) -> bool:
    all_dashes = len(cells) > 1 and set(cells) == {"-"}
    return all_dashes or (all(map(is_unit, cells)) and any(cell.strip("-1 ") for cell in cells))


def _used_width(cells: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def workbook_grid(content: bytes, sheet_name: str | None) -> Grid:
    import warnings

    import openpyxl

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MAX_SIZE:
            raise ValueError(f"it unpacks to more than the limit of {MAX_SIZE // MEGABYTE} MB")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {sheet.title: _cells(sheet) for sheet in book.worksheets if sheet_name in (None, sheet.title)}
    except Exception as error:  # openpyxl has no error class of its own
        raise ValueError(f"it cannot be read as a workbook ({error}): save it again as XLSX or CSV") from None
    if sheet_name and not sheets:
        raise ValueError(f"it has no worksheet {sheet_name!r}: name one of {', '.join(book.sheetnames)}")
    filled = [name for name, rows in sheets.items() if any(is_number(c) for _, cells in rows[:_SAMPLE] for c in cells)]
    if len(filled) > 1:
        raise ValueError(f"several worksheets hold numbers ({', '.join(filled)}): choose one with `sheet:`")
    rows = [row for row in (sheets[filled[0]] if filled else []) if not (row[1] and _is_comment(row[1][0]))]
    return _locate(lambda: iter(rows))


def _cells(sheet: Any) -> list[Row]:
    def text(cell: Any) -> str:
        value = cell.value
        if isinstance(value, bool) or not isinstance(value, int | float):
            return "" if value is None else str(value).strip()
        if "%" in (cell.number_format or ""):
            return f"{100 * value:.15e} %"
        # An exponent keeps a stored 1.234 from being taken for grouped thousands.
        return f"{value}e0" if re.fullmatch(r"-?\d{1,3}\.\d{3}", str(value)) else str(value)

    sheet.reset_dimensions()
    return [(number, [text(cell) for cell in row]) for number, row in enumerate(sheet.iter_rows(), 1)]
