"""What each value of a project follows from."""

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

from calc.project.calculated import Part, per_part
from calc.render.outline import Outline, slug
from calc.sheet.compute import trial_chain
from calc.sheet.expr import Expr
from calc.sheet.sheet import Sheet
from calc.sheet.step import Origin, Step
from calc.sheet.vectors import Text


class Spot(NamedTuple):
    """A step, a choice or a column of texts."""

    component: str
    anchor: str


def texts_of(sheet: Sheet) -> dict[str, Text]:
    """The choices and the columns of texts that its formulas read, by name."""
    nodes = (node for step in sheet if sheet.record.has_vectors for part in step.parts for node in part.walk())
    return {node.symbol.name: node for node in nodes if isinstance(node, Text) and node.symbol}


def _names_in(exprs: Iterable[Expr]) -> Iterator[str]:
    for node in (node for expr in exprs for node in expr.walk()):
        if isinstance(node, Step):
            yield node.id
        elif isinstance(node, Text) and node.symbol:
            yield node.symbol.name


def _read_by(step: Step) -> list[Expr]:
    """Every branch, condition, guard and bound counts, since each can change the value or take it away."""
    if step.origin is Origin.OVERRIDDEN:
        return []
    read = [*step.parts, *step.rests_on, *([step.repeats] if step.repeats and step.expr is None else [])]
    if step.root and step.root.varied:
        # At each trial an override keeps its ratio to its formula, which so counts after all.
        overridden = (each for each in trial_chain(step) if each.origin is Origin.OVERRIDDEN)
        read += [part for each in overridden for part in each.parts] + list(step.root.instead.values())
    return read


def needs_within(sheet: Sheet) -> dict[str, list[str]]:
    """By anchors: what each value is directly made from in its own sheet."""
    choices = (symbol.name for symbol, *_ in sheet.facts.get("choices", ()))
    anchors = {name: slug(name) for name in (*choices, *texts_of(sheet), *sheet.steps)}
    found: dict[str, list[str]] = {anchor: [] for anchor in anchors.values()}
    for step in sheet:
        found[anchors[step.id]] = [
            anchors[each] for each in dict.fromkeys(_names_in(_read_by(step))) if each in anchors
        ]
    return found


@per_part
def steps_of(part: Part) -> dict[str, Step]:
    """By their anchors."""
    return {slug(step.id): step for step in part.sheet}


@per_part
def _taking(part: Part) -> list[str]:
    return [anchor for anchor, step in steps_of(part).items() if step.taken]


class Dependencies:
    """Those between the components. Each is worked out when it is asked for."""

    def __init__(self, outline: Outline) -> None:
        self._outline, self._parts = outline, outline.project.parts
        self.origins = cache(self._find_origins)

    def _find_origins(self, name: str) -> dict[str, list[Spot]]:
        """By the anchor of each value that another component gives, or an earlier chapter works out: where that is."""
        steps, shared, found = steps_of(self._parts[name]), self._outline.shared(name), {}
        for anchor in (*_taking(self._parts[name]), *map(slug, shared)):
            if (step := steps[anchor]).origin is not Origin.OVERRIDDEN:
                results = map(self._outline.result, dict.fromkeys([*step.taken, shared.get(step.id, "")]))
                found[anchor] = [Spot(owner, slug(origin.id)) for owner, origin in filter(None, results)]
        return found

    @cached_property
    def takers(self) -> dict[str, dict[str, list[Spot]]]:
        """By component, and the anchor of a result: the inputs of other components that take it."""
        found: dict[str, dict[str, list[Spot]]] = {name: {} for name in self._parts}
        for name, part in self._parts.items():
            for anchor in _taking(part):
                for origin in self.origins(name).get(anchor, ()):
                    found[origin.component].setdefault(origin.anchor, []).append(Spot(name, anchor))
        return found
