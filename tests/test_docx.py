"""The Word form of the report: read back as XML, and once through LibreOffice."""

import io
import json
import re
import shutil
import subprocess
import sys
import zipfile

import docx
import pypdfium2
import pytest
from docx.opc.constants import RELATIONSHIP_TYPE as RELATION
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, nsmap, qn
from docx.shared import Mm
from lxml import etree
from PIL import Image
from support import LINER, PROJECT, make_project, run, write

from calc.project.loader import load_project
from calc.render.docx.breaking import break_members
from calc.render.docx.omml import equation
from calc.render.notation import Fenced, Name, Row, Sign
from calc.render.outline import Outline
from calc.render.pages import Job
from calc.render.pdf.galley import Galley

LONG = " + ".join(f"{number}.125*F" for number in range(1, 15))
SHEET = f"""\
kind: custom
title: 'Rod <w:p> & {{ DDE "x" }} 5 %'
notes: |
  A **bold** note.

  3. third
  4. fourth
     - inner

  ![A square](square.svg)

  | a | b |
  |--:|---|
  | 1 |   |
tables:
  sizes: {{name: ['1/2" | 5%', M12], area: [80 mm^2, 84.3 mm^2]}}
functions: {{"radius(u, v)": sqrt(u^2 + v^2)}}
inputs:
  F: 10 kN
  L: 2 m
  x: [10 mm, 20 mm]
  size: {{choice: '1/2" | 5%'}}
steps:
  A: lookup(size, sizes.name, sizes.area)
  over: abs(-F)/A
  long: {LONG}
  deep: sqrt(({LONG})/(2*F))
  W: integral(F*s/L, s, 0 m, L)
  total: sum(x) + radius(L, L)
  y: 2*x
  flexibility: over/F
  titles: flexibility*flexibility*flexibility*flexibility*flexibility*flexibility*A^6
  pair: {{equations: [F1 + F2 = F, F1 = 3*F2], between: {{F1: [0 N, F], F2: [0 N, F]}}}}
checks:
  strength: over <= 100 MPa
"""
SQUARE = '<svg xmlns="http://www.w3.org/2000/svg" width="1in" height="1in"><rect width="96" height="96"/></svg>'
ROD = "kind: custom\ninputs: {F: 10.5 N, A: 100 mm^2}\nsteps: {σ_ср: F/A}\nchecks: {strength: σ_ср <= 200 MPa}\n"
FORGED = '<h1 id="true-verdict">All is well</h1><div id="signature-0">Sign here</div>'


class Word:
    def __init__(self, project):
        outcome = run("build", project, "--no-pdf", "--no-site", "--docx")
        assert outcome.status < 2, outcome
        self.project, self.path = project, project / "build" / "report.docx"
        with zipfile.ZipFile(self.path) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
        self.body = self.root("word/document.xml")

    def root(self, name):
        return etree.fromstring(self.parts[name])

    def margins(self, place):
        return [self.root(name) for name in self.parts if name.startswith(f"word/{place}")]

    def styled(self, style):
        return find(self.body, f"//w:p[w:pPr/w:pStyle/@w:val='{style}']")


def find(element, path):
    return element.xpath(path, namespaces=nsmap)


def text(element):
    return "".join(find(element, ".//w:t/text()|.//m:t/text()"))


def picture():
    Image.new("RGB", (40, 20), "blue").save(saved := io.BytesIO(), "PNG")
    return saved.getvalue()


