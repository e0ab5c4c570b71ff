"""What a project's released reports say about themselves, and about its components today."""

import datetime
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, Field

from calc.project.files import Folder
from calc.project.loader import Part

FOLDER = "releases"


class Role(BaseModel):
    role: str
    name: str = ""

    @property
    def field(self) -> str:
        """The name of its signature field, in which a full stop would mean nesting."""
        return self.role.replace(".", "_")


class Edition(BaseModel):
    number: str
    revision: str
    date: datetime.date
    commit: str
    note: str = ""


class Manifest(Edition):
    """Attached to a release. Keys that a later version adds are passed over."""

    format: int
    version: str
    language: str
    roles: list[Role] = Field(min_length=1)
    allow_shared_key: bool
    fingerprints: dict[str, str]
    history: list[Edition]


class Signature(BaseModel):
    role: str
    name: str
    date: datetime.date | None


class Release(BaseModel):
    file: str
    manifest: Manifest
    signatures: list[Signature]
    is_intact: bool

    @property
    def is_signed(self) -> bool:
        return self.is_intact and len(self.signatures) == len(self.manifest.roles)


def release_files(folder: Folder) -> list[Path]:
    """Links that lead out of the project are passed over."""
    paths = [folder.root / name for name in folder.listing(FOLDER, ".pdf")]
    return [path for path in paths if path.is_file() and path.resolve().is_relative_to(folder.root)]


class Standing(NamedTuple):
    state: str
    """signed, changed or never"""
    revision: str = ""


def standing(part: Part, releases: list[Release]) -> Standing:
    """Only a release that every role has signed counts. The oldest comes first in `releases`."""
    signed = [r.manifest for r in reversed(releases) if r.is_signed and part.id in r.manifest.fingerprints]
    for manifest in signed:
        if manifest.fingerprints[part.id] == part.fingerprint:
            return Standing("signed", manifest.revision)
    return Standing("changed", signed[0].revision) if signed else Standing("never")
