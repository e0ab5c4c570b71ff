"""All the commands. Each imports what it needs when it runs, so that `check` starts quickly."""

from typing import Annotated

import typer

from calc.cli.building import build
from calc.cli.options import WithFileLists
from calc.version import __version__


def application(build_only: bool) -> typer.Typer:
    """The other commands import the whole core, which `build` wants to do in its own time."""
    app = typer.Typer(
        help="Strength reports from a folder of component files.",
        epilog="Exit status: 0 all is well; 1 a check or a verification fails; 2 bad input or usage.",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    app.command()(build)
    if not build_only:
        _add_the_others(app)
    return app


def _add_the_others(app: typer.Typer) -> None:
    from calc.cli import checking, comparing, inspecting, releasing, reviewing, signing, starting, studying, verifying

    for command in (
        *(checking.check, inspecting.inspect),
        *(starting.new, starting.add, starting.schema, starting.serve),
        *(comparing.diff, releasing.release, signing.keygen, signing.sign),
    ):
        app.command()(command)
    app.command(cls=WithFileLists)(signing.timestamp)
    app.command(cls=WithFileLists)(verifying.verify)
    app.add_typer(reviewing.app, name="review")
    for study in (studying.sweep, studying.solve):
        app.command(context_settings={"ignore_unknown_options": True})(study)  # so that -5MPa is a value


def _show_version(asked: bool) -> None:
    if asked:
        print(f"stressbook {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass
