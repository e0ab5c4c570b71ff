"""Add one role's signature to a release, as an incremental update."""

import datetime
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from pyhanko.pdf_utils import layout
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.stamp import StaticStampStyle

from calc.project.problems import InputError, refuse
from calc.project.releases import Manifest, Role
from calc.project.signatories import role_title
from calc.render.language import Words
from calc.render.output import write_atomically
from calc.render.pdf.stamp import draw_row_stamp, draw_stamp, is_row
from calc.review.content import Content, examine_content
from calc.review.pdf.document import ReleasedPdf, Unsound
from calc.review.pdf.parser import Parser
from calc.review.pdf.updates import additions
from calc.review.seals.certificates import holder, now, out_of_date, unfit_to_sign
from calc.review.seals.roles import admits
from calc.review.seals.signatures import Examined, breaches, examine_seals
from calc.review.seals.time_authority import TimeAuthority
from calc.sheet.message import say


class Turn(NamedTuple):
    """A role whose turn it is to sign."""

    pdf: ReleasedPdf
    role: Role
    earlier: list[Examined]
    content: Content
    additions: list[str]

    @property
    def still_to_sign(self) -> list[Role]:
        return self.pdf.manifest.roles[len(self.earlier) + 1 :]


def take_turn(path: Path, role_name: str) -> Turn:
    pdf = ReleasedPdf(path)
    try:
        manifest, seals = pdf.manifest, examine_seals(pdf)
    except Unsound as cause:
        raise refuse(f"this cannot be signed: {cause}", path) from None
    earlier = seals.signatures
    if faults := [*seals.damage, *breaches(manifest, earlier)]:
        raise refuse(f"this cannot be signed, since {faults[0]}: take it again from whoever signed last", path)
    role = _role_named(manifest, role_name, path)
    signed = [signature.role for signature in earlier]
    if role.field in signed:
        raise refuse(f"{role.role} has signed already ({earlier[signed.index(role.field)].name})", path)
    waiting = next(other for other in manifest.roles if other.field not in signed)
    if waiting is not role:
        raise refuse(f"the roles sign in order, and {waiting.role} has not signed yet", path)
    try:
        content, added = examine_content(pdf), additions(pdf)
    except Unsound as cause:
        raise refuse(f"this cannot be signed: {cause}", path) from None
    if content.faults:
        raise refuse(f"this cannot be signed, since {content.faults[0]}: have it released again", path)
    return Turn(pdf, role, earlier, content, added)


def _role_named(manifest: Manifest, name: str, path: Path) -> Role:
    words = Words("si", manifest.language)
    for role in manifest.roles:
        if name.strip().casefold() in (role.role.casefold(), words(role_title(role.role)).casefold()):
            return role
    raise refuse(f"this report has no role {name!r}: use one of {', '.join(r.role for r in manifest.roles)}", path)


def sign(turn: Turn, signer: signers.Signer, authority: TimeAuthority | None = None) -> None:
    pdf, certificate = turn.pdf, signer.signing_cert
    if cause := out_of_date(certificate, now()):
        raise refuse(f"{cause}, so the signature would not verify: use a current key")
    if cause := unfit_to_sign(certificate):
        raise refuse(f"{cause}, so use another key")
    if not admits(turn.role, certificate):
        cause = f"the project names another certificate for {turn.role.role}, with the SHA-256 {turn.role.certificate}"
        raise refuse(f"{cause}: use its key, or name this one in project.yaml and release again", pdf.path)
    if cause := next(breaches(pdf.manifest, [*turn.earlier, Examined(turn.role.field, certificate, None)]), None):
        cure = "use another person's key, or release with `allow_shared_key: true` in project.yaml"
        raise refuse(f"this key has signed already, so it would be found that {cause}: {cure}", pdf.path)
    replace_with(pdf, lambda: _signed(turn, signer, authority), "signed")


def replace_with(pdf: ReleasedPdf, update: Callable[[], bytes], done: str) -> None:
    """Only once the updated file is known to be sound, since this may be the only copy."""
    with tempfile.TemporaryDirectory() as scratch:
        try:
            (trial := Path(scratch, "trial.pdf")).write_bytes(content := update())
            damage = examine_seals(ReleasedPdf(trial)).damage
        except (InputError, OSError):
            raise
        except Exception as error:  # a damaged file, or a token, can raise anything inside pyHanko
            raise refuse(f"this cannot be {done}: {str(error) or type(error).__name__}", pdf.path) from None
    if damage:
        raise refuse(f"this is left unchanged, since once {done} it would be found that {damage[0]}", pdf.path)
    if pdf.path.read_bytes() != pdf.content:
        raise refuse(f"the file changed while it was being {done}: try again", pdf.path)
    write_atomically(pdf.path.resolve(), content, mode=pdf.path.stat().st_mode & 0o777)


def _signed(turn: Turn, signer: signers.Signer, authority: TimeAuthority | None) -> bytes:
    writer = IncrementalPdfFileWriter.from_reader(Parser(turn.pdf.content))
    widget: Any = next(field for name, _, field in fields.enumerate_sig_fields(writer) if name == turn.role.field)
    left, bottom, right, top = map(float, widget.get_object()["/Rect"])
    words, certificate = Words("si", turn.pdf.manifest.language), signer.signing_cert
    assert certificate
    role = words(role_title(turn.role.role))
    about = signers.PdfSignatureMetadata(
        turn.role.field, "sha256", reason=role, name=holder(certificate), subfilter=fields.SigSeedSubFilter.PADES
    )
    with tempfile.TemporaryDirectory() as scratch:
        (stamp := Path(scratch, "stamp.pdf")).write_bytes(_stamp(certificate, role, words, right - left, top - bottom))
        whole_box = layout.SimpleBoxLayoutRule(layout.AxisAlignment.ALIGN_MID, layout.AxisAlignment.ALIGN_MID)
        style = StaticStampStyle.from_pdf_file(stamp, border_width=0, background_layout=whole_box)
        output = signers.PdfSigner(about, signer, timestamper=authority, stamp_style=style).sign_pdf(
            writer, existing_fields_only=True
        )
    return bytes(output.getvalue())


def _stamp(certificate: Any, role: str, words: Words, width: float, height: float) -> bytes:
    today = datetime.date.today()
    if is_row(height):
        return draw_row_stamp(holder(certificate), words(say("e-signed")), today, width, height)
    details = [
        words(say("{role}, signed digitally on {date}", role=role, date=words.date(today))),
        words(say("Certificate {digest}", digest=certificate.sha256.hex()[:32])),
    ]
    return draw_stamp(holder(certificate), details, width, height)
