"""Have mkdocs-material build the site."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

from jinja2 import FileSystemLoader

from calc.project.releases import FOLDER
from calc.render.assets import TEMPLATES, font_path, math_font_path
from calc.render.language import Words
from calc.render.site.book import Book, release_address, write_book
from calc.render.site.page import as_text, put_back, write_page
from calc.sheet.message import say

_OWN_STYLES = "site/site.css"
_NO_INDEX = 'var __index = {config: {lang: ["en"], separator: " "}, docs: []};\n'
"""From a file the theme cannot search, yet asks for this script, and throws an error without it."""


def build_site(books: list[Book], target: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        docs = Path(scratch, "docs")
        heavy: dict[str, list[str]] = {}
        navigation = [write_book(book, docs, heavy) for book in books]
        settings = books[0].project.settings
        name = settings.title
        nav: list[Any] = navigation[0]
        if books[0].folder:
            templates = books[0].outline.templates
            name = str(templates.say("Strength reports"))
            listed = [(book.folder, book.project.settings, book.project.standing) for book in books]
            tallies = {book.folder: book.project.tally for book in books}
            write_page(
                docs / "index.md", templates.render("site/projects.html", {"projects": listed, "tallies": tallies})
            )
            titles = [as_text(book.project.settings.title) for book in books]
            nav = [{name: "index.md"}, *({title: pages} for title, pages in zip(titles, navigation, strict=True))]
        _copy_styles(docs, "".join(book.project.templates.get(_OWN_STYLES, "") for book in books))
        words = Words(settings.units, settings.language)
        _run_mkdocs(docs, target, _configuration(name, words) | {"nav": nav})
    (target / "search/search_index.js").write_text(_NO_INDEX)
    for page, pieces in heavy.items():
        put_back(target / page, pieces)
    for book in books:
        for release in book.releases:
            (path := target / book.folder / release_address(release)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(book.project.folder.root / FOLDER / release.file, path)


def _run_mkdocs(docs: Path, target: Path, options: dict[str, Any]) -> None:
    from mkdocs.commands.build import build
    from mkdocs.config import load_config

    (file := docs.with_name("mkdocs.yml")).write_text("{}")
    config = load_config(str(file), **options, docs_dir=str(docs), site_dir=str(target.resolve()))
    # The sitemap holds the day of the build, and the 404 page serves only a public host.
    config.theme.static_templates.clear()
    environment = config.theme.get_env()
    environment.loader = _ThemeFiles(config.theme.dirs, options["theme"]["language"])
    config.theme.get_env = lambda: environment  # type: ignore[method-assign]
    build(config)


class _ThemeFiles(FileSystemLoader):
    """mkdocs copies what this lists. Left alone, it would sift 14,000 icons, which takes longer than a small site."""

    def __init__(self, folders: list[str], language: str) -> None:
        super().__init__(folders)
        self.stemmers = {f"lunr.{name}.min.js" for name in (language, "multi", "stemmer.support")}

    def list_templates(self) -> list[str]:
        return sorted(
            path.relative_to(folder).as_posix()
            for folder in self.searchpath
            for path in Path(folder, "assets").rglob("*.*")
            if path.suffix != ".map" and (path.name in self.stemmers or "lunr" not in path.relative_to(folder).parts)
        )


def _joined(pattern: str) -> bytes:
    """The site's general file first, then that of each feature."""
    paths = sorted((TEMPLATES / "site").glob(pattern), key=lambda path: (path.stem != "site", path.name))
    return b"".join(path.read_bytes() for path in paths)


def _copy_styles(docs: Path, own: str) -> None:
    (styles := docs / "styles").mkdir(parents=True, exist_ok=True)
    (styles / "site.css").write_bytes(_joined("*.css") + own.encode())
    (styles / "site.js").write_bytes(_joined("*.js"))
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
        "site_name": as_text(name),
        "theme": theme,
        "use_directory_urls": False,
        "plugins": ["search"],
        "markdown_extensions": [{"toc": {"permalink": False}}, "attr_list"],
        "extra_css": ["styles/site.css"],
        "extra_javascript": ["styles/site.js"],
        "extra": {"generator": False},
    }
