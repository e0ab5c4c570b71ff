"""After a small edit, importing matplotlib and WeasyPrint would take most of a build. Other processes do it meanwhile.

Which components were edited is judged by the files' dates. A wrong guess only costs time.
"""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from calc.render.lean_imports import import_matplotlib, import_weasyprint
from calc.render.output import WORKSPACE, write_atomically
from calc.render.standby import Standby

if TYPE_CHECKING:
    from calc.project.calculated import Project
    from calc.render.guessed_outline import Load

MOST_CHAPTERS = 3
"""More are better left to all the cores."""
MANY_COMPONENTS = 25
"""So many take about as long to calculate as one chapter takes to render."""
_LARGEST_FILE = 2**20
"""Bytes. A component with a larger one is not calculated in two processes, where it would take its memory twice."""
_INPUTS = Path(WORKSPACE, "inputs.json")

_Files = dict[tuple[str, str], list[Path]]
"""By project and component."""


class HeadStart:
    """For a build of the projects at `path` into `out`. What no standby is started for is done in this process."""

    def __init__(self, path: Path, out: Path) -> None:
        self._path, self._out = path, out
        self.layout, self.drawing = Standby(), Standby()
        self.wait: Callable[[], list[str]] = list
        """Until what is rendered ahead is in the cache. Gives the components that were taken on."""
        self._edited: _Files = {}
        self._is_long = False
        with suppress(OSError, ValueError, TypeError):  # there was no build, or a file is gone
            built, files = (out / _INPUTS).stat().st_mtime, _noted(path, out)
            dates = {file: file.stat().st_mtime for file in set().union(*files.values())}
            edited = {part: some for part, some in files.items() if any(dates[file] > built for file in some)}
            is_light = all(file.stat().st_size <= _LARGEST_FILE for some in edited.values() for file in some)
            self._edited = edited if len(edited) <= MOST_CHAPTERS else {}
            self._is_long = is_light and len(files) >= MANY_COMPONENTS

    def start_layout(self) -> None:
        """Best before the core is imported: it needs none of that, and a processor is idle then."""
        if self._edited:
            self.layout.start(import_weasyprint)

    def start_drawing(self, load: "Load") -> None:
        """Best after the core is imported, which it then shares. A long calculation leaves time for whole chapters."""
        if self._edited:
            self.drawing.start(import_matplotlib)
        if self.drawing.is_there and self._is_long:
            self.wait = self.drawing.order(partial(_render_ahead, load, self._path, list(self._edited), self._out))

    def warm_up_layout(self) -> None:
        """Best after the calculation, when a processor is idle again: most edits turn out to need no layout."""
        self.layout.order(_warm_up)

    def close(self) -> None:
        self.drawing.close()
        self.layout.close()


def note_inputs(projects: "Mapping[str, Project]", out: Path) -> None:
    """For the next build."""
    noted = [
        (folder, name, sorted(part.files | project.files))
        for folder, project in projects.items()
        for name, part in project.parts.items()
    ]
    write_atomically(out / _INPUTS, json.dumps(noted).encode())


def _noted(path: Path, out: Path) -> _Files:
    noted = json.loads((out / _INPUTS).read_bytes())
    return {(folder, name): [path / folder / file for file in files] for folder, name, files in noted}


def _warm_up() -> None:
    from calc.render.pdf.part import warm_up

    warm_up()


def _render_ahead(load: "Load", path: Path, edited: list[tuple[str, str]], out: Path) -> list[str]:
    from calc.render.cache import cache_in
    from calc.render.guessed_outline import render_guessed

    for folder, name in edited:
        with suppress(Exception):  # the build itself will say what is wrong
            render_guessed(load(path / folder, [name])[""], folder, name, cache_in(out))
    return [name for _, name in edited]
