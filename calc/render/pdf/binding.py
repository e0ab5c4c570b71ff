"""Bind a book's pages into one PDF: shared fonts, running heads, links and bookmarks."""

import json
import zlib
from collections.abc import Callable, Iterable
from typing import Any

from calc.render.assets import Face
from calc.render.cache import Cache
from calc.render.pdf import fonts
from calc.render.pdf.book import Book, Heading, Page
from calc.render.pdf.boxes import Box, Canvas
from calc.render.pdf.galley import Glyphs
from calc.render.pdf.holes import GLYPHS
from calc.render.pdf.marks import Rectangle
from calc.render.pdf.passage import OF_ONE_PLACE, Leaf
from calc.render.pdf.pdf_file import PdfFile, string

Furniture = Callable[[Canvas, int, int], None]
"""Draws the running head and foot of page x of y."""
_ABOVE = 12
"""How far above its target a link lands, in points."""


class Binder:
    """A PDF to which fields, attachments and metadata can still be added."""

    def __init__(
        self,
        book: Book,
        furniture: Furniture,
        cache: Cache,
        glyphs: Iterable[Glyphs] = (),
        notice: Box | None = None,
    ) -> None:
        """`glyphs` are those of the formulas. `notice` goes over all else on each page; it is as wide as the paper."""
        self.file, self.title, self.creator = PdfFile(), "", ""
        pages = book.pages
        self.anchors: dict[str, tuple[int, Rectangle]] = {
            name: (index, place)
            for index, page in enumerate(pages)
            for leaf in page.leaves
            for name, place in leaf.anchors.items()
        }
        self._pages: list[dict[str, Any]] = [{"/Type": "/Page", "/MediaBox": page.media_box} for page in pages]
        self._references = list(map(self.file.add, self._pages))
        tree = self.file.add({"/Type": "/Pages", "/Count": len(pages), "/Kids": self._references})
        self.file.catalogue["/Pages"] = tree
        embedded: dict[str, str] = {}
        self._fonts, self._resources = self.file.add(embedded), dict[str, Any]()
        used = _glyphs_of(book, glyphs)
        for index, page in enumerate(pages):
            resources: dict[str, Any] = {"/Font": self._fonts}
            contents = [self._content(leaf, resources) for leaf in page.leaves]
            furniture(canvas := Canvas(used), index + 1, len(pages))
            over = [canvas.operators(), *([_stamped(notice, page.media_box, used)] if notice else [])]
            contents.append(self.file.stream("\n".join(over).encode("latin-1")))
            self._pages[index] |= {"/Parent": tree, "/Resources": resources, "/Contents": contents}
            self._add_links(index, page)
        embedded |= {f"/{face}": self._embed(face, used[face], cache) for face in sorted(used)}

    @property
    def page_count(self) -> int:
        return len(self._pages)

    def annotate(self, index: int, annotation: dict[str, Any]) -> str:
        reference = self.file.add({"/Type": "/Annot", "/P": self._references[index], **annotation})
        self._pages[index].setdefault("/Annots", []).append(reference)
        return reference

    def add_bookmarks(self, headings: list[Heading]) -> None:
        """Sections are folded into their chapters."""
        outline: dict[str, Any] = {"/Type": "/Outlines"}
        root = chapter = (outline, self.file.add(outline))
        last: dict[str, tuple[dict[str, Any], str]] = {}
        for heading in headings:
            parent, above = chapter if heading.level > 1 else root
            item = {"/Title": string(heading.label), "/Parent": above, "/Dest": self._at(heading.page - 1, heading.top)}
            reference = parent["/Last"] = self.file.add(item)
            parent.setdefault("/First", reference)
            parent["/Count"] = parent.get("/Count", 0) + (1 if parent is outline else -1)
            if above in last:
                last[above][0]["/Next"], item["/Prev"] = reference, last[above][1]
            last[above] = (item, reference)
            chapter = (item, reference) if heading.level == 1 else chapter
        self.file.catalogue |= {"/Outlines": root[1], "/PageMode": "/UseOutlines"}

    def to_bytes(self) -> bytes:
        self.file.about |= {
            key: string(text) for key, text in (("/Title", self.title), ("/Creator", self.creator)) if text
        }
        return self.file.to_bytes()

    def _at(self, index: int, top: float) -> str:
        return f"[ {self._references[index]} /XYZ 0 {top + _ABOVE:.2f} 0 ]"

    def _add_links(self, index: int, page: Page) -> None:
        """Written out at once, since there are thousands."""
        start = f"<< /Type /Annot /P {self._references[index]} /Subtype /Link /Rect"
        links = [
            self.file.add(f"{start} {rectangle} /Border [ 0 0 0 ] /F 4 /Dest {self._at(found[0], found[1][3])} >>")
            for leaf in page.leaves
            for target, rectangle in leaf.links
            if (found := self.anchors.get(target))
        ]
        if links:
            self._pages[index]["/Annots"] = links

    def _content(self, leaf: Leaf, resources: dict[str, Any]) -> str:
        """Also adds what it names to the page's `resources`."""
        renamed = {}
        for kind, given, resource in leaf.resources:
            name, is_of_one_place, _ = given.partition(OF_ONE_PLACE)
            if is_of_one_place:
                name = renamed[given] = f"{name}-{len(self._resources)}"
            if name not in self._resources:
                self._resources[name] = self.file.with_streams(resource, self._fonts)
            resources.setdefault(kind, {})[name] = self._resources[name]
        if not renamed:
            return self.file.stream(leaf.content, {"/Filter": "/FlateDecode"})
        operators = zlib.decompress(leaf.content)
        for given, name in renamed.items():
            operators = operators.replace(given.encode(), name.encode())
        return self.file.stream(operators)

    def _embed(self, face: Face, used: dict[int, str], cache: Cache) -> str:
        glyphs = sorted(used)
        program = cache.get_or_make(["font", face, glyphs], lambda: fonts.subset(face, glyphs))
        described = cache.get_or_make(["font description", face], lambda: json.dumps(fonts.description(face)).encode())
        font = fonts.font_object(face, used, program, json.loads(described))
        (descendant,) = font["/DescendantFonts"]
        descriptor = descendant["/FontDescriptor"] | {
            "/FontFile2": self.file.stream(program, {"/Length1": len(program)})
        }
        descendant["/FontDescriptor"] = self.file.add(descriptor)
        return self.file.add(self.file.with_streams(font | {"/DescendantFonts": [self.file.add(descendant)]}))


def _glyphs_of(book: Book, of_formulas: Iterable[Glyphs]) -> Glyphs:
    of_holes = {glyph: character for character, glyph in GLYPHS.items()}
    used = {face: known | of_holes for face, known in book.glyphs.items()}
    for glyphs in of_formulas:
        for face, drawn in glyphs.items():
            used.setdefault(face, {}).update(drawn)
    return used


def _stamped(notice: Box, media_box: list[float], glyphs: Glyphs) -> str:
    """From the page's bottom left corner, as on paper of its width, whatever size own styles gave the page."""
    left, bottom, right, top = media_box
    scale = min(right - left, top - bottom) / notice.width
    (canvas := Canvas(glyphs)).draw(notice, 0, 0)
    return f"q {scale:.4f} 0 0 {scale:.4f} {left:.2f} {bottom:.2f} cm\n{canvas.operators()}\nQ"
