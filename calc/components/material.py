"""A material as the user writes it, and its properties at one temperature."""

import re
from bisect import bisect_left, bisect_right
from functools import cached_property
from typing import Annotated, Any, Literal, Self, TypeVar

import numpy as np
from pydantic import BeforeValidator, ValidationInfo, field_validator, model_validator

from calc.components import material_doubts
from calc.components.bands import Plausible, Valid
from calc.components.base import keep_within
from calc.components.data import TableInput, column_named, require_rows
from calc.components.fields import (
    BUILT_ONCE,
    AnyCase,
    DataTable,
    Fraction,
    InputProblem,
    Limits,
    Measure,
    Model,
    Positive,
    Stress,
    Temperature,
    about,
    leaves,
)
from calc.components.sourcing import Source, is_illustrative, rests_on_illustration
from calc.methods import material as symbols
from calc.methods.material import Family
from calc.sheet.expr import Symbol
from calc.sheet.message import Message, Quantity, say, verbatim
from calc.sheet.operators import Array, Value, is_array
from calc.sheet.sheet import Sheet
from calc.sheet.step import Step
from calc.units import kinds

END_TOLERANCE = 1.0 + 1e-9
"""Within 1 K of an end of the table counts as on it, so that 20 °C meets 293 K."""

T = TypeVar("T")
Negative = Annotated[Measure, Limits(kinds.NUMBER, above=-2, below=0), Plausible("0.01")]


class Point(Model):
    """The material's properties at one temperature."""

    temperature: Temperature = about("Temperature of the test.")
    ultimate_strength: Stress | None = about("Ultimate tensile strength.", None)
    yield_strength: Stress | None = about("0.2 % proof stress.", None)
    elastic_modulus: Stress | None = about("Young's modulus.", None)
    reduction_of_area: Fraction | None = about("Reduction of area at fracture.", None)
    elongation: Annotated[Measure, Limits(kinds.FRACTION, above=0, most=1.5)] | None = about("Elongation.", None)
    poisson_ratio: Annotated[Measure, Limits(kinds.NUMBER, least=0, most=0.5)] | None = about("Poisson's ratio.", None)
    hardening_exponent: Annotated[Measure, Limits(kinds.NUMBER, above=0, below=1)] | None = about(
        "Measured m, in place of E7.", None
    )
    proportional_limit: Stress | None = about("Measured proportional limit, in place of E6.", None)

    @field_validator("yield_strength", "proportional_limit")
    @classmethod
    def _below_ultimate(cls, strength: Measure | None, info: ValidationInfo) -> Measure | None:
        ultimate = info.data.get("ultimate_strength")
        if strength and ultimate and strength.value > ultimate.value:
            raise ValueError(
                f"{strength.typed} is above the ultimate strength of {ultimate.typed}: correct one of them"
            )
        return strength

    @field_validator("elastic_modulus")
    @classmethod
    def _stiff_as_a_metal(cls, modulus: Measure | None, info: ValidationInfo) -> Measure | None:
        strength = info.data.get("ultimate_strength") or info.data.get("yield_strength")
        if modulus and strength and modulus.value < 10 * strength.value:
            raise ValueError(
                f"{modulus.typed} is too low beside a strength of {strength.typed}: check the units of both"
            )
        return modulus


class Creep(Model):
    """The alloy's own constants for its long-term strength and ductility, in place of its family's."""

    beta: Annotated[Measure, Limits(kinds.PER_DEGREE, least=0, most=0.02), Valid("3e-3 1/K")] | None = about(
        "β of E56.", None
    )
    ductility_factor: Annotated[Measure, Limits(kinds.NUMBER, least=0), Valid("0.1")] | None = about(
        "The factor of E54.", None
    )


class StrainLifeTests(TableInput):
    """A file of low-cycle tests, a life for each strain range, to fit the curve to."""

    ROWS_ADD_UP = True

    strain_range: str | None = about("The column of total strain ranges.", None, cosmetic=True)
    cycles: str | None = about("The column of cycles to failure.", None, cosmetic=True)
    temperature: str | None = about("The column of test temperatures, if there is one.", None, cosmetic=True)

    def read(self, table: DataTable) -> dict[str, Array]:
        strain = table.numbers(column_named(table, self.strain_range, "strain_range"), kinds.STRAIN)
        cycles = table.numbers(column_named(table, self.cycles, "cycles", "life", "n"), kinds.CYCLES)
        require_rows(table, (strain > 0) & (strain < 0.2), "a strain range must be 0 to 0.2: put % in the header")
        require_rows(table, cycles > 0, "a life must be positive")
        columns = {"strain_range": strain, "cycles": cycles}
        if temperature := self.temperature or table.find("temperature", "temp", "t"):
            columns["temperature"] = table.numbers(temperature, kinds.TEMPERATURE)
        return columns


