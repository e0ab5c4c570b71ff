"""verify"""

from pathlib import Path
from typing import Annotated

import typer

from calc.cli.signing import ReleasePath, note_other_name
from calc.cli.terminal import columns, inert
from calc.project.loader import load_project
from calc.project.problems import refuse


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
    roles: dict[str, str] = {}
    if manifest := found.manifest:
        print(inert(f"{manifest.number}-{manifest.revision}, commit {manifest.commit}, Stressbook {manifest.version}"))
        roles = {role.field: role.role for role in manifest.roles}
        expected = {role.field: role.name for role in manifest.roles}
        for entry in found.signatures:
            note_other_name(entry.role, expected.get(entry.role, ""), entry.name)
    if found.signatures:
        from calc.review.seals import assurance
        from calc.review.seals.roles import admits

        bound = {role.field: role for role in manifest.roles} if manifest else {}
        strangers = [s for s in found.signatures if s.role in bound and not admits(bound[s.role], s.certificate)]
        rows = [
            (
                roles.get(s.role, s.role),
                s.name,
                str(s.signature.date or ""),
                "FAILED" if s.damage or s.distrust or s in strangers else "intact, trusted",
                assurance.time_of(s),
                assurance.revocation_of(s),
            )
            for s in found.signatures
        ]
        print(columns(rows))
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
