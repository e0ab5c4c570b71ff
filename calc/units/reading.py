"""Read numbers and quantities as people type them, and refuse what could mean two things."""

import math
import re

from calc.units.kinds import CYCLES, ROTATION, TEMPERATURE, Kind
from calc.units.unit import ABSOLUTE_ZERO, QuantityError, Unit, unit

MAX_LENGTH = 200

_PLAIN = str.maketrans("−–‒‑\u00a0\u202f\u2009\u2007\t’", "----     '")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_TEN_TO = r"10(?:\s*(?:\^|\*\*)\s*(?:\((?P<bracketed>[-+]?\d+)\)|(?P<power>[-+]?\d+))|(?P<raised>[⁻⁺]?[⁰¹²³⁴-⁹]+))"
_DIGITS = r"(?:\d{1,3}(?:[ ']\d{3}(?!\d))+(?:[.,]\d*)?|\d[\d.,]*|[.,]\d+)"
_QUANTITY = re.compile(
    rf"(?P<sign>[-+]?) ?(?:(?:(?P<mantissa>{_DIGITS})\s*[·⋅×xх*∙]\s*)?{_TEN_TO}"
    rf"|(?P<digits>{_DIGITS})(?:[eEеЕ](?P<exponent>[-+]?\d+))?)\s*(?P<unit>.*)",
    re.ASCII | re.DOTALL,
)
_COUNT_WORDS = {"cycle", "cycles", "start", "starts", "цикл", "цикла", "циклов"}


def split_quantity(text: str, decimal: str | None = None) -> tuple[float, str]:
    """Split text into its number and the rest. `decimal` is the decimal mark, where the file has shown it."""
    if len(text) > MAX_LENGTH:
        raise QuantityError(f"a quantity may have {MAX_LENGTH} characters at most")
    match = _QUANTITY.fullmatch(text.translate(_PLAIN).strip())
    if not match or re.match(r"[\d.,](?!\s*/)", match["unit"]):
        raise QuantityError(f"{text.strip()!r} is not a number: write one such as 12.5 or 1.25e1")
    digits = _without_grouping(match["digits"] or match["mantissa"] or "1", decimal)
    power = match["exponent"] or match["power"] or match["bracketed"] or match["raised"] or "0"
    number = float(f"{match['sign']}{digits}e{power.translate(_SUPERSCRIPTS)}")
    if abs(number) > 1e100 or (abs(number) < 1e-100 and float(digits)):
        raise QuantityError(f"{text.strip()!r} is out of range: numbers run from 1e-100 to 1e100")
    return number, match["unit"]


def _without_grouping(digits: str, decimal: str | None) -> str:
    spaced = " " in digits or "'" in digits
    digits = digits.replace(" ", "").replace("'", "")
    if not spaced and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
        mark = digits[-4]
        if decimal is None and mark == ",":
            raise QuantityError(
                f"{digits} is ambiguous, since the comma may mark decimals or thousands: "
                f"write {digits.replace(',', '.')} or {digits.replace(',', '')}"
            )
        if decimal not in (None, mark):
            raise QuantityError(
                f"{digits} is ambiguous, since this table seems to mark decimals with {decimal!r}: "
                f"write {digits.replace(mark, decimal or '')} or {digits.replace(mark, '')}"
            )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    for group, mark in (",.", ".,"):
        if re.fullmatch(rf"[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{mark}]\d*)?", digits):
            return digits.replace(group, "").replace(mark, ".")
    raise QuantityError(f"{digits!r} is not a number: use one decimal mark, as in 1250.5")


def conversion(unit_text: str, kind: Kind) -> tuple[float, float]:
    """The factor and offset that take a number in this unit to SI, if the unit suits the kind."""
    if kind is CYCLES and unit_text.strip().casefold() in _COUNT_WORDS:
        return 1, 0
    usual = ", ".join(name for name in kind.usual_units if name)
    cure = f"write it in {usual}" if kind.base else "write a plain number" + (" or a percentage" if usual else "")
    try:
        written = unit(unit_text)
    except QuantityError as error:
        raise QuantityError(str(error) if "ambiguous" in str(error) else f"{error}: {cure}") from None
    if not _suits(written, kind):
        if not written.name:
            raise QuantityError(f"the {kind.name} has no unit: {cure}")
        hint = " (as a force, the kilogram is kgf and the pound is lbf)" if _has_mass(written, kind) else ""
        raise QuantityError(f"{unit_text.strip()!r} is not a unit of {kind.name}: {cure}{hint}")
    if kind.name == ROTATION.name and written.name == "rad/s":
        return 1 / math.tau, 0
    if kind.name == TEMPERATURE.name:
        return written.factor, -ABSOLUTE_ZERO.get(written.name, 0) * written.factor
    return written.factor, 0


def _suits(written: Unit, kind: Kind) -> bool:
    if kind.only is not None:
        return written.name in kind.only
    return written.dimension == kind.dimension and not {"%", "HB"} & dict(written.powers).keys()


def _has_mass(written: Unit, kind: Kind) -> bool:
    return kind.dimension.s == -2 and bool({"kg", "lb"} & dict(written.powers).keys())


def read_quantity(text: str, kind: Kind) -> float:
    """The SI value of text such as "1,5 мм" or "20 °C"."""
    number, unit_text = split_quantity(text)
    factor, offset = conversion(unit_text, kind)
    # Rounding drops the noise of conversion, so that 0.23 cm and 2.3 mm are one number.
    return float(f"{number * factor + offset:.15g}")