class StrainLife(Model):
    """Δe/2 = σ_f/E·(2N)^b + ε_f·(2N)^c"""

    fatigue_strength: Annotated[Stress, Plausible("20 MPa", "8000 MPa")] | None = about("σ_f of Basquin's line.", None)
    fatigue_strength_exponent: Negative | None = about("b of Basquin's line.", None)
    fatigue_ductility: Annotated[Positive, Plausible(most="15")] | None = about("ε_f of the Coffin-Manson line.", None)
    fatigue_ductility_exponent: Negative | None = about("c of the Coffin-Manson line.", None)
    tests: StrainLifeTests | None = about("A table of tests to fit the four constants to.", None)

    @model_validator(mode="after")
    def _constants_or_tests(self) -> Self:
        self.together(
            "fatigue_strength", "fatigue_strength_exponent", "fatigue_ductility", "fatigue_ductility_exponent"
        )
        return self.exactly_one("fatigue_strength", "tests")


class CyclicCurve(Model):
    """e = σ/E + (σ/H)^(1/n), through the tips of stable loops."""

    strength_coefficient: Annotated[Stress, Plausible("50 MPa", "8000 MPa")] = about("H of P11, also called K′.")
    exponent: Annotated[Measure, Limits(kinds.NUMBER, least=0.01, below=1), Plausible("0.03", "0.5")] = about(
        "n of P11, also called n′."
    )


Basis = Literal["A", "B", "S", "typical", "measured", "illustrative"]


def _basis(raw: object) -> object:
    """Also as people write it: A-basis, b basis, or the Cyrillic twins of A and B."""
    if not isinstance(raw, str):
        return raw
    word = re.sub(r"[\s_-]*basis$", "", raw.strip().lower()).translate(str.maketrans("ав", "ab"))
    return word.upper() if len(word) == 1 else word


class Material(Model):
    """An alloy in one condition: its properties by temperature, and how sure they are."""

    model_config = BUILT_ONCE

    name: str = about("The name in the report.", cosmetic=True)
    specification: str = about("The standard or specification that it is bought to.", "", cosmetic=True)
    form: str = about("Such as forging, bar or sheet, with its size.", "", cosmetic=True)
    condition: str = about("Its heat treatment or temper.", "", cosmetic=True)
    basis: Annotated[Basis | None, BeforeValidator(_basis)] = about(
        "How sure its strengths are. A strict project needs one.", None, cosmetic=True
    )
    source: Source = about("Where the data come from.", "", cosmetic=True)
    family: Annotated[Family | None, AnyCase] = about(
        "Gives the constants of creep and fatigue, and what is plausible.", None
    )
    density: Annotated[Measure, Limits(kinds.DENSITY, least=100, most=25000)] | None = about("Density.", None)
    hardness: Annotated[Measure, Limits(kinds.HARDNESS, above=0)] | None = about("Brinell hardness.", None)
    melting_temperature: Temperature | None = about("Where it is lower than the family's, or there is no family.", None)
    creep: Creep | None = about("Creep constants, in place of the family's.", None)
    strain_life: StrainLife | None = about("A measured strain-life curve.", None)
    cyclic_curve: CyclicCurve | None = about("The cyclic stress-strain curve, for the strain-life method.", None)
    points: list[Point] = about("Properties by temperature: interpolated, never extrapolated.", min_length=1)

    @field_validator("family", mode="before")
    @classmethod
    def _either_spelling(cls, family: Any) -> Any:
        return "aluminium" if str(family).lower() == "aluminum" else family

    @field_validator("creep")
    @classmethod
    def _creep_is_complete(cls, creep: Creep | None, info: ValidationInfo) -> Creep | None:
        if (
            creep
            and info.data.get("family") not in symbols.FAMILY_CREEP
            and not (creep.beta and creep.ductility_factor)
        ):
            raise ValueError("this family has no creep constants of its own: give both beta and ductility_factor")
        return creep

    @field_validator("points")
    @classmethod
    def _by_temperature(cls, points: list[Point]) -> list[Point]:
        if len({point.temperature.value for point in points}) < len(points):
            raise ValueError("two points have the same temperature: merge them")
        return sorted(points, key=lambda point: point.temperature.value)

    @property
    def is_illustrative(self) -> bool:
        """Wherever that is said, and whatever basis is stated beside it."""
        sources = [verbatim(self.source), *(leaf.source for _, leaf, _ in leaves(self) if isinstance(leaf, Measure))]
        return is_illustrative(f"{self.basis} {self.name}") or any(map(rests_on_illustration, sources))

    def doubt_basis(self, sheet: Sheet) -> None:
        if self.is_illustrative:
            text = say("The data of {material} are illustrative, and not for design.", material=self.name)
            sheet.doubt("material-illustrative", text, keys=["material.basis", "material.source"])
        elif not self.basis:
            text = say("The data of {material} have no stated basis: the metal may be weaker.", material=self.name)
            sheet.doubt("material-basis-unstated", text, keys=["material.basis"])


def _by_name(raw: object, info: ValidationInfo) -> object:
    return info.context.material(raw) if isinstance(raw, str) and info.context else raw


MaterialInput = Annotated[Material, BeforeValidator(_by_name, json_schema_input_type=str | Material)]


