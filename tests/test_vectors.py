"""Tables, vectors, choices, functions, integrals and systems in custom sheets."""

import math
from functools import partial

import numpy as np
import pytest
from scipy.integrate import quad
from support import (
    PROJECT,
    READINGS,
    assert_recomputes,
    commit,
    pocket_calculator,
    points,
    results_of,
    run,
    values,
    write,
)

from calc.project.loader import load_project
from calc.project.problems import InputError
from calc.render.language import Words
from calc.render.lines import step_lines
from calc.render.notation import Notation
from calc.review.audit import _part_differences
from calc.sheet.source import with_numbers
from calc.sheet.working import Printer
from calc.studies.running import subject_of
from calc.units.printing import Printed

CHART = "chart: {ratio: [0.02, 0.05, 0.1, 0.2], factor: [2.7, 2.1, 1.7, 1.4]}"
GRID = "grid: {u: [1, 2, 4], v: [10 mm, 20 mm], z: [[10, 20], [20, 40], [40, 80]]}"
TABLES = f"tables: {{{CHART}, {GRID}, threads: threads.csv}}\n"
FILES = {
    "threads.csv": "name,area (mm^2),d (mm),D (mm),grade\nM10,58.0,10,16,8.8\nM12,84.3,12,18,10.9\nM16,157,16,24,8.8\n",
    "cases.csv": "case,F (kN),M (N*m),type\nLift-off,30,120,limit\nGust,12,400,limit\nLanding,41,20,ultimate\n",
}
CASES = """\
inputs: {A: 100 mm^2, W: 2000 mm^3}
tables: {cases: cases.csv}
steps:
  direct: (1.5 if cases.type == "limit" else 1)*cases.F/A
  bending: cases.M/W
checks: {pull: direct <= 420 MPa, bend: bending <= 250 MPa}
"""


def project(folder, part, files=None):
    return write(
        folder, {"project.yaml": PROJECT, "components/part.yaml": "kind: custom\n" + part} | FILES | (files or {})
    )


def calculated(folder, part, files=None):
    results = results_of(project(folder, part, files))["components"]["part"]
    assert_recomputes(results["steps"])
    return results


def printed(folder, part):
    """The lines of every step, as the texts of their pieces."""

    def flat(node):
        return node if isinstance(node, str) else "".join(map(flat, node)) if isinstance(node, tuple) else ""

    sheet, printer, notation = (
        load_project(project(folder, part)).parts["part"].sheet,
        Printer("si"),
        Notation(Words("si")),
    )
    lines = (line for step in sheet if step.formula for line in step_lines(step, printer.working(step), notation))
    return ["".join("=".join(map(flat, line.members)).split()) for line in lines]


def stopped(folder, part, files=None):
    try:
        results = calculated(folder, part, files)
    except InputError as error:
        assert all(problem.line > 1 for problem in error.problems)
        return " ".join(map(str, error.problems))
    assert results["verdict"] == "error"
    return results["error"]


