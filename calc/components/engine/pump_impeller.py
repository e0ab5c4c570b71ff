"""A centrifugal pump impeller."""

from collections.abc import Iterator
from typing import Annotated

from calc.components.base import enter, enter_all
from calc.components.engine import life, plots, sketches
from calc.components.engine.inputs import EnginePart, Service
from calc.components.engine.metal import enter_service, plastic_exponent, prepare_metal
from calc.components.fields import Length, Limits, Measure, Rotation, Temperature, about
from calc.components.margins import Requirements
from calc.methods import material as metal
from calc.methods.engine import curve, damage, rotor
from calc.sheet.exhibits import Exhibit
from calc.sheet.sheet import Sheet
from calc.units import kinds


class PumpImpeller(EnginePart):
    """Burst speed and low-cycle life of a pump impeller."""

    KIND = "pump-impeller"

    temperature: Temperature = about("Temperature of the impeller.")
    service: Service = about("Starts and burn time.")
    outer_diameter: Length = about("Outer diameter.")
    speed: Rotation = about("Nominal speed, which sets the life.")
    max_speed: Rotation | None = about("Highest speed, which sets the burst margin. Default: the nominal one.", None)
    tested_burst_speed: Annotated[Measure, Limits(kinds.SPEED, above=0)] | None = about(
        "Peripheral speed at burst in a test, in place of E106.", None
    )

    def procedure(self, sheet: Sheet, requirements: Requirements) -> None:
        enter_service(sheet, self.service)
        temperature = enter(sheet, metal.T, self.temperature)
        enter_all(sheet, self, rotor.D_outer, rotor.n, rotor.n_max, rotor.u_tested)
        sheet.let(rotor.D, rotor.D_outer)
        properties = prepare_metal(sheet, self, temperature, count_creep=True, whole_curve=False)

        sheet.section = "burst"
        if not self.tested_burst_speed or properties.has(metal.psi, metal.rho):
            properties.need(metal.psi, metal.rho)
            for formula in (curve.E4, curve.E10, rotor.E106):
                sheet.calc(formula)
        if self.tested_burst_speed:
            sheet.let(rotor.u_burst, rotor.u_tested)
        sheet.calc(rotor.E106a_SPEED)
        if self.max_speed:
            life.require_speeds_in_order(sheet)
        sheet.calc(rotor.E106a_SPEED, {rotor.n: rotor.n_max} if self.max_speed else {}, result=rotor.u_max)
        burst = requirements.check(sheet, "burst", sheet.calc(rotor.E106a))
        sheet.calc(rotor.E106a_ALLOWED, {rotor.K_u_required: burst.required})

        sheet.section = "low_cycle"
        plastic_exponent(sheet, properties)
        sheet.calc(rotor.E108)
        sheet.calc(rotor.E107)
        sheet.section = "damage"
        life.total_damage(sheet, [sheet.calc(rotor.E107a)])
        requirements.check(sheet, "damage", sheet.calc(damage.DAMAGE_MARGIN))
        life.conclude_life(sheet, requirements, [])
        sheet.warn(
            "The material's measured strain-life curve is not used: E107 works from speeds, not strains.",
            self.material.strain_life is not None,
        )

    def exhibits(self, sheet: Sheet) -> Iterator[Exhibit]:
        yield sketches.impeller(sheet)
        yield plots.life_against_speed(sheet)
        yield plots.damage_growth(sheet)
