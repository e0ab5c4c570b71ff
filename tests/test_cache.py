"""A build that uses its cache gives the bytes of a clean one, and no accident leaves output half written."""

import json
import shutil
import signal
import subprocess
import sys
import time

import pytest
from review_support import ROD, raised, rod
from support import COPPER, LINER, PROJECT, ROOT, make_project, pdf_pages, run, snapshot, write

from calc import version
from calc.render import cache
from calc.render.pdf import report

LEVER = "kind: load-spectrum\ncurve: {endurance_limit: 300 MPa, exponent: 6}\nhistory: {file: h.csv, unit: MPa}\n"
TAKER = "kind: custom\ninputs: {K: part.static_margin}\nchecks: {c: K >= 1}\nnotes: n.md\nstudies: {s: {limit: K}}\n"
FILES = {"components/lever.yaml": LEVER, "h.csv": "0\n99\n0\n", "components/taker.yaml": TAKER, "n.md": "First"}
# Changes share a build only where neither can hide a stale result of the other.
CHANGES = {
    "an input, a result taken from it, and a data file": {
        "components/part.yaml": LINER.replace("121", "120"),
        "h.csv": "0\n98\n0\n",
    },
    "a material, and a note": {"materials/copper.yaml": COPPER + "density: 8900 kg/m^3\n", "n.md": "Second"},
    "a template and a style": {
        "templates/kinds/custom.html": '{% extends "chapter.html" %}',
        "templates/pdf/report.css": "h1 { color: black }",
    },
    "the order of chapters": {"components/a.yaml": TAKER},
    "a setting": {"project.yaml": PROJECT + "units: technical\ndetail: brief"},
}


def output(folder):
    return {name: content for name, content in snapshot(folder).items() if not name.startswith(".stressbook")}


def test_each_change_gives_the_bytes_of_a_clean_build(tmp_path, monkeypatch):
    project = make_project(tmp_path / "p", files=FILES, settings="detail: brief\n")
    kept, clean = tmp_path / "kept", tmp_path / "clean"

    def rebuild(what, inputs_changed=True):
        before = output(kept)
        if inputs_changed:
            shutil.rmtree(clean, ignore_errors=True)
            assert run("build", project, "--out", clean).status == 0
        assert run("build", project, "--out", kept).status == 0
        assert before != output(kept) == output(clean), what

    assert run("build", project, "--out", kept).status == 0
    assert "Up to date" in run("build", project, "--out", kept).err
    for what, files in CHANGES.items():
        write(project, files)
        rebuild(what)

    (kept / "results.json").write_text("{}")
    for entry in (kept / ".stressbook/cache").iterdir():
        entry.write_bytes(entry.read_bytes()[:-1] + b"?")
    rebuild("damaged output and cache", inputs_changed=False)

    entries = set((kept / ".stressbook/cache").iterdir())
    for module in (version, report):
        monkeypatch.setattr(module, "__version__", "99.0")
    cache.program_stamp.cache_clear()
    try:
        rebuild("the program's version")
    finally:
        cache.program_stamp.cache_clear()
    assert entries.isdisjoint((kept / ".stressbook/cache").iterdir())


def test_what_the_site_keeps_of_a_component_follows_the_others_and_the_settings(tmp_path):
    giver = "kind: custom\ninputs: {s: 300 MPa}\nsteps: {a: E61a(long_term_strength=s)}\nchecks: {c: a <= s}\n"
    taker = "kind: custom\ninputs: {x: giver.a, y: giver.s}\nchecks: {c: x <= y}\n"
    project = write(tmp_path / "p", {"project.yaml": PROJECT, "components/giver.yaml": giver})
    changes = [
        ({"components/taker.yaml": taker}, "components/giver.html", "Taken by"),
        ({"components/giver.yaml": giver.replace("300", "246")}, "overview.html", "246"),
        ({"components/a.yaml": taker, "project.yaml": PROJECT + "references: {memo: Memo}"}, "handbook.html", "[2]"),
        ({"templates/manual/formula.html": "My entry"}, "handbook.html", "My entry"),
    ]
    run("build", project, "--no-pdf", "--out", kept := tmp_path / "kept")
    for number, (files, page, expected) in enumerate(changes):
        clean = tmp_path / str(number)
        assert all(run("build", write(project, files), "--no-pdf", "--out", out).status == 0 for out in (kept, clean))
        assert output(kept) == output(clean) and expected in (kept / "site" / page).read_text(encoding="utf-8"), number


def test_results_joined_from_the_cache_are_the_text_that_check_prints(tmp_path):
    project = rod(tmp_path, "requirements: {R-1: Holds}\n", {"components/é null.yaml": ROD})
    raised(project, "rod", "Why\n }")
    run("build", project, "--no-pdf", "--no-site")
    printed = run("check", project, "--json")
    assert list(printed.json)[-3:] == ["components", "requirements", "findings"]
    assert (project / "build/results.json").read_text(encoding="utf-8") == printed.out


def start_build(project):
    command = [sys.executable, "-m", "calc", "build", project]
    return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def assert_whole(out):
    assert json.loads((out / "results.json").read_text())["verdict"] == "pass"
    assert "Notation" in " ".join(pdf_pages(out / "report.pdf")[-2:])
    assert all((out / "site" / name).is_file() for name in (out / "site/.stressbook-files").read_text().split("\n"))


@pytest.mark.skipif(sys.platform == "win32", reason="no SIGKILL")
def test_a_killed_build_and_two_at_once_leave_whole_output(tmp_path):
    project = make_project(tmp_path / "p", files=FILES, settings="detail: brief\n")
    assert run("build", project).status == 0
    for stress, (stage, delay) in enumerate([("lever", 0), ("report.pdf", 0.1), ("site", 0.01)], 110):
        write(project, {"components/part.yaml": LINER.replace("121", str(stress)), "h.csv": f"0\n{stress}\n0\n"})
        with start_build(project) as build:
            assert any(line.strip().endswith(stage) for line in build.stderr)
            time.sleep(delay)
            build.send_signal(signal.SIGKILL)
        assert_whole(project / "build")
    write(project, {"components/part.yaml": LINER})
    builds = [start_build(project) for _ in range(2)]
    assert [(build.communicate(), build.returncode)[1] for build in builds] == [0, 0]
    assert run("build", project, "--out", tmp_path / "clean").status == 0
    assert output(project / "build") == output(tmp_path / "clean")


def test_an_upgrade_of_any_library_empties_the_cache(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (record := tmp_path / "babel-2.16.0.dist-info").mkdir()
    stamp = cache.program_stamp.__wrapped__
    before = stamp()
    assert stamp() == before
    record.rename(tmp_path / "babel-2.17.0.dist-info")
    assert stamp() != before