VALUES = {
    "floor(0.3/0.1)": 3,
    "ceil(2.1/0.3)": 7,
    "ceil((1000.001 mm - 1000 mm)/(0.001 mm))": 1,
    "floor((1000.001 mm - 1000 mm)/(0.001 mm))": 1,
    "floor(2.9999999)": 2,
    "ceil(3.0000001)": 4,
    "floor(-2.5)": -3,
    "round(2.5) + round(-0.5)": 2,
    "round(1.005, 2)": 1.01,
    "ceil(7.3 mm, 2 mm)": 0.008,
    "floor(47°, 15°)": math.pi / 4,
    "sign(-3 kN) + sign(0.1 + 0.2 - 0.3)": -1,
    "cot(30°)": math.sqrt(3),
    "atan2(1 m, -1000 mm)": 0.75 * math.pi,
    "interp(0.075, chart.ratio, chart.factor)": 1.9,
    "interp(0.6/3, chart.ratio, chart.factor)": 1.4,
    "interp(1.9, chart.factor, chart.ratio)": 0.075,
    "interp(3, 12 mm, grid.u, grid.v, grid.z)": 36,
    "2*interp(1.5, 2 cm, grid.u, grid.v, grid.z)": 60,
    "interp(5 mm, [0 mm, 20 mm], [1 kN, 3 kN])": 1500,
    'lookup("M12", threads.name, threads.D - threads.d)': 0.006,
    "lookup(1.6 cm, threads.d, threads.area)": 157e-6,
    'lookup("10.9", threads.grade, threads.d)': 0.012,
    "lookup(2, 20 mm, grid.u, grid.v, grid.z)": 40,
    "min(threads.d if threads.area >= 60 mm^2 else 1 m)": 0.012,
    "next_up(60 mm^2, threads.area, threads.d)": 0.012,
    "sum((chart.factor - mean(chart.factor))^2)/count(chart.factor)": np.var([2.7, 2.1, 1.7, 1.4]),
    "sum(1/i^2, i, 1, 3)": 49 / 36,
    "sum(i, i, 1, 1000)": 500500,
    "rms(threads.d)": math.sqrt(500 / 3) / 1000,
    "K1(K1(2))": 26,
    "integral(sin(t), t, 0°, 180°)": 2,
    "integral(sin(t), t, 0, 2*pi)": 0,
    "integral(1/sqrt(1 - t^2), t, -1, 1)": math.pi,
    "integral(ln(t), t, 0, 1)": -1,
    "integral(1/t^2, t, 1e-4, 1)": 9999,
    "integral(2 kN/m, t, 3 m, 1 m)": -4000,
    "integral(1 if abs(t - 0.4137) < 1e-5 else 0, t, 0, 1)": 2e-5,
    "integral(exp(-((t - 0.377)/1e-4)^2), t, 0, 1)": 1e-4 * math.sqrt(math.pi),
    "integral(exp(-t^2), t, -1e4, 3e4)": math.sqrt(math.pi),
    "integral(floor(t), t, 0, 4.5)": 8,
    "integral(interp(t, chart.ratio, chart.factor), t, 0.02, 0.2)": 0.072 + 0.095 + 0.155,
    "integral(integral(t*w, w, 0, t), t, 0, 2)": 2,
    "sum(integral(t, t, 0, chart.ratio))": 0.0529 / 2,
}


def test_values(tmp_path):
    part = TABLES + 'functions: {"rms(v)": sqrt(mean(v^2)), K1(v): v^2 + 1}\nsteps:\n'
    part += "".join(f"  x{number}: '{formula}'\n" for number, formula in enumerate(VALUES))
    found = calculated(tmp_path, part)
    assert "error" not in found
    for number, (formula, value) in enumerate(VALUES.items()):
        assert found["steps"][f"x{number}"]["value"] == pytest.approx(value, rel=1e-7, abs=0), formula
    assert len(printed(tmp_path, part)) > len(VALUES)


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        ("interp(0.01, chart.ratio, chart.factor)", "0.01 is outside the table"),
        ("interp(0.2000001, chart.ratio, chart.factor)", "never extrapolated"),
        ("interp(3, 21 mm, grid.u, grid.v, grid.z)", "21 mm is outside"),
        ("interp(5, 15 mm, grid.u, grid.v, grid.z)", "at 10 mm, 5 is outside"),
        ("interp(2, [1, 3, 2, 4], chart.factor)", "does not at row 3"),
        ("interp(1 mm, chart.ratio, chart.factor)", "cannot compare"),
        ("interp(30°, grid.z, grid.u)", "would be radians"),
        ("integral(2 s, s, 0, 1)", "could be the variable"),
        ("interp(1, 2, 3)", "columns"),
        ('lookup("M14", threads.name, threads.area)', "no row of the table has “M14”"),
        ("lookup(8.8, threads.grade, threads.area)", "rows 1 and 3"),
        ("2*threads.name", "threads.csv:2"),
        ("threads.aera", "did you mean 'area'"),
        ("threads.d*chart.ratio", "has 3 values and chart.ratio has 4"),
        ("1/(threads.d - 12 mm)", "division by zero, in row 2, “M12”"),
        ("max(sqrt(chart.factor - 1.5))", "negative number, in row 4"),
        ("sum(3 mm)", "one vector"),
        ("floor(7.3 mm)", "floor(t, 1 mm)"),
        ("ceil(7.3°)", "radians"),
        ("cot(180°)", "cotangent"),
        ("atan2(0 m, 0 m)", "no length"),
        ("integral(1/t, t, 0, 1)", "diverges"),
        ("integral(1/(t - 0.3), t, 0, 1)", "integra"),
        ("integral(1/(t - 0.5)^2, t, 0, 1)", "integra"),
        ("integral(tan(t), t, 0, pi)", "integra"),
        ("integral(1/(1 - t), t, 0, 1)", "diverges"),
        ("integral(sqrt(t), t, -1, 1)", "integrand has no value"),
        ("sum(i, i, 1, 2.5)", "whole number"),
        ("sum(i, i, 1, 10001)", "10000 terms"),
        ("again(1)", "calls itself"),
    ],
)
def test_what_has_no_value_stops_the_sheet(tmp_path, formula, said):
    assert said in stopped(tmp_path, f"{TABLES}functions: {{again(v): again(v)}}\nsteps:\n  x: '{formula}'")


