"""Have WeasyPrint lay out pieces of a part of the report, such as a chapter."""

import contextlib
import io
import os
import tempfile
from bisect import bisect_right
from functools import cache, partial
from multiprocessing.util import Finalize
from pathlib import Path
from typing import Any, NamedTuple

from calc.project.problems import refuse
from calc.render.assets import FONT_FILES, TEMPLATES, Face, font_path
from calc.render.pdf.floats import with_a_figure_floated
from calc.render.pdf.fonts import REPLACEMENT, printable
from calc.render.pdf.holes import Piece, Punch
from calc.render.pdf.internals import POINTS_PER_PIXEL, Node, Painted, paint, remove_font_files, without_library_search
from calc.render.pdf.marks import BOUNDS, MARKER, PLACEHOLDER, Rectangle
from calc.render.pdf.page import PAPERS, Paper
from calc.render.pdf.strip import FORCED, Slice, Strip, keeps_after, slices_of
from calc.render.pdf.strokes import EVERYWHERE, Strokes
from calc.render.workers import results_of

OWN_STYLES = "pdf/report.css"
_START, _END = f"{BOUNDS}start", f"{BOUNDS}end"
_ENDLESS = 1_000_000
_OVERHANG = 24
"""How far outside its blocks a strip may paint, in points."""
_MOST_FLOATS = 6


class _Marks(NamedTuple):
    """Of a page. A rectangle is its left, top, right and bottom, in points from the top left corner."""

    anchors: dict[str, Rectangle]
    links: list[tuple[str, Rectangle]]
    bookmarks: list[tuple[int, str, float]]


@cache
def load_weasyprint() -> Any:
    try:
        # It prints its own advice before it raises.
        with contextlib.redirect_stdout(io.StringIO()), without_library_search():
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
def fonts_and_styles(extra_styles: str) -> tuple[Any, Any]:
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
    Finalize(None, remove_font_files, (fonts,), exitpriority=0)  # unlike atexit, it also runs at a worker's end
    faces: list[tuple[str, Face]] = [("STIXGeneral", face) for face in FONT_FILES if face != "fallback"]
    css = "".join(
        f"@font-face {{font-family: {family}; src: url({font_path(face).as_uri()});"
        f"font-weight: {'bold' if 'bold' in face else 'normal'};"
        f"font-style: {'italic' if 'italic' in face else 'normal'}}}"
        for family, face in [*faces, ("DejaVu Sans", "fallback")]
    )
    css += (TEMPLATES / OWN_STYLES).read_text(encoding="utf-8") + extra_styles
    return fonts, weasyprint.CSS(string=css, font_config=fonts, url_fetcher=_fetcher())


def lay_out_strips(pieces: list[Piece], paper: Paper, extra_styles: str = "") -> list[list[Strip] | None]:
    """For each piece its strips, one more for each page break that it forces; or None if it needs real pages.

    Each piece has a page to itself, so it comes out the same whichever others go with it.
    """
    html = "".join(
        f'<div id="{_START}" class="{BOUNDS}{" follows" * piece.runs_on}"'
        f' style="height:1px;break-before:page"></div>{_printable(piece.html)}'
        f'<div id="{_END}" class="{BOUNDS}" style="height:1px"></div>'
        for piece in pieces
    )
    found: list[list[Strip | None]] = []
    document = rendered(html, paper._replace(height=_ENDLESS, first_bottoms=()), extra_styles)
    for marks, painted in zip(list(map(_marks, document.pages)), paint(document), strict=True):
        is_first = not found or (_START in marks.anchors and len(found) < len(pieces))
        found += [[]] * is_first
        if not is_first or _blocks(painted) or painted.fonts:
            found[-1].append(_strip(pieces[len(found) - 1], painted, marks, paper, not is_first))
    return [None if None in strips else [strip for strip in strips if strip] for strips in found]


def lay_out_side_by_side(shares: list[list[Piece]], paper: Paper, extra_styles: str) -> list[list[list[Strip] | None]]:
    """Each share on a core of its own."""
    fonts_and_styles(extra_styles)  # once, and not in each process
    return results_of([partial(lay_out_strips, share, paper, extra_styles) for share in shares])


def warm_up() -> None:
    """The first layout is slow, and loads the fonts and the usual styles."""
    lay_out_strips([Piece("<p>8 <i>8</i> <b>8</b></p>")], PAPERS["a4"], "")


def lay_out_pages(piece: Piece, paper: Paper, extra_styles: str = "") -> list[Strip]:
    """As WeasyPrint breaks it into pages, from the top of one."""
    html: str | None = f'{_printable(piece.html)}<div id="{_END}" class="end"></div>'
    for _ in range(_MOST_FLOATS):
        if html is not None:
            document = rendered(html, paper, extra_styles)
            pages = list(map(_marks, document.pages))
            anchors = [{name: paper.upright(edges) for name, edges in each.anchors.items()} for each in pages]
            html = with_a_figure_floated(html, anchors, paper)
    return [_whole_page(piece, painted, marks, paper) for marks, painted in zip(pages, paint(document), strict=True)]


def _printable(html: str) -> str:
    return printable(html).replace(MARKER, REPLACEMENT)


