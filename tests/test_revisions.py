"""A release among the others: its number, its order, and what its list of changes runs from."""

import shutil
import zlib

import pytest
from authorities import Party
from support import commit, git, pdf_pages, run, write

from calc.project.loader import load_project
from calc.project.problems import InputError
from calc.project.releases import Manifest, Signature
from calc.render.ownership import SITE_LISTING
from calc.review.git.repository import Repository
from calc.review.releasing.changes import changes
from calc.review.releasing.editions import in_order
from calc.review.releasing.lineage import lineage_of
from calc.review.releasing.revisions import left_over, release_path

A = "releases/SR-1-A.pdf"


def files(revision="A", number="SR-1", date="2024-01-08", note="First", load=217, more=""):
    settings = f"title: T\nnumber: {number}\nrevision: {revision}\ndate: {date}\nrevision_note: {note}\n"
    sheet = f"kind: custom\ninputs: {{load: {load}}}\nsteps: {{margin: 600/load}}\nchecks: {{c: margin >= 1.5}}\n"
    return {"project.yaml": f"{settings}signatories: [prepared]\n{more}", "components/tie.yaml": sheet}


def manifest(revision="A", number="SR-1", date="2024-01-08", history=()):
    plain = {"format": 1, "version": "0.3.0", "language": "en", "allow_shared_key": False, "fingerprints": {}}
    named = {"number": number, "revision": revision, "date": date, "commit": "0", "note": "First"}
    return Manifest(**plain, **named, roles=[{"role": "prepared"}], history=[each.model_dump() for each in history])


def remnant(*arguments, **keys):
    """Of a release, only its manifest."""
    packed = zlib.compress(manifest(*arguments, **keys).model_dump_json().encode())
    return b"%PDF-1.7\n<</Subtype /application#2Fjson>>\nstream\n" + packed + b"\nendstream"


@pytest.fixture
def pump(tmp_path):
    commit(write(tmp_path / "top/pump", files()).parent)
    return tmp_path / "top/pump"


def use_of(folder, *arguments):
    try:
        release_path(load_project(write(folder, files(*arguments))), Repository(folder))
    except InputError as error:
        return str(error)
    return None


def test_a_number_is_taken_by_any_file_until_it_is_deleted(pump):
    write(pump.parent, {".gitignore": "old", "old/scan.PDF": remnant()})
    assert "project.yaml:3: revision: SR-1 revision A is already used by old/scan.PDF" in use_of(pump)
    assert use_of(pump, "а", "sr – 1")
    assert not use_of(pump, "B")
    (pump.parent / "old/scan.PDF").unlink()
    assert not use_of(pump)


def test_the_copy_in_a_built_site_takes_no_number(pump):
    write(pump / "build/site", {SITE_LISTING: "index.html\nreleases/sr-1-a.pdf", "releases/sr-1-a.pdf": remnant()})
    assert not use_of(pump)
    write(pump / "build/site", {"mine.pdf": remnant()})
    assert "build/site/mine.pdf" in use_of(pump)


def test_a_number_is_taken_in_other_work_trees_and_branches(pump, tmp_path):
    git(pump, "worktree", "add", other := tmp_path / "other")
    write(other, {"valve/x.pdf": remnant()})
    assert "other/valve/x.pdf" in use_of(pump)
    made = commit(other)
    shutil.rmtree(other / "valve")
    commit(other)
    assert f"valve/x.pdf in commit {made[:10]}" in use_of(pump)
    git(tmp_path, "-C", pump, "config", "uploadpack.allowFilter", "true")
    git(tmp_path, "clone", "--filter=blob:none", pump.parent.as_uri(), "partial")
    assert not use_of(tmp_path / "partial/pump", "B")


def test_a_number_is_taken_by_a_later_history_and_by_an_unreadable_release(pump):
    write(pump.parent, {"valve/releases/x.pdf": remnant("B", history=[manifest()]), "valve/releases/SR-1-C.pdf": "?"})
    assert "in the revision history of valve/releases/x.pdf" in use_of(pump)
    assert "SR-1-C.pdf" in use_of(pump, "C")


def test_another_split_of_a_name_is_refused_only_where_the_files_collide(pump):
    write(pump.parent, {"valve/releases/SR-1-A-2.pdf": remnant("A-2")})
    assert not use_of(pump, "2", "SR-1-A")
    write(pump, {"releases/sr-1-a-2.pdf": remnant("a-2", "sr-1")})
    assert use_of(pump, "2", "SR-1-A")


