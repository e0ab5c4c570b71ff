"""What changes most often is not laid out, but put into holes in the operators afterwards.

A formula, a figure or a page number has a slot, which is an element. And since digits are all of one width, a piece
may be laid out with each digit an 8: the text's nth digit then goes where the layout has its nth. Points and
commas count as digits, so that 9.876 and 10.12 have one layout. Nor does the target of a link bear on it.
"""

import html
import re
from collections.abc import Mapping
from typing import NamedTuple

from calc.render.pdf.fonts import printable
from calc.render.pdf.internals import POINTS_PER_PIXEL, SLOT, Text
from calc.render.pdf.marks import PLACEHOLDER, Block

GLYPHS = {character: ord(character) - 29 for character in "0123456789abcdef"}
"""What may stand in a hole, whatever the layout has there. All our fonts number these alike."""
_AS_GLYPHS = {ord(character): f"{ord(character) - 29:04x}" for character in (*GLYPHS, ".", ",")}
_DIGIT = re.compile("[0-9.,]")
_HOLE, _ANY = "\0", "8"
_PAGE_DIGITS, _DIGIT_WIDTH = 3, 500

_FORMULA = re.compile(rf'id="{PLACEHOLDER}(\d+)"')
_FOREIGN_SLOT = re.compile(rf"(?i){SLOT}(?=[^<>]*>)")
_PAGE = re.compile(r'data-page="([0-9]+)"(>\1(?=<))?')
_MARKUP = re.compile(r"<[^>]*>|&#?\w+;")
# A heading's text goes into its bookmark. A fingerprint's letters are no wider than digits, and it ends its line.
_NUMBER = re.compile(
    r"(?s)(<h[12]\b.*?</h[12]>)|<[^>]*>|&#?\w+;"
    r"|((?<=\s)[0-9a-f]{16}(?=</span>\s*</p>)|[0-9]+(?:([.,])[0-9]+)?)|([.,])"
)
_TARGET = re.compile(r'(<a (?:[^<>]* )?href="#)([A-Za-z0-9_.-]+)"')
_RIGHT_TO_LEFT = re.compile(
    "[\\u0590-\\u08ff\\u200f\\u202a-\\u202e\\u2066-\\u2069\\ufb1d-\\ufefe\\U00010800-\\U0001efff]"
)
_DIGIT_GLYPHS = re.compile(r"((?:001[13-9a-c]|000f)+)|[0-9a-f]{4}")
_ANY_PAGE = re.compile(r"001b(?:(?:>[-\d.]+<)?001b){2,}(?=(?:>[-\d.]+<?)?>?\] TJ)")
"""The glyphs of 888 at the end of an operator. Fewer would be a title's own, or half of a number that is broken."""


class Piece(NamedTuple):
    """HTML to lay out, and what goes into its holes."""

    html: str
    slots: tuple[Block, ...] = ()
    digits: str | None = None
    """All that its text has, as glyphs; None unless they are to be put into holes."""
    runs_on: bool = False
    """Whether it opens a part that follows another."""
    targets: tuple[str, ...] = ()
    """Of its links, which then lead to an index of these."""

    @property
    def blank(self) -> "Piece":
        """All that its layout depends on."""
        return self._replace(slots=(), targets=(), digits=self.digits and "0" * len(self.digits))

    def target(self, laid_out: str) -> str:
        return self.targets[int(laid_out)] if laid_out in map(str, range(len(self.targets))) else laid_out

    def filled(self, operators: str) -> str:
        between = operators.split(_HOLE)
        between[1::2] = map(self._filling, between[1::2])
        return "".join(between)

    def _filling(self, hole: str) -> str:
        start, is_digits, end = hole.partition(":")
        return (self.digits or "")[4 * int(start) : 4 * int(end)] if is_digits else self.slots[int(hole)].operators


