"""What `release` and `diff` make of sparse checkouts, submodules and Git LFS."""

import hashlib
import shutil

import pytest
from support import PROJECT, commit, git, run, write

from calc.project.loader import load_project
from calc.project.problems import InputError
from calc.review.git.repository import Repository
from calc.review.releasing.checkout import clean_commit, whole_checkout

SHEET = "kind: custom\ntables: {t: data/deep/loads.csv}\nsteps: {most: max(t.load)}\n"
FILES = {"project.yaml": PROJECT, "components/tie.yaml": SHEET}
LOCAL = ("-c", "protocol.file.allow=always")
DATA = "data/deep/loads.csv"


def table(load):
    return f"load\n1\n{load}\n"


def pointer(text):
    digest = hashlib.sha256(text.encode()).hexdigest()
    return f"version https://git-lfs.github.com/spec/v1\noid sha256:{digest}\nsize {len(text)}\n"


def load_at(folder, revision):
    return Repository(folder).project_at(revision).parts["tie"].sheet["most"].value


def releasable(folder):
    files = whole_checkout(repository := Repository(folder))
    return clean_commit(load_project(folder), repository, files)


@pytest.fixture
def plain(tmp_path):
    extra = {DATA: table(5), "templates/site.css": "", "releases/T-000-A.pdf": "", "../other/notes.txt": ""}
    write(tmp_path / "pump", FILES | extra)
    commit(tmp_path)
    return tmp_path / "pump"


@pytest.fixture(scope="module")
def nested_once(tmp_path_factory):
    """data is a submodule and data/deep is one of that. The load is 5, and then 7."""
    root = tmp_path_factory.mktemp("nested")
    commit(write(root / "deep", {"loads.csv": table(5)}))
    for outer, name, place, files in (("data", "deep", "deep", {"a": ""}), ("top", "data", "data", FILES)):
        commit(write(root / outer, files))
        git(root / outer, *LOCAL, "submodule", "add", root / name, place)
        commit(root / outer)
    git(top := root / "top", *LOCAL, "submodule", "update", "--init", "--recursive")
    for folder in (write(top, {DATA: table(7)}) / "data/deep", top / "data", top):
        commit(folder)
    return top


@pytest.fixture
def nested(nested_once, tmp_path):
    return shutil.copytree(nested_once, tmp_path / "top")


def test_a_sparse_checkout_is_released_only_with_the_whole_project(plain):
    git(plain.parent, "sparse-checkout", "set", "--cone", "--sparse-index", "pump")
    assert releasable(plain)
    git(plain.parent, "sparse-checkout", "set", "pump/components", "pump/data")
    assert "leaves out releases/T-000-A.pdf, templates/site.css" in run("release", plain).err
    assert load_at(plain, "HEAD") == 5


@pytest.mark.parametrize("mark", ["--skip-worktree", "--assume-unchanged"])
def test_a_marked_file_is_neither_edited_nor_deleted(plain, mark):
    git(plain, "update-index", mark, "templates/site.css")
    assert releasable(plain)
    write(plain, {"templates/site.css": "p {}"})
    assert "not committed: templates/site.css" in run("release", plain).err
    (plain / "templates/site.css").unlink()
    assert "leaves out templates/site.css" in run("release", plain).err


def test_a_pointer_stands_for_neither_data_nor_a_release(plain):
    commit(write(plain, {DATA: pointer(table(5))}).parent)
    outcome = run("check", plain)
    assert (outcome.status, "tie.yaml:2" in outcome.err, "git lfs pull" in outcome.err) == (2, True, True)
    write(plain, {"releases/T-000-A.pdf": pointer("")})
    assert "T-000-A.pdf is a Git LFS pointer" in run("release", plain).err


def test_a_submodule_is_released_only_as_it_was_recorded(nested):
    assert releasable(nested)
    git(nested, "config", "submodule.data.ignore", "all")
    write(nested, {DATA: table(9)})
    assert f"not committed: {DATA}" in run("release", nested).err
    git(nested / "data/deep", "update-index", "--assume-unchanged", "loads.csv")
    assert f"not committed: {DATA}" in run("release", nested).err
    git(nested / "data/deep", "update-index", "--no-assume-unchanged", "loads.csv")
    git(nested / "data/deep", "reset", "--hard", "HEAD~1")
    git(nested / "data", "update-index", "--assume-unchanged", "deep")
    assert run("release", nested).err.endswith("not committed: data/deep\n")
    git(nested, "submodule", "deinit", "--force", "data")
    assert "the submodule data is not checked out" in run("release", nested).err


def test_submodules_are_read_as_each_commit_recorded_them(nested, monkeypatch):
    git(nested, "rm", "--force", "data")
    commit(nested)
    for name, value in {"GIT_DIR": ".git", "GIT_INDEX_FILE": ".git/index", "GIT_WORK_TREE": "."}.items():
        monkeypatch.setenv(name, value)  # as in a hook
    assert [load_at(nested, revision) for revision in ("HEAD~2", "HEAD~1")] == [5, 7]
    shutil.rmtree(nested / ".git/modules/data/modules")
    with pytest.raises(InputError, match=r"HEAD~1:data/deep: .*git submodule update"):
        load_at(nested, "HEAD~1")


def test_a_project_in_a_submodule_knows_the_revisions_of_its_superproject(plain, tmp_path_factory):
    commit(write(top := tmp_path_factory.mktemp("top"), {"a": ""}))
    git(top, *LOCAL, "submodule", "add", plain.parent, "sub")
    git(top, "tag", "v1", commit(top))
    commit(write(project := top / "sub/pump", {DATA: table(7)}).parent)
    assert [load_at(project, revision) for revision in ("v1", "HEAD~1", "HEAD")] == [5, 5, 7]


def test_large_files_come_from_the_local_store(plain, tool):
    tool("git-lfs")
    git(plain, "lfs", "install", "--local")
    for load in (6, 7):
        commit(write(plain, {".gitattributes": "*.csv filter=lfs -text", DATA: table(load), "x.csv": "x"}).parent)
    assert git(plain, "show", f"HEAD:./{DATA}") == pointer(table(7))
    for unfetched in ("x", table(7)):
        next(plain.parent.glob(f".git/lfs/objects/*/*/{hashlib.sha256(unfetched.encode()).hexdigest()}")).unlink()
    assert load_at(plain, "HEAD~1") == 6
    with pytest.raises(InputError, match=rf"^HEAD:{DATA}: .*git lfs fetch --all`$"):
        load_at(plain, "HEAD")


def test_a_commit_is_written_out_by_its_own_attributes(plain):
    attributes = "*.csv text eol=crlf working-tree-encoding=UTF-16LE-BOM"
    content = ("\ufeff" + table(6).replace("\n", "\r\n")).encode("utf-16-le")
    commit(write(plain, {"../.gitattributes": attributes, DATA: content}).parent)
    assert Repository(plain).project_at("HEAD").folder.digests == load_project(plain).folder.digests
