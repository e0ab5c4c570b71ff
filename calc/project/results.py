"""results.json"""

import json
import math
from typing import Any

from calc.project.loader import Part, Project
from calc.project.settings import FORMAT
from calc.sheet.source import with_numbers
from calc.sheet.step import Origin, Step
from calc.sheet.wording import Wording
from calc.sheet.working import Printer
from calc.units.kinds import System


def project_results(project: Project, components: dict[str, Any] | None = None) -> dict[str, Any]:
    """`components` are their results, where a cache has them."""
    components = components or {
        name: part_results(part, project.settings.units) for name, part in project.parts.items()
    }
    return {"format": FORMAT, "verdict": project.verdict, "components": components}


def part_results(part: Part, system: System) -> dict[str, Any]:
    sheet, printer, words = part.sheet, Printer(system), Wording(system)
    results = {
        "kind": part.inputs.KIND,
        "verdict": sheet.verdict,
        "fingerprint": part.fingerprint,
        "warnings": [words(warning) for warning in sheet.warnings],
        "steps": {step.id: _step(step, printer, words) for step in sheet},
        "checks": {
            name: {
                "value": finite(check.actual.value),
                "required": finite(check.required.value),
                "passed": bool(check.passed),
                "relation": check.relation,
                "step": check.actual.id,
            }
            for name, check in sheet.checks.items()
        },
    }
    if part.studies:
        results["studies"] = {name: finding.data for name, finding in part.studies.items()}
    if sheet.record.fault:
        results["error"] = words(sheet.record.fault.message)
    return results


def _step(step: Step, printer: Printer, words: Wording) -> dict[str, Any]:
    working = printer.working(step)
    written = working.expr if step.origin is Origin.CALCULATED and working.written_out else None
    entry: dict[str, Any] = {
        "label": working.label,
        "value": finite(step.value),
        "unit": step.symbol.kind.base,
        "working": None if written is None else with_numbers(written, working.numbers),
        "printed": words.number(working.result),
    }
    if step.origin is Origin.OVERRIDDEN and step.source:
        entry["override"] = {"reason": words(step.source), "replaced": finite(step.replaced)}
    return entry


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def as_json(results: object) -> str:
    return json.dumps(results, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
