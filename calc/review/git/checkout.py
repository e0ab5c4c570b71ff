"""How the files of a folder differ from its last commit, with what `git status` keeps quiet about."""

import os
from dataclasses import dataclass, field

from calc.review.git.process import SUBMODULE, SYMLINK, Git

_WATCHED = "H"


@dataclass
class Checkout:
    """Names are from the folder, and lead into its submodules."""

    tracked: set[str] = field(default_factory=set)
    changed: set[str] = field(default_factory=set)
    left_out: set[str] = field(default_factory=set)
    """Absent, and marked skip-worktree, as by a sparse checkout, or assume-unchanged."""
    empty_submodules: set[str] = field(default_factory=set)


def examine_checkout(git: Git) -> Checkout:
    _examine(git, "", found := Checkout())
    return found


def _examine(git: Git, base: str, found: Checkout) -> None:
    options = "--porcelain", "-z", "--no-renames", "--untracked-files=no", "--ignore-submodules=dirty"
    prefix = git.prefix
    found.changed |= {base + entry[3:].removeprefix(prefix) for entry in git.entries("status", *options, "--", ".")}
    for name, (tag, mode, recorded) in git.index().items():
        path = git.folder / name
        found.tracked.add(base + name)
        if tag != _WATCHED and not os.path.lexists(path):
            found.left_out.add(base + name)
        elif mode == SUBMODULE and not (path / ".git").exists():
            found.empty_submodules.add(base + name)
        elif mode == SUBMODULE:
            if Git(path).commit_of("HEAD") == recorded:
                _examine(Git(path), f"{base}{name}/", found)
            else:
                found.changed.add(base + name)
        elif tag != _WATCHED and _hash(git, name, mode) != recorded:
            found.changed.add(base + name)


def _hash(git: Git, name: str, mode: str) -> str:
    if mode == SYMLINK and (git.folder / name).is_symlink():
        return git.output("hash-object", "--stdin", given=os.fsencode((git.folder / name).readlink())).decode().strip()
    return git.line("hash-object", "--", name)
