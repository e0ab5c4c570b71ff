"""The list of changes that a release prints."""

from pathlib import Path

from calc.methods.errata import ERRATA
from calc.project.calculated import Project
from calc.project.problems import InputError
from calc.project.releases import Correction, Release
from calc.render.language import Words
from calc.review.diff import compare
from calc.review.diff_output import ABSENT, Block, Describer
from calc.sheet.message import Message, named, say
from calc.sheet.wording import VERDICTS
from calc.version import __version__


def changes(project: Project, folder: Path, earlier: list[Release]) -> list[Block]:
    from calc.render.citing import CitingWords
    from calc.render.outline import Outline
    from calc.review.document import ReleasedPdf, Unsound

    if not earlier:
        return []
    words, last = (
        CitingWords(project.settings.units, project.settings.language, Outline(project).bibliography),
        earlier[-1],
    )
    corrected = [
        _as_released(project, *entry, words) for entry in (last.audit.corrections | last.audit.additions).items()
    ]
    try:
        before = ReleasedPdf(folder / last.file).recompute()
    except (Unsound, InputError):
        return [
            Block(notes=[words(say("The inputs attached to {file} cannot be calculated.", file=last.file))]),
            *corrected,
        ]
    blocks = Describer(words, for_report=True).blocks(compare(before, project))
    blocks[0].notes.insert(0, words(say("Against revision {revision}.", revision=last.manifest.revision)))
    if last.manifest.version != __version__:
        calculated = say(
            "That revision was released by Stressbook {version}. Here both are calculated by Stressbook {today}.",
            version=last.manifest.version,
            today=__version__,
        )
        blocks[0].notes.insert(1, words(calculated))
    return blocks + corrected


def _as_released(project: Project, name: str, correction: Correction, words: Words) -> Block:
    """The comparison calculates both revisions with today's program, so by itself it would hide a correction."""
    part = project.parts.get(name)
    checks = part.sheet.checks if part else {}
    title = words(say("{name}: that revision as released, and as corrected since", name=part.title if part else name))
    notes = [f"{erratum.id}: {words(Message(erratum.why))}" for erratum in ERRATA if erratum.id in correction.errata]
    head = [
        words(cell) for cell in (say("Check"), say("As released"), say("As corrected"), say("Required"), say("Result"))
    ]
    rows = [
        [
            words(checks[shift.check].title if shift.check in checks else named(shift.check).words),
            *(text.replace(".", words.decimal_mark) for text in (shift.before or ABSENT, shift.after, shift.required)),
            words(Message(VERDICTS["pass" if shift.passes else "fail"])),
        ]
        for shift in correction.shifts
    ]
    return Block(title, notes, [[head, *rows]] if rows else [])
