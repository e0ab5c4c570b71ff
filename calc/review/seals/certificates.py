"""What a certificate says of itself: whose it is, when it holds, and what it is for."""

import datetime
from typing import Any

from pyhanko_certvalidator.sig_validate import DefaultSignatureValidator

_FOR_MACHINES = {"server_auth", "code_signing", "ocsp_signing"}


def now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)


def when(moment: datetime.datetime) -> str:
    return f"{moment.astimezone(datetime.UTC):%Y-%m-%d %H:%M:%S} UTC"


def holder(certificate: Any) -> str:
    return str(certificate.subject.native.get("common_name") or certificate.subject.human_friendly)


def out_of_date(certificate: Any, moment: datetime.datetime, called: str = "the certificate") -> str | None:
    if moment > certificate.not_valid_after:
        return f"{called} expired on {certificate.not_valid_after:%Y-%m-%d}"
    if moment < certificate.not_valid_before:
        return f"{called} is not valid before {certificate.not_valid_before:%Y-%m-%d}"
    return None


def allows(certificate: Any, *usages: str) -> bool:
    """Any of them. One that states no key usage is not restricted (RFC 5280, 4.2.1.3)."""
    return certificate.key_usage_value is None or bool(certificate.key_usage_value.native & {*usages})


def purposes(certificate: Any) -> set[str]:
    return set(certificate.extended_key_usage_value.native if certificate.extended_key_usage_value else ())


def unfit_to_sign(certificate: Any) -> str | None:
    head, stated = "the certificate is not meant for signing documents", purposes(certificate)
    if not allows(certificate, "digital_signature", "non_repudiation"):
        return f"{head}: it lacks both digitalSignature and nonRepudiation"
    if "time_stamping" in stated:
        return f"{head}: it is a time authority's"
    commits = certificate.key_usage_value is not None and allows(certificate, "non_repudiation")
    if not commits and stated & _FOR_MACHINES and stated <= {*_FOR_MACHINES, "client_auth"}:
        return f"{head}: it is for a server or a program"
    return None


def is_time_authority(certificate: Any) -> bool:
    """Time stamping is its only purpose (RFC 3161, 2.3)."""
    return purposes(certificate) == {"time_stamping"} and allows(certificate, "digital_signature", "non_repudiation")


def has_signed(certificate: Any, content: Any, signature: Any, algorithm: Any) -> bool:
    try:
        DefaultSignatureValidator().validate_signature(
            signature.native, content.dump(), certificate.public_key, algorithm
        )
    except Exception:  # a key of another type, or an unknown algorithm, raises all sorts
        return False
    return True


def has_issued(issuer: Any, certificate: Any) -> bool:
    return issuer.subject == certificate.issuer and has_signed(
        issuer, certificate["tbs_certificate"], certificate["signature_value"], certificate["signature_algorithm"]
    )
