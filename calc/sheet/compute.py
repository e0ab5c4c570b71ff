"""Compute a step from earlier ones, or again with some of them changed."""

import math
from collections.abc import Iterable, Mapping
from operator import attrgetter

import numpy as np

from calc.sheet.all_roots import Roots, all_roots
from calc.sheet.constructs import Applied, Listed
from calc.sheet.expr import Choice, Construct, Expr, Op, Values
from calc.sheet.formula import Equation
from calc.sheet.message import Message, Quantity, say
from calc.sheet.operators import Array, Value, apply, is_array, single
from calc.sheet.roots import find_root
from calc.sheet.step import Origin, Step
from calc.sheet.vectors import at_row, common_rows, every_row, filled, plain, row_called, spread
from calc.units.kinds import Kind
from calc.units.printing import DIGITS

Known = dict[Expr, Value]
_LISTED = 6


def compute(step: Step, at: Values) -> Value:
    """NaN outside the formula's domain."""
    assert step.expr is not None
    value = _solve(step, at) if step.root else step.expr.evaluate(at)
    for guard in step.guards:
        holds = guard.condition.evaluate(at)
        if is_array(holds):
            value = np.where(holds == 1, value, np.nan)
        elif holds != 1:
            return value * math.nan
    return value


def compute_elements(step: Step, at: Values) -> Array:
    values = spread(step.parts, at)
    return filled(compute(step, values), step.parts, values)


def chain(targets: Iterable[Step], changed: Iterable[Expr], held: Iterable[Step] = ()) -> list[Step]:
    """The steps to recompute, in order, to learn the targets when others change."""
    moved, fixed = set(changed), set(held)
    ancestors: set[Step] = set()
    pending = list(targets)
    while pending:
        step = pending.pop()
        if step not in ancestors and step.operands and not (step in moved or step in fixed or _is_pinned(step)):
            ancestors.add(step)
            pending += step.operands
    affected = []
    for step in sorted(ancestors, key=attrgetter("order")):
        if not moved.isdisjoint(step.operands):
            moved.add(step)
            affected.append(step)
    return affected


def _is_pinned(step: Step) -> bool:
    """An override that has no ratio to its formula."""
    return step.origin is Origin.OVERRIDDEN and not np.any(np.isfinite(step.replaced) & (step.replaced != 0))


def replay(steps: list[Step], at: Values, instead: Mapping[Step, Expr] | None = None) -> Known:
    return replay_in(dict(at), steps, instead)


def replay_in(values: Known, steps: list[Step], instead: Mapping[Step, Expr] | None = None) -> Known:
    """Adds to `values`, which with many regimes take longer to copy than a step takes to compute."""
    for step in steps:
        if step.rows:
            values[step.whole] = elements = compute_elements(step, values)
            values[step] = plain(elements[step.row])
        else:
            values[step] = instead[step].evaluate(values) if instead and step in instead else compute(step, values)
        if step.origin is Origin.OVERRIDDEN:
            # Held still, an overridden limit would never fall with the cycles, and the life would be unlimited.
            values[step] = apply("*", [values[step], apply("/", [step.value, step.replaced])])
    return values


def what_if(target: Step, changes: Values, ignore_override: bool = False) -> Value:
    """The value of a step if earlier ones had other values: the curves of the figures come from here."""
    if ignore_override and target.expr is not None:
        value = compute(target, replay(chain(target.operands, changes), changes))
    else:
        value = target.evaluate(replay(chain([target], changes), changes))
    return value + np.zeros(np.broadcast_shapes(*map(np.shape, changes.values())))


def trial_chain(step: Step) -> list[Step]:
    """The steps that a solved step recomputes at each trial value."""
    assert step.root
    return chain(step.operands, [step.root.varied], step.root.held) if step.root.varied else []


def at_trial(step: Step, recomputed: list[Step], trial: Value, at: Values) -> Values:
    assert step.root
    values = {**at, step.root.unknown: trial}
    if step.root.varied:
        values[step.root.varied] = trial
    return replay_in(values, recomputed, step.root.instead)


def roots_of(step: Step, at: Values) -> Roots:
    """All that a solved step's equation has between its bounds."""
    left, root, recomputed = step.expr, step.root, trial_chain(step)
    assert left is not None and root

    def residual(x: Value) -> Value:
        values = at_trial(step, recomputed, x if is_array(x) else float(x), at)
        return apply("-", [left.evaluate(values), root.equals.evaluate(values)])

    return all_roots(residual, root.low.evaluate(at), root.high.evaluate(at))


def _solve(step: Step, at: Values) -> Value:
    assert isinstance(step.formula, Equation)
    found = _between_the_bounds(step, at)
    if not step.formula.sole:
        return found
    roots = roots_of(step, at)
    found = np.where(roots.number > 1, np.nan, np.where(np.isnan(found), roots.only, found))
    return found if found.ndim else float(found)


