"""After a small edit, importing matplotlib and WeasyPrint would take most of a build. Other processes do it meanwhile.

Whether the edit is small is judged by the files' dates. A wrong guess only costs time.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from calc.render.output import WORKSPACE, write_atomically
from calc.render.standby import Standby

if TYPE_CHECKING:
    from calc.project.calculated import Project

MOST_CHAPTERS = 3
"""More are better left to all the cores."""
_INPUTS = Path(WORKSPACE, "inputs.json")


class HeadStart:
    """Until a standby is started, and where that is not worth it, its work is done in this process."""

    def __init__(self, is_worth_it: bool = False) -> None:
        self._is_worth_it = is_worth_it
        self.layout, self.drawing = Standby(), Standby()

    def start_layout(self) -> None:
        """Best before the core is imported: it needs none of that, and a core is idle then."""
        if self._is_worth_it:
            self.layout.start(_load_weasyprint)

    def start_drawing(self) -> None:
        """Best after the core is imported, which it then shares."""
        if self._is_worth_it:
            self.drawing.start(_load_matplotlib)

    def close(self) -> None:
        self.drawing.close()
        self.layout.close()


def note_inputs(projects: "Mapping[str, Project]", out: Path) -> None:
    """The files of each component, for the next build."""
    files = [
        sorted(Path(folder, name).as_posix() for name in part.files | project.files)
        for folder, project in projects.items()
        for part in project.parts.values()
    ]
    write_atomically(out / _INPUTS, json.dumps(files).encode())


def is_small_edit(path: Path, out: Path) -> bool:
    """Whether a few components of the projects at `path` have changed since they were built into `out`."""
    with suppress(OSError, ValueError, TypeError):
        built, components = (out / _INPUTS).stat().st_mtime, json.loads((out / _INPUTS).read_bytes())
        files = {name: path / name for names in components for name in names}
        edited = {name for name, file in files.items() if file.exists() and file.stat().st_mtime > built}
        return 0 < sum(not edited.isdisjoint(names) for names in components) <= MOST_CHAPTERS
    return False


def _load_matplotlib() -> None:
    import_module("calc.render.figures")


def _load_weasyprint() -> None:
    from calc.render.pdf.part import load_weasyprint

    load_weasyprint()
