"""The list of changes that a release prints."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from calc.methods.errata import ERRATA
from calc.project.calculated import Project
from calc.project.problems import InputError
from calc.project.releases import Correction, Edition, Release
from calc.render.changed_values import ABSENT
from calc.render.language import Words
from calc.review.diff import compare
from calc.review.diff_output import Block, Describer
from calc.review.findings.history import deleted_findings
from calc.review.releasing.editions import editions_in, identity
from calc.review.releasing.lineage import recomputed
from calc.sheet.message import N_, Message, named, say
from calc.sheet.wording import VERDICTS
from calc.version import __version__


def changes(project: Project, folder: Path, earlier: list[Release], unreadable: Sequence[str] = ()) -> list[Block]:
    """Since the last fully signed release; with none, since the first. `unreadable` names files of other revisions."""
    from calc.render.citing import CitingWords
    from calc.render.outline import Outline
    from calc.review.pdf.document import Unsound

    if not (earlier or unreadable):
        return deleted_findings(project, is_first=True)
    words = CitingWords(project.settings.units, project.settings.language, Outline(project).bibliography)
    sound = [release for release in earlier if _is_sound(release)]
    base = next((release for release in reversed(earlier) if release.is_signed), sound[0] if sound else None)
    notes = list(map(words, _basis(project, base, earlier, unreadable)))
    if not base:
        return [Block(notes=notes), *deleted_findings(project)]
    corrected = [
        _as_released(project, *entry, words) for entry in (base.audit.corrections | base.audit.additions).items()
    ]
    corrected += deleted_findings(project, base.manifest.commit)
    try:
        before = recomputed(base, folder)
    except (Unsound, InputError):
        notes.append(words(say("The inputs attached to {file} cannot be calculated.", file=base.file)))
        return [Block(notes=notes), *corrected]
    if base.manifest.version != __version__:
        calculated = say(
            "That revision was released by Stressbook {version}. Here both are calculated by Stressbook {today}.",
            version=base.manifest.version,
            today=__version__,
        )
        notes.insert(1, words(calculated))
    blocks = Describer(words, for_report=True).blocks(compare(before, project))
    blocks[0].notes[:0] = notes
    return blocks + corrected


def _is_sound(release: Release) -> bool:
    return release.is_intact and not release.audit.faults


def _basis(
    project: Project, base: Release | None, earlier: list[Release], unreadable: Sequence[str]
) -> Iterator[Message]:
    """What the list is against, and why not against each revision that it passes over."""

    def called(edition: Edition) -> str:
        return edition.revision + f" ({edition.number})" * (edition.number != project.settings.number)

    editions = editions_in(release.manifest for release in earlier)
    releases = {identity(release.manifest): release for release in earlier}
    if base:
        yield say("Against revision {revision}.", revision=called(base.manifest))
    else:
        yield say("No earlier revision can be compared with this one: check the whole report.")
    if base and base.is_signed:
        editions = editions[list(map(identity, editions)).index(identity(base.manifest)) + 1 :]
    elif base:
        yield say(
            "No fully signed revision was found, so the list runs from the earliest at hand: check the whole report."
        )
    for edition in editions:
        if not (release := releases.get(identity(edition))):
            text = N_("Revision {revision} may have been signed, but its file is missing or cannot be read.")
        elif not _is_sound(release):
            text = N_("Revision {revision} is passed over: its file does not verify.")
        elif release.signatures:
            text = N_("Revision {revision} was signed only in part.")
        else:
            text = N_("Revision {revision} was not signed.")
        yield say(text, revision=called(edition))
    for name in unreadable:
        yield say("The release {file} may have been signed, but it cannot be read.", file=name)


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
