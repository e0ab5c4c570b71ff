"""The constants, tables and shared expressions of the methods, against their texts."""

import math

import numpy as np
import pytest

from calc.methods import biaxial, errata, gasket, material
from calc.methods.engine import creep, liner, regimes, thermal_shock
from calc.methods.machine import design_curve, duty, endurance, shaft, spectrum, strain_life
from calc.sheet.erratum import version_order
from calc.sheet.expr import as_expr


def test_the_defaults_are_the_safer_ends_of_the_published_ranges():
    creeping = {"austenitic": (5.1e-3, 1.5), "superalloy": (4.5e-3, 1.5), "copper": (5.65e-3, 0.15)}
    assert (creeping, 0.5) == (material.FAMILY_CREEP, material.COPPER_PLASTIC_EXPONENT)
    assert (endurance.KNEE_CYCLES, endurance.CONTACT_EXPONENT) == (4e6, 6)
    assert (endurance.NORMAL_MEAN_FACTOR, endurance.SHEAR_MEAN_FACTOR) == (0.4, 0.2)
    assert (shaft.REQUIRED_MARGIN, design_curve.USUAL_CONFIDENCE) == (1.5, 0.95)
    assert (gasket.HARDNESS_FACTORS, gasket.ORDINARY_BOLT.value) == ({"aluminium": 0.326, "copper": 0.36}, 0.8 * 800e6)
    assert [thermal_shock.QUOTED_FACTORS[key] for key in (thermal_shock.K_start, thermal_shock.K_stop)] == [0.3, 0.4]


@pytest.mark.parametrize(
    ("limit", "ends"),
    [
        (creep.COVERED_TEMPERATURE, [20, 1300]),
        (creep.COVERED_SERVICE, [None, 15 * 3600]),
        (endurance.CONTACT_KNEE, [None, 1.2e8]),
    ],
)
def test_what_the_methods_cover(limit, ends):
    assert [end and as_expr(end).evaluate({}) for end in (limit.least, limit.most)] == ends


@pytest.mark.parametrize(
    ("mode", "factors"),
    {
        "constant": (1, 1, 1),
        "heavy": (0.5, 0.3, 0.2),
        "uniform": (0.25, 0.143, 0.1),
        "normal": (0.18, 0.065, 0.036),
        "light": (0.125, 0.038, 0.016),
        "very-light": (0.063, 0.013, 0.004),
    }.items(),
)
def test_a_standard_duty_at_its_table_between_its_columns_and_beyond(mode, factors):
    third, sixth, ninth = factors
    expected = {3: third, 6: sixth, 9: ninth, 1.5: third**0.5, 7: sixth ** (2 / 3) * ninth ** (1 / 3), 20: ninth}
    assert {power: duty.standard_spectrum_factor(mode, power) for power in expected} == pytest.approx(expected)
    assert duty.standard_spectrum_factor(mode, np.array([*expected])) == pytest.approx([*expected.values()])


def test_the_three_routes_give_one_gain():
    mu, cycles, q = 0.143, 7e5, 6
    load, life = mu ** (1 / q), (4e6 / cycles) ** (1 / q)
    at = {duty.N_0: 4e6, duty.q: q, duty.N_E: mu * cycles, duty.K_E: load, duty.K_N: life, duty.K_D: load / life}
    gains = [gain.evaluate(at) for gain in (*duty.GAINS.values(), spectrum.GAIN)]
    assert gains == pytest.approx([(4e6 / (mu * cycles)) ** (1 / q)] * 4)
    assert [spectrum.GAIN.evaluate(at | {duty.N_E: few}) for few in (0, 0.5)] == pytest.approx([1, 8e6 ** (1 / q)])


@pytest.mark.parametrize(("mean", "counted"), [(300, 300), (0.5, 0.5), (-0.5, 0), (-899, 0), (-900, 900), (-950, 950)])
def test_an_axial_compression_counts_only_once_it_reaches_the_strength(mean, counted):
    at = {biaxial.sigma_m: mean, biaxial.sigma_B: 900}
    assert (biaxial.COUNTED_AXIAL.evaluate(at), biaxial.COUNTED_BY_MAGNITUDE.evaluate(at)) == (counted, abs(mean))


def test_the_expressions_that_procedures_share():
    assert creep.COVERED_SERVICE.subject.evaluate({creep.N_e: 25, creep.tau_1: 200}) == 5000
    assert regimes.MEAN_BURN.evaluate({creep.tau: 5000, creep.N_e: 25}) == 200
    assert liner.ONE_FIRING.evaluate({liner.de: 0.023, liner.e_k: 1.05}) == pytest.approx(0.023 / 2.1)
    at = {strain_life.H: 1150e6, strain_life.n: 0.16, material.E: 2e11}
    assert strain_life.strains(strain_life.CYCLIC_YIELD)[1].evaluate(at) == pytest.approx(0.002)
    usual = [endurance.usual_size_factor(shaft.d).evaluate({shaft.d: d}) for d in (0.003, 0.03)]
    assert usual == pytest.approx([1, 1.24 * 30**-0.107])


@pytest.mark.parametrize("fourier", [0.005, 0.02, 0.3, 5])
def test_the_first_term_left_out_of_the_plates_series_is_negligible(fourier):
    count = thermal_shock.terms_needed(np.array([fourier, 9, math.nan]))
    assert math.exp(-((count * math.pi) ** 2) * fourier) <= math.exp(-16)
    assert count == 2 or math.exp(-(((count - 1) * math.pi) ** 2) * fourier) > math.exp(-16)


def test_each_erratum_keeps_the_version_that_brought_it():
    later = {"misread-quantity", "several-roots", "round-off", "dropped-test-columns", "unshown-endurance-limit"}
    released = [erratum for erratum in errata.ERRATA if erratum.is_in("0.4.0")]
    assert {erratum.id for erratum in released if not erratum.is_in("0.2.9")} == later
    assert len(released) == 16 and all(each.is_in("0.3.0") and not each.is_in("0.1.9") for each in released)


def test_versions_are_ordered_by_their_first_three_numbers():
    assert version_order("0.9.1") < version_order("0.9.2") < version_order("0.10.0") == version_order("0.10.0.dev3")


def test_the_peak_of_a_thermal_shock_is_found_for_each_sample_of_a_study():
    biots = [0.05, 5.0, 60.0]
    assert thermal_shock._peak(np.array(biots)) == pytest.approx(list(map(thermal_shock._peak, biots)), rel=1e-9)


@pytest.mark.parametrize(("millimetres", "factor"), [(51, 1.24 * 51**-0.107), (51.5, 1.51 * 51.5**-0.157)])
def test_the_size_factor_changes_its_fit_beyond_51_mm(millimetres, factor):
    assert endurance.size_fit(as_expr(millimetres / 1000)).evaluate({}) == pytest.approx(factor, rel=1e-12)
