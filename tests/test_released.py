"""What a released version stored still opens. Never regenerate the files in released/: add new ones."""

import json
import shutil
from fnmatch import fnmatchcase

import pytest
from parts import sheet_of
from pypdf import PdfReader
from support import ROOT, commit, pdf_pages, run, write
from test_signing import PASSWORD, replace_attachment, signed_elsewhere, updated

from calc.components.margins import Margins
from calc.methods.errata import ERRATA
from calc.sheet.erratum import version_order
from calc.sheet.step import with_ancestors
from calc.version import __version__

RELEASED = ROOT / "tests" / "released"
OLD = RELEASED / "0.1.0"
CORRECTED, OVERTURNED = OLD / "SR-002-A.pdf", OLD / "SR-003-A.pdf"
STORED_PARTS = [
    pytest.param(path.parent.name, json.loads(line), id=f"{path.parent.name}-{number}")
    for path in sorted(RELEASED.glob("*/parts.jsonl"))
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
]


def attached(pdf, folder):
    files = {name: contents[0] for name, contents in PdfReader(pdf).attachments.items()}
    return write(folder, {name: content for name, content in files.items() if not name.endswith(".json")})


def verify(pdf, *more, trusting=OLD):
    return run("verify", pdf, "--trust", *trusting.glob("*.pem"), *more)


def test_this_version_has_stored_its_results():
    assert (RELEASED / __version__ / "parts.jsonl").exists() and len(STORED_PARTS) > 40
    assert all(version_order(erratum.version) <= version_order(__version__) for erratum in ERRATA)


@pytest.mark.parametrize(("version", "stored"), STORED_PARTS)
def test_a_stored_result_moves_only_with_an_erratum(version, stored):
    margins = Margins.model_validate(stored["margins"])
    then, now = (sheet_of(stored["part"], margins=margins, version=each) for each in (version, __version__))
    assert {name: then[name].value for name in stored["steps"]} == pytest.approx(stored["steps"], rel=1e-6, abs=0)
    assert {name: bool(then.checks[name].passed) for name in stored["checks"]} == stored["checks"]
    assert stored["steps"].keys() <= now.steps.keys() and stored["checks"].keys() <= now.checks.keys()

    errata = [erratum for erratum in now.record.errata if not erratum.is_in(version)]
    assert all(stored["part"]["kind"] in erratum.kinds for erratum in errata)
    corrected = {name for erratum in errata for name in erratum.steps}
    for name, value in stored["steps"].items():
        if now[name].value != pytest.approx(value, rel=1e-6, abs=0):
            assert corrected & {step.symbol.name for step in with_ancestors([now[name]])}, f"{name} needs an erratum"
    for name in now.checks.keys() - stored["checks"].keys():
        assert any(fnmatchcase(name, added) for erratum in errata for added in erratum.checks), f"so does {name}"


def test_a_release_that_no_erratum_touches_verifies_and_stays_signed(tmp_path):
    outcome = verify(pdf := OLD / "SR-001-A.pdf", "--project", attached(pdf, tmp_path))
    assert outcome.status == 0 and "corrected" not in outcome.out and "since signing" not in outcome.out
    assert "as it was signed" in outcome.out and "finds 1 open point" in outcome.out
    assert "Signed in revision A</span>" in (site := site_of(tmp_path, pdf)) and "hanged since" not in site


def test_a_strict_release_with_a_fitted_curve_and_a_sheet_of_its_own_stays_signed(tmp_path):
    pdf = RELEASED / "0.2.0" / "SR-001-A.pdf"
    outcome = verify(pdf, "--project", attached(pdf, tmp_path), trusting=pdf.parent)
    assert outcome.status == 0 and "Every component of the project is as it was signed" in outcome.out


def site_of(project, pdf):
    (project / "releases").mkdir(exist_ok=True)
    shutil.copy(pdf, project / "releases")
    assert run("build", project, "--no-pdf").status in (0, 1)
    return (project / "build/site/index.html").read_text(encoding="utf-8")


def test_a_correction_is_told_from_a_changed_input(tmp_path):
    outcome = verify(CORRECTED, "--project", attached(CORRECTED, tmp_path))
    lines = [" ".join(line.split()) for line in outcome.out.splitlines()]
    assert outcome.status == 0 and "FAILED" not in outcome.out and "changed since" not in outcome.out
    assert {"spot: corrected", "follower: corrected"} == {line for line in lines if line.endswith(": corrected")}
    assert "reversed-range, in Stressbook 0.2.0" in outcome.out and "a corrected result of another" in outcome.out
    before = json.loads(PdfReader(CORRECTED).attachments["results.json"][0])["components"]["spot"]["steps"]
    after = run("check", tmp_path, "--json").json["components"]["spot"]["steps"]
    assert (
        f"damage {before['damage_margin']['printed']} {after['damage_margin']['printed']} >= 1.4 pass → pass" in lines
    )
    site = site_of(tmp_path, CORRECTED)
    assert site.count("Signed in revision A, and corrected since") == 2 and "Signed in revision A</span>" in site
    assert "the peak strain alone" in site and after["damage_margin"]["printed"] in site

    spot = tmp_path / "components/spot.yaml"
    spot.write_text(spot.read_text().replace("300 MPa", "301 MPa"))
    assert "spot: changed since signing" in verify(CORRECTED, "--project", tmp_path).out
    assert site_of(tmp_path, CORRECTED).count("Changed since signing in revision A") == 2


