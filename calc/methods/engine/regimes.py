"""Several regimes in one life."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from calc.methods.common import margin
from calc.methods.engine import creep, damage, liner, low_cycle
from calc.methods.engine.creep import TENSILE_TEST, K_creep, N_e, m_02, m_s, tau
from calc.methods.engine.curve import e_k
from calc.methods.engine.damage import D_N, D_j, N_j, N_min
from calc.methods.engine.low_cycle import de
from calc.methods.material import sigma_02, sigma_B
from calc.sheet.expr import UNLIMITED, Bindings, Choice, Constant, Expr, Op, Over, Routine, Symbol, When, as_expr, least
from calc.sheet.formula import LIFE_BOUNDS, Equation, Formula, Guard
from calc.sheet.message import N_
from calc.sheet.operators import Value, is_array
from calc.units.kinds import CYCLES, DAMAGE, MARGIN, NUMBER, STRAIN, TIME

n_j = Symbol("regime_starts", "N_e,j", CYCLES, "Starts in one regime")
tau_j = Symbol("regime_time", "τ_j", TIME, "Time in one regime")
m_j = Symbol("regime_creep_exponent", "m_σ,j", NUMBER, "Exponent of the long-term strength in one regime")
k_j = Symbol("regime_life_exponent", "k_j", NUMBER, "Power of a regime's damage that is the share of its life")
e_j = Symbol("regime_pressure_strain", "e_p,j", STRAIN, "Ratchet strain of one start in one regime")
e_lim = Symbol("regime_ratchet_limit", "e_f,j", STRAIN, "B* times e_k in one regime")
ageing = Symbol("ageing", "φ", NUMBER, "Share of the strength that all regimes together leave")
D_kind = Symbol("damage_of_a_kind", "D", DAMAGE, "One kind of damage, over all regimes")
N_mixed = Symbol("mixed_life", "N", CYCLES, "Life in starts of all regimes, in their proportion")
N_D = Symbol("cycles_at_damage", "N_D", CYCLES, "Starts in which a regime alone would do the low-cycle damage of all")
U = Symbol("damage_shares", "U", NUMBER, "Sum of the regimes' shares in the low-cycle damage")
D_added = Symbol("damage_added", "ΔD", DAMAGE, "Damage that a regime adds to the total")
N_all = Symbol("cycles_of_all", "N_all", CYCLES, "Starts at which the damage of all regimes is 1")
N_further = Symbol("further_starts", "N_more", CYCLES, "Further starts of a regime that take the damage of all to 1")
G = Symbol("search_of_all", "G", CYCLES, "Search for the starts of all regimes, in their proportion")
H = Symbol("search_of_further", "H", CYCLES, "Search for the further starts of one regime")
N_own = Symbol("own_starts", "N_own", CYCLES, "Starts in a regime and in those at least as hard")
K_own = Symbol("own_life_margin", "K_N,own", MARGIN, "Life margin of a regime and those at least as hard")
K_own_required = Symbol("required_own_life_margin", "[K_N,own]", MARGIN, "Required life margin of those starts")
N_flown = Symbol("flown", "N_done", CYCLES, "Starts already made")
U_flown = Symbol("life_used", "U_done", DAMAGE, "Share of the life that is already used")
N_left = Symbol("remaining_starts", "N_left", CYCLES, "Starts that remain, if all are made in this regime")

STARTS = Formula("X", N_e, Over("sum", n_j), "The starts of all regimes add up.", id="X.all_starts")
TIME_IN_ALL = Formula("X", tau, Over("sum", tau_j), "So do their times.", id="X.all_time", ranges=(creep.COVERED_TIME,))
P1 = Equation(
    "P1",
    ageing,
    Over("sum", tau_j * ageing ** (1 / m_j)),
    "All regimes age one metal. Each uses a share of the time to rupture at its own temperature, and the shares add "
    "up to 1 where the strength has fallen by this factor.",
    equals=Choice(When(tau < TENSILE_TEST, tau, note=creep.SHORT_SERVICE), otherwise=TENSILE_TEST, quiet=True),
    between=(0, 1),
    validity="For one regime φ is the factor of E53.",
)
P1_STRENGTH = Formula(
    "P1", creep.sigma_Bt, sigma_B * ageing, "The strength falls by that factor.", id="P1.long_term_strength"
)
P1_DUCTILITY = Formula("P1", creep.e_kt, e_k * ageing**K_creep, creep.E54.text, id="P1.long_term_ductility")
P1_YIELD = Formula("P1", creep.sigma_02t, sigma_02 * ageing ** (m_02 / m_s), creep.E57.text, id="P1.long_term_yield")
AGED = (P1_STRENGTH, P1_DUCTILITY, P1_YIELD)

P2 = Formula(
    "P2",
    damage.D_t,
    Over("max", D_j),
    "The static damage does not grow with the starts, so over all regimes it is the largest of theirs.",
)
ONE_DAMAGE = Formula(
    "P2",
    D_kind,
    Over("max", D_j),
    "No other regime adds to this damage.",
    id="P2.one_damage",
    validity="One regime does such damage, or none does, or the damage of one is unlimited.",
)
SHARE_BY_POWER = (D_j / D_kind) ** k_j
E68_REGIMES = Equation(
    "E68",
    D_kind,
    Over("sum", SHARE_BY_POWER),
    "This damage grows by a power of the starts. Over all regimes it has the value at which their shares add up to 1.",
    id="E68.regimes",
    equals=Constant(1),
    between=LIFE_BOUNDS,
    logarithmic=True,
    life=True,
    validity="k is 1/m_0 for E92, χ/2 for E107a and m_k for E74.",
)


@cache
def _apart_from_the_starts(expr: Expr) -> tuple[Expr, dict[Expr, Expr]]:
    """With a symbol for each part that is the same at any starts, and those parts, which a search works out once."""
    if expr.children and N_e not in expr.walk():
        symbol = Symbol("", "", NUMBER, "")
        return symbol, {symbol: expr}
    if not isinstance(expr, Op):
        return expr, {}
    children, parts = zip(*map(_apart_from_the_starts, expr.children), strict=True)
    return Op(expr.name, *children), {symbol: part for each in parts for symbol, part in each.items()}


class _JointDamage(Routine):
    """The root D of Σ n_j/N_j = 1, where each N_j is itself the root of Δe*_j(N_j) = Δe_j/D.

    One Newton's iteration finds D and all the N_j together, at a fiftieth of the cost of a root within a root.
    """

    _STEP, _ROUNDS, _UNDAMPED = 1e-6, 200, 12

    def __init__(self, limit: Expr, arguments: Sequence[Expr] = ()) -> None:
        self.limit = limit
        self.columns = list(dict.fromkeys([D_j, de, N_e, *(node for node in limit.walk() if isinstance(node, Symbol))]))
        super().__init__("F", self._solve, *(arguments or self.columns))
        self.shown = self.children[:: len(self.columns)]

    def substitute(self, bindings: Bindings) -> Expr:
        """Bound to lists, it takes a row of arguments for each regime."""
        lists = [bindings.get(child) for child in self.children if isinstance(child, Symbol)]
        if lists and all(isinstance(each, list) for each in lists):
            return _JointDamage(self.limit, [as_expr(item) for row in zip(*lists, strict=True) for item in row])
        return _JointDamage(self.limit, [child.substitute(bindings) for child in self.children])

    def _solve(self, *arguments: Value) -> Value:
        table = np.array(np.broadcast_arrays(*arguments) if any(map(is_array, arguments)) else arguments)
        at: dict[Expr, Value] = {symbol: table[index :: len(self.columns)] for index, symbol in enumerate(self.columns)}
        limit, steady = _apart_from_the_starts(self.limit)
        at |= {symbol: part.evaluate(at) for symbol, part in steady.items()}
        with np.errstate(all="ignore"):
            starts, strain = np.log(at[N_e]), np.log(np.maximum(at[de], 1e-300))
            least_damage, lives = np.log(np.max(at[D_j], axis=0)), starts + np.log(len(starts))
            for attempt in range(self._ROUNDS):
                here, beside = np.log(limit.evaluate({**at, N_e: np.exp([lives, lives + self._STEP])}))
                own, slope, shares = strain - here, (here - beside) / self._STEP, np.exp(starts - lives)
                weights, total = shares / slope, shares.sum(axis=0)
                joint = (total * np.log(total) + (weights * own).sum(axis=0)) / weights.sum(axis=0)
                joint = np.maximum(joint, least_damage)
                change = np.clip(lives + (joint - own) / slope, starts, np.log(LIFE_BOUNDS[1])) - lives
                if not (unsettled := np.abs(change) > 1e-9).any():
                    break
                # Where two curves cross, full steps may jump to and fro over the corner.
                lives = lives + change * (1 if attempt < self._UNDAMPED else 0.3)
            found = np.where(least_damage == -np.inf, 0, np.where(unsettled.any(axis=0), np.nan, np.exp(joint)))
        return found if found.ndim else float(found)


_ESTIMATE, _LOWER_LIMIT = low_cycle.E63.expr, least(low_cycle.E63.expr, low_cycle.MEASURED_RANGE.expr)
P3 = Formula(
    "P3",
    D_N,
    _JointDamage(_ESTIMATE),
    "The regimes' low-cycle damages add along their strain-life curves. F stands for a search for the damage at "
    "which their shares of life add up to 1, and the next lines confirm it.",
    validity="It is the D_N at which the shares of the regimes add up to 1. The properties are held.",
)
P3_LIFE = Equation(
    "P3",
    N_D,
    _ESTIMATE.substitute({N_e: N_D}),
    "Alone, a regime would do that damage in this many starts.",
    id="P3.cycles_at_damage",
    equals=Choice(When(de <= 0, 0), otherwise=de / D_N, quiet=True),
    between=LIFE_BOUNDS,
    logarithmic=True,
    life=True,
)
P3_MEASURED = replace(P3, id="P3.measured", expr=_JointDamage(_LOWER_LIMIT))
P3_LIFE_MEASURED = replace(P3_LIFE, id="P3.cycles_at_damage_measured", expr=_LOWER_LIMIT.substitute({N_e: N_D}))
SHARE_OF_LIFE = n_j / N_j
P3_SHARES = Formula(
    "P3", U, Over("sum", SHARE_OF_LIFE), "Their shares of those starts add up to 1, as they must.", id="P3.shares"
)
_CONFIRMED = (Guard((D_N <= 1e-9) | (abs(U - 1) < 1e-6), N_("the shares of the regimes do not add up to 1")),)
P3_MARGIN = Formula(
    "P3",
    low_cycle.K_de,
    margin(1, D_N),
    "The cyclic strain margin of all regimes is the reciprocal of that damage.",
    id="P3.cyclic_strain_margin",
)
P3_TOTAL = replace(damage.E70, id="E70.regimes", text=N_("The damages of all regimes add up."), guards=_CONFIRMED)

RATCHET = n_j * e_j / e_lim
E69_REGIMES = Formula(
    "E69",
    liner.D_p,
    D_N + Over("max", D_j) + Over("sum", RATCHET),
    "The ratchet strains of all regimes add to their cyclic damage and to the largest static one.",
    id="E69.regimes",
    validity="D_N is the sum of the damages by E92, and D_j is Δe/2e_k.",
)
_used = Over("sum", SHARE_OF_LIFE)
E67_REGIMES = Formula(
    "E67",
    N_mixed,
    Choice(When(Over("min", N_j) <= 0, 0), When(_used <= 0, UNLIMITED), otherwise=N_e / _used, quiet=True),
    "Each regime uses its share of a life. Flown in the same proportion, all of them together last this many starts.",
    id="E67.regimes",
)
LIFE_OF_ALL = Formula(
    "E77 X",
    N_all,
    G,
    "Shares of lives overstate the life where the regimes do different kinds of damage. G stands for a search: all "
    "starts are raised in proportion, and the damage is summed anew, until it is 1.",
    id="E77.cycles_of_all",
)
MEAN_BURN = tau / N_e
ADDED = Formula(
    "X",
    D_added,
    Over("sum", D_j),
    "A regime adds its share of each damage. The static damage goes to the regime that sets it.",
    id="X.damage_added",
)
_spent = Choice(When(N_flown <= 0, 0), When(N_j <= 0, UNLIMITED), otherwise=N_flown / N_j, quiet=True)
_is_gentler = N_j > N_min
OWN_STARTS = Formula(
    "X",
    N_own,
    Over("sum", Choice(When(_is_gentler, 0), otherwise=n_j, quiet=True)),
    "Fewer starts need a larger life margin. So a regime is also checked without the gentler ones, which have a longer "
    "life and count here as 0.",
    id="X.own_starts",
)
OWN_MARGIN = Formula(
    "E80 X",
    K_own,
    margin(1, Over("sum", Choice(When(_is_gentler, 0), When(N_j <= 0, UNLIMITED), otherwise=n_j / N_j, quiet=True))),
    "Their life margin is the reciprocal of the shares of life that they use.",
    id="E80.own_life_margin",
)
LIFE_USED = Formula(
    "E67 X",
    U_flown,
    Over("sum", _spent),
    "By the linear rule, the starts already made have used this share of the life.",
    id="E67.life_used",
)
REMAINING = Formula(
    "E78 X",
    N_left,
    Choice(When(U_flown >= 1, 0), otherwise=N_min * (1 - U_flown), quiet=True),
    "What is left amounts to this many starts of one regime, with no margin.",
    id="E78.remaining_starts",
)
FURTHER_STARTS = Formula(
    "E77 X",
    N_further,
    H,
    "H stands for a search: starts of one regime are added to those already made, and the damage of all is summed "
    "anew, until it is 1.",
    id="E77.further_starts",
)
LESSER_REMAINING = Formula(
    "E78 X",
    N_left,
    Choice(When(U_flown >= 1, 0), otherwise=least(N_min * (1 - U_flown), N_further), quiet=True),
    "The lesser of that and what the linear rule leaves is the life that remains, with no margin.",
    id="E78.lesser_remaining_starts",
)
