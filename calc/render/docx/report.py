"""The whole report: title page, contents, summary, materials, chapters, references and notation."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from lxml import html
from markupsafe import Markup

from calc.project.own_templates import bear_on_pdf
from calc.render.back_matter import notation_entries, references_context
from calc.render.citing import resolve_lines
from calc.render.docx.chapter import Formula, read_chapter
from calc.render.docx.converter import Converter
from calc.render.docx.furniture import Furniture
from calc.render.docx.house import house_of
from calc.render.docx.package import WordPackage
from calc.render.docx.wordml import Element, writable
from calc.render.materials import materials_context
from calc.render.outline import Outline
from calc.render.pdf import true_verdict
from calc.render.pdf.cover import plan_cover
from calc.render.pdf.galley import said_once
from calc.render.pdf.style import style_of
from calc.render.summary import summary_context
from calc.version import __version__

if TYPE_CHECKING:
    from calc.render.pages import Form

_TRUE_VERDICT = "true-verdict"
_CONTROL = re.compile(r"(?i)&#(0*([0-8]|1[124-9]|2\d|3[01])(?!\d)|x0*([0-8bcef]|1[\da-f])(?![\da-f]));?")
"""References to characters that XML cannot hold."""
_ROOM_FOR_POINTS = 280
"""On the title page, in points."""
_SIGNATURES = (
    "//*[starts-with(@id, 'signature-')]/ancestor::table[1]"
    "|//*[contains(concat(' ', @class, ' '), ' signatures ') or starts-with(@id, 'signature-')]"
)


class _Section(NamedTuple):
    root: Element
    formulas: Sequence[Formula] = ()


def export(outline: Outline, pages: "dict[str, dict[Form, bytes]]") -> bytes:
    project, house = outline.project, house_of(outline.project)
    front, *sections = _Report(outline, [page["docx"] for page in pages.values()]).sections()
    headings = [heading for section in sections for heading in section.root.iter("h1", "h2")]
    for number, heading in enumerate(headings):
        heading.set("id", heading.get("id") or f"heading {number}")
    for heading in (headings[0], *(each for each in headings if each.get("id") == _TRUE_VERDICT)):
        heading.classes.add("new-page")
    package = WordPackage(house, project.settings)
    converter = Converter(package, house, _targets([front, *sections], headings))
    furniture = Furniture(project, package.styles, house.text_width)
    body = [furniture.notice(), converter.convert(*front), furniture.contents(headings, converter.bookmarks)]
    body += [converter.convert(*section) for section in sections]
    verdict = converter.bookmarks[_TRUE_VERDICT] if bear_on_pdf(project.templates) else None
    return package.to_bytes("".join(body), furniture.header(), furniture.footer(verdict))


class _Report:
    def __init__(self, outline: Outline, chapters: list[bytes]) -> None:
        self._outline = outline
        galleys, self._formulas = zip(*map(read_chapter, chapters), strict=True)
        self._galleys = said_once(list(galleys))
        self._lines = {name: line for galley in galleys for name, line in galley.lines.items()}

    def sections(self) -> list[_Section]:
        """The first is the title page."""
        outline = self._outline
        chapters = [self._section(g.html, each) for g, each in zip(self._galleys, self._formulas, strict=True)]
        anchors, sections = _ids(chapters), []
        if outline.materials:
            sections.append(self._section(self._render("materials.html", materials_context(outline))))
        sections = [*self._front(anchors), *sections, *chapters]
        if (references := references_context(outline))["references"]:
            sections.append(self._section(self._render("references.html", references)))
        entries = notation_entries(outline, lambda chapter, step: f"{chapter}--{step}" in anchors)
        sections.append(self._section(self._render("docx/notation.html", {"entries": entries})))
        if bear_on_pdf(outline.project.templates):
            for impostor in (each for root, _ in sections for each in root.xpath(f"//*[@id='{_TRUE_VERDICT}']")):
                del impostor.attrib["id"]
            sections.append(self._section(true_verdict.galley(outline).html))
        return sections

    def _front(self, anchors: set[str]) -> list[_Section]:
        style = style_of(self._outline.project)
        pages: dict[str, Any] = {name: Markup('<span data-page-of="{}"></span>').format(name) for name in anchors}
        context = summary_context(self._outline, pages) | style.context
        context |= {"version": __version__, "release": None, "entries": []}
        context["cover"] = plan_cover(self._outline, style.paper, _ROOM_FOR_POINTS)
        front = self._render("pdf/front.html", context)
        if context["matrix"] and 'id="compliance"' not in front:  # no own template can hide it
            front += self._render("compliance.html", context)
        title_page, heading, rest = front.partition('<h1 id="summary"')
        return [self._section(title_page), self._section(heading + rest)]

    def _render(self, template: str, context: Mapping[str, Any]) -> str:
        return self._outline.templates.render(template, {"pdf": True, **context})

    def _section(self, text: str, formulas: Sequence[Formula] = ()) -> _Section:
        text = resolve_lines(text, self._lines, lambda line: f"#{line.chapter}--{line.step}")
        text = _CONTROL.sub("\ufffd", writable(text))
        root = html.document_fromstring(f"<body>{text}", html.HTMLParser(huge_tree=True))
        for place_to_sign in root.xpath(_SIGNATURES) if "signature" in text else ():
            place_to_sign.drop_tree()
        return _Section(root, formulas)


def _ids(sections: list[_Section]) -> set[str]:
    return {str(name) for section in sections for name in section.root.xpath("//@id")}


def _targets(sections: list[_Section], headings: list[Element]) -> list[str]:
    """The ids that something leads to."""
    wanted = {heading.get("id") for heading in headings}
    for root, formulas in sections:
        wanted |= {name.removeprefix("#") for name in root.xpath("//@href|//@data-page-of")}
        wanted |= {equation.target for formula in formulas for equation in formula.equations}
    return sorted(wanted & _ids(sections))
