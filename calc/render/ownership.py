"""Tell the files that a build wrote, which the next may replace, from those of the user."""

import hashlib
import io
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from calc.project.calculated import Project
from calc.project.files import digest_of
from calc.project.problems import InputError, Problem, refuse
from calc.project.results import as_json
from calc.render.output import files_in, write_atomically

SITE, SITE_LISTING = "site", ".stressbook-files"
_READ_AS_INPUT = ("components", "materials", "kinds", "templates", "releases")
_DOWNLOADS = (".pdf", ".csv", ".xlsx", ".docx")
"""People open these from the site, mark them and save them."""
_GENERATOR = b'<meta name="generator" content="mkdocs-'
_IDENTIFIER = re.compile(rb"/ID \[ <([0-9a-f]{32})> <[0-9a-f]{32}> \]")
_UNSEALED = ("Stressbook 0.1.0", "Stressbook 0.2.0", "Stressbook 0.3.0")


def built_in(site: Path) -> list[str]:
    """The files that a build put in this folder; none if it is not a site of ours."""
    if not (listing := site / SITE_LISTING).is_file():
        return []
    return [*listing.read_text(encoding="utf-8", errors="replace").splitlines(), SITE_LISTING]


@dataclass
class Ledger:
    """What builds wrote into one folder. It is not committed, so a clone knows our files by their content."""

    path: Path
    stamp: str = ""
    """Of the last build that ended."""
    files: dict[str, str] = field(default_factory=dict)
    """What that build wrote."""
    earlier: dict[str, str] = field(default_factory=dict)
    """What it left in place, or may not have come to replace."""

    @classmethod
    def read(cls, path: Path) -> "Ledger":
        with suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads(path.read_bytes())
            return cls(path, stored["stamp"], dict(stored["files"]), dict(stored.get("earlier", {})))
        return cls(path)

    def write(self) -> None:
        stored = {"stamp": self.stamp, "files": self.files, "earlier": self.earlier}
        write_atomically(self.path, json.dumps(stored, indent=0).encode())

    def digests(self, name: str) -> set[str]:
        return {known[name] for known in (self.files, self.earlier) if name in known}


class Destination:
    """The folder that a build writes to, as it stands before the build's files are moved in."""

    def __init__(self, out: Path, ledger: Ledger, projects: Iterable[Project]) -> None:
        self.out, self.ledger, self._inputs = out, ledger, set[Path]()
        for project in projects:
            self._inputs |= {(project.folder.root / name).resolve() for name in project.folder.digests}
            for name in _READ_AS_INPUT:
                if out.resolve().is_relative_to(project.folder.root / name):
                    raise refuse(f"the project's {name} are read from here: choose another --out", out)
        self._site = {f"{SITE}/{name}" for name in built_in(out / SITE)}

    def is_ours(self, name: str) -> bool:
        path = self.out / name
        if not path.is_file() or path.resolve() in self._inputs:
            return False
        if name in self._site and not name.endswith(_DOWNLOADS) and not _is_foreign_page(path):
            return True
        if known := self.ledger.digests(name):
            return digest_of(path) in known or _shows_itself_ours(path)
        if name in self._site:
            return not (path.name == "report.pdf" or _is_foreign_page(path)) or _shows_itself_ours(path)
        return _shows_itself_ours(path) or (f"{SITE}/{name}" in self._site and _same(path, self.out / SITE / name))

    def require_free(self, names: Iterable[str], staging: Path | None = None) -> None:
        """A file that equals its replacement in `staging` is not in the way."""
        causes = dict(cause for name in names if (cause := self._obstacle(name, staging)))
        if causes:
            raise InputError(Problem(str(path), None, cause) for path, cause in causes.items())

    def _obstacle(self, name: str, staging: Path | None) -> tuple[Path, str] | None:
        path, foreign = self.out / name, "this exists and Stressbook did not write it: move it, or choose another --out"
        if blocking := next((above for above in path.parents if above.is_file()), None):
            return blocking, foreign
        if not (path.exists() or path.is_symlink()):
            return None
        if name == SITE:
            return None if self._site or (path.is_dir() and not files_in(path)) else (path, foreign)
        if path.resolve() in self._inputs:
            return (
                path,
                "the project reads this file, which a build replaces: rename it, or choose another --out",
            )
        if self.is_ours(name) or (staging and _same(path, staging / name)):
            return None
        if self.ledger.digests(name):
            return path, "this was changed after Stressbook wrote it: move or delete it, or choose another --out"
        return path, foreign

    def foreign_in_site(self) -> list[str]:
        """With links to folders, and with empty folders, which a repository kept there needs."""
        site = self.out / SITE
        leaves = (path for path in site.rglob("*") if path.is_symlink() or not (path.is_dir() and any(path.iterdir())))
        names = sorted(path.relative_to(site).as_posix() for path in leaves)
        return [name for name in names if not self.is_ours(f"{SITE}/{name}")]


def _is_foreign_page(path: Path) -> bool:
    return path.suffix == ".html" and _GENERATOR not in path.read_bytes()


def _same(first: Path, second: Path) -> bool:
    return first.is_file() and second.is_file() and digest_of(first) == digest_of(second)


def _shows_itself_ours(path: Path) -> bool:
    """Or holds nothing that could be lost."""
    if path.name not in ("report.pdf", "results.json"):
        return not path.stat().st_size
    content = path.read_bytes()
    if content.strip() in (b"", b"{}"):
        return True
    return _is_draft(content) if path.suffix == ".pdf" else _is_results(content)


def _is_results(content: bytes) -> bool:
    with suppress(ValueError):
        text = content.decode().replace("\r\n", "\n")  # as git checks it out on Windows
        results = json.loads(text)
        return (
            isinstance(results, dict) and {"format", "verdict", "components"} <= {*results} and as_json(results) == text
        )
    return False


def sealed(draft: bytes) -> bytes:
    """The second half of a draft's identifier becomes a digest of the file, so that any later edit shows."""
    if not (found := _IDENTIFIER.search(draft, max(len(draft) - 1024, 0))):
        raise ValueError("the PDF ends with no identifier")
    before, after = draft[: found.start()], draft[found.end() :]
    seal = hashlib.sha256(before + after).hexdigest()[:32].encode()
    return before + b"/ID [ <%s> <%s> ]" % (found[1], seal) + after


def _is_draft(content: bytes) -> bool:
    from pypdf import PdfReader

    with suppress(ValueError):
        if sealed(content) == content:
            return True
    with suppress(Exception):  # someone else's file can raise anything inside the parser
        reader = PdfReader(io.BytesIO(content))
        marks = {mark.get_object()["/Subtype"] for page in reader.pages for mark in page.annotations or ()}
        about = reader.metadata
        is_untouched = content.count(b"%%EOF") == 1 and marks <= {"/Link"} and not reader.attachments
        return bool(about and about.creator in _UNSEALED and "/ModDate" not in about and is_untouched)
    return False
