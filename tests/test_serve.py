"""`serve` never shows an old number, and shows what a clean build writes. The data are illustrative."""

import json
import os
import re
import shutil
import threading
import urllib.error
import urllib.request
from contextlib import contextmanager
from functools import partial

import pytest
from review_support import raised
from support import COPPER, LINER, PROJECT, ROOT, pdf_pages, run, snapshot, write
from test_site import browser, offline_page  # noqa: F401

from calc.cli import serving, watching
from calc.cli.preview import Preview
from calc.components.base import Component
from calc.project.files import Folder
from calc.render.pages import Job
from calc.render.site import links
from calc.render.site.theme import Theme

LOADS = "kind: custom\ninputs: {p: 2 MPa, A: 500 mm^2}\nsteps: {F: p*A}\nchecks: {c: F <= 5 kN}\n"
PIN = "parameters: {F: {unit: kN}, d: {unit: mm}}\nsteps: {tau: 4*F/(pi*d^2)}\nchecks: {shear: tau <= 100 MPa}\n"
TABLE = "kind: custom\ntables: {t: build/t.csv}\ninputs: {k: 2}\nsteps: {y: k*t.x}\nchecks: {c: y <= 900}\n"
ROWS = "x\n" + "".join(f"{row}\n" for row in range(1, 50))
FILES = {
    "project.yaml": PROJECT,
    "materials/copper.yaml": COPPER,
    "kinds/pin.yaml": PIN,
    "components/liner.yaml": LINER,
    "components/loads.yaml": LOADS,
    "components/pin.yaml": "kind: pin\nF: loads.F\nd: 8 mm\n",
    "components/pin v1.2.yaml": "kind: pin\nF: 1 kN\nd: 8 mm\n",
    "components/table.yaml": TABLE,
    "build/t.csv": ROWS,
}
SMALL = {"project.yaml": PROJECT, "components/loads.yaml": LOADS}


@contextmanager
def previewing(project, scratch, pdf=False):
    (preview := Preview(project, scratch, pdf)).start()
    with turning(preview):
        yield preview


@contextmanager
def turning(preview):
    is_over = threading.Event()

    def work():
        while not is_over.is_set():
            preview.turn()

    (worker := threading.Thread(target=work)).start()
    try:
        yield
    finally:
        is_over.set()
        worker.join()


@pytest.fixture
def served(tmp_path):
    """A small project and its address."""
    with previewing(project := write(tmp_path / "p", SMALL), tmp_path / "scratch") as preview:
        server = serving._Server(("127.0.0.1", 0), partial(serving._Handler, preview))
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield project, f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def noting(monkeypatch, owner, method, what):
    calls, real = [], getattr(owner, method)
    monkeypatch.setattr(owner, method, lambda *arguments: calls.append(what(*arguments)) or real(*arguments))
    return calls