@pytest.mark.parametrize(
    ("part", "said"),
    [
        ("tables: {t: {a: [1, 2], b: [1]}}\nsteps: {x: t.a}", "one length"),
        ("tables: {t: [{a: 1, b: 2}, {a: 1}]}\nsteps: {x: t.a}", "same keys"),
        ("steps: {x: 'max(1, 2)', y: max(1, 2)}", "put the formula in quotes"),
        ("tables: {t: {file: cases.csv, columns: {G: {unit: kN}}}}\nsteps: {x: t.F}", "no column 'G'"),
        ("tables: {t: {F: [20 °C, 30 °C]}}\nsteps: {x: t.F}", "temperatures or differences"),
        ("inputs: {v: [10, 20 mm]}\nsteps: {x: v}", "row 1"),
        ("inputs: {v: [1, 2], w: [1, 2, 3]}\nchecks: {c: v <= w}", "checks.c: v has 2 values"),
        ("inputs: {v: [1, 2]}\nsteps: {x: 2*v}\noverrides: {x: {value: 1, reason: r}}", "in each row"),
        ("inputs: {e: {choice: a, options: [a, b]}}\nsteps:\n  x: 1 if e == 'c' else 2", "is never 'c'"),
        ("steps: {s: {equations: [x + y = 1], between: {x: [0, 1], y: [0, 1]}}}", "2 unknowns"),
        ("steps: {s: {equations: [x + y = 3, x = y], between: {x: [0, 1], y: [0, 1]}}}", "no root"),
        ("steps: {s: {equations: [x + y = 1, 2*x + 2*y = 2], between: {x: [0, 1], y: [0, 1]}}}", "do not fix"),
        ("steps: {s: {equations: [x^2 + y^2 = 2, x = y], between: {x: [-2, 2], y: [-2, 2]}}}", "several roots"),
        ("steps: {s: {equations: [1/(x - 0.3) = 0, x = y], between: {x: [0, 1], y: [0, 1]}}}", "no root"),
    ],
)
def test_refusals(tmp_path, part, said):
    assert said in stopped(tmp_path, part)


def test_a_table_from_a_file_has_limits_and_is_accounted_for(tmp_path):
    part = "tables: {t: t.csv}\nsteps: {x: sum(t.F)}"
    assert "100000 rows" in stopped(tmp_path, part, {"t.csv": "F (N)\n" + "1\n" * 100_001})
    assert "t.csv:4" in stopped(tmp_path, part, {"t.csv": "part,F (N)\na,1\nb,2\nTotal,3\n"})
    assert "t.csv:3" in stopped(tmp_path, part, {"t.csv": "part,F (N)\na,1\nb,\nc,3\n"})
    part = "tables: {t: {file: cases.csv, where: {type: limit}}}\nchecks: {c: t.F <= 35 kN}"
    (reading,) = load_project(project(tmp_path, part)).parts["part"].readings
    assert (reading.rows, reading.left_out, reading.unused) == (2, 1, ["M (N*m)"])


def test_degrees_in_a_column(tmp_path):
    part = "tables: {t: t.csv}\ninputs: {T: 150 °C}\nsteps:\n  E: interp(T, t.T, t.E)\n  F: interp(60 °C, t.T, t.E)"
    found = values(calculated(tmp_path, part, {"t.csv": "T (°C),E (GPa)\n20,210\n100,206\n200,200\n"}))
    assert (found["E"], found["F"]) == pytest.approx((203e9, 208e9))


