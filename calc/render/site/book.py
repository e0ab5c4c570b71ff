"""The pages of one project."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from calc.methods.errata import ERRATA
from calc.project.calculated import Project
from calc.project.releases import FOLDER, Release, standing
from calc.render.back_matter import notation_entries, references_context
from calc.render.materials import materials_context
from calc.render.outline import Outline, slug
from calc.render.review import with_findings, with_review
from calc.render.site.handbook import handbook_context
from calc.render.site.history import history_context, history_link
from calc.render.site.overview import overview_context
from calc.render.site.page import Heavy, as_text, write_page
from calc.render.site.trace import GRAPH_SCRIPT, Trace
from calc.render.summary import summary_context
from calc.sheet.message import Message, say

if TYPE_CHECKING:
    from calc.components.custom.kind import OwnKind


@dataclass
class Book:
    """One project's share of a site."""

    outline: Outline
    folder: str
    """Empty for the only project of a site."""
    pages: dict[str, bytes]
    downloads: list[str]
    """Files that the summary links to, and the caller puts beside it."""
    releases: list[Release]

    @property
    def project(self) -> Project:
        return self.outline.project


def release_address(release: Release) -> str:
    return f"{FOLDER}/{slug(release.file[:-4])}.pdf"


def write_book(book: Book, docs: Path, heavy: dict[str, list[str]]) -> list[dict[str, Any]]:
    outline, project, prefix = book.outline, book.project, f"{book.folder}/".lstrip("/")
    templates, navigation = outline.templates, list[dict[str, Any]]()
    chapters = {name: json.loads(content) for name, content in book.pages.items()}
    trace = Trace(outline, chapters)
    standings = {
        name: Markup(templates.render("site/standing.html", standing(part, book.releases)._asdict()))
        for name, part in project.parts.items()
    }

    def add(address: str, template: str, title: Message, context: dict[str, Any]) -> None:
        html = trace.linked(templates.render(template, {"pdf": False, **context}), "")
        html = with_review(html, outline) if address == "index" else html
        if is_table := address in ("overview", "history"):
            heading, end, rest = html.partition("</h1>")
            html, heavy[f"{prefix}{address}.html"] = f"{heading}{end}<!--heavy 0-->", [rest]
        write_page(docs / f"{prefix}{address}.md", html, is_wide=is_table or address == "index")
        navigation.append({str(templates.words(title)): f"{prefix}{address}.md"})

    context = summary_context(outline) | {"downloads": book.downloads, "standings": standings}
    context["releases"] = [(release, release_address(release)) for release in reversed(book.releases)]
    context["errata"] = {erratum.id: Message(erratum.why) for erratum in ERRATA}
    add("index", "site/summary.html", say("Summary"), context)
    overview = overview_context(outline, book.releases, trace.anchors)
    add("overview", "site/overview.html", say("Overview of checks"), overview)
    add("history", "site/history.html", say("History of margins"), history_context(outline, book.releases))
    if outline.materials:
        aside = heavy[f"{prefix}materials.html"] = Heavy()
        uses = [aside.put(trace.material_uses(material, users)) for material, users in outline.materials]
        add("materials", "materials.html", say("Materials"), materials_context(outline) | {"uses": uses})
    for name, page in chapters.items():
        address, title = f"{prefix}components/{slug(name)}", project.parts[name].title
        signing = standings[name] + history_link(name, book.releases, templates)
        html = with_findings(page["html"].replace("<!--standing-->", signing), name, outline)
        html, heavy[f"{address}.html"] = trace.joined(name, html, page["heavy"])
        write_page(docs / f"{address}.md", html, title)
        navigation.append({as_text(title): f"{address}.md"})
    (docs / f"{prefix}{GRAPH_SCRIPT}").write_text(trace.graph_script(), encoding="utf-8")
    if trace.formulas:
        aside = heavy[f"{prefix}handbook.html"] = Heavy()
        add("handbook", "site/handbook.html", say("Handbook"), handbook_context(trace, aside))
    if kinds := [_kind_page(kind, trace, docs, prefix) for kind in outline.kinds]:
        formulas = [{str(templates.say("Formulas")): f"{prefix}handbook.md"}] * bool(trace.formulas)
        navigation[len(navigation) - len(formulas) :] = [{str(templates.say("Handbook")): [*formulas, *kinds]}]
    if (references := references_context(outline))["references"]:
        add("references", "references.html", say("References"), references)
    printed = {(slug(name), anchor) for name, anchors in trace.anchors.items() for anchor in anchors}
    entries = notation_entries(outline, lambda *anchor: anchor in printed)
    add(
        "notation",
        "site/notation.html",
        say("Notation"),
        {"rows": [entry[:3] for entry in entries], "entries": entries},
    )
    return navigation


def _kind_page(kind: "OwnKind", trace: Trace, docs: Path, prefix: str) -> dict[str, str]:
    from calc.render.kind_page import kind_context

    address = f"{prefix}handbook/{slug(kind.name)}.md"
    html = trace.outline.templates.render("site/kind.html", kind_context(kind, trace.outline))
    write_page(docs / address, trace.linked(html, "../"), kind.title)
    return {as_text(kind.title): address}
