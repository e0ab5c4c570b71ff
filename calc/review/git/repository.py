"""Read a project's history. Nothing here writes to the work tree or the index."""

import datetime
import os
import tempfile
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from calc.project.calculated import Project
from calc.project.loader import is_project, load_project
from calc.project.problems import InputError, Problem, refuse
from calc.review.git.export import Export
from calc.review.git.process import Git
from calc.review.releasing.holdings import Holding, find_holdings
from calc.version import __version__


class Repository(Git):
    """The repository as seen from a project's folder, which may lie anywhere inside it."""

    def __init__(self, folder: Path) -> None:
        named = {key: str(Path(os.environ[key]).resolve()) for key in ("GIT_DIR", "GIT_WORK_TREE") if key in os.environ}
        # Only the variables can tell of a repository that is kept apart from its work tree.
        for variables in ({}, named) if "GIT_WORK_TREE" in named else ({},):
            super().__init__(folder, variables)
            if self.line("rev-parse", "--is-inside-work-tree") == "true":
                return
        raise refuse("this folder is not in a git repository: run `git init`, and commit the project", folder)

    def commit(self, revision: str) -> str:
        if not (found := self.commit_of(revision)):
            cure = "commit the project first" if revision == "HEAD" else "name a commit, a branch or a tag"
            cure = "write the two revisions apart, as OLD NEW" if ".." in revision else cure
            raise refuse(f"unknown revision {revision!r}: {cure}", self.folder)
        return found

    def date(self, commit: str) -> datetime.date:
        day = self.output("log", "-1", "--no-show-signature", "--format=%cs", commit)
        return datetime.date.fromisoformat(day.decode().strip())

    @cached_property
    def holdings(self) -> list[Holding]:
        return find_holdings(self)

    def project_at(self, revision: str) -> Project | None:
        """None if the project was not there yet."""
        git, prefix, commit = self._owner_of(revision)
        with tempfile.TemporaryDirectory() as scratch:
            (export := Export(git, prefix, Path(scratch))).write(commit)
            gaps = {name: Problem(f"{revision}:{name or '.'}", None, cure) for name, cure in export.gaps.items()}
            if not is_project(export.folder):
                if "" in gaps:
                    raise InputError([gaps[""]])
                return None
            try:
                project = load_copy(export.folder, f"{revision}:")
            except InputError as error:
                causes = [gap for name, gap in gaps.items() if name in str(error)]
                raise InputError(causes or [*error.problems, *gaps.values()]) from None
        if read := [gap for name, gap in gaps.items() if name in project.folder.digests]:
            raise InputError(read)
        return project

    def _owner_of(self, revision: str) -> tuple[Git, str, str]:
        """For a project in a submodule, a revision that the submodule does not know may be the superproject's."""
        git: Git | None = self
        while git:
            if commit := git.commit_of(revision):
                parts = self.folder.resolve().relative_to(git.top).parts if git is not self else ()
                return git, "".join(f"{part}/" for part in parts) or self.prefix, commit
            git = git.superproject
        return self, self.prefix, self.commit(revision)


def load_copy(folder: Path, origin: str, version: str = __version__, only: Iterable[str] = ()) -> Project:
    """Load a project from a scratch folder, with errors that name its origin."""
    try:
        return load_project(folder, only, version)
    except InputError as error:
        renamed = (p._replace(file=origin + p.file.removeprefix(str(folder)).lstrip("/\\")) for p in error.problems)
        raise InputError(renamed) from None
