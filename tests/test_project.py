import pytest
from support import COPPER, LINER, calculate, make_project, refusal, run, snapshot, values, write

TWO_POINTS = COPPER + (
    "  - {temperature: 600 K, ultimate_strength: 242 MPa, yield_strength: 125 MPa, elastic_modulus: 125 GPa,\n"
    "     reduction_of_area: 55 %}\n"
)


def test_properties_are_interpolated_in_temperature(tmp_path):
    got = values(calculate(tmp_path, LINER.replace("800 K", "650 K"), {"materials/copper.yaml": TWO_POINTS}))
    assert (got["ultimate_strength"], got["reduction_of_area"]) == pytest.approx((217e6, 0.575))


def test_within_one_kelvin_of_the_table_counts_as_on_it(tmp_path):
    assert values(calculate(tmp_path, LINER.replace("800 K", "527.5 °C")))["ultimate_strength"] == 142e6
    assert "outside the table" in refusal(tmp_path, LINER.replace("800 K", "801.5 K"))


def test_all_errors_come_at_once_each_with_file_line_and_cure(tmp_path):
    part = LINER.replace("121 MPa", "121 mm").replace("life_factor", "life_facter").replace("800 K", "900 K")
    material = COPPER.replace("85 MPa", "185 MPa").replace("65 %", "65")
    files = {"materials/copper.yaml": material, "components/other.yaml": LINER.replace("service:", "#")}
    errors = [line.replace(f"{tmp_path}/", "") for line in refusal(tmp_path, part, files).splitlines()]
    expected = [
        ("components/other.yaml:1: service", "add `service:`"),
        ("components/part.yaml:5: hot_wall_temperature", "add a point"),
        ("components/part.yaml:7: stress", "write it in MPa"),
        ("components/part.yaml:8: life_facter", "did you mean 'life_factor'"),
        ("materials/copper.yaml:6: points[1].yield_strength", "above the ultimate strength"),
        ("materials/copper.yaml:8: points[1].reduction_of_area", "write 65 %"),
    ]
    assert len(errors) == len(expected)
    for error, (place, cure) in zip(errors, expected, strict=True):
        assert error.startswith(f"error: {place}") and cure in error


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ("", "part.yaml:1: expected lines"),
        ("kind: linear\n", "unknown kind"),
        (LINER + "stress: 1 MPa\n", "part.yaml:9: duplicate key 'stress', first given on line 7"),
        (LINER + "channel: {span: 2 mm\n", "part.yaml:9: this is not valid YAML"),
        (LINER.replace("copper", "coper"), "did you mean 'copper'"),
        (
            LINER.replace("copper", "aluminium").replace("800 K", "293 K"),
            "needs the elastic_modulus, reduction_of_area",
        ),
        (LINER.replace("starts: 25", "starts: 0"), "must be at least 1"),
        (LINER.replace("strain_range: 0.023\n", ""), "give one of strain_range, thermal"),
        (LINER.replace("0.023", "[1, 2]"), "write a single value"),
    ],
)
def test_bad_input_is_explained(tmp_path, part, message):
    assert message in refusal(tmp_path, part)


def test_bad_input_leaves_the_previous_build_untouched(tmp_path):
    assert run("build", make_project(tmp_path), "--no-pdf").status == 0
    before = snapshot(tmp_path / "build")
    write(tmp_path, {"components/part.yaml": LINER.replace("MPa", "mm")})
    assert run("build", tmp_path).status == 2
    assert snapshot(tmp_path / "build") == before


def test_a_missing_folder_or_component_is_bad_usage(tmp_path):
    assert run("check", tmp_path / "nowhere").status == 2
    assert "no project.yaml" in run("check", tmp_path).err
    assert "did you mean 'part'" in run("build", make_project(tmp_path), "--only", "prat").err


def test_check_prints_the_margins_and_writes_nothing(tmp_path):
    outcome = run("check", make_project(tmp_path, LINER + "margins: {general: 3}\n"))
    assert outcome.status == 1
    assert outcome.out.splitlines()[1].split() == ["part", "general", "2.769", ">=", "3", "FAIL"]
    assert not (tmp_path / "build").exists()
