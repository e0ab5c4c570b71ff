"""Material properties as symbols, and the constants that a family of alloys implies."""

from typing import Literal, NamedTuple

from calc.sheet.expr import Symbol
from calc.units import kinds

Family = Literal["austenitic", "superalloy", "copper", "steel", "aluminium", "titanium"]

T = Symbol("temperature", "T", kinds.TEMPERATURE, "Temperature")
sigma_B = Symbol("ultimate_strength", "σ_B", kinds.STRESS, "Ultimate strength")
sigma_02 = Symbol("yield_strength", "σ_0.2", kinds.STRESS, "Yield strength")
E = Symbol("elastic_modulus", "E", kinds.STRESS, "Elastic modulus")
psi = Symbol("reduction_of_area", "ψ", kinds.FRACTION, "Reduction of area")
nu = Symbol("poisson_ratio", "ν", kinds.NUMBER, "Poisson's ratio")
m = Symbol("hardening", "m", kinds.NUMBER, "Hardening exponent")
sigma_T = Symbol("proportional_limit", "σ_T", kinds.STRESS, "Proportional limit")
rho = Symbol("density", "ρ", kinds.DENSITY, "Density")
HB = Symbol("hardness", "H", kinds.HARDNESS, "Brinell hardness")


class CreepConstants(NamedTuple):
    beta: float
    ductility_factor: float


# The safer end of each published range.
FAMILY_CREEP: dict[Family | None, CreepConstants] = {
    "austenitic": CreepConstants(5.1e-3, 1.5),
    "superalloy": CreepConstants(4.5e-3, 1.5),
    "copper": CreepConstants(5.65e-3, 0.15),
}
COPPER_MELTS = 1356.0
COPPER_PLASTIC_EXPONENT = 0.5
