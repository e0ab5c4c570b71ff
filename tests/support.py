"""Helpers that the tests share."""

import contextlib
import io
import json
import math
import re
import shutil
import subprocess
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import pint
from pypdf import PdfReader

from calc.cli import main
from calc.project.loader import load_project
from calc.project.results import project_results

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
EXAMPLES = ROOT / "projects"
EXAMPLE_PROJECTS = sorted(path for path in EXAMPLES.iterdir() if (path / "project.yaml").exists())

PROJECT = "format: 1\ntitle: Test report\nnumber: T-001\nrevision: A\ndate: 2026-12-18\n"
COPPER = """\
name: Copper alloy
family: copper
points:
  - temperature: 800 K
    ultimate_strength: 142 MPa
    yield_strength: 85 MPa
    elastic_modulus: 118200 MPa
    reduction_of_area: 65 %
"""
LINER = """\
kind: chamber-liner
title: Liner
material: copper
service: {starts: 25, burn_time: 200 s}
hot_wall_temperature: 800 K
strain_range: 0.023
stress: 121 MPa
life_factor: 0.743
"""


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as exit:
            status = exit.code
    return Outcome(status, out.getvalue(), err.getvalue())


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def make_project(folder, part=LINER, files=None, settings=""):
    """A project with one component, `part`, and the materials of the reference cases."""
    for case in CASES.glob("*/materials"):
        shutil.copytree(case, folder / "materials", dirs_exist_ok=True)
    own = {"project.yaml": PROJECT + settings, "materials/copper.yaml": COPPER, "components/part.yaml": part}
    return write(folder, own | (files or {}))


def git(folder, *arguments):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    command = ["git", *identity, "-c", "maintenance.auto=false", *arguments]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def commit(folder):
    for arguments in (["init", "--template="], ["add", "-A"], ["commit", "-m", "Change"]):
        git(folder, *arguments)
    return git(folder, "rev-parse", "HEAD").strip()


def results_of(folder):
    return project_results(load_project(folder))


def calculate(folder, part, files=None, settings=""):
    """The results of one component. Every line that it prints must recompute."""
    results = results_of(make_project(folder, part, files, settings))["components"]["part"]
    assert_recomputes(results["steps"])
    return results


def values(results):
    return {name: step["value"] for name, step in results["steps"].items()}


def refusal(folder, part, files=None, settings=""):
    outcome = run("check", make_project(folder, part, files, settings))
    assert outcome.status == 2, outcome
    return outcome.err


def pdf_pages(path):
    return list(_pages_of(Path(path).read_bytes()))


@cache
def _pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def snapshot(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file()}


@cache
def _registry():
    registry = pint.UnitRegistry()
    registry.define("HB = []")
    return registry


@cache
def si_factor(unit, as_pint=False):
    """From pint, so that the check does not lean on our own table of units. Its own rpm counts radians."""
    unit = unit.replace("PS", "metric_horsepower").replace("Msi", "Mpsi")
    unit = unit if as_pint else unit.replace("rpm", "(1/min)")
    return _registry().Quantity(1.0, unit).to_base_units().magnitude if unit else 1.0


QUANTITY = re.compile(r"\((-?[\d.]+(?:e-?\d+)?) ((?:[^() ]|\([^() ]*\))+)\)")
READINGS = {"units": si_factor, "pint": partial(si_factor, as_pint=True), "digits": lambda unit: 1.0}


# A calculator works in decimals, and so drops the last binary digits before it rounds.
_BY_HAND = {
    "floor": lambda x: math.floor(round(x, 8)),
    "ceil": lambda x: math.ceil(round(x, 8)),
    "round": lambda x: math.copysign(math.floor(round(abs(x), 8) + 0.5), x),
    "sign": lambda x: (round(x, 15) > 0) - (round(x, 15) < 0),
    "cot": lambda x: 1 / math.tan(x),
}


def pocket_calculator(working, reading="units"):
    python = QUANTITY.sub(lambda match: f"({match[1]}*{READINGS[reading](match[2])!r})", working)
    return eval(python, {**vars(math), "min": min, "max": max, "abs": abs, **_BY_HAND, "__builtins__": {}})


def misses_by(working, printed, reading="units"):
    """In units of the printed result's last digit."""
    number, _, unit = printed.partition(" ")
    mantissa, _, power = number.partition("e")
    last_digit = 10.0 ** (int(power or 0) - len(mantissa.partition(".")[2]))
    return abs(pocket_calculator(working, reading) / READINGS[reading](unit) - float(number)) / last_digit


def assert_recomputes(steps):
    """With its units, whichever way an rpm is read, and by its digits alone."""
    for name, step in steps.items():
        for reading in READINGS if step["working"] is not None else ():
            assert misses_by(step["working"], step["printed"], reading) <= 1, (name, reading, step)


def points(results):
    return [point["id"] for point in results["open_points"]]
