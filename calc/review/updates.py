"""What was added to a release after a signature, and whether that is tampering."""

from collections.abc import Iterator
from typing import Any

from asn1crypto import cms
from pyhanko.sign import diff_analysis as analysis
from pyhanko.sign.diff_analysis.rules import file_structure_rules, form_field_rules, metadata_rules
from pyhanko.sign.validation.status import SignatureCoverageLevel

from calc.review.document import ReleasedPdf

# After a signature only the release's own fields may be signed. A new field could cover a page with its appearance.
_ONLY_SIGNING = analysis.StandardDiffPolicy(
    global_rules=[
        file_structure_rules.CatalogModificationRule(),  # type: ignore[no-untyped-call]
        *(
            rule.as_qualified(analysis.ModificationLevel.LTA_UPDATES)
            for rule in (
                metadata_rules.DocInfoRule(),
                metadata_rules.MetadataUpdateRule(),  # type: ignore[no-untyped-call]
                file_structure_rules.XrefStreamRule(),
                form_field_rules.DSSCompareRule(),
                file_structure_rules.ObjectStreamRule(),
            )
        ),
    ],
    form_rule=analysis.FormUpdatingRule(
        field_rules=[form_field_rules.SigFieldCreationRule(), form_field_rules.SigFieldModificationRule()]
    ),
)


def tampering(pdf: ReleasedPdf, signature: Any) -> list[str]:
    """After an embedded signature or document time stamp, whose own bytes are intact."""
    signature.compute_integrity_info(_ONLY_SIGNING)
    if signature.coverage < SignatureCoverageLevel.ENTIRE_REVISION:
        return ["the signature does not cover all of the document"]
    if isinstance(signature.diff_result, Exception):
        return ["a later update changed a page, an attachment or other content after this signature"]
    is_last = signature.field_name == pdf.reader.embedded_signatures[-1].field_name
    return list(_outside_last_signature(pdf.content, signature)) if is_last else []


def additions(pdf: ReleasedPdf) -> list[str]:
    """A line for each harmless addition that a reader should know of."""
    return []


def _outside_last_signature(content: bytes, signature: Any) -> Iterator[str]:
    _, gap, rest, length = signature.byte_range
    if extra := len(content) - rest - length:
        yield f"{extra} bytes were appended after the last signature"
    used = len(cms.ContentInfo.load(signature.pkcs7_content).dump())
    if content[gap + 1 + 2 * used : rest - 1].strip(b"0"):
        yield "the padding of the last signature was altered"
