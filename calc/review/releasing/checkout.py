"""A release is made from the whole of one commit."""

from collections.abc import Iterable

from calc.formats.lfs_pointer import not_fetched, pointer_in
from calc.project.calculated import Project
from calc.project.files import Folder
from calc.project.problems import InputError, Problem, refuse
from calc.project.releases import release_files
from calc.review.git.checkout import Checkout, examine_checkout
from calc.review.git.process import OUTPUT_FOLDERS
from calc.review.git.repository import Repository

_LISTED = 10


def whole_checkout(repository: Repository) -> Checkout:
    """Before the project is read, since what is left out may be why it cannot be."""
    found, causes = examine_checkout(repository), []
    if names := [name for name in found.left_out if not name.startswith("build/")]:
        causes.append(
            f"this checkout leaves out {_listed(names)}: widen it with `git sparse-checkout add` or `disable`, "
            "or else run `git update-index --no-skip-worktree` or `--no-assume-unchanged` on each, and `git restore`"
        )
    if names := list(found.empty_submodules):
        causes.append(
            f"the submodule {_listed(names)} is not checked out: run `git submodule update --init --recursive`"
        )
    folder = Folder(repository.folder)
    causes += [
        not_fetched(path.relative_to(folder.root).as_posix()) for path in release_files(folder) if pointer_in(path)
    ]
    if causes:
        raise InputError(
            Problem(str(folder.root), None, f"a release is made from the whole project, but {cause}")
            for cause in causes
        )
    return found


def clean_commit(project: Project, repository: Repository, checkout: Checkout) -> str:
    commit, root = repository.commit("HEAD"), project.folder.root
    inputs = {(root / name).resolve().relative_to(root).as_posix() for name in project.folder.digests}
    changed = {name for name in checkout.changed if not f"{name}/".startswith(OUTPUT_FOLDERS) or name in inputs}
    inside_changed = tuple(f"{name}/" for name in changed)
    if names := changed | {name for name in inputs - checkout.tracked if not name.startswith(inside_changed)}:
        listed = ", ".join(sorted(names))
        raise refuse(f"a release is made from a clean commit, but these are not committed: {listed}", root)
    return commit


def _listed(names: Iterable[str]) -> str:
    ordered = sorted(names)
    return ", ".join(ordered[:_LISTED]) + f" and {len(ordered) - _LISTED} more" * (len(ordered) > _LISTED)