def test_each_check_is_governed_by_its_own_row(tmp_path):
    results = calculated(tmp_path, CASES)
    pull, bend = results["checks"].values()
    assert results["verdict"] == "fail"
    assert (pull["value"], pull["row"], pull["failing_rows"]) == (pytest.approx(450e6), 1, [1])
    assert (bend["value"], bend["row"], bend["passed"]) == (pytest.approx(200e6), 2, True)
    assert results["steps"]["direct"]["elements"] == pytest.approx([450e6, 180e6, 410e6])
    assert "400 N*m" in results["steps"][bend["step"]]["working"]
    write(tmp_path, {"components/other.yaml": "kind: custom\ninputs: {s: part.direct}\nchecks: {c: s <= 1 GPa}"})
    assert "in each row" in run("check", tmp_path).err


def test_round_off_turns_no_row(tmp_path):
    part = (
        "inputs: {hole: [50.03 mm, 1000.025 mm, %s], pin: [50 mm, 1000 mm, 50 mm]}\nchecks: {c: hole - pin >= 0.025 mm}"
    )
    assert calculated(tmp_path, part % "50.025 mm")["checks"]["c"]["failing_rows"] == []
    assert calculated(tmp_path, part % "50.024999 mm")["checks"]["c"]["failing_rows"] == [3]


@pytest.mark.parametrize(
    ("part", "point"),
    [
        ("inputs: {s: [100 MPa, -900 MPa]}\nchecks: {c: s <= 200 MPa}", "c.sign"),
        ("inputs: {s: [100 MPa, -900 MPa]}\nchecks: {c: max(s) <= 200 MPa}", "c.sign"),
        ("inputs: {P: [0.1, 3]}\nsteps: {s: 1/(1 - P)}\nchecks: {c: s <= 2}", "c.sign"),
        ("inputs: {e: {choice: Free}}\nsteps:\n  k: 2 if e == 'free' else 1\nchecks: {c: k <= 1.5}", "e.near-miss"),
        ("tables: {t: {F: [1, 2], torque: [5, 6]}}\nchecks: {c: t.F <= 3}", "columns-not-used"),
        ("tables: {a: {name: [x, y], F: [1, 4]}, b: {name: [y, x], R: [2, 5]}}\nchecks: {c: a.F <= b.R}", "b.order"),
        ("inputs: {p: 5 %}\nsteps:\n  k: interp(p, [0, 10], [1, 3])\nchecks: {c: k <= 1.5}", "k.percentage"),
        ("inputs: {v: [1, 9]}\nranges: {small: v <= 5}\nchecks: {c: v <= 10}", "small-out-of-range"),
    ],
)
def test_a_doubtful_pass_is_not_quiet(tmp_path, part, point):
    results = calculated(tmp_path, part)
    assert (results["verdict"], points(results)) == ("pass", [point])


def test_systems(tmp_path):
    part = """\
inputs: {P: [10 kN, 16 kN], k1: 3 kN/mm, k2: 5 kN/mm}
steps:
  stretch: F1/k1
  bars: {equations: [F1 + F2 = P, F1/k1 = F2/k2], between: {F1: [0 N, 1e9 N], F2: [0 N, 1e9 N]}}
  curves: {equations: [x^2 + y^2 = 25, y = exp(x - 3) + 3, z*x = 0], between: {x: [1, 9], y: [0, 9], z: [-1, 1]}}
"""
    steps = calculated(tmp_path, part)["steps"]
    assert steps["F2"]["elements"] == pytest.approx([6250, 10000], rel=1e-9)
    assert steps["stretch"]["elements"] == pytest.approx([0.00125, 0.002], rel=1e-9)
    assert [steps[name]["value"] for name in "xyz"] == pytest.approx([3, 4, 0], rel=1e-9, abs=0)
    assert "equation1,leftside:3750N+6250N=10000N" in printed(tmp_path, part)


