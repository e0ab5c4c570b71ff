"""Each component's margins across the releases, as they carry them, and what changed at each."""

from collections.abc import Iterator
from typing import Any

from markupsafe import Markup

from calc.project.calculated import Part
from calc.project.history import Change, Course, Moment, courses, is_level
from calc.project.key_names import in_words
from calc.project.releases import Release, release_files
from calc.project.snapshot import Margin
from calc.render.changed_values import in_percent, told_apart
from calc.render.language import NO_BREAK
from calc.render.notation import RELATIONS
from calc.render.outline import Outline, slug
from calc.render.site.history_chart import chart, charted
from calc.render.site.reserves import printed_reserve
from calc.render.templating import Templates
from calc.sheet.message import Message, Quantity, named, say
from calc.sheet.operators import apply
from calc.units.printing import ALL_DIGITS, DIGITS, digits_as_given, print_quantity


def history_link(name: str, releases: list[Release], templates: Templates) -> Markup:
    """For the head of a component's page."""
    text, anchor = (say("History of margins"), f"#of-{slug(name)}") if releases else (say("No release yet"), "")
    return Markup(' · <a href="../history.html{}">{}</a>').format(anchor, templates.words(text))


def history_context(outline: Outline, releases: list[Release]) -> dict[str, Any]:
    project, page = outline.project, _History(outline, releases)
    at_hand = {(each.manifest.number, each.manifest.revision) for each in releases}
    named_only = {(each.number, each.revision): None for release in releases for each in release.manifest.history}
    return {
        "revisions": page.revisions,
        "missing": ["-".join(edition) for edition in named_only if edition not in at_hand],
        "unreadable": sorted({path.name for path in release_files(project.folder)} - {each.file for each in releases}),
        "left_out": project.left_out,
        "courses": [page.course(*each) for each in enumerate(courses(project, releases))] if releases else [],
    }


def _state(release: Release) -> str:
    if release.components is None:
        return "damaged"
    return "signed" if release.is_signed else "partly" if release.signatures else "unsigned"


