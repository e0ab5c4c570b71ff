"""What a finding's target is now, and whether that is what somebody saw earlier.

One value is kept as text with its unit. Many are kept as a digest in two halves, of which either may match: each half
is blind to another kind of change that is none.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from calc.components.fields import InputProblem, Measure, leaves
from calc.components.margins import REQUIREMENTS
from calc.components.registry import KINDS
from calc.project.calculated import Part
from calc.project.findings import Pin, Seen, Target
from calc.project.fingerprint import digest
from calc.project.named_inputs import Vector, custom_sheet_of, named_inputs, vectors_of
from calc.sheet.erratum import version_order
from calc.sheet.step import Origin, Step
from calc.units.kinds import System
from calc.units.printing import Printed, print_quantity
from calc.units.unit import QuantityError, unit

SEPARATOR = re.compile(r"( (?:[<>]=?|=|…) |; )")
"""Between the quantities of a value's text."""
_INPUT_DIGITS, _RESULT_DIGITS = 11, 8
"""Of which the last two may differ. A result has fewer, since roots and fits differ between machines."""
_LISTED = 4


def quantity_in(text: str) -> Printed | None:
    number, _, name = text.strip().partition(" ")
    try:
        return Printed(number, unit(name)) if not math.isnan(float(number)) else None
    except (ValueError, QuantityError):
        return None


@dataclass
class Sightings:
    """Of the targets in one component."""

    part: Part
    system: System

    @cached_property
    def _inputs(self) -> dict[str, object]:
        return named_inputs(self.part) | vectors_of(self.part)[0]

    @cached_property
    def given_steps(self) -> dict[str, Step]:
        """By key. A material's property is there at the part's own temperature."""
        steps = [step for step in self.part.sheet if step.origin is Origin.GIVEN and step.key and not step.repeats]
        return {self.part.inputs.written(step.key): step for step in reversed(steps)}

    @cached_property
    def _members(self) -> dict[str, list[str]]:
        """For each key that may be pinned, the inputs at it or under it."""
        found: dict[str, list[str]] = {}
        for key in self._inputs:
            names = [key[: end.start()] for end in re.finditer(r"\.(?![^\[]*\])|\[|$", key)]
            names += [re.sub(r"\.points\[.*?\]", "", key)] * key.startswith("material.points[")
            for name in names:
                found.setdefault(name, []).append(key)
        return found

    def names(self, pin: Pin) -> list[str]:
        if pin == "input":
            return list({**self._members, **self.given_steps})
        return list(self.part.sheet.checks if pin == "check" else self.part.sheet.results)

    def see(self, target: Target) -> Seen:
        """Blank if the calculation stopped short of it."""
        sheet, name = self.part.sheet, target.name
        if target.pin == "component":
            check = sheet.governing
            value = f"{check.id} = {self._text(check.actual, _RESULT_DIGITS)}" if check else None
            return Seen(value=value, digest=self._component_digest, version=self.part.terms.version)
        if name not in self.names(target.pin):
            return Seen(gone=sheet.verdict != "error")
        if target.pin == "input":
            return self._input(name)
        check = sheet.checks[name] if target.pin == "check" else None
        steps = [check.actual, check.required] if check else [sheet.results[name]]
        if any(math.isnan(step.value) for step in steps):
            return Seen()
        held = [_held(step.repeats or step) for step in steps]
        relation = check.relation if check else ""
        value = f" {relation} ".join(self._text(each, _RESULT_DIGITS) for each in held)
        if not any(step.rows for step in steps):
            return Seen(value=value)
        # Round-off may tip a number over one rounding's edge, but hardly over both.
        return Seen(value=value, digest=_halves([relation, *(_rounded(each, n) for each in held)] for n in (7, 8)))

    def _input(self, key: str) -> Seen:
        step, keys = self.given_steps.get(key), self._members.get(key, [])
        held = {each: self._inputs[each] for each in keys}
        if step and key not in self._inputs:
            held = {key: _held(step)}
        if list(held) == [key] and not isinstance(held[key], Vector):
            return Seen(value=self._text(held[key], _INPUT_DIGITS))
        texts = [
            f"{name.removeprefix(key).lstrip('.')} = {self._text(each, _INPUT_DIGITS)}".removeprefix(" = ")
            for name, each in held.items()
        ]
        written = {name: each for name, each in held.items() if name not in self._defaults}
        value = "; ".join(texts) if len(texts) <= _LISTED else None
        return Seen(value=value, digest=_halves(map(_all_rounded, (written, held))))

    @cached_property
    def _defaults(self) -> set[str]:
        """The program's own, to which an upgrade may add. Those of a project's kind are the project's inputs."""
        inputs = self.part.inputs
        unset = {inputs.written(".".join(map(str, path))) for path, _, default in leaves(inputs) if default}
        return unset if inputs.KIND in KINDS else set()

    @cached_property
    def _component_digest(self) -> str:
        """The first half is of what the files say, and outlasts an upgrade. The second is of what they mean."""
        part, custom = self.part, custom_sheet_of(self.part)
        required = {
            step.id: step for step in part.sheet if step.section == REQUIREMENTS and step.origin is Origin.GIVEN
        }
        said = {key: each for key, each in named_inputs(part, as_typed=True).items() if key not in self._defaults}
        said |= vectors_of(part)[0] | {"strict": part.terms.strict}
        said |= {f"project {path}": margin for path, margin, _ in leaves(part.terms.margins)}
        functions = custom.functions if custom else {}
        meant = self._inputs | required | {"fingerprint": part.fingerprint}
        meant |= {"".join(head.split()): "".join(function.formula.split()) for head, function in functions.items()}
        return _halves([_all_rounded(each), part.sheet.verdict == "error"] for each in (said, meant))

    def _text(self, held: object, digits: int) -> str:
        if isinstance(held, Vector):
            if not (held.kind and len(held.elements)):
                return "; ".join([*held.elements[:_LISTED], *["…"] * (len(held.elements) > _LISTED)])
            ends, shown = (held.numbers.min(), held.numbers.max()), held.kind.shown_in(self.system)
            return " … ".join(str(print_quantity(float(end), shown, digits)) for end in ends)
        if isinstance(held, Step | Measure):
            kind = held.symbol.kind if isinstance(held, Step) else held.kind
            return str(print_quantity(float(held.value), kind.shown_in(self.system), digits))
        return (str(held).lower() if isinstance(held, bool) else str(held)).strip() or "—"

    def still_holds(self, target: Target, earlier: Seen) -> bool:
        now = self.see(target)
        if earlier.is_blank or now.is_blank or earlier.gone or now.gone:
            return earlier.gone and now.gone
        if not now.digest:
            is_typed = (
                target.pin == "input" and isinstance(held := self._inputs.get(target.name), Measure) and held.typed
            )
            return _agree(earlier.value or "", now.value or "", _INPUT_DIGITS if is_typed else _RESULT_DIGITS)
        halves = zip((earlier.digest or "").split("-"), now.digest.split("-"), strict=False)
        return any(old == new for old, new in halves) and (bool(target.name) or self._results_hold(earlier))

    def _results_hold(self, earlier: Seen) -> bool:
        """With the same inputs, only a correction of the program moves them."""
        part, (name, _, value) = self.part, (earlier.value or "").partition(" = ")
        check = part.sheet.checks.get(name)
        if value and not (check and _agree(value, self._text(check.actual, _RESULT_DIGITS), _RESULT_DIGITS)):
            return False
        if not earlier.version or version_order(earlier.version) >= version_order(part.terms.version):
            return True
        try:
            then = part.inputs.calculate(replace(part.terms, version=earlier.version))
        except InputProblem:
            return False
        now = part.sheet.results
        return then.verdict == part.sheet.verdict and all(
            step.id in now and _rounded(_held(step), _RESULT_DIGITS) == _rounded(_held(now[step.id]), _RESULT_DIGITS)
            for step in then
        )


