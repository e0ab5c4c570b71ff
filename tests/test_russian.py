import re
import shutil
from string import Formatter

import pytest
from support import EXAMPLE_PROJECTS, EXAMPLES, pdf_pages, run

from calc.render.extraction import messages, needs_translation
from calc.render.language import Words, catalogue


def test_every_message_is_translated_and_none_is_left_over():
    assert catalogue("ru").keys() == messages().keys(), "run python -m calc.render.extraction, then translate"


def test_translations_keep_their_fields_and_keys():
    def fixed(text):
        return {name for _, name, _, _ in Formatter().parse(text) if name}, set(re.findall("`[^`]+`", text))

    for english, russian in catalogue("ru").items():
        assert fixed(russian) == fixed(english)
        assert re.search("[А-Яа-я№]", russian) or "lg" in english, english


@pytest.mark.parametrize("example", EXAMPLE_PROJECTS, ids=lambda path: path.name)
def test_no_example_prints_a_message_that_the_catalogue_lacks(example, tmp_path, monkeypatch, drawn_anew):
    def translate(self, template):
        assert self.language == "ru" and (template in catalogue("ru") or not needs_translation(template)), template
        return catalogue("ru").get(template, template)

    project = shutil.copytree(example, tmp_path / "p", ignore=shutil.ignore_patterns("build"))
    settings = (project / "project.yaml").read_text()
    (project / "project.yaml").write_text(settings + "language: ru\n" * ("language" not in settings))
    monkeypatch.setattr(Words, "translate", translate)
    monkeypatch.setattr("matplotlib.figure.Figure.draw", lambda *_: None)  # a figure has its words before it is inked
    assert run("build", project, "--no-pdf").status in (0, 1)
    assert 'lang="ru"' in (project / "build/site/index.html").read_text()


def test_the_gasket_example_is_in_russian_throughout(examples_built):
    text = " ".join(pdf_pages(examples_built / "propellant-joints" / "report.pdf"))
    assert all(words in text for words in ("18.12.2026", "ЧЕРНОВИК", "3,817 мм", "кгс/мм", "Разработал"))
    assert not re.search(r"\d\.\d+ (мм|кгс)|\b(mm|kgf)\b", text)
    functions_and_ids = {"arcsin", "arccos", "joint", "Stressbook"}
    assert set(re.findall(r"\b[A-Za-z][a-z]{4,}\b", text)) <= functions_and_ids
    assert run("check", EXAMPLES / "propellant-joints", "--json").json["verdict"] == "pass"
