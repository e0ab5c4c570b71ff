import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import si_factor

from calc.units import kinds
from calc.units.printing import print_number
from calc.units.reading import read_quantity
from calc.units.unit import ATOMS, QuantityError


@pytest.mark.parametrize("name", sorted(ATOMS.keys() - {"degC", "degF", "rpm", "rev", "Msi"}))
def test_factors_agree_with_pint(name):
    assert ATOMS[name][0] == pytest.approx(si_factor({"tf": "force_metric_ton"}.get(name, name)), rel=1e-12)


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("1,5 mm", kinds.LENGTH, 0.0015),
        ("1 000 mm", kinds.LENGTH, 1),
        ("1\u202f250,5\u00a0мм", kinds.LENGTH, 1.2505),
        ("0,125 in", kinds.LENGTH, 0.003175),
        ("1,250,000 Pa", kinds.STRESS, 1.25e6),
        ("−1.2·10^5 Pa", kinds.STRESS, -1.2e5),
        ("1,2×10⁵ МПа", kinds.STRESS, 1.2e11),
        ("2*10**-3", kinds.STRAIN, 0.002),
        ("10^6", kinds.CYCLES, 1e6),
        ("142N/mm²", kinds.STRESS, 142e6),
        ("142 N/mm2", kinds.STRESS, 142e6),
        ("4 кгс/мм²", kinds.STRESS, 39.2266e6),
        ("142 Mpa", kinds.STRESS, 142e6),
        ("1 ksi", kinds.STRESS, 6894757.293168),
        ("620 Nm", kinds.MOMENT, 620),
        ("620 N·m", kinds.MOMENT, 620),
        ("620 N m", kinds.MOMENT, 620),
        ("0,62 кН·м", kinds.MOMENT, 620),
        ("60 rpm", kinds.ROTATION, 1),
        ("60 об/мин", kinds.ROTATION, 1),
        ("60 min^-1", kinds.ROTATION, 1),
        ("6.283185307179586 rad/s", kinds.ROTATION, 1),
        ("20 °C", kinds.TEMPERATURE, 293.15),
        ("20°С", kinds.TEMPERATURE, 293.15),
        ("68 °F", kinds.TEMPERATURE, 293.15),
        ("20 °C", kinds.TEMPERATURE_DIFFERENCE, 20),
        ("18.7e-6 1/°C", kinds.PER_DEGREE, 18.7e-6),
        ("18.7e-6/K", kinds.PER_DEGREE, 18.7e-6),
        ("18.7e-6 K⁻¹", kinds.PER_DEGREE, 18.7e-6),
        ("20 W/(m·K)", kinds.CONDUCTIVITY, 20),
        ("8.41 g/cm³", kinds.DENSITY, 8410),
        ("65%", kinds.FRACTION, 0.65),
    ],
)
def test_quantities_as_people_type_them(text, kind, expected):
    assert read_quantity(text, kind) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("1,250 mm", kinds.LENGTH, "ambiguous.*1.250 or 1250"),
        ("142 mPa", kinds.STRESS, "ambiguous.*MPa"),
        ("142", kinds.STRESS, "no unit.*MPa"),
        ("142 mm", kinds.STRESS, "not a unit of stress"),
        ("4 kg/mm^2", kinds.STRESS, "kgf"),
        ("20", kinds.DEGREES, "no unit"),
        ("1 2 mm", kinds.LENGTH, "not a number"),
        ("nan", kinds.NUMBER, "not a number"),
        ("1e999", kinds.NUMBER, "out of range"),
        ("1.2.3", kinds.NUMBER, "not a number"),
        ("5 rad/s", kinds.FREQUENCY, "not a unit"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(text, kind, cause):
    with pytest.raises(QuantityError, match=cause):
        read_quantity(text, kind)


PIECES = [*"0123456789.,-+eE ^*/()·×⁻²°%'", "10^", "mm", "MPa", "K", "кгс", "1/", "\n", "\0", "٣", "9" * 30]


@given(
    st.one_of(st.text(), st.lists(st.sampled_from(PIECES)).map("".join)), st.sampled_from([kinds.STRESS, kinds.NUMBER])
)
def test_fuzzing_the_reader_gives_a_finite_number_or_our_own_error(text, kind):
    try:
        assert abs(read_quantity(text, kind)) < 1e300
    except QuantityError as error:
        assert str(error)


@pytest.mark.parametrize(
    ("value", "printed"),
    [
        (2.76867, "2.769"),
        (0.68599, "0.6860"),
        (118200, "118200"),
        (31422.99, "31423"),
        (9.99996, "10.00"),
        (1.8967e8, "1.897e8"),
    ],
)
def test_four_significant_digits(value, printed):
    assert print_number(value) == printed
