"""The findings that a release waits for."""

from calc.project.calculated import Project
from calc.sheet.wording import Wording

_CURES = {
    "open": "answer it, and have its author close it",
    "answered": "have its author close it",
    "stale": "look at it again, and close it again",
}


def finding_obstacles(project: Project) -> list[str]:
    return _pending(project) if project.settings.strict else []


def finding_warnings(project: Project) -> list[str]:
    return [] if project.settings.strict else _pending(project)


def _pending(project: Project) -> list[str]:
    words = Wording(project.settings.units)
    sentences = (
        f"the finding {entry.id} ({words(entry.place)}) is {entry.state}: {_CURES[entry.state]} with "
        f"`stressbook review close PATH {entry.id}`. “{entry.finding.finding}” {' '.join(map(words, entry.cautions))}"
        for entry in project.findings
        if entry.is_pending
    )
    return [" ".join(sentence.split()) for sentence in sentences]
