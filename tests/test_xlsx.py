"""The workbook, recalculated in LibreOffice from its formulas alone."""

import io
import json
import random
import re
import shutil
import zipfile

import openpyxl
import pytest
from parts import SOUND, changed
from support import EXAMPLE_PROJECTS, make_project, run
from workbooks import Values, edited, faults, recalculated, trials, workbook_of

from calc.project.loader import load_project
from calc.render.xlsx.names import Names

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")

ARITHMETIC = """\
kind: custom
title: "=HYPERLINK(\\"http://example.invalid\\") \\x01"
inputs:
  x: {value: 3, text: "<r>+1</r>"}
  z: {value: 0, text: "@SUM(A1)"}
  A1: -2.5
  d: 20 mm
  D: 1.5 in
  F: 12 kN
  turn: 30 deg
  n: 3000 rpm
  hot: {value: 150 degC, kind: temperature}
  cold: {value: 68 degF, kind: temperature}
  count: 4
steps:
  minus: -x^2
  tower: 2^x^2
  nil: z^z
  third: (x - 2)^(1/3)
  down: floor(A1) + 10*ceil(A1) + 100*round(A1) + 1000*floor(0.3/0.1)
  direction: atan2(d, -D)
  logs: ln(x) + log10(x) + exp(-x) + sinh(x)/cosh(x) + tanh(x) + sign(A1)
  trig: sin(turn) + 1/cos(turn) + tan(turn) + cot(turn) + asin(1/x) + acos(1/x) + atan(x)
  speed: pi*D*n
  rise: hot - cold
  stress: F/(pi*(D^2 - d^2)/4)
  wall: d/4 if d < 25 mm else max(D/8, 3 mm)
  squares: sum(x*i^2, i, 1, count)
  capped: sum(min(i, x), i, 1, 5)
  work: integral(F*s/D, s, 0 m, d)
  depth: {equation: "depth^3 + depth*d^2 = D^3", between: [0 mm, 100 mm]}
  pair: {equations: [F1 + F2 = F, F1/d = F2/D], between: {F1: [0 N, F], F2: [0 N, F]}}
checks:
  stress: stress <= 20 MPa
  depth: depth > 30 mm
  share: F1 < 5 kN
"""
TABLES = """\
kind: custom
tables:
  chart: {ratio: [0.02, 0.05, 0.2], factor: [2.7, 2.1, 1.5]}
  falling: {size: [40 mm, 20 mm, 5 mm], factor: [0.8, 0.9, 1]}
  threads: {name: [M10, M12, M16], area: [58 mm^2, 84.3 mm^2, 157 mm^2]}
functions: {"radius(u, v)": sqrt(u^2 + v^2)}
inputs:
  r: 1.5 mm
  d: 25 mm
  size: {choice: M12}
  loads: [10 kN, 14 kN, 6 kN]
  limits: [400 MPa, 600 MPa, 200 MPa]
  taken: {from: arithmetic.stress, source: The first sheet}
steps:
  k: interp(r/d, chart.ratio, chart.factor)*interp(d, falling.size, falling.factor)
  A: lookup(size, threads.name, threads.area)
  bigger: next_up(r*d*2, threads.area)
  smaller: next_down(r*d*4, threads.area)
  bonus: 1.1 if size == "M16" else 1
  stresses: bonus*k*loads/A + taken
  spread: radius(max(loads), mean(loads))/count(loads)
  energy: sum(loads*stresses)
  listed: "[r, d, r + d]"
  side: {equation: "side^2*limits = loads", between: [0 mm, 100 mm]}
checks:
  rows: stresses <= limits
  side: side <= 8 mm
"""
STOPPED = "kind: custom\ninputs: {x: 1}\nsteps: {y: 2*x, z: 1/(x - 1)}\nchecks: {y: y > 0}\n"
REGIMES = changed(
    SOUND["notch"],
    {"regimes": [{"name": "first"}, {"name": "second"}, {"name": "third", "service": {"starts": 3, "burn_time": "9 s"}}]},
)


def sheets(folder, settings=""):
    files = {"components/arithmetic.yaml": ARITHMETIC, "components/tables.yaml": TABLES}
    return make_project(folder, json.dumps(SOUND["liner"]), files, settings)


def kinds(folder, settings=""):
    return make_project(folder, json.dumps(REGIMES), {f"components/{n}.yaml": json.dumps(p) for n, p in SOUND.items()}, settings)
