"""Results of earlier builds, each under a digest of all that it depends on."""

import hashlib
import io
import json
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from calc import version
from calc.render.assets import LOCALE, TEMPLATES
from calc.render.output import WORKSPACE, write_atomically


@cache
def program_stamp() -> str:
    """Changes with any edit of our code or templates, with Python, and with any library that is installed."""
    digest = hashlib.sha256(" ".join([version.__version__, sys.version, *_installed()]).encode())
    for top, suffix in ((Path(version.__file__).parent, ".py"), (LOCALE, ""), (TEMPLATES, "")):
        paths = (f"{folder}/{name}" for folder, _, names in os.walk(top) for name in names if name.endswith(suffix))
        for path in sorted(paths):
            with io.FileIO(path) as file:  # hundreds of Paths would take longer to make than the files take to read
                digest.update(file.readall())
    return digest.hexdigest()


def _installed() -> list[str]:
    """The names of the libraries' records hold their versions, and are much quicker to read than the records."""
    return sorted({record.name for folder in sys.path for record in Path(folder).glob("*-info")})


class Cache:
    """With no folder, it holds nothing. An entry starts with its own checksum, so a damaged one is made again."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self._used: set[str] = set()

    def _name(self, key: object) -> str:
        name = hashlib.sha256(json.dumps([program_stamp(), key], sort_keys=True).encode()).hexdigest()[:40]
        self._used.add(name)
        return name

    def get(self, key: object) -> bytes | None:
        if self.folder is None or not (path := self.folder / self._name(key)).is_file():
            return None
        stored = path.read_bytes()
        return stored[32:] if hashlib.sha256(stored[32:]).digest() == stored[:32] else None

    def put(self, key: object, content: bytes) -> None:
        if self.folder:
            write_atomically(self.folder / self._name(key), hashlib.sha256(content).digest() + content)

    def spare(self, key: object) -> None:
        """Keep an entry that this build does not read."""
        self._name(key)

    def get_or_make(self, key: object, make: Callable[[], bytes]) -> bytes:
        content = self.get(key)
        if content is None:
            self.put(key, content := make())
        return content

    def in_worker(self, work: Callable[[], bytes | None]) -> Callable[[], tuple[bytes, set[str]]]:
        """What another process uses is not noted here, so it hands the names back for `keep`."""
        return lambda: (work() or b"", self._used)

    def keep(self, done: tuple[bytes, set[str]]) -> bytes:
        self._used |= done[1]
        return done[0]

    def trim(self, most_bytes: int) -> None:
        """Drop the entries that were written first, until the rest take no more than this."""
        sizes = {path: path.stat() for path in (self.folder.iterdir() if self.folder and self.folder.is_dir() else ())}
        for path in sorted(sizes, key=lambda path: -sizes[path].st_mtime):
            if (most_bytes := most_bytes - sizes[path].st_size) < 0:
                path.unlink()

    def drop_unused(self) -> None:
        for path in self.folder.iterdir() if self.folder and self.folder.is_dir() else ():
            if path.name not in self._used:
                path.unlink(missing_ok=True)


def cache_in(out: Path) -> Cache:
    """That of the builds into this folder."""
    return Cache(out / WORKSPACE / "cache")
