"""keygen and sign"""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from calc.cli.terminal import note, warn
from calc.project.problems import refuse

PASSWORD_VARIABLE = "STRESSBOOK_KEY_PASSWORD"
ReleasePath = Annotated[Path, typer.Argument(metavar="PDF", help="A released report.")]


def keygen(
    name: Annotated[str, typer.Option(help="The name of the person who will sign.")],
    out: Annotated[Path, typer.Option(metavar="KEY.p12", help="The key. Its certificate goes beside it as KEY.pem.")],
    years: Annotated[int, typer.Option(min=1, max=100, help="How long the certificate is valid.")] = 10,
) -> None:
    """Make a self-signed key, for a team with no certificate authority."""
    from calc.review import keys

    key_file, certificate_file = keys.key_files(out, name)
    if not (password := _password(twice=True)):
        raise refuse("a key needs a password: give one that is not empty")
    keys.generate_key(name, password, years, key_file, certificate_file)
    note(f"Wrote {key_file}, which is secret, and {certificate_file}, which goes to those who verify.")


def sign(
    pdf: ReleasePath,
    role: Annotated[str, typer.Option(help="The role to sign for, such as prepared.")],
    key: Annotated[Path, typer.Option(metavar="KEY.p12", help="A PKCS#12 key.", exists=True, dir_okay=False)],
) -> None:
    """Sign a release for one role. The password comes from a prompt or STRESSBOOK_KEY_PASSWORD."""
    from calc.review import keys, signing
    from calc.review.signatures import holder

    turn = signing.take_turn(pdf, role)
    signer = keys.load_key(key, _password(twice=False))
    signing.sign(turn, signer)
    name = holder(signer.signing_cert)
    note_other_name(turn.role.role, turn.role.name, name)
    rest = ", ".join(other.role for other in turn.still_to_sign)
    note(
        f"{name} signed {pdf} as {turn.role.role}. " + (f"Still to sign: {rest}." if rest else "Every role has signed.")
    )


def note_other_name(role: str, expected: str, actual: str) -> None:
    if expected and expected.casefold().split() != actual.casefold().split():
        warn(f"the title page names {expected} as {role}, but the certificate is that of {actual}")


def _password(twice: bool) -> str:
    if PASSWORD_VARIABLE in os.environ:
        return os.environ[PASSWORD_VARIABLE]
    if not sys.stdin or not sys.stdin.isatty():
        raise refuse(f"there is no terminal to ask for the key's password: set {PASSWORD_VARIABLE}")
    return str(typer.prompt("Password of the key", hide_input=True, confirmation_prompt=twice, err=True))
