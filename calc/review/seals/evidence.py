"""Certificates and revocation data, from the user's files or from inside a release. None is trusted for being here."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from asn1crypto import crl, ocsp, x509
from asn1crypto import pdf as adobe
from pyhanko.pdf_utils import generic

from calc.project.certificates import blocks_in, parsed
from calc.project.problems import refuse
from calc.review.pdf.document import ReleasedPdf

_IN_FILE = "the PDF"


@dataclass
class Evidence:
    """Each is kept by its DER, so that it counts once."""

    certificates: dict[bytes, Any] = field(default_factory=dict)
    lists: dict[bytes, Any] = field(default_factory=dict)
    responses: dict[bytes, Any] = field(default_factory=dict)
    origins: dict[bytes, str] = field(default_factory=dict)
    """Of the revocation data, and of what could not be read."""

    def add(self, der: bytes, origin: str) -> bool:
        if der in self.certificates or der in self.lists or der in self.responses:
            return True
        if certificate := parsed(x509.Certificate, der):
            self.certificates[der] = certificate
            return True
        self.origins[der] = origin
        if revocations := parsed(crl.CertificateList, der):
            self.lists[der] = revocations
        elif response := parsed(ocsp.OCSPResponse, der) or _wrapped(parsed(ocsp.BasicOCSPResponse, der)):
            self.responses[der] = response
        return der in self.lists or der in self.responses

    def __or__(self, other: "Evidence") -> "Evidence":
        return Evidence(**{name: mine | vars(other)[name] for name, mine in vars(self).items()})


def _wrapped(basic: Any) -> Any:
    content = {"response_type": "basic_ocsp_response", "response": basic}
    return basic and ocsp.OCSPResponse({"response_status": "successful", "response_bytes": content})


def read_evidence(paths: Iterable[Path]) -> Evidence:
    """From PEM files, which may hold several things, or DER files."""
    found = Evidence()
    for path in paths:
        try:
            blocks = [der for label, der in blocks_in(path.read_bytes()) if not label.endswith(("KEY", "PARAMETERS"))]
        except ValueError:
            blocks = []
        if not blocks or not all(found.add(der, str(path)) for der in blocks):
            cause = "this is not a certificate, a revocation list or an OCSP response"
            raise refuse(f"{cause}: name a PEM or DER file of one, not the key", path)
    return found


def carried_by(pdf: ReleasedPdf) -> Evidence:
    found = Evidence()
    for der in _in_security_stores(pdf):
        found.add(der, _IN_FILE)
    for signature in pdf.reader.embedded_signatures:
        for der in _in_signed_data(signature.signed_data):
            found.add(der, _IN_FILE)
    return found


def _in_security_stores(pdf: ReleasedPdf) -> Iterator[bytes]:
    """Those of every revision, so that a later one cannot withdraw bad news."""
    seen: dict[int, Any] = {}
    for revision in range(pdf.reader.xrefs.total_revisions):
        pending = []
        with suppress(Exception):  # the first section of a linearised file has no catalogue
            pending.append(pdf.reader.get_historical_resolver(revision).root["/DSS"])
        while pending:
            entry = pending.pop().get_object()
            if id(entry) in seen:
                continue
            seen[id(entry)] = entry
            if isinstance(entry, generic.StreamObject):
                yield bytes(entry.data)
            elif isinstance(entry, dict):
                pending += [entry[key] for key in entry if key != "/TS"]
            elif isinstance(entry, list):
                pending += entry


def _in_signed_data(signed_data: Any) -> Iterator[bytes]:
    for choice in signed_data["certificates"] or ():
        if choice.name == "certificate":
            yield choice.chosen.dump()
    for choice in signed_data["crls"] or ():
        yield (choice.chosen if choice.name == "crl" else choice.chosen["other_rev_info"]).dump()
    for signer in signed_data["signer_infos"]:
        for attribute in (*(signer["signed_attrs"] or ()), *(signer["unsigned_attrs"] or ())):
            if attribute["type"].native == "adobe_revocation_info_archival":
                for value in attribute["values"]:
                    archive = adobe.RevocationInfoArchival.load(value.dump())
                    yield from (each.dump() for kind in ("crl", "ocsp") for each in archive[kind] or ())
            elif attribute["type"].native == "signature_time_stamp_token":
                for token in attribute["values"]:
                    yield from _in_signed_data(token["content"])
