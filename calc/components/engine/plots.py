"""The plots of the engine kinds. Every curve is the sheet's own formula at other arguments."""

import math

import numpy as np

from calc.methods import material as metal
from calc.methods.engine import creep, curve, damage, liner, low_cycle, vibration
from calc.sheet.compute import what_if
from calc.sheet.exhibits import Axis, Curve, Figure, Label, Level, Plot
from calc.sheet.expr import Expr, Symbol
from calc.sheet.message import Message, say
from calc.sheet.operators import Value
from calc.sheet.sheet import Sheet
from calc.sheet.step import Step
from calc.units import kinds

STARTS = say("Starts N")


def true_curve(sheet: Sheet, strain: float, stress: float, neuber: bool = False) -> Figure:
    marked = [(say("Necking"), metal.m, curve.S_B), (say("Ductile fracture"), curve.e_t, curve.S_t)]
    marked.append((say("Fracture"), curve.e_k, curve.S_k))
    end = max(strain, *(sheet[x].value for _, x, _ in marked))
    near = max(2.5 * strain, 3 * sheet[curve.e_T].value)
    working = Curve(say("Working point"), [strain], [stress], "working")

    def law(limit: float) -> Curve:
        first, neck = sheet[curve.e_T].value, min(sheet[metal.m].value, limit)
        # The gap keeps the two branches apart where measured constants do not make them meet.
        past_neck = [math.nan, neck * (1 + 1e-9), limit] if limit > neck else []
        strains = np.array([0, *np.geomspace(min(first, neck), neck, 80), *past_neck])
        return Curve(say("True curve"), strains, sheet.value(curve.E2.expr, {curve.e: strains}))

    points = [Curve(name, [sheet[x].value], [sheet[y].value], "points") for name, x, y in marked]
    detail: list[Curve] = [law(near)]
    if curve.n in sheet:
        stresses = np.linspace(0, 1.3 * max(stress, sheet[metal.sigma_02].value), 200)
        strains = sheet.value(curve.E29.expr, {curve.sigma: stresses})
        detail.append(Curve(say("Ramberg-Osgood curve"), strains[strains <= near], stresses[strains <= near]))
    if neuber and strain > 0:
        strains = np.linspace(0.7 * strain, near, 60)
        detail.append(Curve(say("Neuber's hyperbola"), strains, stress * strain / strains, "thin"))
    x, y = (
        Axis(say("True strain e"), kinds.STRAIN, limits=(0, None)),
        Axis(say("True stress σ"), kinds.STRESS, limits=(0, None)),
    )
    return Figure(
        "curve",
        say("The true stress-strain curve: the whole of it, and the part around the working point."),
        [Plot(x, y, [law(end), *points, working]), Plot(x, y, [*detail, working])],
    )


def strain_life(sheet: Sheet, lives: list[tuple[Message, Step]], governing: Step) -> Figure:
    strain = sheet[low_cycle.de]
    centre = strain.value or 0.003
    strains = np.geomspace(centre / 3, centre * 4, 40)
    if low_cycle.N_measured in sheet:
        lives = [*lives, (say("Measured curve"), sheet[low_cycle.N_measured])]
    items: list[Curve | Level] = []
    for name, step in lives:
        cycles = what_if(step, {strain: strains}, ignore_override=True)
        shown = (cycles > 0.05) & (cycles < max(1e7, 100 * _finite(governing.value)))
        items.append(Curve(name, cycles[shown], strains[shown]))
    if tests := sheet.facts.get("strain_life_tests"):
        assert isinstance(tests, tuple)
        items.append(Curve(say("Tests"), tests[0], tests[1], "points"))
    items += [
        Curve(say("Working point"), [governing.value], [strain.value], "working"),
        Level(say("Starts in service"), x=sheet[creep.N_e].value),
        Level(say("Required life"), x=sheet[damage.N_required].value),
    ]
    plot = Plot(Axis(say("Starts to a crack"), log=True), Axis(say("Strain range Δe"), kinds.STRAIN, log=True), items)
    return Figure("strain_life", say("Strain range against life."), [plot])


def damage_growth(sheet: Sheet) -> Figure:
    starts = sheet[creep.N_e]
    shortest = _finite(sheet.value(damage.N_min))
    end = max(1.15 * shortest, 1.5 * starts.value)
    logarithmic = end > 60 * starts.value
    numbers = np.geomspace(min(1, starts.value / 2), end, 60) if logarithmic else np.linspace(0.02, 1, 60) ** 2 * end
    symbols = [damage.D, liner.D_p, damage.D_N, damage.D_t, vibration.D_w]
    steps = [sheet[symbol] for symbol in symbols if symbol in sheet]
    totals = [step for step in steps if step.symbol in (damage.D, liner.D_p)] or steps[:1]
    items: list[Curve | Level | Label] = [
        Curve(named(step.symbol), numbers, what_if(step, {starts: numbers}), "line" if step in totals else "thin")
        for step in steps
    ]
    worst = max(step.value for step in totals)
    items += [
        Level(say("Allowed damage"), y=1 / sheet.checks[sheet.qualified("damage")].required.value),
        Level(say("Failure"), y=1),
        Curve(say("End of service"), [starts.value], [worst], "working"),
    ]
    x = Axis(STARTS, log=logarithmic, limits=(None if logarithmic else 0, end))
    y = Axis(say("Damage D"), limits=(0, max(1.15, 1.15 * _finite(worst))))
    return Figure("damage", say("Growth of the damage with the number of starts."), [Plot(x, y, items)])


def named(symbol: Symbol) -> Message:
    return say("{meaning} {symbol}", meaning=symbol.described, symbol=symbol)


def along(sheet: Sheet, expr: Expr, symbol: Symbol, values: Value) -> Value:
    return sheet.value(expr, {symbol: values}) + np.zeros_like(values)


def _finite(value: float) -> float:
    return value if math.isfinite(value) else 0.0
