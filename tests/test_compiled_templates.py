"""Templates that an earlier run compiled give what they would give compiled anew."""

import jinja2
import pytest

from calc.render import compiled_templates
from calc.render.citing import ReportWords
from calc.render.templating import Templates


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled_templates, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    return tmp_path / "cache"


def rendered(source, language="en"):
    return Templates(ReportWords("si", language, None), (("t.html", source),), "plain").render("t.html", {})


def test_a_template_is_compiled_once_for_every_language(folder, monkeypatch):
    source = '{{ "1.5"|digits }} {{ ["2.5"]|map("digits")|join }}'
    assert rendered(source) == "1.5 2.5"
    monkeypatch.delattr(jinja2.Environment, "compile")
    assert rendered(source, "ru") == "1,5 2,5"


def test_an_edited_template_and_a_damaged_entry_are_compiled_again(folder):
    assert [rendered("PASS"), rendered("FAIL")] == ["PASS", "FAIL"]
    entries = list((folder / "templates").iterdir())
    assert len(entries) == 2
    for entry in entries:
        entry.write_bytes(entry.read_bytes().replace(b"FAIL", b"PASS"))
    assert rendered("FAIL") == "FAIL"


def test_a_folder_that_cannot_be_made_does_no_harm(folder):
    folder.write_text("a file")
    assert rendered("{{ 1 + 1 }}") == "2"
    assert folder.read_text() == "a file"
