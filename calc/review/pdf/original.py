"""Whether a release is a known file to the byte, with nothing between it and its first signature."""

from calc.review.pdf.document import ReleasedPdf, reading
from calc.review.pdf.saves import end_of_save
from calc.review.pdf.updates import tampering


def is_signed_as(original: bytes, pdf: ReleasedPdf) -> bool:
    """Also true of the original itself, unsigned."""
    if original == pdf.content:
        return True
    if not pdf.content.startswith(original):
        return False
    with reading("a signature"):
        covered = {sum(list(one.byte_range)[-2:]): one for one in pdf.reader.embedded_regular_signatures}
        if not covered:
            return False
        # A file can begin with the original and yet make no use of it, so its own index must lead there.
        saves = (end_of_save(pdf.content, pdf.reader, revision) for revision in range(pdf.reader.total_revisions))
        ends = [save and save.end() for save in saves]
        expected = [len(original.rstrip()), len(pdf.content[: min(covered)].rstrip())]
        return ends[:2] == expected and not tampering(pdf, covered[min(covered)])
