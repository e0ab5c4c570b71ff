"""What `serve` shows: the site of a project as its files are at this instant."""

import os
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import NamedTuple

from calc.cli.checking import releases_of
from calc.cli.terminal import note
from calc.cli.watching import Watcher
from calc.project.calculated import Project
from calc.project.files import MEGABYTE
from calc.project.problems import InputError
from calc.project.releases import Release
from calc.project.reloading import Reloader
from calc.render.build import Plan, release_digests
from calc.render.cache import Cache
from calc.render.edition import Edition
from calc.render.site.files import SEARCH_INDEX
from calc.studies.running import with_studies

_POLL = 0.02
_SETTLING = 0.005
"""Seconds for an editor to finish its save."""
_QUIET = 0.3
"""Seconds after a save that are left to the browser, before the pages that it has not asked for are made."""
_CACHE_SIZE = 500 * MEGABYTE


class Answer(NamedTuple):
    """With neither content nor error, there is no such file."""

    version: int
    content: bytes | None = None
    error: str = ""
    """Shown in place of every file, so that numbers from before a bad save are never taken as current."""


class _Interrupted(BaseException):
    """Breaks off work that a save has overtaken, or that a reader should not wait for. What it has made is kept."""


class Preview:
    """Any thread may `ask` and `wait_beyond`; all the work is done in the one that calls `turn`."""

    def __init__(self, path: Path, scratch: Path, pdf: bool) -> None:
        self._path, self._scratch, self._pdf = path, scratch, pdf
        self._watcher, self._reloader, self._cache = Watcher(), Reloader(path), Cache(scratch)
        self._requests: SimpleQueue[tuple[str, Future[Answer]]] = SimpleQueue()
        self._waiting: list[tuple[str, Future[Answer]]] = []
        self._version, self._announced = 0, threading.Condition()
        self._edition: Edition | None = None
        self._stamp, self._error, self._gives_way, self._poll = "", "", False, _POLL
        self._files: Callable[[], dict[str, Callable[[], bytes]]] = dict
        self._finish_at: float | None = None
        self._own_templates: list[dict[str, str]] = []
        self._tried_templates: list[dict[str, str]] = []
        """Those with which every page was made."""
        self._made: set[str] = set()
        self._releases: dict[Path, tuple[dict[str, str], list[Release]]] = {}

    def ask(self, address: str) -> Answer:
        """With no address, the version alone. The files are looked at first, so no save before this call is missed."""
        self._requests.put((address, answer := Future[Answer]()))
        return answer.result()

    def wait_beyond(self, version: int, seconds: float) -> bool:
        """Whether the pages of this version are out of date by then."""
        with self._announced:
            return self._announced.wait_for(lambda: self._version != version, seconds)

    def start(self) -> None:
        """Loads here all that a save will need: what a forked worker imports and compiles is lost with it."""
        self._refresh(is_first=True)
        with suppress(_Interrupted):
            self._attempt(self._warm_up)

    def turn(self) -> None:
        """Waits a moment for a request, takes in any save, and then does the most urgent piece of work."""
        with suppress(Empty):
            self._waiting.append(self._requests.get(timeout=0 if self._waiting else self._poll))
        self._catch_up()
        with suppress(_Interrupted):
            if self._waiting:
                # Every page asks for the search index as it loads, and that needs all the others.
                address, answer = request = min(self._waiting, key=lambda each: each[0] == SEARCH_INDEX)
                self._gives_way = address == SEARCH_INDEX
                content = self._attempt(partial(self._content, address))
                answer.set_result(Answer(self._version, content, self._error))
                self._waiting.remove(request)
            elif self._finish_at and time.monotonic() > self._finish_at:
                self._gives_way = True
                self._attempt(self._finish)

    def _catch_up(self) -> bool:
        """Takes in the requests and then the saves, in this order. Whether a save has changed what is shown."""
        while not self._requests.empty():
            self._waiting.append(self._requests.get())
        is_overtaken = self._refresh()
        for request in [each for each in self._waiting if not each[0]]:
            request[1].set_result(Answer(self._version))
            self._waiting.remove(request)
        return is_overtaken

    def _content(self, address: str) -> bytes | None:
        if self._own_templates != self._tried_templates:
            self._finish()
        make = self._files().get(address)
        content = make() if make else None
        if self._catch_up():
            raise _Interrupted
        return content

    def _pause(self) -> None:
        if self._catch_up() or (self._gives_way and any(address != SEARCH_INDEX for address, _ in self._waiting)):
            raise _Interrupted

    def _attempt(self, work: Callable[[], bytes | None]) -> bytes | None:
        try:
            return None if self._error else work()
        except Exception as error:  # the preview outlives whatever one save does
            if self._refresh():
                raise _Interrupted from None
            self._fail(error)
            return None

    def _fail(self, error: Exception) -> None:
        said = str(error) if isinstance(error, InputError | OSError) else traceback.format_exc()
        self._edition, self._stamp, self._finish_at = None, "", None
        if said != self._error:
            self._error = said
            note(f"error: {said}")
            self._announce()

    def _announce(self) -> None:
        with self._announced:
            self._version += 1
            self._announced.notify_all()

    def _changes(self) -> set[str]:
        """A project may read a file where the watcher does not look, such as in build/."""
        start, folders = time.thread_time(), self._reloader.folders
        sought = (f"{folder.root}{os.sep}{name.replace('/', os.sep)}" for folder in folders for name in folder.sought)
        changed = self._watcher.changes({self._path.resolve(), *(folder.root for folder in folders)}, sought)
        self._poll = min(max(_POLL, 20 * (time.thread_time() - start)), 0.5)
        return changed

    def _refresh(self, is_first: bool = False) -> bool:
        """Whether a save has changed what is shown."""
        if not (changed := self._changes()) and not is_first:
            return False
        time.sleep(_SETTLING)
        version = self._version
        try:
            projects = self._reloader.load(changed | self._changes())
            self._show({name: with_studies(project) for name, project in projects.items()})
        except Exception as error:
            self._fail(error)
        return version != self._version

    def _show(self, projects: dict[str, Project]) -> None:
        plan = Plan(projects, self._scratch, self._pdf, True, self._releases_of)
        if plan.stamp != self._stamp:
            for part in (part for project in projects.values() for part in project.parts.values()):
                _ = part.studies  # a fault in one is a bad save
            self._own_templates, self._made = [each.templates for each in projects.values() if each.templates], set()
            self._edition = Edition(plan, self._cache, self._pause)
            self._files = cache(partial(_files_of, self._edition, plan))
            self._stamp, self._error, self._finish_at = plan.stamp, "", time.monotonic() + _QUIET
            self._announce()

    def _releases_of(self, project: Project, store: Cache) -> list[Release]:
        root, digests = project.folder.root, release_digests(project)
        if root not in self._releases or self._releases[root][0] != digests:
            self._releases[root] = digests, releases_of(project, store)
        return self._releases[root][1]

    def _warm_up(self) -> None:
        assert self._edition
        for book in self._edition.books.values():
            for name in {part.inputs.template: name for name, part in book.project.parts.items()}.values():
                book.chapters.fetch([name])
        for address, make in self._files().items():
            if address.endswith((".html", ".pdf", SEARCH_INDEX)):
                make()
        self._finish()

    def _finish(self) -> None:
        """Renders the chapters that no one has asked for, and all pages if an own template could fail in one."""
        assert self._edition
        for book in self._edition.books.values():
            book.chapters.all()
        for address in sorted(self._edition.site.pages.keys() - self._made) if self._own_templates else ():
            self._files()[address]()
            self._made.add(address)
            self._pause()
        self._cache.trim(_CACHE_SIZE)
        self._finish_at, self._tried_templates = None, self._own_templates
        note("Built.")


def _files_of(edition: Edition, plan: Plan) -> dict[str, Callable[[], bytes]]:
    """By address."""

    @cache
    def reports() -> dict[str, bytes]:
        return {folder: content for folder, _, content in edition.reports(edition.pages(("pdf",)))}

    def report(folder: str) -> bytes:
        return reports()[folder]

    files = dict(edition.site.files)
    for folder, book in edition.books.items():
        downloads = edition.downloads[folder] | ({"report.pdf": partial(report, folder)} if plan.pdf else {})
        files |= {book.address(name): make for name, make in downloads.items()}
    return {address: cache(make) for address, make in files.items()}
