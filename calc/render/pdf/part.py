"""Lay out one part of the report, such as a chapter, on pages of its own.

A part has no fonts, page numbers or running heads, so it can be made in parallel with others and kept in a cache.
"""

import atexit
import base64
import contextlib
import io
import json
import os
import re
import tempfile
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from markupsafe import Markup

from calc.project.problems import refuse
from calc.render.assets import FONT_FILES, TEMPLATES, Face, font_path
from calc.render.lines import Line
from calc.render.pdf.boxes import Box, Canvas, stacked
from calc.render.pdf.breaking import break_line
from calc.render.pdf.fonts import REPLACEMENT, metrics, printable
from calc.render.pdf.page import Paper
from calc.render.pdf.vector import Drawing

OWN_STYLES = "pdf/report.css"
_POINTS_PER_PIXEL = 0.75
_ROW_GAP = 4.0
_TALLEST_BLOCK = 260.0
_PLACEHOLDER = "formula:"
_MARKER = "\u2a0c"

Rectangle = list[float]


@dataclass
class PageMarks:
    anchors: dict[str, Rectangle]
    links: list[tuple[str, Rectangle]]
    bookmarks: list[tuple[int, str, float]]


@dataclass
class Part:
    pdf: bytes
    pages: list[PageMarks]
    font_names: dict[str, Face] = field(default_factory=dict)
    glyphs: dict[Face, dict[int, str]] = field(default_factory=dict)

    def to_bytes(self) -> bytes:
        return json.dumps(asdict(self) | {"pdf": base64.b64encode(self.pdf).decode()}, sort_keys=True).encode()

    @classmethod
    def from_bytes(cls, content: bytes) -> "Part":
        saved = json.loads(content)
        glyphs = {face: {int(n): text for n, text in used.items()} for face, used in saved["glyphs"].items()}
        pages = [PageMarks(**page) for page in saved["pages"]]
        return cls(base64.b64decode(saved["pdf"]), pages, saved["font_names"], glyphs)


class Formulas:
    """Stands in the HTML as empty blocks of the right height; formulas and figures are drawn where those land."""

    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        self.blocks: list[Box | Drawing] = []

    def __call__(self, lines: list[Line]) -> Markup:
        groups: list[list[Box]] = [[]]
        for row in (row for line in lines for row in break_line(line, self.paper.text_width)):
            if sum(box.ascent + box.descent + _ROW_GAP for box in groups[-1]) > _TALLEST_BLOCK:
                groups.append([])
            groups[-1].append(row)
        blocks = [stacked(group, _ROW_GAP) for group in groups]
        return Markup().join(self._reserve(block, block.ascent + block.descent) for block in blocks)

    def picture(self, svg: str) -> Markup:
        drawing = Drawing(svg)
        return self._reserve(drawing, drawing.height)

    def _reserve(self, block: Box | Drawing, height: float) -> Markup:
        self.blocks.append(block)
        attributes = f'id="{_PLACEHOLDER}{len(self.blocks) - 1}" style="height:{height:.2f}pt"'
        return Markup(f'<div class="formula" {attributes}>&#{ord(_MARKER)};</div>')


def load_weasyprint() -> Any:
    try:
        # It prints its own advice before it raises.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError:
        raise refuse(
            "writing a PDF needs the Pango library, which is not installed. Install it, or build with --no-pdf.\n"
            "  Debian, Ubuntu: apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz0b libfontconfig1\n"
            "  macOS: brew install pango\n"
            "  Windows, in MSYS2: pacman -S mingw-w64-ucrt-x86_64-pango"
        ) from None
    return weasyprint


@cache
def _fetcher() -> Any:
    allowed = {font_path(face).as_uri() for face in FONT_FILES}

    class OwnFilesOnly(load_weasyprint().URLFetcher):  # type: ignore[misc]
        """Images arrive as data: URIs, so our fonts are the only files that a page may ask for."""

        def fetch(self, url: str, headers: object = None) -> Any:
            if not url.startswith("data:") and url not in allowed:
                raise ValueError(f"{url} is outside the project")
            return super().fetch(url, headers)

    return OwnFilesOnly(allowed_protocols=("file", "data"))


