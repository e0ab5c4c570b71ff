import json
import re
import subprocess
import sys
import time
import urllib.error
import urllib.request

import jsonschema
import pytest
from ruamel.yaml import YAML
from support import CASES, EXAMPLES, LINER, ROOT, make_project, run, snapshot, write

import calc
from calc.components.registry import KINDS


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    folder = tmp_path_factory.mktemp("start") / "мой: проект"
    assert run("new", folder).status == 0
    for kind in KINDS:
        assert run("add", folder, kind.upper(), f"my-{kind}").status == 0
    return folder


def test_a_new_project_with_every_kind_passes_and_builds(started):
    assert run("build", started, "--xlsx", "--docx", "--no-site").status == 0
    results = json.loads((started / "build/results.json").read_text())
    assert {part["kind"] for part in results["components"].values()} == set(KINDS)
    assert (
        "# Start-up load over the largest lasting load.\npeak_factor: 2"
        in (started / "components/my-shaft.yaml").read_text()
    )


def test_new_and_add_overwrite_nothing(started):
    before = snapshot(started)
    for arguments in (["new"], ["add", "shaft", "LINER"], ["add", "shaft", "../x"], ["add", "shatf", "x"]):
        assert run(arguments[0], started, *arguments[1:]).status == 2
    assert snapshot(started) == before


def test_the_schema_takes_every_example_and_finds_a_misspelt_key(started):
    validator = jsonschema.Draft202012Validator(schema := run("schema").json)
    validator.check_schema(schema)
    for path in (path for folder in (EXAMPLES, CASES, started) for path in folder.rglob("*.yaml")):
        validator.validate(json.loads(json.dumps(YAML(typ="safe").load(path), default=str)))
    liner = YAML(typ="safe").load(LINER)
    assert not validator.is_valid(liner | {"stres": 1})
    assert not validator.is_valid(liner | {"service": {"starts": 1}})


def test_serve_rebuilds_on_save_and_shows_errors_in_the_page(tmp_path):
    command = [sys.executable, "-m", "calc", "serve", make_project(tmp_path), "--port", "0"]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, cwd=ROOT) as server:
        try:
            address = next(
                match[0] for line in server.stderr if (match := re.search(r"http://127\.0\.0\.1:\d+/", line))
            )

            def comes_to_show(words):
                for _ in range(600):
                    if words in opener.open(f"{address}components/part.html").read().decode():
                        return True
                    time.sleep(0.1)
                return False

            assert comes_to_show("2.769")
            write(tmp_path, {"components/part.yaml": LINER.replace("121 MPa", "<b>")})
            assert comes_to_show("part.yaml:7: stress: &#x27;&lt;b&gt;&#x27; is not a number")
            write(tmp_path, {"components/part.yaml": LINER.replace("121", "100")})
            assert comes_to_show("3.350")
            with pytest.raises(urllib.error.HTTPError, match="403"):
                opener.open(urllib.request.Request(address, headers={"Host": "example.invalid"}))
        finally:
            server.terminate()
    assert not (tmp_path / "build").exists()


def test_the_python_interface():
    assert calc.__all__ == ["Check", "InputError", "Project", "Sheet", "Step", "__version__", "load"]
    project = calc.load(str(CASES / "engine"))
    sheet = project["throat-liner"]
    assert (project.verdict, sheet.verdict, sheet.error, len(project)) == ("pass", "pass", None, 5)
    assert (sheet["static_margin"].printed, sheet["static_margin"].label, sheet["stress"].unit) == (
        "2.769",
        "E91a",
        "Pa",
    )
    assert sheet.checks["general"] == calc.Check("general", sheet["static_margin"].value, 1.4, True)
    assert project.results() == run("check", CASES / "engine", "--json").json
    changed = project.calculate("throat-liner", {"stress": "242 MPa", "service.starts": 30})
    assert (changed.verdict, changed["static_margin"].value) == (
        "fail",
        pytest.approx(sheet["static_margin"].value / 2),
    )
    assert all(tag in changed._repr_html_() for tag in ("<math", "<svg", "Changed for this calculation"))
    for changes in ({"stres": "1 MPa"}, {"stress": "-1 MPa"}, {"stress": 121}, {"hot_wall_temperature": "2000 K"}):
        with pytest.raises(calc.InputError):
            project.calculate("throat-liner", changes)
    with pytest.raises(KeyError, match="did you mean 'static_margin'"):
        sheet["static_margn"]
