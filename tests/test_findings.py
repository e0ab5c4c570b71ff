import json
import os
import shutil

import jsonschema
import pytest
from review_support import ANN, BOB, ROD, closed, edit, file_of, raised, review, rod, states
from ruamel.yaml import YAML
from support import commit, git, make_project, run, write

from calc.project import sightings
from calc.project.loader import load_project
from calc.project.schema import json_schema


@pytest.fixture(autouse=True)
def reviewer(monkeypatch):
    monkeypatch.setenv("GIT_AUTHOR_NAME", ANN)
    monkeypatch.setenv("GIT_AUTHOR_EMAIL", "office@example.invalid")


def test_a_finding_from_raising_to_reopening(tmp_path, monkeypatch):
    plain = run("check", rod(tmp_path), "--json").json
    finding = review("add", tmp_path, "rod", "Is F the peak?\nSee: #3", "--step", "stress")
    written = YAML(typ="safe").load(path := file_of(tmp_path, finding))
    assert (written["value"], written["author"]) == ("100 MPa", f"{ANN} <office@example.invalid>")
    assert written["finding"] == "Is F the peak?\nSee: #3"
    edit(path, "component: rod", "component: rod  # by hand")
    monkeypatch.setenv("GIT_AUTHOR_NAME", BOB)
    review("answer", tmp_path, finding[:3], "null")
    assert states(tmp_path, finding) == ["answered"]
    assert "Findings of the review: 1 answered.\n" in run("check", tmp_path).out
    review("close", tmp_path, finding.upper())
    assert f"Closed by {BOB}, not by its author {ANN}." in review("list", tmp_path)
    assert review("list", tmp_path, "--state", "pending") == review("list", tmp_path, "--author", "bob")
    results = run("check", tmp_path, "--json").json
    assert results.pop("findings") == json.loads(review("list", tmp_path, "--json", "--component", "rod"))["findings"]
    assert results == plain
    review("reopen", tmp_path, path, "Not yet")
    assert states(tmp_path, finding) == ["open"] and "# by hand" in path.read_text()
    monkeypatch.setenv("GIT_AUTHOR_NAME", ANN)
    review("close", tmp_path, finding)
    assert "not by its author" not in review("list", tmp_path)
    content = json.loads(json.dumps(YAML(typ="safe").load(path), default=str))
    validator = jsonschema.Draft202012Validator(json_schema())
    assert validator.is_valid(content) and not validator.is_valid(content | {"status": "done"})
    assert [entry.get("text") for entry in content["history"]] == ["null", None, "Not yet", None]


def test_wrong_names_get_a_suggestion_and_write_nothing(tmp_path):
    make_project(tmp_path)
    for arguments, cure in {
        ("prat", "Why?"): "did you mean 'part'?",
        ("part", "Why?", "--input", "service.start"): "did you mean 'service.starts'?",
        ("part", "Why?", "--step", "static_margn"): "did you mean 'static_margin'?",
        ("part", "Why?", "--input", "static_margin"): "use --step static_margin",
        ("part", "Why?", "--input", "stress", "--check", "general"): "give one of",
        ("part", " "): "write a few words",
        ("part", "x" * 10_001): "shorten it",
    }.items():
        outcome = run("review", "add", tmp_path, *arguments)
        assert outcome.status == 2 and cure in outcome.err
    assert not (tmp_path / "review").exists()


def test_a_start_must_name_one_finding(tmp_path):
    for name in ("bcd22222", "bcd33333"):
        file_of(tmp_path, review("add", rod(tmp_path), "rod", "Why?")).rename(file_of(tmp_path, name))
    assert "type more of the id" in run("review", "close", tmp_path, "bcd").err
    assert "did you mean 'bcd22222'" in run("review", "close", tmp_path, "bcx22222").err
    review("close", tmp_path, "bcd3")
    assert states(tmp_path, "bcd22222", "bcd33333") == ["open", "closed"]


