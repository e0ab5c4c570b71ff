"""Whether a release's results follow from its inputs, and what later corrections do to them.

A release is first repeated as its own version calculated it, with the later errata left out. What differs then was
tampered with. What differs only once the errata are in is a correction.
"""

import json
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

from calc.components.data import tables_in
from calc.methods.errata import ERRATA, MISREAD_FILE, MISREAD_QUANTITY
from calc.project.calculated import Part, Project
from calc.project.problems import InputError
from calc.project.releases import Audit, Correction, Manifest, Shift
from calc.project.results import project_results
from calc.review.pdf.document import RESULTS, ReleasedPdf, Unsound, reading
from calc.review.seals.roles import roles_of
from calc.sheet.erratum import Erratum, version_order
from calc.sheet.wording import Wording
from calc.sheet.working import Printer
from calc.studies.running import with_studies
from calc.units.printing import Printed
from calc.units.unit import unit
from calc.version import __version__

TOLERANCE = 1e-6
"""Relative: far below a printed digit, and far above what differs between machines."""
_LISTED = 5


def audit(pdf: ReleasedPdf) -> tuple[Audit, Project]:
    """Also returns the attached project, as today's program calculates it. Raises Unsound if it cannot."""
    manifest = pdf.manifest
    is_older = version_order(manifest.version) < version_order(__version__)
    try:
        then = with_studies(pdf.recompute(manifest.version if is_older else __version__))
        today, refused = _today(pdf, then) if is_older else (then, {})
        now = project_results(today)
        repeated = project_results(then) if is_older else now
    except InputError as error:
        raise Unsound(f"the attached inputs cannot be calculated: {error.problems[0]}") from None
    found = Audit(fingerprints={name: part.fingerprint for name, part in today.parts.items()})
    with reading(f"the attachment {RESULTS}"):
        attached = json.loads(pdf.attachments[RESULTS])
        found.faults = list(_faults(manifest, today, attached, list(_differences(attached, repeated, is_older))))
    for name, part in today.parts.items() if is_older and not found.faults else ():
        if name in refused:
            misread = MISREAD_QUANTITY if part.inputs.KIND in MISREAD_QUANTITY.kinds else MISREAD_FILE
            refusal = Correction(errata=[misread.id], shifts=[], newly_fails=True, refusal=refused[name])
            found.corrections[name] = refusal
        elif any(_part_differences(name, repeated["components"][name], now["components"][name], is_older)):
            found.corrections[name] = _correction(then.parts[name], part, today)
        elif part.sheet.checks.keys() - then.parts[name].sheet.checks.keys():
            found.additions[name] = _correction(then.parts[name], part, today)
    return found, today


def _today(pdf: ReleasedPdf, then: Project) -> tuple[Project, dict[str, str]]:
    """A component whose data file or quantity is now refused stays as it was released, and is listed with the cause."""
    with suppress(InputError):
        return with_studies(pdf.recompute()), {}
    parts, refused = dict(then.parts), {}
    for name in then.parts:
        try:
            parts[name] = with_studies(pdf.recompute(only=[name])).parts[name]
        except InputError as error:
            refused[name] = str(error.problems[0])
    return replace(then, parts=parts), refused


def _faults(manifest: Manifest, project: Project, attached: Any, differences: list[str]) -> Iterator[str]:
    if differences:
        more = f"; and {len(differences) - _LISTED} more" if len(differences) > _LISTED else ""
        is_newer = version_order(manifest.version) > version_order(__version__)
        cure = f" (it was released by Stressbook {manifest.version}: upgrade, and verify again)" * is_newer
        listed = "; ".join(differences[:_LISTED]) + more
        yield f"the attached results do not follow from the attached inputs{cure}: {listed}"
    settings = project.settings
    stated = manifest.roles, manifest.allow_shared_key, manifest.number, manifest.revision
    if stated != (roles_of(settings), settings.allow_shared_key, settings.number, settings.revision):
        yield "the release's roles, number or revision are not those of its attached project.yaml"
    stated_too = manifest.date, manifest.note, manifest.language
    if stated_too != (settings.date or manifest.date, settings.revision_note, settings.language):
        yield "the release's date, note or language are not those of its attached project.yaml"
    # Both are printed on the title page, where any other text could pass for a verdict.
    if not re.fullmatch(r"[0-9a-f]{40,64}", manifest.commit):
        yield "the release's commit is not the name of a commit"
    if not re.fullmatch(r"\d[\w.+]{0,39}", manifest.version, re.ASCII):
        yield "the release's version is not that of a program"
    if manifest.fingerprints != {name: part["fingerprint"] for name, part in attached["components"].items()}:
        yield "the release's fingerprints are not those of its attached results"


