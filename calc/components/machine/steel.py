"""The fatigue constants of a steel: given, or estimated from its strength and hardness."""

from collections.abc import Mapping

from calc.components.base import calc_as, enter, enter_or
from calc.components.fields import InputProblem, Measure
from calc.components.material import Properties
from calc.methods import material as metal
from calc.methods.machine import duty, endurance
from calc.sheet.expr import Symbol
from calc.sheet.formula import Formula
from calc.sheet.message import Message, say
from calc.sheet.operators import Value
from calc.sheet.sheet import Sheet
from calc.sheet.step import Step

OF_THE_METHOD = say("Default of the method")


def given_or_estimated(
    sheet: Sheet, properties: Properties | None, symbol: Symbol, given: Measure | None, estimate: Formula, key: str
) -> Step:
    if given:
        return enter(sheet, symbol, given)
    if properties is None:
        raise InputProblem(tuple(key.split(".")), "missing: add it, or name a `material` to estimate it from")
    material = properties.material
    if material.family in ("aluminium", "copper", "titanium"):
        raise InputProblem(("material",), f"{estimate.label} estimates steel only, not {material.name}: give `{key}`")
    needed = metal.HB if metal.HB in estimate.symbols else metal.sigma_B
    if not properties.has(needed):
        cure = f"add it to the material, or give `{key}`"
        raise InputProblem(("material",), f"{estimate.label} needs the {needed.name} of {material.name}: {cure}")
    properties.need(needed)
    sheet.warn(
        "The estimates of method M are for steel, and the material's `family` is not.", material.family != "steel"
    )
    return sheet.calc(estimate, result=symbol)


def mean_stress_factor(
    sheet: Sheet, names: Mapping[Symbol, Symbol], factor: Measure | None, pulsating: Measure | None, default: float
) -> None:
    if pulsating:
        enter(sheet, names.get(endurance.sigma_0, endurance.sigma_0), pulsating)
        calc_as(sheet, endurance.M1_3, names)
    else:
        enter_or(sheet, names.get(endurance.psi, endurance.psi), factor, default, say("Default, for tempered steel"))


def standard_duty(sheet: Sheet, symbol: Symbol, mode: duty.LoadMode, power: Value) -> Step:
    name = Message(duty.LOAD_MODES[mode][0])
    source = say("Standard duty: {name}", name=name)
    if isinstance(power, float) and power not in duty.TABULATED_POWERS:
        source = say("Standard duty: {name}; a safe value between the tabulated ones", name=name)
    return sheet.given(symbol, duty.standard_spectrum_factor(mode, power), source)