def with_slots(markup: str, blocks: list[Block], for_pages: bool = True) -> Piece:
    slots: list[Block] = []

    def formula(match: re.Match[str]) -> str:
        slots.extend(found := blocks[int(match[1]) :][:1])
        return f'id="{PLACEHOLDER}{len(slots) - 1}" {SLOT}="{len(slots) - 1}"' if found else ""

    def page(match: re.Match[str]) -> str:
        """It stands at the right of room for three digits, so that any guess has the layout of the truth."""
        number, is_text = match.groups("")
        blanks = max(_PAGE_DIGITS - len(number), 0)
        slots.append(Block(f">{-blanks * _DIGIT_WIDTH}<" * bool(blanks) + number.translate(_AS_GLYPHS), []))
        mask = _ANY * (blanks + len(number))
        return f'data-page="{mask}" {SLOT}="{len(slots) - 1}"{is_text and ">" + mask}'

    markup = _FORMULA.sub(formula, _FOREIGN_SLOT.sub("data-no-slot", markup))
    return Piece(_PAGE.sub(page, markup) if for_pages else markup, tuple(slots))


def with_any_digits(piece: Piece) -> Piece:
    """Only for our own templates and styles, which show all text, and in its order."""
    digits: list[str] = []

    def masked(match: re.Match[str]) -> str:
        heading, number, point, stop = match.groups("")
        digits.extend(_DIGIT.findall(_MARKUP.sub("", heading)) if heading else [number or stop])
        return (_ANY + point).ljust(len(number), _ANY) if number else match[0]

    if _RIGHT_TO_LEFT.search(piece.html):
        return piece
    return piece._replace(html=_NUMBER.sub(masked, piece.html), digits="".join(digits).translate(_AS_GLYPHS))


def with_any_targets(piece: Piece) -> Piece:
    """Only for our own styles, which select by no target. One new warning renumbers links in many chapters."""
    targets: list[str] = []

    def masked(match: re.Match[str]) -> str:
        targets.append(match[2])
        return f'{match[1]}{len(targets) - 1}"'

    return piece._replace(html=_TARGET.sub(masked, piece.html), targets=tuple(targets))


class Punch:
    """Makes the holes in the operators of one page. `corners` are those of its formulas, in points."""

    def __init__(self, piece: Piece, texts: list[Text], corners: Mapping[str, tuple[float, float]]) -> None:
        self._corners = corners
        self._slots = {text.place: slot for slot, text in {each.slot: each for each in texts}.items() if slot}
        self._digits: dict[tuple[float, float], range] = {}
        """Which of the piece's digits are still to be shown at each place."""
        self._holes_due = len(self._slots)
        own, count = [text for text in texts if not text.is_generated], 0
        for text in own if piece.digits is not None else ():
            first, count = count, count + len(_DIGIT.findall(text.text))
            if count > first and text.place not in self._slots:
                self._digits[text.place] = range(first, count)
                self._holes_due += count - first
        written = html.unescape(re.sub("<[^>]*>", "", printable(piece.html)))
        self._is_in_order = piece.digits is None or (
            len(piece.digits) == 4 * count and _letters(written) == _letters("".join(text.text for text in own))
        )

    @property
    def is_sound(self) -> bool:
        """Afterwards: whether everything has its hole. If not, an 8 would stand for another digit."""
        return self._is_in_order and not self._holes_due

    def __call__(self, place: tuple[float, float], operator: str) -> str:
        if (slot := self._slots.get(place, "")) in self._corners:
            # A formula takes the place of its marker, so that the page's text is in reading order.
            self._holes_due, scale = self._holes_due - 1, 1 / POINTS_PER_PIXEL
            left, top = (length * scale for length in self._corners[slot])
            return f"ET q {scale:.6f} 0 0 {-scale:.6f} {left:.3f} {top:.3f} cm\n{_HOLE}{slot}{_HOLE}\nQ BT"
        if slot:
            operator, made = _ANY_PAGE.subn(f"{_HOLE}{slot}{_HOLE}", operator)
            self._holes_due -= made
            return operator
        if place not in self._digits:
            return operator

        def hole(match: re.Match[str]) -> str:
            if not match[1]:
                return match[0]
            first, count = self._digits[place].start, len(match[1]) // 4
            self._is_in_order &= count <= len(self._digits[place])
            self._digits[place], self._holes_due = self._digits[place][count:], self._holes_due - count
            return f"{_HOLE}{first}:{first + count}{_HOLE}"

        return re.sub("<[0-9a-f]*>", lambda shown: _DIGIT_GLYPHS.sub(hole, shown[0]), operator)


def _letters(text: str) -> str:
    return re.sub(r"\W", "", text)
