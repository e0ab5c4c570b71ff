"""Findings in the diff, on the site and in a release."""

import re

import pytest
from pypdf import PdfReader
from review_support import ANN, closed, edit, file_of, raised, review, rod
from support import commit, pdf_pages, run

from calc.project.loader import load_project
from calc.review.findings.history import deleted_findings

MARKUP = "<script>x</script> **b** [l](u) @all {{ 1 }}\n\n# Head"


@pytest.fixture(autouse=True)
def reviewer(monkeypatch):
    monkeypatch.setenv("GIT_AUTHOR_NAME", ANN)


def test_the_diff_tells_what_became_of_each(tmp_path):
    folder = rod(tmp_path / "in a folder")
    ids = {name: raised(folder, "rod", f"To be {name}") for name in ("answered", "closed", "removed", "edited")}
    ids |= {"unchanged": raised(folder, "rod", "Waits"), "reopened": closed(folder, "rod", "--input", "F")}
    ids["stale"] = closed(folder, "rod", "--step", "volume")
    first = commit(tmp_path)
    assert "No input or result has changed." in run("diff", folder, "HEAD").out
    brief = raised(folder, "rod", "Come and gone")
    commit(tmp_path)
    review("answer", folder, ids["answered"], "Thus")
    review("reopen", folder, ids["reopened"], "No")
    ids["new"] = raised(folder, "rod", MARKUP)
    edit(file_of(folder, ids["edited"]), "To be edited", "Softer")
    for gone in (ids["removed"], brief):
        file_of(folder, gone).unlink()
    text = run("diff", folder, first).out
    assert "Findings of the review have changed" in text and "No input or result" not in text
    assert f"Finding {ids['removed']} was REMOVED (rod). It had not been settled." in text
    assert ids["unchanged"] in text.partition("Findings that still wait")[2] and "“To be edited”" in text
    edit(folder / "components/rod.yaml", "L: 1 m", "L: 2 m")
    review("close", folder, ids["closed"])
    found = {
        name: each["status"] for name, each in run("diff", folder, first, "--format", "json").json["findings"].items()
    }
    assert found == {finding: status for status, finding in ids.items()} | {brief: "removed"}
    for form in ("markdown", "html"):
        outcome = run("diff", folder, first, "--format", form)
        assert outcome.status == 0 and all(finding in outcome.out for finding in found)
        assert "<script>" not in outcome.out and "\n# Head" not in outcome.out
        assert form == "html" or r"\*\*b\*\* \[l\](u) \@all" in outcome.out
    last = commit(tmp_path)
    assert [brief in note for note in deleted_findings(load_project(folder), first)[0].notes] == [True]
    assert deleted_findings(load_project(folder), last) == []


def test_a_hand_written_text_cannot_drive_the_terminal(tmp_path):
    commit(rod(tmp_path))
    edit(file_of(tmp_path, raised(tmp_path, "rod", "Why?")), "finding: Why?", r'finding: "\e[2Jgone"')
    for text in (review("list", tmp_path), run("diff", tmp_path, "HEAD").out):
        assert "[2Jgone" in text and "\x1b" not in text


def test_the_site_shows_each_beside_its_line(tmp_path):
    pins = [(), ("--input", "F"), ("--step", "stress"), ("--check", "strength"), ("--step", "volume")]
    head, given, step, check, gone = (raised(rod(tmp_path), "rod", MARKUP, *pin) for pin in pins)
    edit(tmp_path / "components/rod.yaml", "volume", "room")

    def pages():
        assert run("build", tmp_path, "--no-pdf").status == 0
        return [(tmp_path / "build/site" / name).read_text() for name in ("components/rod.html", "index.html")]

    chapter, summary = pages()
    order = [f"finding-{head}", "F", f"finding-{given}", "A", "stress", f"finding-{step}", "room", "table-of-checks"]
    assert [name for name in re.findall(r' id="([^"]+)"', chapter) if name in order] == order
    assert f'id="finding-{check}"' in chapter.partition('id="table-of-checks"')[2].partition("</table>")[0]
    assert f'href="components/rod.html#finding-{step}"' in summary
    assert f'id="finding-{gone}"' in summary and gone not in chapter
    assert all(
        "&lt;script&gt;x&lt;/script&gt; **b**" in page and "<script>x" not in page for page in (chapter, summary)
    )
    review("close", tmp_path, step)
    assert f'class="finding closed" id="finding-{step}"' in pages()[0]


@pytest.mark.parametrize("state", ["open", "answered", "stale"])
def test_a_strict_project_waits_for_its_findings(tmp_path, state):
    settled = closed(rod(tmp_path, "strict: true\n"), "rod", "--input", "A")
    finding = raised(tmp_path, "rod", "Why?", "--input", "L")
    if state != "open":
        review("answer" if state == "answered" else "close", tmp_path, finding, "Thus")
    edit(tmp_path / "components/rod.yaml", "L: 1 m", "L: 2 m")
    commit(tmp_path)
    outcome = run("release", tmp_path)
    assert outcome.status == 1 and not (tmp_path / "releases").exists() and settled not in outcome.err
    assert f"{finding} (rod, input L) is {state}" in outcome.err and f"close PATH {finding}" in outcome.err


def test_a_finding_must_be_committed(tmp_path):
    commit(rod(tmp_path))
    finding = closed(tmp_path, "rod")
    outcome = run("release", tmp_path)
    assert outcome.status == 2 and finding in outcome.err


def test_a_release_has_the_record_whatever_its_own_templates_say(tmp_path):
    own = {
        "templates/review/record.html": "",
        "templates/pdf/report.css": "#record-of-review, #record-of-review ~ * { display: none }",
    }
    deleted = raised(rod(tmp_path, files=own), "rod", "Awkward question")
    commit(tmp_path)
    file_of(tmp_path, deleted).unlink()
    waiting, settled = raised(tmp_path, "rod", MARKUP), closed(tmp_path, "rod", "--step", "stress")
    commit(tmp_path)
    outcome = run("release", tmp_path)
    assert outcome.status == 0 and f"warning: the finding {waiting} (rod) is open" in outcome.err
    changes, _, record = " ".join(pdf_pages(pdf := outcome.out.strip())).rpartition("Record of review")
    assert f"{waiting}: OPEN" in record and f"{settled}: Closed" in record and "Seen: 100 MPa." in record
    assert "<script>x</script> **b**" in record and "not settled" in record
    assert "Findings of the review that are not settled: 1." in changes
    assert f"review/finding-{waiting}.yaml" in PdfReader(pdf).attachments
    assert f"Finding {deleted} was REMOVED" in changes and "This is the first release." in changes
