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
from calc.review.diff_output import Block
from calc.review.finding_changes import FindingChange, described
from calc.review.git import Repository
from calc.sheet.message import say


class FindingHistory(Repository):
    @property
    def top(self) -> Path:
        return Path(os.fsdecode(self._git("rev-parse", "--show-toplevel")).removesuffix("\n")).resolve()

    def author(self) -> str:
        """As a commit would have it, but never guessed from the machine's account."""
        name, address = (
            os.environ.get(f"GIT_AUTHOR_{key.upper()}", "").strip()
            or (self._try("config", f"author.{key}") or self._try("config", f"user.{key}") or b"").decode(
                errors="replace"
            )
            for key in ("name", "email")
        )
        if not name.strip():
            cure = 'run `git config --global user.name "Your Name"`, or set GIT_AUTHOR_NAME'
            raise refuse(f"git does not know who you are: {cure}")
        return " ".join(f"{name} <{address.strip()}>".removesuffix("<>").split())

    def come_and_gone(self, old: str | None, new: str, known: Collection[str]) -> list[FindingChange]:
        """Those raised after `old` and deleted since, which no comparison of the two ends would show.

        If this clone has no `old`, the whole history is searched. `known` are the ids that are accounted for.
        """
        start, end = (
            self._try("rev-parse", "--verify", "-q", "--end-of-options", f"{r}^{{commit}}") for r in (old, new)
        )
        if not end:
            return []
        span = [end.decode().strip(), *([f"^{start.decode().strip()}"] if old and start else [])]
        options = "--full-history --topo-order --root --no-renames --relative --no-show-signature --no-abbrev --raw -z"
        log = self._git("log", *options.split(), "--format=", "--diff-filter=AM", *span, "--", FOLDER)
        written = re.findall(rf"(?i) (\w+) ([AM])\0({FOLDER}/[\w-]+\.ya?ml)(?=\0)", os.fsdecode(log))
        added = {name for _, action, name in written if action == "A" and id_of(name) not in known}
        with tempfile.TemporaryDirectory() as scratch:
            Path(scratch, FOLDER).mkdir()
            found: dict[str, ReviewFinding] = {}
            for blob, _, name in written:  # the newest first; a damaged one gives way to the one before
                if name in added and name not in found:
                    Path(scratch, name).write_bytes(self._try("cat-file", "blob", blob) or b"")
                    found |= read_findings(Folder(Path(scratch)), [])
                    Path(scratch, name).unlink()
        return [FindingChange(Reviewed(name, each, each.status, Seen()), None) for name, each in found.items()]


def deleted_findings(project: Project, since: str | None) -> list[Block]:
    """For a release's list of changes, which runs from the commit `since`."""
    words, present = Words(project.settings.units, project.settings.language), {entry.id for entry in project.findings}
    gone = FindingHistory(project.folder.root).come_and_gone(since, "HEAD", present)
    return [Block(words(say("Findings that were deleted")), [described(each, words) for each in gone])] if gone else []
