"""Make the finished sheet of several regimes short: what they have in common stands once, the rest side by side.

Regimes are calculated apart, so that a reading or an override in one cannot leak into another.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import cast

from calc.components.margins import REQUIREMENTS
from calc.sheet.expr import Bindings, Expr, Symbol
from calc.sheet.formula import Guard
from calc.sheet.sheet import Sheet
from calc.sheet.states import states_of
from calc.sheet.step import Check, Origin, Step, without_regime
from calc.sheet.wording import symbol_parts

_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")


def numeral(position: int) -> str:
    """Roman, since σ_1 and τ_1 have meanings of their own."""
    return "X" * ((position + 1) // 10) + _UNITS[(position + 1) % 10]


@cache
def _of_regime(symbol: Symbol, position: int) -> Symbol:
    base, subscript, superscript, bracketed = symbol_parts(symbol.display)
    display = f"{base}_{subscript}{',' * bool(subscript)}{numeral(position)}"
    display = f"[{display}]" if bracketed else f"{display}^{superscript}".removesuffix("^")
    return replace(symbol, display=display, item_of=symbol.plain)


def fold(sheet: Sheet, names: Sequence[str]) -> None:
    """Every id that a step had stays an alias of the step that now stands for it."""
    steps = _side_by_side(list(sheet))
    sheet.record.consulted.update(operand for step in steps for operand in step.operands)
    kept, common = _repeats(sheet, len(names))
    aliases = {name: kept.get(step, step) for step in steps if step.regime for name in _ids(step)}
    steps = _after_their_operands([step for step in steps if step not in kept], kept)
    for step in steps:
        symbol = step.symbol
        if step in common:
            step.id, step.scope, step.regime = step.local_id, without_regime(step.scope, step.regime), ""
        elif step.regime:
            if step.section != REQUIREMENTS:
                step.symbol = _of_regime(symbol, names.index(step.regime))
            if step.origin is not Origin.GIVEN or step.scope != step.regime:
                step.scope = without_regime(step.scope, step.regime)
        _rebind(step, kept, symbol)
    sheet.steps.clear()
    sheet.steps.update({step.id: step for step in steps})
    sheet.record.aliases.update({name: step for name, step in aliases.items() if name not in sheet.steps})
    _rebind_checks(sheet, kept)


def _ids(step: Step) -> list[str]:
    """unheated.hot.local_margin is also hot.unheated.local_margin."""
    return [step.id, f"{step.regime}.{step.local_id}"]


def _repeats(sheet: Sheet, count: int) -> tuple[dict[Step, Step], set[Step]]:
    """For a step that only repeats an earlier one, that one; and the steps that stand for all regimes."""
    summed = {step.id for step in sheet if not step.regime}
    first: dict[Step, Step] = {}
    groups: dict[object, list[Step]] = defaultdict(list)
    for step in sheet:
        if step.regime and step.local_id not in summed and step.origin is not Origin.OVERRIDDEN:
            group = groups[step.local_id, step.formula, step.value, *(first.get(each, each) for each in step.operands)]
            group.append(step)
            first[step] = group[0]
    kept, common = {}, set()
    for head, *others in groups.values():
        is_common = len(others) + 1 == count and all((s.key, s.source) == (head.key, head.source) for s in others)
        common.update([head] * is_common)
        # A regime lists all of its inputs that are not common, so that no reader has to look for them.
        if is_common or head.origin is not Origin.GIVEN or head.key.startswith("material."):
            kept.update(dict.fromkeys(others, head))
    return kept, common


def _side_by_side(steps: list[Step]) -> list[Step]:
    """Each line is followed by the same line of the other regimes."""
    order: list[tuple[str, bool]] = []
    lines: dict[tuple[str, bool], list[Step]] = {}
    previous: dict[str, tuple[str, bool]] = {}
    leader = next((step.regime for step in steps if step.regime), "")
    for step in steps:
        line = step.local_id, bool(step.regime)
        if line not in lines:
            follows = step.regime not in ("", leader) and step.regime in previous
            order.insert(order.index(previous[step.regime]) + 1 if follows else len(order), line)
        lines.setdefault(line, []).append(step)
        previous[step.regime] = line
    return [step for line in order for step in lines[line]]


def _after_their_operands(steps: list[Step], kept: dict[Step, Step]) -> list[Step]:
    ordered: dict[Step, None] = {}

    def place(step: Step) -> None:
        if step not in ordered:
            for operand in step.operands:
                place(kept.get(operand, operand))
            ordered[step] = None

    for step in steps:
        place(step)
    return list(ordered)


def _rebind(step: Step, kept: dict[Step, Step], unknown: Symbol) -> None:
    if step.expr is None or (not step.root and kept.keys().isdisjoint(step.operands)):
        return
    renamed: dict[Expr, Expr] = {unknown: step.symbol}
    bindings = cast(Bindings, {**kept, **renamed} if step.root else kept)
    step.expr = step.expr.substitute(bindings)
    step.guards = tuple(Guard(guard.condition.substitute(bindings), guard.cause) for guard in step.guards)
    if root := step.root:
        equals, low, high = (part.substitute(bindings) for part in (root.equals, root.low, root.high))
        held = tuple(kept.get(each, each) for each in root.held)
        instead = {each: expr.substitute(bindings) for each, expr in root.instead.items()}
        step.root = replace(root, unknown=step.symbol, equals=equals, low=low, high=high, held=held, instead=instead)
    del step.operands


def _rebind_checks(sheet: Sheet, kept: dict[Step, Step]) -> None:
    def rebound(check: Check) -> Check:
        actual, required = (kept.get(side, side) for side in (check.actual, check.required))
        return replace(check, actual=actual, required=required)

    for gone, step in kept.items():
        step.checks += gone.checks
        step.rests_on += gone.rests_on
    for step in sheet:
        step.rests_on = tuple(kept.get(each, each) for each in step.rests_on)
    sheet.checks.update({name: rebound(check) for name, check in sheet.checks.items()})
    for state in states_of(sheet).values():
        state.pairs[:] = [(rebound(first), rebound(again)) for first, again in state.pairs]
