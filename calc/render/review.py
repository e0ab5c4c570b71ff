"""The findings of the design review: beside their lines on the site, and as a record in a release.

They join a page after the cache and after a project's own templates, so neither can hide one or show it out of date.
"""

import re
from typing import TYPE_CHECKING, Any

from calc.project.findings import person
from calc.render.outline import Outline, slug
from calc.render.templating import templates_for
from calc.sheet.message import Message

if TYPE_CHECKING:
    from calc.project.finding_states import Reviewed
    from calc.sheet.step import Step


def record_of_review(outline: Outline) -> list[str]:
    """Its HTML, if there are findings. It follows from the project alone, so `verify` can draw it again."""
    findings = outline.project.findings
    return [_render("record", outline, findings, pdf=True)] if findings else []


def with_review(summary: str, outline: Outline) -> str:
    """The site's summary with a table of all findings, and in full those whose target is gone."""
    if not (findings := outline.project.findings):
        return summary
    summary = _at_head(summary, _render("tally", outline, findings, address="#review"))
    before, heading, rest = summary.partition('<h2 id="releases">')
    return before + _render("table", outline, findings) + heading + rest


def with_findings(chapter: str, component: str, outline: Outline) -> str:
    """A finding whose line the page does not print stands at its head."""
    findings = [e for e in outline.project.findings if e.finding.component == component and not e.now.gone]
    if not findings:
        return chapter
    added: dict[int, str] = {}
    at_head = []
    for entry in findings:
        note = _render("notes", outline, [entry])
        if line := re.search(_line_of(entry, outline), chapter, re.DOTALL):
            if line[0].endswith("</tr>"):
                cells = len(re.findall("<t[dh]", line[0].rpartition("<tr")[2]))
                note = f'<tr class="reviewed"><td colspan="{cells}">{note}</td></tr>'
            added[line.end()] = added.get(line.end(), "") + note
        else:
            at_head.append(entry)
    for position in sorted(added, reverse=True):
        chapter = chapter[:position] + added[position] + chapter[position:]
    return _at_head(chapter, _render("tally", outline, findings, address="") + _render("notes", outline, at_head))


def _line_of(entry: "Reviewed", outline: Outline) -> str:
    """A pattern that ends where its step's formula or its row of a table does."""
    step, check = _step_of(entry, outline), entry.finding.check
    if step and check:
        count = list(outline.project.parts[entry.finding.component].sheet.checks).index(check) + 1
        return rf'id="table-of-checks".*?<tbody>(?>\s*<tr.*?</tr>){{{count}}}'
    anchor = re.escape(slug(step.id)) if step else "(?!)"
    in_cell = rf'<tr(?:(?!</tr>).)*?<(?:td|span)[^<>]* id="{anchor}".*?</tr>'
    return rf'<div class="step" id="{anchor}">.*?<!--heavy \d+-->|{in_cell}'


def _step_of(entry: "Reviewed", outline: Outline) -> "Step | None":
    from calc.project.sightings import Sightings

    component, pin, name = entry.finding.target
    if not (part := outline.project.parts.get(component)):
        return None
    if pin == "check":
        return check.actual if (check := part.sheet.checks.get(name)) else None
    if pin == "input" and not name.startswith(("overrides.", "steps.")):
        return Sightings(part, outline.project.settings.units).given_steps.get(name)
    return part.sheet.results.get(name.partition(".")[2] if pin == "input" else name)


def _at_head(page: str, html: str) -> str:
    head = re.search(r'(?s)<p class="standing">.*?</p>', page) or re.search("</h1>", page)
    position = head.end() if head else 0
    return page[:position] + html + page[position:]


def _render(name: str, outline: Outline, findings: "list[Reviewed]", **more: object) -> str:
    from calc.project.finding_states import counted

    settings = outline.project.settings
    ours = templates_for(settings.units, settings.language, (), outline.bibliography, settings.style)
    context = {"findings": [_shown(entry, outline) for entry in findings], "tally": counted(findings), "pdf": False}
    return ours.render(f"review/{name}.html", context | more)


def _shown(entry: "Reviewed", outline: Outline) -> dict[str, Any]:
    from calc.project.finding_states import STATES

    part, step = outline.project.parts.get(entry.finding.component), _step_of(entry, outline)
    check = part.sheet.checks.get(entry.finding.check or "") if part else None
    return {
        "id": entry.id,
        "anchor": f"finding-{slug(entry.id)}",
        "state": entry.state,
        "state_name": Message(STATES[entry.state]),
        "place": entry.place,
        "part": outline.named(part.id) if part and not entry.now.gone else None,
        "subject": check.title if check else step.title if step else None,
        "name": entry.finding.target.name,
        "author": person(entry.finding.author)[0],
        "remarks": entry.remarks,
        "cautions": entry.cautions,
    }
