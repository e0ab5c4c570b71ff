"""A component's inputs under the names that a reader knows them by."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from calc.components.custom.measures import Measures
from calc.components.fields import Measure
from calc.project.calculated import Part
from calc.project.fingerprint import compared, definition, resolved_inputs
from calc.sheet.message import Quantity
from calc.sheet.operators import Array
from calc.sheet.row_sets import row_sets
from calc.sheet.step import Origin
from calc.units.kinds import Kind

if TYPE_CHECKING:
    from calc.components.custom.sheet import CustomSheet

_OF_FORMULAS = (Origin.CALCULATED, Origin.SOLVED)


def custom_sheet_of(part: Part) -> "CustomSheet | None":
    return cast("CustomSheet", part.inputs) if part.inputs.IS_CUSTOM else None


def named_inputs(part: Part, as_typed: bool = False) -> dict[str, object]:
    """A material's points go by their temperature, so that adding one does not seem to change the rest.

    `as_typed` takes a sheet's formulas from its file, since one that stopped has not got them all.
    """
    found = {key: leaf for key, leaf in resolved_inputs(part.inputs).items() if not isinstance(leaf, Measures)}

    def by_temperature(match: re.Match[str]) -> str:
        temperature = found[f"{match[0]}temperature"]
        assert isinstance(temperature, Measure)
        return f"material.points[{temperature.value:.8g} K]."

    named = {
        part.inputs.written(re.sub(r"^material\.points\.\d+\.", by_temperature, key)): leaf
        for key, leaf in found.items()
    }
    if custom := custom_sheet_of(part):
        named = {custom.key_of(key): leaf for key, leaf in named.items()} | custom.declared()
    if custom and as_typed:
        named |= {key: re.sub(r" *([^\w ;]) *", r"\1", text) for key, text in custom.as_typed().items()}
    elif custom:
        named |= {
            f"steps.{step.id}": definition(step)
            for step in part.sheet
            if step.origin in _OF_FORMULAS and not step.repeats
        }
        named |= {f"checks.{name}": " ".join(compared(check)) for name, check in part.sheet.checks.items()}
    return (
        named
        | _identity(part)
        | {f"overrides.{step.id}": step for step in part.sheet if step.origin is Origin.OVERRIDDEN}
    )


def _identity(part: Part) -> dict[str, object]:
    """No number rests on these, but what is signed for does."""
    inputs, material = part.inputs, getattr(part.inputs, "material", None)
    named = {"part": inputs.part, "drawing": inputs.drawing}
    found = {key: " / ".join(filter(None, (each.number, each.revision))) for key, each in named.items() if each}
    found |= {f"material.{key}": getattr(material, key, "") for key in ("specification", "form", "condition", "basis")}
    return {key: text for key, text in found.items() if text}


class Vector(NamedTuple):
    """A list or a column of a table, in the form in which two states of it are compared."""

    elements: Array | Sequence[float] | Sequence[str]
    kind: Kind | None = None
    """None for texts."""

    @property
    def numbers(self) -> Array:
        """The elements of one that has a kind."""
        return np.asarray(self.elements, dtype=float)

    def cell(self, row: int) -> object:
        if row >= len(self.elements):
            return None
        return Quantity(float(self.elements[row]), self.kind) if self.kind else self.elements[row]


def vectors_of(part: Part) -> tuple[dict[str, Vector], dict[str, Vector]]:
    """The vectors that are given, and those that are calculated."""
    given, calculated = dict[str, Vector](), dict[str, Vector]()
    for row_set in row_sets(part.sheet):
        given |= {f"tables.{name}": Vector(text.texts) for name, text in row_set.texts.items()}
        for step in row_set.steps:
            if step.origin is Origin.GIVEN:
                given[part.inputs.written(step.key) or step.id] = Vector(step.elements, step.symbol.kind)
            else:
                calculated[step.id] = Vector(step.elements, step.symbol.kind)
    return given, calculated
