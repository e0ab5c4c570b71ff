"""Check the signatures of a release, offline."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from calc.project.releases import Manifest, Signature
from calc.review.document import ReleasedPdf, reading
from calc.review.updates import tampering


@dataclass
class Examined:
    role: str
    certificate: Any
    time: datetime.datetime | None
    damage: list[str] = field(default_factory=list)
    distrust: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return holder(self.certificate)

    @property
    def signature(self) -> Signature:
        return Signature(role=self.role, name=self.name, date=self.time.date() if self.time else None)


def holder(certificate: Any) -> str:
    return str(certificate.subject.native.get("common_name") or certificate.subject.human_friendly)


def out_of_date(certificate: Any) -> str | None:
    now = datetime.datetime.now(datetime.UTC)
    if now > certificate.not_valid_after:
        return f"the certificate expired on {certificate.not_valid_after:%Y-%m-%d}"
    if now < certificate.not_valid_before:
        return f"the certificate is not valid before {certificate.not_valid_before:%Y-%m-%d}"
    return None


def examine(pdf: ReleasedPdf, trusted: Sequence[Any] = ()) -> list[Examined]:
    """In the order of signing."""
    with reading("a signature"):
        return [_examine(pdf, signature, trusted) for signature in pdf.reader.embedded_signatures]


def _examine(pdf: ReleasedPdf, signature: Any, trusted: Sequence[Any]) -> Examined:
    found = Examined(signature.field_name, signature.signer_cert, signature.self_reported_timestamp)
    # With no roots of its own, a context would trust the machine's.
    context = ValidationContext(trust_roots=list(trusted), allow_fetching=False)
    status = validate_pdf_signature(signature, context, context, skip_diff=True)
    if not (status.intact and status.valid):
        found.damage.append("the signature is not intact: the signed bytes were altered")
    else:
        found.damage += tampering(pdf, signature)
    if cause := out_of_date(found.certificate):
        found.distrust.append(cause)
    elif not found.damage and not (status.trusted and _issuer_may_issue(found.certificate, status.validation_path)):
        found.distrust.append(_why_untrusted(found.certificate))
    return found


def _issuer_may_issue(certificate: Any, path: Any) -> bool:
    """Trust in a colleague's own certificate does not extend to others made with that colleague's key."""
    anchor = path.trust_anchor.certificate
    return bool(anchor.dump() == certificate.dump() or (anchor.ca and not out_of_date(anchor)))


def _why_untrusted(certificate: Any) -> str:
    if not may_sign(certificate):
        return "the certificate is not meant for signing documents: it lacks nonRepudiation"
    return "the certificate is not trusted: it is none of those given with --trust, and no valid one of them issued it"


def may_sign(certificate: Any) -> bool:
    return bool(certificate.key_usage_value) and "non_repudiation" in certificate.key_usage_value.native


def breaches(manifest: Manifest, signatures: list[Examined]) -> Iterator[str]:
    """Of the rules on who signs, and in what order. Roles that are yet to sign are no breach."""
    fields, signed = [role.field for role in manifest.roles], [signature.role for signature in signatures]
    for name in signed:
        if name not in fields:
            yield f"the signature {name!r} belongs to no role of this report"
    if [name for name in signed if name in fields] != [name for name in fields if name in signed]:
        yield f"the roles did not sign in their order, which is {', '.join(fields)}"
    first_use: dict[bytes, str] = {}
    for signature in signatures:
        earlier = first_use.setdefault(signature.certificate.public_key.sha256, signature.role)
        if earlier != signature.role and not manifest.allow_shared_key:
            yield f"one key signed as both {earlier} and {signature.role}, which the project does not allow"
