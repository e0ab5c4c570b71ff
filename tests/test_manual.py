"""The README and the manual are current, and what they name exists."""

import json
import re
from urllib.parse import unquote

import pytest
import typer.main
from manual_support import TEXTS, anchors, blocks, headings, inline
from pages import DOCS, PAGES, PICTURES, current
from support import EXAMPLE_PROJECTS, ROOT

from calc.cli.commands import application
from calc.methods.handbook import METHODS, all_formulas
from calc.project.schema import json_schema
from calc.render.language import Words
from calc.render.linear import linear_html
from calc.render.manual import on_page_markdown
from calc.sheet.expr import Symbol
from calc.units.kinds import NUMBER

GENERATED = [page for page in PAGES if "<!-- generated:" in page.read_text(encoding="utf-8")]
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")
OTHER_PROGRAMS = {"--no-venv"}


def named(page):
    return page.relative_to(ROOT).as_posix()


def links(page):
    return [unquote(token.attrs.get("href") or token.attrs["src"]) for token in inline(page, "link_open", "image")]


@pytest.mark.parametrize("page", GENERATED, ids=named)
def test_the_generated_parts_are_current(page):
    is_current = page.read_text(encoding="utf-8") == current(page)
    assert is_current, "run `nox -s pages`"


def test_the_handbook_has_every_formula_as_text_and_typeset():
    pages = [(DOCS / "handbook" / f"{method}.md").read_text(encoding="utf-8") for method in METHODS]
    text, shortest = "".join(pages), min(pages, key=len)
    assert re.findall(r"Id `(.*?)`", text) == [formula.id for formula in all_formulas()]
    assert text.count("\n> ") == len(all_formulas())
    assert on_page_markdown(shortest).count('<div class="formula">') == shortest.count("\n> ")


def test_a_formula_as_text_has_the_brackets_that_a_fraction_bar_stood_for():
    a, b, c = (Symbol(name, name, NUMBER, name) for name in "abc")
    sides = (a + b) / (b * c), a / b * c, a / (b / c), (a / b) ** (1 / c)
    assert linear_html(sides, Words("si")) == ["(a + b)/(b·c) = (a/b)·c = a/(b/c) = (a/b)<sup>1/c</sup>"]


def test_the_gallery_has_every_example_with_a_small_picture():
    page, names = DOCS / "gallery.md", [project.name for project in EXAMPLE_PROJECTS]
    assert sorted(headings(page)[1:]) == names
    assert re.findall(r"generated: example (\S+)", page.read_text(encoding="utf-8")) == headings(page)[1:]
    assert {f"gallery/{name}.png" for name in names} <= PICTURES.keys() & links(page)
    assert all((DOCS / file).stat().st_size < 60_000 for file in PICTURES)


@pytest.mark.parametrize("page", TEXTS, ids=named)
def test_a_page_reads_unbuilt(page):
    assert not re.search(r"^(:::|!!!|--8<--)", page.read_text(encoding="utf-8"), re.MULTILINE)
    for link in (link for link in links(page) if "://" not in link):
        file, _, anchor = link.partition("#")
        target = (page.parent / file).resolve() if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), link


def test_the_readme_leads_to_every_page():
    assert {named(page) for page in PAGES} <= {*links(ROOT / "README.md")}


def flags_by_command(group=None, prefix=""):
    found = {}
    for name, command in (group or typer.main.get_command(application(False))).commands.items():
        if hasattr(command, "commands"):
            found |= flags_by_command(command, f"{name} ")
        else:
            found[prefix + name] = {flag for each in command.params for flag in each.opts if FLAG.match(flag)}
    return found


FLAGS = flags_by_command()


@pytest.mark.parametrize("page", TEXTS, ids=named)
def test_the_commands_and_flags_that_a_page_names_exist(page):
    lines = [line for block in blocks(page) if block.language == "sh" for line in block.text.splitlines()]
    for line in (*lines, *(token.content for token in inline(page, "code_inline"))):
        for words in re.split(r"&&| #", line):
            typed = words.strip().removeprefix("stressbook ")
            command = next((name for name in FLAGS if f"{typed} ".startswith(f"{name} ")), None)
            assert command or typed == words.strip() or typed == "--version", line
            if command or typed.startswith("--"):
                known = FLAGS[command] if command else OTHER_PROGRAMS.union(*FLAGS.values(), ["--version"])
                assert set(FLAG.findall(typed)) <= known, line


def test_the_page_of_commands_has_them_all():
    spans = [f"{token.content} " for token in inline(DOCS / "commands.md", "code_inline")]
    assert [
        name for name in FLAGS if not any(span.startswith((f"{name} ", f"{name.split()[-1]} ")) for span in spans)
    ] == []


def test_a_key_that_a_sentence_sets_exists():
    """Such as `detail: brief`."""
    known = set(re.findall(r'"(\w+)": ', json.dumps(json_schema()))) | {"role"}  # as in `role: name`
    pages = (page for page in TEXTS if page.name not in ("development.md", "extending.md"))
    spans = (token.content for page in pages for token in inline(page, "code_inline"))
    assert {key[1] for span in spans if (key := re.match(r"([a-z_]+):( |$)", span))} <= known