def test_after_each_edit_every_file_is_that_of_a_clean_build(tmp_path, monkeypatch):
    project, clean = write(tmp_path / "p", FILES), tmp_path / "clean"
    components = project / "components"
    monkeypatch.setattr("calc.render.figures.draw_figure", lambda *_: "<svg></svg>")
    calculated = noting(monkeypatch, Component, "calculate", lambda inputs, *_: inputs.KIND)

    def save_by_renaming():
        write(project, {"components/.new": LOADS.replace("2 MPa", "3 MPa")})
        (components / ".new").replace(components / "loads.yaml")

    def raise_finding():
        raised(project, "loads", "Why?")
        calculated.clear()

    def release():
        write(project, {"releases/SR-001-A.pdf": (ROOT / "tests/released/0.4.0/SR-001-A.pdf").read_bytes()})

    edits = [
        ({"components/liner.yaml": LINER.replace("121", "120")}, ["chamber-liner"]),
        ({"materials/copper.yaml": COPPER.replace("142", "143")}, ["chamber-liner"]),
        ((components / "liner.yaml").unlink, []),
        (save_by_renaming, ["custom", "pin"]),
        ({"build/t.csv": ROWS.replace("49", "94")}, ["custom"]),
        ({"components/a.yaml": "kind: pin\nF: loads.F\nd: 9 mm\ntitle: First\n"}, ["pin"]),
        ({"kinds/pin.yaml": PIN.replace("100", "20")}, ["pin"] * 3),
        (lambda: (components / "a.yaml").rename(components / "z.yaml"), ["pin"]),
        ({"project.yaml": PROJECT + "units: technical\n"}, ["custom"] * 2 + ["pin"] * 3),
        ({"templates/site/standing.html": "Mine", "templates/site/site.css": "p {}"}, []),
        (raise_finding, []),
        (lambda: shutil.rmtree(project / "templates"), []),
        (release, []),
    ]
    with previewing(project, tmp_path / "scratch") as preview:
        before = {}
        for number, (edit, kinds) in enumerate(edits):
            calculated.clear()
            edit() if callable(edit) else write(project, edit)
            first = preview.ask("components/pin.html").content
            assert sorted(calculated) == kinds or edit is release, number  # reading a release calculates it
            shutil.rmtree(clean, ignore_errors=True)
            assert run("build", project, "--no-pdf", "--out", clean).status in (0, 1)
            built = {name.replace(os.sep, "/"): content for name, content in snapshot(clean / "site").items()}
            del built[".stressbook-files"]
            shown = {name: preview.ask(name).content for name in built.keys() | before.keys()}
            assert [name for name in shown if shown[name] != built.get(name)] == [], number
            assert first == built["components/pin.html"] and built != before, number
            before = built
    assert any(name.endswith(".csv") for name in built)


def test_a_bad_save_hides_every_number_until_it_is_mended(tmp_path):
    project = write(
        tmp_path / "p", SMALL | {"kinds/pin.yaml": PIN, "components/pin.yaml": FILES["components/pin.yaml"]}
    )
    faults = [
        ("components/loads.yaml", LOADS.replace("2 MPa", "[2"), "loads.yaml:2"),
        ("components/loads.yaml", LOADS.replace("2 MPa", "pin.tau"), "in a cycle"),
        ("components/loads.yaml", LOADS.replace("F", "G"), "loads has no step 'F'"),
        ("components/loads.yaml", LOADS + "studies: {s: {limit: q}}\n", "'q' is not an input"),
        ("kinds/pin.yaml", PIN.replace("d^2", "e^2"), "pin.yaml:2"),
        ("project.yaml", PROJECT + "units: none\n", "project.yaml:6"),
        ("project.yaml", None, "there is no project.yaml"),
        ("templates/site/notation.html", "{{ 1/0 }}", "notation.html:1"),
    ]
    with previewing(project, tmp_path / "scratch") as preview:
        sound = preview.ask("components/pin.html").content
        for name, text, cause in faults:
            earlier = (project / name).read_text() if (project / name).exists() else None
            for content in (text, earlier):
                write(project, {name: content}) if content else (project / name).unlink()
                for address in ("results.json", "components/pin.html") if content is text else ():
                    assert cause in (answer := preview.ask(address)).error and answer.content is None
            assert preview.ask("components/pin.html")[1:] == (sound, "")


def test_a_save_that_keeps_size_and_dates_is_seen(tmp_path, monkeypatch):
    """As on a file system whose clock has not ticked."""
    path, watcher = write(tmp_path, {"a.yaml": "1"}) / "a.yaml", watching.Watcher()
    status, real = path.stat(), os.stat
    monkeypatch.setattr(os, "stat", lambda name, **how: status if str(name) == str(path) else real(name, **how))
    assert [watcher.changes([tmp_path]) for _ in range(2)] == [{str(path)}, set()]
    path.write_text("2")
    monkeypatch.setattr(watching, "_TICK", 0)  # and though the next look comes late
    assert [watcher.changes([tmp_path]) for _ in range(2)] == [{str(path)}, set()]