@cache
def _fonts_and_styles(paper: Paper, extra_styles: str) -> tuple[Any, Any]:
    weasyprint = load_weasyprint()
    from weasyprint.text.fonts import FontConfiguration

    # An empty configuration keeps the machine's own fonts and hinting rules out of the report.
    with tempfile.TemporaryDirectory() as folder:
        (empty := Path(folder, "fonts.conf")).write_text("<fontconfig></fontconfig>")
        before = os.environ.get("FONTCONFIG_FILE")
        os.environ["FONTCONFIG_FILE"] = str(empty)
        try:
            fonts = FontConfiguration()
        finally:
            os.environ.pop("FONTCONFIG_FILE")
            os.environ.update({"FONTCONFIG_FILE": before} if before else {})
    atexit.register(_fonts_and_styles.cache_clear)  # it removes its temporary folder, but not once Python is closing
    faces: list[tuple[str, Face]] = [("STIXGeneral", face) for face in FONT_FILES if face != "fallback"]
    css = "".join(
        f"@font-face {{font-family: {family}; src: url({font_path(face).as_uri()});"
        f"font-weight: {'bold' if 'bold' in face else 'normal'};"
        f"font-style: {'italic' if 'italic' in face else 'normal'}}}"
        for family, face in [*faces, ("DejaVu Sans", "fallback")]
    )
    margins = " ".join(f"{margin}pt" for margin in (paper.top, paper.right, paper.bottom, paper.left))
    css += f"@page {{size: {paper.width}pt {paper.height}pt; margin: {margins}}}"
    css += (TEMPLATES / OWN_STYLES).read_text(encoding="utf-8") + extra_styles
    return fonts, weasyprint.CSS(string=css, font_config=fonts, url_fetcher=_fetcher())


class _FontsNotEmbedded(dict[Any, Any]):
    """WeasyPrint notes here the fonts that it paints with, and embeds those that `values` returns."""

    def values(self) -> Any:
        return []


def lay_out_part(html: str, formulas: Formulas, extra_styles: str = "") -> Part:
    fonts, styles = _fonts_and_styles(formulas.paper, extra_styles)
    source = load_weasyprint().HTML(string=printable(html).replace(_MARKER, REPLACEMENT), url_fetcher=_fetcher())
    document = source.render(font_config=fonts, stylesheets=[styles])
    part = Part(b"", [_marks(page) for page in document.pages])
    drawings = [_drawings(marks, formulas, part.glyphs) for marks in part.pages]
    for page in document.pages:
        page.links, page.anchors, page.bookmarks = [], {}, []
    document.metadata.attachments = []
    document.fonts = _FontsNotEmbedded()

    def put_formulas_in(_: object, pdf: Any) -> None:
        for reference, operators in zip(pdf.page_references, drawings, strict=True):
            page = pdf.objects[int(reference.split()[0])]
            _replace_markers(pdf.objects[int(page["Contents"].split()[0])].stream, operators, formulas.paper)

    part.pdf = document.write_pdf(finisher=put_formulas_in)
    faces = {font_path(face).stat().st_size: face for face in FONT_FILES}
    for font in dict.values(document.fonts):
        face = part.font_names[font.hash] = faces[len(font.file_content)]
        part.glyphs.setdefault(face, {}).update(font.to_unicode)
    return part


def _marks(page: Any) -> PageMarks:
    def rectangle(left: float, top: float, right: float, bottom: float) -> Rectangle:
        edges = (left, page.height - bottom, right, page.height - top)
        return [round(edge * _POINTS_PER_PIXEL, 2) for edge in edges]

    anchors = {name: rectangle(*edges) for name, edges in page.anchors.items()}
    links = [(target, rectangle(*edges)) for kind, target, edges, _ in page.links if kind == "internal"]
    bookmarks = [(level, label, rectangle(x, y, x, y)[3]) for level, label, (x, y), _ in page.bookmarks]
    return PageMarks(anchors, links, bookmarks)


def _drawings(marks: PageMarks, formulas: Formulas, glyphs: dict[Face, dict[int, str]]) -> list[str]:
    drawings, paper = [], formulas.paper
    for name in [name for name in marks.anchors if re.fullmatch(rf"{_PLACEHOLDER}\d+", name)]:
        block, top = formulas.blocks[int(name.removeprefix(_PLACEHOLDER))], marks.anchors.pop(name)[3]
        if isinstance(block, Drawing):
            drawings.append(block.operators(glyphs, paper.left + (paper.text_width - block.width) / 2, top))
        else:
            (canvas := Canvas(glyphs)).draw(block, paper.left, top - block.ascent)
            drawings.append(canvas.operators())
    return drawings


def _replace_markers(stream: list[Any], drawings: list[str], paper: Paper) -> None:
    """Each formula takes the place of its marker, so that the page's text is in reading order."""
    marker = f"<{metrics('regular').glyphs[_MARKER]:04x}>".encode()
    places = [index for index, operator in enumerate(stream) if isinstance(operator, bytes) and marker in operator]
    scale = 1 / _POINTS_PER_PIXEL
    to_page = f"{scale:.6f} 0 0 {-scale:.6f} 0 {paper.height * scale:.4f} cm"
    for index, drawing in zip(places, drawings, strict=True):
        stream[index] = f"ET q {to_page}\n{drawing}\nQ BT".encode()
