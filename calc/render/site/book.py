"""The pages of one project."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from calc.methods.errata import ERRATA
from calc.project.releases import FOLDER, Release, standing
from calc.render.back_matter import notation_entries, references_context
from calc.render.materials import materials_context
from calc.render.outline import Outline, slug
from calc.render.review import with_findings, with_review
from calc.render.site.chapters import Chapters
from calc.render.site.handbook import handbook_context
from calc.render.site.history import history_context, history_link
from calc.render.site.overview import overview_context
from calc.render.site.page import Heavy, Page, as_text
from calc.render.site.theme import Menu
from calc.render.site.trace import GRAPH_SCRIPT, Trace
from calc.render.summary import summary_context
from calc.sheet.message import Message, say

if TYPE_CHECKING:
    from calc.components.custom.kind import OwnKind

_Entry = tuple[str, str, Callable[[], Page]]
"""A page's title, its address in the site, and what makes it."""


def release_address(release: Release) -> str:
    return f"{FOLDER}/{slug(release.file[:-4])}.pdf"


class Book:
    """One project's share of a site. A page is made when it is asked for, from the chapters that it needs."""

    def __init__(
        self, outline: Outline, folder: str, chapters: Chapters, downloads: list[str], releases: list[Release]
    ) -> None:
        """`folder` is empty for the only project of a site. The caller puts the `downloads` beside the summary."""
        self.outline, self.project, self.folder, self.chapters = outline, outline.project, folder, chapters
        self._downloads, self._releases, self._templates = downloads, releases, outline.templates
        self._trace = Trace(outline, chapters)

    def address(self, name: str) -> str:
        return f"{self.folder}/{name}".lstrip("/")

    @property
    def pages(self) -> dict[str, Callable[[], Page]]:
        return {address: page for entries in self._contents for _, address, page in entries}

    @property
    def files(self) -> dict[str, Callable[[], bytes]]:
        """Those that are no pages."""
        stored = self.project.folder.root / FOLDER
        return {
            self.address(GRAPH_SCRIPT): self._graph_script,
            **{self.address(release_address(each)): (stored / each.file).read_bytes for each in self._releases},
        }

    @property
    def menu(self) -> Menu:
        front, formulas, kinds, back = ([{title: address} for title, address, _ in each] for each in self._contents)
        if kinds:
            formulas = [{str(self._templates.say("Formulas")): address} for _, address, _ in self._contents[1]]
            return [*front, {str(self._templates.say("Handbook")): [*formulas, *kinds]}, *back]
        return [*front, *formulas, *back]

    @property
    def headings(self) -> dict[str, Page]:
        """All that the search reads of the two long tables, where that is known without making them."""
        tables = () if self.project.templates else self._contents[0][1:3]
        return {address: _table(f'<h1 id="top">{title}</h1>') for title, address, _ in tables}

    @cached_property
    def _contents(self) -> tuple[list[_Entry], list[_Entry], list[_Entry], list[_Entry]]:
        """What comes before the handbook; its formulas; its kinds; and what follows it."""

        def general(title: Message, name: str, page: Callable[[], Page], is_there: object = True) -> list[_Entry]:
            return [(str(self._templates.words(title)), self.address(f"{name}.html"), page)] * bool(is_there)

        def own(title: str, name: str, page: Callable[[], Page]) -> _Entry:
            return as_text(title), self.address(f"{name}.html"), page

        outline, parts = self.outline, self.project.parts
        return (
            general(say("Summary"), "index", self._summary)
            + general(say("Overview of checks"), "overview", self._overview)
            + general(say("History of margins"), "history", self._history)
            + general(say("Materials"), "materials", self._materials, outline.materials)
            + [own(parts[name].title, f"components/{slug(name)}", partial(self._component, name)) for name in parts],
            general(say("Handbook"), "handbook", self._handbook, self._trace.has_formulas),
            [own(kind.title, f"handbook/{slug(kind.name)}", partial(self._kind, kind)) for kind in outline.kinds],
            general(say("References"), "references", self._references, any(outline.bibliography))
            + general(say("Notation"), "notation", self._notation),
        )

    def _render(self, template: str, context: dict[str, Any]) -> str:
        return self._trace.linked(self._templates.render(template, {"pdf": False, **context}), "")

    def _standing(self, name: str) -> Markup:
        facts = standing(self.project.parts[name], self._releases)
        return Markup(self._templates.render("site/standing.html", facts._asdict()))

    def _summary(self) -> Page:
        context = summary_context(self.outline) | {
            "downloads": self._downloads,
            "standings": {name: self._standing(name) for name in self.chapters.all()},
            "releases": [(release, release_address(release)) for release in reversed(self._releases)],
            "errata": {erratum.id: Message(erratum.why) for erratum in ERRATA},
        }
        return Page(with_review(self._render("site/summary.html", context), self.outline), is_wide=True)

    def _overview(self) -> Page:
        return _table(self._render("site/overview.html", overview_context(self.outline, self._releases, self.chapters)))

    def _history(self) -> Page:
        return _table(self._render("site/history.html", history_context(self.outline, self._releases)))

    def _materials(self) -> Page:
        self.chapters.all()
        heavy = Heavy()
        uses = [heavy.put(partial(self._trace.material_uses, *each)) for each in self.outline.materials]
        return Page(self._render("materials.html", materials_context(self.outline) | {"uses": uses}), heavy)

    def _component(self, name: str) -> Page:
        chapter, signing = self.chapters[name], history_link(name, self._releases, self._templates)
        html = chapter.html.replace("<!--standing-->", self._standing(name) + signing)
        html, heavy = self._trace.joined(name, with_findings(html, name, self.outline), chapter.heavy)
        return Page(html, heavy, self.project.parts[name].title)

    def _handbook(self) -> Page:
        heavy = Heavy()
        return Page(
            self._render("site/handbook.html", handbook_context(self._trace, heavy, self.chapters.cache)), heavy
        )

    def _kind(self, kind: "OwnKind") -> Page:
        from calc.render.kind_page import kind_context

        html = self._templates.render("site/kind.html", kind_context(kind, self.outline))
        return Page(self._trace.linked(html, "../"), title=kind.title)

    def _references(self) -> Page:
        return Page(self._render("references.html", references_context(self.outline)))

    def _notation(self) -> Page:
        anchors = {slug(name): chapter.anchors for name, chapter in self.chapters.all().items()}
        entries = notation_entries(self.outline, lambda chapter, step: step in anchors[chapter])
        return Page(self._render("site/notation.html", {"rows": [entry[:3] for entry in entries], "entries": entries}))

    def _graph_script(self) -> bytes:
        self.chapters.all()
        return self._trace.graph_script().encode()


def _table(html: str) -> Page:
    """Only its heading is searched."""
    heading, end, rest = html.partition("</h1>")
    return Page(f"{heading}{end}<!--heavy 0-->", Heavy([rest]), is_wide=True)
