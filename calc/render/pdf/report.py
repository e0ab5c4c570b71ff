"""The report: front matter, materials, chapters, references and notation, bound into one PDF."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import count, pairwise
from typing import Any

from markupsafe import Markup

from calc.project.own_templates import bear_on_pdf
from calc.project.releases import Layout
from calc.render.back_matter import notation_entries, references_context
from calc.render.cache import Cache
from calc.render.citing import resolve_lines
from calc.render.materials import materials_context
from calc.render.outline import Outline, slug
from calc.render.pdf import true_verdict
from calc.render.pdf.binding import Binder, joined_marks
from calc.render.pdf.cover import plan_cover
from calc.render.pdf.flow import Flow, starts_of
from calc.render.pdf.galley import Galley, said_once
from calc.render.pdf.notation_columns import notation_blocks
from calc.render.pdf.part import PageMarks, Part
from calc.render.pdf.style import style_of
from calc.render.review import record_of_review
from calc.render.summary import summary_context
from calc.version import __version__

_LONGEST_CONTENTS = 44
"""Beyond this many headings, the contents list chapters only. The bookmarks have them all."""
_ROOM_FOR_SUMMARY = 300
"""In points, so that the approver's table is seldom split."""
_RUN = 4
"""A chapter's layout waits for the end of the one before. So a report is cut into runs that each start a page, and are
laid out side by side: two halves, or in a long report runs of this many chapters."""
_FRONT_WEIGHT = 40_000
"""The front matter takes about as long to lay out as so many characters of a chapter."""
_WORST_GAP = 0.42
"""Of a page. Where the first of two halves leaves more, the second is laid out again, to run on."""
_HEADING = re.compile(r'(?s)<h([12]) id="([^"]+)">(.*?)</h\1>')
_ANY_PAGE, _ATTEMPTS = 88, 2

Contents = list[tuple[int, str, str, str, int]]
"""Level, number, title, anchor and page of each heading."""


class _NotedPages(dict[str, int]):
    """Notes which anchors' pages were asked for."""

    def __init__(self, pages: Mapping[str, int]) -> None:
        super().__init__(pages)
        self.asked: dict[str, int] = {}

    def get(self, anchor: str, default: Any = None) -> Any:
        return self.asked.setdefault(anchor, self[anchor]) if anchor in self else default