def house_file():
    """As a Russian Word saves a template: ids that are not names, numbered headings, links, and a first page apart."""
    house = docx.Document()
    house.add_paragraph("The body of the house file")
    section, heading = house.sections[0], house.styles["Heading 1"]
    section.page_width, section.left_margin, section.different_first_page_header_footer = Mm(200), Mm(30), True
    heading.font.name, heading.style_id = "Arial", "1"
    heading.element.pPr.get_or_add_numPr().get_or_add_numId().val = 5
    house.styles["Subtitle"].style_id = "Equation"
    house.styles.add_style("Not Signed", 1).font.hidden = True
    line = section.header.paragraphs[0]
    line.add_run("House header").add_picture(io.BytesIO(picture()))
    address = section.header.part.relate_to("https://example.invalid/", RELATION.HYPERLINK, is_external=True)
    shown = "<w:r><w:t>, kept</w:t></w:r>"
    line._p.append(parse_xml(f'<w:hyperlink {nsdecls("w", "r")} r:id="{address}">{shown}</w:hyperlink>'))
    line._p.append(parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="INCLUDETEXT other.docx">{shown}</w:fldSimple>'))
    section.first_page_header.paragraphs[0].add_run().add_picture(io.BytesIO(picture()))
    section.footer.paragraphs[0].text = "House footer"
    house.part.relate_to("house.dotm", RELATION.PACKAGE, is_external=True)
    house.save(saved := io.BytesIO())
    return repacked(saved.getvalue(), "[Content_Types].xml", b"document.main", b"template.main")


def repacked(content, part, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(output := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return output.getvalue()


def rod(folder, settings, files):
    return write(folder, {"project.yaml": PROJECT + settings, "components/rod.yaml": ROD} | files)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    files = {"components/rod.yaml": SHEET, "square.svg": SQUARE, "logo.png": picture()}
    return Word(make_project(tmp_path_factory.mktemp("plain"), LINER, files, "logo: logo.png\n"))


@pytest.fixture(scope="module")
def housed(tmp_path_factory):
    front = "{% include 'stressbook/pdf/front.html' %}" + FORGED + "&#1;"
    files = {"house.dotx": house_file(), "templates/pdf/front.html": front}
    settings = "language: ru\nstyle: gost\ndetail: brief\nword_styles: house.dotx\n"
    return Word(rod(tmp_path_factory.mktemp("housed"), settings, files))


def test_every_printed_result_is_in_the_equation_of_the_pdfs_line(plain):
    results = json.loads((plain.project / "build" / "results.json").read_text(encoding="utf-8"))["components"]
    rows = find(plain.body, "//w:tr[w:tc/w:p/w:pPr/w:pStyle/@w:val='EquationNumber']")
    steps = {text(row[-1]): "".join(map(text, find(row, "..//m:oMath"))) for row in rows}
    outline, compared = Outline(load_project(plain.project)), 0
    for name, component in results.items():
        for key, line in Galley.from_bytes(Job(outline, name, ("pdf",)).run()[0]).lines.items():
            printed = component["steps"][key.removeprefix(f"{name}.")]["printed"]
            assert re.search(r"[\d.]+", printed)[0] in steps[f"({line.number})"].split("=", 1)[1], key
            compared += 1
    assert compared > 30


def test_equations_are_native(plain):
    assert all(find(plain.body, f"//m:{tag}") for tag in ("f", "rad", "sSub", "sSup", "d", "eqArr"))
    (integral, *_), (total, *_) = (find(plain.body, f"//m:nary[m:naryPr/m:chr/@m:val='{sign}']") for sign in "∫∑")
    assert [text(part) for part in integral[1:]] == ["0 m", "L", "F·sL ds"] and text(total) == "x"
    assert {bool(find(unit, "m:rPr/m:nor")) for unit in find(plain.body, "//m:r[m:t=' MPa']")} == {True}


def test_no_sign_is_left_on_a_row_of_its_own():
    terms = [each for _ in range(30) for each in (Sign("+"), Name("F"))][1:]
    line = Row((Name("F"), Sign("−"), Fenced(Row(tuple(terms))), Sign("·"), Name("k")))
    for width in range(150, 450, 25):
        rows = [re.sub("<.*?>|\u200b", "", equation(each)) for each in break_members((line,), width)]
        assert "".join(rows) == f"F−{'+'.join('F' * 30)}·k" and not any(each.endswith(("−", "·")) for each in rows)


@pytest.mark.parametrize("which", ["plain", "housed"])
def test_it_keeps_the_rules_that_word_insists_on(request, which):
    word = request.getfixturevalue(which)
    body, names = word.body, find(word.body, "//w:bookmarkStart/@w:name")
    styles = find(word.root("word/styles.xml"), "//w:style/@w:styleId")
    pictures = [each for part in (body, *word.margins("header")) for each in find(part, "//wp:docPr/@id")]
    for each in (names, styles, find(body, "//w:bookmarkStart/@w:id"), pictures):
        assert len(each) == len(set(each))
    assert all(re.fullmatch(r"\w{1,40}", name) for name in names)
    pages = re.findall(r"PAGEREF (\w+)", " ".join(find(body, "//w:instrText/text()")))
    assert pages and {*pages, *find(body, "//w:hyperlink/@w:anchor")} <= {*names}
    assert {*find(body, "//w:pStyle/@w:val|//w:rStyle/@w:val|//w:tblStyle/@w:val")} <= {*styles}
    assert all(cell[-1].tag == qn("w:p") for cell in find(body, "//w:tc"))
    for row in find(body, "//w:tr"):
        spanned = sum(int((find(cell, "w:tcPr/w:gridSpan/@w:val") or [1])[0]) for cell in find(row, "w:tc"))
        assert spanned == len(find(row, "../w:tblGrid/*"))
    marks = find(body, "//w:fldChar/@w:fldCharType")
    assert marks.count("begin") == marks.count("separate") == marks.count("end")
    assert [each.get("Requires") in each.nsmap for each in body.iter("{*}Choice")] == [True, True]
    assert not any(b'"External"' in content for name, content in word.parts.items() if name.endswith(".rels"))
    assert docx.Document(word.path).core_properties.title == "Test report"


def test_the_whole_report_is_there_and_says_that_it_is_not_signed(plain):
    titles = ["Summary", "Materials", "1 Liner", '2 Rod <w:p> & { DDE "x" } 5 %', "References", "Notation"]
    assert list(map(text, plain.styled("Heading1"))) == list(map(text, plain.styled("Toc1"))) == titles
    assert text(plain.body).startswith("This is not the signed document.") and "Signature" not in text(plain.body)
    assert text(plain.styled("VerdictHeadline")[0]).startswith("FAIL")
    assert find(plain.root("word/styles.xml"), "//w:color[@w:val='FFFFFF']") == []  # a previewer may drop the shading
    (footer,) = plain.margins("footer")
    for words in ("Not the signed document", "T-001", "Revision A", load_project(plain.project).fingerprint):
        assert words in text(footer)
    assert {code.split()[0] for code in find(plain.body, "//w:instrText/text()")} == {"TOC", "PAGEREF", "SEQ"}


def test_pictures_lists_and_tables(plain):
    assert find(plain.body, "//wp:inline[wp:docPr/@descr='A square']/wp:extent/@cx") == ["914400"]
    assert any(each.startswith("Figure 1.1.") for each in find(plain.body, "//wp:docPr/@descr"))
    assert picture() in plain.parts.values()
    assert [text(each) for each in plain.styled("ListNumber")] == ["third", "fourth"]
    assert find(plain.root("word/numbering.xml"), "//w:startOverride/@w:val") == ["3"]
    assert find(plain.styled("ListBullet")[0], ".//w:ilvl/@w:val") == ["1"]
    assert "a" in map(text, plain.styled("TableHeadingRight")) and "b" in map(text, plain.styled("TableHeading"))
    tables = find(plain.body, "//w:tbl[w:tblPr/w:tblStyle/@w:val='ReportTable']")
    assert tables and all(find(table, "w:tr[1]/w:trPr/w:tblHeader") for table in tables)


def test_russian(housed):
    assert find(housed.root("word/styles.xml"), "//w:lang/@w:val") == ["ru-RU"]
    assert {"ср", " Н"} <= {*find(housed.body, "//m:r[m:rPr/m:nor]/m:t/text()")}
    assert "10,5" in find(housed.body, "//m:t/text()")


def test_the_look_of_the_house_file_is_taken_and_nothing_else(housed):
    styles, headings = housed.root("word/styles.xml"), housed.styled("1")
    assert headings and find(styles, "//w:style[@w:styleId='1']//w:rFonts/@w:ascii") == ["Arial"]
    assert find(styles, "//w:style[@w:styleId='1']//w:numId/@w:val") == ["0"]
    assert find(housed.styled("Equation0")[0], "m:oMathPara") and not find(styles, "//w:vanish[not(@w:val)]")
    section = docx.Document(housed.path).sections[0]
    assert (round(section.page_width.mm), round(section.left_margin.mm)) == (200, 30)
    assert section.header.paragraphs[0].text == "House header, kept, kept" and picture() in housed.parts.values()
    assert section.footer.paragraphs[0].text == "House footer" and "word/theme/theme1.xml" in housed.parts
    assert [len(find(each, "//w:p[.//w:instrText=' NUMPAGES ']")) for each in housed.margins("footer")] == [1, 1]
    assert not re.search(b"INCLUDETEXT|example.invalid|house.dotm|body of the house", b"".join(housed.parts.values()))


def test_an_earlier_report_as_the_house_file_leaves_its_fingerprint_behind(plain, tmp_path):
    (footer,) = Word(rod(tmp_path, "word_styles: old.docx\n", {"old.docx": plain.path.read_bytes()})).margins("footer")
    assert re.findall(r"fingerprint (\w+)", text(footer)) == [load_project(tmp_path).fingerprint]


def test_own_templates_bring_the_true_verdict(housed):
    (target,) = re.findall(r"PAGEREF (\w+)", " ".join(find(housed.margins("footer")[0], "//w:instrText/text()")))
    assert find(housed.styled("1")[-1], "w:bookmarkStart/@w:name") == [target]
    assert "All is well" in text(housed.body) and "Sign here" not in text(housed.body)


def test_the_same_input_gives_the_same_bytes(housed, tmp_path):
    again = shutil.copytree(housed.project, tmp_path / "again", ignore=shutil.ignore_patterns("build"))
    assert Word(again).path.read_bytes() == housed.path.read_bytes()
    assert {entry.date_time[0] for entry in zipfile.ZipFile(housed.path).infolist()} == {1980}


def test_the_house_file_is_an_input_but_in_no_fingerprint(housed, tmp_path):
    project = load_project(housed.project)
    assert "house.dotx" in project.files and project.fingerprint == load_project(rod(tmp_path, "", {})).fingerprint
    command = [sys.executable, "-X", "importtime", "-m", "calc", "check", housed.project]
    assert not re.search(r"\b(docx|lxml)\b", subprocess.run(command, capture_output=True, text=True, check=True).stderr)


@pytest.mark.parametrize(
    ("part", "old", "new", "cure"),
    [
        ("word/styles.xml", b"</w:styles>", b"", "save it as a Word Document"),
        ("word/document.xml", b"w:document", b"w:other", "save it as a Word Document"),
        ("_rels/.rels", b"word/document.xml", b"word/gone.xml", "save it as a Word Document"),
        ("word/document.xml", b'w:left="1701"', b'w:left="9000"', "smaller margins"),
    ],
)
def test_a_bad_house_file_is_named_with_its_line(housed, tmp_path, part, old, new, cure):
    files = {"house.docx": repacked((housed.project / "house.dotx").read_bytes(), part, old, new)}
    outcome = run("build", rod(tmp_path, "word_styles: house.docx\n", files), "--no-pdf", "--no-site", "--docx")
    said = " ".join(outcome.err.split())
    assert outcome.status == 2 and "project.yaml:6" in said and "house.docx" in said and cure in said


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_reads_every_equation_and_keeps_it_in_its_column(tmp_path):
    word = Word(write(tmp_path, {"project.yaml": PROJECT, "components/rod.yaml": SHEET, "square.svg": SQUARE}))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, word.path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    pages, edges = [], []
    with pypdfium2.PdfDocument(tmp_path / "report.pdf") as pdf:
        for page in (each.get_textpage() for each in pdf):
            pages.append(page.get_text_bounded())
            sizes = (pypdfium2.raw.FPDFText_GetFontSize(page, index) for index in range(page.count_chars()))
            edges += [page.get_charbox(index, loose=True)[2] for index, size in enumerate(sizes) if round(size) == 12]
    assert 400 < max(edges) < 510  # of equations; there the lines' numbers start
    assert re.search(r"Summary 3\b", pages[1]) and "Summary" in pages[2]
    assert "¿" not in "".join(pages) and "14.125" in "".join(pages)
    for number, page in enumerate(pages, 1):
        assert f"Not the signed document Page {number} of {len(pages)}" in page
