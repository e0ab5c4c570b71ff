"""The adapter: all that we use of WeasyPrint and pypdf beyond their documented interfaces, given out as plain data.

No other module may reach inside those libraries. tests/test_pdf_internals.py holds that, and tries each thing that
this module relies on, so it is the test to read when a new version of either breaks the report.
"""

import base64
import ctypes.util
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from calc.render.assets import package_folder

FONT_EMBEDDING = {"fontTools.subset": [], "fontTools.varLib.instancer": ["instantiateVariableFont"]}
"""What WeasyPrint imports only to embed fonts, which `paint` keeps it from doing."""
POINTS_PER_PIXEL = 0.75
SLOT = "data-slot"
"""The attribute of an element whose text is to be found again among a page's operators."""
_REFERENCE = re.compile(r"(\d+) 0 R")
_AVOIDING = ("avoid", "avoid-page")


class Node(NamedTuple):
    """A block, a row or a line of the text's normal flow. Its edges are in points from the top of the page."""

    tag: str
    """Its element's name and classes, as in a selector. A line has none."""
    top: float
    bottom: float
    children: list["Node"]
    baseline: float | None = None
    """Of a line."""
    is_header: bool = False
    """Of a table, to be repeated on each page."""
    keeps_before: bool = False
    keeps_inside: bool = False
    keeps_after: bool = False
    orphans: int = 1
    widows: int = 1


class Font(NamedTuple):
    """As one page uses it. Its file's size tells which of ours it is."""

    file_size: int
    letters: dict[int, str]
    """By the numbers of the glyphs."""


class Text(NamedTuple):
    """As much of one element's text as stands on one line."""

    place: tuple[float, float]
    """As the operator Tm before it has it."""
    text: str
    slot: str | None
    is_generated: bool
    """By the styles, as the number of a list's item is."""


class Painted(NamedTuple):
    """One page."""

    operators: list[str]
    """An operator with its operands in each. Lengths are in points from the top left corner."""
    resources: dict[str, Any]
    """Of the whole document, as `pdf_file` takes objects. Each "/Font" among them is None."""
    fonts: dict[str, Font]
    """By the names that the operators use."""
    media_box: list[float]
    height: float
    blocks: list[Node]
    """The children of <body>."""
    texts: list[Text]
    """In the order of the HTML."""
    is_tied_to_pages: bool
    """Whether it has columns, floats, or something that is repeated on each page."""


@contextmanager
def without_library_search() -> Iterator[None]:
    """For WeasyPrint's import on Linux, where it ends by loading Pango and the others by their file names.

    It first tries their names on other systems, and each of those searches starts ldconfig, gcc and ld.
    """
    search = ctypes.util.find_library
    if sys.platform == "linux":
        ctypes.util.find_library = lambda name: None
    try:
        yield
    finally:
        ctypes.util.find_library = search


def remove_font_files(configuration: Any) -> None:
    """WeasyPrint copies its fonts to a temporary folder, and leaves the removal to the garbage collector."""
    folder, configuration._folder = configuration._folder, None
    if folder:
        shutil.rmtree(folder, ignore_errors=True)


def paint(document: Any) -> list[Painted]:
    """The pages of a rendered document. Afterwards they have no links, anchors or bookmarks."""
    fonts: list[dict[str, Font]] = []
    painted: list[Painted] = []

    def paint_page(paint_it: Any, *arguments: Any) -> None:
        paint_it(*arguments)
        used = [font for font in dict.values(document.fonts) if font.to_unicode]
        fonts.append({font.hash: Font(len(font.file_content), font.to_unicode) for font in used})
        for font in used:  # or a page would depend on those before it
            font.to_unicode, font.widths = {}, {}

    def read_pages(_: object, pdf: Any) -> None:
        objects = [pdf.objects[int(reference.split()[0])] for reference in pdf.page_references]
        resources = _plain(objects[0]["Resources"], pdf)
        for page, entries, used in zip(document.pages, objects, fonts, strict=True):
            _, *operators = pdf.objects[int(entries["Contents"].split()[0])].stream  # the first turns y upwards
            boxes = list(page._page_box.descendants(placeholders=True))
            body = next((box for box in boxes if box.element_tag == "body"), None)
            painted.append(
                Painted(
                    [_as_bytes(operator).decode("latin-1") for operator in operators],
                    resources,
                    used,
                    list(entries["MediaBox"]),
                    page.height * POINTS_PER_PIXEL,
                    _node(body).children if body else [],
                    [_text(box) for box in boxes if type(box).__name__ == "TextBox" and box.text.strip()],
                    any(box.is_column or box.is_floated() or box.style["position"] == "fixed" for box in boxes),
                )
            )

    for page in document.pages:
        page.links, page.anchors, page.bookmarks = [], {}, []
        page.paint = partial(paint_page, page.paint)
    document.metadata.attachments = []
    document.fonts = _FontsNotEmbedded()
    document.write_pdf(finisher=read_pages, uncompressed_pdf=True)
    return painted