@pytest.mark.parametrize("version", ["0.3.0", "0.4.0", "0.5.0", "0.6.0"])
def test_a_release_with_an_own_template_and_a_waiver_verifies(version):
    """The first is strict, and its waiver has no limit. The later ones have a limit, and an open finding."""
    stored = RELEASED / version
    outcome = run("verify", stored / "SR-001-A.pdf", "--trust", stored / "signer.pem")
    assert outcome.status == 0, outcome


def test_the_next_release_names_the_corrections(tmp_path):
    project = attached(CORRECTED, tmp_path)
    settings = (project / "project.yaml").read_text().replace("revision: A", "revision: B")
    commit(write(project, {"project.yaml": settings, "releases/SR-002-A.pdf": CORRECTED.read_bytes()}))
    assert run("release", project).status == 0
    history = " ".join(pdf_pages(project / "releases/SR-002-B.pdf")[-2:])
    signed = json.loads(PdfReader(CORRECTED).attachments["results.json"][0])["components"]["spot"]["steps"]
    assert "released by Stressbook 0.1.0" in history and "reversed-range:" in history
    assert f"Damage margin {signed['damage_margin']['printed']} " in history


def test_a_release_that_misread_its_files_is_corrected_and_not_taken_for_forged():
    outcome = verify(OLD / "SR-004-A.pdf", trusting=OLD / "SR-004")
    lines = [" ".join(line.split()) for line in outcome.out.splitlines()]
    assert outcome.status == 1 and "do not follow" not in outcome.out
    assert {line for line in lines if line.endswith(": corrected")} == {"shifted: corrected", "two-tables: corrected"}
    assert outcome.out.count("misread-file, in Stressbook 0.2.0") == 2 and "pass → FAIL" in outcome.out
    assert any(line.startswith("Its input is now refused") and "two.csv:3" in line for line in lines)


def test_a_correction_that_turns_a_verdict_fails_the_verification(tmp_path):
    outcome = verify(OVERTURNED, "--project", attached(OVERTURNED, tmp_path))
    assert outcome.status == 1 and "bar: corrected" in outcome.out and "do not follow" not in outcome.out
    assert "strength — 0.6902 >= 1 not checked → FAIL" in " ".join(outcome.out.split())
    assert "corrected so that it fails" in outcome.out
    assert "Corrected since signing in revision A: it now fails" in site_of(tmp_path, OVERTURNED)


def with_a_result_raised(component, step):
    def edit(content):
        results = json.loads(content)
        entry = results["components"][component]["steps"][step]
        entry |= {"value": 2 * entry["value"], "printed": f"{2 * entry['value']:.6g}"}
        return json.dumps(results).encode()

    return replace_attachment("results.json", edit)


@pytest.mark.parametrize(
    "forgery",
    [
        with_a_result_raised("spot", "strain_range"),  # to its corrected value, even
        with_a_result_raised("spot", "damage_margin"),
        with_a_result_raised("spot", "general_margin"),
        replace_attachment("components/spot.yaml", lambda content: content.replace(b"300 MPa", b"320 MPa")),
    ],
)
def test_an_erratum_does_not_excuse_tampering(tmp_path, monkeypatch, forgery):
    monkeypatch.setenv("STRESSBOOK_KEY_PASSWORD", PASSWORD)
    signed = CORRECTED.read_bytes()
    (pdf := tmp_path / "SR-002-A.pdf").write_bytes(updated(signed[: signed.index(b"%%EOF") + 6], forgery))
    assert run("keygen", "--name", "Forger", "--out", tmp_path / "key.p12").status == 0
    pdf.write_bytes(signed_elsewhere(pdf.read_bytes(), "prepared", tmp_path / "key.p12"))
    outcome = verify(pdf, trusting=tmp_path)
    assert outcome.status == 1 and "do not follow" in outcome.out and "corrected" not in outcome.out
    site = site_of(attached(CORRECTED, tmp_path / "p"), pdf)
    assert "Its results do not follow from its inputs" in site and "Signed in revision" not in site
