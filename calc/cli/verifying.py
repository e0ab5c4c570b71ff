"""verify"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calc.cli.signing import ReleasePath, note_other_name
from calc.cli.terminal import columns, inert
from calc.project.loader import load_project
from calc.project.problems import refuse

if TYPE_CHECKING:
    from calc.project.releases import Role
    from calc.review.seals.signatures import Examined


def verify(
    pdf: ReleasePath,
    more: Annotated[list[Path] | None, typer.Argument(metavar="", hidden=True)] = None,
    trust: Annotated[list[Path] | None, typer.Option(metavar="CERT.pem...", help="Certificates to trust.")] = None,
    revocation: Annotated[
        list[Path] | None, typer.Option(metavar="FILE...", help="Revocation lists and OCSP responses.")
    ] = None,
    project: Annotated[Path | None, typer.Option(metavar="PATH", help="Say what has changed since signing.")] = None,
) -> None:
    """Check a release's signatures and recompute its results, offline."""
    from calc.cli import verdicts
    from calc.review import verify as verifying
    from calc.review.pdf.document import ReleasedPdf
    from calc.review.seals.evidence import read_evidence

    if more and not trust:
        raise refuse("verify takes one PDF: put certificates after --trust", more[0])
    pdf, *more = sorted([pdf, *(more or ())], key=lambda path: path.suffix.lower() != ".pdf")
    document, today = ReleasedPdf(pdf), load_project(project) if project else None
    trusted = read_evidence([*(trust or ()), *more])
    found = verifying.verify(document, list(trusted.certificates.values()), trusted | read_evidence(revocation or ()))
    if manifest := found.manifest:
        print(inert(f"{manifest.number}-{manifest.revision}, commit {manifest.commit}, Stressbook {manifest.version}"))
    if found.signatures:
        roles = {role.field: role for role in manifest.roles} if manifest else {}
        _print_signatures(found.signatures, roles)
    for remark in found.remarks:
        print(inert(remark))
    for failure in found.failures:
        print(inert(f"FAILED: {failure}"))
    if found.project and not found.failures:
        verdicts.print_verified(found.project, found.audit, document.manifest.version, found.has_additions)
    if found.project and today:
        verdicts.print_changes(found.audit, today, not found.failures)
    for unchecked in found.unchecked:
        print(inert(f"Not checked: {unchecked}."))
    if found.failures or any(correction.newly_fails for correction in found.audit.corrections.values()):
        raise typer.Exit(1)


def _print_signatures(signatures: "list[Examined]", roles: "dict[str, Role]") -> None:
    """`roles` go by their fields."""
    from calc.review.seals.assurance import revocation_of, time_of
    from calc.review.seals.roles import admits

    rows = []
    for each in signatures:
        role = roles.get(each.role)
        if role:
            note_other_name(each.role, role.name, each.name)
        has_failed = each.damage or each.distrust or (role and not admits(role, each.certificate))
        state, date = "FAILED" if has_failed else "intact, trusted", str(each.signature.date or "")
        rows.append((role.role if role else each.role, each.name, date, state, time_of(each), revocation_of(each)))
    print(columns(rows))
