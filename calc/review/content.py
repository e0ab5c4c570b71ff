"""Whether what a release says is what its inputs give, whoever signed it."""

from dataclasses import dataclass, field

from calc.project.calculated import Project
from calc.project.releases import Audit
from calc.review.audit import audit
from calc.review.document import ReleasedPdf


@dataclass
class Content:
    audit: Audit
    project: Project
    """As today's program calculates it from the attachments."""
    faults: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)


def examine_content(pdf: ReleasedPdf) -> Content:
    """Raises Unsound if the attachments cannot be calculated."""
    audited, project = audit(pdf)
    unchecked = ["that the printed pages show the attached results, which the signers vouch for"]
    return Content(audited, project, list(audited.faults), unchecked=unchecked)
