"""The visible stamp of a signature, as a PDF of one small page."""

import io

from pypdf import PdfWriter
from pypdf.generic import DictionaryObject, NameObject, StreamObject

from calc.render.cache import Cache
from calc.render.pdf.binding import Binder
from calc.render.pdf.boxes import Canvas, fitted_text
from calc.render.pdf.part import PageMarks, Part


def draw_stamp(name: str, details: list[str], width: float, height: float) -> bytes:
    def draw(canvas: Canvas, *_: int) -> None:
        scale = min(1.0, height / (22 + 11 * len(details)))
        baseline = height / 2 + (5.5 * len(details) - 4) * scale
        canvas.draw(fitted_text(name, 12 * scale, width - 16, "bold"), 8, baseline)
        for number, line in enumerate(details, 1):
            canvas.draw(fitted_text(line, 9 * scale, width - 16), 8, baseline - (1 + 11 * number) * scale)

    writer = PdfWriter()
    page = writer.add_blank_page(width, height)
    page[NameObject("/Resources")] = DictionaryObject({NameObject("/Font"): DictionaryObject()})
    page[NameObject("/Contents")] = writer._add_object(StreamObject())
    writer.write(blank := io.BytesIO())
    return Binder([Part(blank.getvalue(), [PageMarks({}, [], [])])], draw, Cache()).to_bytes()
