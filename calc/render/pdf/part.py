"""Lay out one part of the report, such as a chapter, on pages.

A part has no fonts, page numbers or running heads, so it can be kept in a cache.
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

from calc.project.problems import refuse
from calc.render.assets import FONT_FILES, TEMPLATES, Face, font_path
from calc.render.pdf.floats import with_a_figure_floated
from calc.render.pdf.fonts import REPLACEMENT, metrics, printable
from calc.render.pdf.galley import MARKER, PLACEHOLDER, Galley, Glyphs, Rectangle, restored
from calc.render.pdf.page import Paper

OWN_STYLES = "pdf/report.css"
_POINTS_PER_PIXEL = 0.75
_END = "part:end"
_MOST_FLOATS = 6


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
    glyphs: Glyphs = field(default_factory=dict)
    start: float = 0
    """How far down its first page it starts. Below the top, it shares that page with the part before it."""
    end: float = 0
    """How far down its last page it reaches."""

    def to_bytes(self) -> bytes:
        return json.dumps(asdict(self) | {"pdf": base64.b64encode(self.pdf).decode()}, sort_keys=True).encode()

    @classmethod
    def from_bytes(cls, content: bytes) -> "Part":
        saved = json.loads(content)
        saved |= {"pdf": base64.b64decode(saved["pdf"]), "glyphs": restored(saved["glyphs"])}
        return cls(**saved | {"pages": [PageMarks(**page) for page in saved["pages"]]})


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


def lay_out_part(galley: Galley, paper: Paper, extra_styles: str = "", start: float = 0) -> Part:
    fonts, styles = _fonts_and_styles(paper._replace(first_bottoms=()), extra_styles)
    feet = (f"@page :nth({page}) {{margin-bottom: {foot}pt}}" for page, foot in enumerate(paper.first_bottoms, 1))
    stylesheets = [styles, load_weasyprint().CSS(string="".join(feet))]
    lead = f'<div class="run-on" style="height:{start}pt"></div>' if start else ""
    html: str | None = f'{lead}{printable(galley.html).replace(MARKER, REPLACEMENT)}<div id="{_END}" class="end"></div>'
    for _ in range(_MOST_FLOATS):
        if html is not None:
            # With no language, Pango would shape the text after the machine's locale.
            source = load_weasyprint().HTML(string=f'<html lang="en">{html}', url_fetcher=_fetcher())
            document = source.render(font_config=fonts, stylesheets=stylesheets)
            pages = [_marks(page) for page in document.pages]
            html = with_a_figure_floated(html, [marks.anchors for marks in pages], paper)
    # An own template may have left the end inside something that is not shown.
    end = paper.height - paper.top - pages[-1].anchors.pop(_END, [0] * 4)[3]
    part = Part(b"", pages, glyphs={face: dict(used) for face, used in galley.glyphs.items()}, start=start, end=end)
    drawings = [_drawings(marks, galley, paper) for marks in pages]
    for page in document.pages:
        page.links, page.anchors, page.bookmarks = [], {}, []
    document.metadata.attachments = []
    document.fonts = _FontsNotEmbedded()

    def put_formulas_in(_: object, pdf: Any) -> None:
        for reference, operators in zip(pdf.page_references, drawings, strict=True):
            page = pdf.objects[int(reference.split()[0])]
            _replace_markers(pdf.objects[int(page["Contents"].split()[0])].stream, operators, paper)

    part.pdf = document.write_pdf(finisher=put_formulas_in)
    faces = {font_path(face).stat().st_size: face for face in FONT_FILES}
    for font in dict.values(document.fonts):
        if len(font.file_content) not in faces:
            raise refuse("a PDF embeds only our own fonts: remove the @font-face rule", f"templates/{OWN_STYLES}")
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


def _drawings(marks: PageMarks, galley: Galley, paper: Paper) -> list[str]:
    drawings = []
    for name in [name for name in marks.anchors if re.fullmatch(rf"{PLACEHOLDER}\d+", name)]:
        block, top = galley.blocks[int(name.removeprefix(PLACEHOLDER))], marks.anchors.pop(name)[3]
        drawings.append(f"1 0 0 1 {paper.left:.2f} {top:.2f} cm\n{block.operators}")
        for target, edges in block.links:
            marks.links.append((target, [round(a + b, 2) for a, b in zip(edges, [paper.left, top] * 2, strict=True)]))
    return drawings


def _replace_markers(stream: list[Any], drawings: list[str], paper: Paper) -> None:
    """Each formula takes the place of its marker, so that the page's text is in reading order."""
    marker = f"<{metrics('regular').glyphs[MARKER]:04x}>".encode()
    places = [index for index, operator in enumerate(stream) if isinstance(operator, bytes) and marker in operator]
    scale = 1 / _POINTS_PER_PIXEL
    to_page = f"{scale:.6f} 0 0 {-scale:.6f} 0 {paper.height * scale:.4f} cm"
    for index, drawing in zip(places, drawings, strict=True):
        stream[index] = f"ET q {to_page}\n{drawing}\nQ BT".encode()
