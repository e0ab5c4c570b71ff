"""What the title page, the approver's page and the compliance matrix say about a project as a whole."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from markupsafe import Markup

from calc.project.calculated import Part
from calc.project.compliance import compliance
from calc.project.idle_settings import idle_settings
from calc.project.signatories import role_title
from calc.project.waivers import covers, doubtful_waivers
from calc.render.chapter import point_numbers
from calc.render.checks import check_row
from calc.render.citing import line_reference
from calc.render.notes import notes_html
from calc.render.outline import Outline, slug
from calc.render.step_writer import override_note
from calc.sheet.message import Message
from calc.sheet.step import Check, Origin
from calc.sheet.working import Printer


def summary_context(outline: Outline, pages: Mapping[str, int] | None = None) -> dict[str, Any]:
    """`pages` are those of the PDF's anchors."""
    project, templates, summary = outline.project, outline.templates, _Summary(outline, pages or {})
    settings, numbers = project.settings, count(1)
    matrix = [
        {
            "requirement": entry.requirement,
            "status": entry.status,
            "tally": entry.tally,
            "checks": [summary.with_page(summary.finding(part, check)) for part, check in entry.checks],
            "missing": [part.title if (part := project.parts.get(name)) else name for name in entry.missing],
        }
        for entry in compliance(project)
    ]
    return {
        "project": settings,
        "notes": notes_html(
            settings.notes, settings.images, lambda text: templates.caption("figure", next(numbers), text)
        ),
        "date": templates.words.date(settings.date),
        "verdict": project.standing,
        "tally": project.tally,
        "idle_settings": [text for path, text in idle_settings(project) if path[0] not in ("requirements", "waivers")],
        "waiver_warnings": [text for _, text in doubtful_waivers(project)],
        "unsettled": sum(entry.state != "closed" for entry in project.findings),
        "fingerprint": project.fingerprint,
        "components": list(map(summary.component, project.parts.values())),
        "matrix": matrix,
        "table_caption": lambda number, text: templates.caption("table", number, text),
        "all_warnings": [(text, list(map(outline.named, users))) for text, users in outline.warnings],
        "role_title": role_title,
        "left_out": project.left_out,
        "signatories": [(role_title(signatory.role), signatory.name) for signatory in settings.signatories],
    }


class _Summary:
    def __init__(self, outline: Outline, pages: Mapping[str, int]) -> None:
        self.outline, self.templates, self.pages = outline, outline.templates, pages
        self.printer = Printer(outline.project.settings.units)
        self.covers = covers(outline.project).values()

    def finding(self, part: Part, check: Check) -> dict[str, Any]:
        """A check as the approver sees it."""
        words, chapter = self.templates.words, slug(part.id)
        row = check_row(part, check, self.printer, self.templates, f"{chapter}--")
        modes = [mode.title for mode in part.inputs.coverage(part.sheet) if check in mode.checks]
        cases = Markup(", ").join(map(words, check.cases or [Message(part.inputs.CASE)]))
        return {
            "part": self.outline.named(part.id),
            "row": row,
            "mode": Markup("; ").join(map(words, modes)) if modes != [check.subject] else "",
            "subject": words(check.subject),
            "case": cases[:1].upper() + cases[1:],
        }

    def with_page(self, finding: dict[str, Any]) -> dict[str, object]:
        """That of its line, or else of its chapter's table of checks."""
        chapter = finding["part"]["anchor"]
        anchors = (finding["row"].anchor, f"{chapter}--table-of-checks")
        target = next((name for name in anchors if name in self.pages), chapter)
        return finding | {"target": target, "page": self.pages.get(target, "")}

    def component(self, part: Part) -> dict[str, object]:
        """But for its pages it is the same for as long as the part is kept: a change of waivers renews all parts."""
        key = self.templates, self.outline.numbers[part.id]
        known = part.remembered(_Summary, key, lambda: self._component(part))
        findings = list(map(self.with_page, known["findings"]))
        return known | {"page": self.pages.get(slug(part.id), ""), "findings": findings}

    def _component(self, part: Part) -> dict[str, Any]:
        sheet, governing, printer, templates = part.sheet, part.governing, self.printer, self.templates
        failed = [check for check in sheet.checks.values() if not check.passed and check is not governing]
        overridden = [step for step in sheet if step.origin is Origin.OVERRIDDEN]
        held = [cover for cover in self.covers if cover.part is part and not cover.check.passed and cover.holds]
        waived = [(cover, waiver.reason) for cover in held for waiver in cover.waivers.values()]
        return self.outline.named(part.id) | {
            "id": part.id,
            "part": part.inputs.part,
            "drawing": part.inputs.drawing,
            "verdict": part.standing,
            "fault": sheet.record.fault.message if sheet.record.fault else None,
            "findings": [self.finding(part, check) for check in ([governing, *failed] if governing else ())],
            "governing": check_row(part, governing, printer, templates) if governing else None,
            "also_failed": [check_row(part, check, printer, templates) for check in failed],
            "warnings": sheet.warnings,
            "tally": part.tally,
            "open_points": part.open_points,
            "point_numbers": point_numbers(part, self.outline.numbers[part.id]),
            "waivers": [(check_row(part, cover.check, printer, templates), reason) for cover, reason in waived],
            "waiver_limits": [
                "" if cover.limit is None else Markup(templates.words.number(cover.printed(printer.system)[1]))
                for cover, _ in waived
            ],
            "overrides": [
                (step.symbol.described, step.symbol, printer.result(step), override_note(step)) for step in overridden
            ],
            "override_lines": [line_reference(f"{part.id}.{step.id}") for step in overridden],
        }
