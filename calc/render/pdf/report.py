"""The report: front matter, materials, chapters, references and notation, bound into one PDF."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from markupsafe import Markup

from calc.project.own_templates import bear_on_pdf
from calc.render.back_matter import Entry, notation_entries, references_context
from calc.render.cache import Cache
from calc.render.citing import resolve_lines
from calc.render.materials import materials_context
from calc.render.outline import Outline
from calc.render.pdf import true_verdict
from calc.render.pdf.binding import Binder
from calc.render.pdf.book import LEAST_ROOM, Book
from calc.render.pdf.cover import plan_cover
from calc.render.pdf.galley import Galley, said_once
from calc.render.pdf.notation_columns import notation_blocks
from calc.render.pdf.pdf_file import string
from calc.render.pdf.style import style_of
from calc.render.pdf.typesetter import Part, Typesetter
from calc.render.review import record_of_review
from calc.render.standby import Standby
from calc.render.summary import summary_context
from calc.render.workers import usable_cores
from calc.version import __version__

_LONGEST_CONTENTS = 44
"""Beyond this many headings, the contents list chapters only. The bookmarks have them all."""
_ROOM_FOR_SUMMARY = 300
"""In points, so that the approver's table is seldom split."""
_HEADING = re.compile(r'(?s)<h([12]) id="([^"]+)">(.*?)</h\1>')
_ANY_PAGE, _ATTEMPTS = 88, 3
_MOST_FOR_STANDBY = 5
"""Parts to lay out. For more it pays to import WeasyPrint here, and use every core."""

Contents = list[tuple[int, str, str, str, int]]
"""Level, number, title, anchor and page of each heading."""


class _Front(NamedTuple):
    """It gives the pages of the body, so it is made of a guess, and then of what the guess led to."""

    entries: Contents
    pages: Mapping[str, int]
    context: dict[str, Any]
    to_contents: list[Part]
    overview: list[Part]


