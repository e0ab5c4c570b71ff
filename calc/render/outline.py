"""What a report says once for all its chapters, and so what each chapter prints."""

import hashlib
import re
from collections.abc import Container, Iterator
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

from calc.components.material import Material
from calc.methods.sources import OURS, SOURCES, Citation, cite, cite_label
from calc.project.calculated import Part, Project, per_part
from calc.project.traceability import Reference
from calc.render.citing import Bibliography
from calc.render.templating import Templates, templates_for
from calc.sheet.expr import Choice
from calc.sheet.message import Message, ResultOf
from calc.sheet.step import Origin, Step, with_ancestors
from calc.sheet.wording import Wording
from calc.units.kinds import System

if TYPE_CHECKING:
    from calc.components.custom.kind import OwnKind

_MATERIAL = "material"
"""The section whose lines parts of one material have in common."""


@cache
def slug(name: str) -> str:
    """A name that is safe in an id or a URL, and distinct for distinct names."""
    safe = re.sub(r"[^A-Za-z0-9_.-]", "-", name)
    return safe if safe == name else f"{safe.strip('-')[:40] or 'x'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def owners_of(result: str, components: Container[str]) -> Iterator[tuple[str, str]]:
    """Each way to read component.step, the longest component first: either id may hold dots."""
    owner = result
    while owner := owner.rpartition(".")[0]:
        if owner in components:
            yield owner, result[len(owner) + 1 :]


def citation_of(step: Step, label: str) -> Citation:
    """A user's formula that is built around one of the handbook's cites that one."""
    if step.formula and step.formula.text:
        return cite(step.formula, label)
    return cite_label(label) or Citation("")


class Place(NamedTuple):
    """All that one chapter takes from the others. Steps go by their ids."""

    number: int
    material: int
    warnings: list[int]
    shared: dict[str, str]
    """Steps that an earlier chapter works out, each with that component.step."""
    superseded: list[str]
    in_brief: list[str] | None


class Outline:
    """The order and the numbers of the chapters, and the sources, materials and remarks that they share."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.numbers = {name: number for number, name in enumerate(project.parts, 1)}

    @cached_property
    def templates(self) -> Templates:
        settings, own = self.project.settings, tuple(self.project.templates.items())
        return templates_for(settings.units, settings.language, own, self.bibliography, settings.style)

    def place(self, name: str) -> Place:
        part = self.project.parts[name]
        is_brief = self.project.settings.detail == "brief"
        return Place(
            self.numbers[name],
            next((number for number, (_, users) in enumerate(self.materials, 1) if name in users), 0),
            [number for number, (_, users) in enumerate(self.warnings, 1) if name in users],
            self.shared(name),
            _superseded(part, self._taken_of.get(name, ())),
            [step.id for step in part.sheet if step in self._in_brief] if is_brief else None,
        )

    def shared(self, name: str) -> dict[str, str]:
        """As in a `Place`."""
        steps = (step for _, step in about_material(self.project.parts[name]) if step in self._originals)
        return {step.id: f"{self._originals[step][0]}.{self._originals[step][1].id}" for step in steps}

    def result(self, reference: str) -> tuple[str, Step] | None:
        """The component and the step of component.step."""
        for owner, name in owners_of(reference, self.project.parts):
            if step := self.project.parts[owner].sheet.results.get(name):
                return owner, step
        return None

    def named(self, name: str) -> dict[str, object]:
        """What a link to a chapter needs."""
        return {"number": self.numbers[name], "anchor": slug(name), "title": self.project.parts[name].title}

    def is_worked(self, step: Step) -> bool:
        """Whether its chapter shows its formula."""
        return step.origin is not Origin.OVERRIDDEN and step not in self._originals

    @cached_property
    def cited(self) -> dict[str, Citation]:
        """By the name that a formula has in the handbook."""
        return {name: cited for part in self.project.parts.values() for name, cited in _cited(part).items()}

    @cached_property
    def bibliography(self) -> Bibliography:
        used = {citation.source for citation in self.cited.values()}
        used |= {OURS for citation in self.cited.values() if citation.is_ours}
        return Bibliography(tuple(self.references), tuple(method for method in SOURCES if method in used))

    @cached_property
    def references(self) -> dict[str, Reference]:
        """The project's own, then those of its kinds."""
        found = {reference.id: reference for reference in self.project.settings.references}
        for kind in self.kinds:
            found |= kind.references
        return found

    @cached_property
    def kinds(self) -> "list[OwnKind]":
        """The project's own kinds that the report uses."""
        return list(dict.fromkeys(kind for part in self.project.parts.values() if (kind := part.inputs.own_kind)))

    @cached_property
    def materials(self) -> list[tuple[Material, list[str]]]:
        """Each with the components that are made of it."""
        found: dict[str, tuple[Material, list[str]]] = {}
        for name, part in self.project.parts.items():
            if material := getattr(part.inputs, "material", None):
                found.setdefault(_material_in_full(part), (material, []))[1].append(name)
        return list(found.values())

    @cached_property
    def warnings(self) -> list[tuple[Message, list[str]]]:
        """Each with the components that it is about."""
        found: dict[str, tuple[Message, list[str]]] = {}
        for name, part in self.project.parts.items():
            for text, warning in _warnings(part, self.project.settings.units):
                found.setdefault(text, (warning, []))[1].append(name)
        return list(found.values())

    def warnings_of(self, name: str) -> list[str]:
        """In the words that tell one warning from another."""
        return [text for text, _ in _warnings(self.project.parts[name], self.project.settings.units)]

    @cached_property
    def _originals(self) -> dict[Step, tuple[str, Step]]:
        """For a line about a material, the same line with the same numbers in an earlier chapter, and which that is."""
        found: dict[Step, tuple[str, Step]] = {}
        for _, users in self.materials:
            first: dict[object, tuple[str, Step]] = {}
            for name in users:
                for working, step in about_material(self.project.parts[name]):
                    if (original := first.setdefault(working, (name, step)))[1] is not step:
                        found[step] = original
        return found

    @cached_property
    def _taken_from(self) -> dict[Step, tuple[str, Step]]:
        """For an input that is another component's result, that component and result."""
        taken = (each for part in self.project.parts.values() for each in _taken(part))
        return {step: origin for step, reference in taken if (origin := self.result(reference))}

    @cached_property
    def taken_from(self) -> dict[Step, Step]:
        """The same, with the result alone."""
        return {step: result for step, (_, result) in self._taken_from.items()}

    @cached_property
    def _taken_of(self) -> dict[str, tuple[Step, ...]]:
        """By component: its results that others take."""
        found: dict[str, tuple[Step, ...]] = {}
        for name, step in dict.fromkeys(self._taken_from.values()):
            found[name] = (*found.get(name, ()), step)
        return found

    @cached_property
    def _in_brief(self) -> set[Step]:
        """The lines that lead to a governing margin, a failure or an override, in whichever chapter they stand."""
        found: set[Step] = set()
        pending = [step for part in self.project.parts.values() for step in _decisive(part)]
        while pending:
            if (step := pending.pop()) not in found:
                found.add(step)
                elsewhere = self._originals.get(step) or self._taken_from.get(step)
                pending += [elsewhere[1]] if elsewhere else step.operands
        return found


