"""Word's XML as text. Word refuses a file whose elements are out of the schema's order, so that order is kept here."""

import re
from html import escape
from typing import Any

Element = Any
"""Of lxml."""

TWIPS = 20
"""In a point."""
TAB, BREAK = "<w:r><w:tab/></w:r>", "<w:r><w:br/></w:r>"
_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def writable(text: str) -> str:
    return _UNWRITABLE.sub("\ufffd", text)


def escaped(text: str) -> str:
    return escape(writable(text))


def run(text: str, properties: str = "") -> str:
    properties = properties and f"<w:rPr>{properties}</w:rPr>"
    return f'<w:r>{properties}<w:t xml:space="preserve">{escaped(text)}</w:t></w:r>'


def field_start(code: str) -> str:
    return f'{_mark("begin")}<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>{_mark("separate")}'


def _mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


FIELD_END = _mark("end")


def field(code: str, result: str = "") -> str:
    """Only Word knows its pages, so a field that gives one is empty until Word fills it in."""
    return field_start(code) + result + FIELD_END


def link(bookmark: str, runs: str) -> str:
    return f'<w:hyperlink w:anchor="{bookmark}" w:history="1">{runs}</w:hyperlink>'


def paragraph(style: str, content: str = "", keep: bool = False, properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keep}{properties}</w:pPr>{content}</w:p>'


def right_tab(width: float, leader: str = "none") -> str:
    return f'<w:tabs><w:tab w:val="right" w:leader="{leader}" w:pos="{round(width * TWIPS)}"/></w:tabs>'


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
