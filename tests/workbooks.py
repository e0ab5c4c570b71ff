"""Recalculate workbooks in LibreOffice, and hold them against Stressbook's own calculation.

`python tests/workbooks.py FOLDER...` changes each number of each component of these projects in turn.
"""

import csv
import io
import json
import math
import random
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openpyxl
from parts import changed, numbers, parsed

from calc.project.loader import load_project
from calc.project.problems import InputError
from calc.render.language import Words
from calc.render.outline import Outline
from calc.render.xlsx import export

FACTORS = (0.3, 0.93, 1.07, 3)
_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,false,false,false,false,-1"
EDITABLE = ("input", "override", "held input")
ROLES = (*EDITABLE, "link", "fixed", "formula", "solved", "tabulated")


def workbook_of(project):
    return export(Outline(project), {})


def edited(content, changes):
    """Without any cached value, and with `changes`, which go by the sheet's position and the cell."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            text = source.read(name).decode()
            text = re.sub(r'(?: t="\w+")?>(<f>[^<]*</f>)<v>[^<]*</v>', r">\1", text)
            assert "</f><v" not in text
            if name.startswith("xl/worksheets/sheet"):  # looks only take time
                text = re.sub(r' s="\d+"|<conditionalFormatting.*</conditionalFormatting>', "", text)
            for (position, cell), value in changes.items():
                if name == f"xl/worksheets/sheet{position + 1}.xml":
                    inside = f' t="inlineStr"><is><t>{value}</t></is>' if isinstance(value, str) else f"><v>{value}</v>"
                    new = "" if value is None else f'<c r="{cell}"{inside}</c>'
                    text, count = re.subn(rf'<c r="{cell}"[^>]*>.*?</c>', new, text)
                    if not count:  # under the last row
                        text, count = re.subn("</sheetData>", f'<row r="{cell[1:]}">{new}</row></sheetData>', text)
                    assert count == 1
            target.writestr(name, text)
    return out.getvalue()


def recalculated(contents):
    """Through CSV, with every digit, which is several times quicker than any other way."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{index}.xlsx") for index in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
        start = ["soffice", f"-env:UserInstallation={Path(folder).as_uri()}/user", "--headless", "--convert-to", _CSV]
        for first in range(0, len(paths), 200):
            subprocess.run([*start, "--outdir", folder, *paths[first : first + 200]], check=True, capture_output=True)
        return [
            Values({name: _csv(path.with_name(f"{path.stem}-{name}.csv")) for name in _sheets(path)}) for path in paths
        ]


def _sheets(path):
    with zipfile.ZipFile(path) as book:
        return re.findall(r'<sheet name="([^"]*)"', book.read("xl/workbook.xml").decode())


def _csv(path):
    def typed(text):
        return float(text) if re.fullmatch(r"-?[\d.]+(E[-+]?\d+)?", text) and text.count(".") < 2 else text or None

    with path.open(encoding="utf-8", newline="") as file:
        return [list(map(typed, row)) for row in csv.reader(file)]


def cached(content):
    """What a viewer shows that does not calculate."""
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return Values({sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in book})


class Row(NamedTuple):
    number: int
    value: object
    state: str
    residual: object
    role: str


class Values:
    """What a workbook shows."""

    def __init__(self, cells):
        self.names = list(cells)
        self.cells = {name: [(*row, *[None] * 11) for row in rows] for name, rows in cells.items()}
        self.verdict = self.cells[self.names[0]][1][1]
        self.words = Words("si", "en" if self.names[0] == "Summary" else "ru")
        self._roles = {self.words.translate(role): role for role in ROLES}

    def _rows(self, sheet):
        rows = enumerate(self.cells[sheet][5:], 6)
        return [(r[1], Row(n, r[4], r[6] or "", r[8], self._roles.get(r[9]))) for n, r in rows if r[1]]

    def lines(self, sheet):
        return {name: row for name, row in self._rows(sheet) if row.role}

    def checks(self, sheet):
        return {name: row for name, row in self._rows(sheet) if not row.role}

    def verdict_of(self, sheet):
        return self.cells[sheet][1][4]

    def column(self, sheet, name):
        """The sheet of a vector, its column's letter and its values."""
        title = f"{sheet} {self.words.translate('rows')}"
        if name not in (self.cells[title][2] if title in self.cells else ()):
            return None
        index = self.cells[title][2].index(name)
        values = [row[index] for row in self.cells[title][5:] if row[index] is not None]
        return title, openpyxl.utils.get_column_letter(index + 1), values


def shown(project, step):
    return (step.elements if step.rows else step.value) / step.symbol.kind.shown_in(project.settings.units).factor


def agrees(found, expected):
    if not isinstance(found, int | float):
        return False
    return found >= 1e99 if expected == math.inf else math.isclose(found, expected, rel_tol=1e-9)


