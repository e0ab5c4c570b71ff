"""Build the outputs of one or more projects, and put them in place together."""

import hashlib
import json
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock

from calc.project.calculated import Project
from calc.project.files import digest_of
from calc.project.releases import Release, release_files
from calc.render.cache import Cache, cache_in, program_stamp
from calc.render.head_start import MANY_COMPONENTS, HeadStart, note_inputs
from calc.render.output import WORKSPACE, files_in, move_in, write_or_link
from calc.render.ownership import SITE, SITE_LISTING, Destination, Ledger

if TYPE_CHECKING:
    from calc.render.pages import Form

_LEDGER = "built.json"
Progress = Callable[[str, int, int], None]
"""Told what is being done, and how many of how many stages are finished."""


@dataclass(frozen=True)
class Plan:
    """What to build, from what, and where."""

    projects: dict[str, Project]
    """By the name of each one's output folder, which is empty for a single project."""
    out: Path
    pdf: bool = True
    site: bool = True
    releases_of: Callable[[Project, Cache], list[Release]] = lambda *_: []
    exports: tuple[str, ...] = ()
    """Suffixes of further forms of the report. Each names a module beside this one, which has `export`."""

    @property
    def reports(self) -> list[str]:
        return [f"report.{suffix}" for suffix in (*["pdf"] * self.pdf, *self.exports)]

    @property
    def forms(self) -> "tuple[Form, ...]":
        """Those in which each chapter is needed."""
        wanted: dict[Form, bool] = {"results": True, "pdf": self.pdf, "site": self.site, "docx": "docx" in self.exports}
        return tuple(form for form in wanted if wanted[form])

    @cached_property
    def stamp(self) -> str:
        inputs = {
            name: [project.folder.digests, list(project.parts), project.left_out, release_digests(project)]
            for name, project in self.projects.items()
        }
        return hashlib.sha256(
            json.dumps([program_stamp(), inputs, self.reports, self.site], sort_keys=True).encode()
        ).hexdigest()

    @property
    def left_over(self) -> list[Path]:
        """After the build: what earlier ones wrote beside the site and it did not, as for a project that is gone."""
        earlier = Ledger.read(self.out / WORKSPACE / _LEDGER).earlier
        return [self.out / name for name in sorted(earlier) if not name.startswith(f"{SITE}/")]

    def destination(self) -> Destination:
        return Destination(self.out, Ledger.read(self.out / WORKSPACE / _LEDGER), self.projects.values())


def build(plan: Plan, progress: Progress = lambda *_: None, ahead: HeadStart | None = None) -> bool:
    """Returns False if the output was up to date already."""
    fixed = [*plan.reports, "results.json"]
    names = [Path(folder, name).as_posix() for folder in plan.projects for name in fixed] + [SITE] * plan.site
    plan.destination().require_free(names)
    with _workspace(plan.out) as workspace:
        note_inputs(plan.projects, plan.out)
        if _is_current(Ledger.read(workspace / _LEDGER), plan):
            return False
        if plan.pdf and not (ahead and ahead.layout.is_there):  # a missing library is told at once
            from calc.render.pdf.part import load_weasyprint

            load_weasyprint()
        cache, staging = cache_in(plan.out), workspace / "staging" / "new"
        _stage(plan, staging, cache, progress, ahead)
        _publish(plan, staging)
        cache.drop_unused()
    return True


