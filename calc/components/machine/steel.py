"""The fatigue constants of a steel: given, or estimated from its strength and hardness."""

from collections.abc import Mapping

from calc.components.base import calc_as, enter, enter_or
from calc.components.doubts import doubt_reading
from calc.components.fields import InputProblem, Measure
from calc.components.material import Properties
from calc.methods import material as metal
from calc.methods.machine import duty, endurance
from calc.sheet.expr import Expr, Symbol, greatest
from calc.sheet.formula import Formula
from calc.sheet.message import Message, Quantity, say
from calc.sheet.sheet import Sheet
from calc.sheet.step import Step

HARDENED_CASES = ("carburised", "nitrided")
WITHOUT_A_KNEE = ("aluminium", "copper")
NO_KNEE = say("The fatigue curve of this metal has no knee, and goes on falling.")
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
    if material.family != "steel":
        doubt_not_steel(sheet, "material.family", key)
    return sheet.calc(estimate, result=symbol)


def doubt_not_steel(sheet: Sheet, *keys: str) -> None:
    sheet.doubt(
        "not-steel",
        "The fatigue constants are estimated as for steel, and the material is not stated to be one.",
        keys=keys,
    )


def mean_stress_factor(
    sheet: Sheet, names: Mapping[Symbol, Symbol], factor: Measure | None, pulsating: Measure | None, default: float
) -> None:
    if pulsating:
        enter(sheet, names.get(endurance.sigma_0, endurance.sigma_0), pulsating)
        calc_as(sheet, endurance.M1_3, names)
    else:
        enter_or(sheet, names.get(endurance.psi, endurance.psi), factor, default, say("Default, for tempered steel"))


def standard_duty(sheet: Sheet, symbol: Symbol, mode: duty.LoadMode, exponent: Expr) -> Step:
    power = sheet.value(exponent)
    name = Message(duty.LOAD_MODES[mode][0])
    source = say("Standard duty: {name}", name=name)
    if isinstance(power, float) and power not in duty.TABULATED_POWERS:
        source = say("Standard duty: {name}; a safe value between the tabulated ones", name=name)
    step = sheet.given(symbol, duty.standard_spectrum_factor(mode, power), source)
    step.rests_on = tuple(node for node in sheet.bound(exponent).walk() if isinstance(node, Step))
    return step


def doubt_endurance(sheet: Sheet, name: str, limit: Symbol, strength: Expr, most: float) -> None:
    """`most` is the largest share of its strength that a metal endures."""
    sheet.doubt(
        f"{name}-at-odds",
        "An endurance limit of {limit} does not fit a strength of {strength}. Check both, and that it is an amplitude.",
        (limit > most * strength) | (limit < 0.005 * strength),
        keys=[limit, strength],
        limit=limit,
        strength=strength,
    )


def doubt_surface(sheet: Sheet, given: Measure, treatment: str | None, prefix: str = "") -> None:
    """A factor above 1 is a gain here and a penalty in method E, so it has to say what earns it."""
    sheet.doubt(
        "surface-gain-unexplained",
        "The surface factor of {factor} raises the endurance limit, and no treatment is named that earns this. "
        "A rough surface has a factor below 1 here, unlike in method E.",
        endurance.beta > 1 if treatment is None else False,
        keys=[endurance.beta, f"{prefix}surface_treatment"],
        factor=endurance.beta,
    )
    if given.is_default:
        reading = say("No surface factor is given, so the surface is taken as ground. A turned one may have 0.8.")
        doubt_reading(sheet, "surface-factor-unstated", reading, {endurance.beta: 0.8}, [endurance.beta])


def doubt_hardened_case(sheet: Sheet, psi: Symbol, of_a_case: float, key: str = "mean_stress_factor") -> None:
    reading = say(
        "A carburised or nitrided surface is more sensitive to mean stress than the default for tempered steel."
    )
    doubt_reading(sheet, f"{key.replace('_', '-')}-unstated", reading, {psi: of_a_case}, [key])


def doubt_mean_stress_factor(sheet: Sheet, psi: Symbol, lowest: float, key: str = "mean_stress_factor") -> None:
    reading = say(
        "The sensitivity to mean stress is below the {lowest} that is the method's least.", lowest=Quantity(lowest)
    )
    doubt_reading(sheet, f"{key.replace('_', '-')}-low", reading, {psi: greatest(psi, lowest)}, [psi])
