"""Links to the values and checks of one chapter, and what uses each value there. No other chapter has a say."""

import re
from functools import cached_property
from html import escape
from typing import TypedDict

from calc.project.calculated import Part
from calc.render.citing import CitingWords
from calc.render.language import Words
from calc.render.outline import slug
from calc.render.site.chapter import check_anchor
from calc.render.site.chapters import SiteChapter
from calc.render.site.dependencies import needs_within, steps_of
from calc.render.templating import Templates
from calc.sheet.message import N_
from calc.sheet.step import Step


class Links:
    """Values go by their anchors. `page` is the chapter's address, and is empty on that page itself."""

    def __init__(self, part: Part, chapter: SiteChapter, templates: Templates) -> None:
        self._part, self._chapter, self._templates, self._steps = part, chapter, templates, steps_of(part)

    def number(self, anchor: str) -> str:
        step = self._steps.get(anchor)
        return f"({line.number})" if step and (line := self._chapter.lines.get(f"{self._part.id}.{step.id}")) else ""

    def called(self, anchor: str, is_named: bool) -> str:
        return f"{self._part.title * is_named} {self.number(anchor)}".strip()

    def to_value(self, anchor: str, page: str = "", is_named: bool = False) -> str:
        """By its number, or by its symbol where it has no line."""
        step = None if self.number(anchor) else self._steps.get(anchor)
        symbol = self._templates.symbol(step.symbol) if step else ""
        return f'<a href="{page}#{anchor}">{f"{escape(self.called(anchor, is_named))} {symbol}".strip()}</a>'

    def to_users(self, anchor: str, page: str = "") -> list[str]:
        return [self.to_value(user, page) for user in self._users(anchor) if user in self._chapter.anchors]

    def to_checks(self, anchor: str, page: str = "") -> list[str]:
        step = self._steps.get(anchor)
        return [
            f'<a href="{page}#{check_anchor(name)}">{escape(self.check_titles[name])}</a>'
            for name, check in self._part.sheet.checks.items()
            if step in (check.actual, check.required) and check_anchor(name) in self._chapter.anchors
        ]

    @cached_property
    def check_titles(self) -> dict[str, str]:
        words = self._templates.words
        plain = CitingWords(words.system, words.language, words.bibliography)
        return {name: plain(check.title) for name, check in self._part.sheet.checks.items()}

    @cached_property
    def needs(self) -> dict[str, list[str]]:
        return needs_within(self._part.sheet)

    @cached_property
    def _needed_by(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {anchor: [] for anchor in self.needs}
        for anchor, needed in self.needs.items():
            for need in needed:
                found[need].append(anchor)
        return found

    def _users(self, anchor: str) -> list[str]:
        """The rows of a vector that are worked again count as the vector."""
        found = []
        for user in self._needed_by[anchor]:
            is_copy = self._steps[user].repeats and self._steps[user].expr is None
            found += self._users(user) if is_copy else [user]
        return found


class Wiring(TypedDict):
    """What the site shows of the dependencies within one component."""

    values: list[tuple[str, str, list[str]]]
    """The anchor of each, its line's number, and the anchors of what it is directly made from."""
    checks: list[tuple[str, str, str]]
    """The title of each, and the anchors of its two sides."""
    uses: dict[str, str]
    """By the anchor of an input or a column: sentences on the lines and checks that use it."""
    material: dict[str, list[str]]
    """By the name of a property of the material: links to these, from the top of the site."""


def wiring_of(part: Part, chapter: SiteChapter, templates: Templates) -> Wiring:
    links, words, page = Links(part, chapter, templates), templates.words, f"components/{slug(part.id)}.html"
    material: dict[str, list[str]] = {}
    for step in filter(is_of_material, part.sheet):
        known, anchor = material.setdefault(step.symbol.plain.name, []), slug(step.id)
        known += [link for link in links.to_users(anchor, page) + links.to_checks(anchor, page) if link not in known]
    return {
        "values": [(anchor, links.number(anchor), needs) for anchor, needs in links.needs.items()],
        "checks": [
            (links.check_titles[name], slug(check.actual.id), slug(check.required.id))
            for name, check in part.sheet.checks.items()
        ],
        "uses": {
            anchor: sentence(N_("Used in {places}."), links.to_users(anchor), words)
            + sentence(N_("Checked in {places}."), links.to_checks(anchor), words)
            for anchor in re.findall(r'<(?:td|span) id="([^"]*)"', chapter.html)
            if anchor in links.needs
        },
        "material": material,
    }


def sentence(template: str, links: list[str], words: Words) -> str:
    return escape(words.translate(template)).format(places=", ".join(links)) + " " if links else ""


def is_of_material(step: Step) -> bool:
    """The constants that are fitted to its tests have no key, but rest on its modulus."""
    return step.key.startswith("material.") or any(each.key == "material.elastic_modulus" for each in step.rests_on)
