"""A file gives the same result however it was saved, or a message that names the cause."""

import io

import openpyxl
import pytest
from support import COPPER, LINER, calculate, make_project, refusal, run, values

from calc.project.loader import load_project

SPECTRUM = (
    "kind: load-spectrum\ncurve: {endurance_limit: 300 MPa, exponent: 6}\nhistory: {file: %s, column: %s, unit: MPa}\n"
)
STRESSES = [-200.5, 1100.25, -300, 500.125, -100]
CSV = "time,stress\n" + "".join(f"{time},{stress}\n" for time, stress in enumerate(STRESSES))
SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1251": lambda text: f"# Расчёт\n{text}".encode("cp1251"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "trailing spaces and empty lines": lambda text: "\n" + text.replace("\n", " \n") + "\n\n",
}


def fingerprint(folder, part, files=None):
    return calculate(folder, part, files)["fingerprint"]


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_encodings(tmp_path, save):
    assert fingerprint(tmp_path, save(LINER), {"materials/copper.yaml": save(COPPER)}) == fingerprint(tmp_path, LINER)
    spectrum = SPECTRUM % ("h.csv", "stress")
    assert fingerprint(tmp_path, spectrum, {"h.csv": save(CSV)}) == fingerprint(tmp_path, spectrum, {"h.csv": CSV})


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("121 MPa", "121 N/mm²"),
        ("121 MPa", "121МПа"),
        ("121 MPa", "121 000 kPa"),
        ("121 MPa", "1,21·10^8 Pa"),
        ("121 MPa", "1.21×10² МПа"),
        ("800 K", "526,85 °C"),
        ("800 K", "800 К"),
        ("0.023", "2,3 %"),
        ("kind: chamber-liner", "KIND: Chamber Liner"),
        ("hot_wall_temperature", "Hot wall temperature"),
        ("material: copper", "Material:\tCOPPER"),
    ],
)
def test_spellings(tmp_path, old, new):
    assert fingerprint(tmp_path, LINER.replace(old, new)) == fingerprint(tmp_path, LINER)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("121 MPa", "1,250 MPa", "1,250 is ambiguous"),
        ("121 MPa", "121 mPa", "milli"),
        ("121 MPa", "121 MPa\nstress: 12 MPa", "duplicate key"),
        ("121 MPa", "121 MPa\nSTRESS: 12 MPa", "given twice"),
        ("200 s", "200,5 s", "splits the value"),
        ("Liner", "[" * 100 + "]" * 100, "limit of 24 levels"),
        ("Liner", "x" * 300_000, "limit of 256 kB"),
        (
            "Liner",
            "&a0 [x]\n" + "".join(f"k{i}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12)),
            "aliases included",
        ),
    ],
    ids=lambda text: text[:16],
)
def test_what_is_ambiguous_or_past_a_limit_is_refused(tmp_path, old, new, cause):
    assert cause in refusal(tmp_path, LINER.replace(old, new))


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


TABLES = {
    "semicolons": ("h.csv", "stress", CSV.replace(",", ";").replace(".", ",")),
    "tabs": ("h.txt", "stress", CSV.replace(",", "\t").replace(".", ",")),
    "spaces": ("h.txt", "stress", CSV.replace(",", "   ")),
    "quoted decimal commas": (
        "h.csv",
        "stress",
        "time,stress\n" + "".join(f'{t},"{s}"\n'.replace(".", ",") for t, s in enumerate(STRESSES)),
    ),
    "grouped digits and the minus sign": ("h.csv", "stress", CSV.replace("1100", "1\u00a0100").replace("-", "−")),
    "title and comments": ("h.csv", "stress", "Gauge 3, run 12\n\n" + CSV.replace("\n2,", "\n# pause\n\n2,")),
    "unit in the header": ("h.csv", "Stress", CSV.replace("stress", "STRESS (N/mm²)")),
    "row of units": ("h.csv", "stress", CSV.replace("stress\n", "stress\nс,МПа\n")),
    "no header": ("h.csv", 2, CSV.partition("\n")[2]),
    "one column": ("h.csv", 1, "".join(f"{stress}\n" for stress in STRESSES).replace(".", ",")),
    "workbook": ("h.xlsx", "stress", workbook([["Gauge 3"], [], ["time", "stress, MPa"], *enumerate(STRESSES)])),
    "workbook of text": ("h.xlsx", "stress", workbook([["stress"], *([str(s).replace(".", ",")] for s in STRESSES)])),
}


@pytest.mark.parametrize(("name", "column", "content"), TABLES.values(), ids=TABLES)
def test_tables(tmp_path, name, column, content):
    clean = fingerprint(tmp_path, SPECTRUM % ("h.csv", "stress"), {"h.csv": CSV})
    assert fingerprint(tmp_path, SPECTRUM % (name, column), {name: content}) == clean


def test_a_table_in_another_unit_than_the_stated_one_is_refused(tmp_path):
    assert "gives the unit ksi" in refusal(
        tmp_path, SPECTRUM % ("h.csv", "stress"), {"h.csv": CSV.replace("stress", "stress [ksi]")}
    )


@pytest.mark.parametrize("revision", ["01", "1.10", "1e3", "no"])
def test_revisions_dates_and_yml(tmp_path, revision):
    (make_project(tmp_path) / "project.yaml").unlink()
    (tmp_path / "project.yml").write_text(f"Title: T\nrevision: {revision}\ndate: 18.12.2026")
    settings = load_project(tmp_path).settings
    assert (settings.revision, str(settings.date)) == (revision, "2026-12-18")


def test_us_units_print_and_change_no_value(tmp_path):
    us = calculate(tmp_path, LINER, settings="units: US")
    assert (us["steps"]["stress"]["printed"], values(us)) == ("17.55 ksi", values(calculate(tmp_path, LINER)))
    assert run("check", tmp_path).status == 0


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("t;stress\n0;950\n1;43,830\n2;-120\n", "43,830 is ambiguous"),
        ("stress, MPa\n-40,7\n302,2\n-11,5\n", "two columns or mark decimals"),
        ("t,stress\n0,10\n1,90\n2,-5\nMean,31.7\n", "row 5 sums up the others"),
        ("t,stress\n" + "".join(f"{t},{t % 7}\n" for t in range(20_000)) + "Total,59997\n", "sums up the others"),
    ],
    ids=["thousands", "one column", "footer", "footer of a long file"],
)
def test_a_table_that_would_be_misread_is_refused(tmp_path, content, cause):
    assert cause in refusal(tmp_path, SPECTRUM % ("h.csv", "stress"), {"h.csv": content})


@pytest.mark.parametrize("name", ["components/pipes/x.yaml", "components/x.yaml.txt"])
def test_no_component_is_passed_over_in_silence(tmp_path, name):
    assert f"{name}: this would not be calculated" in refusal(tmp_path, LINER, {name: LINER})