def _publish(plan: Plan, staging: Path) -> None:
    destination = plan.destination()
    if plan.site:
        (staging / SITE / SITE_LISTING).write_text("\n".join(files_in(staging / SITE)), encoding="utf-8")
    written, ledger = {name: digest_of(staging / name) for name in files_in(staging)}, destination.ledger
    destination.require_free([*written, *[SITE] * plan.site], staging)
    for name in destination.foreign_in_site() if plan.site else ():
        _carry_over(plan.out / SITE / name, staging / SITE / name)
    standing = {name: digest for name, digest in _as_they_stand(plan.out, ledger) if digest in ledger.digests(name)}
    beside = {name for name in (*written, *standing) if not name.startswith(f"{SITE}/")}
    changed = [name for name in beside & written.keys() if standing.get(name) != written[name]]
    # The table of a component that is gone would pass for a current result.
    gone = [name for name in beside - written.keys() if name.endswith(".csv") and destination.is_ours(name)]
    # A viewer's lock on a report is the likeliest failure, so reports go first.
    names = sorted([*changed, *gone], key=lambda name: (Path(name).stem != "report", name)) + [SITE] * plan.site
    Ledger(ledger.path, "", written, standing).write()
    move_in(staging, plan.out, names, staging.with_name("old"))
    left = {name: standing[name] for name in standing.keys() - written.keys() if (plan.out / name).exists()}
    Ledger(ledger.path, plan.stamp, written, left).write()


def _carry_over(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir() and not source.is_symlink():
        target.mkdir(exist_ok=True)
    elif not target.exists():  # one that is there has the same content
        shutil.copy2(source, target, follow_symlinks=False)


def _as_they_stand(out: Path, ledger: Ledger) -> Iterator[tuple[str, str]]:
    for name in ledger.earlier | ledger.files:
        if (out / name).is_file() and (out / name).resolve().is_relative_to(out.resolve()):
            yield name, digest_of(out / name)


@contextmanager
def _workspace(out: Path) -> Iterator[Path]:
    """One build at a time; a second waits its turn."""
    (workspace := out / WORKSPACE).mkdir(parents=True, exist_ok=True)
    with FileLock(workspace / "lock"):
        (workspace / ".gitignore").write_text("*\n")
        shutil.rmtree(workspace / "staging", ignore_errors=True)
        try:
            yield workspace
        finally:
            shutil.rmtree(workspace / "staging", ignore_errors=True)


def release_digests(project: Project) -> dict[str, str]:
    return {path.name: digest_of(path) for path in release_files(project.folder)}


def _is_current(ledger: Ledger, plan: Plan) -> bool:
    return ledger.stamp == plan.stamp and ledger.files.items() <= dict(_as_they_stand(plan.out, ledger)).items()


def _stage(plan: Plan, staging: Path, cache: Cache, progress: Progress, ahead: HeadStart | None) -> None:
    from calc.render.edition import Edition
    from calc.render.guessed_outline import note_places
    from calc.render.workers import running

    parts = sum(len(project.parts) for project in plan.projects.values())
    total, done = parts + len(plan.projects) * (1 + len(plan.exports)) + plan.site, 0

    def advance(what: str) -> None:
        nonlocal done
        done += 1
        progress(what, done, total)

    def put(name: str, content: bytes) -> None:
        write_or_link(staging / name, content, plan.out / name)

    def put_download(folder: str, name: str, content: bytes) -> None:
        put(Path(folder, name).as_posix(), content)
        if plan.site:
            put(f"{SITE}/{edition.books[folder].address(name)}", content)

    def put_all_but_reports() -> None:
        for folder, files in edition.downloads.items():
            for name, make in files.items():
                put_download(folder, name, make())
        for address, make in edition.site.files.items() if plan.site else ():
            put(f"{SITE}/{address}", make())

    edition = Edition(plan, cache, ahead=ahead)
    for name in ahead.wait() if ahead else ():
        progress(name, done, total)
    pages = edition.pages(plan.forms, advance)
    with running([cache.in_worker(put_all_but_reports)], meanwhile=bool(plan.reports)) as others:
        for folder, name, content in edition.reports(pages):
            put_download(folder, name, content)
            advance(str(Path(folder, name)))
        if parts >= MANY_COMPONENTS:
            note_places(edition.outlines, plan.forms, cache)
        cache.keep(next(others))
    for folder in () if plan.pdf else plan.projects:
        advance(str(Path(folder, "results.json")))
    if plan.site:
        advance("site")
