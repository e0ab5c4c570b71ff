"""The site's history of margins."""

import json
import math
import re
from html import unescape

import pytest
from pypdf import PdfReader
from review_support import ROD, edit, rod
from support import make_project, run, write
from test_released import CORRECTED, OVERTURNED, RELEASED, attached
from test_signing import replace_attachment, updated

from calc.project.loader import load_project
from calc.project.releases import Audit, Correction, Edition, Manifest, Release, Role, Signature
from calc.project.results import project_results
from calc.project.snapshot import as_released
from calc.render.cache import Cache
from calc.render.outline import Outline
from calc.render.site.history import history_context
from calc.render.site.history_chart import chart, charted
from calc.review.archive import read_releases


def release_of(folder, revision, version="0.4.0", signed=0, corrections=None):
    """What the cache would hold of a release, without the cost of a PDF."""
    project, roles = load_project(folder), [Role(role="prepared"), Role(role="approved")]
    edition = Edition(number="T-001", revision=revision, date="2026-12-18", commit="", note=f"Note <{revision}>")
    rest = {"format": 1, "language": "en", "allow_shared_key": False, "fingerprints": {}, "history": []}
    release = Release(
        file=f"T-001-{revision}.pdf",
        manifest=Manifest(**edition.model_dump(), **rest, version=version, roles=roles),
        signatures=[Signature(role=each.role, name="Ann", date=None) for each in roles[:signed]],
        is_intact=True,
        audit=Audit(corrections=corrections or {}),
        components=as_released(project, project_results(project)["components"], corrections or {}),
    )
    return Release.model_validate_json(release.model_dump_json())


