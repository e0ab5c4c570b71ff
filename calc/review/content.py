"""Whether what a release says is what its inputs give, whoever signed it."""

import json
from dataclasses import dataclass, field

from calc.project.calculated import Project
from calc.project.own_templates import bear_on_pdf, file_names
from calc.project.problems import InputError
from calc.project.releases import Audit, Drawing, Manifest, Program
from calc.project.results import as_json, project_results
from calc.review.audit import audit
from calc.review.document import MANIFEST, RESULTS, ReleasedPdf, Unsound, reading
from calc.review.impression import Impression
from calc.review.page_faults import differences, page_faults, pages_named
from calc.sheet.erratum import version_order
from calc.version import __version__

_VOUCHED = "that the printed pages show the attached results, which the signers vouch for"
_REDRAWN = "the attachments give when they are drawn again"


@dataclass
class Content:
    audit: Audit
    project: Project
    """As today's program calculates it from the attachments."""
    faults: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)


def examine_content(pdf: ReleasedPdf, redraw: bool = True) -> Content:
    """Raises Unsound if the attachments cannot be calculated. Drawing the pages again takes most of the time."""
    manifest, (audited, project) = pdf.manifest, audit(pdf)
    found = Content(audited, project, list(audited.faults))
    unread = sorted(pdf.attachments.keys() - {MANIFEST, RESULTS, *project.folder.digests})
    if unread and version_order(manifest.version) <= version_order(__version__):
        found.faults.append(f"these attachments are no part of the project: {', '.join(unread)}")
    _name_own_templates(manifest, found)
    try:
        with reading("a page"):
            shown = Impression.as_first_signed(pdf)
            found.faults += page_faults(shown, manifest, project, audited)
    except Unsound as cause:
        found.faults.append(str(cause))
    if found.faults or not redraw:
        found.unchecked.append(f"{_VOUCHED}: the pages were not drawn again")
    elif manifest.version != __version__ or not manifest.drawing:
        found.unchecked.append(f"{_VOUCHED}: the pages were not drawn again, which takes Stressbook {manifest.version}")
    else:
        _draw_again(pdf, manifest.drawing, shown, found)
    return found


def _name_own_templates(manifest: Manifest, found: Content) -> None:
    if not (templates := found.project.templates):
        return
    if not bear_on_pdf(templates):
        reach = "They are those of the site, and change no page"
    elif manifest.drawing:
        where = pages_named(manifest.drawing.verdict_pages)
        reach = f"They can change any page but {where}, which has the true verdict and margins"
    else:
        reach = "They can change any page: take the verdict and margins from the attached results.json"
    found.remarks.append(f"The project has its own templates: {', '.join(file_names(templates))}. {reach}.")


def _draw_again(pdf: ReleasedPdf, recorded: Drawing, shown: Impression, found: Content) -> None:
    """Equal pages are accepted from any program. Pages that differ are a fault only where the program is the same."""
    from calc.review.drawing import draw_release
    from calc.review.program import this_program

    try:
        program = this_program()
    except InputError:
        found.unchecked.append(f"{_VOUCHED}: the pages were not drawn again, which takes the Pango library")
        return
    try:
        binder, verdict_pages = draw_release(found.project, pdf.manifest)
        true = Impression(binder.to_bytes())
        faults = list(differences(shown, true.page_digests, true.catalogue_digest, _REDRAWN))
        if verdict_pages != recorded.verdict_pages:
            faults.append(f"the true verdict is on {pages_named(verdict_pages)}, not where the release says")
    except Exception as error:  # a stranger's templates and pictures can raise anything inside the libraries
        cause = error.problems[0] if isinstance(error, InputError) else type(error).__name__
        faults = [f"the pages cannot be drawn from the attachments ({cause})"]
    if not faults:
        found.remarks.append(f"All {len(shown.pages)} pages were drawn again from the attachments, and are the same.")
        found.unchecked.append(
            "the commit, the revision history and the list of changes, whose sources are not attached"
        )
    elif others := _unlike(recorded.program, program) or _other_arithmetic(pdf, found.project):
        found.unchecked.append(
            f"{_VOUCHED}: the pages were not drawn again by the same program ({', '.join(others)}), "
            f"and with this one {faults[0]}"
        )
    else:
        found.faults += faults


def _unlike(then: Program, now: Program) -> list[str]:
    libraries = [
        f"{name} {then.libraries.get(name, 'unknown')} then, {version} here"
        for name, version in now.libraries.items()
        if then.libraries.get(name) != version
    ]
    return [f"another build of Stressbook {__version__}"] * (then.code != now.code) + libraries


def _other_arithmetic(pdf: ReleasedPdf, project: Project) -> list[str]:
    """Processors differ in the last bit of a function, which can turn a printed digit."""
    is_same = json.loads(pdf.attachments[RESULTS]) == json.loads(as_json(project_results(project)))
    return [] if is_same else ["this machine's results differ in their last digits"]
