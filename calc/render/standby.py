"""A process that loads a slow library ahead of need, and then does the tasks that need it."""

import gc
import os
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import suppress
from typing import TypeVar

from calc.render import workers

Result = TypeVar("Result")


class Standby:
    """Tasks and their results are pickled. A task that fails there for any reason is done again here."""

    def __init__(self) -> None:
        self._pool: Executor | None = None
        self._owner = 0
        self.chores: Iterator[Callable[[], object]] = iter(())
        """Done here while a result is awaited, for as long as that takes."""

    @property
    def is_there(self) -> bool:
        """Never for a fork of the process that started it."""
        return self._owner == os.getpid()

    def start(self, load: Callable[[], None]) -> None:
        if workers.usable_cores() > 1:
            self._pool, self._owner = workers.forking_pool(1), os.getpid()
            self._pool.submit(_without_collecting, load)

    def order(self, task: Callable[[], Result]) -> Callable[[], Result]:
        """Gives what fetches the result."""

        def fetch() -> Result:
            with suppress(Exception):  # what is wrong with a chore is told when its work is needed
                while not ordered.done() and (chore := next(self.chores, None)):
                    chore()
            return task() if ordered.exception() else ordered.result()

        if self._pool and self.is_there:
            with suppress(BrokenExecutor):
                ordered = self._pool.submit(task)
                return fetch
        return task

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)


def _without_collecting(load: Callable[[], None]) -> None:
    """All that an import makes lives on, and sifting it would add a fifth to its time."""
    gc.disable()
    try:
        load()
    finally:
        gc.freeze()
        gc.enable()