class Report:
    def __init__(
        self,
        outline: Outline,
        chapters: list[Galley],
        cache: Cache,
        release: dict[str, object] | None = None,
        hint: Layout | None = None,
    ) -> None:
        """`release` is the context of the revision history. Without it, the report is a draft.

        `hint` may be forged, so nothing of it is printed: at worst it widens the gap after the front.
        """
        self.hint = hint
        self.layout: Layout | None = None
        """Once it is bound: the hint that gives these pages again."""
        style = style_of(outline.project)
        self.outline, self.release, settings = outline, release, outline.project.settings
        self.style, self.flow = style, Flow(style, outline.project.templates, cache)
        self.our_flow = Flow(style, {}, cache)
        self.true_verdict = [true_verdict.galley(outline)] if bear_on_pdf(outline.project.templates) else []
        self.record = [Galley(html) for html in record_of_review(outline)] if release else []
        self.verdict_pages: list[int] = []
        """Once it is bound: where the margins stand as our own templates print them."""
        self.cover = plan_cover(outline, style.paper, style.room_for_points(settings, style.paper))
        self.lines = {name: line for chapter in chapters for name, line in chapter.lines.items()}
        materials = [self._galley("materials.html", materials_context(outline))] if outline.materials else []
        references = references_context(outline)
        self.body = [*materials, *map(self._resolved, said_once(chapters))]
        self.body += [self._galley("references.html", references)] if references["references"] else []
        self.is_long = len(chapters) > 2 * _RUN
        starts = range(len(materials) + 1, len(materials) + len(chapters))
        sizes = [len(galley.html) for galley in self.body]
        halves = sorted(starts, key=lambda start: abs(_FRONT_WEIGHT + sum(sizes[:start]) - sum(sizes[start:])))
        ends = [*(starts[_RUN - 1 :: _RUN] if self.is_long else halves[:1]), len(self.body)]
        self.runs = [self.body[start:end] for start, end in pairwise([0, *ends])]

    @property
    def preparations(self) -> list[Callable[[], None]]:
        """What other processes can do before `bind`."""
        if self.hint:
            placed = sorted(zip(self.body, self.hint.starts, strict=False), key=lambda pair: -len(pair[0].html))
            body = [partial(self.flow.prepare_at, galley, *at) for galley, at in placed]
            # The back needs the body's pages, which are mostly in the cache by the time that its turn comes.
            return [*body, self._prepare_front, partial(self._prepare_back, self.hint)]
        later = [partial(self.flow.prepare, run) for run in self.runs[1:]]
        return [self._prepare_first_run, *later] if later else []

    def _prepare_front(self) -> None:
        self._guessed_front()

    def _prepare_back(self, hint: Layout) -> None:
        pages_before, start = hint.starts[0]
        self._with_body([Part(b"", [PageMarks({}, [], [])] * (pages_before + bool(start)), end=hint.front_end)])

    def _prepare_first_run(self) -> None:
        self.flow.extended(self._guessed_front(), self.runs[0])

    def bind(self) -> Binder:
        project, settings = self.outline.project, self.outline.project.settings
        furniture = self.style.furniture(project, self.style.paper, not self.release)
        parts = self._parts()
        self.verdict_pages = self._verdict_pages(parts)
        notice = self.true_verdict and true_verdict.notice(project, self.verdict_pages[0], self.style)
        binder = Binder(parts, furniture, self.flow.cache, notice or None)
        for index, place in furniture.signature_places.items():
            binder.anchors.setdefault(f"signature-{index}", place)  # a project's own title page may have given one
        version = (self.release or {}).get("version", __version__)
        binder.writer.metadata = {"/Title": settings.title, "/Creator": f"Stressbook {version}"}
        entries = {"/Lang": settings.language, "/ViewerPreferences": {"/DisplayDocTitle": True}}
        binder.set(binder.writer.root_object, entries)
        return binder

    def _verdict_pages(self, parts: list[Part]) -> list[int]:
        if self.true_verdict:  # by its place, since an own template can give any anchor
            index = len(parts) - len(self.style.closing) - 1
            first, last = len(joined_marks(parts[:index])) + 1, len(joined_marks(parts[: index + 1]))
        else:
            marks = list(enumerate(joined_marks(parts), 1))
            first = next(page for page, on_it in marks if "summary" in on_it.anchors)
            last = next(page for page, on_it in marks if "open-points" in on_it.anchors)
        return list(range(first, last + 1))

    def _guessed_front(self) -> list[Part]:
        if self.hint:
            return _ending_at(self._front(self.hint.contents, self.hint.anchors), self.hint.front_end)
        anywhere = dict.fromkeys(map(slug, self.outline.project.parts), _ANY_PAGE)
        overview = self._galleys(self.style.after_contents, self._context(anywhere))
        guessed = [entry for entry in _guessed(overview) if entry[0] == 1]
        back = [*self._back([], 0), *self.record, *self.true_verdict, *self._closing(0)]
        entries = guessed + _guessed([*self.body, *back])
        return self._front(entries, anywhere, _with_any_digits)

    def _parts(self) -> list[Part]:
        """The front gives the body's pages, and the body starts where the front ends: so begin with a guess."""
        front = self._guessed_front()
        for attempt in count(1):
            parts = self._with_body(front)
            entries, pages = self._contents(parts), _NotedPages(_pages_of(joined_marks(parts)))
            true = self._front(entries, pages)
            first, whole = parts[len(front)], [*true, *parts[len(front) :]]
            fits = len(joined_marks(true)) == len(joined_marks(front)) and (
                not first.start or true[-1].end <= first.start
            )
            if fits and (attempt > _ATTEMPTS or [e[4] for e in self._contents(whole)] == [e[4] for e in entries]):
                if self._contents(whole) == entries and len(true) == len(front):
                    starts = starts_of(whole)[len(true) :][: len(self.body)]
                    self.layout = Layout(
                        contents=entries,
                        anchors=pages.asked,
                        front_end=front[-1].end,
                        starts=starts,
                    )
                return whole
            # Page numbers that widen can themselves move the end of the front; on a fresh page the body is safe.
            front = true if attempt < _ATTEMPTS else _ending_at(true, self.flow.paper.height)
        raise AssertionError

    def _context(self, pages: Mapping[str, int]) -> dict[str, Any]:
        context = summary_context(self.outline, pages) | self.style.context
        return context | {
            "version": __version__,
            "release": None,
            "entries": [],
            "cover": self.cover,
            **(self.release or {}),
        }

    def _front(
        self, entries: Contents, pages: Mapping[str, int], edit: Callable[[Galley], Galley] = replace
    ) -> list[Part]:
        context = self._context(pages)
        listed = [entry for entry in entries if entry[0] == 1 or len(entries) <= _LONGEST_CONTENTS]
        galleys = [
            *self._galleys(self.style.before_contents, context),
            self._galley("pdf/contents.html", context | {"entries": listed}),
        ]
        overview = self._galleys(self.style.after_contents, context)
        if context["matrix"] and not any('id="compliance"' in galley.html for galley in (*galleys, *overview)):
            overview.append(self._galley("compliance.html", context))  # no own template can hide it
        return self.flow.extended(self.flow.extended([], map(edit, galleys)), map(edit, overview), _ROOM_FOR_SUMMARY)

    def _contents(self, parts: list[Part]) -> Contents:
        """Of all that follows the contents themselves."""
        return _contents(joined_marks(parts), joined_marks(parts[: len(self.style.before_contents) + 1]))

    def _with_body(self, front: list[Part]) -> list[Part]:
        parts = self.flow.extended(front, self.runs[0])
        for first, *others in self.runs[1:]:
            least_room = math.inf if self.is_long else _WORST_GAP * self.flow.paper.text_height
            parts = self.flow.extended(self.flow.extended(parts, [first], least_room), others)
        parts = self.flow.extended(parts, self._back(joined_marks(parts), self.flow.start_after(parts)))
        parts = self.our_flow.extended(parts, self.record, math.inf)
        parts = self.our_flow.extended(parts, self.true_verdict, math.inf)
        return self.flow.extended(parts, self._closing(len(joined_marks(parts))), math.inf)

    def _closing(self, pages_before: int) -> list[Galley]:
        context = {"release": None, "pages_before": pages_before, **self.style.context, **(self.release or {})}
        return self._galleys(self.style.closing, context)

    def _galleys(self, templates: tuple[str, ...], context: Mapping[str, Any]) -> list[Galley]:
        return [self._galley(template, context) for template in templates]

    def _back(self, before: list[PageMarks], start: float) -> list[Galley]:
        pages = _pages_of(before)
        entries = notation_entries(self.outline, lambda chapter, step: f"{chapter}--{step}" in pages) if pages else []
        context = {
            "rows": [entry[:3] for entry in entries],
            "blocks": notation_blocks(entries, pages, self.flow.paper, start),
        }
        history = [self._galley("pdf/history.html", self.release)] if self.release else []
        return [self._galley("pdf/notation.html", context), *history]

    def _galley(self, template: str, context: Mapping[str, Any]) -> Galley:
        return self._resolved(Galley(self.outline.templates.render(template, {"pdf": True, **context})))

    def _resolved(self, galley: Galley) -> Galley:
        return replace(
            galley, html=resolve_lines(galley.html, self.lines, lambda line: f"#{line.chapter}--{line.step}")
        )


