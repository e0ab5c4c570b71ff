"""What each value of a project follows from."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from calc.project.calculated import Project
from calc.render.outline import slug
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


class Dependencies:
    def __init__(self, project: Project, shared: dict[str, dict[str, str]]) -> None:
        """`shared` has each component's `Place.shared`."""
        self._parts, self._shared = project.parts, shared

    @cached_property
    def origins(self) -> dict[Spot, list[Spot]]:
        """For a value that another component gives, or an earlier chapter works out, where that is."""
        results = {
            f"{name}.{alias}": Spot(name, slug(step.id))
            for name, part in self._parts.items()
            for alias, step in part.sheet.results.items()
        }
        found = {}
        for name, part in self._parts.items():
            for step in (step for step in part.sheet if step.origin is not Origin.OVERRIDDEN):
                named = dict.fromkeys([*step.taken, self._shared[name].get(step.id, "")])
                if spots := [results[each] for each in named if each in results]:
                    found[Spot(name, slug(step.id))] = spots
        return found

    @cached_property
    def needs(self) -> dict[Spot, list[Spot]]:
        """What each value is directly made from."""
        found: dict[Spot, list[Spot]] = {}
        for name, part in self._parts.items():
            choices = (symbol.name for symbol, *_ in part.sheet.facts.get("choices", ()))
            names = (*choices, *texts_of(part.sheet), *part.sheet.steps)
            spots = {each: Spot(name, slug(each)) for each in names}
            found |= {spot: [] for spot in spots.values()}
            for step in part.sheet:
                read = [spots[each] for each in dict.fromkeys(_names_in(_read_by(step))) if each in spots]
                found[spots[step.id]] = read + self.origins.get(spots[step.id], [])
        return found

    @cached_property
    def users(self) -> dict[Spot, list[Spot]]:
        found: dict[Spot, list[Spot]] = {spot: [] for spot in self.needs}
        for spot, needs in self.needs.items():
            for need in needs:
                found[need].append(spot)
        return found
