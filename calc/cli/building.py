"""build. Nothing large is imported before its head start has begun."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from calc.cli.options import Only, ProjectsPath
from calc.cli.terminal import note, progress_display, warn


def build(
    path: ProjectsPath,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write. Default: PATH/build.")] = None,
    only: Only = None,
    no_pdf: Annotated[bool, typer.Option("--no-pdf", help="Skip the PDF.")] = False,
    no_site: Annotated[bool, typer.Option("--no-site", help="Skip the site.")] = False,
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Add report.xlsx, with live formulas.")] = False,
    docx: Annotated[bool, typer.Option("--docx", help="Add report.docx, with editable equations.")] = False,
) -> None:
    """Calculate, and write report.pdf, site/ and results.json."""
    from calc.render.head_start import HeadStart

    is_wanted, out = {"pdf": not no_pdf, "xlsx": xlsx, "docx": docx}, out or path / "build"
    exports = tuple(suffix for suffix in ("xlsx", "docx") if is_wanted[suffix])
    with closing(HeadStart(path, out)) as ahead:
        if not no_pdf:
            ahead.start_layout()
        from calc.cli import checking

        if docx or not (no_pdf and no_site):
            ahead.start_drawing(checking.load_with_studies)
        from calc.render import build as building

        projects = checking.load_with_studies(path, only or ())
        ahead.warm_up_layout()
        plan = building.Plan(projects, out, not no_pdf, not no_site, checking.releases_of, exports)
        with progress_display() as progress:
            changed = building.build(plan, progress, ahead)
    checking.print_margins(projects, governing_only=True)
    note(f"{'Wrote' if changed else 'Up to date:'} {plan.out}")
    skipped = [plan.out / name / f"report.{form}" for name in projects for form in is_wanted if not is_wanted[form]]
    for earlier in filter(Path.exists, dict.fromkeys(skipped + [plan.out / "site"] * no_site + plan.left_over)):
        warn(f"{earlier} is from an earlier build, and may not match these results")
    checking.finish(projects)