def outside_table(temperature: float, table: list[float], what: str) -> str | None:
    low, high = min(table), max(table)
    if low - END_TOLERANCE <= temperature <= high + END_TOLERANCE:
        return None
    covers = f"{low:g} K only" if low == high else f"{low:g} K to {high:g} K"
    return (
        f"{temperature:g} K is outside the table of {what} ({covers}), and properties are never extrapolated: "
        "correct the temperature, or add a point to the material"
    )


_KEYS = {symbols.m: "hardening_exponent"}


class Properties:
    """Enters a material's properties on a sheet as the procedure asks for them."""

    def __init__(self, sheet: Sheet, material: Material, temperature: Step) -> None:
        self.sheet = sheet
        self.material = material
        self.temperature = temperature
        self.entered: dict[Symbol, Step] = {}
        sheet.consult(temperature)
        material_doubts.doubt_temperature(self)

    @cached_property
    def points_in_use(self) -> list[Point]:
        return _around(
            self.material.points, [point.temperature.single for point in self.material.points], self.temperature
        )

    def covers(self, *wanted: Symbol) -> bool:
        """Whether the tables of those that the material has reach this temperature."""
        tables = [[row[0] for row in table] for symbol in wanted if (table := self._table(_key(symbol)))]
        ends = (float(np.min(self.temperature.value)), float(np.max(self.temperature.value)))
        return not any(outside_table(end, table, "") for table in tables for end in ends)

    def has(self, *wanted: Symbol) -> bool:
        return all(self._constant(symbol) or self._table(_key(symbol)) for symbol in wanted)

    def need(self, *wanted: Symbol) -> None:
        if missing := [_key(symbol) for symbol in dict.fromkeys(wanted) if not self.has(symbol)]:
            raise InputProblem(
                ("material",),
                f"this calculation needs the {', '.join(missing)} of {self.material.name}: add it to the material",
            )
        for symbol in wanted:
            if symbol not in self.entered:
                self.entered[symbol] = self._enter(symbol)
        material_doubts.doubt_ratios(self)

    def __getitem__(self, symbol: Symbol) -> Step:
        self.need(symbol)
        return self.entered[symbol]

    def lowest(self, key: str) -> float:
        """A property at temperature that no formula reads; infinite if the material lacks it."""
        table = self._table(key)
        return float(np.min(self._interpolate(table))) if table else np.inf

    def _constant(self, symbol: Symbol) -> Measure | None:
        return {symbols.rho: self.material.density, symbols.HB: self.material.hardness}.get(symbol)

    def _table(self, key: str) -> list[tuple[float, Measure]]:
        return [
            (point.temperature.single, cell) for point in self.material.points if (cell := getattr(point, key, None))
        ]

    def _interpolate(self, table: list[tuple[float, Measure]]) -> Value:
        return np.interp(self.temperature.value, [row[0] for row in table], [row[1].single for row in table])

    def _enter(self, symbol: Symbol) -> Step:
        key = _key(symbol)
        value: Value
        if constant := self._constant(symbol):
            cell, value, source, typed = constant, constant.value, constant.source, constant.typed
        else:
            table, at = self._table(key), self.temperature.value
            cell, value, source, typed = table[0][1], self._interpolate(table), None, ""
            if is_array(at):
                inside = (at >= table[0][0] - END_TOLERANCE) & (at <= table[-1][0] + END_TOLERANCE)
                value = np.where(inside, value, np.nan)
            elif problem := outside_table(at, [row[0] for row in table], f"{key} of {self.material.name}"):
                raise InputProblem(tuple(self.temperature.key.split(".")), problem)
            else:
                value = float(value)
                source, typed = self._provenance(table, at)
        step = self.sheet.given(symbol, value, source or verbatim(self.material.name), typed, f"material.{key}")
        step.rests_on += () if constant else (self.temperature,)
        keep_within(self.sheet, step, cell.limits)
        table = self._table(key)
        cells = _around([row[1] for row in table], [row[0] for row in table], self.temperature) if table else [cell]
        material_doubts.doubt_property(self, step, cells)
        return step

    def _provenance(self, table: list[tuple[float, Measure]], at: float) -> tuple[Message | None, str]:
        below = max((row for row in table if row[0] <= at), key=lambda row: row[0], default=table[0])
        above = min((row for row in table if row[0] >= at), key=lambda row: row[0], default=table[-1])
        if below is above:
            return below[1].source, below[1].typed
        interpolated = say(
            "{material}; interpolated between {low} at {cold} and {high} at {hot}",
            material=self.material.name,
            low=Quantity(below[1].single, below[1].kind),
            cold=Quantity(below[0], kinds.TEMPERATURE),
            high=Quantity(above[1].single, above[1].kind),
            hot=Quantity(above[0], kinds.TEMPERATURE),
        )
        return interpolated, ""


def _around(items: list[T], temperatures: list[float], working: Step) -> list[T]:
    """The items of a table that an interpolation at the working temperatures reads."""
    first = bisect_right(temperatures, np.min(working.value)) - 1
    return items[max(first, 0) : bisect_left(temperatures, np.max(working.value)) + 1]


def _key(symbol: Symbol) -> str:
    return _KEYS.get(symbol, symbol.name)
