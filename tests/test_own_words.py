import html
import io
import subprocess

import pdfplumber
import pytest
from PIL import Image
from pypdf import PdfReader
from support import COPPER, LINER, make_project, pdf_pages, refusal, run

TRICKY = '<script>x</script> {{ 7*7 }} $x$ a|b 2*3*4 &amp; --8<-- "project.yaml"'
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30">{}</svg>'


def picture(form, mode="RGB"):
    Image.new(mode, (40, 20)).save(saved := io.BytesIO(), form)
    return saved.getvalue()


def test_users_text_stays_text(tmp_path, tool):
    quoted = f"'{TRICKY}'"
    custom = (
        f'kind: custom\ntitle: {quoted}\nnotes: |\n  N {TRICKY}\n\n  --8<-- "project.yaml"\n\n'
        f"  [site](http://example.invalid/a)\n"
        f"inputs: {{p: {{value: 1 MPa, text: '$x$ <b>', symbol: '<i>_<b>', source: {quoted}}}}}\n"
        f"steps: {{x: {{formula: 2*p, text: {quoted}, label: '<u>'}}}}\n"
        f"checks: {{c: {{condition: x < 3 MPa, text: '<script>$y$'}}}}\n"
        f"overrides: {{x: {{value: 1 MPa, reason: {quoted}}}}}\n"
        f"studies: {{s: {{title: {quoted}, sweep: {{p: [1 MPa, 2 MPa]}}}}}}"
    )
    files = {"components/own.yaml": custom, "materials/copper.yaml": COPPER.replace("Copper alloy", quoted)}
    files["project.yaml"] = (
        f"title: {quoted}\norganisation: {quoted}\nnotes: {quoted}\nsignatories: [{{role: {quoted}}}]"
    )
    assert run("build", make_project(tmp_path, LINER, files)).status == 0
    text = subprocess.run(
        [tool("pdftotext"), "-raw", tmp_path / "build/report.pdf", "-"], capture_output=True, text=True
    ).stdout
    assert "".join(text.split()).count("".join(TRICKY.split())) >= 10
    assert all(words in text for words in ("<script>$y$", "site (http://example.invalid/a)"))
    for page in ("index.html", "components/own.html", "components/part.html", "notation.html"):
        source = (tmp_path / "build/site" / page).read_text()
        assert TRICKY in html.unescape(source)
        assert not any(
            raw in source for raw in ("<script>x", "<script>$", "<u>", "{{ 49", "organisation:", 'href="http://ex')
        )
    assert f"N {TRICKY}" in html.unescape((tmp_path / "build/site/components/own.html").read_text())


def test_notes_pictures_logo_and_paper(tmp_path):
    files = {
        "a b.png": picture("PNG"),
        "c.jpg": picture("JPEG", "CMYK"),
        "d.svg": SVG.format('<text y="20">Drawn</text>'),
    }
    files["notes/n.md"] = (
        "# Mine\n\n**Bold** words\n\n7. Seven\n\n![First](<a b.png>)\n\n| k | v |\n|---|---|\n| 1 | 2 |".encode(
            "utf-16"
        )
    )
    part = LINER + "notes: notes/n.md\nimages: [c.jpg, {file: d.svg, caption: Third}]"
    before = run("check", make_project(tmp_path), "--json").json
    assert (
        run("build", make_project(tmp_path, part, files, "paper: Letter\nlogo: a b.png\nOrganization: Works")).status
        == 0
    )
    assert run("check", tmp_path, "--json").json == before
    reader, text = PdfReader(tmp_path / "build/report.pdf"), " ".join(pdf_pages(tmp_path / "build/report.pdf"))
    assert (reader.pages[0].mediabox.width, reader.pages[0].mediabox.height) == (612, 792)
    assert all(words in text for words in ("Works", "Mine Bold words", "Figure 1.1. First", "Figure 1.3. Third"))
    with pdfplumber.open(tmp_path / "build/report.pdf") as pdf:
        assert any("7. Seven" in page.extract_text() for page in pdf.pages[:4])
    assert {image.image.mode for page in reader.pages[:4] for image in page.images} == {"RGB"}
    assert (tmp_path / "build/site/components/part.html").read_text().count('src="data:image/') == 3


@pytest.mark.parametrize(
    ("line", "content", "cause"),
    [
        ("notes: '![x](http://example.invalid/a.png)'", "", "not inside the project"),
        ("notes: '![x](../a.png)'", "", "outside the project"),
        ("notes: ../n.md", "", "outside the project"),
        ("images: [link.png]", "", "outside the project"),
        ("images: [missing.png]", "", "there is no file"),
        ("images: [project.yaml]", "", "not a whole PNG"),
        ("images: [p.svg]", SVG.format('<image href="../a.png"/>'), "links to another file"),
        ("images: [p.svg]", SVG.format("<style>@import 'x';</style>"), "links to another file"),
        ("images: [p.svg]", '<!DOCTYPE s [<!ENTITY a "b">]>' + SVG, "entities"),
    ],
)
def test_no_picture_reaches_outside(tmp_path, line, content, cause):
    (tmp_path / "a.png").write_bytes(picture("PNG"))
    (make_project(tmp_path / "p") / "link.png").symlink_to(tmp_path / "a.png")
    said = refusal(tmp_path / "p", LINER + line, {"p.svg": content})
    assert "part.yaml:9" in said
    assert cause in said


def test_own_templates_override_ours_and_cannot_hide_a_step(tmp_path):
    own = '{% extends "stressbook/kinds/chamber-liner.html" %}'
    own += '{% block narrative %}<p>Ours, {{ value("stress")|words }}</p>{% endblock %}'
    files = {"templates/kinds/chamber-liner.html": own, "templates/site/site.css": ".mine {}"}
    assert run("build", make_project(tmp_path, files=files)).status == 0
    assert all(
        words in " ".join(pdf_pages(tmp_path / "build/report.pdf"))
        for words in ("Ours, 121 MPa", "The strain margin sets")
    )
    assert (tmp_path / "build/site/styles/site.css").read_text().endswith(".mine {}")


@pytest.mark.parametrize(
    "line",
    [
        "{{ title.__class__.__mro__ }}",
        "{{ inputs.parse_file('project.yaml') }}",
        "{{ inputs.model_validate({}) }}",
        "{% include '../pyproject.toml' %}",
        "{{ 9 ** (9 ** 9) }}",
        "{{ 'x' * 99999999999 }}",
        "{{ no_such_name }}",
        "{% if %}",
        '<img src="https://example.invalid/a.png">',
    ],
)
def test_a_template_stays_in_its_sandbox(tmp_path, line):
    outcome = run(
        "build", make_project(tmp_path, files={"templates/kinds/chamber-liner.html": f"\n{line}"}), "--no-pdf"
    )
    assert (outcome.status, "templates/kinds/chamber-liner.html:2:" in outcome.err) == (2, True)
