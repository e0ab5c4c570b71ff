"""Leave to release a report in which a check fails."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any

from calc.components.base import suggest
from calc.components.fields import Model, about
from calc.project.problems import Problem

if TYPE_CHECKING:
    from calc.project.calculated import Project


class Waiver(Model):
    component: str = about("The component's id.")
    check: str = about("The id of its check.")
    reason: str = about("Why the report may be released all the same; the summary prints it.", pattern=r"\S")


def as_waivers(raw: Any) -> Any:
    """They may also be written `component.check: reason`."""
    if not isinstance(raw, dict):
        return raw
    named = ((*key.partition("."), reason) for key, reason in raw.items())
    return [{"component": component, "check": check, "reason": reason} for component, _, check, reason in named]


def unfit_waivers(project: "Project", components: Collection[str]) -> Iterator[Problem]:
    for index, waiver in enumerate(project.settings.waivers):
        part = project.parts.get(waiver.component)
        if waiver.component not in components:
            cause = f"there is no component {waiver.component!r}: {suggest(waiver.component, components)}"
        elif part and part.sheet.verdict != "error" and waiver.check not in part.sheet.checks:
            cause = f"{part.id} has no check {waiver.check!r}: {suggest(waiver.check, part.sheet.checks)}"
        else:
            continue
        yield project.document.problem(("waivers", index), cause)
