import pytest
from support import PROJECT, run, write

from calc.project.loader import load_project
from calc.render.outline import Outline
from calc.render.summary import summary_context
from calc.review.diff import compare
from calc.review.releasing.obstacles import obstacles

SHEET = """\
kind: custom
tables: {rows: {load: [110 MPa, 330 MPa, 500 MPa], allowed: [50 MPa, 300 MPa, 600 MPa]}}
inputs: {a: 1.45004, s: 310 MPa, m: -0.2,
  T: {value: 120 °C, kind: temperature}, hottest: {value: 100 °C, kind: temperature}}
steps: {margin: 1*a, sigma: 1*s, excess: 1*m, each: 1*rows.load, third: 0.3 - 0.1*a/a}
checks:
"""
MARGIN, STRESS, NEGATIVE, ROWS = "margin >= 1.5", "sigma <= 300 MPa", "excess >= 0", "each <= rows.allowed"


def waived(folder, check, *limits, more=""):
    entries = "".join(f"  - component: tie\n    check: c\n    reason: Rig\n    limit: {limit}\n" for limit in limits)
    files = {"project.yaml": f"{PROJECT}waivers:\n{entries}{more}", "components/tie.yaml": f"{SHEET}  c: {check}\n"}
    return write(folder, files)


def against(folder):
    return [found for found in obstacles(load_project(folder)) if "open point" not in found]


@pytest.mark.parametrize(
    ("check", "within", "beyond"),
    [
        (MARGIN, "1,45", "1.45005"),
        (MARGIN, "1.45004", "1.5"),
        (STRESS, "0.32 GPa", "309,9 МПа"),
        ("300 MPa > sigma", "310 MPa", "44 ksi"),
        (NEGATIVE, "-0.25", "−0.1"),
        (ROWS, "330 MPa", "200 MPa"),
        ("T <= hottest", "125 °C", "390 K"),
        ("third >= 1", "0.2", "0.2000001"),
    ],
)
def test_a_waiver_covers_values_up_to_its_limit(tmp_path, check, within, beyond):
    assert against(waived(tmp_path, check, within)) == []
    assert "beyond its waiver's limit" in against(waived(tmp_path, check, beyond))[0]


def test_a_limit_needs_the_unit_of_its_check(tmp_path):
    for check, limit in ((STRESS, "320"), (STRESS, "320 mm"), (MARGIN, "1.4 MPa"), (MARGIN, "nan")):
        outcome = run("check", waived(tmp_path, check, limit))
        assert (outcome.status, "project.yaml:10: waivers[1].limit" in outcome.err) == (2, True)


def test_the_short_spelling_takes_a_limit(tmp_path):
    waived(tmp_path, STRESS, more="  tie.c: {reason: Rig, limit: 305 MPa}")
    assert "310 MPa, beyond its waiver's limit of 305 MPa" in against(tmp_path)[0]
    assert "project.yaml:7: waivers.tie.c" in run("check", tmp_path).err


@pytest.mark.parametrize("limits", [("1.46", "1"), ("1", "1.46"), ("", "1.46")])
def test_the_tightest_of_several_limits_holds(tmp_path, limits):
    assert against(waived(tmp_path, MARGIN, *limits))
    assert "several waivers" in run("check", tmp_path).err


def test_a_strict_project_needs_a_limit_only_to_release_a_failing_check(tmp_path):
    assert against(waived(tmp_path, MARGIN, "")) == []
    assert "needs a limit" in against(waived(tmp_path, MARGIN, "", more="strict: true"))[0]
    assert "has no limit" in run("check", tmp_path).err
    assert against(waived(tmp_path, "margin >= 1", "", more="strict: true")) == []
    assert "is idle" in run("check", tmp_path).err


def test_check_warns_of_a_limit_that_covers_too_little(tmp_path):
    assert "1.450, which is beyond its limit of 1.45005" in run("check", waived(tmp_path, MARGIN, "1.45005")).err
    assert "passing side" in run("check", waived(tmp_path, STRESS, "280 MPa")).err
    assert "waiver" not in run("check", waived(tmp_path, STRESS, "320 MPa")).err


def test_the_summary_prints_the_limit_and_waives_nothing_beyond_it(tmp_path):
    def summary(limit):
        outline = Outline(load_project(waived(tmp_path, MARGIN, limit)))
        return outline.templates.render("summary.html", summary_context(outline) | {"pdf": True})

    assert "limit is 1.41." in (within := summary("1.41")) and "Waived" in within
    assert "beyond its limit of 1.46." in (beyond := summary("1.46")) and "waived" not in beyond.lower()


def test_a_diff_shows_another_limit_but_not_another_unit(tmp_path):
    first, same, laxer = (load_project(waived(tmp_path, STRESS, each)) for each in ("320 MPa", "0.32 GPa", "400 MPa"))
    assert compare(first, same).settings == []
    [(key, before, after)] = compare(first, laxer).settings
    assert (key, before.value, after.value) == ("waivers.tie.c.limit", 320e6, 400e6)