def rendered(html: str, paper: Paper, extra_styles: str = "") -> Any:
    """WeasyPrint's document."""
    weasyprint, (fonts, styles) = load_weasyprint(), fonts_and_styles(extra_styles)
    margins = " ".join(f"{margin}pt" for margin in (paper.top, paper.right, paper.bottom, paper.left))
    sheet = f"@page {{size: {paper.width}pt {paper.height}pt; margin: {margins}}}"
    feet = (f"@page :nth({page}) {{margin-bottom: {foot}pt}}" for page, foot in enumerate(paper.first_bottoms, 1))
    stylesheets = [weasyprint.CSS(string=sheet), styles, weasyprint.CSS(string="".join(feet))]
    # With no language, Pango would shape the text after the machine's locale.
    source = weasyprint.HTML(string=f'<html lang="en">{html}', url_fetcher=_fetcher())
    return source.render(font_config=fonts, stylesheets=stylesheets)


def _marks(page: Any) -> _Marks:
    def in_points(edges: Any) -> Rectangle:
        return [round(edge * POINTS_PER_PIXEL, 2) for edge in edges]

    return _Marks(
        {name: in_points(edges) for name, edges in page.anchors.items()},
        [(target, in_points(edges)) for kind, target, edges, _ in page.links if kind == "internal"],
        [(level, label, in_points(place)[1]) for level, label, place, _ in page.bookmarks],
    )


def _blocks(painted: Painted) -> list[Node]:
    return [block for block in painted.blocks if not block.tag.startswith(f"div.{BOUNDS}")]


def _strip(piece: Piece, painted: Painted, marks: _Marks, paper: Paper, is_forced: bool) -> Strip | None:
    blocks = _blocks(painted)
    start = marks.anchors.get(_START, [paper.top] * 4)[3]
    slices = slices_of(blocks, is_forced) if blocks else [_one_slice(start, start)]
    top, bottom = slices[0].top, slices[-1].bottom
    strip, is_sound = _filled(piece, slices, painted, marks, paper)
    # What is placed by the edges of the page, or sized by them, shows itself by lying far off.
    reach = [edge for stroke in strip.strokes for edge in stroke[:2] if abs(edge) < EVERYWHERE]
    is_astray = any(not top - _OVERHANG < edge < bottom + _OVERHANG for edge in reach)
    is_too_tall = bottom > _ENDLESS / 5 or any(each.bottom - each.top > paper.text_height for each in slices)
    if is_astray or is_too_tall or not is_sound or painted.is_tied_to_pages:
        return None
    margins = (top - start, marks.anchors.get(_END, [bottom] * 4)[1] - bottom)
    return strip._replace(margins=margins, keeps_after=any(map(keeps_after, blocks[-1:])))


def _whole_page(piece: Piece, painted: Painted, marks: _Marks, paper: Paper) -> Strip:
    # An own template may have left the end inside something that is not shown.
    bottom = marks.anchors.get(_END, [painted.height] * 4)[1]
    strip, is_sound = _filled(piece, [_one_slice(paper.top, bottom)], painted, marks, paper)
    if not is_sound:
        cure = "remove `opacity` or `visibility` from it, and from what holds it"
        raise refuse(f"the project's own styles keep a formula or a figure from being drawn: {cure}", "templates")
    return strip._replace(sheet=[*painted.media_box, painted.height])


def _one_slice(top: float, bottom: float) -> Slice:
    return Slice(top, bottom, FORCED, "", False, None, {}, [], [], [])


def _filled(piece: Piece, slices: list[Slice], painted: Painted, marks: _Marks, paper: Paper) -> tuple[Strip, bool]:
    """Gives each slice its marks. Also says whether the operators have all their holes."""
    ends = [each.bottom for each in slices[:-1]]
    tops = {name[len(PLACEHOLDER) :]: edges[1] for name, edges in marks.anchors.items() if name.startswith(PLACEHOLDER)}
    anchors = {name: edges for name, edges in marks.anchors.items() if not name.startswith((PLACEHOLDER, BOUNDS))}
    for name, (_, top, _, bottom) in anchors.items():
        slices[bisect_right(ends, min(top + 2, (top + bottom) / 2) + 0.02)].anchors[name] = anchors[name]
    for target, edges in marks.links:
        slices[bisect_right(ends, (edges[1] + edges[3]) / 2)].links.append((target, edges))
    for level, label, top in marks.bookmarks:
        nearest = min(anchors, key=lambda name: abs(anchors[name][1] - top), default="")
        slices[bisect_right(ends, top + 1)].bookmarks.append((level, label, nearest, top))
    for slot in tops.keys() & {text.slot for text in painted.texts if text.slot}:
        slices[bisect_right(ends, tops[slot] + 1)].formulas.append((int(slot), tops[slot]))
    for each in slices:
        each.formulas.sort()

    faces = _faces(painted)
    punch = Punch(piece, painted.texts, {slot: (paper.left, top) for slot, top in tops.items()})
    strokes = Strokes(painted, faces, punch)
    letters: dict[Face, dict[str, str]] = {}
    for name, font in painted.fonts.items():
        letters.setdefault(faces[name], {}).update({str(glyph): text for glyph, text in font.letters.items()})
    return Strip(slices, strokes.strokes, strokes.resources, letters), punch.is_sound


def _faces(painted: Painted) -> dict[str, Face]:
    if any(font.file_size not in _faces_by_size() for font in painted.fonts.values()):
        raise refuse("a PDF embeds only our own fonts: remove the @font-face rule", f"templates/{OWN_STYLES}")
    return {name: _faces_by_size()[font.file_size] for name, font in painted.fonts.items()}


@cache
def _faces_by_size() -> dict[int, Face]:
    return {font_path(face).stat().st_size: face for face in FONT_FILES}
