"""What an input may well be. A value outside its band is calculated all the same, and is an open point."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from calc.sheet.doubt import ABOVE_RANGE, BELOW_RANGE
from calc.sheet.expr import Constant, Expr
from calc.sheet.message import N_, Quantity
from calc.sheet.sheet import Sheet
from calc.sheet.step import Step
from calc.units.kinds import Kind
from calc.units.reading import read_quantity

if TYPE_CHECKING:
    from calc.components.fields import Measure


@dataclass(frozen=True)
class Band:
    """Annotates a quantity. The ends are written as in a component's file."""

    NAME: ClassVar[str]
    BELOW: ClassVar[str]
    ABOVE: ClassVar[str]

    least: str | None = None
    most: str | None = None

    def outside(self, step: Step, end: Expr, is_least: bool) -> Expr:
        return step < end if is_least else step > end

    def watch(self, sheet: Sheet, step: Step) -> None:
        symbol = step.symbol
        for written, text in ((self.least, self.BELOW), (self.most, self.ABOVE)):
            if written and not sheet.is_study:
                end, constant = _end(written, symbol.kind)
                outside = self.outside(step, constant, text is self.BELOW)
                name = point_name(step, self.NAME)
                sheet.doubt(name, text, outside, keys=[step], what=symbol.described, value=step, end=end)

    def __str__(self) -> str:
        if self.least and self.most:
            return f"from {self.least} to {self.most}"
        return f"from {self.least}" if self.least else f"up to {self.most}"

    def _mark(self, measure: "Measure") -> "Measure":
        measure.bands += (self,)
        return measure

    def __get_pydantic_core_schema__(self, source: object, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.no_info_after_validator_function(self._mark, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return handler(schema) | {f"x-{self.NAME}": str(self)}


class Valid(Band):
    """The range that the method covers."""

    NAME = "out-of-range"
    BELOW, ABOVE = BELOW_RANGE, ABOVE_RANGE


class Plausible(Band):
    """Wide enough for any real part, and narrow enough to catch a slip of a unit. It bounds the magnitude.

    Zero is no slip, so it is always plausible.
    """

    NAME = "implausible"
    BELOW = N_("{what} is {value}. Less than {end} is implausible: check the value and its unit.")
    ABOVE = N_("{what} is {value}. More than {end} is implausible: check the value and its unit.")

    def outside(self, step: Step, end: Expr, is_least: bool) -> Expr:
        return (abs(step) < end) & (abs(step) > 0) if is_least else abs(step) > end


@lru_cache(512)
def _end(written: str, kind: Kind) -> tuple[Quantity, Constant]:
    value = read_quantity(written, kind)
    return Quantity(value, kind), Constant(value, kind.base)


def point_name(step: Step, suffix: str) -> str:
    return f"{step.symbol.name.replace('_', '-')}-{suffix}"
