"""The visible stamp of a signature, as a PDF of one small page."""

import datetime

from calc.render.cache import Cache
from calc.render.pdf.binding import Binder, Furniture
from calc.render.pdf.book import Book, Page
from calc.render.pdf.boxes import Canvas, fitted_text
from calc.render.pdf.gost.cells import Cell, together
from calc.render.pdf.gost.signatories import DATE, NAME, ROW, SIGNATURE
from calc.render.pdf.page import MILLIMETRE, Paper


def draw_stamp(name: str, details: list[str], width: float, height: float) -> bytes:
    def draw(canvas: Canvas, *_: int) -> None:
        scale = min(1.0, height / (22 + 11 * len(details)))
        baseline = height / 2 + (5.5 * len(details) - 4) * scale
        canvas.draw(fitted_text(name, 12 * scale, width - 16, "bold"), 8, baseline)
        for number, line in enumerate(details, 1):
            canvas.draw(fitted_text(line, 9 * scale, width - 16), 8, baseline - (1 + 11 * number) * scale)

    return _page(draw, width, height)


def is_row(height: float) -> bool:
    """Whether a field of this height is a row of a title block."""
    return abs(height / MILLIMETRE - ROW) < 0.1


def draw_row_stamp(name: str, mark: str, day: datetime.date, width: float, height: float) -> bytes:
    """The signer's name has the first of the cells that the field covers, and the date the last."""
    date = Cell(width / MILLIMETRE - DATE, 0, DATE, ROW)
    signature = Cell(date.left - SIGNATURE, 0, SIGNATURE, ROW)
    if signature.left > NAME / 2:
        boxes = [Cell(0, 0, NAME, ROW).text(name, centred=False), signature.text(mark, 8, "italic")]
    else:
        boxes = [signature.text(name, 8, "italic")]
    stamp = together([*boxes, date.text(f"{day:%d.%m.%y}", 8)])
    return _page(lambda canvas, *_: canvas.draw(stamp, 0, 0), width, height)


def _page(draw: Furniture, width: float, height: float) -> bytes:
    book = Book(Paper(width, height))
    book.pages.append(Page([0, 0, width, height], []))
    return Binder(book, draw, Cache()).to_bytes()
