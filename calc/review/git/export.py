"""Write out a folder as a commit recorded it, with its submodules and its Git LFS files."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from calc.formats.lfs_pointer import pointer_in
from calc.project.problems import refuse
from calc.review.git.lfs import LargeFiles
from calc.review.git.process import OUTPUT_FOLDERS, SUBMODULE, SYMLINK, Git

_PLAIN = ("core.sparseCheckout", "index.sparse", "core.splitIndex", "core.fsmonitor", "submodule.recurse")


class Export:
    """`prefix` is the folder's path from the top of the repository. It may lead into a submodule."""

    def __init__(self, git: Git, prefix: str, scratch: Path) -> None:
        self.git, self.prefix, self.scratch = git, prefix, scratch
        self.folder = scratch / prefix
        self.gaps: dict[str, str] = {}
        """What this clone lacks, with the cure, by its name in the folder. The project may not need it."""

    def write(self, commit: str) -> None:
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        self._write(self.git.store, commit, "")

    def _write(self, store: Path, commit: str, base: str) -> None:
        """Git does the writing, from an index of our own, so that the commit's .gitattributes hold."""
        self._inside(base).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as private:
            git = self._at(store, base)
            git.variables["GIT_INDEX_FILE"] = str(Path(private, "index"))
            options = _plain_options(git)
            git.output(*options, "read-tree", commit)
            modes = {name: mode for name, (_, mode, _) in git.index().items() if self._is_wanted(base + name)}
            files = [name for name, mode in modes.items() if mode != SUBMODULE]
            names = b"\0".join(map(os.fsencode, files))
            if git.attempt(*options, "checkout-index", "--force", "-z", "--stdin", given=names) is None:
                name = next((name for name in files if not os.path.lexists(git.folder / name)), "a file")
                raise refuse(f"{name} at {commit[:10]} is not in this clone: fetch it in full", self.git.folder)
            self._replace_pointers(LargeFiles(git), [base + name for name in files if modes[name] != SYMLINK])
            if len(files) < len(modes):
                for name, (_, mode, recorded) in git.index().items():
                    if mode == SUBMODULE and name in modes:
                        self._write_submodule(base + name, recorded)

    def _is_wanted(self, path: str) -> bool:
        if path.startswith(self.prefix):
            return not f"{path.removeprefix(self.prefix)}/".startswith(OUTPUT_FOLDERS)
        return self.prefix.startswith(f"{path}/")

    def _inside(self, path: str) -> Path:
        if not (self.scratch / path).resolve().is_relative_to(self.scratch.resolve()):
            raise refuse(f"{path} leads outside the repository: name another revision", self.git.folder)
        return self.scratch / path

    def _at(self, store: Path, base: str = "") -> Git:
        """With a work tree of our own, since that of a submodule may be gone."""
        return Git(self.scratch / base, {"GIT_DIR": str(store), "GIT_WORK_TREE": str(self.scratch / base)})

    def _replace_pointers(self, large_files: LargeFiles, paths: list[str]) -> None:
        for path in paths:
            if not (digest := pointer_in(self.scratch / path)):
                continue
            if stored := large_files.find(digest):
                shutil.copyfile(stored, self._inside(path))
            else:
                cure = "its Git LFS object is not in this clone: run `git lfs fetch --all`"
                self.gaps[path.removeprefix(self.prefix)] = cure

    def _write_submodule(self, path: str, commit: str) -> None:
        """Any store that has the commit will do, so a submodule may since have been moved, renamed or removed."""
        if store := next((store for store in self._stores if self._at(store).commit_of(commit)), None):
            self._write(store, commit, f"{path}/")
        else:
            self.gaps[path.removeprefix(self.prefix) if path.startswith(self.prefix) else ""] = (
                f"the commit {commit[:10]} of this submodule is not in this clone: with that revision checked out, "
                "run `git submodule update --init --recursive`"
            )

    @cached_property
    def _stores(self) -> list[Path]:
        top = Git(self.git.top, self.git.variables)
        return list(dict.fromkeys([*_stores_in_use(top), *_stores_kept(top.store)]))


def _plain_options(git: Git) -> list[str]:
    """No filter runs, since one may reach the network."""
    keys = git.line("config", "--name-only", "--get-regexp", r"^filter\.").splitlines()
    settings = [f"{key}={'false' if key.endswith('.required') else ''}" for key in keys]
    settings += [f"core.hooksPath={os.devnull}", *(f"{key}=false" for key in _PLAIN)]
    return [word for setting in settings for word in ("-c", setting)]


def _stores_in_use(git: Git) -> Iterator[Path]:
    for name, (_, mode, _) in git.index().items():
        if mode == SUBMODULE and (git.folder / name / ".git").exists():
            inner = Git(git.folder / name)
            if inner.top == inner.folder.resolve():
                yield inner.store
                yield from _stores_in_use(inner)


def _stores_kept(store: Path) -> Iterator[Path]:
    for modules in (store / "modules", *store.glob("worktrees/*/modules")):
        for place, folders, files in os.walk(modules):
            if "HEAD" in files and "objects" in folders:
                folders[:] = ["modules"]
                yield Path(place)
