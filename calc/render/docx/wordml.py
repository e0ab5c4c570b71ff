"""Word's XML as text. Word refuses a file whose elements are out of the schema's order, so that order is kept here."""

import re
from html import escape
from typing import Any

Element = Any
"""Of lxml."""

TWIPS = 20
"""In a point."""
TAB, BREAK = "<w:r><w:tab/></w:r>", "<w:r><w:br/></w:r>"
NEW_PAGE = "<w:pageBreakBefore/>"
_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def writable(text: str) -> str:
    return _UNWRITABLE.sub("\ufffd", text)


def escaped(text: str) -> str:
    return escape(writable(text))


def run(text: str, properties: str = "") -> str:
    return _run(f'<w:t xml:space="preserve">{escaped(text)}</w:t>', properties)


def _run(content: str, properties: str = "") -> str:
    return f"<w:r>{properties and f'<w:rPr>{properties}</w:rPr>'}{content}</w:r>"


def field_start(code: str, properties: str = "") -> str:
    contents = (_mark("begin"), f'<w:instrText xml:space="preserve"> {code} </w:instrText>', _mark("separate"))
    return "".join(_run(content, properties) for content in contents)


def _mark(kind: str) -> str:
    return f'<w:fldChar w:fldCharType="{kind}"/>'


FIELD_END = _run(_mark("end"))


def for_word_only(runs: str) -> str:
    """Word has known this namespace since 2013; LibreOffice and previewers take the empty fallback."""
    return (
        '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
        'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
        f'<mc:Choice Requires="w15">{runs}</mc:Choice><mc:Fallback/></mc:AlternateContent>'
    )


def field(code: str, result: str = "", properties: str = "") -> str:
    """A field that gives a page is empty until the reader's program fills it in, in the look of that empty run."""
    return field_start(code, properties) + run(result, properties) + _run(_mark("end"), properties)


def link(bookmark: str, runs: str) -> str:
    return f'<w:hyperlink w:anchor="{bookmark}" w:history="1">{runs}</w:hyperlink>'


def paragraph(style: str, content: str = "", keep: bool = False, properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keep}{properties}</w:pPr>{content}</w:p>'


def right_tab(width: float) -> str:
    return f'<w:tabs><w:tab w:val="right" w:pos="{round(width * TWIPS)}"/></w:tabs>'


def cell(widths: list[float], content: str, properties: str = "") -> str:
    """`widths` are those of the columns that it spans."""
    span = f'<w:gridSpan w:val="{len(widths)}"/>' * (len(widths) > 1)
    width = sum(round(each * TWIPS) for each in widths)
    return f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{span}{properties}</w:tcPr>{content}</w:tc>'


def table_row(cells: list[str], is_whole: bool = True, is_header: bool = False) -> str:
    return f"<w:tr><w:trPr>{'<w:cantSplit/>' * is_whole}{'<w:tblHeader/>' * is_header}</w:trPr>{''.join(cells)}</w:tr>"


def table(style: str, widths: list[float], rows: list[str], has_header: bool = False) -> str:
    twips = [round(each * TWIPS) for each in widths]
    grid = "".join(f'<w:gridCol w:w="{each}"/>' for each in twips)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblLook w:val="{"0620" if has_header else "0600"}"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
