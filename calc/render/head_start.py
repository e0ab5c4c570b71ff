"""Render the components that were edited on another core, while this one calculates the whole project.

Their places in the report are guessed from the last build. What comes of that goes into the cache under a key that
holds the guess, so a wrong one only wastes the time.
"""

import json
import mmap
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calc.project.calculated import Project
from calc.project.files import MEGABYTE, Folder, digest_of
from calc.project.loader import find_projects
from calc.render.cache import Cache

if TYPE_CHECKING:
    from calc.render.outline import Outline
    from calc.render.pages import Form

_LAST_BUILD = "last build"
_MOST_EDITED = 2
"""More are better left to all the cores."""
_LARGEST_FILE = MEGABYTE
"""A component with a larger one would take its memory twice."""

Load = Callable[[Path, list[str]], Mapping[str, Project]]
"""Calculates only the named components."""
Drafted = Callable[[Iterable[Callable[[], object]]], list[str]]
"""Waits for a head start to end, and meanwhile does as many of these chores as there is time for.

Gives the components that it took on.
"""


def note_places(outlines: "Mapping[str, Outline]", cache: Cache) -> None:
    """For the next build."""
    from calc.render.guessed_outline import notes_on

    def noted(outline: "Outline", name: str) -> object:
        project = outline.project
        files = {file: project.folder.digests[file] for file in project.parts[name].files | project.files}
        return notes_on(outline, name) | {"files": files}

    last = {folder: {name: noted(each, name) for name in each.project.parts} for folder, each in outlines.items()}
    cache.put(_LAST_BUILD, json.dumps(last).encode())


@contextmanager
def head_start(path: Path, load: Load, forms: "tuple[Form, ...]", cache: Cache) -> Iterator[Drafted | None]:
    """None where there is nothing to gain."""
    from calc.render.workers import running, usable_cores

    edited = []
    with suppress(Exception):  # the build itself will say what is wrong
        edited = _edited(path, json.loads(cache.get(_LAST_BUILD) or "{}")) if usable_cores() > 1 else []
    if not 0 < len(edited) <= _MOST_EDITED:
        yield None
        return
    is_over = mmap.mmap(-1, 1)  # shared with the fork

    def render() -> None:
        _render(edited, load, forms, cache)
        is_over[0] = True

    def wait(chores: Iterable[Callable[[], object]]) -> list[str]:
        for chore in takewhile(lambda _: not is_over[0], chores):
            chore()
        list(done)
        return [name for _, name, _ in edited]

    with running([render], meanwhile=True) as done:
        yield wait


def _edited(path: Path, last: dict[str, Any]) -> list[tuple[Path, str, Any]]:
    """Each component with its project's folder, and what was noted of all the components there."""
    found = []
    for place in find_projects(path):
        parts, folder = last.get("" if place == path else place.name, {}), Folder(place)
        paths = {file: folder.locate(file) for noted in parts.values() for file in noted["files"]}
        small = (file for file, at in paths.items() if at.is_file() and at.stat().st_size <= _LARGEST_FILE)
        now = {file: digest_of(paths[file]) for file in small}
        found += [
            (place, name, parts)
            for name, noted in parts.items()
            if noted["files"].keys() <= now.keys() and not noted["files"].items() <= now.items()
        ]
    return found


def _render(edited: list[tuple[Path, str, Any]], load: Load, forms: "tuple[Form, ...]", cache: Cache) -> None:
    from calc.render.guessed_outline import GuessedOutline
    from calc.render.pages import Job, render_all
    from calc.render.pdf.ahead import lay_out_ahead
    from calc.render.pdf.galley import Galley

    for folder, name, noted in edited:
        with suppress(Exception):
            outline = GuessedOutline(load(folder, [name])[""], name, noted)
            (page,) = render_all([Job(outline, name, forms)], cache, lambda _: None)
            if "pdf" in page:
                lay_out_ahead(outline, Galley.from_bytes(page["pdf"]), cache)
