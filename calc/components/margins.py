"""Required margins: which value applies, and from where."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from calc.components.fields import Margin, Measure, Model, about
from calc.methods.common import SEVERE_SERVICE, K_base
from calc.sheet.expr import Symbol
from calc.sheet.message import N_, Message, Quantity, say
from calc.sheet.sheet import Sheet
from calc.sheet.step import Check, Step
from calc.units.kinds import MARGIN


class Margins(Model):
    general: Margin | None = about("Strength over nominal stress. Default 1.4.", None)
    local: Margin | None = about("True strength over stress at a notch. Default 1.3.", None)
    yield_: Margin | None = about("Yield strength over stress. Default 1.1; 1.5 for a shaft.", None, alias="yield")
    strain: Margin | None = about("Fracture strain over strain in service. Default 5.", None)
    brittle: Margin | None = about("Fracture stress over principal stress. Default 1.", None)
    load: Margin | None = about("Failure load over peak load. Default 1.4.", None)
    fatigue: Margin | None = about("High-cycle fatigue. Default 1.4; 1.5 for a shaft.", None)
    cyclic_strain: Margin | None = about("Limit strain range over strain range. Default 1.2.", None)
    damage: Margin | None = about("One over the total damage. Default 1.4; 1 for a load spectrum.", None)
    burst: Margin | None = about("Burst speed over highest speed. Default 1.3.", None)
    life: Margin | None = about("Life over starts in service. Default E81.", None)

    def get(self, key: str) -> Measure | None:
        measure: Measure | None = getattr(self, "yield_" if key == "yield" else key)
        return measure


class Norm(NamedTuple):
    title: str
    default: float
    least: float
    """The low end of the method's range."""
    raised_in_severe_service: bool = False


NORMS = {
    "general": Norm(N_("General strength"), 1.4, 1.4, True),
    "local": Norm(N_("Local strength"), 1.3, 1.1, True),
    "yield": Norm(N_("Yield"), 1.1, 1.0, True),
    "strain": Norm(N_("Static strain"), 5, 5, True),
    "brittle": Norm(N_("Brittle fracture"), 1.0, 1.0, True),
    "load": Norm(N_("Failure load"), 1.4, 1.4, True),
    "fatigue": Norm(N_("Fatigue"), 1.4, 1.25),
    "cyclic_strain": Norm(N_("Cyclic strain"), 1.2, 1.2),
    "damage": Norm(N_("Damage margin"), 1.4, 1.4),
    "burst": Norm(N_("Burst speed"), 1.3, 1.3),
    "life": Norm(N_("Life margin"), 1, 1),
}
REQUIREMENTS = "requirements"
"""The section of required values. The table of checks prints them, so the table of inputs does not."""


@dataclass(frozen=True)
class Requirements:
    component: Margins
    project: Margins
    severe_service: bool = False
    _used: set[str] = field(default_factory=set)

    def unused(self) -> list[str]:
        return [key for key in NORMS if self.component.get(key) and key not in self._used]

    def is_set(self, key: str) -> bool:
        return bool(self.component.get(key) or self.project.get(key))

    def required(self, sheet: Sheet, key: str, margin: Symbol, default: tuple[float, Message] | None = None) -> Step:
        """Enter the required value of a margin, once for a sheet."""
        symbol = Symbol(f"required_{key}_margin", f"[{margin.display}]", MARGIN, N_("Required margin"))
        if sheet.qualified(symbol.name) in sheet.steps:
            return sheet[sheet.qualified(symbol.name)]
        norm = NORMS[key]
        self._used.add(key)
        value, source = default or (norm.default, say("Default of the method"))
        for margins, place in ((self.project, say("Set for the project")), (self.component, say("Set for this part"))):
            if measure := margins.get(key):
                value, source = measure.value, place
                if measure.source:
                    source = say("{place}: {source}", place=place, source=measure.source)
        if default is None and value < norm.least:
            sheet.warn(
                "{check}: the required margin of {value} is below the {least} that the method asks for.",
                check=Message(norm.title),
                value=Quantity(value),
                least=Quantity(norm.least),
            )
        section, sheet.section = sheet.section, REQUIREMENTS
        if self.severe_service and norm.raised_in_severe_service:
            base = replace(K_base, name=f"base_{key}_margin")
            step = sheet.calc(SEVERE_SERVICE, {K_base: sheet.given(base, value, source)}, result=symbol)
            step.basis = say("{source}, times 1.1 for severe service", source=source)
        else:
            step = sheet.given(symbol, value, source)
        sheet.section = section
        return step

    def check(self, sheet: Sheet, key: str, margin: Step, default: tuple[float, Message] | None = None) -> Check:
        return sheet.check(
            key, Message(NORMS[key].title), margin, ">=", self.required(sheet, key, margin.symbol, default)
        )