def _between_the_bounds(step: Step, at: Values) -> Value:
    equation, left, root = step.formula, step.expr, step.root
    assert isinstance(equation, Equation) and left is not None and root
    recomputed = trial_chain(step)
    into, back = ("log", "exp") if equation.logarithmic else ("", "")
    reused = dict(at)  # for trials that change nothing but the unknown

    def residual(x: Value) -> Value:
        reused[root.unknown] = trial = apply(back, [x]) if back else x
        values = at_trial(step, recomputed, trial, at) if root.varied else reused
        sides = [left.evaluate(values), root.equals.evaluate(values)]
        return _excess(*sides) if equation.life else apply("-", sides)

    low, high = root.low.evaluate(at), root.high.evaluate(at)
    if into:
        low, high = apply(into, [low]), apply(into, [high])
    at_low, at_high = residual(low), residual(high)
    if not equation.smooth and np.isnan(at_low).any():  # as for a/x, sought from 0
        low = np.where(np.isnan(at_low), low + 1e-9 * (high - low), low)[()]
        at_low = residual(low)
    found = find_root(residual, low, high, at_low, at_high)
    if not equation.smooth:
        side = left.evaluate(at_trial(step, recomputed, found, at))
        is_root = np.abs(residual(found)) <= 1e-7 * np.minimum(np.abs(at_low), np.abs(at_high)) + 1e-9 * np.abs(side)
        found = np.where(is_root, found, np.nan) if is_array(found) else found if is_root else math.nan
    if back:
        found = apply(back, [found])
    if not equation.life:
        return found
    found = np.where(at_low < 0, 0.0, np.where(at_high > 0, np.inf, found))
    for operand in step.operands:
        if is_array(value := operand.evaluate(at)) or math.isnan(value):
            found = np.where(np.isnan(value), np.nan, found)
    return found if found.ndim else float(found)


def _excess(capacity: Value, demand: Value) -> Value:
    """Lives are near power laws, so the logarithm of the ratio is near a straight line. No value counts as failed."""
    if type(capacity) is float and type(demand) is float and 0 < capacity < math.inf and demand > 0:
        return float(np.log(capacity) - np.log(demand))  # math.log may differ in the last bit
    with np.errstate(all="ignore"):
        excess: Value = np.fmax(np.log(np.maximum(capacity, 0)) - np.log(demand), -np.inf)
    return excess


def cause_of_fault(step: Step) -> Message:
    """Why a step of single numbers has no value."""
    for guard in step.guards:
        if guard.condition.evaluate({}) != 1:
            return Message(guard.cause)
    if step.root:
        low, high = (
            Quantity(single(bound.evaluate({})), step.symbol.kind) for bound in (step.root.low, step.root.high)
        )
        if isinstance(step.formula, Equation) and step.formula.sole and (roots := roots_of(step, {})).number > 1:
            return say(
                "the equation has several roots between {low} and {high}, namely {roots}; "
                "narrow the bounds to the one that is meant",
                low=low,
                high=high,
                roots=listed(roots.values, step.symbol.kind),
            )
        return say("the equation has no root between {low} and {high}", low=low, high=high)
    assert step.expr is not None
    return _first_undefined(step.expr, {}) or say("the result is too large to hold")


def listed(roots: Array, kind: Kind) -> Message:
    """The first few, with the digits that tell them apart."""
    shown = roots[:_LISTED]
    closest = np.min(np.diff(shown) / np.maximum(np.abs(shown[1:]), np.abs(shown[:-1])), initial=1)
    digits = max(DIGITS, 2 - math.floor(math.log10(closest)))
    items: list[object] = [Quantity(float(f"{root:.{digits + 4}g}"), kind, digits) for root in shown]
    text, *rest = items + ["…"] * (len(roots) > _LISTED)
    for item in rest:
        text = say("{first}; {second}", first=text, second=item)
    return say("{text}", text=text)


def _first_undefined(expr: Expr, at: Values) -> Message | None:
    if isinstance(expr, Choice):
        for condition, outcome in zip(expr.conditions, expr.outcomes, strict=True):
            if condition.evaluate(at) != 0:
                return _first_undefined(condition, at) or _first_undefined(outcome, at)
        return _first_undefined(expr.otherwise, at)
    if not np.isnan(expr.evaluate(at)).any():
        return None
    if isinstance(expr, Construct):
        return _undefined_in(expr, at)
    for child in expr.children:
        if cause := _first_undefined(child, at):
            return cause
    name = expr.name if isinstance(expr, Op) else ""
    operands = [float(np.min(child.evaluate(at))) for child in expr.children]
    if (name == "/" and operands[1] == 0) or (name == "**" and operands[0] == 0):
        return say("division by zero")
    if name in ("sqrt", "**"):
        return say("a root or fractional power of a negative number")
    if name in ("log", "log10"):
        return say("the logarithm of a number that is not positive")
    if name == "tan" and math.isfinite(operands[0]):
        return say("the tangent of a right angle")
    if name in ("asin", "acos"):
        return say("a sine or cosine beyond 1")
    if name == "cot":
        return say("the cotangent of a whole number of half turns")
    if name == "atan2":
        return say("the direction of a line that has no length")
    return say("an operation on an unlimited value")


def _undefined_in(construct: Construct, at: Values) -> Message | None:
    if isinstance(construct, Applied | Listed):
        return _first_undefined(construct.children[construct.row if construct.rows else -1], at)
    for column in construct.columns:
        if (rows := common_rows(column)) and (is_lost := np.isnan(every_row(column, at))).any():
            row = int(np.argmax(is_lost))
            cause = _first_undefined(column, at_row(column, row, at))
            return say("{cause}, in {row}", cause=cause, row=row_called(rows, row))
    keys = construct.by_element if construct.columns else ()
    return next(filter(None, (_first_undefined(key, at) for key in keys)), None) or construct.cause(at)
