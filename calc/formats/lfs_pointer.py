"""The few lines that Git LFS leaves in place of a file that it has not fetched."""

import re
from pathlib import Path

MAX_POINTER = 1024
_POINTER = re.compile(rb"version https://\S+/spec/v1\r?\n(?:ext-.*\n)*oid sha256:([0-9a-f]{64})\r?\nsize \d+\s*")


def pointed_to(content: bytes) -> str | None:
    """The SHA-256 of the real file, or None if this is no pointer."""
    found = _POINTER.fullmatch(content) if len(content) < MAX_POINTER else None
    return found[1].decode() if found else None


def pointer_in(path: Path) -> str | None:
    is_small = path.is_file() and path.stat().st_size < MAX_POINTER
    return pointed_to(path.read_bytes()) if is_small else None


def not_fetched(name: str) -> str:
    return f"{name} is a Git LFS pointer, not the file itself: run `git lfs install` and `git lfs pull`"
