"""Which font has a character, and the subsets that the bound PDF embeds once for all chapters."""

import hashlib
import io
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from calc.render.assets import Face, font_path
from calc.render.pdf.metrics import metrics

REPLACEMENT = "\ufffd"


@lru_cache(maxsize=4096)
def face_for(character: str, wanted: Face) -> Face | None:
    faces: tuple[Face, ...] = (wanted, "regular", "fallback")
    return next((face for face in faces if character in metrics(face).glyphs), None)


def printable(text: str) -> str:
    """Characters that none of our fonts has become U+FFFD, where they would be blank boxes."""
    missing = {ord(c): REPLACEMENT for c in set(text) if c not in "\n\t" and face_for(c, "regular") is None}
    return text.translate(missing)


def subset(face: Face, glyphs: list[int]) -> bytes:
    """Glyphs keep their numbers, so pages laid out at different times can share the result."""
    from fontTools import subset as subsetting
    from fontTools.ttLib import TTFont

    options = subsetting.Options(retain_gids=True, hinting=False, notdef_outline=True, layout_features=[])
    options.drop_tables += ["FFTM", "GDEF", "GPOS", "GSUB", "MATH", "kern"]
    font = TTFont(font_path(face), recalcTimestamp=False, recalcBBoxes=False, lazy=True)
    subsetter = subsetting.Subsetter(options)
    subsetter.populate(gids=glyphs)
    subsetter.subset(font)
    font.save(output := io.BytesIO())
    return output.getvalue()


def description(face: Face) -> dict[str, Any]:
    """Of the whole font. Reading its name imports much of fontTools."""
    from fontTools.ttLib import TTFont

    known, font = metrics(face), TTFont(font_path(face), lazy=True)
    head, header = font["head"], font["hhea"]
    return {
        "/Type": "/FontDescriptor",
        "/FontName": font["name"].getDebugName(6),
        "/Flags": 4 + 2 + (64 if "italic" in face else 0),
        "/FontBBox": [round(edge * known.scale) for edge in (head.xMin, head.yMin, head.xMax, head.yMax)],
        "/ItalicAngle": round(font["post"].italicAngle),
        # The font's own ascent makes room for giant operators, and would make each line's text box overlap the next.
        "/Ascent": min(round(header.ascent * known.scale), 780),
        "/Descent": max(round(header.descent * known.scale), -220),
        "/CapHeight": 662,
        "/StemV": 80,
    }


def font_object(face: Face, used: Mapping[int, str], program: bytes, described: dict[str, Any]) -> dict[str, Any]:
    """The PDF font as plain data, in which bytes stand for streams. It lacks only `program` itself."""
    known, glyphs = metrics(face), sorted(used)
    tag = "".join(chr(65 + byte % 26) for byte in hashlib.sha256(program).digest()[:6])
    name = f"/{tag}+{described['/FontName']}"
    descendant = {
        "/Type": "/Font",
        "/Subtype": "/CIDFontType2",
        "/BaseFont": name,
        "/CIDSystemInfo": {"/Registry": "(Adobe)", "/Ordering": "(Identity)", "/Supplement": 0},
        "/CIDToGIDMap": "/Identity",
        "/FontDescriptor": described | {"/FontName": name},
        "/W": [entry for glyph in glyphs for entry in (glyph, [known.widths[glyph]])],
    }
    return {
        "/Type": "/Font",
        "/Subtype": "/Type0",
        "/BaseFont": name,
        "/Encoding": "/Identity-H",
        "/DescendantFonts": [descendant],
        "/ToUnicode": _to_unicode(used),
    }


def _to_unicode(used: Mapping[int, str]) -> bytes:
    # A search for "142 MPa" must find it, whichever kind of space keeps the two together.
    texts = {glyph: text.replace("\u00a0", " ") or " " for glyph, text in sorted(used.items())}
    pairs = [f"<{glyph:04x}> <{text.encode('utf-16-be').hex()}>" for glyph, text in texts.items()]
    lines = [
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
        "1 begincodespacerange\n<0000> <ffff>\nendcodespacerange",
    ]
    for start in range(0, len(pairs), 100):
        block = pairs[start : start + 100]
        lines += [f"{len(block)} beginbfchar", *block, "endbfchar"]
    return "\n".join([*lines, "endcmap CMapName currentdict /CMap defineresource pop end end"]).encode()
