"""A component's chapter as a page of the site."""

import json
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from calc.render.chapter import Medium
from calc.render.citing import CitingWords
from calc.render.outline import slug
from calc.render.site.formulas import DATA_FILES, TracedFormulas
from calc.render.site.page import Heavy
from calc.sheet.sheet import Sheet

if TYPE_CHECKING:
    from calc.render.pages import Job

_ID = re.compile(r'(<\w+[^<>]*?) id="([^"]*)"')
_STEP = '<div class="step"'
_LONG = 200
"""Of a chapter with more lines, a browser lays out only those in sight."""


def check_anchor(name: str) -> str:
    return f"check--{slug(name)}"


def chapter_for_site(job: "Job") -> Callable[[], bytes]:
    """Does all that needs no figure, and gives what does the rest.

    What is added to the rendered chapter is there whichever templates the project has.
    """
    heavy, part, words = Heavy(), job.project.parts[job.name], job.outline.templates.words
    formulas = TracedFormulas(part, CitingWords(words.system, words.language, words.bibliography))
    chapter = job.chapter(Medium(False, lambda lines: heavy.put(formulas(lines)), heavy.put))
    html = chapter.render().replace('<div class="reading">', f'<div class="reading" id="{DATA_FILES}">', 1)
    if "top" in formulas.named:
        html = html.replace('<h1 id="top">', '<h1 id="page-top">', 1)
    if len(chapter.lines) > _LONG:
        html = html.replace("</h1>", '</h1><div class="long-sheet" hidden></div>', 1)
    html, ids = _with_ids_once(_with_check_anchors(html, part.sheet))

    def titled(link: re.Match[str]) -> str:
        named = formulas.named.get(link[1])
        return f'<a href="#{link[1]}" title="{formulas.title(named)}">' if named else link[0]

    def if_printed(link: re.Match[str]) -> str:
        is_missing = link[1] not in ids and (link[1] in formulas.named or link[1] == DATA_FILES)
        return "<a" if is_missing else link[0]

    def with_figures() -> bytes:
        body, *pieces = (re.sub(r'<a href="#([^"]*)"', if_printed, each) for each in (html, *heavy.written))
        page = {"html": body, "heavy": pieces, "lines": chapter.lines, "uses": formulas.uses, "anchors": sorted(ids)}
        return json.dumps(page).encode()

    html = re.sub(r'<a href="#([^"]*)">', titled, html)
    return with_figures


def _with_check_anchors(html: str, sheet: Sheet) -> str:
    table = re.search(r'(?s)id="table-of-checks".*?<tbody>(.*?)</tbody>', html)
    first, *rows = table[1].split("<tr>") if table else [""]
    if not table or len(rows) != len(sheet.checks):
        return html
    marked = (
        f'<tr id="{check_anchor(check.id)}" data-margin="{slug(check.actual.id)}">{row}'
        for check, row in zip(sheet.checks.values(), rows, strict=True)
    )
    return html[: table.start(1)] + first + "".join(marked) + html[table.end(1) :]


def _with_ids_once(html: str) -> tuple[str, set[str]]:
    """Several checks may share a required value, and an override gives it a line too: the line keeps the id."""
    seen = {name for tag, name in _ID.findall(html) if tag == _STEP}

    def once(found: re.Match[str]) -> str:
        is_repeat = found[2] in seen and found[1] != _STEP
        seen.add(found[2])
        return found[1] if is_repeat else found[0]

    return _ID.sub(once, html), seen
