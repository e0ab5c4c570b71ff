"""What stands against releasing a project."""

from collections.abc import Iterator

from calc.project.calculated import Project
from calc.project.waivers import covers
from calc.review.findings.gate import finding_obstacles
from calc.sheet.wording import Wording


def obstacles(project: Project) -> list[str]:
    """Failing checks that no waiver covers, and in a strict project the open points that are not accepted.

    A calculation that stopped cannot be waived.
    """
    found = [f"{part.id} could not be calculated" for part in project.parts.values() if part.sheet.verdict == "error"]
    found += [
        f"{part.id} has the open point {point.id}: mend it, or add to project.yaml "
        f"`accepted: [{{component: {part.id}, point: {point.id}, reason: ...}}]`. "
        f"{Wording(project.settings.units)(point.text)}"
        for part in project.parts.values()
        for point, reason in part.open_points
        if project.settings.strict and reason is None
    ]
    return found + list(_failing_checks(project)) + finding_obstacles(project)


def _failing_checks(project: Project) -> Iterator[str]:
    waived, words = covers(project), Wording(project.settings.units)
    for part in project.parts.values():
        for name in (name for name, check in part.sheet.checks.items() if not check.passed):
            fails = f"{part.id} fails the check {name}"
            if not (cover := waived.get((part.id, name))):
                limit = ", limit: ..." * project.settings.strict
                yield (
                    f"{fails}: change the design, or add to project.yaml "
                    f"`waivers: [{{component: {part.id}, check: {name}, reason: ...{limit}}}]`"
                )
            elif not cover.holds:
                value, most = map(words.number, cover.printed(project.settings.units))
                yield (
                    f"{fails} with {value}, beyond its waiver's limit of {most}: "
                    "change the design, or have the waiver judged again and change its `limit`"
                )
            elif project.settings.strict and cover.limit is None:
                yield (
                    f"{fails}, and in a strict project its waiver needs a limit: "
                    "add `limit:` to it in project.yaml, with the worst value that it covers"
                )
