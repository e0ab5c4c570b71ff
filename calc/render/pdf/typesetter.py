"""Turn parts of the report into pages, and lay out only those pieces that the cache does not hold."""

import hashlib
import json
import re
from collections.abc import Mapping
from functools import partial
from itertools import chain
from typing import NamedTuple

from calc.project.own_templates import bear_on_pdf
from calc.render.assets import TEMPLATES
from calc.render.cache import Cache
from calc.render.pdf.galley import Galley
from calc.render.pdf.holes import Piece, with_slots
from calc.render.pdf.page import Paper
from calc.render.pdf.paging import Typeset, broken_into_pages
from calc.render.pdf.part import OWN_STYLES, fonts_and_styles, lay_out_pages, lay_out_side_by_side
from calc.render.pdf.passage import Opening, Passage
from calc.render.pdf.pieces import pieces_of
from calc.render.pdf.strip import Strip
from calc.render.pdf.style import Style
from calc.render.standby import Standby

_Shelf = dict[str, list[Strip] | None]
"""The layouts of one part's pieces, by a digest of each."""
_Pieces = list[tuple[str, Piece]]
"""Each with its digest."""
_WORTH_A_CORE = 8000
"""Characters of HTML, which take about a quarter of a second."""


class Part(NamedTuple):
    """A chapter, or what one template gives."""

    name: str
    """Stays the same when the part changes, so that its other pieces are found again."""
    galley: Galley
    is_paged: bool = False
    """Whether it is designed for whole pages."""