class Report:
    """Which parts a report has, in which order, and the page numbers that they print of each other."""

    def __init__(
        self,
        outline: Outline,
        chapters: list[Galley],
        cache: Cache,
        release: dict[str, object] | None = None,
        standby: Standby | None = None,
    ) -> None:
        """`release` is the context of the revision history. Without it, the report is a draft."""
        project = outline.project
        self._outline, self._release, self._cache, self._style = outline, release, cache, style_of(project)
        style = self._style
        self._typesetter = Typesetter(style, project.templates, cache, standby)
        self._our_typesetter = Typesetter(style, {}, cache, standby)
        self._has_standby = bool(standby and standby.is_there)
        self._cover = plan_cover(outline, style.paper, style.room_for_points(project.settings, style.paper))
        self._lines = {name: line for chapter in chapters for name, line in chapter.lines.items()}
        references = references_context(outline)
        self._body = [self._part("materials.html", materials_context(outline))] if outline.materials else []
        for name, chapter in zip(project.parts, said_once(chapters), strict=True):
            self._body.append(Part(f"chapter {name}", self._resolved(chapter)))
        self._body += [self._part("references.html", references)] if references["references"] else []
        record = record_of_review(outline) if release else []
        self._record = [Part(f"record {index}", Galley(html)) for index, html in enumerate(record)]
        self._true_verdict = [Part("verdict", true_verdict.galley(outline))] if bear_on_pdf(project.templates) else []
        self._notation: list[Entry] | None = None
        self._last_back: tuple[Mapping[str, int], float, list[Part]] | None = None
        self.verdict_pages: list[int] = []
        """Once it is bound: where the margins stand as our own templates print them."""

    @property
    def preparations(self) -> list[Callable[[], None]]:
        """What other processes can lay out before `bind`, the longest first."""
        parts = [*self._guessed_front.to_contents, *self._guessed_front.overview, *self._body]
        wanting = [(part, index) for index, part in enumerate(parts) if not self._typesetter.is_ready(part, index)]
        wanting.sort(key=lambda pair: -len(pair[0].galley.html))
        if len(wanting) <= (_MOST_FOR_STANDBY if self._has_standby else 1):
            return []
        self._typesetter.load()
        return [partial(self._typesetter.prepare, *pair) for pair in wanting]

    def bind(self) -> Binder:
        project, style, book = self._outline.project, self._style, self._settled()
        furniture = style.furniture(project, style.paper, not self._release)
        notice = true_verdict.notice(project, self.verdict_pages[0], style) if self._true_verdict else None
        binder = Binder(book, furniture, self._cache, (part.galley.glyphs for part in self._body), notice)
        binder.add_bookmarks(book.headings)
        for index, place in furniture.signature_places.items():
            binder.anchors.setdefault(f"signature-{index}", place)  # a project's own title page may have given one
        binder.title = project.settings.title
        binder.creator = f"Stressbook {(self._release or {}).get('version', __version__)}"
        binder.file.catalogue["/Lang"] = string(project.settings.language)
        binder.file.catalogue["/ViewerPreferences"] = {"/DisplayDocTitle": True}
        return binder

    def _settled(self) -> Book:
        """Page numbers stand in slots, so the true front has the layout of the guess, but for own templates."""
        front = self._guessed_front
        for attempt in range(2 * _ATTEMPTS):
            # Page numbers that widen can themselves move the end of the front; on a fresh page the body is safe.
            book, entries = self._book(front, math.inf if attempt >= _ATTEMPTS else LEAST_ROOM)
            if (entries, book.page_of) == (front.entries, front.pages):
                break
            front = self._front(entries, book.page_of)
        return book

    def _book(self, front: _Front, room_for_body: float) -> tuple[Book, Contents]:
        book = Book(self._style.paper)

        def add(parts: list[Part], least_room: float = LEAST_ROOM, typesetter: Typesetter = self._typesetter) -> None:
            for part in parts:
                opening = book.opening(least_room if typesetter.runs_on else math.inf)
                book.add(typesetter.set(part, opening, usable_cores()))

        add(front.to_contents)
        unlisted = len(book.headings)
        add(front.overview, _ROOM_FOR_SUMMARY)
        add(self._body[:1], room_for_body)
        add(self._body[1:])
        add(self._back(book.page_of, book.start() * self._typesetter.runs_on))
        add(self._record, math.inf, self._our_typesetter)
        before = len(book.pages)
        add(self._true_verdict, math.inf, self._our_typesetter)
        if self._true_verdict:  # by its place, since an own template can give any anchor
            self.verdict_pages = list(range(before + 1, len(book.pages) + 1))
        else:
            self.verdict_pages = list(range(book.page_of["summary"], book.page_of["open-points"] + 1))
        add(self._closing(len(book.pages)), math.inf)
        return book, [_entry(*heading[:4]) for heading in book.headings[unlisted:]]

    @cached_property
    def _guessed_front(self) -> _Front:
        anchors = (name for part in self._body for name in re.findall(r' id="([^"]+)"', part.galley.html))
        pages = dict.fromkeys(anchors, _ANY_PAGE)
        front = self._front([], pages)
        back = [*self._back({}, 0), *self._record, *self._true_verdict, *self._closing(0)]
        entries = [entry for entry in _guessed(front.overview) if entry[0] == 1] + _guessed([*self._body, *back])
        return front._replace(to_contents=[*front.to_contents[:-1], self._contents(entries, front.context)])

    def _front(self, entries: Contents, pages: Mapping[str, int]) -> _Front:
        context = {
            **summary_context(self._outline, pages),
            **self._style.context,
            "version": __version__,
            "release": None,
            "entries": [],
            "cover": self._cover,
            **(self._release or {}),
        }
        first = [*self._parts(self._style.before_contents, context), self._contents(entries, context)]
        overview = self._parts(self._style.after_contents, context)
        if context["matrix"] and not any('id="compliance"' in part.galley.html for part in (*first, *overview)):
            overview.append(self._part("compliance.html", context))  # no own template can hide it
        return _Front(entries, pages, context, first, overview)

    def _contents(self, entries: Contents, context: dict[str, Any]) -> Part:
        listed = [entry for entry in entries if entry[0] == 1 or len(entries) <= _LONGEST_CONTENTS]
        return self._part("pdf/contents.html", context | {"entries": listed})

    def _back(self, pages: Mapping[str, int], start: float) -> list[Part]:
        if self._last_back and self._last_back[:2] == (pages, start):
            return self._last_back[2]
        if pages and self._notation is None:
            self._notation = notation_entries(self._outline, lambda chapter, step: f"{chapter}--{step}" in pages)
        entries = self._notation or []
        context = {
            "rows": [entry[:3] for entry in entries],
            "blocks": notation_blocks(entries, pages, self._style.paper, start),
        }
        history = [self._part("pdf/history.html", self._release)] if self._release else []
        self._last_back = dict(pages), start, [self._part("pdf/notation.html", context), *history]
        return self._last_back[2]

    def _closing(self, pages_before: int) -> list[Part]:
        context = {"release": None, "pages_before": pages_before, **self._style.context, **(self._release or {})}
        return self._parts(self._style.closing, context)

    def _parts(self, templates: tuple[str, ...], context: Mapping[str, Any]) -> list[Part]:
        return [self._part(template, context) for template in templates]

    def _part(self, template: str, context: Mapping[str, Any]) -> Part:
        galley = self._resolved(Galley(self._outline.templates.render(template, {"pdf": True, **context})))
        return Part(template, galley, template in self._style.whole_pages)

    def _resolved(self, galley: Galley) -> Galley:
        html = resolve_lines(galley.html, self._lines, lambda line: f"#{line.chapter}--{line.step}")
        return replace(galley, html=html)


def _guessed(parts: list[Part]) -> Contents:
    return [
        _entry(int(level), Markup(title).striptags(), anchor, _ANY_PAGE)
        for part in parts
        for level, anchor, title in _HEADING.findall(part.galley.html)
    ]


def _entry(level: int, label: str, anchor: str, page: int) -> tuple[int, str, str, str, int]:
    number, _, title = label.partition(" ") if label[:1].isdigit() else ("", "", label)
    return level, number, title, anchor, page
