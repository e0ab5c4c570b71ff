"""A project's own templates/ folder."""

import re
from collections.abc import Iterable

from calc.formats.encoding import decode
from calc.project.documents import MAX_SIZE
from calc.project.files import Folder
from calc.project.problems import Problem

FOLDER = "templates"
_OUTSIDE = re.compile(
    r"""(?i)(\b(src|srcset|href|data|action)\s*=|url\()\s*["']?\s*((?!data:)[a-z][\w+.-]*:|/)|@import"""
)


def bear_on_pdf(templates: Iterable[str]) -> bool:
    """Those of the site alone do not, since no template of the PDF includes one."""
    return any(not name.startswith("site/") for name in templates)


def file_names(templates: Iterable[str]) -> list[str]:
    return sorted(f"{FOLDER}/{name}" for name in templates)


def read_templates(folder: Folder, problems: list[Problem]) -> dict[str, str]:
    """By their names inside that folder."""
    found = {}
    for path in sorted((folder.root / FOLDER).rglob("*")):
        name = path.relative_to(folder.root).as_posix()
        if path.suffix not in (".html", ".css") or path.name.startswith((".", "#")) or path.is_dir():
            continue
        try:
            text = found[name.removeprefix(f"{FOLDER}/")] = decode(folder.read(name, MAX_SIZE))
        except ValueError as error:
            problems.append(Problem(name, None, str(error)))
            continue
        if outside := _OUTSIDE.search(text):
            cure = "this leads outside the project: remove it, and add pictures under `images:`"
            problems.append(Problem(name, text.count("\n", 0, outside.start()) + 1, cure))
    return found
