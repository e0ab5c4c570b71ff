"""The `stressbook` command."""

import atexit
import gc
import io
import os
import sys


def _start_quickly() -> None:
    """Before anything large is imported."""
    gc.set_threshold(100_000)  # layouts and imports make millions of objects that live on, and few cycles
    atexit.register(gc.freeze)  # and sifting them once more at the end takes a tenth of a short build
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "12")  # or numpy's idle threads spin on every other core
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # or it reads the record of every library


def main(arguments: list[str] | None = None) -> None:
    _start_quickly()
    from calc.cli.commands import app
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
