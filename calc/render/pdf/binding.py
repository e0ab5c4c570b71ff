"""Bind parts into one PDF: shared fonts, running heads, links and bookmarks."""

import hashlib
import io
from collections.abc import Callable
from typing import Any

from pypdf import PdfReader, PdfWriter, generic

from calc.render.assets import Face
from calc.render.cache import Cache
from calc.render.pdf import fonts
from calc.render.pdf.boxes import Box, Canvas
from calc.render.pdf.galley import Rectangle
from calc.render.pdf.part import PageMarks, Part

Furniture = Callable[[Canvas, int, int], None]
"""Draws the running head and foot of page x of y."""


def joined_marks(parts: list[Part]) -> list[PageMarks]:
    """Of each page of the bound report."""
    pages: list[PageMarks] = []
    for part in parts:
        first, *others = part.pages
        if part.start:
            above = pages.pop()
            first = PageMarks(
                first.anchors | above.anchors, above.links + first.links, above.bookmarks + first.bookmarks
            )
        pages += [first, *others]
    return pages


class Binder:
    def __init__(self, parts: list[Part], furniture: Furniture, cache: Cache, notice: Box | None = None) -> None:
        """`notice` goes over all else on every page. It is as wide as the paper."""
        self.writer = PdfWriter()
        self.writer.pdf_header = "%PDF-1.7"
        self.marks = joined_marks(parts)
        self.anchors: dict[str, tuple[int, Rectangle]] = {
            name: (index, place) for index, marks in enumerate(self.marks) for name, place in marks.anchors.items()
        }
        glyphs: dict[Face, dict[int, str]] = {}
        font_tables, self._identity = [], hashlib.sha256()
        for part in parts:
            self._identity.update(part.pdf)
            pages: list[Any] = list(PdfReader(io.BytesIO(part.pdf)).pages)
            resources = pages[0]["/Resources"].clone(self.writer)
            if part.start:
                self._run_on(pages.pop(0), resources)
            for page in pages:
                self.writer.add_page(page)
            font_tables.append((resources["/Font"], part.font_names))
            for face, used in part.glyphs.items():
                glyphs.setdefault(face, {}).update(used)
        for index in range(len(self.marks)):
            canvas = Canvas(glyphs)
            furniture(canvas, index + 1, len(self.marks))
            self._draw_over(index, canvas.operators())
            if notice:
                (canvas := Canvas(glyphs)).draw(notice, 0, 0)
                self._stamp(index, canvas.operators(), notice.width)
        embedded = {face: self._embed(face, glyphs[face], cache) for face in sorted(glyphs)}
        for table, names in font_tables:
            for name, face in sorted((names | {face: face for face in embedded}).items()):
                table[generic.NameObject(f"/{name}")] = embedded[face]
        self._add_links()
        self._add_bookmarks()

    def convert(self, content: Any) -> Any:
        """Plain data as PDF objects: "/Name" is a name, other text a string, and bytes a stream."""
        if isinstance(content, generic.PdfObject):
            return content
        if isinstance(content, bytes):
            return self.stream(content)
        if isinstance(content, dict):
            converted = {generic.NameObject(key): self.convert(value) for key, value in content.items()}
            dictionary = generic.DictionaryObject(converted)
            return self.writer._add_object(dictionary) if "/Type" in content else dictionary
        if isinstance(content, list):
            return generic.ArrayObject(map(self.convert, content))
        if isinstance(content, str):
            return generic.NameObject(content) if content.startswith("/") else generic.TextStringObject(content)
        if isinstance(content, bool):
            return generic.BooleanObject(content)
        return generic.NumberObject(content) if isinstance(content, int) else generic.FloatObject(content)

    def stream(self, content: bytes, entries: dict[str, Any] | None = None, compress: bool = True) -> Any:
        stream: Any = generic.DecodedStreamObject()
        stream.set_data(content)
        stream = stream.flate_encode() if compress else stream
        stream.update({generic.NameObject(key): self.convert(value) for key, value in (entries or {}).items()})
        return self.writer._add_object(stream)

    def set(self, target: Any, entries: dict[str, Any]) -> None:
        target.update({generic.NameObject(key): self.convert(value) for key, value in entries.items()})

    def annotate(self, index: int, annotation: dict[str, Any]) -> Any:
        page: Any = self.writer.pages[index]
        reference = self.convert({"/Type": "/Annot", "/P": page.indirect_reference, **annotation})
        self.set(page, {"/Annots": [*page.get("/Annots", []), reference]})
        return reference

    def _run_on(self, first: Any, resources: Any) -> None:
        """Draw a part's first page on the last page so far, as a form, since the names of their resources clash."""
        page: Any = self.writer.pages[-1]
        about = {"/Type": "/XObject", "/Subtype": "/Form", "/BBox": list(map(float, first.mediabox))}
        form = self.stream(first["/Contents"].get_data(), about | {"/Resources": resources.indirect_reference})
        own = dict(page["/Resources"])
        forms = dict(own["/XObject"].get_object())
        self.set(page, {"/Resources": own | {"/XObject": forms | {(name := f"/part{len(forms)}"): form}}})
        self._append(page, f"q {name} Do Q")

    def _append(self, page: Any, operators: str) -> None:
        before = page.raw_get("/Contents")
        before = list(before) if isinstance(before, list) else [b"q\n", before, b"\nQ\n"]
        self.set(page, {"/Contents": [*before, f"\n{operators}\n".encode()]})

    def _stamp(self, index: int, operators: str, width: float) -> None:
        """From the page's bottom left corner, as on paper of that width, whatever size own styles gave the page."""
        left, bottom, right, top = map(float, self.writer.pages[index].mediabox)
        scale = min(right - left, top - bottom) / width
        self._draw_over(index, f"q {scale:.4f} 0 0 {scale:.4f} {left:.2f} {bottom:.2f} cm\n{operators}\nQ")

    def _draw_over(self, index: int, operators: str) -> None:
        self._identity.update(operators.encode())
        self._append(self.writer.pages[index], operators)

    def _embed(self, face: Face, used: dict[int, str], cache: Cache) -> Any:
        glyphs = sorted(used)
        program = cache.get_or_make(["font", face, glyphs], lambda: fonts.subset(face, glyphs))
        font = fonts.font_object(face, used, program)
        descriptor = font["/DescendantFonts"][0]["/FontDescriptor"]
        descriptor["/FontFile2"] = self.stream(program, {"/Length1": len(program)})
        return self.convert(font)

    def _add_links(self) -> None:
        for index, marks in enumerate(self.marks):
            for target, place in marks.links:
                if target in self.anchors:
                    page, (_, _, _, top) = self.anchors[target]
                    destination = [self.writer.pages[page].indirect_reference, "/XYZ", 0, top + 12, 0]
                    link = {"/Subtype": "/Link", "/Rect": place, "/Border": [0, 0, 0], "/F": 4, "/Dest": destination}
                    self.annotate(index, link)

    def _add_bookmarks(self) -> None:
        chapter = None
        for index, marks in enumerate(self.marks):
            for level, label, top in marks.bookmarks:
                page = self.writer.pages[index].indirect_reference
                fit = generic.Fit.xyz(0, top + 12, 0)
                parent = chapter if level > 1 else None
                item = self.writer.add_outline_item(
                    title=label, page_number=page, parent=parent, fit=fit, is_open=False
                )
                chapter = item if level == 1 else chapter
        self.writer.page_mode = "/UseOutlines"

    def to_bytes(self) -> bytes:
        # pypdf's own identifier is random, and two builds must give the same bytes.
        identifier = generic.ByteStringObject(self._identity.digest()[:16])
        self.writer._file_identifiers = generic.ArrayObject([identifier, identifier])
        self.writer.write(output := io.BytesIO())
        return output.getvalue()
