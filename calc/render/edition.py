"""All the output of some projects as they stand, each piece made when it is asked for."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from importlib import import_module
from typing import TYPE_CHECKING

from calc.render.cache import Cache
from calc.render.downloads import downloads_of
from calc.render.head_start import HeadStart
from calc.render.outline import Outline, slug
from calc.render.ownership import sealed
from calc.render.pages import Form, Job, render_all
from calc.render.site.book import Book
from calc.render.site.chapters import Chapters
from calc.render.site.files import Site
from calc.render.standby import Standby
from calc.render.summary import summary_context
from calc.render.workers import running, usable_cores

if TYPE_CHECKING:
    from calc.render.build import Plan
    from calc.render.pdf.report import Report

Pages = dict[str, dict[str, dict[Form, bytes]]]
"""By project and component."""


class Edition:
    """`build` writes all of it, and `serve` sends what is asked for, so the two cannot differ."""

    def __init__(
        self, plan: "Plan", cache: Cache, pause: Callable[[], None] = lambda: None, ahead: HeadStart | None = None
    ) -> None:
        """`pause` is called between the steps of long work, and may break that off by raising."""
        self._plan, self._cache, self._pause = plan, cache, pause
        self._drawing, self._layout = (ahead.drawing, ahead.layout) if ahead else (Standby(), Standby())
        self._drawing.chores = self._chores()
        self.outlines = {folder: Outline(project) for folder, project in plan.projects.items()}
        self.downloads = {folder: downloads_of(each, cache, self._advance) for folder, each in self.outlines.items()}
        self.books = {
            folder: Book(
                outline,
                folder and slug(folder),
                Chapters(outline, cache, self._advance),
                [*self.downloads[folder], *plan.reports],
                plan.releases_of(outline.project, cache),
            )
            for folder, outline in self.outlines.items()
            if plan.site
        }

    def _advance(self, rendered: str) -> None:
        if rendered:
            self._pause()

    @cached_property
    def site(self) -> Site:
        return Site(list(self.books.values()), self._cache, self._pause)

    def _chores(self) -> Iterator[Callable[[], object]]:
        """Work that needs no chapter and will be wanted later, the most pressing first."""
        for outline in self.outlines.values():
            yield from (partial(Job(outline, name, ()).key, "results") for name in outline.project.parts)
        if self._plan.pdf:
            yield partial(import_module, "calc.render.pdf.report")
        yield from (partial(summary_context, outline) for outline in self.outlines.values())

    def pages(self, forms: tuple[Form, ...], advance: Callable[[str], None] | None = None) -> Pages:
        """Every chapter in these forms."""
        jobs = [Job(outline, name, forms) for outline in self.outlines.values() for name in outline.project.parts]
        rendered = iter(render_all(jobs, self._cache, advance or self._advance, self._drawing))
        return {folder: {name: next(rendered) for name in each.project.parts} for folder, each in self.outlines.items()}

    def reports(self, pages: Pages) -> Iterator[tuple[str, str, bytes]]:
        """The project, the name and the content of each PDF and export."""
        plan, cache, outlines = self._plan, self._cache, self.outlines
        reports = {
            folder: _report(outlines[folder], pages[folder], cache, self._layout) for folder in outlines if plan.pdf
        }
        preparations = [work for report in reports.values() for work in report.preparations]
        with running([cache.in_worker(work) for work in preparations if usable_cores() > 1]) as prepared:
            list(map(cache.keep, prepared))
        works = {(folder, "report.pdf"): partial(_bound, report) for folder, report in reports.items()} | {
            (folder, f"report.{suffix}"): partial(_export, suffix, outlines[folder], pages[folder])
            for folder in outlines
            for suffix in plan.exports
        }
        with running(list(map(cache.in_worker, works.values()))) as built:
            for (folder, name), done in zip(works, built, strict=True):
                yield folder, name, cache.keep(done)


def _report(outline: Outline, pages: dict[str, dict[Form, bytes]], cache: Cache, standby: Standby) -> "Report":
    from calc.render.pdf.galley import Galley
    from calc.render.pdf.report import Report

    return Report(outline, [Galley.from_bytes(page["pdf"]) for page in pages.values()], cache, standby=standby)


def _bound(report: "Report") -> bytes:
    return sealed(report.bind().to_bytes())


def _export(suffix: str, outline: Outline, pages: dict[str, dict[Form, bytes]]) -> bytes:
    return bytes(import_module(f"calc.render.{suffix}").export(outline, pages))
