"""Options that take several files."""

from typing import Any

from typer.core import TyperCommand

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