def test_the_author_comes_from_git(tmp_path, monkeypatch):
    commit(rod(tmp_path))
    for name in ("GIT_AUTHOR_NAME", "GIT_AUTHOR_EMAIL"):
        monkeypatch.delenv(name)
    for name in ("GIT_CONFIG_GLOBAL", "GIT_CONFIG_SYSTEM"):
        monkeypatch.setenv(name, os.devnull)
    outcome = run("review", "add", tmp_path, "rod", "Why?")
    assert outcome.status == 2 and "git config --global user.name" in outcome.err
    git(tmp_path, "config", "user.name", "Анна")
    assert "author: Анна\n" in file_of(tmp_path, review("add", tmp_path, "rod", "Why?")).read_text(encoding="utf-8")


def test_branches_that_each_add_one_merge(tmp_path):
    start, findings = commit(rod(tmp_path)), []
    for branch in ("one", "two"):
        git(tmp_path, "checkout", "-b", branch, start)
        findings.append(review("add", tmp_path, "rod", "The same words on the same day"))
        commit(tmp_path)
    git(tmp_path, "merge", "--no-edit", "one")
    assert states(tmp_path, *findings) == ["open", "open"]


@pytest.fixture(scope="module")
def pinned(tmp_path_factory):
    folder = rod(tmp_path_factory.mktemp("pinned"), files={"components/other.yaml": ROD})
    pins = {"component": (), "input": ("--input", "F"), "step": ("--step", "stress"), "check": ("--check", "strength")}
    return folder, {name: closed(folder, "rod", *pin) for name, pin in pins.items()}


@pytest.mark.parametrize(
    ("file", "old", "new", "stale"),
    [
        ("components/rod.yaml", "10 kN", "10.01 kN", "component input step check"),
        ("components/rod.yaml", "10 kN", "10.000001 kN", "component input"),
        ("components/rod.yaml", "L: 1 m", "L: 2 m", "component"),
        ("components/rod.yaml", "A*L", "2*A*L", "component"),
        ("components/rod.yaml", "200 MPa", "150 MPa", "component check"),
        ("components/rod.yaml", "stress", "sigma", "component step"),
        ("components/rod.yaml", "F/A", "F/(A - A)", "component step check"),
        (
            "components/rod.yaml",
            "checks:",
            "overrides: {stress: {value: 9 MPa, reason: x}}\nchecks:",
            "component step check",
        ),
        ("components/rod.yaml", "10 kN", "2248.089430997105 lbf", ""),
        ("components/rod.yaml", "F/A", "(F) / A  # the same", ""),
        ("components/rod.yaml", "title: Rod", "Title: Bar", ""),
        ("components/other.yaml", "10 kN", "11 kN", ""),
        ("project.yaml", "revision: A", "revision: B\nunits: us\nlanguage: ru\nstrict: true", ""),
    ],
)
def test_what_makes_a_closed_finding_stale(pinned, tmp_path, file, old, new, stale):
    folder, findings = shutil.copytree(pinned[0], tmp_path / "p"), pinned[1]
    edit(folder / file, old, new)
    assert states(folder, *findings.values()) == ["stale" if pin in stale else "closed" for pin in findings]


def test_only_leaves_the_findings_of_other_components_out(pinned):
    assert load_project(pinned[0], ["other"]).findings == []
    assert set(states(pinned[0], *pinned[1].values(), only=["rod"])) == {"closed"}


def test_a_stale_finding_waits_until_it_is_closed_again(tmp_path):
    finding = closed(rod(tmp_path), "rod", "--step", "stress")
    edit(tmp_path / "components/rod.yaml", "10 kN", "10.0004 kN")
    review("answer", tmp_path, finding, "The load grew")
    assert "Changed since it was closed: 100 MPa → 100.004 MPa." in review("list", tmp_path, "--state", "stale")
    (tmp_path / "components/rod.yaml").rename(tmp_path / "components/bar.yaml")
    assert "gone or renamed" in review("list", tmp_path, "--state", "stale")
    review("close", tmp_path, finding)
    assert states(tmp_path, finding) == ["closed"]
    assert states(rod(tmp_path), finding) == ["stale"]
    review("close", tmp_path, finding, "--component", "bar")
    assert "CLOSED bar, step stress" in review("list", tmp_path)
    edit(tmp_path / "components/bar.yaml", "F/A", "F/(A - A)")
    assert "no value to close on" in run("review", "close", tmp_path, finding).err