def plain(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def sections(html):
    return {re.search(r'id="(.*?)"', each)[1]: plain(each) for each in re.findall(r"(?s)<section.*?</section>", html)}


def history(folder, releases, only=()):
    outline = Outline(load_project(folder, only))
    return sections(outline.templates.render("site/history.html", history_context(outline, releases)))


def test_a_component_is_followed_through_changes_a_new_name_and_new_units(tmp_path):
    tie = "kind: custom\ntitle: Tie\ninputs: {x: [1 mm, 2 mm]}\nchecks: {short: x <= 4 mm}\n"
    rod(tmp_path, files={"components/tie.yaml": tie, "components/pin.yaml": tie.replace("Tie", "Pin")})
    releases = [release_of(tmp_path, "A", signed=2)]
    edit(tmp_path / "components/rod.yaml", "10 kN", "16 kN")
    edit(tmp_path / "components/tie.yaml", "2 mm]", "3 mm]")
    (tmp_path / "components/pin.yaml").unlink()
    releases.append(release_of(tmp_path, "B", signed=1))
    (tmp_path / "components/rod.yaml").unlink()
    strut = ROD.replace("10 kN", "16000 N").replace("200 MPa", "128 MPa\n  size: volume < 0.001 m^3")
    write(tmp_path, {"components/strut.yaml": strut})
    edit(tmp_path / "project.yaml", "format: 1", "format: 1\nunits: us")

    found = history(tmp_path, releases)
    first, second, last = re.split("Revision B|Working copy ·", found["of-strut"])
    assert "strength 2.000 14.50 ksi (≤ 29.01 ksi) 1.250 23.21 ksi (≤ 29.01 ksi) 0.800 FAIL" in first
    assert "Signed in part · Note <B>" in second and "2248 lbf 3597 lbf +60.0 %" in second
    assert "renamed from rod" in last and "PASS → FAIL" in last and "Checks added: size." in last
    assert "≤ 29.01 ksi ≤ 18.56 ksi −36.0 %" in last and "lbf" not in last
    assert "x[2] 0.07874 in 0.1181 in" in found["of-tie"] and found["of-tie"].endswith("margin has changed.")
    assert found["former-2"].startswith("Pin") and found["former-2"].endswith("The component was removed.")
    assert history(tmp_path, releases, only=["tie"])["former-2"].endswith("and not calculated.")


def test_a_check_that_is_gone_keeps_its_title_in_todays_language(tmp_path):
    tie = "kind: custom\ninputs: {x: [1 mm, 2 mm]}\nchecks:\n  short: x <= 4 mm\n"
    rod(tmp_path, files={"components/tie.yaml": tie + "  old: {condition: x <= 3 mm, text: 'Gap {a} <b>'}\n"})
    releases = [release_of(tmp_path, "A")]
    write(tmp_path, {"components/tie.yaml": tie})
    edit(tmp_path / "project.yaml", "format: 1", "format: 1\nlanguage: ru")
    text = history(tmp_path, releases)["of-tie"]
    assert "Gap {a} <b>, строка 2 1,500" in text and "Удалены проверки: Gap {a} <b>" in text
    assert "“old”" not in text and "checks old" not in text


def test_an_erratum_stands_at_the_first_revision_whose_program_has_it(tmp_path):
    corrections = {"rod": Correction(errata=["round-off"], shifts=[], newly_fails=False)}
    versions = {"A": "0.1.0", "B": "0.2.0", "C": "0.3.0"}
    releases = [
        release_of(rod(tmp_path), name, version, corrections=corrections if name != "C" else None)
        for name, version in versions.items()
    ]
    steps = re.split(r"Revision \w ·|Working copy ·", history(tmp_path, releases)["of-rod"])[1:]
    assert ["A correction of the program" in step for step in steps] == [False, False, True, False]


def test_old_releases_show_what_they_carry_and_tell_a_correction_from_a_changed_input(tmp_path, monkeypatch):
    monkeypatch.setattr("calc.render.figures.draw_figure", lambda *_: "<svg></svg>")  # Of the chapters, and slow.
    for name, pdf in {"bar": OVERTURNED, "spot": CORRECTED}.items():
        write(attached(pdf, tmp_path / name), {"releases/a.pdf": pdf.read_bytes(), "releases/junk.pdf": "junk"})
    edit(tmp_path / "bar/project.yaml", "format: 1", "format: 1\nunits: technical")
    run("build", tmp_path, "--no-pdf")
    site = tmp_path / "build/site"
    bar, spot = (sections((site / name / "history.html").read_text()) for name in ("bar", "spot"))

    check = json.loads(PdfReader(CORRECTED).attachments["results.json"][0])["components"]["follower"]["checks"]["small"]
    released = check["required"] / check["value"]
    assert f"{released:.3f} PASS Corrected since {released / 2:.3f} PASS" in spot["of-follower"]
    assert "another component, which was corrected" in spot["of-follower"] and "correction" not in spot["of-other"]
    assert "PASS Fails since a correction" in bar["of-bar"] and "Only fatigue was checked" in bar["of-bar"]
    assert "Changed input" not in bar["of-bar"] + spot["of-follower"] + spot["of-spot"]
    assert "passed over: junk.pdf" in (site / "bar/history.html").read_text()
    assert 'href="../history.html#of-bar"' in (site / "bar/components/bar.html").read_text()


def test_a_forged_release_is_marked_and_a_sound_one_is_read_once(tmp_path, monkeypatch):
    pdf = RELEASED / "0.3.0" / "SR-001-A.pdf"
    forge = replace_attachment("results.json", lambda results: results.replace(b"1.4499758337361044", b"1.777"))
    write(
        attached(pdf, tmp_path),
        {"releases/a.pdf": pdf.read_bytes(), "releases/b.pdf": updated(pdf.read_bytes(), forge)},
    )
    read_releases(load_project(tmp_path), Cache(tmp_path / "cache"), pytest.fail)
    monkeypatch.delattr("calc.review.archive.summary_of")
    text = history(tmp_path, read_releases(load_project(tmp_path), Cache(tmp_path / "cache"), pytest.fail))["of-strut"]
    assert "strength 0.967 FAIL waived 1.450 (≥ 1.5) — 0.967 FAIL" in text
    assert "Its margins are not shown" in text and "1.777" not in text


def test_stored_results_give_back_the_reserves_of_the_calculation(tmp_path):
    idle = ROD.replace("10 kN", "0 kN") + "  gap: L/L - 0.75 >= 0\n"
    project = load_project(make_project(tmp_path, files={"components/idle.yaml": idle}))
    stored = release_of(tmp_path, "A").components
    reserves = {name: [each.reserve for each in stored[name].margins.values()] for name in stored}
    assert reserves["part"] == [check.reserve for check in project.parts["part"].sheet.checks.values()]
    assert reserves["idle"] == [math.inf, 1.25]


def test_the_chart_is_logarithmic_and_keeps_what_is_off_its_scale():
    lines = {"far": {0: 50, 3: 60}, "wild": {0: math.inf, 3: -2}, "near": {0: 4, 2: 2, 3: 1}}
    assert charted(lines) == ["wild", "near"]
    drawn = chart([lines["wild"], lines["near"]], 4, damaged=[1])
    wild, near = drawn["lines"]
    four, two, one = (point[1] for point in near["points"])
    assert one == drawn["limit"] and one - two == pytest.approx(two - four, abs=0.2) and one > two
    assert [drawn["ticks"][point[1]] for point in wild["points"]] == [("", "inf"), ("<", "0.1")]
    assert (len(wild["segments"]), len(near["segments"])) == (0, 2)
