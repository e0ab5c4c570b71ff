"""The browsable site, built by mkdocs-material. It works from file:// and asks nothing of any other host."""

import json
import re
import shutil
import tempfile
from dataclasses import dataclass
from html import escape, unescape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from calc.methods.errata import ERRATA
from calc.project.calculated import Project
from calc.project.releases import FOLDER, Release, standing
from calc.render.assets import TEMPLATES, font_path, math_font_path
from calc.render.back_matter import notation_entries, references_context
from calc.render.citing import Numbered, resolve_lines
from calc.render.language import Words
from calc.render.materials import materials_context
from calc.render.outline import Outline, slug
from calc.render.review import with_findings, with_review
from calc.render.summary import summary_context
from calc.sheet.message import Message, say

if TYPE_CHECKING:
    from calc.components.custom.kind import OwnKind

_STYLES = "site/site.css"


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


def build_site(books: list[Book], target: Path) -> None:
    from mkdocs.commands.build import build
    from mkdocs.config import load_config

    with tempfile.TemporaryDirectory() as scratch:
        docs = Path(scratch, "docs")
        heavy: dict[str, list[str]] = {}
        navigation = [_write_book(book, docs, heavy) for book in books]
        settings = books[0].project.settings
        name = settings.title
        nav: list[Any] = navigation[0]
        if books[0].folder:
            templates = books[0].outline.templates
            name = str(templates.say("Strength reports"))
            listed = [(book.folder, book.project.settings, book.project.standing) for book in books]
            tallies = {book.folder: book.project.tally for book in books}
            _write_page(
                docs / "index.md", templates.render("site/projects.html", {"projects": listed, "tallies": tallies})
            )
            titles = [_as_text(book.project.settings.title) for book in books]
            nav = [{name: "index.md"}, *({title: pages} for title, pages in zip(titles, navigation, strict=True))]
        _copy_styles(docs, "".join(book.project.templates.get(_STYLES, "") for book in books))
        (config := Path(scratch, "mkdocs.yml")).write_text("{}")
        words = Words(settings.units, settings.language)
        build(
            load_config(
                str(config), **_configuration(name, words), nav=nav, docs_dir=str(docs), site_dir=str(target.resolve())
            )
        )
    for page, pieces in heavy.items():
        _put_back(target / page, pieces)
    for book in books:
        for release in book.releases:
            (path := target / book.folder / _address(release)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(book.project.folder.root / FOLDER / release.file, path)
    # The sitemap holds the day of the build; the source maps and the 404 page serve only a public host.
    for unwanted in [*target.glob("sitemap.xml*"), target / "404.html", *target.glob("assets/**/*.map")]:
        unwanted.unlink(missing_ok=True)


def _address(release: Release) -> str:
    return f"{FOLDER}/{slug(release.file[:-4])}.pdf"


def _copy_styles(docs: Path, own: str) -> None:
    (styles := docs / "styles").mkdir(parents=True, exist_ok=True)
    (styles / "site.css").write_bytes((TEMPLATES / _STYLES).read_bytes() + own.encode())
    for name, source in (("math", math_font_path()), ("text", font_path("regular")), ("italic", font_path("italic"))):
        shutil.copyfile(source, styles / f"{name}.ttf")


def _configuration(name: str, words: Words) -> dict[str, Any]:
    schemes = [
        ("light", "default", "material/weather-night", say("Switch to the dark theme")),
        ("dark", "slate", "material/weather-sunny", say("Switch to the light theme")),
    ]
    palette = [
        {
            "media": f"(prefers-color-scheme: {shade})",
            "scheme": scheme,
            "primary": "custom",
            "toggle": {"icon": icon, "name": words(label)},
        }
        for shade, scheme, icon, label in schemes
    ]
    theme = {"name": "material", "font": False, "language": words.language, "palette": palette}
    theme |= {"features": ["navigation.footer", "search.highlight"], "icon": {"logo": "material/sigma"}}
    return {
        "site_name": _as_text(name),
        "theme": theme,
        "use_directory_urls": False,
        "plugins": ["search"],
        "markdown_extensions": [{"toc": {"permalink": False}}, "attr_list"],
        "extra_css": ["styles/site.css"],
        "extra": {"generator": False},
    }


def _write_book(book: Book, docs: Path, heavy: dict[str, list[str]]) -> list[dict[str, Any]]:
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
        _write_page(docs / f"{prefix}{address}.md", html, is_wide=address == "index")
        navigation.append({str(templates.words(title)): f"{prefix}{address}.md"})

    context = summary_context(outline) | {"downloads": book.downloads, "standings": standings}
    context["releases"] = [(release, _address(release)) for release in reversed(book.releases)]
    context["errata"] = {erratum.id: Message(erratum.why) for erratum in ERRATA}
    add("index", "site/summary.html", say("Summary"), context)
    if outline.materials:
        add("materials", "materials.html", say("Materials"), materials_context(outline))
    for name, page in chapters.items():
        address, title = f"{prefix}components/{slug(name)}", project.parts[name].title
        html = _linked(page["html"].replace("<!--standing-->", standings[name]), lines, "../")
        _write_page(docs / f"{address}.md", with_findings(html, name, outline), title)
        heavy[f"{address}.html"] = [_linked(piece, {}, "../") for piece in page["heavy"]]
        navigation.append({_as_text(title): f"{address}.md"})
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
    _write_page(docs / address, _linked(html, {}, "../"), kind.title)
    return {_as_text(kind.title): address}


def _linked(html: str, lines: dict[str, Numbered], root: str) -> str:
    """What is one document in the PDF is several pages here."""
    html = resolve_lines(html, lines, lambda line: f"{root}components/{line.chapter}.html#{line.step}")
    return re.sub(r'href="(#report-(reference|material)-\d+")', rf'href="{root}\2s.html\1', html)


def _as_text(text: str) -> str:
    """The theme prints titles unescaped."""
    return escape("".join(filter(str.isprintable, " ".join(text.split()))))


def _write_page(path: Path, html: str, title: str = "", is_wide: bool = False) -> None:
    """Headings become Markdown, for the page's own contents; all else stays HTML, which Markdown leaves alone."""
    # Without a title of its own, the theme would unescape the one in the navigation and print it raw.
    blocks = [f"---\ntitle: {json.dumps(_as_text(title), ensure_ascii=False)}\n---"] if title else []
    blocks += ["---\nhide: [toc]\n---"] * is_wide
    pieces = re.split(r'(?s)<h([12]) id="([^"]+)">(.*?)</h\1>', html)
    for index in range(0, len(pieces), 4):
        if body := pieces[index].strip():
            blocks.append(f'<div class="sheet">\n{body}\n</div>')
        if heading := pieces[index + 1 : index + 4]:
            text = " ".join(unescape(re.sub("<[^>]*>", "", heading[2])).split())
            inert = re.sub(r"[!-/:-@\[-`{-~]", lambda sign: f"&#{ord(sign[0])};", text)
            blocks.append(f"{'#' * int(heading[0])} {inert} {{#{heading[1]}}}")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n\n".join(blocks) + "\n", encoding="utf-8")


def _put_back(page: Path, pieces: list[str]) -> None:
    html = re.sub(r"<!--heavy (\d+)-->", lambda match: pieces[int(match[1])], page.read_text(encoding="utf-8"))
    page.write_text(html, encoding="utf-8")