def test_lines_show_what_they_used(tmp_path):
    part = """inputs: {size: {choice: M12}, r: 0.075}
functions: {twice(v): 2*v}
steps:
  k: twice(interp(r, chart.ratio, chart.factor))
  A: lookup(size, threads.name, threads.area) if size != "M10" else 0
"""
    lines = printed(tmp_path, TABLES + part)
    assert {"row2of“chart”:ratio=0.05;factor=2.1", "row3of“chart”:ratio=0.1;factor=1.7"} < {*lines}
    assert {"wheretwicev()=2·v", "sincesize=“M12”≠“M10”", "row2of“threads”:name=“M12”;area=84.3mm2"} < {*lines}


@pytest.mark.parametrize("reading", ["units", "digits"])
@pytest.mark.parametrize(
    "formula",
    [
        "integral(1/(6.9e-12 m*(1.12*s*sqrt(pi*a)/(1 MPa*m^0.5))^3), a, 1 mm, L)",
        "integral(s*L^2*a/L, a, 0 in, 2*L)",
        "integral(s*cos(a), a, 10°, 1 rad)",
    ],
)
def test_an_integral_recomputes_from_its_printed_numbers(tmp_path, formula, reading):
    loaded = load_project(project(tmp_path, f"inputs: {{s: 120.456 MPa, L: 1 cm}}\nsteps:\n  x: {formula}"))
    working = Printer("si").working(loaded.parts["part"].sheet["x"])
    (integral,) = working.substituted
    shown, factor = integral.variable.kind.shown_in("si"), READINGS[reading]

    def read(part, variable=0):
        numbers = working.numbers | {integral.variable: Printed(f"{variable:.15f}", shown)}
        return pocket_calculator(with_numbers(part, numbers), reading)

    term, *limits = integral.children
    total = quad(partial(read, term), *(read(limit) / factor(shown.name) for limit in limits))[0] * factor(shown.name)
    assert total / factor(working.result.unit.name) == pytest.approx(float(working.result.number), rel=1e-3)


def test_a_study_agrees_with_single_sheets(tmp_path):
    part = f"""{TABLES}inputs: {{a: 1.5, v: [1, 2, 3]}}
functions: {{f(w): w*a}}
steps:
  p: interp(a/10, chart.ratio, chart.factor*a) + interp(v, 10 mm*a, grid.u, grid.v, grid.z)
  q: interp(0.1, chart.ratio*a, chart.factor) + lookup(ceil(a), grid.u if grid.v < 15 mm else 0, grid.z)
  s: sum(f(v))/max(p) + sum(a/i, i, 1, ceil(a)) + integral(t^a if t < a/2 else 0, t, 0, v)
  pair: {{equations: [x + y = v, x = a*y], between: {{x: [0, 9], y: [0, 9]}}}}
  z: {{equation: "z^3 = sum(v*z)*a", between: [0.5, 9]}}
  w: [a, 2, 3 - a]
checks: {{p: p >= 14, q: q <= 22, s: s <= 2, x: x*z <= 5, w: w <= 1.6*v}}
"""
    loaded = load_project(project(tmp_path, part))
    subject, samples = subject_of(loaded, loaded.parts["part"]), np.array([1.0, 1.3, 1.9, 2.5])
    outcome = subject.evaluate({subject.variable("a"): samples})
    assert outcome.invalid.tolist() == [False, False, False, True]
    for index, sample in enumerate(samples[:3]):
        for name, check in subject.with_values({"a": sample}).checks.items():
            assert outcome.values[name][index] == pytest.approx(check.actual.value, rel=1e-7), (name, sample)
            assert outcome.failed[name][index] != check.passed


def test_every_row_is_in_the_fingerprint_the_diff_and_the_audit(tmp_path):
    before = calculated(tmp_path, CASES)
    commit(tmp_path)
    in_newtons = FILES["cases.csv"].replace("kN", "N").replace(",30,", ",30000,").replace(",12,", ",12000,")
    assert (
        calculated(tmp_path, CASES, {"cases.csv": in_newtons.replace("41", "41000")})["fingerprint"]
        == before["fingerprint"]
    )
    for old, new, key in (("ultimate", "other", "tables.cases.type[3]"), ("41", "40", "tables.cases.F[3]")):
        after = calculated(tmp_path, CASES, {"cases.csv": FILES["cases.csv"].replace(old, new)})
        assert after["fingerprint"] != before["fingerprint"]
        changed = run("diff", tmp_path, "HEAD", "--format", "json").json["components"]["part"]
        assert (list(changed["inputs"]), changed["files"]) == ([key], ["cases.csv"])
    assert list(changed["steps"]) == ["direct[3]"]
    assert "the rows of part.direct differ" in _part_differences("part", before, after, True)