class _FontsNotEmbedded(dict[Any, Any]):
    """WeasyPrint notes here the fonts that it paints with, and embeds those that `values` returns."""

    def values(self) -> Any:
        return []


def _as_bytes(item: Any) -> bytes:
    if isinstance(item, bytes):
        return item
    return bytes(item.data) if hasattr(item, "data") else str(item).encode()


def _plain(item: Any, pdf: Any) -> Any:
    if hasattr(item, "stream"):
        content = b"\n".join(map(_as_bytes, item.stream))
        return _plain(item.extra, pdf) | {"stream": base64.b64encode(content).decode()}
    if isinstance(item, dict):
        return {f"/{key}": None if key == "Font" else _plain(value, pdf) for key, value in item.items()}
    if isinstance(item, list):
        return [_plain(member, pdf) for member in item]
    if isinstance(item, int | float):
        return item
    token = _as_bytes(item).decode("latin-1")
    return _plain(pdf.objects[int(found[1])], pdf) if (found := _REFERENCE.fullmatch(token)) else token


def _node(box: Any) -> Node:
    style = box.style
    if type(box).__name__ == "LineBox":
        top = box.position_y * POINTS_PER_PIXEL
        return Node("", top, top + box.height * POINTS_PER_PIXEL, [], top + box.baseline * POINTS_PER_PIXEL)
    top = box.border_box_y() * POINTS_PER_PIXEL
    return Node(
        ".".join([box.element_tag, *box.element.get("class", "").split()]),
        top,
        top + box.border_height() * POINTS_PER_PIXEL,
        [_node(child) for child in getattr(box, "children", ()) if child.is_in_normal_flow()],
        None,
        getattr(box, "is_header", False),
        style["break_before"] in _AVOIDING,
        style["break_inside"] in _AVOIDING,
        style["break_after"] in _AVOIDING,
        style["orphans"],
        style["widows"],
    )


def _text(box: Any) -> Text:
    place = (round(box.position_x, 6), round(box.position_y + box.baseline, 6))
    if box.element is None:  # in a margin of the page
        return Text(place, box.text, None, True)
    return Text(place, box.text, box.element.get(SLOT), "::" in box.element_tag)


def text_libraries() -> dict[str, str]:
    """The versions of the system's libraries with which WeasyPrint shapes text."""
    from weasyprint.text.ffi import ffi, fontconfig, harfbuzz, pango

    ffi.cdef("const char *hb_version_string(void); int FcGetVersion(void);", override=True)
    return {
        "pango": str(pango.pango_version()),
        "harfbuzz": ffi.string(harfbuzz.hb_version_string()).decode(),
        "fontconfig": str(fontconfig.FcGetVersion()),
    }


def colour_profile() -> bytes:
    """sRGB, which WeasyPrint ships."""
    return (package_folder("weasyprint") / "pdf" / "sRGB2014.icc").read_bytes()


def operations(content: bytes) -> list[tuple[Any, bytes]]:
    """The operands and the operator of each operation in a page's content. Strings stay bytes."""
    from pypdf.generic import ContentStream, DecodedStreamObject

    (stream := DecodedStreamObject()).set_data(content)
    return ContentStream(stream, None, "bytes").operations
