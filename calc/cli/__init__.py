"""The `stressbook` command."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Callable
from functools import cache


@cache
def _application(build_only: bool) -> Callable[..., object]:
    """What makes it start sooner must come before anything large is imported."""
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "12")  # or numpy's idle threads spin on every other core
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # or it reads the record of every library
    gc.set_threshold(500_000)  # layouts and imports make millions of objects that live on, and few cycles
    atexit.register(gc.freeze)  # and sifting them once more at the end takes a tenth of a short build
    from calc.cli.commands import application

    app = application(build_only)
    gc.freeze()
    return app


def main(arguments: list[str] | None = None) -> None:
    app = _application((sys.argv[1:] if arguments is None else arguments)[:1] == ["build"])
    from calc.project.problems import InputError

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(arguments, prog_name="stressbook")
    except InputError as error:
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(
            f"error: {place}{error.strerror or error}: check the path, its permissions and the free space",
            file=sys.stderr,
        )
        sys.exit(2)
