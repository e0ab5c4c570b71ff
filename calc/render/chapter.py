"""A component's chapter. The template of its kind tells the story, and calls these to print the sheet."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import groupby
from typing import Any

from markupsafe import Markup, escape

from calc.components.modes import STATUSES
from calc.components.notes import Markdown
from calc.project.calculated import Part
from calc.render.checks import check_row
from calc.render.citing import Numbered, labels_as_lines, line_reference
from calc.render.drawn import Drawn
from calc.render.input_table import InputTable
from calc.render.lines import Line
from calc.render.notes import notes_html
from calc.render.outline import Place, slug
from calc.render.row_tables import RowTables
from calc.render.step_writer import StepWriter
from calc.render.story import Teller
from calc.render.templating import Templates
from calc.sheet.exhibits import Column, Exhibit, Figure, Sketch, Table
from calc.sheet.message import Message
from calc.sheet.step import Step
from calc.sheet.working import Printer
from calc.units.printing import print_quantity


@dataclass(frozen=True)
class Medium:
    """What differs between the PDF and the site."""

    is_pdf: bool
    formula: Callable[[list[Line]], Markup]
    picture: Callable[[Callable[[], str]], Markup] | None
    """It is given what fetches a figure's SVG, which may still be being drawn. None leaves the figures undrawn."""


def point_numbers(part: Part, chapter: int) -> dict[str, str]:
    """By id: the one number that an open point has throughout the report."""
    return {name: f"{chapter}.{index}" for index, name in enumerate(part.sheet.points, 1)}


