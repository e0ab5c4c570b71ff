import csv
from functools import cache

import pytest
from support import CASES, EXAMPLE_PROJECTS, assert_recomputes

from calc.project.loader import load_project
from calc.project.results import part_results

ROWS = [
    (table.parent.name, row)
    for table in sorted(CASES.glob("*/expected.csv"))
    for row in csv.DictReader(table.read_text().splitlines())
]
PARTS = sorted({(case, row["component"]) for case, row in ROWS})


@cache
def part(case, name):
    return load_project(CASES / case, [name]).parts[name]


@pytest.mark.parametrize(("case", "name"), PARTS)
def test_steps_match_the_separate_implementation(case, name):
    rows = [row for of_case, row in ROWS if (of_case, row["component"]) == (case, name)]
    expected = {row["step"]: float(row["recomputed"]) for row in rows}
    assert {step: part(case, name).sheet[step].value for step in expected} == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize(("case", "name"), PARTS)
def test_verdicts_are_the_published_ones(case, name):
    fails = {"turbine-blade": {"damage"}, "steel-impeller": {"life", "damage"}} if case == "engine-as-printed" else {}
    sheet = part(case, name).sheet
    assert {key for key, check in sheet.checks.items() if not check.passed} == fails.get(name, set())
    assert sheet.verdict == ("fail" if name in fails else "pass")


@pytest.mark.parametrize("system", ["si", "technical", "us"])
def test_every_printed_line_recomputes(system):
    parts = [part(*key) for key in PARTS] + [p for path in EXAMPLE_PROJECTS for p in load_project(path).parts.values()]
    for each in parts:
        steps = part_results(each, system)["steps"]
        assert any(step["working"] for step in steps.values())
        assert_recomputes(steps)


def test_the_documented_line_of_results():
    step = part_results(part("engine", "throat-liner"), "si")["steps"]["static_margin"]
    assert step == {
        "label": "E91a",
        "value": pytest.approx(2.7687, abs=1e-4),
        "unit": "",
        "working": "2*(142 MPa)*exp(0.1652)/(121 MPa)",
        "printed": "2.769",
    }
