"""Verify a release: its signatures, its roles, and that its results follow from its inputs."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from calc.project.loader import Project
from calc.project.problems import InputError
from calc.project.releases import Manifest
from calc.project.results import project_results
from calc.review.document import RESULTS, ReleasedPdf, Unsound, reading
from calc.review.signatures import Examined, breaches, examine
from calc.studies.running import with_studies
from calc.units.printing import Printed
from calc.units.unit import unit
from calc.version import __version__

TOLERANCE = 1e-6
"""Relative: far below a printed digit, and far above what differs between machines."""
_LISTED = 5


@dataclass
class Verification:
    failures: list[str] = field(default_factory=list)
    signatures: list[Examined] = field(default_factory=list)
    manifest: Manifest | None = None
    project: Project | None = None
    """As recomputed from the attachments."""


def verify(pdf: ReleasedPdf, trusted: Sequence[Any]) -> Verification:
    found = Verification()
    for stage in (partial(_check_signatures, trusted=trusted), partial(_check_results)):
        try:
            stage(pdf, found)
        except Unsound as cause:
            found.failures.append(str(cause))
    found.failures = list(dict.fromkeys(found.failures))
    return found


def _check_signatures(pdf: ReleasedPdf, found: Verification, trusted: Sequence[Any]) -> None:
    found.signatures = examine(pdf, trusted)
    for signature in found.signatures:
        found.failures += [f"{signature.role} ({signature.name}): {c}" for c in signature.damage + signature.distrust]
    found.manifest = pdf.manifest
    signed = {signature.role for signature in found.signatures}
    found.failures += [
        f"the signature of the role {role.role} is missing: it was never given, or was cut off"
        for role in pdf.manifest.roles
        if role.field not in signed
    ]
    found.failures += breaches(pdf.manifest, found.signatures)


def _check_results(pdf: ReleasedPdf, found: Verification) -> None:
    manifest = pdf.manifest
    try:
        project = found.project = with_studies(pdf.recompute())
        recomputed = project_results(project)
    except InputError as error:
        raise Unsound(f"the attached inputs cannot be calculated: {error.problems[0]}") from None
    with reading(f"the attachment {RESULTS}"):
        attached = json.loads(pdf.attachments[RESULTS])
        differences = list(_differences(attached, recomputed, manifest.version == __version__))
        recorded = {name: part["fingerprint"] for name, part in attached["components"].items()}
    if differences:
        more = f"; and {len(differences) - _LISTED} more" if len(differences) > _LISTED else ""
        version = "" if manifest.version == __version__ else f" (released by Stressbook {manifest.version})"
        listed = "; ".join(differences[:_LISTED]) + more
        found.failures.append(f"the attached results do not follow from the attached inputs{version}: {listed}")
    settings = project.settings
    stated = [role.role for role in manifest.roles], manifest.allow_shared_key, manifest.number, manifest.revision
    if stated != (
        [s.role for s in settings.signatories],
        settings.allow_shared_key,
        settings.number,
        settings.revision,
    ):
        found.failures.append("the release's roles, number or revision are not those of its attached project.yaml")
    if manifest.fingerprints != recorded:
        found.failures.append("the release's fingerprints are not those of its attached results")


def _differences(attached: Any, recomputed: Any, same_version: bool) -> Iterator[str]:
    """A later version may add steps and passing checks, and may write a formula another way."""
    if attached["verdict"] != recomputed["verdict"]:
        yield f"the verdict is {recomputed['verdict']}, not {attached['verdict']}"
    old, new = attached["components"], recomputed["components"]
    yield from (f"{name} is in only one of them" for name in old.keys() ^ new.keys())
    for name in filter(new.__contains__, old):
        given, computed = old[name], new[name]
        for step_id, step in given["steps"].items():
            value = computed["steps"].get(step_id, {}).get("value", math.nan)
            if not _agree(step["value"], value) or not _prints_as(value, step["printed"]):
                yield f"{name}.{step_id} is {value}, not {step['value']} printed as {step['printed']}"
        for key in given["checks"] | computed["checks"]:
            first, second = given["checks"].get(key), computed["checks"].get(key)
            added_later = first is None and second["passed"] and not same_version
            if not added_later and not _agree(first, second):
                yield f"the check {name}.{key} differs"
        for key, study in given.get("studies", {}).items():
            # Scrambled Sobol points are scipy's, and may differ between its versions.
            if study["type"] != "scatter" and not _agree(
                study, computed.get("studies", {}).get(key), 1e-5 * (study["type"] == "sensitivity")
            ):
                yield f"the study {name}.{key} differs"
        for key in ("verdict", "kind", *(["fingerprint"] if same_version else [])):
            if not _agree(given.get(key), computed.get(key)):
                yield f"the {key} of {name} differs"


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