PARIS = "inputs: {a: 1 mm, ds: 100 MPa}\n"
SIZES = "tables: {t: {d: [16 mm, 10 mm, 20 mm, 20 mm], m: [2, 1, 3, 4]}}\n"


@pytest.mark.parametrize(
    ("part", "said"),
    [
        (PARIS + "steps:\n  r: sqrt(a)\n  K: ds*r\n  N: integral(1/K, a, a, 9 mm)", 'make it a function, "K(a)"'),
        ("inputs: {n: 1}\nsteps:\n  F: 2*n\n  S: sum(F, n, 1, 4)", "not change with the variable of this sum"),
        (PARIS + "functions: {f(a): 2*K}\nsteps: {K: ds*a, s: f(2*a)}", "not change with the parameter of f"),
        (PARIS + "functions: {f(w): w*a}\nsteps:\n  N: integral(f(2), a, 0 m, 1 m)", "add a to that function's"),
        (PARIS + "functions: {f(w): w*a, g(a): a + f(2)}\nsteps: {s: g(1 m)}", "add a to that function's"),
        (PARIS + "steps:\n  K: 2*x\n  x: {equation: K + x = a, between: [0 m, 1 m]}", "a cycle"),
        (PARIS + "steps:\n  K: 2*x\n  s: {equations: [K + x = a], between: {x: [0 m, 1 m]}}", "a cycle"),
        (
            PARIS + "functions: {f(a): 2*K}\nsteps:\n  K: ds*a\n  p: {plot: {y: f(x), x: x, between: [0 m, 1 m]}}",
            "not change with the parameter of f",
        ),
        ("inputs: {x: [300 K, 20 °C]}\nsteps: {y: x}", "20 °C could be a temperature or a difference"),
        ("inputs: {x: [90 %, 95]}\nsteps: {y: x}", "95 stands among percentages"),
        ("inputs: {x: [5 1/s, 60 rpm, 9 rad/s, 3 deg/s]}\nsteps: {y: x}", "not a unit of rotational speed"),
        ("inputs: {x: [100 in-lb, 5 kg*m]}\nchecks: {c: x <= 9 N*m}", "cannot compare"),
        ("tables: {t: cells.csv}\nsteps: {y: t.x}", "t.x could hold temperatures or differences"),
        ("tables: {t: cells.csv}\nsteps: {y: t.P}", "lb is ambiguous"),
    ],
)
def test_what_would_be_misread_is_refused(tmp_path, part, said):
    with pytest.raises(InputError) as refused:
        load_project(project(tmp_path, part, {"cells.csv": "x,P\n20 °C,100 lb\n30 °C,200 lb\n"}))
    assert said in str(refused.value)


def test_a_variable_may_have_an_inputs_name_where_nothing_stands_still(tmp_path):
    part = PARIS + "functions: {f(a): a*K}\nsteps:\n  K: 2*a\n  b: 3*a\n  s: f(a)\n  N: integral(a, a, a, b)"
    found = values(calculated(tmp_path, part))
    assert (found["s"], found["N"]) == pytest.approx((2e-6, 4e-6))


def test_each_element_keeps_its_own_unit(tmp_path):
    part = "inputs: {M: [100 ft-lb, 5 N*m], T: [300 K, 20 °C]}\ntables: {t: t.csv}\nsteps: {a: M, b: T, c: t.M}"
    steps = calculated(tmp_path, part, {"t.csv": "M\n100 ft-lb\n12 in-lb\n"})["steps"]
    found = [each for name in "abc" for each in steps[name]["elements"]]
    assert found == pytest.approx([135.5818, 5, 300, 293.15, 135.5818, 1.355818], rel=1e-6)


