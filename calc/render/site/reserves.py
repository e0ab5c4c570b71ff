"""A reserve as the overview and the history show it."""

import math
import re

from markupsafe import Markup

from calc.render.language import Words
from calc.units.printing import ALL_DIGITS, print_number

_AT_LIMIT = math.nextafter(1, 0)


def printed_reserve(reserve: float, words: Words) -> Markup:
    """One below 1 never rounds up to it."""
    if reserve == _AT_LIMIT:
        return Markup("&lt;&nbsp;1")
    if not math.isfinite(reserve) or abs(reserve) >= 10:
        return Markup(words.bare_number(print_number(reserve)))
    if 0 < abs(reserve) < 0.001:
        return Markup(words.bare_number(print_number(reserve, 2)))
    texts = (f"{reserve:.{places}f}" for places in range(3, ALL_DIGITS + 1))
    return Markup(words.bare_number(next(text for text in texts if (float(text) < 1) == (reserve < 1))))


def unlinked(html: str) -> Markup:
    """Words that may cite something, to stand inside a link."""
    return Markup(re.sub(r"</?a\b[^>]*>", "", html))
