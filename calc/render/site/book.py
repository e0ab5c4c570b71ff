"""The pages of one project."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from calc.methods.errata import ERRATA
from calc.project.calculated import Project
from calc.project.releases import FOLDER, Release, standing
from calc.render.back_matter import notation_entries, references_context
from calc.render.citing import Numbered, resolve_lines
from calc.render.materials import materials_context
from calc.render.outline import Outline, slug
from calc.render.review import with_findings, with_review
from calc.render.site.page import as_text, write_page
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
    lines = {name: Numbered(*line) for page in chapters.values() for name, line in page["lines"].items()}
    standings = {
        name: Markup(templates.render("site/standing.html", standing(part, book.releases)._asdict()))
        for name, part in project.parts.items()
    }

    def add(address: str, template: str, title: Message, context: dict[str, Any]) -> None:
        html = _linked(templates.render(template, {"pdf": False, **context}), lines, "")
        html = with_review(html, outline) if address == "index" else html
        write_page(docs / f"{prefix}{address}.md", html, is_wide=address == "index")
        navigation.append({str(templates.words(title)): f"{prefix}{address}.md"})

    context = summary_context(outline) | {"downloads": book.downloads, "standings": standings}
    context["releases"] = [(release, release_address(release)) for release in reversed(book.releases)]
    context["errata"] = {erratum.id: Message(erratum.why) for erratum in ERRATA}
    add("index", "site/summary.html", say("Summary"), context)
    if outline.materials:
        add("materials", "materials.html", say("Materials"), materials_context(outline))
    for name, page in chapters.items():
        address, title = f"{prefix}components/{slug(name)}", project.parts[name].title
        html = _linked(page["html"].replace("<!--standing-->", standings[name]), lines, "../")
        write_page(docs / f"{address}.md", with_findings(html, name, outline), title)
        heavy[f"{address}.html"] = [_linked(piece, {}, "../") for piece in page["heavy"]]
        navigation.append({as_text(title): f"{address}.md"})
    if handbook := [_kind_page(kind, outline, docs, prefix) for kind in outline.kinds]:
        navigation.append({str(templates.say("Handbook")): handbook})
    if (references := references_context(outline))["references"]:
        add("references", "references.html", say("References"), references)
    left_out = {(slug(name), slug(step)) for name in project.parts for step in outline.place(name).superseded}
    entries = notation_entries(outline, lambda *anchor: anchor not in left_out)
    add(
        "notation",
        "site/notation.html",
        say("Notation"),
        {"rows": [entry[:3] for entry in entries], "entries": entries},
    )
    return navigation


def _kind_page(kind: "OwnKind", outline: Outline, docs: Path, prefix: str) -> dict[str, str]:
    from calc.render.kind_page import kind_context

    address = f"{prefix}handbook/{slug(kind.name)}.md"
    html = outline.templates.render("site/kind.html", kind_context(kind, outline))
    write_page(docs / address, _linked(html, {}, "../"), kind.title)
    return {as_text(kind.title): address}


def _linked(html: str, lines: dict[str, Numbered], root: str) -> str:
    """What is one document in the PDF is several pages here."""
    html = resolve_lines(html, lines, lambda line: f"{root}components/{line.chapter}.html#{line.step}")
    return re.sub(r'href="(#report-(reference|material)-\d+")', rf'href="{root}\2s.html\1', html)
