"""A component at one moment, as plain data: enough to tell its history without calculating it again."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict

from calc.project.calculated import Part, Project
from calc.project.input_changes import Number, Traits, kind_of_number, traits_of
from calc.project.named_inputs import Vector, named_inputs, vectors_of
from calc.project.waivers import waived_checks
from calc.sheet.doubt import Tally
from calc.sheet.message import Message, Quantity
from calc.sheet.operators import single
from calc.sheet.sheet import Standing
from calc.sheet.step import Check, reserve_of
from calc.sheet.vectors import digest_of
from calc.units.dimension import PURE
from calc.units.kinds import Kind

_MOST_ROWS = 1000
"""Of a longer vector, only a digest is kept."""


class _Data(BaseModel):
    model_config = ConfigDict(ser_json_inf_nan="constants", defer_build=True)


class Margin(_Data):
    """The outcome of a check, in SI."""

    value: float
    relation: str
    required: float
    kind: Kind
    passed: bool

    @property
    def reserve(self) -> float:
        capacity, demand = (self.value, self.required)[:: 1 if ">" in self.relation else -1]
        against_zero = self.kind.dimension == PURE and self.required == 0
        return on_its_side(single(reserve_of(capacity, demand, against_zero)), self.passed)


def on_its_side(reserve: float, passed: bool) -> float:
    """A check that fails at its very limit is still below 1, and one that passes by round-off is not."""
    if math.isnan(reserve):
        return math.inf if passed else -math.inf
    return max(float(reserve), 1.0) if passed else min(float(reserve), math.nextafter(1, 0))


class Title(_Data):
    """A Message that survives JSON, so that it is printed in today's language."""

    template: str
    fields: dict[str, "Title | Quantity | str"]

    @classmethod
    def of(cls, message: Message) -> "Title":
        fields = {
            name: cls.of(each) if isinstance(each, Message) else each if isinstance(each, Quantity) else str(each)
            for name, each in message.fields.items()
        }
        return cls(template=message.template, fields=fields)

    @property
    def message(self) -> Message:
        fields = {name: each.message if isinstance(each, Title) else each for name, each in self.fields.items()}
        return Message(self.template, fields)


class Inputs(_Data):
    """What a component was given, in the form in which two moments are compared."""

    named: dict[str, Quantity | str]
    as_typed: dict[str, Quantity | str] | None
    """For comparing with a calculation that stopped; None where that makes no difference."""
    vectors: dict[str, tuple[list[float] | list[str], Kind | None]]
    files: dict[str, str]
    """The digests of its data files."""

    @property
    def rows(self) -> dict[str, Vector]:
        return {key: Vector(*vector) for key, vector in self.vectors.items()}


class Snapshot(_Data):
    """The inputs, the margins and the verdict of a component in one release, or today."""

    traits: Traits
    inputs: Inputs
    standing: Standing
    margins: dict[str, Margin]
    titles: dict[str, Title]
    """Of the checks that today's program makes of its inputs: results.json carries none."""
    tally: Tally | None
    """None for a release from before there were open points."""
    waived: list[str]
    corrected: dict[str, Margin] = {}
    """What today's program makes of the same inputs, where an erratum touches them."""


def as_calculated(project: Project) -> dict[str, Snapshot]:
    waived = waived_checks(project)
    return {
        name: Snapshot(
            traits=traits_of(part),
            inputs=_inputs(part, project),
            standing=part.sheet.standing,
            margins={key: _margin(check) for key, check in part.sheet.checks.items()},
            titles={key: Title.of(check.title) for key, check in part.sheet.checks.items()},
            tally=part.tally,
            waived=[key for key in part.sheet.checks if (name, key) in waived],
        )
        for name, part in project.parts.items()
    }


def as_released(project: Project, results: Mapping[str, Any], corrected: Collection[str]) -> dict[str, Snapshot]:
    """The outcomes are those of `results`. `project` is the release's own, and lends only its inputs and units."""
    found = {}
    for name, today in as_calculated(project).items():
        carried = results[name]
        margins = {
            key: _carried(check, carried["steps"].get(check["step"]), today.margins.get(key))
            for key, check in carried["checks"].items()
        }
        points = carried.get("open_points")
        found[name] = Snapshot(
            traits=today.traits,
            inputs=today.inputs,
            standing=carried["verdict"] if margins or carried["verdict"] == "error" else "calculation",
            margins=margins,
            titles=today.titles,
            tally=None if points is None else Tally(len(points), sum(bool(point["accepted"]) for point in points)),
            waived=[key for key in today.waived if key in margins and not margins[key].passed],
            corrected=today.margins if name in corrected else {},
        )
    return found


def _margin(check: Check) -> Margin:
    kind = check.actual.symbol.kind
    return Margin(
        value=check.actual.single,
        relation=check.relation,
        required=check.required.single,
        kind=kind if check.required.symbol.kind.on_scale else kind.off_scale,
        passed=bool(check.passed),
    )


def _carried(check: Mapping[str, Any], step: Mapping[str, Any] | None, today: Margin | None) -> Margin:
    """results.json has null for infinity of either sign, and the outcome tells which."""
    if today and (not step or step["unit"] == today.kind.base):
        kind = today.kind
    else:
        assert step
        kind = Kind("quantity", step["unit"], step["printed"].partition(" ")[2])
    value, required = check["value"], check["required"]
    endless = math.inf if (">" in check["relation"]) == check["passed"] else -math.inf
    if value is None and required is None:
        value = required = math.inf
    return Margin(
        value=endless if value is None else value,
        relation=check["relation"],
        required=-endless if required is None else required,
        kind=kind,
        passed=check["passed"],
    )


def _inputs(part: Part, project: Project) -> Inputs:
    named, as_typed = ({key: _plain(leaf) for key, leaf in named_inputs(part, how).items()} for how in (False, True))
    vectors: dict[str, tuple[list[Any], Kind | None]] = {}
    for key, (elements, kind) in vectors_of(part)[0].items():
        if len(elements) > _MOST_ROWS:
            named[key] = digest_of(elements)
        else:
            vectors[key] = [float(each) if kind else str(each) for each in elements], kind
    files = {name: project.folder.digests[name] for name in sorted(part.files) if not name.endswith((".yaml", ".yml"))}
    return Inputs(named=named, as_typed=None if as_typed == named else as_typed, vectors=vectors, files=files)


def _plain(leaf: object) -> Quantity | str:
    return Quantity(float(leaf.value), kind_of_number(leaf)) if isinstance(leaf, Number) else str(leaf)
