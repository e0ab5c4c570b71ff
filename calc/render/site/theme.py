"""What mkdocs-material gives the site: each page's frame, the search index, and the assets.

Frames are cached, so mkdocs is not even imported until one is missing.
"""

import hashlib
import io
import json
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from calc.render.assets import package_folder
from calc.render.cache import Cache
from calc.render.language import Words
from calc.render.site.page import Page, as_text
from calc.render.site.search import entries_of
from calc.sheet.message import say

if TYPE_CHECKING:
    from jinja2 import Environment
    from mkdocs.config.defaults import MkDocsConfig
    from mkdocs.structure.files import Files
    from mkdocs.structure.nav import Navigation

Menu = list[dict[str, Any]]
"""As mkdocs has it: each entry maps a title to a page's address, or to a further menu."""
_SEARCH = "material/search"


class Frame(NamedTuple):
    """A page with marks in place of its bodies."""

    whole: str
    content: str
    title: str


class Theme:
    """The theme of one site, with its name and menu."""

    def __init__(self, name: str, words: Words, menu: Menu, cache: Cache) -> None:
        self._options, self._menu, self._cache = _options(name, words), menu, cache
        self._language = words.language
        self._digest = hashlib.sha256(json.dumps([self._options, menu]).encode()).hexdigest()

    def html(self, address: str, page: Page) -> bytes:
        return page.whole(self._frame(address, page).whole).encode(errors="xmlcharrefreplace")

    def search_entries(self, address: str, page: Page) -> bytes:
        """As JSON, with commas between them."""
        frame = self._frame(address, page)
        searched = address, frame.title, page.with_bodies(frame.content)
        return self._cache.get_or_make(["search", *searched], lambda: _search_entries(*searched))

    def search_index(self, entries: list[bytes]) -> bytes:
        empty = self._cache.get_or_make(["search", self._language], self._empty_index)
        return empty.replace(b'"docs":[]', b'"docs":[%s]' % b",".join(filter(None, entries)))

    def _empty_index(self) -> bytes:
        plugin: Any = self._config.plugins[_SEARCH]
        plugin.on_config(self._config)
        return str(plugin.search_index.generate_search_index(None)).encode()

    def _frame(self, address: str, page: Page) -> Frame:
        key = ["frame", self._digest, address, skeleton := page.skeleton]
        return Frame(*json.loads(self._cache.get_or_make(key, lambda: self._render(address, skeleton))))

    def _render(self, address: str, skeleton: str) -> bytes:
        from mkdocs.commands.build import get_context

        config, (files, navigation) = self._config, self._navigation
        file = files.src_uris[_source(address)]
        file.content_string, page = skeleton, file.page
        assert page
        page.read_source(config)
        page.render(config, files)
        page.active = True
        try:
            template = config.theme.get_env().get_template("main.html")
            whole = template.render(get_context(navigation, files, config, page))
        finally:
            page.active = False
        return json.dumps(Frame(whole, page.content or "", str(page.meta.get("title", page.title)))).encode()

    @cached_property
    def _config(self) -> "MkDocsConfig":
        from mkdocs.config import load_config

        # mkdocs insists on two folders, though it reads and writes nothing here.
        folders = {"docs_dir": str(_assets()), "site_dir": str(_assets().with_name("site"))}
        config = load_config(io.StringIO("{}"), **self._options | folders, nav=_with_sources(self._menu))
        environment = _environments.setdefault(self._language, config.theme.get_env())
        environment.auto_reload = False
        config.theme.get_env = lambda: environment  # type: ignore[method-assign]
        return config

    @cached_property
    def _navigation(self) -> "tuple[Files, Navigation]":
        from mkdocs.structure.files import File, Files, InclusionLevel
        from mkdocs.structure.nav import get_navigation

        files = Files(
            File(_source(address), None, "", False, dest_uri=address, inclusion=InclusionLevel.INCLUDED)
            for address in _addresses(self._menu)
        )
        return files, get_navigation(files, self._config)


_environments: "dict[str, Environment]" = {}
"""By language. Compiling the theme's templates takes longer than fifty pages."""


def _source(address: str) -> str:
    return address.removesuffix(".html") + ".md"


def _with_sources(menu: Menu) -> Menu:
    return [
        {title: _source(target) if isinstance(target, str) else _with_sources(target)}
        for entry in menu
        for title, target in entry.items()
    ]


def _addresses(menu: Menu) -> Iterator[str]:
    for target in (target for entry in menu for target in entry.values()):
        yield from [target] if isinstance(target, str) else _addresses(target)


def _search_entries(address: str, title: str, content: str) -> bytes:
    return json.dumps(entries_of(address, title, content), separators=(",", ":"))[1:-1].encode()


def _assets() -> Path:
    return package_folder("material") / "templates" / "assets"


@cache
def theme_assets(language: str) -> dict[str, Path]:
    """By address. Of the search's stemmers, only that of this language."""
    stemmers = {f"lunr.{name}.min.js" for name in (language, "multi", "stemmer.support")}
    found = {path.relative_to(_assets().parent): path for path in _assets().rglob("*.*")}
    return {
        address.as_posix(): path
        for address, path in found.items()
        if path.suffix != ".map" and (path.name in stemmers or "lunr" not in address.parts)
    }


def _options(name: str, words: Words) -> dict[str, Any]:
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
        "plugins": [{"search": {"separator": r"[\s\-/()\[\]“”«»]+"}}],
        "markdown_extensions": [{"toc": {"permalink": False}}, "attr_list"],
        "extra_css": ["styles/site.css"],
        "extra_javascript": ["styles/site.js"],
        "extra": {"generator": False},
    }
