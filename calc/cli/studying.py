"""sweep and solve"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calc.cli.options import ProjectPath
from calc.cli.terminal import columns, inert, note
from calc.components.study_inputs import MAX_POINTS
from calc.project.loader import load_project
from calc.project.problems import refuse
from calc.project.results import as_json
from calc.sheet.wording import Wording
from calc.units.printing import print_quantity

if TYPE_CHECKING:
    from calc.studies.variables import Subject

ComponentId = Annotated[str, typer.Argument(metavar="ID", help="A component.")]


@contextmanager
def _studied(path: Path, component: str) -> Iterator["Subject"]:
    from calc.studies.running import subject_of

    part = (project := load_project(path, [component])).parts[component]
    if fault := part.sheet.record.fault:
        note(f"error: {component}: {Wording(project.settings.units)(fault.message)}")
        raise typer.Exit(1)
    if not part.sheet.checks:
        raise refuse("a study follows the checks, and this component has none: add one", component)
    try:
        yield subject_of(project, part)
    except ValueError as error:
        raise refuse(str(error), component) from None


def sweep(
    path: ProjectPath,
    component: ComponentId,
    ranges: Annotated[
        list[str], typer.Argument(metavar="INPUT FROM TO [INPUT FROM TO]", help="Such as speed 100rpm 900rpm.")
    ],
    points: Annotated[int, typer.Option(min=2, max=MAX_POINTS, help="Points along each input.")] = 11,
    log: Annotated[bool, typer.Option("--log", help="Space them by their logarithm.")] = False,
    csv: Annotated[bool, typer.Option("--csv", help="Print CSV in place of the table.")] = False,
) -> None:
    """Print a component's margins over a range of one input, or of two."""
    from calc.render.spreadsheets import as_csv, column_head
    from calc.studies.sweep import run_sweep

    named = {ranges[start]: ranges[start + 1 : start + 3] for start in range(0, len(ranges), 3)}
    if len(ranges) not in (3, 6) or 3 * len(named) != len(ranges):
        raise refuse('give one or two inputs, each with two ends: stress "100 MPa" "200 MPa"')
    with _studied(path, component) as subject:
        swept, words = run_sweep(subject, named, points, log), Wording(subject.system)
    for remark in swept.remarks:
        note(words(remark))
    table = swept.table()
    if csv:
        sys.stdout.write(as_csv(table, words).decode("utf-8-sig").replace("\r\n", "\n"))
        return
    cells = [
        [
            print_quantity(cell, column.kind.shown_in(words.system)).number.replace("nan", "-")
            for cell in column.numbers.tolist()
        ]
        if column.kind
        else column.cells
        for column in table.columns
    ]
    heads = [column_head(column, words) for column in table.columns]
    print(columns([heads, *zip(*cells, strict=True)], right=range(len(heads) - 1)))


def solve(
    path: ProjectPath,
    component: ComponentId,
    name: Annotated[str, typer.Argument(metavar="INPUT", help="Such as service.starts.")],
    ends: Annotated[list[str] | None, typer.Argument(metavar="[FROM TO]", help="The range to search.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON, in SI units.")] = False,
) -> None:
    """Find the value of an input at which the first check fails."""
    from calc.studies.limit import limit_finding

    if ends and len(ends) != 2:
        raise refuse('a range has two ends: write them as "700 K" "900 K"')
    with _studied(path, component) as subject:
        finding = limit_finding(subject, name, ends)
    print(as_json(finding.data).rstrip() if json else inert("\n".join(map(Wording(subject.system), finding.sentences))))
