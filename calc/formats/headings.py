"""What a cell is, and what a heading says of its column's unit."""

import re

from calc.units.kinds import STRESS
from calc.units.reading import split_quantity
from calc.units.signals import is_signal_unit, respelt
from calc.units.unit import QuantityError, is_rare_word, unit

_STRESS_UNIT = re.compile(
    r"(?i)(?<![^\W_])(?:[kMG]?Pa|[кМГ]?Па|k?psi|ksi|(?:N|Н|kgf|кгс)/(?:[cm]m|[см]м)(?:\^?2|²))(?![^\W_])"
)


def key_spelling(key: object) -> str:
    text = str(key).strip().lower()
    return text if text.isidentifier() else re.sub(r"[\s-]+", "_", text)


def is_number(cell: str) -> bool:
    try:
        unit(split_quantity(cell, "," if "," in cell else ".")[1])
    except QuantityError:
        return False
    return True


def is_unit(cell: str) -> bool:
    try:
        unit(unbracketed(cell))
    except QuantityError:
        return cell.strip("[]() ").casefold() in ("-", "cycles")
    # Out of brackets a rare word is a name, as in stress_gravity.
    return unbracketed(cell) != cell or not is_rare_word(cell.strip())


def unbracketed(cell: str) -> str:
    return cell.strip("[]() ") if cell.strip()[:1] in "[(" else cell


def is_stress_unit(cell: str) -> bool:
    try:
        return unit(cell).dimension == STRESS.dimension
    except QuantityError:
        return False


def is_unit_of_load(cell: str) -> bool:
    """Of a stress, a strain, a force or a voltage. A lone letter could as well be a name."""
    text = respelt(unbracketed(cell))
    return len(cell) > 1 and (is_stress_unit(text) or is_signal_unit(text) or text in ("N", "kN", "lbf", "kgf", "kip"))


def stress_units_in(text: str) -> list[str]:
    """Those that stand alone, as in "Stresses in ksi", and not after a number, as in "Test at 20 MPa"."""
    found = _STRESS_UNIT.finditer(text)
    return [match[0] for match in found if not re.search(r"(?i)(\d ?|from |из )$", text[: match.start()])]


def signal_units_in(text: str) -> list[str]:
    """Only those that are stated as a unit, as in "Force in kN" and "Units: V"."""
    stated = re.findall(r"(?i)(?:\bin |\bunits?\b\W*|[\[(])([^\s;,\])]+)", text)
    return [word for word in stated if is_unit_of_load(word) or word in ("V", "N")]


def has_a_factor(header: str) -> bool:
    """As in "stress (×10 MPa)", "(1000 psi)" or "(MPa p-p)"."""
    brackets = [text for text in re.findall(r"[\[(](.*?)[\])]", header) if _STRESS_UNIT.search(text)]
    inside = any(re.search(r"(?i)(?<![\d.])10|e[-+]?\d|\bp-?p\b|p2p", text) for text in brackets)
    return inside or bool(
        re.search(r"(?i)(?<![^\W\d])[x×] ?10(0*|\^\S+)(?!\d)", header) and _STRESS_UNIT.search(header)
    )


def split_header(header: str) -> tuple[str, str]:
    """ "Stress (MPa)", "stress, MPa" and "stress_MPa" all give the name and the unit."""
    if match := re.fullmatch(r"(.+?),?\s*(?:\[(.*)\]|\((.*)\))", header):
        return match[1], (match[2] or match[3] or "").strip("- ")
    if match := re.fullmatch(r"(.+?),\s*(.+)", header):
        return match[1], match[2]
    for match in re.finditer(r"\s+in\s+|[\s_/]+", header):
        name, rest = header[: match.start()], header[match.end() :]
        # A lone letter after a name is a subscript, as in sigma_m, unless it is plainly a unit.
        if name and is_unit(rest) and (len(rest) > 1 or rest in "%KCN") and rest.lower() not in ("min", "1", "-"):
            return name, rest
    return header, ""


def unit_anywhere_in(header: str) -> str:
    """For a heading that is not a name and then a unit: "Stress (von Mises) (MPa)", "ksi at root", "SG1 µε"."""
    if is_unit_of_load(header) and header.casefold() not in ("bar", "strain", "count", "counts"):
        return header
    bracketed = re.findall(r"[\[(]([^\[\]()]+)[\])]", header)
    units = [text for text in bracketed if is_unit_of_load(text) or is_signal_unit(respelt(text))]
    words = [word for word in re.split(r"[\s_,]+", header) if respelt(word) in ("microstrain", "mV", "mV/V", "kN")]
    return next(iter(units[::-1] or stress_units_in(header) or words), "")
