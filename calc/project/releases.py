"""What a project's released reports say about themselves, and about its components today."""

import datetime
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from pydantic import BaseModel, ConfigDict, Field

from calc.project.calculated import Part
from calc.project.files import Folder
from calc.project.snapshot import Snapshot

FOLDER = "releases"


class _Record(BaseModel):
    model_config = ConfigDict(defer_build=True)  # many projects have no release


class Role(_Record):
    """A place for a signature in a release, and who is to fill it."""

    role: str
    name: str = ""
    certificate: str = ""
    """The SHA-256 of the only certificate that may sign for it, where the project names one."""

    @property
    def field(self) -> str:
        """The name of its signature field, in which a full stop would mean nesting."""
        return self.role.replace(".", "_")


class Edition(_Record):
    """What tells one release of a report from another, as its list of revisions prints it."""

    number: str
    revision: str
    date: datetime.date
    commit: str
    note: str = ""


class Changes(_Record):
    """A passage of the list of changes, as it is printed."""

    title: str = ""
    notes: list[str] = []
    tables: list[list[list[str]]] = []


class Program(_Record):
    """Two that are equal draw the same pages from the same attachments."""

    code: str
    """A digest of our source, templates and translations."""
    libraries: dict[str, str]


class Drawing(_Record):
    """What drew a release's pages, and what came of it."""

    program: Program
    pages: list[str]
    """A digest of each."""
    catalogue: str
    verdict_pages: list[int]
    """Where the margins stand as our own templates print them. Pages count from 1."""


class Manifest(Edition):
    """Attached to a release. Keys that a later version adds are passed over."""

    format: int
    version: str
    language: str
    roles: list[Role] = Field(min_length=1)
    allow_shared_key: bool
    fingerprints: dict[str, str]
    history: list[Edition]
    changes: list[Changes] = []
    drawing: Drawing | None = None
    """Since 0.4.0."""


class Signature(_Record):
    """Who signed a release, in which role, and when."""

    role: str
    name: str
    date: datetime.date | None


class Shift(_Record):
    """A check as it was released and as it is today. One that was added since has no `before`."""

    check: str
    before: str | None
    after: str
    required: str
    passed: bool | None
    passes: bool


class Correction(_Record):
    """How today's program moves the margins of a released component, and the errata that explain it."""

    errata: list[str]
    """Empty where the component only takes a corrected result of another."""
    shifts: list[Shift]
    newly_fails: bool
    refusal: str = ""
    """Why its input, which was misread, cannot be calculated today."""


class Audit(_Record):
    """A release's attached results against its attached inputs, calculated by today's program."""

    faults: list[str] = []
    fingerprints: dict[str, str] = {}
    corrections: dict[str, Correction] = {}
    additions: dict[str, Correction] = {}
    """Where every released result stands, and errata only add checks that pass."""


class Release(_Record):
    """A released PDF as plain data: what it carries, who signed it, and whether it still recomputes."""

    model_config = ConfigDict(ser_json_inf_nan="constants")

    file: str
    manifest: Manifest
    signatures: list[Signature]
    is_intact: bool
    audit: Audit
    components: dict[str, Snapshot] | None = None
    """As it carries them. None where it is damaged."""

    @property
    def is_signed(self) -> bool:
        return self.is_intact and not self.audit.faults and len(self.signatures) == len(self.manifest.roles)


def release_files(folder: Folder) -> list[Path]:
    """Links that lead out of the project are passed over."""
    paths = [folder.root / name for name in folder.listing(FOLDER, ".pdf")]
    return [path for path in paths if path.is_file() and path.resolve().is_relative_to(folder.root)]


State = Literal["signed", "corrected", "overturned", "changed", "never"]
"""Overturned is corrected, and so that a check now fails."""


class Standing(NamedTuple):
    """How a component of today stands to the releases, and the revision that this is said of."""

    state: State
    revision: str = ""


def state_in(audit: Audit, part: Part) -> State:
    """Both fingerprints are those of today's program, so an upgrade alone changes no input."""
    if part.id not in audit.fingerprints:
        return "never"
    if audit.fingerprints[part.id] != part.fingerprint:
        return "changed"
    if correction := audit.corrections.get(part.id):
        return "overturned" if correction.newly_fails else "corrected"
    return "signed"


def standing(part: Part, releases: list[Release]) -> Standing:
    """Only a release that every role has signed counts. The oldest comes first in `releases`."""
    found = [Standing(state_in(r.audit, part), r.manifest.revision) for r in reversed(releases) if r.is_signed]
    return min(found, key=lambda each: get_args(State).index(each.state), default=Standing("never"))
