"""Where a project has its own templates, the verdict and every margin on pages that those cannot touch."""

from calc.project.calculated import Project
from calc.project.own_templates import file_names
from calc.project.waivers import covers
from calc.render.checks import check_row
from calc.render.language import Words
from calc.render.outline import Outline
from calc.render.pdf.boxes import Box, placed, text_box
from calc.render.pdf.galley import Galley
from calc.render.pdf.style import Style
from calc.render.templating import templates_for
from calc.sheet.message import Message, say
from calc.sheet.wording import VERDICTS
from calc.sheet.working import Printer

_SIZE, _PADDING = 8.5, 2.0


def galley(outline: Outline) -> Galley:
    project, settings = outline.project, outline.project.settings
    ours = templates_for(settings.units, settings.language, (), outline.bibliography, settings.style)
    printer, waived = Printer(settings.units), {key for key, cover in covers(project).items() if cover.holds}
    components = [
        outline.named(part.id)
        | {
            "verdict": part.sheet.standing,
            "tally": part.tally,
            "fault": part.sheet.record.fault.message if part.sheet.record.fault else None,
            "overrides": len(part.inputs.overrides),
            "checks": [
                (check_row(part, check, printer, ours), not check.passed and (part.id, name) in waived)
                for name, check in part.sheet.checks.items()
            ],
        }
        for part in project.parts.values()
    ]
    context = {
        "verdict": project.standing,
        "tally": project.tally,
        "components": components,
        "left_out": project.left_out,
        "own_templates": file_names(project.templates),
    }
    return Galley(ours.render("pdf/true-verdict.html", context))


def notice(project: Project, page: int, style: Style) -> Box:
    """On white, since own styles may paint the margins."""
    words = Words(project.settings.units, project.settings.language)
    sentence = say(
        "Own templates are in use. Verdict as calculated: {verdict}, see page {page}.",
        verdict=Message(VERDICTS[project.standing]),
        page=page,
    )
    text, (x, y) = text_box(words(sentence), _SIZE, "bold"), style.notice_at
    ground = f"1 g {-_PADDING} {-1.2 * _PADDING} {text.width + 2 * _PADDING:.2f} {_SIZE + 0.5 * _PADDING} re f"
    return placed([(x, y, Box(0, drawing=ground)), (x, y, text)], style.paper.width)
