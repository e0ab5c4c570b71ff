"""Add a time stamp of the whole document to a release, so that all before it outlives its certificates."""

from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.signers import PdfTimeStamper
from pyhanko.sign.validation import DocumentSecurityStore

from calc.project.problems import refuse
from calc.review.pdf.document import ReleasedPdf, Unsound
from calc.review.pdf.parser import Parser
from calc.review.seals.evidence import Evidence
from calc.review.seals.signatures import examine_seals
from calc.review.seals.signing import replace_with
from calc.review.seals.time_authority import TimeAuthority


def add_stamp(pdf: ReleasedPdf, authority: TimeAuthority, evidence: Evidence) -> None:
    try:
        _, damage = pdf.manifest, examine_seals(pdf).damage
    except Unsound as cause:
        raise refuse(f"this cannot be stamped: {cause}", pdf.path) from None
    if damage:
        raise refuse(f"this cannot be stamped, since {damage[0]}: take a sound copy from the archive", pdf.path)

    def stamped() -> bytes:
        writer = IncrementalPdfFileWriter.from_reader(Parser(pdf.content))
        if evidence != Evidence():
            DocumentSecurityStore.supply_dss_in_writer(
                writer,
                None,
                certs=evidence.certificates.values(),
                crls=evidence.lists.values(),
                ocsps=evidence.responses.values(),
            )
        output = PdfTimeStamper(authority).timestamp_pdf(writer, "sha256")
        return bytes(output.getvalue())

    replace_with(pdf, stamped, "stamped")
