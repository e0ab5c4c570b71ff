"""The pages of a release, which follow from its attachments alone. `release` and `verify` both draw them here."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from calc.project.calculated import Project
from calc.project.releases import Manifest
from calc.render.cache import Cache
from calc.render.lean_imports import import_matplotlib
from calc.render.outline import Outline
from calc.render.pages import Job, render_all
from calc.render.pdf import archive
from calc.render.pdf.binding import Binder
from calc.render.pdf.galley import Galley
from calc.render.pdf.part import load_weasyprint
from calc.render.pdf.report import Report
from calc.render.workers import running, usable_cores
from calc.review.pdf.document import MANIFEST, RESULTS
from calc.sheet.exhibits import Figure


class Drawn(NamedTuple):
    """The laid-out report, with the pages that state its verdict."""

    binder: Binder
    """Complete but for the attachments."""
    verdict_pages: list[int]


def draw_release(project: Project, manifest: Manifest) -> Drawn:
    """Whatever a page prints must be in a file that the project read, or in the manifest."""
    load_weasyprint()
    # An own template may print any key, and these are known only once the pages are drawn.
    manifest = manifest.model_copy(update={"drawing": None})
    context: dict[str, object] = {"release": manifest, "blocks": manifest.changes, "version": manifest.version}
    outline = Outline(project)
    if len(project.parts) > 1 and _has_figures(project):
        import_matplotlib()  # once, and not in each worker
    chapters = render_all([Job(outline, name, ("pdf",)) for name in project.parts], Cache(), lambda _: None)
    with tempfile.TemporaryDirectory() as scratch:
        galleys = [Galley.from_bytes(page["pdf"]) for page in chapters]
        report = Report(outline, galleys, Cache(Path(scratch)), context)
        with running(report.preparations if usable_cores() > 1 else []) as prepared:
            list(prepared)
        binder = report.bind()
    archive.make_archival(binder, manifest.date)
    archive.add_signature_fields(binder, [role.field for role in manifest.roles])
    return Drawn(binder, report.verdict_pages)


def with_attachments(binder: Binder, files: Mapping[str, bytes], manifest: Manifest) -> bytes:
    """The whole file, before any signature."""
    data = {name: files[name] for name in (RESULTS, MANIFEST)}
    archive.attach(binder, {name: files[name] for name in files.keys() - data.keys()}, data, manifest.date)
    return binder.to_bytes()


def _has_figures(project: Project) -> bool:
    whole = (part for part in project.parts.values() if part.sheet.verdict != "error")
    return any(isinstance(exhibit, Figure) for part in whole for exhibit in part.inputs.exhibits(part.sheet))
