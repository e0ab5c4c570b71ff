"""What git knows for the review: who is at work, and which findings were deleted."""

import os
import re
import tempfile
from collections.abc import Collection
from pathlib import Path

from calc.project.calculated import Project
from calc.project.files import Folder
from calc.project.finding_files import FOLDER, id_of, read_findings
from calc.project.finding_states import Reviewed
from calc.project.findings import ReviewFinding, Seen
from calc.project.problems import refuse
from calc.render.language import Words
from calc.render.output import write_atomically
from calc.review.diff_output import Block
from calc.review.findings.changes import FindingChange, described
from calc.review.git.process import Git
from calc.sheet.message import say


def author(git: Git) -> str:
    """As a commit would have it, but never guessed from the machine's account."""
    name, address = (
        os.environ.get(f"GIT_AUTHOR_{key.upper()}", "").strip()
        or git.line("config", f"author.{key}")
        or git.line("config", f"user.{key}")
        for key in ("name", "email")
    )
    if not name.strip():
        cure = 'run `git config --global user.name "Your Name"`, or set GIT_AUTHOR_NAME'
        raise refuse(f"git does not know who you are: {cure}")
    return " ".join(f"{name} <{address.strip()}>".removesuffix("<>").split()).encode(errors="replace").decode()


def come_and_gone(git: Git, old: str, new: str, known: Collection[str]) -> list[FindingChange]:
    """Those raised after `old` and deleted since, which no comparison of the two ends would show.

    If this clone has no `old`, the whole history is searched. `known` are the ids that are accounted for.
    """
    start, end = old and git.commit_of(old), git.commit_of(new)
    if not end:
        return []
    options = ("--full-history", "--topo-order", "--root", "--no-renames", "--relative", "--no-show-signature")
    form = ("--raw", "--no-abbrev", "-z", "--format=", "--diff-filter=AM")
    log = git.output("log", *options, *form, end, *[f"^{start}"] * bool(start), "--", f":(icase){FOLDER}")
    written = re.findall(rf"(?i) (\w+) ([AM])\0({FOLDER}/[\w-]+\.ya?ml)(?=\0)", os.fsdecode(log))
    added = {name for _, action, name in written if action == "A" and id_of(name) not in known}
    found: dict[str, ReviewFinding] = {}
    for blob, _, name in written:  # the newest first; a damaged one gives way to the one before
        if name in added and name not in found:
            with tempfile.TemporaryDirectory() as scratch:
                write_atomically(Path(scratch, name), git.attempt("cat-file", "blob", blob) or b"")
                found |= read_findings(Folder(Path(scratch)), [])
    return [FindingChange(Reviewed(name, each, each.status, Seen()), None) for name, each in found.items()]


def deleted_findings(project: Project, since: str = "", is_first: bool = False) -> list[Block]:
    """For a release's list of changes, which runs from the commit `since`."""
    words, present = Words(project.settings.units, project.settings.language), {entry.id for entry in project.findings}
    if not (gone := come_and_gone(Git(project.folder.root), since, "HEAD", present)):
        return []
    first = [Block(notes=[words(say("This is the first release."))])] * is_first
    return [*first, Block(words(say("Findings that were deleted")), [described(each, words) for each in gone])]
