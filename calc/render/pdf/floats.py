"""Let the text after a figure fill the gap that the figure leaves when it moves to the next page."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from calc.render.pdf.marks import Rectangle
from calc.render.pdf.page import Paper

_WORST_GAP = 0.33
"""Of the height of the text. Each figure that floats costs a second layout of its chapter."""
_SLACK = 14.0
_FIGURE = re.compile(r'(?s)<figure class="drawn" id="([^"]+)">.*?</figure>')
_STOP = re.compile(r'<figure|(?:</div>|</table>|</figure>)\s*(<(?:div class="step"|h[23]) id="([^"]+)")')


def with_a_figure_floated(html: str, pages: Sequence[Mapping[str, Rectangle]], paper: Paper) -> str | None:
    """The same HTML with the first such figure further down; None if no page would gain."""
    figures = {match[1]: match for match in _FIGURE.finditer(html)}
    for page, following in pairwise(pages):
        gap = min((edges[1] for edges in page.values()), default=0) - paper.bottom
        first = max(figures.keys() & following.keys(), key=lambda name: following[name][3], default=None)
        if first and gap > _WORST_GAP * paper.text_height and following[first][3] > paper.height - paper.top - _SLACK:
            figure, lowest = figures[first], following[first][1] - gap + _SLACK
            if place := _last_stop(html, figure.end(), following, lowest):
                return html[: figure.start()] + html[figure.end() : place] + figure[0] + html[place:]
    return None


def _last_stop(html: str, start: int, anchors: Mapping[str, Rectangle], lowest: float) -> int:
    """Between two blocks, so that no heading is parted from its text, and before the next figure."""
    place = 0
    for stop in _STOP.finditer(html, start):
        if stop[2] not in anchors or anchors[stop[2]][3] < lowest:
            break
        place = stop.start(1)
    return place