def _ending_at(parts: list[Part], end: float) -> list[Part]:
    return [*parts[:-1], replace(parts[-1], end=end)]


def _with_any_digits(galley: Galley) -> Galley:
    """Digits are all of one width, so the guess stays in the cache when a margin moves."""
    return replace(galley, html=re.sub(r"(<[^>]*>|&#\w+;)|\d", lambda match: match[1] or "8", galley.html))


def _guessed(galleys: list[Galley]) -> Contents:
    return [
        _entry(int(level), Markup(title).striptags(), anchor, _ANY_PAGE)
        for galley in galleys
        for level, anchor, title in _HEADING.findall(galley.html)
    ]


def _pages_of(pages: list[PageMarks]) -> dict[str, int]:
    return {name: page for page, marks in reversed(list(enumerate(pages, 1))) for name in marks.anchors}


def _entry(level: int, label: str, anchor: str, page: int) -> tuple[int, str, str, str, int]:
    number, _, title = label.partition(" ") if label[:1].isdigit() else ("", "", label)
    return level, number, title, anchor, page


def _contents(pages: list[PageMarks], front: list[PageMarks]) -> Contents:
    entries = [
        _entry(level, label, min(marks.anchors, key=lambda name: abs(marks.anchors[name][3] - top)), page)
        for page, marks in enumerate(pages, 1)
        for level, label, top in marks.bookmarks
    ]
    return entries[sum(len(marks.bookmarks) for marks in front) :]