def faults(values, project, must_be_fresh=False):
    """Each way in which a workbook misleads about a project, which is None if Stressbook refuses it."""
    passed, failed = values.words.translate("PASS"), values.words.translate("FAIL")
    if values.verdict == passed and (not project or project.standing != "pass"):
        yield "the whole passes"
    for name, part in project.parts.items() if project else ():
        sheet = part.sheet
        if values.verdict_of(name) == passed and sheet.standing != "pass":
            yield f"{name} passes"
        for key, row in values.checks(name).items():
            check = None if sheet.record.fault else sheet.checks.get(key)
            if row.state == passed and (sheet.record.fault or (check and not check.passed)):
                yield f"{name}: check {key} passes"
            if check and (row.state == failed or must_be_fresh) and row.state != (passed if check.passed else failed):
                yield f"{name}: check {key} says {row.state}"
        for key, row in values.lines(name).items():
            if row.state and must_be_fresh:
                yield f"{name}.{key} is {row.state}, with {row.value} and residual {row.residual}"
            if not row.state and (step := sheet.results.get(key)):
                column, expected = values.column(name, key), shown(project, step)
                found = column[2] if column else [row.value]
                expected = expected if column else [expected[step.row] if step.rows else expected]
                if len(found) != len(expected) or not all(map(agrees, found, expected)):
                    yield f"{name}.{key} is {found[:5]}, not {expected[:5]}"


def cells_for(values, before, after, roles=EDITABLE):
    """What a user types into the cells of these roles, to go from one project to the other."""
    found = {}
    for name, part in after.parts.items():
        for key, row in values.lines(name).items():
            old, new = before.parts[name].sheet.results.get(key), part.sheet.results.get(key)
            if row.role in roles and old and new and not np.array_equal(shown(before, old), now := shown(after, new)):
                if column := values.column(name, key):
                    place = values.names.index(column[0])
                    found |= {(place, f"{column[1]}{6 + index}"): float(each) for index, each in enumerate(now)}
                elif not new.rows and math.isfinite(now):
                    found[values.names.index(name), f"E{row.number}"] = float(now)
    return found


class Trial(NamedTuple):
    title: str
    content: bytes
    project: object
    is_sought: bool = False


def trials(folder, name, pick=list):
    """For each number in the files of a component: the workbook and the project with that number changed.

    Where a root moves, there is a second trial, in which it has been sought again.
    """
    before = load_project(folder, [name])
    values = cached(content := workbook_of(before))
    files = [file for file in sorted(before.parts[name].files) if re.match(r"(components|materials)/", file)]
    texts = {file: (folder / file).read_text(encoding="utf-8") for file in files}
    entries = [(file, *each, factor) for file in files for each in numbers(parsed(texts[file])) for factor in FACTORS]
    for file, key, number, unit, factor in pick(entries):
        new = number * factor if number else factor
        try:
            (folder / file).write_text(json.dumps(changed(parsed(texts[file]), {key: f"{new!r}{unit}"})))
            after = load_project(folder, [name])
        except InputError:
            after = None
        except (KeyError, TypeError):  # a key with a dot in it
            continue
        finally:
            (folder / file).write_text(texts[file], encoding="utf-8")
        title, lines = f"{name}: {key} × {factor}", values.lines(name)
        if after is None:
            steps = [s for s in before.parts[name].sheet if s.key.removesuffix(".value") == key.removesuffix(".value")]
            if len(steps) == 1 and number and not steps[0].rows and "deg" not in unit and "°" not in unit:
                row = lines[steps[0].id]
                yield Trial(
                    title, edited(content, {(values.names.index(name), f"E{row.number}"): row.value * factor}), None
                )
        elif cells := cells_for(values, before, after):
            yield Trial(title, edited(content, cells), after)
            if roots := cells_for(values, before, after, ["solved"]):
                yield Trial(f"{title}, sought", edited(content, cells | roots), after, True)


def main(folders):
    tally, chance = Counter(), random.Random(1)

    def one_factor_each(entries):
        return [chance.choice(entries[first : first + len(FACTORS)]) for first in range(0, len(entries), len(FACTORS))]

    for folder in folders:
        with tempfile.TemporaryDirectory() as scratch:
            copy = Path(shutil.copytree(folder, Path(scratch, "project")))
            for name in load_project(copy).parts:
                made = list(trials(copy, name, one_factor_each))
                for trial, values in zip(made, recalculated([trial.content for trial in made]), strict=True):
                    found, states = list(faults(values, trial.project)), [r.state for r in values.lines(name).values()]
                    tally.update(trials=1, misleading=bool(found), lines=len(states), fresh=states.count(""))
                    tally.update([f"{'sought' if trial.is_sought else 'changed'} {values.verdict}"])
                    if found:
                        print("MISLEADING", trial.title, found[:3])
                print(name, dict(tally), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
