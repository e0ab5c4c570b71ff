"""The figures of a component: from the last build where they still show the same, else drawn anew."""

from collections.abc import Callable, Mapping
from functools import partial

from calc.project.calculated import Part
from calc.render.citing import ReportWords
from calc.render.figure_words import FigureWords, figure_digest
from calc.render.standby import Standby
from calc.sheet.exhibits import Exhibit, Figure


class Drawn:
    """A component's figures and tables, drawn once for both media."""

    def __init__(
        self, part: Part, words: ReportWords, earlier: Mapping[str, str] | None = None, standby: Standby | None = None
    ) -> None:
        """`earlier` are the `pictures` of the last build. A figure that still shows the same is taken from them."""
        exhibits = part.inputs.exhibits(part.sheet) if part.sheet.verdict != "error" else ()
        self.exhibits: dict[str, Exhibit] = {exhibit.id: exhibit for exhibit in exhibits}
        self._words, self._id = FigureWords(words.system, words.language, words.bibliography), part.id
        self._earlier = earlier or {}
        self.pictures: dict[str, str] = {}
        """SVG, by the digest of what it shows."""
        self._ordered: dict[str, Callable[[], dict[str, str]]] = {}
        if standby and standby.is_there:
            self._order(standby)

    def _order(self, standby: Standby) -> None:
        for figure in (each for each in self.exhibits.values() if isinstance(each, Figure)):
            digest = figure_digest(figure, self._words, salt := f"{self._id}/{figure.id}")
            if digest not in self._earlier:
                self._ordered[digest] = standby.order(partial(_by_digest, figure, self._words, salt))

    def picture(self, figure: Figure, name: str) -> str:
        digest = figure_digest(figure, self._words, salt := f"{self._id}/{name}")
        if digest not in self.pictures:
            at_hand = self._ordered[digest]() if digest in self._ordered else self._earlier
            self.pictures[digest] = at_hand.get(digest) or _draw(figure, self._words, salt)
        return self.pictures[digest]


def _by_digest(figure: Figure, words: FigureWords, salt: str) -> dict[str, str]:
    """Another process draws a copy, which must prove to show the same."""
    return {figure_digest(figure, words, salt): _draw(figure, words, salt)}


def _draw(figure: Figure, words: FigureWords, salt: str) -> str:
    from calc.render.figures import draw_figure

    return draw_figure(figure, words, salt)
