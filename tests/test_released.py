"""What users stored with a released version still opens. Never regenerate the files in released/: add new ones."""

import json

import pytest
from pypdf import PdfReader
from support import ROOT, run, write

RELEASES = sorted((ROOT / "tests" / "released").glob("*/*.pdf"))


@pytest.mark.parametrize("pdf", RELEASES, ids=lambda path: path.parent.name)
def test_a_stored_release_verifies_and_its_components_still_count_as_signed(pdf, tmp_path):
    files = {name: contents[0] for name, contents in PdfReader(pdf).attachments.items()}
    assert run("verify", pdf, "--trust", *pdf.parent.glob("*.pem")).status == 0
    then, now = json.loads(files["results.json"]), run("check", write(tmp_path, files), "--json").json
    for name, part in then["components"].items():
        assert part["fingerprint"] == now["components"][name]["fingerprint"]
        assert part["steps"].keys() <= now["components"][name]["steps"].keys()


def test_there_is_a_stored_release():
    assert RELEASES