def test_a_save_in_the_middle_of_a_load_leaves_no_old_verdict(tmp_path, monkeypatch):
    files = {"project.yaml": PROJECT, "components/a.yaml": TABLE, "components/b.yaml": TABLE, "build/t.csv": ROWS}
    project, read = write(tmp_path / "p", files), Folder.read

    def read_after_a_save(folder, name, limit):
        if name == "components/a.yaml":
            monkeypatch.undo()
            write(project, {"build/t.csv": ROWS + "451\n"})
        return read(folder, name, limit)

    preview = Preview(project, tmp_path / "scratch", False)
    preview.start()
    monkeypatch.setattr(Folder, "read", read_after_a_save)
    write(project, {"components/a.yaml": TABLE.replace("k: 2", "k: 1")})
    preview.turn()
    with turning(preview):
        parts = json.loads(preview.ask("results.json").content)["components"]
    assert [part["verdict"] for part in parts.values()] == ["pass", "fail"]


def test_a_link_to_the_project_may_be_turned_and_turned_back(tmp_path):
    write(tmp_path / "fail", SMALL | {"components/loads.yaml": LOADS.replace("2 MPa", "20 MPa")})
    (link := tmp_path / "current").symlink_to(write(tmp_path / "pass", SMALL))
    with previewing(link, tmp_path / "scratch") as preview:
        for verdict in ("fail", "pass", "fail"):
            link.unlink()
            link.symlink_to(verdict)
            assert json.loads(preview.ask("results.json").content)["verdict"] == verdict


@pytest.mark.parametrize("edit", [("temperature", "temperature difference"), ("5 MPa", "5.00000000001 MPa")])
def test_a_rebuild_follows_the_kind_and_the_last_digit_of_a_result_that_is_taken(tmp_path, edit):
    giver = "kind: custom\ninputs: {q: {value: 400 K, kind: temperature}, p: 5 MPa}\nsteps: {s: 2*p}\n"
    taker = "kind: custom\ninputs: {z: a.q, v: [1 MPa, a.s, 30 MPa]}\nsteps: {y: 2*z}\nchecks: {c: v <= 90 MPa}\n"
    project = write(tmp_path / "p", {"project.yaml": PROJECT, "components/b.yaml": taker})
    for text, out in ((giver, "again"), (giver.replace(*edit), "again"), (giver.replace(*edit), "clean")):
        write(project, {"components/a.yaml": text})
        assert run("build", project, "--no-pdf", "--out", tmp_path / out).status == 0
    assert snapshot(tmp_path / "again/site") == snapshot(tmp_path / "clean/site")


def test_pages_that_wait_for_a_save_leave_a_browser_some_connections(served):
    project, address = served
    fetch = partial(urllib.request.build_opener(urllib.request.ProxyHandler({})).open, timeout=20)
    version = re.search(r'"version": "(.*?)"', fetch(address).read().decode())[1]
    streams = [fetch(f"{address}.saves?{version}") for _ in range(6)]
    assert [stream.read() for stream in streams[:3]] == [b"retry: 500\n\n"] * 3
    write(project, {"components/loads.yaml": LOADS.replace("2 MPa", "3 MPa")})
    assert all(b"data: saved" in stream.read() for stream in streams[3:])


def test_a_page_waits_only_for_the_chapters_that_it_needs(tmp_path, monkeypatch):
    monkeypatch.setattr("calc.cli.preview._QUIET", 60)
    project = write(tmp_path / "p", SMALL | {f"components/part-{n}.yaml": LOADS for n in range(3)})
    with previewing(project, tmp_path / "scratch") as preview:
        rendered, version = noting(monkeypatch, Job, "run", lambda job: job.name), preview.ask("").version
        assert write(project, SMALL | {"notes.txt": "Not read"}) and preview.ask("").version == version
        assert json.loads(preview.ask("results.json").content)["verdict"] == "pass"
        rendered.clear()
        write(project, {"components/a.yaml": LOADS})
        assert b"(4.1)" in preview.ask("components/part-1.html").content and rendered == ["part-1"]