def test_an_open_finding_says_that_its_value_has_moved(tmp_path):
    raised(rod(tmp_path), "rod", "Too high", "--step", "stress")
    assert "is now" not in review("list", tmp_path)
    edit(tmp_path / "components/rod.yaml", "10 kN", "8 kN")
    assert "The value is now 80 MPa." in review("list", tmp_path)


def test_a_rounded_value_has_four_digits_and_a_typed_one_all_of_its_own(tmp_path):
    edit(rod(tmp_path) / "components/rod.yaml", "100 mm^2", "102.345 mm^2")
    edit(tmp_path / "components/rod.yaml", "A*L", "600/217")
    raised(tmp_path, "rod", "Why?", "--input", "A")
    assert "value: 2.7649770\n" in file_of(
        tmp_path, raised(tmp_path, "rod", "?", "--step", "volume")
    ).read_text().replace("'", "")
    assert all(f"Seen: {value}" in review("list", tmp_path) for value in ("2.765.", "102.345 mm"))


def test_closing_by_hand_needs_a_value(tmp_path):
    path = file_of(tmp_path, finding := review("add", rod(tmp_path), "rod", "Why?", "--input", "inputs.F"))
    edit(path, "status: open", "Status: Closed")
    assert states(tmp_path, finding) == ["stale"]
    path.write_text(path.read_text() + "history:\n\t- {action: closed, by: Me, date: 2.1.2026}\n")
    assert states(tmp_path, finding) == ["stale"]
    edit(path, ".2026}", ".2026, value: 10 kN}")
    assert states(tmp_path, finding) == ["closed"]
    review("reopen", tmp_path, finding, "No")
    edit(path, "Status: open", "Status: closed")
    assert states(tmp_path, finding) == ["stale"]


def test_materials_groups_defaults_and_margins(tmp_path):
    keys = ("material.ultimate_strength", "material.yield_strength", "material", "service", "Life-Factor")
    findings = [closed(make_project(tmp_path), "part"), *(closed(tmp_path, "part", "--input", key) for key in keys)]
    assert "value: 142 MPa" in file_of(tmp_path, findings[1]).read_text()
    for file, old, new, stale in [
        ("components/part.yaml", "200 s}", "200000 ms}\nsevere_service: false", []),
        ("materials/copper.yaml", "142 MPa", "143 MPa", [0, 1, 3]),
        ("materials/copper.yaml", "85 MPa", "86 MPa", [0, 2, 3]),
        ("components/part.yaml", "starts: 25", "starts: 26", [0, 4]),
        ("project.yaml", "format: 1", "format: 1\nmargins: {general: 1.7}", [0]),
        ("project.yaml", "format: 1", "format: 1\nmargins: {burst: 1.7}", []),
    ]:
        edit(make_project(tmp_path) / file, old, new)
        assert [index for index, state in enumerate(states(tmp_path, *findings)) if state == "stale"] == stale, new


def test_the_defaults_and_functions_of_an_own_kind_are_inputs(tmp_path):
    kind = "parameters: {k: {unit: number, default: 2}}\nfunctions: {f(x): 3*x}\nsteps: {y: f(k)}\n"
    files = {"kinds/mine.yaml": kind, "components/rod.yaml": "kind: mine\n"}
    findings = closed(rod(tmp_path, files=files), "rod"), closed(tmp_path, "rod", "--input", "k")
    for old, new, expected in [("default: 2", "default: 4", "stale stale"), ("3*x", "4*x", "stale closed")]:
        edit(rod(tmp_path, files=files) / "kinds/mine.yaml", old, new)
        assert states(tmp_path, *findings) == expected.split()


