"""A release among the others: its commit, its name, and the revisions before it."""

import re
from pathlib import Path

from calc.project.calculated import Project
from calc.project.problems import refuse
from calc.project.releases import FOLDER, Edition, Release
from calc.review.git import Repository


def release_path(project: Project, repository: Repository) -> Path:
    settings = project.settings
    if missing := [key for key in ("number", "revision") if not getattr(settings, key).strip()]:
        raise refuse(
            f"a release needs a {missing[0]}: add `{missing[0]}:`", project.folder.root / project.document.name, 1
        )
    name = re.sub(r'^\.|[\0-\x1f/\\:*?"<>|]', "_", f"{settings.number.strip()}-{settings.revision.strip()}")
    try:
        path = project.folder.locate(FOLDER) / f"{name}.pdf"
    except ValueError as error:
        raise refuse(str(error), project.folder.root) from None
    if path.exists() or repository.in_head(f"{FOLDER}/{path.name}"):
        raise refuse(
            "this release exists, and is never overwritten: raise `revision` in project.yaml, and commit", path
        )
    return path


def clean_commit(project: Project, repository: Repository) -> str:
    commit = repository.commit("HEAD")
    if names := repository.uncommitted(list(project.folder.digests)):
        raise refuse(
            f"a release is made from a clean commit, but these are not committed: {', '.join(names)}",
            project.folder.root,
        )
    return commit


def history(earlier: list[Release]) -> list[Edition]:
    """Revisions whose files were moved away stay in the history of the later ones."""
    editions = [edition for release in earlier for edition in (*release.manifest.history, release.manifest)]
    plain = [Edition.model_validate(edition.model_dump()) for edition in editions]
    return list({(edition.number, edition.revision): edition for edition in plain}.values())