def test_the_pdf_and_a_folder_of_projects_follow_a_save(tmp_path):
    write(tmp_path / "all/one", SMALL)
    with previewing(tmp_path / "all", tmp_path / "scratch", pdf=True) as preview:
        write(tmp_path / "all/one", {"components/loads.yaml": LOADS.replace("2 MPa", "2.468 MPa")})
        write(tmp_path, {"shown.pdf": preview.ask("one/report.pdf").content})
        assert "1234" in " ".join(pdf_pages(tmp_path / "shown.pdf"))
        write(tmp_path / "all/two", SMALL)
        assert b"two/index.html" in preview.ask("index.html").content


def test_the_server_gives_nothing_but_the_site(served):
    project, address = served
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    version = int(fetch(f"{address}.build").read())
    write(project, {"components/loads.yaml": LOADS.replace("2 MPa", "2.468 MPa")})
    assert int(fetch(f"{address}.build").read()) > version
    assert b"1234" in fetch(address).read() and fetch(f"{address}results.json").headers["Cache-Control"] == "no-store"
    for name in ("project.yaml", "../p/project.yaml", "components/", "components/gone.html", "report.pdf"):
        with pytest.raises(urllib.error.HTTPError, match="404"):
            fetch(address + name)


def test_the_browser_reloads_and_keeps_its_place_even_through_an_error(served, browser):  # noqa: F811
    project, address = served
    with offline_page(browser, viewport={"width": 900, "height": 300}) as page:
        page.goto(f"{address}components/loads.html#top")
        page.evaluate("document.fonts.ready.then(() => scrollTo(0, 250))")
        for pressure, shown in (("2.468 MPa", "1234"), ("[2", "loads.yaml:2"), ("2.2 MPa", "1100")):
            write(project, {"components/loads.yaml": LOADS.replace("2 MPa", pressure)})
            page.wait_for_function("shown => document.body?.textContent.includes(shown)", arg=shown)
            if "yaml" not in shown:
                page.wait_for_function("document.readyState == 'complete' && scrollY == 250")


def test_a_rebuild_frames_and_writes_only_what_changed(tmp_path, monkeypatch):
    project = write(tmp_path, SMALL | {"components/other.yaml": LOADS})
    site = project / "build/site"

    def rebuild(files):
        before = {path: path.stat().st_mtime_ns for path in site.rglob("*.*")}
        assert run("build", write(project, files), "--no-pdf").status == 0
        return {path.name for path in site.rglob("[!.]*.*") if path.stat().st_mtime_ns != before.get(path)}

    rebuild({})
    framed = noting(monkeypatch, Theme, "_render", lambda _, address, __: address)
    wired = noting(monkeypatch, links, "needs_within", lambda sheet: sheet.steps["p"].value)
    written = rebuild({"components/loads.yaml": LOADS.replace("2 MPa", "3 MPa")})
    assert written == {"loads.html", "index.html", "overview.html", "results.json", "search_index.json"} and not framed
    assert wired == [3e6]
    assert "other.html" in rebuild({"components/loads.yaml": LOADS + "title: Piston\n"})
    assert re.search(r">\s*Piston\s*<", (site / "components/other.html").read_text())


def test_the_output_of_a_project_that_was_renamed_is_said_to_be_old(tmp_path):
    arguments = "build", write(tmp_path / "all/one", SMALL).parent, "--no-pdf", "--no-site"
    assert "earlier build" not in run(*arguments).err
    (tmp_path / "all/one").rename(tmp_path / "all/two")
    old = f"{tmp_path / 'all/build/one/results.json'} is from an earlier build"
    assert [run(*arguments).err.count(old) for _ in range(2)] == [1, 1]
