import pytest
from markdown_it import MarkdownIt
from support import CASES, COPPER, LINER, commit, git, make_project, run, snapshot, write

SPECTRUM = "kind: load-spectrum\ncurve: {endurance_limit: 300 MPa, exponent: 6}\nhistory: {file: h.csv, unit: MPa}\n"


@pytest.fixture
def project(tmp_path):
    files = {
        "components/twin.yaml": LINER.replace("121", "100"),
        "components/lever.yaml": SPECTRUM,
        "h.csv": "0\n99\n0\n",
    }
    folder = make_project(tmp_path / "мой проект" / "a b", files=files)
    commit(tmp_path)
    return folder


def diff(project, *arguments):
    return run("diff", project, *(arguments or ["HEAD"]), "--format", "json")


def test_a_change_of_spelling_alone_is_no_change(project):
    before = run("check", project, "--json").json["components"]
    lines = LINER.replace("800 K", "526.85 °C").replace("121 MPa", "0.121 GPa  # measured").replace("Liner", "Wall")
    respelt = {"components/part.yaml": "\n".join(reversed(lines.split("\n"))), "h.csv": "stress\r\n0\r\n99,0\r\n0\r\n"}
    write(project, respelt | {"materials/copper.yaml": COPPER.replace("65 %", "0.65") + "source: A handbook"})
    assert diff(project).json["components"] == {}
    assert "No input or result has changed" in run("diff", project, "HEAD").out
    after = run("check", project, "--json").json["components"]
    assert [part["fingerprint"] for part in after.values()] == [part["fingerprint"] for part in before.values()]


def test_a_newly_failing_check_comes_first_and_exits_1(project, tmp_path):
    write(
        project,
        {"components/twin.yaml": LINER.replace("121", "300"), "components/part.yaml": LINER.replace("121", "122")},
    )
    before = snapshot(tmp_path)
    outcome = diff(project)
    assert snapshot(tmp_path) == before
    twin = outcome.json["components"]["twin"]
    assert (outcome.status, list(outcome.json["components"])) == (1, ["twin", "part"])
    assert twin["inputs"] == {"stress": {"before": 100e6, "after": 300e6}}
    assert list(twin["steps"]) == ["static_margin"]
    assert (
        [name for name, check in twin["checks"].items() if check["flipped"]] == ["general"] == list(twin["checks"])[:1]
    )
    text = run("diff", project, "HEAD").out
    assert text.index("PASS → FAIL") < text.index("100 MPa  300 MPa  +200.0 %")

    commit(tmp_path)
    assert (diff(project).status, diff(project, "HEAD~1", "HEAD").status, diff(project, "HEAD", "HEAD~1").status) == (
        0,
        1,
        0,
    )


def test_a_material_or_a_data_file_shows_in_each_component_that_uses_it(project):
    write(project, {"materials/copper.yaml": COPPER.replace("142", "150"), "h.csv": "0\n98\n0\n"})
    changed = diff(project).json["components"]
    assert {name: part["files"] for name, part in changed.items()} == {
        "lever": ["h.csv"], "part": ["materials/copper.yaml"], "twin": ["materials/copper.yaml"]
    }  # fmt: skip
    assert list(changed["twin"]["inputs"]) == ["material.points[800 K].ultimate_strength"]
    assert all(part["before"]["fingerprint"] != part["after"]["fingerprint"] for part in changed.values())


def test_requirements_and_overrides_are_changes(project):
    override = "overrides: {static_margin: {value: 3, reason: Tested}}"
    write(project, {"components/part.yaml": LINER + override, "project.yaml": "title: T\nmargins: {strain: 99}"})
    found = diff(project).json
    assert found["project"] == {"margins.strain": {"before": None, "after": 99}}
    assert "overrides.static_margin" in found["components"]["part"]["inputs"]
    assert found["components"]["twin"]["newly_fails"]
    assert found["components"]["twin"]["before"]["fingerprint"] != found["components"]["twin"]["after"]["fingerprint"]


def test_added_removed_and_renamed(project):
    (project / "components/lever.yaml").unlink()
    (project / "components/part.yaml").unlink()
    gasket = (CASES / "gaskets/components/joint-11r.yaml").read_text()
    write(project, {"components/wall.yaml": LINER.replace("121", "125"), "components/joint.yaml": gasket})
    changed = diff(project).json["components"]
    assert {name: part["status"] for name, part in changed.items()} == {
        "wall": "renamed",
        "joint": "added",
        "lever": "removed",
    }
    assert (changed["wall"]["before"]["id"], list(changed["wall"]["inputs"])) == ("part", ["stress"])


def test_a_project_that_is_new_in_the_repository(project, tmp_path):
    assert diff(make_project(tmp_path / "new")).json["components"]["part"]["status"] == "added"


def test_users_text_stays_text(project):
    title = "<script>x</script> {{ 7*7 }} $x$ a|b **c** _d_ [e](f) &amp;"
    write(project, {"components/part.yaml": LINER.replace("Liner", f"'{title}'").replace("121", "122")})
    escaped = title.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    assert title in run("diff", project, "HEAD").out
    assert escaped in run("diff", project, "HEAD", "--format", "html").out
    rendered = MarkdownIt().enable("table").render(run("diff", project, "HEAD", "--format", "markdown").out)
    assert escaped in rendered
    assert "<td>static_margin</td>" in rendered


def test_refusals(project, tmp_path, tmp_path_factory):
    assert "unknown revision 'nope'" in run("diff", project, "nope").err
    outside = run("diff", make_project(tmp_path_factory.mktemp("plain")), "HEAD")
    assert (outside.status, "not in a git repository" in outside.err) == (2, True)
    write(project, {"components/part.yaml": LINER.replace("MPa", "mm")})
    commit(tmp_path)
    git(tmp_path, "revert", "--no-edit", "HEAD")
    assert "HEAD~1:components/part.yaml:7: stress" in run("diff", project, "HEAD~1").err


@pytest.mark.parametrize(
    ("part", "old", "new", "key"),
    [
        ("steps: {x: {equation: sin(x) = 0, between: [6, 7]}}", "[6, 7]", "[3, 4]", "steps.x"),
        ("steps: {x: sqrt(-F/F)}\nchecks: {c: x < 1}", "x < 1", "x < 9", "checks.c"),
        ("steps: {x: F/F}", "10 N", "10 kg", "inputs.F"),
    ],
)
def test_every_edit_of_a_custom_sheet_shows(tmp_path, part, old, new, key):
    part = "kind: custom\ninputs: {F: 10 N}\n" + part
    commit(make_project(tmp_path, part))
    write(tmp_path, {"components/part.yaml": part.replace(old, new)})
    changed = diff(tmp_path).json["components"]["part"]
    assert list(changed["inputs"]) == [key]
    assert changed["after"]["verdict"] == "error" or changed["before"]["fingerprint"] != changed["after"]["fingerprint"]


def test_lists_count_from_one(tmp_path):
    part = SPECTRUM.partition("history")[0] + "blocks: [{amplitude: 400 MPa, cycles: 10}]"
    commit(make_project(tmp_path, part))
    write(tmp_path, {"components/part.yaml": part.replace("400", "410")})
    assert list(diff(tmp_path).json["components"]["part"]["inputs"]) == ["blocks[1].amplitude"]


def test_a_moved_project_is_not_passed_off_as_new(project, tmp_path):
    assert "no project at this path in HEAD" in run("diff", project.rename(tmp_path / "moved"), "HEAD").err
