"""Required margins: which value applies, and from where."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from calc.components.fields import BUILT_ONCE, Margin, Measure, Model, about
from calc.methods import errata
from calc.methods.common import SEVERE_SERVICE, K_base
from calc.sheet.expr import Symbol
from calc.sheet.message import N_, Message, Quantity, say
from calc.sheet.sheet import Sheet
from calc.sheet.step import Check, Step
from calc.units.kinds import MARGIN
from calc.version import __version__


class Margins(Model):
    """The least margins that the checks must show, in place of the method's own."""

    model_config = BUILT_ONCE

    general: Margin | None = about("Strength over nominal stress. Default 1.4; 1 for a bar.", None)
    local: Margin | None = about("True strength over stress at a notch. Default 1.3.", None)
    yield_: Margin | None = about("Yield strength over stress. Default 1.1; 1.5 for a shaft.", None, alias="yield")
    strain: Margin | None = about("Fracture strain over strain in service. Default 5.", None)
    brittle: Margin | None = about("Fracture stress over principal stress. Default 1.", None)
    load: Margin | None = about("Failure load over peak load. Default 1.4.", None)
    fatigue: Margin | None = about("High-cycle fatigue. Default 1.4; 1.5 for a shaft or a spectrum.", None)
    cyclic_strain: Margin | None = about("Limit strain range over strain range. Default 1.2.", None)
    damage: Margin | None = about("One over the total damage. Default 1.4; 1 for a load spectrum.", None)
    burst: Margin | None = about("Burst speed over highest speed. Default 1.3.", None)
    life: Margin | None = about("Life over starts in service. Default E81.", None)

    def get(self, key: str) -> Measure | None:
        measure: Measure | None = getattr(self, "yield_" if key == "yield" else key)
        return measure


class Norm(NamedTuple):
    """What the method asks of one margin when nobody sets it."""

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
_LOWERED = N_("{check}: the required margin of {value} is below the {least} that the method asks for.")


def raised_in_severe_service(check: Check) -> bool:
    return any(
        check.required.symbol.name == f"required_{key}_margin"
        for key, norm in NORMS.items()
        if norm.raised_in_severe_service
    )


@dataclass(frozen=True)
class Terms:
    """What a project sets for all its components."""

    margins: Margins = field(default_factory=Margins)
    strict: bool = False
    version: str = __version__
    """An earlier one gives the results that it gave."""


@dataclass(frozen=True)
class Requirements:
    """Picks each required margin from the part, the project or the method, and doubts a lowered one."""

    component: Margins
    terms: Terms
    severe_service: bool = False
    _used: set[str] = field(default_factory=set)
    _lowered: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Those set below the method's range, each with the low end of that range."""

    def is_set(self, key: str) -> bool:
        return bool(self.component.get(key) or self.terms.margins.get(key))

    def required(self, sheet: Sheet, key: str, margin: Symbol, default: tuple[float, Message] | None = None) -> Step:
        """Enter the required value of a margin, once for a sheet."""
        symbol = Symbol(f"required_{key}_margin", f"[{margin.display}]", MARGIN, N_("Required margin"))
        if sheet.qualified(symbol.name) in sheet.steps:
            return sheet[sheet.qualified(symbol.name)]
        if not (norm := NORMS.get(key)):
            raise ValueError(f"projects set no margin {key!r}: use one of {', '.join(NORMS)}, or `sheet.check`")
        self._used.add(key)
        value, source = default or (norm.default, say("Default of the method"))
        taken: tuple[str, ...] = ()
        for margins, place in (
            (self.terms.margins, say("Set for the project")),
            (self.component, say("Set for this part")),
        ):
            if measure := margins.get(key):
                value, source, taken = measure.single, place, measure.taken
                if measure.source:
                    source = say("{place}: {source}", place=place, source=measure.source)
        if value < (least := norm.least if default is None else 1):
            self._lowered[key] = value, least
        section, sheet.section = sheet.section, REQUIREMENTS
        if self.severe_service and norm.raised_in_severe_service:
            base = replace(K_base, name=f"base_{key}_margin", display=f"[{margin.display}]_0")
            given = sheet.given(base, value, source)
            step = sheet.calc(SEVERE_SERVICE, {K_base: given}, result=symbol)
            step.basis = say("{source}, times 1.1 for severe service", source=source)
        else:
            step = given = sheet.given(symbol, value, source)
        sheet.section, given.taken = section, taken
        return step

    def check(self, sheet: Sheet, key: str, margin: Step, default: tuple[float, Message] | None = None) -> Check:
        required = self.required(sheet, key, margin.symbol, default)
        return sheet.check(key, Message(NORMS[key].title), margin, ">=", required)

    def asks_for(self, sheet: Sheet, key: str) -> bool:
        """Whether to add a check that the method does not make, since the project or the part sets its margin."""
        return self.is_set(key) and sheet.corrects(errata.IGNORED_MARGINS)

    def review(self, sheet: Sheet) -> None:
        for key, norm in NORMS.items():
            name, keys, title = key.replace("_", "-"), [f"margins.{key}"], Message(norm.title)
            sheet.doubt(
                f"{name}-margin-not-checked",
                "{check}: a margin is required of this part, but it has no such check.",
                bool(self.component.get(key)) and key not in self._used,
                keys=keys,
                check=title,
            )
            if key in self._lowered:
                value, least = self._lowered[key]
                checks = [check for check in sheet.checks.values() if check.name == key]
                fields = {"check": title, "value": Quantity(value), "least": Quantity(least)}
                if value < 1 or any(check.passed and check.actual.value < least for check in checks):
                    behind = [check.actual for check in checks]
                    sheet.doubt(f"{name}-margin-lowered", _LOWERED, keys=keys, behind=behind, **fields)
                else:
                    sheet.warn(_LOWERED, **fields)