class Chapter:
    """Renders one component's template to HTML, and hands its formulas and figures to a Medium."""

    def __init__(self, part: Part, place: Place, templates: Templates, drawn: Drawn, medium: Medium) -> None:
        self._part, self._sheet, self._place, self._templates = part, part.sheet, place, templates
        self._drawn, self._medium, self._words = drawn, medium, templates.words
        self._printer = Printer(self._words.system)
        self._prefix = f"{slug(part.id)}--" if medium.is_pdf else ""
        self._writer = StepWriter(part, place, templates, self._printer, self._prefix, medium.formula, self._caption)
        self._shown: set[str] = set()
        self._counts = {"section": 0, "subsection": 0, "figure": 0, "table": 0}
        self._pictures, self._is_nested = part.inputs.images, False

    @property
    def lines(self) -> dict[str, Numbered]:
        """Once it is rendered."""
        return self._writer.lines

    def render(self) -> str:
        context = self._facts() | self._functions()
        html = self._templates.render(self._part.inputs.template, context)
        return labels_as_lines(html, self._writer.by_label)

    def _facts(self) -> dict[str, Any]:
        sheet, part, place = self._sheet, self._part, self._place
        rows = {
            check: check_row(part, check, self._printer, self._templates, self._prefix)
            for check in sheet.checks.values()
        }
        inputs = InputTable(part, self._templates, self._printer, self._prefix)
        return {
            "number": place.number,
            "id": part.id,
            "anchor": slug(part.id),
            "title": part.title,
            "kind": part.inputs.KIND,
            "fingerprint": part.fingerprint,
            "inputs": part.inputs,
            "facts": sheet.facts,
            "kind_anchor": slug(part.inputs.KIND),
            "story": part.inputs.story(sheet),
            "pdf": self._medium.is_pdf,
            "brief": self._medium.is_pdf and place.in_brief is not None,
            "material_number": place.material,
            "verdict": sheet.standing,
            "fault": sheet.record.fault.message if sheet.record.fault else None,
            "warnings": sheet.warnings,
            "warning_numbers": place.warnings,
            "tally": part.tally,
            "open_points": part.open_points,
            "point_numbers": point_numbers(part, place.number),
            "modes": [(mode, Message(STATUSES[mode.status])) for mode in part.inputs.coverage(sheet)],
            "checks": list(rows.values()),
            "failed": [row for check, row in rows.items() if not check.passed],
            "governing": rows[governing] if (governing := sheet.governing) else None,
            "scopes": list(dict.fromkeys(step.scope for step in sheet if step.scope)),
            "input_rows": [row for group in inputs.groups for row in group.rows],
            "input_groups": inputs.groups,
            "input_notes": inputs.notes,
            "readings": part.readings,
            "has_sketch": bool(self._sketches or part.inputs.images),
            "studies": part.studies,
            "exhibits": list(self._drawn.exhibits),
        }

    def _functions(self) -> dict[str, Callable[..., object]]:
        sheet, inputs, writer = self._sheet, self._part.inputs, self._writer
        rows = RowTables(sheet, self._templates, self._prefix, self._caption)
        teller = Teller(
            self._templates,
            self._medium.formula,
            partial(self._caption, "figure"),
            self._heading,
            self._exhibit,
            writer.write,
        )
        return {
            "tell": teller.tell,
            "given_rows": rows.given,
            "resulting_rows": rows.results,
            "has": lambda name: name in sheet.steps,
            "value": lambda name: self._printer.result(sheet[name]),
            "line": lambda name: self._line(sheet[name]),
            "least": lambda name: self._printer.result(step) if (step := self._least(name)) else None,
            "notes": lambda: self._notes(inputs.notes),
            "pictures": lambda: self._notes(None),
            "study_exhibits": self._study_exhibits,
            "has_steps": lambda section, scope="": bool(writer.pending(section, scope)),
            "heading": self._heading,
            "nest": self._nest,
            "caption": self._caption,
            "steps": lambda section, scope="": writer.write(writer.pending(section, scope)),
            "exhibit": self._exhibit,
            "sketches": lambda: Markup().join(map(self._exhibit, self._sketches)),
            "has_remaining": lambda: bool(writer.pending(None, None) or self._drawn.exhibits.keys() - self._shown),
            "remaining": self._remaining,
            "brief_passages": self._brief_passages,
        }

    def _least(self, name: str) -> Step | None:
        """Of the steps of this name in all scopes."""
        alike = (step for step in self._sheet if step.symbol.name == name)
        return min(alike, key=lambda step: step.value, default=None)

    def _line(self, step: Step) -> Markup:
        """The brief form gives the number even of a line that it leaves out."""
        number = self._in_full.get(step) if self._medium.is_pdf and self._place.in_brief is not None else None
        return line_reference(f"{self._part.id}.{step.id}", f"({self._place.number}.{number})" if number else "")

    @cached_property
    def _in_full(self) -> dict[Step, int]:
        """The numbers that the lines have in the full form."""
        unseen = replace(self._medium, formula=lambda _: Markup(), picture=None)
        full = Chapter(self._part, self._place._replace(in_brief=None), self._templates, self._drawn, unseen)
        full.render()
        return full._writer.numbers

    def _nest(self, is_nested: bool) -> str:
        """While nested, headings are those of subsections."""
        self._is_nested, self._counts["subsection"] = is_nested, 0
        return ""

    def _heading(self, title: str) -> Markup:
        levels = ("section", "subsection")[: 1 + self._is_nested]
        self._counts[levels[-1]] += 1
        count, tag = ".".join(str(self._counts[level]) for level in levels), f"h{1 + len(levels)}"
        number = f'<span class="number">{self._place.number}.{count}</span> ' if self._medium.is_pdf else ""
        return Markup(f'<{tag} id="{self._prefix}section-{count}">{number}{escape(title)}</{tag}>')

    def _caption(self, what: str, text: Markup) -> Markup:
        self._counts[what] += 1
        return self._templates.caption(what, f"{self._place.number}.{self._counts[what]}", text)

    def _brief_passages(self) -> list[tuple[str, Markup]]:
        """Each scope with its lines, which keep the numbers and the order that they have in the full form."""
        kept, writer, numbers = self._place.in_brief or [], self._writer, self._in_full
        steps = sorted((s for s in writer.pending(None, None) if s.id in kept), key=lambda step: numbers.get(step, 0))
        return [(scope, writer.write(list(some), numbers)) for scope, some in groupby(steps, lambda step: step.scope)]

    def _notes(self, text: Markdown | None) -> Markup:
        """The user's pictures come with whichever call is the first."""
        pictures, self._pictures = self._pictures, []
        return notes_html(text, pictures, partial(self._caption, "figure"))

    @property
    def _sketches(self) -> list[str]:
        figures = (each for each in self._drawn.exhibits.values() if isinstance(each, Figure))
        return [figure.id for figure in figures if isinstance(figure.panels[0], Sketch)]

    def _exhibit(self, name: str) -> Markup:
        exhibit = self._drawn.exhibits.get(name)
        if exhibit is None or name in self._shown:
            return Markup()
        self._shown.add(name)
        return self._show(exhibit, name)

    def _study_exhibits(self, study: str) -> Markup:
        return Markup().join(
            self._show(each, f"studies/{study}/{each.id}") for each in self._part.studies[study].exhibits
        )

    def _show(self, exhibit: Exhibit, name: str) -> Markup:
        if isinstance(exhibit, Table):
            return self._table(exhibit)
        picture = self._medium.picture(partial(self._drawn.picture, exhibit, name)) if self._medium.picture else ""
        caption = self._caption("figure", self._words(exhibit.caption))
        anchor = f"{self._prefix}figure-{self._counts['figure']}"
        return Markup('<figure class="drawn" id="{}">{}<figcaption>{}</figcaption></figure>').format(
            anchor, picture, caption
        )

    def _table(self, table: Table) -> Markup:
        context = {
            "caption": self._caption("table", self._words(table.caption)),
            "heads": [(self._head(column), column.kind is not None) for column in table.columns],
            "rows": list(zip(*map(self._cells, table.columns), strict=True)),
        }
        return Markup(self._templates.render("table.html", context))

    def _head(self, column: Column) -> Markup:
        name = self._words.unit(column.kind.customary_in(self._words.system)) if column.kind else ""
        return self._words(column.title) + Markup(f", {name}" if name else "")

    def _cells(self, column: Column) -> list[Markup]:
        words = self._words
        if column.kind is None:
            return [Markup(words.field(cell)) for cell in column.cells]
        shown = column.kind.customary_in(words.system)
        return [
            Markup("—" if math.isnan(cell) else words.bare_number(print_quantity(float(cell), shown).number))
            for cell in column.numbers
        ]

    def _remaining(self) -> Markup:
        """Whatever the narrative has not printed, so that no template can hide a step."""
        steps = self._writer.write(self._writer.pending(None, None))
        return steps + Markup().join(map(self._exhibit, list(self._drawn.exhibits)))
