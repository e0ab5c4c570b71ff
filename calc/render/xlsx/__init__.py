"""The calculation as a workbook of live formulas."""

from collections.abc import Mapping

from calc.render.outline import Outline
from calc.render.pages import Form
from calc.render.pdf.galley import Galley
from calc.render.site.chapters import SiteChapter
from calc.render.xlsx.book import Book, Page
from calc.render.xlsx.component import ComponentPages
from calc.render.xlsx.grid import Grid
from calc.render.xlsx.model import Model
from calc.render.xlsx.names import Names
from calc.render.xlsx.summary import WIDTHS, Summary
from calc.render.xlsx.verdicts import check_rows
from calc.sheet.message import say


def export(outline: Outline, pages: Mapping[str, Mapping[Form, bytes]]) -> bytes:
    book, names, parts = Book(outline), Names("History", "Журнал"), outline.project.parts
    summary = Summary(Page(book, names.sheet(book.words(say("Summary"))), WIDTHS), outline)
    sheets, models = {name: names.sheet(name) for name in parts}, {}
    for name, part in parts.items():
        rows_name = names.sheet(name, f" {book.words(say('rows'))}")
        models[name] = Model(part, outline, Grid(part.sheet, book.settings.units, sheets[name], rows_name), book.marks)
    for model in models.values():
        model.connect(models)
    checks = {model: check_rows(model) for model in models.values()}
    for name, model in models.items():
        ComponentPages(book, model, checks[model], _line_numbers(pages.get(name, {}))).write(outline.numbers[name])
    summary.write(checks)
    return book.close()


def _line_numbers(forms: Mapping[Form, bytes]) -> dict[str, str]:
    """From whichever form of the chapter was rendered."""
    if "pdf" in forms:
        lines = Galley.from_bytes(forms["pdf"]).lines
    else:
        lines = SiteChapter.from_bytes(forms["site"]).lines if "site" in forms else {}
    return {name: line.number for name, line in lines.items()}