class Typesetter:
    """For one set of styles. A part that needs real pages is left to WeasyPrint to break, and starts a page."""

    def __init__(self, style: Style, own: Mapping[str, str], cache: Cache, standby: Standby | None = None) -> None:
        """`own` are the project's templates."""
        self._standby = standby or Standby()
        self.paper, self._cache, self._is_ours = style.paper, cache, not bear_on_pdf(own)
        ours = [(TEMPLATES / name).read_text(encoding="utf-8") for name in style.stylesheets]
        self._theirs = "\n".join(own.get(name, "") for name in (OWN_STYLES, *style.stylesheets)).strip()
        # Styles that differ get fonts apart, so a font that an own template declares never reaches the true verdict.
        self._styles = "\n".join([*ours, "/* own templates */" * bool(own), self._theirs]).strip()
        # What own styles paint on a whole page needs real pages, and no two parts can share one.
        self.runs_on = not re.search(r"@page|\b(html|body)\b[^{}]*\{[^}]*background", self._theirs)
        self._shelves: dict[str, _Shelf] = {}
        self._pieces: dict[tuple[str, bool, str], _Pieces] = {}
        self._passages: dict[tuple[str, str], Passage] = {}

    def load(self) -> None:
        """WeasyPrint, the fonts and the styles, so that the processes that lay out need not each do it."""
        fonts_and_styles(self._styles)

    def is_ready(self, part: Part, pages_before: int) -> bool:
        """Whether `set` is likely to have nothing to lay out."""
        if self._as_last_set(part):
            return True
        pieces = self._cut(part, pages_before > 0)
        return not self._missing(part, pieces) and (
            self._has_strips(part, pieces) or not self._missing(part, _paged(part, self.paper.after(pages_before)))
        )

    def prepare(self, part: Part, pages_before: int) -> None:
        """Lay it out into the cache."""
        self._strips(part, self.paper.after(pages_before), pages_before > 0, 1)

    def set(self, part: Part, opening: Opening, cores: int = 1) -> Passage:
        self._cache.spare(self._key(part))
        passage = self._as_last_set(part)
        if not passage or passage.opening != opening:
            passage = broken_into_pages(self._strips(part, opening.paper, opening.follows, cores), opening)
            self._passages[part.name, part.galley.digest] = passage
            self._cache.put(self._passage_key(part), passage.to_bytes())
        return passage

    def _as_last_set(self, part: Part) -> Passage | None:
        key = part.name, part.galley.digest
        if key not in self._passages and (stored := self._cache.get(self._passage_key(part))):
            self._passages[key] = Passage.from_bytes(stored)
        return self._passages.get(key)

    def _strips(self, part: Part, paper: Paper, follows: bool, cores: int) -> list[Typeset]:
        pieces = self._cut(part, follows)
        if missing := self._missing(part, pieces):
            self._store(part, pieces, self._laid_out(missing, cores))
        if not self._has_strips(part, pieces):
            cut, pieces = pieces, _paged(part, paper)
            for digest, whole in self._missing(part, pieces).items():
                pages = self._standby.order(partial(lay_out_pages, whole.blank, paper, self._styles))()
                self._store(part, cut + pieces, {digest: pages})
        return [Typeset(strip, piece) for digest, piece in pieces for strip in self._shelves[part.name][digest] or ()]

    def _laid_out(self, pieces: dict[str, Piece], cores: int) -> _Shelf:
        longest_first = sorted(pieces, key=lambda digest: -len(pieces[digest].html))
        count = min(cores, len(pieces), 1 + sum(len(piece.html) for piece in pieces.values()) // _WORTH_A_CORE)
        shares = [longest_first[start::count] for start in range(count)]
        blanks = [[pieces[digest].blank for digest in share] for share in shares]
        made = self._standby.order(partial(lay_out_side_by_side, blanks, self.paper, self._styles))()
        return dict(zip(chain(*shares), chain(*made), strict=True))

    def _has_strips(self, part: Part, pieces: _Pieces) -> bool:
        return bool(pieces) and all(self._shelves[part.name][digest] is not None for digest, _ in pieces)

    def _cut(self, part: Part, runs_on: bool) -> _Pieces:
        """None of a part that is known to need real pages."""
        galley = part.galley
        if part.is_paged or not self.runs_on or ("<style" in galley.html and "@page" in galley.html):
            return []
        if (key := (part.name, runs_on, galley.digest)) not in self._pieces:
            if self._theirs:  # any of their selectors or counters may look from one piece into another
                first, *others = [with_slots(galley.html, galley.blocks)]
            else:
                first, *others = pieces_of(galley, self.paper.text_width, self._is_ours)
            pieces = (first._replace(runs_on=runs_on), *others)
            self._pieces[key] = [(_digest(f"{piece.blank[1:]}{piece.html}"), piece) for piece in pieces]
        return self._pieces[key]

    def _missing(self, part: Part, pieces: _Pieces) -> dict[str, Piece]:
        shelf = self._shelves.setdefault(part.name, {})
        # Another process may have laid them out since we last looked.
        if any(digest not in shelf for digest, _ in pieces) and (stored := self._cache.get(self._key(part))):
            for digest, strips in json.loads(stored).items():
                shelf[digest] = strips and list(map(Strip.from_json, strips))
        return {digest: piece for digest, piece in pieces if digest not in shelf}

    def _store(self, part: Part, pieces: _Pieces, made: _Shelf) -> None:
        """As many earlier pieces stay as there are present ones: a part may be set twice, and an edit undone."""
        shelf = self._shelves[part.name]
        shelf.update(made)
        present = dict(pieces)
        earlier = [digest for digest in shelf if digest not in present][-len(present) - 1 :]
        kept = {digest: shelf[digest] for digest in (*earlier, *present)}
        self._cache.put(self._key(part), json.dumps(kept, separators=(",", ":")).encode())

    def _key(self, part: Part) -> object:
        return ["strips", part.name, self.paper, self._styles]

    def _passage_key(self, part: Part) -> object:
        return ["passage", part.name, part.galley.digest, part.is_paged, self._is_ours, self._styles]


def _paged(part: Part, paper: Paper) -> _Pieces:
    whole = with_slots(part.galley.html, part.galley.blocks, for_pages=False)
    return [(_digest(f"{paper}{whole.html}"), whole)]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()
