"""A project and its parts, once they are read and calculated."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, TypeVar, cast

from calc.components.base import Component
from calc.components.data import tables_in
from calc.components.margins import Terms
from calc.formats.reading import Reading
from calc.project.documents import Document
from calc.project.files import Folder
from calc.project.fingerprint import digest, fingerprint
from calc.project.settings import Settings
from calc.sheet.doubt import OpenPoint, Tally, total
from calc.sheet.exhibits import Finding
from calc.sheet.message import Message
from calc.sheet.sheet import Sheet, Standing, Verdict
from calc.sheet.step import Check

if TYPE_CHECKING:
    from calc.project.finding_states import Reviewed

_Made = TypeVar("_Made")
_OfPart = TypeVar("_OfPart", bound=Callable[..., object])


@dataclass
class Part:
    """One component of a project: its input and its calculation."""

    id: str
    inputs: Component
    sheet: Sheet
    document: Document
    files: set[str] = field(default_factory=set)
    terms: Terms = field(default_factory=Terms)
    accepted: dict[str, str] = field(default_factory=dict)
    """The project's reasons, by the id of an open point."""
    taken: dict[str, str] = field(default_factory=dict)
    """By component.step: the exact value and kind of each result that it names. All else comes from files."""
    run_studies: Callable[[], dict[str, Finding]] = dict
    """calc.studies puts its own here."""
    memo: dict[object, tuple[object, Any]] = field(default_factory=dict, init=False, repr=False, compare=False)
    """What was worked out from it. `serve` keeps a part, and so this, until its `files` or `taken` change."""

    def remembered(self, what: object, key: object, make: Callable[[], _Made]) -> _Made:
        """Only that of the last `key` is kept, so that a part does not grow with every save."""
        if what not in self.memo or self.memo[what][0] != key:
            self.memo[what] = key, make()
        return cast(_Made, self.memo[what][1])

    @cached_property
    def studies(self) -> dict[str, Finding]:
        return self.run_studies()

    @property
    def title(self) -> str:
        return self.inputs.title or self.id

    @property
    def readings(self) -> list[Reading]:
        return [table.reading for _, table in tables_in(self.inputs)]

    @property
    def open_points(self) -> list[tuple[OpenPoint, str | None]]:
        """Each with the reason for accepting it."""
        return [(point, self.accepted.get(name)) for name, point in self.sheet.points.items()]

    @property
    def tally(self) -> Tally:
        return Tally(len(self.sheet.points), len(self.sheet.points.keys() & self.accepted.keys()))

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.inputs, self.sheet)

    @cached_property
    def verdict(self) -> Verdict:
        return self.sheet.verdict

    @cached_property
    def standing(self) -> Standing:
        return self.sheet.standing

    @cached_property
    def governing(self) -> Check | None:
        return self.sheet.governing


def per_part(function: _OfPart) -> _OfPart:
    """Remember the result of a function that reads only a part and its other arguments. No caller may alter it."""

    @wraps(function)
    def remembering(part: Part, *arguments: object) -> object:
        return part.remembered(function, arguments, lambda: function(part, *arguments))

    return cast(_OfPart, remembering)


@dataclass
class Project:
    """The settings, the calculated parts and the findings of one folder: what every output is made from."""

    folder: Folder
    settings: Settings
    document: Document
    parts: dict[str, Part]
    left_out: list[str]
    """Components that `only` kept out of this calculation."""
    files: set[str]
    """The files that bear on every component."""
    templates: dict[str, str]
    findings: list[Reviewed] = field(default_factory=list)
    """Those of the design review, but for the components that were left out."""

    @property
    def verdict(self) -> Verdict:
        return worst_verdict(part.verdict for part in self.parts.values())

    @property
    def standing(self) -> Standing:
        return standing_of([self])

    @property
    def tally(self) -> Tally:
        return total(part.tally for part in self.parts.values())

    @property
    def review_tally(self) -> Message | None:
        if not self.findings:
            return None
        from calc.project.finding_states import counted

        return counted(self.findings)

    @property
    def fingerprint(self) -> str:
        return digest({name: part.fingerprint for name, part in self.parts.items()})


def standing_of(projects: Iterable[Project]) -> Standing:
    """A whole that checks nothing has not passed anything."""
    parts = [part for project in projects for part in project.parts.values()]
    is_calculation = all(part.standing == "calculation" for part in parts)
    return "calculation" if is_calculation else worst_verdict(part.verdict for part in parts)


def worst_verdict(verdicts: Iterable[Verdict]) -> Verdict:
    """A whole passes only if every part does; a part that could not be calculated fails it."""
    return "pass" if all(verdict == "pass" for verdict in verdicts) else "fail"