@pytest.mark.parametrize(
    ("part", "found"),
    [
        ("tables: {a: {F: [1, 4]}, b: {R: [2, 5]}}\nchecks: {c: a.F <= b.R}", ["b.paired"]),
        ("tables: {a: {F: [1, 4]}, b: {R: [2, 5]}}\nchecks: {c: max(a.F/b.R) <= 1}", ["b.paired"]),
        ("tables: {a: {id: [1, 2], F: [1, 4]}, b: {id: [1, 2], R: [2, 5]}}\nchecks: {c: a.F <= b.R}", ["b.paired"]),
        ("tables: {a: {id: [x, y], F: [1, 4]}, b: {id: [x, y], R: [2, 5]}}\nchecks: {c: a.F <= b.R}", []),
        ("tables: {a: {F: [1, 4]}, b: {R: [4, 5]}}\nchecks: {c: a.F <= min(b.R)}", []),
        ("inputs: {F: [1, 4]}\ntables: {b: {R: [2, 5]}}\nchecks: {c: F <= b.R}", ["F.paired"]),
        ("inputs: {S: [300 MPa, 300 GPa], s: 200 MPa}\nchecks: {c: s <= S}", ["c.reserve-implausible"]),
        ("inputs: {E: [200 GPa, 2e5 GPa]}\nchecks: {c: 1 GPa/E <= 0.01}", ["E.stress-implausible"]),
        ("inputs: {T: [20 °C, -280 °C]}\nchecks: {c: T <= 150 °C}", ["T.below-absolute-zero"]),
        ("inputs: {T: [20 °C, -270 °C]}\nchecks: {c: T <= 150 °C}", []),
        (
            "inputs: {R: 99 %}\ntables: {t: {R: [0, 99], K: [1, 2]}}\nsteps:\n  k: interp(R, t.R, t.K)\n"
            "checks: {c: k <= 1.5}",
            ["k.percentage"],
        ),
    ],
)
def test_open_points_on_rows_that_are_not_worked(tmp_path, part, found):
    results = calculated(tmp_path, part)
    assert (results["verdict"], points(results)) == ("pass", found)


def test_the_next_size(tmp_path):
    part = SIZES + (
        "inputs: {need: [11 mm, 1 cm, 17 mm, 2 mm]}\nsteps:\n  d: next_up(need, t.d)\n"
        "  m: next_down(19 mm, t.d, t.m)\n  e: next_up(0.1 mm*3/0.03, t.d)\n"
    )
    results = calculated(tmp_path, part)
    assert results["steps"]["d"]["elements"] == pytest.approx([0.016, 0.01, 0.02, 0.01])
    assert (values(results)["m"], values(results)["e"], points(results)) == (2, 0.01, ["no-checks"])
    lines = printed(tmp_path, part)
    assert lines[0].count(",") == 1 and lines[1].startswith("row1of“t”") and lines[1].endswith("16mm")


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        ("next_up(21 mm, t.d)", "no row of the table has 21 mm or more: the greatest is 20 mm"),
        ("next_down(9 mm, t.d)", "no row of the table has 9 mm or less: the least is 10 mm"),
        ("next_up(17 mm, t.d, t.m)", "rows 3 and 4 of the table both have 20 mm"),
    ],
)
def test_no_size_fits(tmp_path, formula, said):
    results = calculated(tmp_path, f"{SIZES}steps:\n  d: {formula}")
    assert results["verdict"] == "error" and said in " ".join(str(results["error"]).replace("\\xa0", " ").split())


@pytest.mark.parametrize(("old", "new"), [("v^2", "v^3"), ("i, 1, 3", "i, 2, 3"), ("t, 0, 1", "t, 0.5, 1")])
def test_the_fingerprint_covers_a_functions_formula_and_a_lower_limit(tmp_path, old, new):
    """Or a signed component would pass for unchanged."""
    part = "functions: {f(v): v^2}\nsteps: {x: f(2), y: 'sum(i, i, 1, 3)', z: 'integral(t, t, 0, 1)'}"
    before, after = (load_project(project(tmp_path, each)).fingerprint for each in (part, part.replace(old, new)))
    assert before != after


def test_rows_that_cancel_add_up_to_zero_and_not_to_a_passing_trace(tmp_path):
    part = "tables: {t: {F: [0.1, 0.2, -0.3]}}\nsteps: {total: sum(t.F)}\nchecks: {pressed: total > 0}"
    sheet = load_project(project(tmp_path, part)).parts["part"].sheet
    assert (sheet["total"].value, sheet.verdict) == (0, "fail")
