"""new, add, schema and serve"""

import datetime
import json
import re
from inspect import cleandoc
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calc.cli.options import ProjectsPath
from calc.cli.terminal import note
from calc.components.base import suggest
from calc.components.registry import KINDS, kind_spelling, model_of
from calc.project.files import Folder
from calc.project.loader import YAML_SUFFIXES, is_project, load_kinds, require_project
from calc.project.problems import refuse
from calc.project.results import as_json
from calc.render.assets import TEMPLATES
from calc.render.output import write_atomically

if TYPE_CHECKING:
    from calc.components.custom.kind import OwnKind

_STARTERS = TEMPLATES / "starters"
LIBRARY = {path.stem: path for path in sorted((TEMPLATES / "library").glob("*.yaml"))}
_MARK = "# The values are illustrative: replace them with your own."
Directory = Annotated[Path, typer.Argument(metavar="DIR", help="The project's folder.")]


def new(directory: Directory) -> None:
    """Make a working project to start from."""
    if directory.exists() and (not directory.is_dir() or any(not p.name.startswith(".") for p in directory.iterdir())):
        raise refuse("this exists and is not empty: choose a new folder", directory)
    settings = _starter("project.yaml").replace("TITLE", json.dumps(directory.resolve().name, ensure_ascii=False))
    write_atomically(
        directory / "project.yaml", settings.replace("DATE", str(datetime.date.today())).encode(), overwrite=False
    )
    if not (directory / ".gitignore").exists():
        write_atomically(directory / ".gitignore", b"build/\n*.p12\n")
    for path in sorted((_STARTERS / "components").glob("*.yaml")):
        _add(directory, path.read_text(encoding="utf-8").rpartition("kind:")[2].strip(), path.stem)
    note(f"Made {directory}. Next: stressbook build {directory}")


def add(
    directory: Directory,
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of {', '.join([*KINDS, *LIBRARY])}, or your own.")],
    component: Annotated[str, typer.Argument(metavar="ID", help="The name of its file.")],
) -> None:
    """Add a commented component, with illustrative values."""
    require_project(directory)
    own = list(map(kind_spelling, _stems(directory, "kinds")))
    if (known := kind_spelling(kind)) not in (offered := dict.fromkeys([*KINDS, *own, *LIBRARY])):
        raise refuse(f"unknown kind {kind!r}: {suggest(known, offered)}")
    if not re.fullmatch(r"\w[\w-]{0,99}", component):
        raise refuse(f"{component!r} cannot be an id: use letters, digits, - and _")
    if component.casefold() in _stems(directory, "components"):
        raise refuse(f"there is a component {component!r} already: choose another id", directory)
    if known in LIBRARY and known not in own:
        write_atomically(copy := directory / "kinds" / f"{known}.yaml", LIBRARY[known].read_bytes(), overwrite=False)
        note(f"Wrote {copy}. It is yours now: read its assumptions.")
    note(f"Wrote {_add(directory, known, component)}. Its values are illustrative: replace them.")


def _starter(name: str) -> str:
    return (_STARTERS / name).read_text(encoding="utf-8")


def _stems(directory: Path, folder: str) -> list[str]:
    return [Path(name).stem.casefold() for name in Folder(directory).listing(folder, *YAML_SUFFIXES)]


def _add(directory: Path, kind: str, component: str) -> Path:
    about, body = _of_built_in(kind) if kind in KINDS else _of_own(load_kinds(directory, [kind])[kind])
    lines = [_comment(about), _MARK, f"kind: {kind}", f"title: {json.dumps(component, ensure_ascii=False)}", *body]
    for material in re.findall(r"(?m)^material: ([\w-]+)", "\n".join(body)):
        if material not in _stems(directory, "materials"):
            name = f"materials/{material}.yaml"
            write_atomically(directory / name, _starter(name).encode(), overwrite=False)
    path = directory / "components" / f"{component}.yaml"
    write_atomically(path, "\n".join([*lines, ""]).encode(), overwrite=False)
    return path


def _comment(text: str) -> str:
    return f"# {' '.join(text.split())}"


def _of_built_in(kind: str) -> tuple[str, list[str]]:
    from calc.project.schema import keys_of

    model, lines = model_of(kind), []
    keys = {key.path: key for key in keys_of(model, nested=False)}
    for line in cleandoc(model.STARTER).splitlines():
        lines += ["", f"# {key.description}", line] if (key := keys.pop(line.partition(":")[0], None)) else [line]
    further = (f"# {name}: {key.default}".rstrip() + f"  # {key.description}" for name, key in keys.items())
    return model.__doc__ or "", [*lines, "", "# Further keys:", *further]


def _of_own(kind: "OwnKind") -> tuple[str, list[str]]:
    lines, further = [], []
    if "material" in kind.model.model_fields:
        lines += ["", "material: illustrative-steel", "temperature: 20 °C"]
    for name, parameter in kind.parameters.items():
        about = _comment(f"{parameter.text or name} ({parameter.takes})")
        if parameter.default is None or parameter.example is not None:
            lines += ["", about, f"{name}:{parameter.starter}"]
        else:
            further.append(f"{_comment(f'{name}: {parameter.default_in_words}')}  {about}")
    return kind.title, lines + ["", "# Further keys:", *further] * bool(further)


def schema(
    directory: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="A project whose own kinds to include. Default: this folder.")
    ] = None,
) -> None:
    """Print the JSON Schema of the input files, for an editor."""
    from calc.project.schema import json_schema

    if directory:
        require_project(directory)
    folder = directory or Path()
    own = {name: kind.model for name, kind in load_kinds(folder).items()} if is_project(folder) else None
    print(as_json(json_schema(own)), end="")


def serve(
    path: ProjectsPath,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    pdf: Annotated[bool, typer.Option("--pdf", help="Rebuild the PDF too.")] = False,
) -> None:
    """Preview the site on this machine, and rebuild it on every save."""
    from calc.cli.serving import run_preview
    from calc.project.loader import find_projects

    find_projects(path)
    run_preview(path, port, pdf)
