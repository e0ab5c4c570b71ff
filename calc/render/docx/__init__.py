"""The report as a Word document: the PDF's templates give HTML, which becomes paragraphs, tables and equations."""

from calc.render.docx.report import export

__all__ = ["export"]