def test_every_row_of_a_data_file_counts(tmp_path):
    sheet = "kind: custom\ntables: {t: loads.csv}\nsteps: {double: 2*t.F}\nchecks: {low: double <= 90 kN}\n"
    rod(tmp_path, files={"components/rod.yaml": sheet, "loads.csv": "F [kN]\n1\n2\n9\n"})
    pins = [(), ("--input", "tables.t.F"), ("--step", "double"), ("--check", "low")]
    findings = [closed(tmp_path, "rod", *pin) for pin in pins]
    assert set(states(write(tmp_path, {"loads.csv": "F [N]\r\n1000\r\n2000\r\n9000\r\n"}), *findings)) == {"closed"}
    assert set(states(write(tmp_path, {"loads.csv": "F [kN]\n1\n3\n9\n"}), *findings)) == {"stale"}


def test_an_upgrade_alone_changes_nothing_but_a_correction_does(tmp_path, monkeypatch):
    finding = closed(make_project(tmp_path), "part")
    model, named = type(load_project(tmp_path).parts["part"].inputs), sightings.named_inputs
    monkeypatch.setattr("calc.project.calculated.fingerprint", lambda *_: "moved")
    monkeypatch.setattr(sightings, "named_inputs", lambda *a, **k: named(*a, **k) | {"severe_service": "respelt"})
    assert load_project(tmp_path, version="9.0.0").findings[0].state == "closed"
    calculate = model.calculate

    def corrected(self, terms):
        sheet = calculate(self, terms)
        sheet["hardening"].value *= 1.01 if terms.version == "9.0.0" else 1
        return sheet

    monkeypatch.setattr(model, "calculate", corrected)
    assert load_project(tmp_path, version="9.0.0").findings[0].state == "stale"
    assert states(tmp_path, finding) == ["closed"]


def test_strangers_in_the_folder_are_left_alone(tmp_path):
    path = file_of(tmp_path, finding := review("add", rod(tmp_path), "rod", "Why?"))
    strangers = {
        "review/minutes.yaml": "finding: ours\ncomponent: rod\nauthor: me\nseverity: 3\n",
        "review/broken.yaml": "<<<<<<< HEAD\n[",
        "review/finding-overview.md": "Words",
        "review/2025/scan.pdf": b"%PDF\0\0\xff",
        f"review/finding-{finding}-sketch.png": b"\x89PNG\0",
        f"review/{path.name}.orig": path.read_text(),
    }
    project = load_project(write(tmp_path, strangers))
    assert [name for name in project.folder.digests if name.startswith("review")] == [f"review/{path.name}"]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("{}.yaml", "status: open", "<<<<<<< a\nstatus: open\n=======\n>>>>>>> b", ".yaml:8: a merge left a conflict"),
        ("{}.yaml", "status:", "staus:", ".yaml:8: staus: unknown key: did you mean 'status'?"),
        ("{}.yaml", "status: open", "status: done", ".yaml:8: status: 'done' is not a choice"),
        ("{}.yaml", "date: ", "date: x", ".yaml:6: date:"),
        ("{}.yaml", None, "", ".yaml:1: expected lines"),
        ("{}.yaml.txt", "", "", ".txt:1: this finding would not be counted"),
        ("{}.ymal", None, "", ".ymal:1: this finding would not be counted"),
        ("done/{}.yaml", "", "", ".yaml:1: this finding would not be counted"),
        ("mine.yaml", "finding:", "fnding:", "mine.yaml:2: fnding: unknown key"),
        ("finding-1.yaml", None, "finding: Thin\ncomponent: rod\nseverity: 3", "finding-1.yaml:3: severity: unknown"),
        ("mine.txt", "# A finding", "# Mine", "mine.txt:1: this finding would not be counted"),
    ],
)
def test_a_damaged_finding_is_never_passed_over(tmp_path, name, old, new, message):
    path = file_of(tmp_path, raised(rod(tmp_path), "rod", "Why?", "--step", "stress"))
    text = path.read_text()
    path.unlink()
    write(path.parent, {name.format(path.stem): new if old is None else text.replace(old, new)})
    outcome = run("check", tmp_path)
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.parametrize(("name", "message"), [("{}.yml", "has the same id"), ("{} (1).yaml", "would not be counted")])
def test_a_second_copy_is_refused(tmp_path, name, message):
    path = file_of(tmp_path, review("add", rod(tmp_path), "rod", "Why?"))
    shutil.copy(path, path.with_name(name.format(path.stem)))
    assert message in run("check", tmp_path).err