def _held(step: Step) -> Step | Vector:
    return Vector(step.elements, step.symbol.kind) if step.rows else step


def _rounded(held: object, digits: int) -> object:
    if isinstance(held, Vector) and held.kind:
        return [[f"{each + 0.0:.{digits - 1}e}" for each in held.numbers.tolist()], str(held.kind.dimension)]
    if isinstance(held, Step | Measure):
        kind = held.symbol.kind if isinstance(held, Step) else held.kind
        return [f"{float(held.value) + 0.0:.{digits - 1}e}", str(kind.dimension)]
    return list(held.elements) if isinstance(held, Vector) else str(held)


def _all_rounded(inputs: dict[str, object]) -> object:
    return {key: _rounded(each, _INPUT_DIGITS - 2) for key, each in inputs.items()}


def _halves(contents: Iterable[object]) -> str:
    return "-".join(digest(content)[:10] for content in contents)


def _agree(first: str, second: str, digits: int) -> bool:
    def same(old: str, new: str) -> bool:
        a, b = quantity_in(old), quantity_in(new)
        if not (a and b):
            return old == new
        return a.unit.dimension == b.unit.dimension and math.isclose(a.value, b.value, rel_tol=10.0 ** (2 - digits))

    old, new = SEPARATOR.split(first), SEPARATOR.split(second)
    return len(old) == len(new) and all(map(same, old, new))
