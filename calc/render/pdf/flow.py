"""Lay the parts of a report one after another, each starting on the page where the last one ended."""

import copy
import hashlib
import math
import re
from collections.abc import Iterable, Mapping

from calc.render.assets import TEMPLATES
from calc.render.cache import Cache
from calc.render.pdf.galley import Galley
from calc.render.pdf.page import Paper
from calc.render.pdf.part import OWN_STYLES, Part, lay_out_part
from calc.render.pdf.style import Style

_LEAST_ROOM = 130
"""For a chapter's heading and its first lines, in points."""
_STRIDE = 12
"""Starts are rounded to this, so that a small change in one chapter seldom moves the next."""


class Flow:
    def __init__(self, style: Style, own: Mapping[str, str], cache: Cache) -> None:
        """`own` are the project's templates."""
        self.paper, self.cache = style.paper, cache
        ours = [(TEMPLATES / name).read_text(encoding="utf-8") for name in style.stylesheets]
        theirs = "\n".join(own.get(name, "") for name in (OWN_STYLES, *style.stylesheets))
        # Styles that differ get fonts apart, so a font that an own template declares never reaches the true verdict.
        self.styles = "\n".join([*ours, "/* own templates */" * bool(own), theirs])
        # What own styles paint on a whole page would be painted twice on a page that two parts share.
        self.runs_on = not re.search(r"@page|\b(html|body)\b[^{}]*\{[^}]*background", theirs)

    def start_after(self, parts: list[Part], least_room: float = _LEAST_ROOM) -> float:
        if not (parts and self.runs_on):
            return 0
        paper, end = self.paper.after(_pages_in(parts) - 1), parts[-1].end
        if paper.height - paper.top - (*paper.first_bottoms, paper.bottom)[0] - end < least_room:
            return 0
        return _STRIDE * max(math.ceil(end / _STRIDE), 1)

    def extended(self, parts: list[Part], galleys: Iterable[Galley], least_room: float = _LEAST_ROOM) -> list[Part]:
        for galley in galleys:
            start = self.start_after(parts, least_room)
            parts = [*parts, self._lay_out(galley, self.paper.after(_pages_in(parts) - bool(start)), start)]
        return parts

    def prepare(self, galleys: list[Galley]) -> None:
        """Fill the cache with parts that will start a page, somewhere after the first pages."""
        later = copy.copy(self)
        later.paper = self.paper.after(len(self.paper.first_bottoms))
        later.extended([], galleys)

    def prepare_at(self, galley: Galley, pages_before: int, start: float) -> None:
        self._lay_out(galley, self.paper.after(pages_before), start)

    def _lay_out(self, galley: Galley, paper: Paper, start: float) -> Part:
        key = ["part", hashlib.sha256(galley.to_bytes()).hexdigest(), paper, self.styles, start]
        made = self.cache.get_or_make(key, lambda: lay_out_part(galley, paper, self.styles, start).to_bytes())
        return Part.from_bytes(made)


def starts_of(parts: list[Part]) -> list[tuple[int, int]]:
    """As `prepare_at` takes them."""
    return [(_pages_in(parts[:index]) - bool(part.start), int(part.start)) for index, part in enumerate(parts)]


def _pages_in(parts: list[Part]) -> int:
    return sum(len(part.pages) - bool(part.start) for part in parts)
