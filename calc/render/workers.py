"""Run tasks on every core. Forked workers inherit the calculated sheets; forking is safe on Linux only."""

import ctypes
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

Result = TypeVar("Result")

_inherited: list[Callable[[], Any]] = []


def usable_cores() -> int:
    return min(len(os.sched_getaffinity(0)), 8) if sys.platform == "linux" else 1


@contextmanager
def running(tasks: Sequence[Callable[[], Result]], meanwhile: bool = False) -> Iterator[Iterator[Result]]:
    """The tasks' results, in order. With one core, or nothing to overlap, each task runs when its result is read.

    `meanwhile` says that the caller has work of its own to overlap with them.
    """
    cores = usable_cores()
    if min(len(tasks) + meanwhile, cores) < 2:
        yield (task() for task in tasks)
        return
    outer, _inherited[:] = _inherited[:], tasks  # a worker may run tasks of its own, and then take its next
    pool = forking_pool(min(len(tasks), cores))
    try:
        yield pool.map(_run_inherited, range(len(tasks)))
    finally:
        pool.shutdown(cancel_futures=True)
        _inherited[:] = outer


def results_of(tasks: Sequence[Callable[[], Result]]) -> list[Result]:
    with running(tasks) as results:
        return list(results)


def forking_pool(processes: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(processes, multiprocessing.get_context("fork"), _die_with_parent)


def _run_inherited(index: int) -> Any:
    return _inherited[index]()


def _die_with_parent() -> None:
    """A worker left behind by a killed build would hold that build's lock for ever."""
    parent, set_death_signal = multiprocessing.parent_process(), 1
    ctypes.CDLL(None).prctl(set_death_signal, signal.SIGKILL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent and parent.pid != os.getppid():
        os._exit(1)
