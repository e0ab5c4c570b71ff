"""A new release among the others: its name is its own, and so are its date and its note."""

import os
from collections.abc import Iterator
from pathlib import Path

from calc.project.calculated import Project
from calc.project.problems import Problem, refuse
from calc.project.releases import FOLDER
from calc.review.git.repository import Repository
from calc.review.releasing.editions import as_read, editions_in, file_name, identity
from calc.review.releasing.holdings import Holding
from calc.review.releasing.lineage import own_holdings


def release_path(project: Project, repository: Repository) -> Path:
    settings = project.settings
    if missing := [key for key in ("number", "revision") if not getattr(settings, key).strip()]:
        raise refuse(
            f"a release needs a {missing[0]}: add `{missing[0]}:`", project.folder.root / project.document.name, 1
        )
    try:
        path = project.folder.locate(FOLDER) / file_name(settings)
    except ValueError as error:
        raise refuse(str(error), project.folder.root) from None
    if os.path.lexists(path) or repository.attempt("rev-parse", "--verify", f"HEAD:./{FOLDER}/{path.name}"):
        raise refuse(
            "this release exists, and is never overwritten: raise `revision` in project.yaml, and commit", path
        )
    if use := next(_uses(project, repository, path), None):
        problem = project.document.problem(
            ("revision",),
            f"{settings.number} revision {settings.revision} is already used {use}. A release is never overwritten or "
            "issued twice: raise `revision`, or give this report a `number` of its own, and commit",
        )
        raise refuse(problem.message, project.folder.root / problem.file, problem.line)
    return path


def _uses(project: Project, repository: Repository, path: Path) -> Iterator[str]:
    """A file's name counts where its content cannot be read, and where the new file would take its place."""
    wanted, name = identity(project.settings), as_read(path.name)
    for each in repository.holdings:
        is_namesake = as_read(each.path.name) == name and (not each.manifest or each.path.parent == path.parent)
        if is_namesake or (each.manifest and identity(each.manifest) == wanted):
            yield f"by {_place(each, repository)}"
    for each in repository.holdings:
        if each.manifest and wanted in map(identity, each.manifest.history):
            yield f"in the revision history of {_place(each, repository)}"


def _place(holding: Holding, repository: Repository) -> str:
    top = repository.top
    name = holding.path.relative_to(top).as_posix() if holding.path.is_relative_to(top) else str(holding.path)
    return f"{name} in commit {holding.commit[:10]}" if holding.commit else name


def left_over(project: Project, repository: Repository) -> Iterator[Problem]:
    """What project.yaml still says of the last revision."""
    settings, problem = project.settings, project.document.problem
    for last in editions_in(each.manifest for each in own_holdings(project, repository) if each.manifest)[-1:]:
        if settings.date and settings.date <= last.date:
            how = "the same as" if settings.date == last.date else "earlier than"
            yield problem(
                ("date",), f"{settings.date} is {how} the date of revision {last.revision}: give this one its own"
            )
        if as_read(last.note) and as_read(settings.revision_note) == as_read(last.note):
            yield problem(
                ("revision_note",), f"this is still the note of revision {last.revision}: say what has changed"
            )
