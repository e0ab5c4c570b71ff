"""Find every message that a report can print. `python -m calc.render.extraction` updates the catalogues."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

from calc.render.assets import LOCALE, TEMPLATES

_HEADER = 'msgid ""\nmsgstr ""\n"Language: {language}\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n\n'
# For each function or method, the positions of its messages.
_CALLS = {
    **dict.fromkeys(("say", "N_", "Message", "warn"), slice(0, 1)),
    **dict.fromkeys(("Guard", "doubt"), slice(1, 2)),
    **dict.fromkeys(("Symbol", "Formula", "Equation"), slice(3, 4)),
    "Mode": slice(1, 3),
}


def messages() -> dict[str, str]:
    """Each with the first file that has it."""
    found: dict[str, str] = {}
    for folder, pattern, extract in ((LOCALE.parent, "*.py", _of_python), (TEMPLATES, "*.html", _of_template)):
        for path in sorted(folder.rglob(pattern)):
            for message in filter(needs_translation, extract(path)):
                found.setdefault(message, path.relative_to(folder.parent).as_posix())
    return found


def needs_translation(message: str) -> bool:
    return bool(re.search("[A-Za-z]{2}", re.sub(r"\{\w+\}", "", message)))


def _of_python(path: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        # A sheet's `warn` goes into the report, and the terminal's stays English.
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") != "warn":
            positions = _CALLS.get(getattr(node.func, "id", "") or getattr(node.func, "attr", ""), slice(0))
            for argument in (*node.args[positions], *(each.value for each in node.keywords if each.arg == "validity")):
                if isinstance(argument, ast.Constant) and isinstance(argument.value, str):
                    yield argument.value


def _of_template(path: Path) -> Iterator[str]:
    for call in Environment().parse(path.read_text(encoding="utf-8")).find_all(nodes.Call):
        if isinstance(call.node, nodes.Name) and call.node.name == "_" and isinstance(call.args[0], nodes.Const):
            yield " ".join(call.args[0].value.split())


def update(path: Path) -> None:
    with path.open("rb") as file:
        known = {entry.id: entry.string for entry in read_po(file)}
    catalog = Catalog()
    for message, place in messages().items():
        catalog.add(message, known.get(message, ""), [(place, 0)]).flags.clear()
    with path.open("wb") as file:
        file.write(_HEADER.format(language=path.stem).encode())
        write_po(file, catalog, width=0, omit_header=True, include_lineno=False)


if __name__ == "__main__":
    for catalogue in sorted(LOCALE.glob("*.po")):
        update(catalogue)
