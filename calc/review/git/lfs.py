"""The files that Git LFS keeps in this clone. git-lfs itself is never run, since it would fetch."""

import hashlib
from functools import cached_property
from pathlib import Path

from calc.review.git.process import Git


class LargeFiles:
    def __init__(self, git: Git) -> None:
        self.git = git

    @cached_property
    def _objects(self) -> Path:
        return self.git.store / (self.git.line("config", "--type=path", "lfs.storage") or "lfs") / "objects"

    def find(self, digest: str) -> Path | None:
        """None if it is missing or damaged."""
        path = self._objects / digest[:2] / digest[2:4] / digest
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return path if hashlib.file_digest(file, "sha256").hexdigest() == digest else None
