"""What the commands print."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager


def note(text: str) -> None:
    print(inert(text), file=sys.stderr)


def warn(text: str) -> None:
    note(f"warning: {text}")


def inert(text: str) -> str:
    """A user's text must not drive the terminal."""
    return re.sub(r"[\0-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", text)


def columns(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> str:
    widths = [max(len(row[index]) for row in rows) for index in range(len(rows[0]))]
    lines = (
        "  ".join(cell.rjust(widths[i]) if i in right else cell.ljust(widths[i]) for i, cell in enumerate(row)).rstrip()
        for row in rows
    )
    return inert("\n".join(lines))


@contextmanager
def progress_display() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal, and plain lines in a log."""
    if not sys.stderr.isatty():
        yield lambda what, done, total: note(f"[{done}/{total}] {what}") if what else None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    parts = (BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}", markup=False))
    # No refresh thread: the build forks.
    with Progress(*parts, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("building", total=None)
        bar.refresh()
        yield lambda what, done, total: bar.update(
            task, description=inert(what), completed=done, total=total, refresh=True
        )
