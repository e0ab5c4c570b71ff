"""A build replaces only what a build wrote, and replaces all of it or none."""

import io
import json
import os
import shutil

import pytest
from pypdf import PdfWriter
from pypdf.annotations import Text
from support import PROJECT, ROOT, run, snapshot, write

from calc.render import build, output

TIE = "kind: custom\ninputs: {F: 2 kN}\nchecks: {c: F <= 3 kN}\n"
LEVER = "kind: load-spectrum\ncurve: {endurance_limit: 300 MPa, exponent: 6}\nhistory: {file: h.csv, unit: MPa}\n"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = write(tmp_path_factory.mktemp("p"), {"project.yaml": PROJECT, "components/tie.yaml": TIE})
    assert run("build", project).status == 0
    return project


@pytest.fixture
def project(built, tmp_path, monkeypatch):
    """It was built once and has changed since. Its next build draws nothing, but writes other bytes in every file."""

    def stage(plan, staging, *_):
        names = ["results.json", *["report.pdf"] * plan.pdf]
        names += [f"site/{name}" for name in (*names, "index.html", "new.html") if plan.site]
        write(staging, dict.fromkeys(names, plan.stamp))

    monkeypatch.setattr(build, "_stage", stage)
    return write(shutil.copytree(built, tmp_path / "p"), {"components/tie.yaml": TIE.replace("2 kN", "1 kN")})


def outputs(folder):
    return {name: content for name, content in snapshot(folder).items() if ".stressbook" + os.sep not in name}


def refused(project, *options):
    before, outcome = outputs(project), run("build", project, *options)
    assert outcome.status == 2 and outputs(project) == before, outcome
    return outcome.err


def edited(path, edit, incremental=False):
    edit(writer := PdfWriter(path, incremental=incremental))
    writer.write(content := io.BytesIO())
    return content.getvalue()


def with_note(writer):
    writer.add_annotation(0, Text(rect=(10, 10, 30, 30), text="Mine"))


@pytest.mark.parametrize("is_clone", [False, True])
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("report.pdf", lambda path: edited(path, with_note, incremental=True)),
        ("report.pdf", lambda path: edited(path, lambda writer: writer.remove_page(1))),
        ("report.pdf", lambda _: (ROOT / "tests/released/0.3.0/SR-001-A.pdf").read_bytes()),
        ("site/report.pdf", lambda path: edited(path, with_note)),
        ("results.json", lambda _: json.dumps({"format": 1, "verdict": "mine", "components": []})),
        ("site/new.html", lambda _: "Mine"),
        ("site/index.html", lambda _: "<p>Mine"),
    ],
)
def test_a_file_of_the_user_stops_the_build(project, name, content, is_clone):
    write(project / "build", {name: content(project / "build" / name)})
    if is_clone:
        shutil.rmtree(project / "build/.stressbook")
    assert f"{project / 'build' / name}: this " in refused(project)


def test_committed_output_is_known_by_its_content(project):
    shutil.rmtree(project / "build/.stressbook")
    results = project / "build/results.json"
    results.write_bytes(results.read_bytes().replace(b"\n", b"\r\n"))
    assert run("build", project).status == 0
    assert results.read_bytes() == (project / "build/report.pdf").read_bytes()


def test_a_draft_of_an_earlier_version_is_replaced_unless_it_is_marked(project):
    path = project / "build/report.pdf"
    path.write_bytes(draft := edited(path, lambda writer: writer.add_metadata({"/Creator": "Stressbook 0.3.0"})))
    path.write_bytes(edited(path, with_note))
    assert "changed after Stressbook wrote it" in refused(project)
    path.write_bytes(draft)
    assert run("build", project).status == 0


def test_a_report_that_one_build_skipped_is_still_ours(project):
    for options in ([], ["--no-pdf", "--no-site"], []):
        write(project, {"components/tie.yaml": (project / "components/tie.yaml").read_text() + "#\n"})
        assert run("build", project, *options).status == 0


def test_what_the_user_keeps_in_the_site_stays(project):
    marked = edited(project / "build/site/report.pdf", with_note)
    write(project / "build/site", {"CNAME": "Mine", "report.pdf": marked})
    (empty := project / "build/site/.git/refs").mkdir(parents=True)
    (link := project / "build/site/drawings").symlink_to(project / "components")
    assert run("build", project, "--no-pdf").status == 0
    assert empty.is_dir() and link.readlink() == project / "components"
    assert [(project / "build/site" / name).read_bytes() for name in ("CNAME", "report.pdf")] == [b"Mine", marked]


def test_a_folder_a_link_and_the_folders_of_inputs_are_refused(project):
    write(project, {"a/report.pdf/x": "Mine", "b/site": "Mine", "c/mine.txt": "Mine"})
    (project / "c/results.json").symlink_to("mine.txt")
    assert all("did not write" in refused(project, "--out", project / name) for name in "abc")
    assert "are read from here" in refused(project, "--out", project / "templates/out")


def test_a_table_that_became_an_input_is_neither_replaced_nor_removed(tmp_path):
    history = "".join(f"{(-1) ** n * (50 + n)}\n" for n in range(200))
    project = write(tmp_path, {"project.yaml": PROJECT, "components/lever.yaml": LEVER, "h.csv": history})
    options = ("--no-pdf", "--no-site")
    assert run("build", project, *options).status == 0
    (table,) = (project / "build").glob("*.csv")
    taker = f"kind: custom\ntables: {{t: build/{table.name}}}\ninputs: {{a: 1}}\nsteps: {{b: 2*a}}\n"
    write(project, {"components/taker.yaml": taker})
    assert "the project reads this file" in refused(project, *options)
    (project / "components/lever.yaml").unlink()
    assert run("build", project, *options).status == 0 and table.exists()


@pytest.mark.parametrize("locked", ["report.pdf", "results.json", "site"])
def test_an_output_that_cannot_be_replaced_leaves_every_other_as_it_was(project, monkeypatch, locked):
    def guarded(move):
        def moved(source, target, **options):
            if project / "build" / locked in (source, target) or str(project / "build" / locked) in (source, target):
                raise PermissionError(13, "Access is denied")
            return move(source, target, **options)

        return moved

    with monkeypatch.context() as patch:
        patch.setattr(output, "_exchange", lambda *_: False)
        for name in ("replace", "rename"):
            patch.setattr(os, name, guarded(getattr(os, name)))
        assert f"{locked}: this cannot be replaced (Access is denied)" in refused(project)
    assert run("build", project).status == 0
    assert (
        len({(project / "build" / name).read_bytes() for name in ("report.pdf", "results.json", "site/new.html")}) == 1
    )
