"""What `verify` says of a release's results."""

from calc.cli.terminal import columns, inert
from calc.methods.errata import ERRATA
from calc.project.calculated import Project
from calc.project.releases import Audit, Correction, state_in
from calc.sheet.erratum import version_order
from calc.sheet.message import Message
from calc.sheet.wording import VERDICTS, Wording
from calc.version import __version__

_SINCE_SIGNING = {
    "never": "added since signing",
    "changed": "changed since signing",
    "corrected": "its inputs are as signed, and its results were corrected",
    "overturned": "its inputs are as signed, and its results were corrected so that it fails",
}


def print_verified(project: Project, audit: Audit, version: str, has_additions: bool) -> None:
    since = "nothing that they signed was changed" if has_additions else "nothing was added afterwards"
    words, verdict = Wording(project.settings.units), Message(VERDICTS[project.standing])
    for name, addition in audit.additions.items():
        _print_correction(f"{name}: its results stand, and it passes the checks that were added since", addition)
    if not audit.corrections:
        print(f"Verified: every role has signed, {since}, and the results follow from the inputs.")
        is_older = version_order(version) < version_order(__version__)
        print(f"The report's own verdict is {words(verdict if is_older else project.tally.beside(verdict))}.")
        if is_older and project.tally.points:
            print(f"Stressbook {__version__} finds {words(project.tally.words)} in it, which `check` lists.")
        return
    print(f"Every role has signed, {since}, and the results are those of Stressbook {version}.")
    for name, correction in audit.corrections.items():
        _print_correction(f"{name}: corrected", correction)
    if refused := [name for name, correction in audit.corrections.items() if correction.refusal]:
        print(inert(f"FAILED: the results of {', '.join(refused)} rest on a file that may have been misread."))
        return
    if overturned := [name for name, correction in audit.corrections.items() if correction.newly_fails]:
        print(inert(f"FAILED: once corrected, a check newly fails in {', '.join(overturned)}."))
    else:
        print("Verified, as corrected: every check that passed still passes.")
    print(f"Today's verdict on these inputs is {words(project.tally.beside(verdict))}.")


def _print_correction(head: str, correction: Correction) -> None:
    print(inert(head))
    for erratum in ERRATA:
        if erratum.id in correction.errata:
            print(f"    {erratum.id}, in Stressbook {erratum.version}: {erratum.why}")
    if not correction.errata:
        print("    It takes a corrected result of another component, or a study of it reaches a correction.")
    if correction.refusal:
        print(inert(f"    Its input is now refused: {correction.refusal}"))
        return
    outcomes = {True: "pass", False: "FAIL", None: "not checked"}
    rows = [
        (
            "   ",
            shift.check,
            shift.before or "—",
            shift.after,
            shift.required,
            f"{outcomes[shift.passed]} → {outcomes[shift.passes]}",
        )
        for shift in correction.shifts
    ]
    print(
        columns([("   ", "check", "before", "after", "required", ""), *rows], right=[2, 3])
        if rows
        else "    No margin has moved."
    )


def print_changes(audit: Audit, today: Project, is_verified: bool) -> None:
    states = {name: state_in(audit, part) for name, part in today.parts.items()}
    said = {name: _SINCE_SIGNING[state] for name, state in states.items() if state != "signed"}
    said |= {name: "removed since signing" for name in audit.fingerprints if name not in today.parts}
    for name, words in said.items():
        print(inert(f"{name}: {words}"))
    if audit.fingerprints == {name: part.fingerprint for name, part in today.parts.items()}:
        what = "input" if audit.corrections else "component"
        print(f"Every {what} of the project is as it was {'signed' if is_verified else 'attached to this PDF'}.")
