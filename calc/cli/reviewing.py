"""review add, answer, close, reopen, list and workflow"""

import textwrap
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calc.cli.options import ProjectPath
from calc.cli.terminal import inert, note, warn
from calc.components.base import suggest
from calc.project.finding_files import id_of
from calc.project.findings import Target, target_of
from calc.project.loader import load_project, require_project
from calc.project.problems import refuse
from calc.project.results import as_json
from calc.project.settings import FORMAT
from calc.sheet.wording import Wording

if TYPE_CHECKING:
    from calc.project.finding_states import Reviewed
    from calc.review.findings.edits import Reviewer

app = typer.Typer(help="Keep the findings of a design review.", no_args_is_help=True, rich_markup_mode=None)

Id = Annotated[str, typer.Argument(metavar="ID", help="The finding's id, or its first letters.")]
Text = Annotated[str, typer.Argument(metavar="TEXT", help="What you have to say, in quotes.")]
Input = Annotated[str | None, typer.Option(metavar="KEY", help="Pin it to an input, such as service.starts.")]
Step = Annotated[str | None, typer.Option(metavar="ID", help="Pin it to a step.")]
Check = Annotated[str | None, typer.Option(metavar="ID", help="Pin it to a check: its value and its requirement.")]


class Shown(StrEnum):
    """The states that a list of findings can be narrowed to."""

    open = "open"
    answered = "answered"
    stale = "stale"
    closed = "closed"
    pending = "pending"


class Host(StrEnum):
    """The services that a review workflow can be written for."""

    github = "github"
    gitlab = "gitlab"


@app.command()
def add(
    path: ProjectPath,
    component: Annotated[str, typer.Argument(metavar="COMPONENT", help="The component's id.")],
    text: Text,
    input: Input = None,
    step: Step = None,
    check: Check = None,
) -> None:
    """Raise a finding on a component, or on one of its inputs, steps or checks. Prints its id."""
    name = _reviewer(path).add(_target(component, input, step, check), text)
    print(id_of(name))
    note(f"Wrote {path / name}. Commit it.")


@app.command()
def answer(path: ProjectPath, finding: Id, text: Text) -> None:
    """Answer a finding. That does not close it."""
    reviewer, entry = _opened(path, finding)
    reviewer.answer(entry, text)
    note(f"Answered in {path / entry.file}. Commit it.")


@app.command()
def close(
    path: ProjectPath,
    finding: Id,
    text: Annotated[str, typer.Argument(metavar="[TEXT]", help="Why it is settled.")] = "",
    component: Annotated[str | None, typer.Option(metavar="ID", help="Pin it to a renamed component.")] = None,
    input: Input = None,
    step: Step = None,
    check: Check = None,
) -> None:
    """Close a finding on the value that it has now. It goes stale when that value changes."""
    from calc.project.finding_states import in_words
    from calc.review.findings.edits import find

    reviewer, entry = _opened(path, finding)
    target = _target(component or entry.finding.component, input, step, check)
    target = target if target.name else entry.finding.target._replace(component=target.component)
    reviewer.close(entry, text, target if target != entry.finding.target else None)
    closed, words = find(load_project(path), entry.id), Wording(reviewer.project.settings.units)
    for caution in closed.cautions:
        warn(words(caution))
    note(f"Closed in {path / entry.file}. Seen: {words(in_words(closed.now))}. Commit it.")


@app.command()
def reopen(path: ProjectPath, finding: Id, text: Text) -> None:
    """Open a closed finding again, or turn down an answer."""
    reviewer, entry = _opened(path, finding)
    reviewer.reopen(entry, text)
    note(f"Reopened in {path / entry.file}. Commit it.")


@app.command("list")
def list_findings(
    path: ProjectPath,
    finding: Annotated[str | None, typer.Argument(metavar="[ID]", help="Only this finding.")] = None,
    state: Annotated[list[Shown] | None, typer.Option(help="Only these; pending is all but closed.")] = None,
    component: Annotated[str | None, typer.Option(metavar="ID", help="Only this component's.")] = None,
    author: Annotated[str | None, typer.Option(metavar="NAME", help="Only those raised by this person.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print them as JSON.")] = False,
) -> None:
    """Print the findings, with their states and all that was said."""
    from calc.project.finding_states import counted
    from calc.review.findings.edits import find

    project = load_project(path)
    known = dict.fromkeys([*project.parts, *(entry.finding.component for entry in project.findings)])
    if component and component not in known:
        raise refuse(f"there is no component {component!r}: {suggest(component, known)}")
    found = [
        entry
        for entry in ([find(project, finding)] if finding else project.findings)
        if not state or entry.state in state or (entry.is_pending and Shown.pending in state)
        if component in (None, entry.finding.component)
        if (author or "").casefold() in entry.finding.author.casefold()
    ]
    if json:
        print(as_json({"format": FORMAT, "findings": {entry.id: entry.as_data() for entry in found}}), end="")
        return
    words = Wording(project.settings.units)
    for entry in found:
        _print_finding(entry, words)
    print(words(counted(found)) if found else "No finding matches." if project.findings else "There are no findings.")


@app.command()
def workflow(
    host: Annotated[Host, typer.Argument(metavar="github|gitlab", help="Where the repository is kept.")],
    install: Annotated[str, typer.Option(metavar="SOURCE", help="Stressbook's git URL, or a wheel in the repository.")],
    path: Annotated[Path, typer.Argument(metavar="[PATH]", help="The project's folder.")] = Path(),
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Default: where the host looks for it.")] = None,
) -> None:
    """Write a workflow that posts the diff on each pull or merge request, and publishes the site."""
    from calc.review.findings.workflows import write_workflow
    from calc.review.git.repository import Repository

    require_project(path)
    written = write_workflow(host.value, path, Repository(path).top.resolve(), install, out)
    note(f"Wrote {written}. Read its head, and commit it.")
    note("warning: it publishes the site with Pages, which may make the report and its releases public")


def _print_finding(entry: "Reviewed", words: Wording) -> None:
    def show(depth: int, text: str) -> None:
        print(inert(textwrap.indent(text, " " * depth)))

    show(0, " ".join(f"{entry.id} {entry.state.upper()} {words(entry.place)}".split()))
    for remark in entry.remarks:
        show(2, " ".join(words(each) for each in (remark.head, remark.seen) if each))
        if remark.text:
            show(6, remark.text)
    for caution in entry.cautions:
        show(2, words(caution))
    print()


def _target(component: str, input: str | None, step: str | None, check: str | None) -> Target:
    given = [name for name in (input, step, check) if name is not None]
    if len(given) > 1 or "" in given:
        raise refuse("a finding is pinned to one thing: give one of --input, --step and --check, with a name")
    return target_of(component, input, step, check)


def _reviewer(path: Path) -> "Reviewer":
    from calc.review.findings.edits import Reviewer
    from calc.review.findings.history import author
    from calc.review.git.process import Git

    return Reviewer(load_project(path), author(Git(path)))


def _opened(path: Path, finding: str) -> "tuple[Reviewer, Reviewed]":
    from calc.review.findings.edits import find

    reviewer = _reviewer(path)
    return reviewer, find(reviewer.project, finding)
