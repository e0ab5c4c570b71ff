"""What stands against releasing a project."""

from calc.project.calculated import Project
from calc.sheet.wording import Wording


def obstacles(project: Project) -> list[str]:
    """Failing checks that no waiver covers, and in a strict project the open points that are not accepted.

    A calculation that stopped cannot be waived.
    """
    waived = {(waiver.component, waiver.check) for waiver in project.settings.waivers}
    found = [f"{part.id} could not be calculated" for part in project.parts.values() if part.sheet.verdict == "error"]
    found += [
        f"{part.id} has the open point {point.id}: mend it, or add to project.yaml "
        f"`accepted: [{{component: {part.id}, point: {point.id}, reason: ...}}]`. "
        f"{Wording(project.settings.units)(point.text)}"
        for part in project.parts.values()
        for point, reason in part.open_points
        if project.settings.strict and reason is None
    ]
    return found + [
        f"{part.id} fails the check {name}: change the design, or add to project.yaml "
        f"`waivers: [{{component: {part.id}, check: {name}, reason: ...}}]`"
        for part in project.parts.values()
        for name, check in part.sheet.checks.items()
        if not check.passed and (part.id, name) not in waived
    ]
