"""The building blocks of input models: quantities with units, choices, and text."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Protocol, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    GetJsonSchemaHandler,
    Tag,
    ValidationInfo,
    model_validator,
)
from pydantic_core import core_schema

from calc.components.bands import Band, Plausible
from calc.components.sourcing import SOURCE_SCHEMA, source_in
from calc.formats.headings import key_spelling as key_spelling
from calc.formats.table import Table
from calc.sheet.message import Message, ResultOf, say, verbatim
from calc.sheet.operators import Truth, Value, single
from calc.units import kinds
from calc.units.kinds import Kind, kind_for
from calc.units.reading import read_quantity, split_quantity
from calc.units.unit import QuantityError, unit

Path = tuple[str | int, ...]
DataTable = Table


def key_as_written(key: str, named_under: Sequence[str]) -> str:
    """For a reader: lists count from 1. The entries `named_under` some keys have names, which may be numbers."""
    key = re.sub(r"^(inputs\..*)\.value$", r"\1", key)
    if any(f"{name}." in key for name in named_under):
        return key
    return re.sub(r"\.(\d+)(?=\.|$)", lambda index: f"[{int(index[1]) + 1}]", key)


def names_a_result(typed: str) -> bool:
    """01-liner.stress does, and 100N.m does not."""
    if not re.fullmatch(r"[^\W\d][\w-]*\.[\w.-]+|\d[\w-]*\.[^\W\d][\w.-]*", typed):
        return False
    try:
        unit(split_quantity(typed)[1])
    except QuantityError:
        return True
    return False


class InputProblem(Exception):
    """Bad input that shows only once the calculation is under way."""

    def __init__(self, path: Path, message: str, others: Sequence[InputProblem] = ()) -> None:
        super().__init__(message)
        self.others = others
        self.path = path
        self.message = message


class Resources(Protocol):
    """What an input may name outside its own file. Pydantic passes it to validators as their context."""

    @property
    def references(self) -> Mapping[str, str]:
        """All that each one says, by its id."""

    def material(self, name: str) -> object: ...
    def table(self, name: str, sheet: str | None) -> DataTable: ...
    def file(self, name: str) -> bytes: ...
    def text(self, name: str) -> str: ...
    def result(self, reference: str) -> tuple[float, Kind]: ...


@dataclass
class Measure:
    """A value of the input, in SI."""

    value: Value
    """An array only where the rows of a table of cases stand in for it."""
    kind: Kind
    limits: Limits
    typed: str = ""
    source: Message | None = None
    path: Path = ()
    is_default: bool = False
    bands: tuple[Band, ...] = ()
    taken: tuple[str, ...] = ()
    """Each component.step that it is taken from."""
    is_of_a_case: bool = False
    """It comes from a table of cases, and not from a key of its own."""

    @property
    def single(self) -> float:
        """Its value, where no table of cases can stand in for it."""
        return single(self.value)

    @property
    def is_lost(self) -> bool:
        """It names a result of a calculation that stopped."""
        return isinstance(self.value, float) and math.isnan(self.value)

    @property
    def key(self) -> str:
        return ".".join(map(str, self.path))


@dataclass(frozen=True)
class Limits:
    """Marks a field as a quantity of a kind (any kind if None) within limits, which are in SI."""

    kind: Kind | None
    above: float | None = None
    least: float | None = None
    below: float | None = None
    most: float | None = None
    cure: str = ""
    """For a value outside them, where the usual cause is known."""

    def allow(self, value: Value) -> Truth:
        allowed = value > (-math.inf if self.above is None else self.above)
        allowed = allowed & (value < (math.inf if self.below is None else self.below))
        allowed = allowed & (value >= (-math.inf if self.least is None else self.least))
        return allowed & (value <= (math.inf if self.most is None else self.most))

    def __str__(self) -> str:
        words = {"above": self.above, "at least": self.least, "below": self.below, "at most": self.most}
        shown = unit("deg" if self.kind is kinds.DEGREES else self.kind.base if self.kind else "")
        ends = {word: end / shown.factor for word, end in words.items() if end is not None}
        return " and ".join(f"{word} {end:g} {shown.name}".rstrip() for word, end in ends.items())

    def read(self, raw: object, info: ValidationInfo) -> Measure:
        source = None
        if isinstance(raw, dict):
            raw = {str(key).lower(): entry for key, entry in raw.items()}
            if raw.get("source") and raw.get("page") and not isinstance(raw["source"], dict):
                raw["source"] = {"reference": raw["source"], "page": raw.pop("page")}
            if raw.keys() - {"value", "from", "source"} or ("value" in raw) == ("from" in raw):
                raise ValueError("write a quantity, {value: ..., source: ...} or {from: component.step}")
            source = verbatim(source_in(raw["source"], info)) if raw.get("source") else None
            raw = raw.get("value", raw.get("from"))
        if isinstance(raw, bool) or not isinstance(raw, str | int | float):
            raise ValueError(f"expected one {self.kind.name if self.kind else 'quantity'}: write a single value")
        typed = str(raw).strip()
        taken = (typed,) if names_a_result(typed) else ()
        if taken:
            value, kind = self._result(typed, info.context)
            source, typed = source or say("Result {text}", text=ResultOf(typed)), ""
        else:
            kind = self.kind or kind_for(unit(split_quantity(typed)[1]))
            value = read_quantity(typed, kind)
        if not math.isnan(value) and not self.allow(value):
            if "%" in (kind.only or ()) and "%" not in typed and self.allow(value / 100):
                raise ValueError(f"{typed} is too large for a fraction: write {typed} % or {value / 100:g}")
            cause = f"{typed or value} is out of range: it must be {self or 'finite'}"
            raise ValueError(f"{cause}. {self.cure}" if self.cure else cause)
        return Measure(value, kind, self, typed, source, taken=taken)

    def _result(self, reference: str, resources: Resources | None) -> tuple[float, Kind]:
        if resources is None:
            raise ValueError("only a component's input can name a result: write a number here")
        value, kind = resources.result(reference)
        if self.kind and not math.isnan(value) and kind.dimension != self.kind.dimension:
            raise ValueError(f"{reference} is a {kind.name}, but a {self.kind.name} is needed: name another step")
        if self.kind in (kinds.ROTATION, kinds.FREQUENCY) and kind.name == kinds.ANGULAR_SPEED.name:
            value /= math.tau
        return value, self.kind or kind

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: object, handler: object) -> dict[str, Any]:
        keys = {key: {"type": "string"} for key in ("value", "from", "page")} | {"source": SOURCE_SCHEMA}
        sourced = {"type": "object", "properties": keys, "additionalProperties": False}
        return _text_or(sourced) | {"x-quantity": self.kind.name if self.kind else "quantity"}


def _text_or(schema: dict[str, Any]) -> dict[str, Any]:
    """The JSON Schema of a mapping that may be written as its main value alone."""
    return {"anyOf": [{"type": "string"}, schema]}


class Model(BaseModel):
    """Keys may be in any letter case; unknown keys are errors; an empty value is the same as none."""

    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _respell_keys(cls, raw: Any) -> Any:
        if not isinstance(raw, dict):
            return raw
        spelt: dict[str, Any] = {}
        for key, value in raw.items():
            if (spelling := key_spelling(key)) in spelt:
                raise ValueError(f"{key!r} is given twice, in different spellings: keep one")
            spelt[spelling] = value
        known = {field.alias or name for name, field in cls.model_fields.items()}
        return {key: value for key, value in spelt.items() if value is not None or key not in known}

    def exactly_one(self, *names: str) -> Self:
        given = [name for name in names if getattr(self, name) is not None]
        if not given:
            raise ValueError(f"give one of {', '.join(names)}")
        return self.at_most_one(*names)

    def at_most_one(self, *names: str) -> Self:
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} exclude each other: keep one")
        return self

    def together(self, *names: str) -> Self:
        missing = [name for name in names if getattr(self, name) is None]
        if 0 < len(missing) < len(names):
            raise ValueError(f"{', '.join(names)} go together: add {', '.join(missing)}")
        return self


BUILT_ONCE = ConfigDict(defer_build=False)
"""For a model that most kinds hold, each of which would else build it anew."""


class Shorthand(Model):
    """A mapping that may be written as the value of its main key alone."""

    MAIN: ClassVar[str] = "file"

    @model_validator(mode="before")
    @classmethod
    def _main_key_alone(cls, raw: Any) -> Any:
        return raw if isinstance(raw, dict) else {cls.MAIN: raw}

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        return _text_or(handler(schema))


def about(description: str, default: Any = ..., *, cosmetic: bool = False, **more: Any) -> Any:
    """A field. A cosmetic one changes no number, so it stays out of fingerprints and diffs."""
    return Field(default, description=description, json_schema_extra={"x-cosmetic": True} if cosmetic else None, **more)


def leaves(content: object, path: Path = (), is_default: bool = False) -> Iterator[tuple[Path, object, bool]]:
    """Every value of an input that bears on the numbers, with its path and whether it is a default."""
    if isinstance(content, Measure):  # most are, and asking pydantic is slow
        yield path, content, is_default
    elif own := getattr(type(content), "own_leaves", None):  # a model that is not laid out as its file is
        yield from own(content)
    elif isinstance(content, BaseModel):
        given = content.model_fields_set
        for name, field in type(content).model_fields.items():
            if not field.json_schema_extra and (entry := getattr(content, name)) is not None:
                yield from leaves(entry, (*path, field.alias or name), is_default or name not in given)
    elif isinstance(content, dict | list | tuple):
        for key, entry in content.items() if isinstance(content, dict) else enumerate(content):
            yield from leaves(entry, (*path, key), is_default)
    elif content is not None:
        yield path, content, is_default


SIMPLE, COMPOUND = Tag("<simple>"), Tag("<compound>")


def either(is_compound: Callable[[object], bool]) -> Discriminator:
    """For a key that takes two forms, tagged SIMPLE and COMPOUND. Errors then speak of the form that was meant."""
    return Discriminator(lambda raw: (COMPOUND if is_compound(raw) else SIMPLE).tag)


def is_mapping(raw: object) -> bool:
    """As opposed to one quantity, which may itself be written {value: ..., source: ...}."""
    return isinstance(raw, dict) and not {"value", "from"} & set(map(key_spelling, raw))


def _word(raw: object) -> object:
    return re.sub(r"[\s_]+", "-", raw.strip().lower()) if isinstance(raw, str) else raw


AnyCase = BeforeValidator(_word)
_T = TypeVar("_T")
OrAuto = Annotated[
    Annotated[Literal["auto"], AnyCase, SIMPLE] | Annotated[_T, COMPOUND], either(lambda raw: _word(raw) != "auto")
]

Stress = Annotated[Measure, Limits(kinds.STRESS, above=0)]
Strength = Annotated[Stress, Plausible("5 MPa", "5000 MPa")]
Amplitude = Annotated[Measure, Limits(kinds.STRESS, least=0)]
SignedStress = Annotated[Measure, Limits(kinds.STRESS)]
Length = Annotated[Measure, Limits(kinds.LENGTH, above=0)]
Position = Annotated[Measure, Limits(kinds.LENGTH)]
Bore = Annotated[Measure, Limits(kinds.LENGTH, least=0)]
Force = Annotated[Measure, Limits(kinds.FORCE, above=0)]
Duration = Annotated[Measure, Limits(kinds.TIME, above=0)]
Temperature = Annotated[Measure, Limits(kinds.TEMPERATURE, above=0)]
Expansion = Annotated[Measure, Limits(kinds.PER_DEGREE, above=0, below=1e-3), Plausible("4e-6 1/K", "3e-5 1/K")]
Rotation = Annotated[Measure, Limits(kinds.ROTATION, above=0)]
Frequency = Annotated[Measure, Limits(kinds.FREQUENCY, above=0)]
Strain = Annotated[Measure, Limits(kinds.STRAIN, above=0, below=1)]
Fraction = Annotated[Measure, Limits(kinds.FRACTION, above=0, below=1)]
Share = Annotated[Measure, Limits(kinds.FRACTION, least=0, most=1)]
Positive = Annotated[Measure, Limits(kinds.NUMBER, above=0)]
FromOne = Annotated[Measure, Limits(kinds.NUMBER, least=1)]
UpToOne = Annotated[Measure, Limits(kinds.NUMBER, least=0, most=1)]
Cycles = Annotated[Measure, Limits(kinds.CYCLES, above=0)]
Margin = Annotated[Measure, Limits(kinds.MARGIN, above=0)]
AnyQuantity = Annotated[Measure, Limits(None)]


def with_key_renamed(raw: Any, alias: str, name: str) -> Any:
    """If both are given, the alias stays, to be refused as unknown."""
    if isinstance(raw, dict) and name not in map(key_spelling, raw):
        return {name if key_spelling(key) == alias else key: value for key, value in raw.items()}
    return raw