def _differences(attached: Any, recomputed: Any, is_older: bool) -> Iterator[str]:
    if attached["verdict"] != recomputed["verdict"]:
        yield f"the verdict is {recomputed['verdict']}, not {attached['verdict']}"
    old, new = attached["components"], recomputed["components"]
    yield from (f"{name} is in only one of them" for name in old.keys() ^ new.keys())
    for name in filter(new.__contains__, old):
        yield from _part_differences(name, old[name], new[name], is_older)


def _part_differences(name: str, given: Any, computed: Any, is_older: bool) -> Iterator[str]:
    """A later version may add steps, passing checks and open points, and may write a formula another way."""
    for step_id, step in given["steps"].items():
        value = computed["steps"].get(step_id, {}).get("value", math.nan)
        if not _agree(step["value"], value) or not _prints_as(value, step["printed"]):
            yield f"{name}.{step_id} is {value}, not {step['value']} printed as {step['printed']}"
        elif not _agree(step.get("elements"), computed["steps"].get(step_id, {}).get("elements")):
            yield f"the rows of {name}.{step_id} differ"
    for key in given["checks"] | computed["checks"]:
        first, second = given["checks"].get(key), computed["checks"].get(key)
        added_later = first is None and second["passed"] and is_older
        if not added_later and not _agree(first, second):
            yield f"the check {name}.{key} differs"
    for key, study in given.get("studies", {}).items():
        # Scrambled Sobol points are scipy's, and may differ between its versions.
        absolute = 1e-5 * (study["type"] == "sensitivity")
        if study["type"] != "scatter" and not _agree(study, computed.get("studies", {}).get(key), absolute):
            yield f"the study {name}.{key} differs"
    for key in ("verdict", "kind", *(() if is_older else ("fingerprint",))):
        if not _agree(given.get(key), computed.get(key)):
            yield f"the {key} of {name} differs"
    if not is_older and _accepted(given) != _accepted(computed):
        yield f"the open points of {name} differ"


def _accepted(results: Any) -> dict[str, str | None]:
    return {point["id"]: point["accepted"] for point in results.get("open_points", ())}


def _correction(then: Part, now: Part, project: Project) -> Correction:
    printer, words = Printer(project.settings.units), Wording(project.settings.units)
    shifts = []
    for name, check in now.sheet.checks.items():
        old = then.sheet.checks.get(name)
        if old is None or old.passed != check.passed or not _agree(float(old.actual.value), float(check.actual.value)):
            shifts.append(
                Shift(
                    check=name,
                    before=words.number(printer.sides(old)[0]) if old else None,
                    after=words.number(printer.sides(check)[0]),
                    required=f"{check.relation} {words.number(printer.sides(check)[1])}",
                    passed=bool(old.passed) if old else None,
                    passes=bool(check.passed),
                )
            )
    # A check that failed, and was waived, is no worse for failing in one more state.
    failed = {check.name for check in then.sheet.checks.values() if not check.passed}
    newly_fails = now.sheet.verdict == "error" or any(
        shift.passed or (shift.passed is None and now.sheet.checks[shift.check].name not in failed)
        for shift in shifts
        if not shift.passes
    )
    later = [erratum for erratum in ERRATA if erratum in now.sheet.record.errata - then.sheet.record.errata]
    shown = [erratum for erratum in later if _shows(erratum, then, now)] or later
    if [table.content for _, table in tables_in(then.inputs)] != [table.content for _, table in tables_in(now.inputs)]:
        shown = [*shown, MISREAD_FILE]
    stop = words(fault.message) if (fault := now.sheet.record.fault) else ""
    return Correction(errata=[erratum.id for erratum in shown], shifts=shifts, newly_fails=newly_fails, refusal=stop)


def _shows(erratum: Erratum, then: Part, now: Part) -> bool:
    added = now.sheet.checks.keys() - then.sheet.checks.keys()
    moved = {
        step.symbol.name
        for step in now.sheet
        if step.id in then.sheet.steps and not _agree(float(then.sheet[step.id].value), float(step.value))
    }
    return any(fnmatchcase(name, added_by) for name in added for added_by in erratum.checks) or bool(
        moved & {*erratum.steps}
    )


def _agree(attached: Any, recomputed: Any, absolute: float = 0) -> bool:
    if isinstance(attached, dict) and isinstance(recomputed, dict):
        return all(_agree(entry, recomputed.get(key), absolute) for key, entry in attached.items())
    if isinstance(attached, list) and isinstance(recomputed, list):
        return len(attached) == len(recomputed) and all(map(_agree, attached, recomputed))
    if type(attached) in (int, float) and type(recomputed) in (int, float):
        return math.isclose(attached, recomputed, rel_tol=TOLERANCE, abs_tol=absolute)
    return bool(attached == recomputed)


def _prints_as(value: float | None, printed: str) -> bool:
    if value is None or printed == "unlimited":
        return value is None and printed == "unlimited"
    number, _, unit_name = printed.partition(" ")
    shown = Printed(number, unit(unit_name))
    return abs(shown.value - value) <= min(shown.last_digit, 1e-3 * abs(value)) + TOLERANCE * abs(value)
