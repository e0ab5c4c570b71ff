"""check, and the loading and printing that build shares with it"""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calc.cli.inspecting import print_reading
from calc.cli.options import Only, ProjectsPath
from calc.cli.terminal import columns, inert, note, warn
from calc.project.calculated import Part, Project, standing_of, worst_verdict
from calc.project.idle_settings import idle_settings
from calc.project.loader import load_projects
from calc.project.results import as_json, keys_of, project_results
from calc.project.settings import FORMAT
from calc.sheet.doubt import total
from calc.sheet.message import Message
from calc.sheet.wording import VERDICTS, Wording
from calc.sheet.working import Printer
from calc.studies.running import with_studies

if TYPE_CHECKING:
    from calc.project.releases import Release
    from calc.render.cache import Cache


def load_with_studies(path: Path, only: Iterable[str] = ()) -> dict[str, Project]:
    return {name: with_studies(project) for name, project in load_projects(path, only).items()}


def releases_of(project: Project, cache: "Cache") -> "list[Release]":
    from calc.review.archive import read_releases

    return read_releases(project, cache, warn)


def check(
    path: ProjectsPath,
    json: Annotated[bool, typer.Option("--json", help="Print results.json in place of the table.")] = False,
    only: Only = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if an open point is not accepted.")] = False,
) -> None:
    """Calculate only, and print the margins and the open points."""
    projects = load_with_studies(path, only or ())
    if json:
        results = {name: project_results(project) for name, project in projects.items()}
        verdict = worst_verdict(project.verdict for project in projects.values())
        print(as_json(results.get("") or {"format": FORMAT, "verdict": verdict, "projects": results}), end="")
    else:
        studied = [(project, part) for project in projects.values() for part in project.parts.values() if part.studies]
        print_margins(projects, governing_only=False)
        for project, part in studied:
            words = Wording(project.settings.units)
            for name, finding in part.studies.items():
                if finding.data["type"] == "limit":
                    print(inert(f"{part.id}, study {name}: {' '.join(map(words, finding.sentences))}"))
    finish(projects)
    if strict and (pending := total(project.tally for project in projects.values()).pending):
        note(f"error: open points not accepted: {pending}. Mend each, or list it under `accepted` in project.yaml")
        raise typer.Exit(1)


def print_margins(projects: dict[str, Project], governing_only: bool) -> None:
    rows = [("component", "check", "value", "", "required", "")]
    for folder, project in projects.items():
        printer, words = Printer(project.settings.units), Wording(project.settings.units)
        for part in project.parts.values():
            name, governing = f"{folder}/{part.id}".lstrip("/"), governing_only and part.governing
            for entry in part.sheet.checks.values():
                if not (governing_only and entry.passed and entry is not governing):
                    actual, required = map(words.number, printer.sides(entry))
                    rows.append((name, entry.id, actual, entry.relation, required, "pass" if entry.passed else "FAIL"))
            if part.standing in ("error", "calculation"):
                rows.append((name, "", "", "", "", VERDICTS[part.standing]))
    print(columns(rows, right=[2]))
    for folder, project in () if governing_only else projects.items():
        for part in project.parts.values():
            for reading in part.readings:
                print_reading(reading, f"{folder}/{part.id}: read ".lstrip("/"))
    for folder, project in projects.items():
        for part in project.parts.values():
            _print_points(f"{folder}/{part.id}".lstrip("/"), part, Wording(project.settings.units))
        if tally := project.review_tally:
            print(inert(f"{folder}: " * bool(folder) + Wording("si")(tally)))
    verdict = Message(VERDICTS[standing_of(projects.values())])
    print(
        f"Verdict: {Wording('si')(total(project.tally for project in projects.values()).beside(verdict))}", flush=True
    )


def _print_points(name: str, part: Part, words: Wording) -> None:
    for point, reason in part.open_points:
        print(inert(f"{name}: open point {point.id}: {words(point.text)}"))
        print(inert(f"    accepted: {reason}" if reason else f"    look at: {', '.join(keys_of(point))}"))


def warn_of_idle_settings(project: Project, folder: str = "") -> None:
    for path, text in idle_settings(project):
        warn(f"{folder}/{project.document.problem(path, Wording(project.settings.units)(text))}".lstrip("/"))


def finish(projects: dict[str, Project]) -> None:
    for folder, project in projects.items():
        words = Wording(project.settings.units)
        warn_of_idle_settings(project, folder)
        for part in project.parts.values():
            name = f"{folder}/{part.id}".lstrip("/")
            for warning in part.sheet.warnings:
                warn(f"{name}: {words(warning)}")
            if fault := part.sheet.record.fault:
                note(f"error: {name}: {words(fault.message)}")
    if any(project.verdict != "pass" for project in projects.values()):
        raise typer.Exit(1)
