"""Keep templates compiled between runs, as Python keeps its modules.

They are code, so they lie in the user's own cache folder, and never in a project's, which may come from anyone.
"""

from contextlib import suppress

from jinja2.bccache import Bucket, BytecodeCache
from platformdirs import user_cache_path

from calc.render.cache import Cache

_MOST_BYTES = 8_000_000
"""Room for several versions of the program."""


class CompiledTemplates(BytecodeCache):
    """Where the folder cannot be read or written, templates are compiled each time."""

    def __init__(self) -> None:
        folder = user_cache_path("stressbook", appauthor=False) / "templates"
        self._cache = Cache(folder if folder.is_absolute() else None)  # a user may have no home

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            bucket.bytecode_from_string(self._cache.get([bucket.key, bucket.checksum]) or b"")

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            self._cache.put([bucket.key, bucket.checksum], bucket.bytecode_to_string())
            self._cache.trim(_MOST_BYTES)
