"""Render each component for each form of the report: from the cache where nothing changed, else on every core."""

import json
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import call
from typing import Literal

from markupsafe import Markup

from calc.project.calculated import Part, Project
from calc.project.results import as_json, part_results
from calc.render.back_matter import references_context
from calc.render.cache import Cache
from calc.render.chapter import Chapter, Medium
from calc.render.citing import resolve_lines
from calc.render.drawn import Drawn
from calc.render.head_start import MOST_CHAPTERS
from calc.render.language import Words
from calc.render.outline import Outline, Place
from calc.render.site.chapter import chapter_for_site
from calc.render.site.formulas import mathml_formulas
from calc.render.standby import Standby
from calc.render.workers import running

Form = Literal["results", "pdf", "site", "docx"]


@dataclass(frozen=True)
class Job:
    """The rendering of one component, as a worker takes it and the cache knows it."""

    outline: Outline
    name: str
    forms: tuple[Form, ...]
    cache: Cache = field(default_factory=Cache)
    """Keeps what is rendered, and the component's figures, so that an edit draws only those that it changes."""
    drawing: Standby | None = None

    @property
    def project(self) -> Project:
        return self.outline.project

    @cached_property
    def _place(self) -> Place:
        return self.outline.place(self.name)

    @cached_property
    def _place_on_site(self) -> Place:
        """Our templates number warnings in print only, and one new warning moves the numbers of all the later ones."""
        return self._place if self.project.templates else self._place._replace(warnings=[])

    def key(self, form: Form) -> object:
        """The fingerprint covers an upgrade of a library that reads the files."""
        project, part = self.project, self.project.parts[self.name]
        files = {name: project.folder.digests[name] for name in part.files | project.files}
        place = self._place if form in ("pdf", "docx") else self._place_on_site
        return [form, self.name, place, self.outline.bibliography, files, part.taken, part.fingerprint]

    def run(self) -> list[bytes]:
        drawn = self._drawn if set(self.forms) - {"results"} else None  # first, so that a standby can begin
        makers: dict[Form, Callable[[], bytes]] = {
            "results": self._results,
            "pdf": self._for_pdf,
            "site": chapter_for_site(self) if "site" in self.forms else bytes,  # its text now, while figures are drawn
            "docx": self._for_word,
        }
        made = [makers[form]() for form in self.forms]
        for form, content in zip(self.forms, made, strict=True):
            self.cache.put(self.key(form), content)
        if drawn:
            self.cache.put(self.figures_key, json.dumps(drawn.pictures).encode())
        return made

    @property
    def figures_key(self) -> object:
        return ["figures", self.project.settings.number, self.project.settings.title, self.name]

    def _results(self) -> bytes:
        return as_json(part_results(self.project.parts[self.name], self.project.settings.units)).encode()

    @cached_property
    def _drawn(self) -> Drawn:
        earlier = json.loads(self.cache.get(self.figures_key) or "{}")
        return Drawn(self.project.parts[self.name], self.outline.templates.words, earlier, self.drawing)

    def chapter(self, medium: Medium) -> Chapter:
        place = self._place if medium.is_pdf else self._place_on_site
        return Chapter(self.project.parts[self.name], place, self.outline.templates, self._drawn, medium)

    def _for_pdf(self) -> bytes:
        from calc.render.pdf.galley import Formulas
        from calc.render.pdf.style import style_of

        formulas = Formulas(style_of(self.project).paper)
        chapter = self.chapter(Medium(True, formulas, lambda svg: formulas.picture(svg())))
        return formulas.galley(chapter.render(), chapter.lines).to_bytes()

    def _for_word(self) -> bytes:
        from calc.render.docx.chapter import chapter_for_word

        return chapter_for_word(self)


def notebook_html(project: Project, part: Part) -> str:
    outline, settings = Outline(replace(project, parts={part.id: part})), project.settings
    templates, medium = (
        outline.templates,
        Medium(False, mathml_formulas(Words(settings.units, settings.language)), lambda svg: Markup(svg())),
    )
    chapter = Chapter(part, outline.place(part.id), templates, Drawn(part, templates.words), medium)
    html = resolve_lines(chapter.render(), chapter.lines, lambda line: f"#{line.step}")
    return templates.render("notebook.html", {"chapter": Markup(html), "pdf": False} | references_context(outline))


def render_all(
    jobs: list[Job], cache: Cache, advance: Callable[[str], None], drawing: Standby | None = None
) -> list[dict[Form, bytes]]:
    found = [{form: content for form in job.forms if (content := cache.get(job.key(form)))} for job in jobs]
    missing = {
        index: Job(job.outline, job.name, forms, cache, drawing)
        for index, job in enumerate(jobs)
        if (forms := tuple(form for form in job.forms if form not in found[index]))
    }
    for job in jobs:
        cache.spare(job.figures_key)
    for _ in range(len(jobs) - len(missing)):
        advance("")
    tasks = [job.run for job in missing.values()]
    in_turn = drawing and drawing.is_there and len(tasks) <= MOST_CHAPTERS  # a fork could not use the standby
    with nullcontext(map(call, tasks)) if in_turn else running(tasks) as results:
        for (index, job), made in zip(missing.items(), results, strict=True):
            found[index] |= dict(zip(job.forms, made, strict=True))
            advance(job.name)
    return found