@pytest.mark.parametrize("names", [("Z", "AA", "AB"), ("2", "9", "10"), ("A9", "A10", "B1")])
def test_revisions_of_one_day_go_by_their_names(names):
    assert tuple(each.revision for each in in_order(map(manifest, names[::-1]), lambda each: each)) == names


def test_a_history_outranks_dates_and_names():
    first = manifest("C", "SR-9")
    second = manifest("A", date="2023-01-01", history=[first])
    apart = manifest("B", date="2025-01-01")
    assert in_order([apart, second, first], lambda each: each) == [first, second, apart]


@pytest.mark.parametrize(
    ("date", "note", "lines"),
    [("2024-01-09", "New", []), ("08.01.2024", "New", [4]), ("2023-12-31", "first", [4, 5]), ("", "First", [5])],
)
def test_a_date_or_a_note_left_over(pump, date, note, lines):
    write(pump, files("B", date=date, note=note) | {A: remnant()})
    found = list(left_over(load_project(pump), Repository(pump)))
    assert [(problem.file, problem.line) for problem in found] == [("project.yaml", line) for line in lines]
    assert not any("date" in problem.message and "note" in problem.message for problem in found)


@pytest.fixture(scope="module")
def story_once(tmp_path_factory):
    """A is signed, with a load of 217. B, with 319, is not. C, with 333, is still to be released."""
    commit(write(folder := tmp_path_factory.mktemp("story"), files()))
    key = write(tmp_path_factory.mktemp("keys"), {"key.p12": Party("N").p12}) / "key.p12"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STRESSBOOK_KEY_PASSWORD", "")
        assert run("release", folder).status == run("sign", folder / A, "--role", "prepared", "--key", key).status == 0
    (folder / A).rename(folder / "kept.pdf")
    commit(write(folder, files("B", load=319)))
    outcome = run("release", folder)
    assert (outcome.status, "project.yaml:4: date" in outcome.err) == (0, True)
    (folder / "kept.pdf").rename(folder / A)
    return write(folder, files("C", load=333, more="waivers: {tie.c: {reason: Rig, limit: 1.23}}"))


@pytest.fixture
def story(story_once, tmp_path):
    return shutil.copytree(story_once, tmp_path / "story")


def listed(folder, alter=list):
    past = lineage_of(project := load_project(folder), Repository(folder), lambda _: None)
    return str(changes(project, folder / "releases", alter(past.releases), past.unreadable))


def test_a_release_finds_the_one_that_was_moved_away(story):
    text = " ".join(pdf_pages(story / "releases/SR-1-B.pdf"))
    assert "Against revision A" in text and "first release" not in text


def test_changes_run_from_the_last_signed_release(story):
    text = listed(story)
    assert all(words in text for words in ("Against revision A", "B was not signed", "217", "333", "Rig", "1.23"))
    assert "319" not in text


def test_only_a_whole_signature_counts(story):
    past = lineage_of(project := load_project(story), Repository(story), lambda _: None)
    first, second = past.releases

    def text(*releases):
        return str(changes(project, story / "releases", list(releases)))

    signed = second.model_copy(update={"signatures": [Signature(role="prepared", name="N", date=None)]})
    assert "Against revision B" in text(first, signed)
    assert "B is passed over" in text(first, signed.model_copy(update={"is_intact": False}))
    two_roles = second.manifest.model_copy(update={"roles": second.manifest.roles * 2})
    assert "B was signed only in part" in text(first, signed.model_copy(update={"manifest": two_roles}))
    unsigned = text(first.model_copy(update={"signatures": []}), second)
    assert "No fully signed revision" in unsigned and "217" in unsigned


def test_a_signed_release_is_taken_from_git_when_its_file_is_damaged_or_gone(story):
    commit(story)
    write(story, {A: (story / A).read_bytes().replace(b"/MediaBox", b"/MediaBoy", 1)})
    assert "217" in listed(story)
    shutil.rmtree(story / "releases")
    commit(story)
    assert "217" in listed(story)


def test_a_release_that_cannot_be_had_is_named(story):
    (story / A).unlink()
    git(story, "commit", "--amend", "--all", "--message", "Forget A")
    assert "Revision A may have been signed" in listed(story)
    write(story, {"releases/SR-1-B.pdf": "damaged"})
    assert "SR-1-B.pdf may have been signed" in listed(story)
