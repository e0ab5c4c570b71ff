"""Put output in place whole or not at all, and delete only what we wrote."""

import ctypes
import os
import shutil
import sys
from pathlib import Path

from calc.project.problems import refuse

MANIFEST = ".stressbook-files"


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


def require_ours(folder: Path) -> None:
    if folder.exists() and not (folder / MANIFEST).is_file() and (not folder.is_dir() or files_in(folder)):
        raise refuse("this exists and Stressbook did not write it: move it, or choose another --out", folder)


def prepare_folder(staged: Path, target: Path) -> None:
    """List our files in the new folder, and copy in any that someone else put in the old one."""
    ours = files_in(staged)
    (staged / MANIFEST).write_text("\n".join(ours), encoding="utf-8")
    if (target / MANIFEST).is_file():
        were_ours = {MANIFEST, *(target / MANIFEST).read_text(encoding="utf-8").split("\n"), *ours}
        for name in files_in(target):
            if name not in were_ours:
                (staged / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(target / name, staged / name, follow_symlinks=False)


def swap_in(staged: Path, target: Path) -> None:
    """Rename a staged file or folder into place. An old folder is left at or beside `staged`."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if staged.is_dir() and target.exists():
        if _exchange(staged, target):
            return
        target.rename(staged.with_name(staged.name + ".old"))
    staged.replace(target)


def _exchange(first: Path, second: Path) -> bool:
    """Linux can swap two folders in one step, so there is no instant without a site."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    working_directory, exchange = -100, 2
    return bool(rename) and rename(working_directory, bytes(first), working_directory, bytes(second), exchange) == 0  # type: ignore[misc]