class _History:
    def __init__(self, outline: Outline, releases: list[Release]) -> None:
        self.project, self.templates, self.words = outline.project, outline.templates, outline.templates.words
        self.revisions: list[dict[str, Any]] = [
            {"name": self._called(release), "state": _state(release), "release": release} for release in releases
        ]
        self.revisions.append({"name": self.words(say("Working copy")), "state": "working", "release": None})
        self.damaged = [place for place, each in enumerate(self.revisions) if each["state"] == "damaged"]

    def _called(self, release: Release) -> str:
        manifest = release.manifest
        is_ours = manifest.number == self.project.settings.number
        return manifest.revision if is_ours else f"{manifest.number}-{manifest.revision}"

    def course(self, number: int, course: Course) -> dict[str, Any]:
        moments, latest = course.moments, course.latest
        part = None if latest.release else self.project.parts[latest.name]
        reserves: dict[str, dict[int, float]] = {}
        for moment in moments:
            for key, margin in moment.snapshot.margins.items():
                reserves.setdefault(key, {})[moment.place] = margin.reserve
        drawn = charted(reserves)
        keys = [*drawn, *sorted(reserves.keys() - {*drawn}, key=lambda key: (min(reserves[key].values()), key))]
        known = {key: title.message for moment in moments for key, title in moment.snapshot.titles.items()}
        known |= {key: check.title for key, check in part.sheet.checks.items()} if part else {}
        titles = {
            key: self.words(known.get(key) or named(key).words)
            for key in [*keys, *(key for moment in moments for key in moment.snapshot.corrected)]
        }
        at = {moment.place: moment for moment in moments}
        columns = [at.get(place) for place in range(len(self.revisions))]
        return {
            "anchor": f"of-{slug(latest.name)}" if part else f"former-{number}",
            "page": f"components/{slug(latest.name)}.html" if part else "",
            "title": latest.snapshot.traits.title,
            "id": latest.name,
            "end": course.changes[-1].event,
            "outcomes": [moment and self._outcome(moment) for moment in columns],
            "chart": chart([reserves[key] for key in drawn], len(columns), self.damaged) if drawn else None,
            "drawn": len(drawn),
            "checks": [(titles[key], [moment and self._cell(moment, key) for moment in columns]) for key in keys],
            "changes": {
                change.place: self._change(change, titles, [part] if part else []) for change in course.changes
            },
        }

    def _outcome(self, moment: Moment) -> dict[str, Any]:
        snapshot, correction = moment.snapshot, moment.correction
        least = min((margin.reserve for margin in snapshot.margins.values()), default=None)
        failing = {key for key, margin in snapshot.margins.items() if not margin.passed}
        return {
            "badge": self.templates.verdict_badge(snapshot.standing, snapshot.tally),
            "least": "" if least is None or snapshot.standing == "error" else printed_reserve(least, self.words),
            "is_waived": snapshot.standing == "fail" and failing <= {*snapshot.waived},
            "is_stopped": snapshot.standing == "error",
            "since": "" if not correction else "overturned" if correction.newly_fails else "corrected",
        }

    def _cell(self, moment: Moment, key: str) -> dict[str, Any] | None:
        margin = moment.snapshot.margins.get(key)
        return self._margin(margin) | {"is_waived": key in moment.snapshot.waived} if margin else None

    def _margin(self, margin: Margin) -> dict[str, Any]:
        """In today's units, with the digits that show which side is the greater."""
        unit = margin.kind.customary_in(self.project.settings.units)
        least = digits_as_given(margin.required, unit)
        for digits in range(DIGITS, ALL_DIGITS + 1):
            sides = (
                print_quantity(margin.value, unit, digits),
                print_quantity(margin.required, unit, max(digits, least)),
            )
            if (apply(margin.relation, [float(side.number) for side in sides]) == 1) == margin.passed:
                break
        value, required = (Markup(self.words.number(side)) for side in sides)
        return {
            "value": value,
            "limit": RELATIONS[margin.relation] + NO_BREAK + required,
            "reserve": printed_reserve(margin.reserve, self.words),
            "passed": margin.passed,
            "is_waived": False,
        }

    def _change(self, change: Change, titles: dict[str, Markup], parts: list[Part]) -> dict[str, Any]:
        before, after, words, checks = change.before, change.after, self.words, change.checks
        conditions = {f"checks.{key}": title for key, title in titles.items()}
        inputs = [
            (conditions.get(key) or words(in_words(key, parts)), key, *self._pair(old, new))
            for key, old, new in change.inputs
        ]
        kept = {key: (old, new) for key, (old, new) in checks.items() if old and new}
        moved = any(not is_level(old.value, new.value) for old, new in kept.values())
        verdicts = [self._outcome(each)["badge"] for each in (before, after) if each] if before and after else []
        if before and after and None in (before.snapshot.tally, after.snapshot.tally):
            is_turned = before.snapshot.standing != after.snapshot.standing
        else:
            is_turned = len(set(verdicts)) > 1
        found = {
            "verdicts": verdicts if is_turned else [],
            "flipped": [(titles[key], new.passed) for key, (old, new) in kept.items() if old.passed != new.passed],
            "added": [titles[key] for key, (old, _) in checks.items() if not old],
            "removed": [titles[key] for key, (_, new) in checks.items() if not new],
            "inputs": inputs,
            "files": change.files if inputs else [],
            "required": list(self._required(kept, titles)),
            "is_corrected": change.is_corrected,
        }
        return found | {
            "event": change.event,
            "former": before.name if before else "",
            "against": self.revisions[before.place]["name"] if before else "",
            "is_against_older": bool(before and before.place < change.place - 1),
            "is_same": change.event == "kept" and not moved and not any(found.values()),
            "is_unexplained": moved and not (inputs or change.is_corrected),
            "is_stopped": bool(after and after.snapshot.standing == "error"),
            "errata": [Message(erratum.why) for erratum in change.errata],
            "refusal": before.correction.refusal if before and before.correction else "",
            "shifts": list(self._shifts(before, titles)) if before and change.is_corrected else [],
        }

    def _pair(self, old: object, new: object) -> list[Markup]:
        return list(map(Markup, [*told_apart(self.words, old, new), in_percent(self.words, old, new)]))

    def _required(self, kept: dict[str, tuple[Margin, Margin]], titles: dict[str, Markup]) -> Iterator[list[Markup]]:
        for key, (old, new) in kept.items():
            if old.relation != new.relation or not is_level(old.required, new.required):
                *values, percent = self._pair(*(Quantity(each.required, each.kind) for each in (old, new)))
                signs = (RELATIONS[each.relation] + NO_BREAK for each in (old, new))
                yield [titles[key], *(sign + value for sign, value in zip(signs, values, strict=True)), percent]

    def _shifts(self, moment: Moment, titles: dict[str, Markup]) -> Iterator[tuple[Markup, object, object]]:
        """What the corrections alone do: the inputs are those of the release."""
        for key, new in moment.snapshot.corrected.items():
            old = moment.snapshot.margins.get(key)
            if not old or old.passed != new.passed or not is_level(old.reserve, new.reserve):
                yield titles[key], self._margin(old) if old else None, self._margin(new)
