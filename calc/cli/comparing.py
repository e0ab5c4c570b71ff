"""diff"""

from enum import StrEnum
from typing import Annotated

import typer

from calc.cli.options import ProjectPath
from calc.cli.terminal import columns, inert, warn
from calc.project.loader import load_project, require_project
from calc.project.problems import refuse
from calc.project.results import as_json
from calc.sheet.message import say
from calc.sheet.wording import Wording


class DiffFormat(StrEnum):
    """The choices of `diff --format`."""

    text = "text"
    markdown = "markdown"
    html = "html"
    json = "json"


def diff(
    path: ProjectPath,
    old: Annotated[str, typer.Argument(metavar="OLD", help="A git revision.")],
    new: Annotated[str | None, typer.Argument(metavar="[NEW]", help="Another. Default: the work tree.")] = None,
    format: Annotated[DiffFormat, typer.Option(help="The form of the output.")] = DiffFormat.text,
) -> None:
    """Show what a change did to the margins. Exit 1 when a check newly fails."""
    from calc.render.language import Words
    from calc.review import diff_output as output
    from calc.review.diff import compare
    from calc.review.findings.history import come_and_gone
    from calc.review.git.repository import Repository

    require_project(path)
    repository = Repository(path)
    before, after = repository.project_at(old), repository.project_at(new) if new else load_project(path)
    if not (latest := after or before):
        raise refuse("the project is in neither revision: commit it, or leave out NEW", path)
    if not (before and after):
        warn(f"there is no project at this path in {new if before else old}, so nothing is compared")
    found, settings = compare(before, after), latest.settings
    found.findings += come_and_gone(repository, old, new or "HEAD", {each.latest.id for each in found.findings})
    words = Words(settings.units, settings.language) if format is DiffFormat.html else Wording(settings.units)
    title = f"{settings.title}: {old} → {new or words(say('work tree'))}"
    blocks = output.Describer(words).blocks(found)
    if format is DiffFormat.json:
        print(as_json(output.as_data(found, old, new or "work tree")), end="")
    elif format is DiffFormat.markdown:
        print(inert(output.as_markdown(title, blocks)), end="")
    elif format is DiffFormat.html:
        from calc.render.templating import templates_for

        context = {"title": title, "blocks": blocks, "language": settings.language}
        print(templates_for(settings.units, settings.language).render("review/diff.html", context))
    else:
        print(inert(title))
        for block in blocks:
            text = "\n".join([block.title, "=" * min(len(block.title), 100)] * bool(block.title) + block.notes)
            print("", inert(text), *(f"\n{columns(table)}" for table in block.tables), sep="\n")
    if found.newly_fails:
        raise typer.Exit(1)
