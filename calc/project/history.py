"""Each component followed through the releases to the working copy, with what changed on the way."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from calc.methods.errata import ERRATA
from calc.project.calculated import Project
from calc.project.input_changes import InputChange, changed_rows, changed_values, renamed
from calc.project.releases import Correction, Release
from calc.project.snapshot import Margin, Snapshot, as_calculated
from calc.sheet.erratum import Erratum
from calc.version import __version__

_ROUND_OFF = 1e-9
Event = Literal["first", "added", "removed", "renamed", "kept", "left-out"]


class Moment(NamedTuple):
    """A component in one release, or in the working copy."""

    place: int
    """Among the releases; the working copy comes after the last."""
    name: str
    snapshot: Snapshot
    release: Release | None

    @property
    def version(self) -> str:
        return self.release.manifest.version if self.release else __version__

    @property
    def correction(self) -> Correction | None:
        """What today's program corrects in it."""
        audit = self.release.audit if self.release else None
        return audit.corrections.get(self.name) or audit.additions.get(self.name) if audit else None


@dataclass
class Change:
    """From a component's last moment that can be trusted to the next."""

    place: int
    event: Event
    before: Moment | None
    after: Moment | None

    @property
    def _both(self) -> tuple[Snapshot, Snapshot] | None:
        return (self.before.snapshot, self.after.snapshot) if self.before and self.after else None

    @property
    def inputs(self) -> list[InputChange]:
        """Both are as today's program reads them, so an upgrade alone changes none."""
        if not (both := self._both):
            return []
        stopped = any(each.standing == "error" for each in both)
        old, new = (each.inputs.as_typed or each.inputs.named if stopped else each.inputs.named for each in both)
        return changed_values(old, new) + changed_rows(both[0].inputs.rows, both[1].inputs.rows, stopped)

    @property
    def files(self) -> list[str]:
        old, new = (each.inputs.files for each in both) if (both := self._both) else ({}, {})
        return [name for name in new if old.get(name) != new[name]]

    @property
    def checks(self) -> dict[str, tuple[Margin | None, Margin | None]]:
        old, new = (each.margins for each in both) if (both := self._both) else ({}, {})
        return {key: (old.get(key), new.get(key)) for key in new | old}

    @property
    def errata(self) -> list[Erratum]:
        """Those that touch the earlier results, and that the later program has."""
        correction = self.before.correction if self.before else None
        return self._in_force([correction] if correction else [])

    @property
    def is_corrected(self) -> bool:
        """A component that only takes a corrected result of another has no erratum of its own."""
        if not (self.before and self.before.release and (own := self.before.correction)):
            return False
        return bool(self._in_force([own] if own.errata else self.before.release.audit.corrections.values()))

    def _in_force(self, corrections: Iterable[Correction]) -> list[Erratum]:
        names = {name for correction in corrections for name in correction.errata}
        return [each for each in ERRATA if each.id in names and self.after and each.is_in(self.after.version)]


def is_level(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_ROUND_OFF)


@dataclass
class Course:
    """One component's, under all the names that it has had."""

    changes: list[Change] = field(default_factory=list)

    @property
    def moments(self) -> list[Moment]:
        return [change.after for change in self.changes if change.after]

    @property
    def latest(self) -> Moment:
        return self.moments[-1]


def courses(project: Project, releases: list[Release]) -> list[Course]:
    """Those of today's components first. A damaged release is passed over. The oldest comes first in `releases`."""
    states = [(place, each, each.components) for place, each in enumerate(releases) if each.components is not None]
    found: list[Course] = []
    present: dict[str, Course] = {}
    dormant: dict[str, Course] = {}
    for count, (place, release, snapshots) in enumerate([*states, (len(releases), None, as_calculated(project))]):
        left_out = [] if release else project.left_out
        gone = {name: course for name, course in present.items() if name not in snapshots}
        earlier = renamed(
            {name: course.latest.snapshot.traits for name, course in gone.items() if name not in left_out},
            {name: snapshot.traits for name, snapshot in snapshots.items() if name not in present},
        )
        # One that was left out under a new name may be any of those that are gone.
        may_be_renamed = any(name not in present for name in left_out)
        previous, present = present, {}
        for name, snapshot in snapshots.items():
            event: Event
            if name in previous:
                course, event = previous[name], "kept"
            elif name in earlier:
                course, event = gone.pop(earlier[name]), "renamed"
            elif name in dormant:
                course, event = dormant.pop(name), "added"
            else:
                found.append(course := Course())
                event = "added" if count else "first"
            before = course.latest if course.changes else None
            course.changes.append(Change(place, event, before, Moment(place, name, snapshot, release)))
            present[name] = course
        for name, course in gone.items():
            event = "left-out" if name in left_out or may_be_renamed else "removed"
            course.changes.append(Change(place, event, course.latest, None))
        dormant |= gone
    return [*present.values(), *(course for course in found if not course.changes[-1].after)]
