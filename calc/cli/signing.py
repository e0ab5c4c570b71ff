"""keygen, sign and timestamp"""

import os
import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from calc.cli.terminal import note, warn
from calc.project.problems import refuse

if TYPE_CHECKING:
    from calc.review.seals.signing import Turn
    from calc.review.seals.stamps import Stamp

PASSWORD_VARIABLE, PIN_VARIABLE = "STRESSBOOK_KEY_PASSWORD", "STRESSBOOK_TOKEN_PIN"
_CLOCKS_DIFFER = 3600
ReleasePath = Annotated[Path, typer.Argument(metavar="PDF", help="A released report.")]


def keygen(
    name: Annotated[str, typer.Option(help="The name of the person who will sign.")],
    out: Annotated[Path, typer.Option(metavar="KEY.p12", help="The key. Its certificate goes beside it as KEY.pem.")],
    years: Annotated[int, typer.Option(min=1, max=100, help="How long the certificate is valid.")] = 10,
) -> None:
    """Make a self-signed key, for a team with no certificate authority."""
    from calc.review.seals import keys

    key_file, certificate_file = keys.key_files(out, name)
    if not (password := _password(twice=True)):
        raise refuse("a key needs a password: give one that is not empty")
    keys.generate_key(name, password, years, key_file, certificate_file)
    note(f"Wrote {key_file}, which is secret, and {certificate_file}, which goes to those who verify.")


def sign(
    pdf: ReleasePath,
    role: Annotated[str, typer.Option(help="The role to sign for, such as prepared.")],
    key: Annotated[
        Path | None, typer.Option(metavar="KEY.p12", help="A PKCS#12 key.", exists=True, dir_okay=False)
    ] = None,
    token: Annotated[Path | None, typer.Option(metavar="MODULE", help="A hardware token's PKCS#11 library.")] = None,
    token_label: Annotated[str | None, typer.Option(metavar="LABEL", help="Which token, of several.")] = None,
    key_label: Annotated[str | None, typer.Option(metavar="LABEL", help="Which key of the token.")] = None,
    timestamp: Annotated[str | None, typer.Option(metavar="URL", help="Get a stamp from this time authority.")] = None,
) -> None:
    """Sign a release for one role.

    A key's password comes from a prompt or STRESSBOOK_KEY_PASSWORD, a token's PIN from a prompt or
    STRESSBOOK_TOKEN_PIN.
    """
    from calc.review.seals import hardware_token, keys, signing
    from calc.review.seals.certificates import holder
    from calc.review.seals.time_authority import TimeAuthority

    if bool(key) == bool(token):
        raise refuse("sign takes one key: give either --key KEY.p12 or --token MODULE")
    if not token and (token_label or key_label):
        raise refuse("--token-label and --key-label choose a key in a token: give them with --token, not with --key")
    authority = None if timestamp is None else TimeAuthority(timestamp)
    turn = signing.take_turn(pdf, role)
    _tell_signer(turn)
    source: AbstractContextManager[Any]
    if token:
        source = hardware_token.token_signer(token, token_label, key_label, _pin)
    elif key:
        source = nullcontext(keys.load_key(key, _password(twice=False)))
    with source as signer:
        signing.sign(turn, signer, authority)
        name = holder(signer.signing_cert)
    if authority:
        _tell_of_stamp("The signature", authority.stamp)
    note_other_name(turn.role.role, turn.role.name, name)
    rest = ", ".join(other.role for other in turn.still_to_sign)
    note(
        f"{name} signed {pdf} as {turn.role.role}. " + (f"Still to sign: {rest}." if rest else "Every role has signed.")
    )


def timestamp(
    pdf: ReleasePath,
    url: Annotated[str, typer.Option("--timestamp", "--url", metavar="URL", help="An RFC 3161 time authority.")],
    embed: Annotated[
        list[Path] | None, typer.Option(metavar="FILE...", help="Certificates, CRLs and OCSP responses to keep in it.")
    ] = None,
) -> None:
    """Add or renew a release's time stamp, so that its signatures outlive their certificates."""
    from calc.review.pdf.document import ReleasedPdf
    from calc.review.seals.evidence import read_evidence
    from calc.review.seals.stamping import add_stamp
    from calc.review.seals.time_authority import TimeAuthority

    authority = TimeAuthority(url)
    add_stamp(ReleasedPdf(pdf), authority, read_evidence(embed or ()))
    _tell_of_stamp(str(pdf), authority.stamp)


def _tell_signer(turn: "Turn") -> None:
    for remark in (*turn.content.remarks, *turn.additions):
        note(remark)
    for name, correction in turn.content.audit.corrections.items():
        outcome = "so that it now fails, and this release will not verify" if correction.newly_fails else "see `verify`"
        warn(f"the results of {name} were corrected since Stressbook {turn.pdf.manifest.version}: {outcome}")
    for unchecked in turn.content.unchecked:
        note(f"Not checked: {unchecked}.")


def _tell_of_stamp(what: str, stamp: "Stamp") -> None:
    from calc.review.seals.certificates import now

    note(f"{what} has a {stamp}. Renew it before {stamp.certificate.not_valid_after:%Y-%m-%d}.")
    if stamp.time and abs((stamp.time - now()).total_seconds()) > _CLOCKS_DIFFER:
        warn("the authority's time is more than an hour from this computer's: one of the two clocks is wrong")


def note_other_name(role: str, expected: str, actual: str) -> None:
    if expected and expected.casefold().split() != actual.casefold().split():
        warn(f"the title page names {expected} as {role}, but the certificate is that of {actual}")


def _password(twice: bool) -> str:
    return _secret(PASSWORD_VARIABLE, "the key's password", "Password of the key", twice)


def _pin() -> str:
    """Never the variable of a key's password, which would use up the token's attempts."""
    return _secret(PIN_VARIABLE, "the token's PIN", "PIN of the token", twice=False)


def _secret(variable: str, what: str, prompt: str, twice: bool) -> str:
    if variable in os.environ:
        return os.environ[variable]
    if not sys.stdin or not sys.stdin.isatty():
        raise refuse(f"there is no terminal to ask for {what}: set {variable}")
    return str(typer.prompt(prompt, hide_input=True, confirmation_prompt=twice, err=True))