@per_part
def _cited(part: Part) -> dict[str, Citation]:
    found = {}
    for step in part.sheet:
        if step.formula and not part.inputs.own_label(step):
            branches = step.expr.branches if isinstance(step.expr, Choice) else ()
            taken = next((each.label for each in branches if each.condition.evaluate({}) == 1), "")
            found[step.formula.id] = citation_of(step, taken or step.label)
    return found


@per_part
def _material_in_full(part: Part) -> str:
    return repr(getattr(part.inputs, "material", None))


@per_part
def _warnings(part: Part, system: System) -> list[tuple[str, Message]]:
    return [(Wording(system)(warning), warning) for warning in part.sheet.warnings]


@per_part
def about_material(part: Part) -> list[tuple[tuple[object, ...], Step]]:
    """Its lines about its material, each after what tells whether another chapter's is the same."""
    return [
        ((step.id, step.formula, step.value, *(each.value for each in step.operands)), step)
        for step in part.sheet
        if step.section == _MATERIAL and not step.scope and step.origin in (Origin.CALCULATED, Origin.SOLVED)
    ]


@per_part
def _taken(part: Part) -> list[tuple[Step, str]]:
    sources = ((step, step.source.fields.get("text")) for step in part.sheet if step.source)
    return [(step, source) for step, source in sources if isinstance(source, ResultOf)]


@per_part
def _superseded(part: Part, taken: tuple[Step, ...]) -> list[str]:
    """What any printed line, check or override rests on is printed after all, as is what other components take."""
    if not (steps := [] if part.sheet.record.fault else list(part.inputs.superseded(part.sheet))):
        return []
    others = [step for step in part.sheet if step not in steps or step.checks or step.origin is Origin.OVERRIDDEN]
    needed = with_ancestors([*others, *taken])
    return [step.id for step in steps if step not in needed]


@per_part
def _decisive(part: Part) -> list[Step]:
    """With no margin to lead to, every line stays."""
    sheet = part.sheet
    governing = None if sheet.record.fault else sheet.governing
    return [
        *((governing.actual, governing.required) if governing else sheet),
        *(step for step in sheet if step.origin is Origin.OVERRIDDEN),
        *(step for step in sheet if not all(check.passed for check in step.checks)),
    ]
