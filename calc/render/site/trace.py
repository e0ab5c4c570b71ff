"""What joins a project's pages: where each value comes from, and where it is used.

Chapters are cached one by one, so all that one takes from another is added after the cache.
"""

import json
import re
from collections.abc import Callable, Collection, Iterable
from functools import cache, cached_property, partial
from html import escape
from itertools import count

from calc.components.handbook import whole_handbook
from calc.components.material import Material
from calc.project.calculated import Part, per_part
from calc.render.citing import Numbered, resolve_lines
from calc.render.materials import properties_of
from calc.render.outline import Outline, slug
from calc.render.site.chapters import Chapters
from calc.render.site.dependencies import Dependencies, Spot, steps_of
from calc.render.site.links import Links, Wiring, is_of_material, sentence, wiring_of
from calc.render.site.page import Heavy
from calc.sheet.expr import Choice, Defined, Symbol
from calc.sheet.formula import Formula
from calc.sheet.message import N_, say

GRAPH_SCRIPT = "trace-graph.js"
_UNFOLDED = 8
"""A list of more components than this opens on demand."""
_SCRIPT_WORDS = {
    "trace": N_("Show what this depends on"),
    "traceShort": N_("Trace"),
    "copy": N_("Copy the link"),
    "copied": N_("The link is copied."),
    "notCopied": N_("Copy the link from the address bar."),
    "tracing": N_("Tracing"),
    "count": N_("Lines and inputs on this page: {count}."),
    "also": N_("Also in:"),
    "unknown": N_("This calculation has no such line."),
    "clear": N_("Clear"),
    "line": N_("Line"),
    "input": N_("Input"),
    "keys": N_("← → other symbols and buttons"),
    "skip": N_("Skip to the checks"),
}


@cache
def _formulas_called(name: str) -> list[Formula]:
    """The one with this id, and then those with this label."""
    formulas = whole_handbook()
    return [each for each in formulas if each.id == name] + [each for each in formulas if each.label == name]


@per_part
def formulas_in_reach(part: Part) -> set[str]:
    """The ids of all the handbook's formulas that its lines could use, whichever are printed."""
    names = set()
    for step in part.sheet:
        names |= {formula.id for formula in (step.formula, *part.inputs.called_formulas(step)) if formula}
        for node in (node for each in step.parts for node in each.walk()):
            labelled = node.branches if isinstance(node, Choice) else [node] if isinstance(node, Defined) else ()
            names.update(each.label for each in labelled)
    return {formula.id for name in names - {""} for formula in _formulas_called(name)}


