"""Citations of publications, and references to the numbered lines of a report."""

import re
from collections.abc import Callable, Iterator, Mapping
from html import escape, unescape
from typing import NamedTuple

from markupsafe import Markup

from calc.components.sourcing import Cited, SourceText
from calc.methods.sources import OURS, Citation, cite_label
from calc.render.language import NO_BREAK, HtmlWords, Words
from calc.sheet.message import N_, Message, Named, ResultOf, named, say, verbatim
from calc.units.kinds import System

_LABEL = r"[EGMBCP]\d{1,3}(?:\.\d+)?[ab]?"
_IN_PROSE = re.compile(rf"\(({_LABEL}|X)\)|\b({_LABEL})\b|((?:[Mm]ethod|[Мм]етод\w*)\s([EGMB]))\b")
_LINE = re.compile(r'<a class="line" data-line="([^"]*)">(.*?)</a>')
_CITED_LABEL = re.compile(r'<a class="cite" data-label="([^"]*)" href="[^"]*">(.*?)</a>')


class Bibliography(NamedTuple):
    """The list of references, numbered from 1: the project's own by id, then the methods' by letter."""

    own: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()

    def number_of(self, method: str) -> int:
        return len(self.own) + self.methods.index(method) + 1

    def own_anchor(self, reference: str) -> str:
        return reference_anchor(self.own.index(reference) + 1)

    def has(self, citation: Citation) -> bool:
        return citation.source in self.methods if citation.source else citation.is_ours

    def anchor(self, citation: Citation) -> str:
        """An addition leads to the entry that says what an addition is."""
        method = OURS if citation.is_ours and OURS in self.methods else citation.source
        return reference_anchor(self.number_of(method)) if method in self.methods else ""

    def worded(self, citation: Citation) -> Message:
        if not citation.source:
            return verbatim("Stressbook")
        place = f"§{NO_BREAK}{citation.section}" if citation.section else citation.equation and f"({citation.equation})"
        number = self.number_of(citation.source)
        text = verbatim(_bracketed(number, place))
        if citation.chart:
            text = say("[{number},\u00a0chart\u00a0{chart}]", number=number, chart=citation.chart)
        text = text if citation.is_confirmed else say("{source}†", source=text)
        return say("Stressbook, after {source}", source=text) if citation.is_ours else text


def _bracketed(number: int, place: str) -> str:
    return f"[{number},{NO_BREAK}{place}]" if place else f"[{number}]"


def reference_anchor(number: int) -> str:
    return f"report-reference-{number}"


class CitingWords(Words):
    """The words of a report: a label becomes a citation, and a key or an id becomes what it stands for."""

    def __init__(self, system: System, language: str = "en", bibliography: Bibliography | None = None) -> None:
        super().__init__(system, language)
        self.bibliography = bibliography or Bibliography()
        self._known: dict[str, str] = {}

    def own(self, words: str) -> str:
        if words not in self._known:
            self._known[words] = "".join(self._own_pieces(words))
        return self._known[words]

    def _own_pieces(self, words: str) -> Iterator[str]:
        done = 0
        for match in _IN_PROSE.finditer(words):
            label = match[1] or match[2] or ""
            citation = cite_label(label) if label else Citation(match[4])
            if citation and self.bibliography.has(citation):
                yield super().own(words[done : match.start()] + (f"{match[3]}{NO_BREAK}" if match[3] else ""))
                text = Words.__call__(self, self.bibliography.worded(citation))
                yield self.cited(f"({text})" if citation.is_ours else text, self.bibliography.anchor(citation), label)
                done = match.end()
        yield super().own(words[done:])

    def cited(self, text: str, anchor: str, label: str = "") -> str:
        return text

    def field(self, content: object) -> str:
        if isinstance(content, Named):
            return self(content.words)
        if isinstance(content, SourceText) and self.bibliography.own:
            return "".join(
                self.own_source(each) if isinstance(each, Cited) else self.users(each) for each in content.pieces
            )
        return super().field(content)

    def own_source(self, cited: Cited) -> str:
        number, place = self.bibliography.own.index(cited.reference) + 1, cited.place
        if re.fullmatch(r"\d[\d ,–-]*", place):
            place = self.translate(N_("pp.")).replace("pp", "p" if place.isdigit() else "pp") + NO_BREAK + place
        return self.cited(self.users(_bracketed(number, place)), reference_anchor(number))


class ReportWords(CitingWords, HtmlWords):
    """The same as HTML, with links."""

    def cited(self, text: str, anchor: str, label: str = "") -> str:
        return f'<a class="cite" data-label="{label}" href="#{anchor}">{text}</a>'

    def field(self, content: object) -> str:
        if isinstance(content, ResultOf):
            return line_reference(content, self(named(content).words))
        return super().field(content)


class Numbered(NamedTuple):
    """A printed line, and the two halves of its anchor."""

    number: str
    chapter: str
    step: str


def line_reference(result: str, otherwise: str = "") -> Markup:
    """The number of the line of component.step, once `resolve_lines` has put it in: it may not be printed yet."""
    return Markup(f'<a class="line" data-line="{escape(result)}">{otherwise}</a>')


def resolve_lines(html: str, lines: Mapping[str, Numbered], address: Callable[[Numbered], str]) -> str:
    def link(match: re.Match[str]) -> str:
        line = lines.get(unescape(match[1]))
        return f'<a class="line" href="{address(line)}">({line.number})</a>' if line else match[2]

    return _LINE.sub(link, html)


def labels_as_lines(html: str, results: Mapping[str, str]) -> str:
    """Where a label in prose can mean only one line of the chapter, it leads there and not to the publication."""
    return _CITED_LABEL.sub(
        lambda match: str(line_reference(results[match[1]], match[2])) if match[1] in results else match[0], html
    )
