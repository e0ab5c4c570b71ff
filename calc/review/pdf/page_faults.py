"""What can be told about the pages of a release without drawing them again, whichever version drew them."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from calc.project.calculated import Project
from calc.project.own_templates import bear_on_pdf
from calc.project.releases import Audit, Manifest
from calc.render.language import Words
from calc.review.pdf.impression import Digests, Impression, Page, entries, is_blank, is_time_stamp
from calc.sheet.erratum import version_order
from calc.sheet.message import Message
from calc.sheet.wording import VERDICTS
from calc.sheet.working import Printer

_RECORDED_SINCE = "0.4.0"
_LISTED = 8
_ACTIVE = {"/OpenAction", "/AA", "/OCProperties", "/Collection", "/JavaScript", "/XFA"}
_UNSCALED = 8 | 16
"""The flags NoZoom and NoRotate, with which an annotation leaves its place."""


def page_faults(shown: Impression, manifest: Manifest, project: Project, audit: Audit) -> Iterator[str]:
    yield from additions(shown, manifest)
    yield from numbering(shown.texts)
    if not bear_on_pdf(project.templates) and f"Stressbook {manifest.version} " not in " ".join(shown.texts[:3]) + " ":
        yield f"the title page does not name Stressbook {manifest.version}, which the release says made it"
    if drawing := manifest.drawing:
        yield from differences(shown.digests, Digests(drawing.pages, drawing.catalogue), "the release recorded")
        text = " ".join(text for page, text in enumerate(shown.texts, 1) if page in drawing.verdict_pages)
        if missing := list(unprinted(text, project, audit)):
            where = pages_named(drawing.verdict_pages)
            yield f"the attached results are not those printed on {where}: it lacks {', '.join(missing[:_LISTED])}"
    elif version_order(manifest.version) >= version_order(_RECORDED_SINCE):
        yield f"the release has no record of its pages, though Stressbook {manifest.version} writes one"


def pages_named(pages: Sequence[int]) -> str:
    more = f" and {len(pages) - _LISTED} more" * (len(pages) > _LISTED)
    return f"page{'s' * (len(pages) > 1)} {', '.join(map(str, pages[:_LISTED]))}{more}" if pages else "no page"


def differences(shown: Digests, true: Digests, origin: str) -> Iterator[str]:
    pairs = enumerate(zip_longest(shown.pages, true.pages), 1)
    altered = [page for page, (given, expected) in pairs if given != expected]
    if len(shown.pages) != len(true.pages):
        yield f"the file has {len(shown.pages)} pages, not the {len(true.pages)} that {origin}"
    elif altered:
        yield f"{pages_named(altered)} {'differ' if altered[1:] else 'differs'} from what {origin}"
    elif shown.catalogue != true.catalogue:
        yield f"the bookmarks or the settings of the whole document differ from what {origin}"


def numbering(texts: list[str]) -> Iterator[str]:
    if not texts:
        yield "the file has no pages"
    found = [re.findall(r"(?<!\d)(\d+)\s+(?:of|из)\s+(\d+)", text) for text in texts]
    misplaced = [page for page, pairs in enumerate(found, 1) if all(str(page) != number for number, _ in pairs)]
    miscounted = [page for page, pairs in enumerate(found, 1) if (str(page), str(len(texts))) not in pairs]
    for page in (misplaced or miscounted[::-1])[:1]:
        yield f"page {page} is not numbered {page} of {len(texts)}: a page was removed, added or moved"


def unprinted(text: str, project: Project, audit: Audit) -> Iterator[str]:
    """The summary has each governing and each failing check, and the true verdict has them all."""
    words, printer = Words(project.settings.units, project.settings.language), Printer(project.settings.units)
    numbers = [float(number.replace(",", ".")) for number in re.findall(r"\d+(?:[.,]\d+)?", text)]
    for name, part in project.parts.items():
        sheet = part.sheet
        if name in audit.corrections or name in audit.additions:
            continue
        if words(Message(VERDICTS[sheet.standing])) not in text:
            yield f"the verdict of {name}"
        for check in () if sheet.record.fault else sheet.checks.values():
            is_listed = bear_on_pdf(project.templates) or check is sheet.governing or not check.passed
            for side in printer.sides(check) if is_listed else ():
                # A later version may print more digits or fewer. A power of ten is a number apart.
                mantissa = abs(float(side.number.partition("e")[0]))
                if math.isfinite(mantissa) and not any(math.isclose(mantissa, n, rel_tol=1.1e-3) for n in numbers):
                    yield f"{side.number} of {name}.{check.id}"


def additions(shown: Impression, manifest: Manifest) -> Iterator[str]:
    """What no release has ever had."""
    root = entries(shown.root)
    names, form = (entries(root.get(key, {})) for key in ("/Names", "/AcroForm"))
    if active := _ACTIVE & {*root, *form} | names.keys() - {"/EmbeddedFiles"}:
        yield f"the file has actions, scripts or layers that no release has: {', '.join(sorted(active))}"
    fields = [field for each in form.get("/Fields", ()) if not is_time_stamp(field := each.get_object())]
    placed = {id(annotation) for page in shown.pages for annotation in page.annotations}
    given = sorted(str(entries(field).get("/T")) if id(field) in placed else "" for field in fields)
    if given != sorted(role.field for role in manifest.roles):
        yield "the file's form fields are not the signature fields of its roles"
    known = set(map(id, fields))
    if marked := [number for number, page in enumerate(shown.pages, 1) if not _is_plain(page, known)]:
        yield f"there is an annotation, a field or an action that no release has on {pages_named(marked)}"
    if any(not _is_one_file(name, entries(file)) for name, file in _attached(names.get("/EmbeddedFiles", {}))):
        yield "an attachment opens in a viewer as another file than the one that is verified"


def _is_plain(page: Page, fields: set[int]) -> bool:
    return not _ACTIVE & page.entries.keys() and all(
        _is_signature_field(entries(annotation)) if id(annotation) in fields else _is_link(entries(annotation))
        for annotation in page.own_annotations
    )


def _is_link(annotation: dict[str, Any]) -> bool:
    is_unseen = list(annotation.get("/Border", ())) == [0, 0, 0] and not {"/AP", "/BS"} & annotation.keys()
    return annotation.get("/Subtype") == "/Link" and is_unseen and not {"/A", "/AA"} & annotation.keys()


def _is_signature_field(field: dict[str, Any]) -> bool:
    is_empty = not entries(field.get("/MK", {})) and all(map(is_blank, entries(field.get("/AP", {})).values()))
    is_inert = not {"/A", "/AA", "/Kids"} & field.keys() and not field.get("/F", 0) & _UNSCALED
    return field.get("/FT") == "/Sig" and is_inert and (is_empty or "/V" in field)


def _attached(tree: Any) -> Iterator[tuple[str, Any]]:
    listed = [entry.get_object() for entry in entries(tree).get("/Names", ())]
    yield from zip(map(str, listed[::2]), listed[1::2], strict=True)
    for kid in entries(tree).get("/Kids", ()):
        yield from _attached(kid.get_object())


def _is_one_file(name: str, specification: dict[str, Any]) -> bool:
    """Its name and its content are each given twice, and viewers prefer the one that we do not read."""
    first, *others = entries(specification["/EF"]).values()
    is_same = all(other is first or other.data == first.data for other in others)
    return is_same and str(specification.get("/UF", name)) == name
