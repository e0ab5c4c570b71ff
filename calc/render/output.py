"""Put output in place whole or not at all."""

import ctypes
import os
import shutil
import stat
import sys
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from calc.project.problems import refuse

WORKSPACE = ".stressbook"
"""In the output's folder: what only the next build reads."""


def write_atomically(path: Path, content: bytes, overwrite: bool = True, mode: int = 0o666) -> None:
    """Raises FileExistsError if the file is there and may not be overwritten."""
    path.parent.mkdir(parents=True, exist_ok=True)
    beside = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        beside.touch(mode)
        beside.write_bytes(content)
        if overwrite:
            beside.replace(path)
        else:
            _create_from(beside, path)
    finally:
        beside.unlink(missing_ok=True)


def write_or_link(path: Path, content: bytes, earlier: Path) -> None:
    """Where `earlier` has this content, `path` becomes that same file, with its date, and nothing is written."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):  # there is none, or the file system has no hard links
        status = earlier.lstat()
        if stat.S_ISREG(status.st_mode) and status.st_size == len(content) and earlier.read_bytes() == content:
            os.link(earlier, path)
            return
    path.unlink(missing_ok=True)  # where names ignore case, it could be a link already
    path.write_bytes(content)


def _create_from(source: Path, path: Path) -> None:
    try:
        os.link(source, path)
    except FileExistsError:
        raise
    except OSError:  # a file system without hard links
        path.touch(exist_ok=False)
        source.replace(path)


def files_in(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir())


def move_in(staging: Path, out: Path, names: Iterable[str], aside: Path) -> None:
    """Give each name in `out` what it has in `staging`, or nothing if it is not there: all of them, or none."""
    aside.mkdir()
    with ExitStack() as undoing:
        for index, name in enumerate(names):
            try:
                undoing.callback(_swap(staging / name, out / name, aside / str(index)))
            except OSError as error:
                cure = "close the program that has it open, or check its permissions, and build again"
                cause = f"this cannot be replaced ({error.strerror or error}), so no output was changed: {cure}"
                raise refuse(cause, out / name) from None
        undoing.pop_all()


def _swap(staged: Path, target: Path, old: Path) -> Callable[[], object]:
    """Returns what undoes it."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if not target.exists():
        staged.replace(target)
        return partial(target.replace, staged)
    if not staged.exists():
        target.replace(old)
    elif staged.is_dir():
        _exchange_folders(staged, target, old)
        return partial(_exchange_folders, staged, target, old)
    else:
        shutil.copy2(target, old)
        staged.replace(target)
    return partial(old.replace, target)


def _exchange_folders(first: Path, second: Path, spare: Path) -> None:
    if _exchange(first, second):
        return
    second.rename(spare)
    try:
        first.rename(second)
    except BaseException:
        spare.rename(second)
        raise
    spare.rename(first)


def _exchange(first: Path, second: Path) -> bool:
    """Linux can swap two folders in one step, so there is no instant without a site."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    working_directory, exchange = -100, 2
    return bool(rename) and rename(working_directory, bytes(first), working_directory, bytes(second), exchange) == 0  # type: ignore[misc]
