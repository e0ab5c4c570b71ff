"""The starts at which the damage of all regimes together reaches 1.

E67 adds shares of lives, which is exact only while one kind of damage governs in every regime.
"""

import copy
from collections.abc import Callable, Mapping, Sequence
from functools import reduce

import numpy as np

from calc.methods.engine import creep, damage, liner, regimes
from calc.sheet.compute import chain, replay_in
from calc.sheet.expr import Bindings, Expr, Routine
from calc.sheet.formula import LIFE_BOUNDS
from calc.sheet.operators import Array, Value
from calc.sheet.roots import find_root
from calc.sheet.sheet import Sheet
from calc.sheet.states import states_of
from calc.sheet.step import Step

_LOW, _HIGH = np.log(LIFE_BOUNDS)
_CLOSE, _SECANTS, _USUAL_POWER = 1e-9, 10, 0.3


class _Search(Routine):
    """Of all the steps that it reads, it shows the first few."""

    def __init__(self, name: str, function: Callable[..., Value], arguments: Sequence[Expr], shown: int) -> None:
        super().__init__(name, function, *arguments)
        self.shown = self.children[:shown]

    def substitute(self, bindings: Bindings) -> Expr:
        return _Search(self.name, self.function, [each.substitute(bindings) for each in self.children], len(self.shown))


class _Damage:
    """The largest total of these sums, in any of these states, at other starts of the regimes."""

    def __init__(self, sums: Sequence[Sheet], scopes: Sequence[Sheet], states: Sequence[Mapping[Step, Value]]) -> None:
        self.starts, self.states = [scope[creep.N_e] for scope in scopes], [{}, *states]
        totals = (each[symbol].expr for each in sums for symbol in (damage.D, liner.D_p) if symbol in each)
        self.totals = [total for total in totals if total is not None]
        parts = [node for total in self.totals for node in total.walk() if isinstance(node, Step)]
        lives = [step for step in sums[0] if step.root and step.root.varied]
        moved = chain(parts, [*self.starts, *(step for state in states for step in state)], lives)
        # Copies, since folding the sheet later merges the steps that only these starts make equal.
        self.steps = {step: copy.copy(step) for step in moved}
        read = dict.fromkeys([*parts, *(operand for step in moved for operand in step.operands)])
        self.inputs = [step for step in read if step not in self.steps and step not in self.starts]

    def __call__(self, inputs: Sequence[Value], starts: Sequence[Value]) -> Value:
        totals = []
        for state in self.states:
            at: dict[Expr, Value] = dict(zip([*self.inputs, *self.starts], [*inputs, *starts], strict=True))
            at.update(state.items())
            for step, frozen in self.steps.items():
                at[step] = replay_in(at, [frozen]).pop(frozen)
            totals += [total.evaluate(at) for total in self.totals]
        return reduce(np.maximum, totals)


def is_needed(scopes: Sequence[Sheet]) -> bool:
    """E67 is exact for one regime, and for a kind that has only one damage."""
    return len(scopes) > 1 and damage.N_sum in scopes[0]


def life_of_all(whole: Sheet, scopes: Sequence[Sheet]) -> Step:
    total, count, guess = _Damage([whole], scopes, []), len(scopes), whole[damage.N_sum].value

    def search(*values: Value) -> Value:
        shares = [n / sum(values[:count]) for n in values[:count]]
        return _starts_to_failure(lambda n: total(values[count:], [n * share for share in shares]), guess)

    return whole.calc(regimes.LIFE_OF_ALL, {regimes.G: _Search("G", search, [*total.starts, *total.inputs], count)})


def further_starts(whole: Sheet, sums: Sequence[Sheet], scopes: Sequence[Sheet]) -> None:
    """For each regime: after the starts already made, with all the rest in that one."""
    states = [
        {step: value.evaluate({}) for step, value in state.copies.items() if not isinstance(value, Step)}
        for state in states_of(whole).values()
    ]
    total = _Damage(sums, scopes, list(filter(None, states)))
    flown = [scope for scope in scopes if regimes.N_flown in scope]
    arguments = [*(scope[regimes.N_flown] for scope in flown), *total.inputs]

    def in_regime(own: Sheet) -> None:
        guess = own.value(damage.N_min)

        def search(*values: Value) -> Value:
            made = dict(zip((scope.regime for scope in flown), values, strict=False))

            def damage_after(more: Value) -> Value:
                starts = (made.get(scope.regime, 0.0) + more * (scope is own) for scope in scopes)
                return total(values[len(flown) :], [np.maximum(n, LIFE_BOUNDS[0]) for n in starts])

            return _starts_to_failure(damage_after, guess)

        own.calc(regimes.FURTHER_STARTS, {regimes.H: _Search("H", search, arguments, len(flown))})

    for scope in scopes:
        in_regime(scope)


def _starts_to_failure(damage_after: Callable[[Value], Value], guess: Value) -> Value:
    """Damage is near a power of the starts, so a few secants in logarithms mostly do. Else the root is bracketed."""

    def excess(x: Value) -> Array:
        starts = np.exp(x)
        found = np.log(damage_after(starts if starts.ndim else float(starts)))
        return np.where(np.isnan(found), np.inf, np.where(np.abs(found) < _CLOSE, 0, found))

    with np.errstate(all="ignore"):
        x = np.log(np.clip(np.nan_to_num(guess), 1, 1e9))
        y = excess(x)
        slope: Value = _USUAL_POWER
        for _ in range(_SECANTS):
            if not (is_open := np.isfinite(y) & (y != 0)).any():
                break
            move = np.where(is_open, np.clip(x - np.nan_to_num(y / slope), _LOW, _HIGH) - x, 0)
            x, before = x + move, y
            y = excess(x)
            slope = (y - before) / move
            # The next secant's error is about the product of the last two, so it need not be tried.
            is_found = is_open & (y != 0) & (np.abs(y * before) < _CLOSE) & (slope > 0)
            x, y = np.where(is_found, x - y / slope, x), np.where(is_found, 0, y)
        if (y != 0).any():
            at_low, at_high = excess(_LOW), excess(_HIGH)
            root = find_root(excess, _LOW, _HIGH, at_low, at_high)
            x = np.where(y == 0, x, np.where(at_low > 0, -np.inf, np.where(at_high < 0, np.inf, root)))
        found = np.exp(x)
    return found if found.ndim else float(found)