class Trace:
    """Links the pages of one project. It asks only for the chapters that a page leads to."""

    def __init__(self, outline: Outline, chapters: Chapters) -> None:
        self.outline, self._chapters, self._parts = outline, chapters, outline.project.parts
        self._words = outline.templates.words
        self._graph = Dependencies(outline)
        self._entry_of = cache(self._find_entry)
        self._links_to = cache(lambda name: Links(self._parts[name], chapters[name], outline.templates))

    @cached_property
    def formulas(self) -> list[Formula]:
        """Those that a line uses, in the handbook's order."""
        used = {name for chapter in self._chapters.all().values() for name in chapter.uses}
        return [formula for formula in whole_handbook() if formula.id in used]

    @cached_property
    def has_formulas(self) -> bool:
        return self._any_uses(bool)

    def _find_entry(self, label: str) -> str:
        """Its anchor in the project's handbook, if it is there."""
        return next((slug(formula.id) for formula in _formulas_called(label) if self._is_used(formula.id)), "")

    def _is_used(self, formula: str) -> bool:
        return self._any_uses(lambda formulas: formula in formulas)

    def _any_uses(self, is_wanted: Callable[[Collection[str]], bool]) -> bool:
        """Asks about the ids of each chapter's formulas. No chapter is rendered that could not have what is wanted."""
        if any(is_wanted(chapter.uses) for chapter in self._chapters.at_hand.values()):
            return True
        others = (part for name, part in self._parts.items() if name not in self._chapters.at_hand)
        return any(is_wanted(formulas_in_reach(part)) and is_wanted(self._chapters[part.id].uses) for part in others)

    def linked(self, html: str, root: str) -> str:
        """What is one document in the PDF is several pages here."""

        def cited(link: re.Match[str]) -> str:
            entry = self._entry_of(link[2]) if link[2] else None
            return f'{link[1]}{root}handbook.html#{entry}"' if entry else link[0]

        def address(line: Numbered) -> str:
            return f"{root}components/{line.chapter}.html#{line.step}"

        # Most pieces of a chapter have no such link, and that is far quicker to learn without a pattern.
        if "data-line=" in html:
            html = resolve_lines(html, self._chapters.lines, address)
        if "data-label=" in html:
            html = re.sub(r'(<a class="cite" data-label="([^"]*)" href=")#[^"]*"', cited, html)
        if "#report-" in html:
            html = re.sub(r'href="(#report-(reference|material)-\d+")', rf'href="{root}\2s.html\1', html)
        return html

    def joined(self, name: str, html: str, pieces: list[str]) -> tuple[str, Heavy]:
        """A chapter and its heavy pieces, with all that the other chapters add."""
        steps, uses = steps_of(self._parts[name]), self._wiring(name)["uses"]
        from_elsewhere = self._graph.origins(name)

        def onward(link: re.Match[str]) -> str:
            origins = self._origins(Spot(name, link[1])) if link[1] in from_elsewhere else []
            if len(origins) != 1 or steps[link[1]].rows:
                return link[0]
            owner, anchor = origins[0]
            where = escape(self._links_to(owner).called(anchor, owner != name))
            return f'<a href="{slug(owner)}.html#{anchor}" data-here="{link[1]}" data-origin="{where}"'

        def in_cell(cell: re.Match[str]) -> str:
            if (anchor := cell[2]) not in uses:
                return cell[0]
            return f"{cell[1]}{heavy.put(partial(self._uses_of_input, Spot(name, anchor), uses[anchor]))}</td>"

        def under_table(table: re.Match[str]) -> str:
            anchors = re.findall(r'<span id="([^"]*)"', table[0])
            columns = [self._uses_of_column(Spot(name, anchor), uses[anchor]) for anchor in anchors if anchor in uses]
            return f"{table[0]}{heavy.put(''.join(columns))}" if any(columns) else table[0]

        def in_check(row: re.Match[str]) -> str:
            return f"{row[1]}{heavy.put(self._own_link(row[2]))}</td>"

        def in_line(line: re.Match[str]) -> str:
            takers = self._takers(Spot(name, line[1]))
            said = heavy.put(f'<span class="uses">{takers}</span>') if takers else ""
            return f"{line[0]}{said}"

        def with_links(piece: str) -> str:
            return self.linked(re.sub(r'<a href="#([^"]*)"', onward, piece) if from_elsewhere else piece, "../")

        heavy = Heavy(partial(with_links, piece) for piece in pieces)
        html = re.sub(r'(?s)(<td id="([^"]*)">.*?)</td>', in_cell, self.linked(html, "../"))
        html = re.sub(r'(?s)<table class="data.*?</table>', under_table, html)
        html = re.sub(r'(?s)(<tr id="(check--[^"]*)".*?)</td>', in_check, html)
        if self._graph.takers[name]:
            html = re.sub(r'(?s)<div class="step" id="([^"]*)">.*?<!--heavy \d+-->', in_line, html)
        words = {key: self._words.translate(text) for key, text in _SCRIPT_WORDS.items()}
        facts = json.dumps({"component": slug(name), "graph": f"../{GRAPH_SCRIPT}", "words": words}, ensure_ascii=False)
        marker = heavy.put(f'<div hidden data-trace="{escape(facts)}"></div>')
        return f"{html}{marker}", heavy

    def _own_link(self, anchor: str) -> str:
        return f' <a class="own-link" href="#{anchor}" aria-label="{self._own_link_name}">#</a>'

    @cached_property
    def _own_link_name(self) -> str:
        return self._words(say("Link to this row"))

    def _wiring(self, name: str) -> Wiring:
        return self._chapters.derived(name, wiring_of)

    def _is_printed(self, spot: Spot) -> bool:
        return spot.anchor in self._chapters[spot.component].anchors

    def _origins(self, spot: Spot) -> list[Spot]:
        return list(filter(self._is_printed, self._graph.origins(spot.component).get(spot.anchor, ())))

    def _links(self, spots: Iterable[Spot], here: str) -> list[str]:
        """Other components are named."""
        return [
            self._links_to(name).to_value(anchor, f"{slug(name)}.html" * (name != here), name != here)
            for name, anchor in filter(self._is_printed, spots)
        ]

    def _takers(self, spot: Spot) -> str:
        takers = self._graph.takers[spot.component].get(spot.anchor)
        return sentence(N_("Taken by {places}."), self._links(takers, spot.component), self._words) if takers else ""

    def _uses(self, spot: Spot, in_its_chapter: str) -> str:
        step = steps_of(self._parts[spot.component]).get(spot.anchor)
        origins = self._links(self._origins(spot), spot.component) if step and step.taken else []
        used = in_its_chapter + self._takers(spot)
        return sentence(N_("Taken from {places}."), origins, self._words) + (used or self._unused)

    @cached_property
    def _unused(self) -> str:
        return str(self._words(say("No line or check uses it.")))

    def _uses_of_input(self, spot: Spot, in_its_chapter: str) -> str:
        return f'{self._own_link(spot.anchor)}<span class="uses">{self._uses(spot, in_its_chapter)}</span>'

    def _uses_of_column(self, spot: Spot, in_its_chapter: str) -> str:
        if (step := steps_of(self._parts[spot.component]).get(spot.anchor)) and step.repeats:
            return ""
        name = self.outline.templates.symbol(step.symbol) if step else escape(spot.anchor)
        uses = self._uses(spot, in_its_chapter)
        return f'<p class="uses" data-here="{spot.anchor}">{name}{self._own_link(spot.anchor)} {uses}</p>'

    def _by_component(self, links: dict[str, list[str]]) -> str:
        items = [f"{escape(self._parts[name].title)}: {', '.join(own)}" for name, own in links.items() if own]
        listed = f"<ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>" if items else self._unused
        if len(items) > _UNFOLDED:
            summary = self._words(say("Components: {count}", count=len(items)))
            return f"<details><summary>{summary}</summary>{listed}</details>"
        return listed

    def formula_uses(self, formula: Formula) -> str:
        links = {
            name: [
                f'<a href="components/{slug(name)}.html#{anchor}">({number})</a>'
                for number, anchor in chapter.uses.get(formula.id, ())
            ]
            for name, chapter in self._chapters.all().items()
        }
        return f'<div class="uses"><b>{self._words(say("Used in"))}</b>{self._by_component(links)}</div>'

    def material_uses(self, material: Material, users: list[str]) -> str:
        """For each of its properties, the lines and checks that use it."""
        symbols: dict[str, Symbol] = {symbol.name: symbol for symbol in properties_of(material)}
        links: dict[str, dict[str, list[str]]] = {}
        for name in users:
            for step in filter(is_of_material, self._parts[name].sheet):
                symbols.setdefault(step.symbol.plain.name, step.symbol.plain)
            for symbol, own in self._wiring(name)["material"].items():
                links.setdefault(symbol, {})[name] = own
        rows = [(symbol, self._by_component(links.get(name, {}))) for name, symbol in symbols.items()]
        return self.outline.templates.render("site/material-uses.html", {"rows": rows})

    def graph_script(self) -> str:
        """A script, since a page that is opened from a file may load nothing else. Only a trace asks for it."""
        wirings = {name: self._wiring(name) for name in self._parts}
        counter, nodes, checks = count(), list[object](), list[object]()
        places = {name: {anchor: next(counter) for anchor, *_ in each["values"]} for name, each in wirings.items()}
        for index, (name, wiring) in enumerate(wirings.items()):
            own, origins = places[name], self._graph.origins(name)
            for anchor, number, needs in wiring["values"]:
                elsewhere = [places[spot.component][spot.anchor] for spot in origins.get(anchor, ())]
                nodes.append([index, anchor, number, [own[need] for need in needs] + elsewhere])
            checks += [[title, own[actual], own[required]] for title, actual, required in wiring["checks"]]
        components = [(slug(name), part.title) for name, part in self._parts.items()]
        whole = {"components": components, "nodes": nodes, "checks": checks}
        return f"window.stressbookGraph = {json.dumps(whole, separators=(',', ':'))};\n"
