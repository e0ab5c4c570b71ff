"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

ProjectPath = Annotated[Path, typer.Argument(metavar="PATH", help="A project's folder.")]
ProjectsPath = Annotated[Path, typer.Argument(metavar="PATH", help="A project's folder, or a folder of projects.")]
Only = Annotated[list[str] | None, typer.Option(metavar="ID", help="Only this component; may be repeated.")]
_LISTS = ("--revocation", "--embed")


class WithFileLists(TyperCommand):
    """Reads `--revocation A B` as `--revocation A --revocation B`, lest B be taken for a certificate to trust."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spelt: list[str] = []
        option = ""
        for argument in args:
            if argument.startswith("-"):
                option = argument.partition("=")[0]
            elif option in _LISTS and spelt[-1] != option and not argument.lower().endswith(".pdf"):
                spelt.append(option)
            spelt.append(argument)
        return super().parse_args(ctx, spelt)
