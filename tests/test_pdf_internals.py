"""What calc/render/pdf/internals.py relies on in WeasyPrint and pypdf. An upgrade that fails here breaks it."""

import ast
import base64
import io
import re
import subprocess
import sys

import pytest
from fontTools.ttLib import TTFont
from PIL import Image
from support import ROOT

from calc.render.assets import FONT_FILES, font_path
from calc.render.pdf import internals
from calc.render.pdf.internals import remove_font_files
from calc.render.pdf.metrics import metrics
from calc.render.pdf.page import Paper
from calc.render.pdf.part import fonts_and_styles, rendered

PAPER = Paper(300, 400, 30, 30, 60, 30)


def painted(html):
    return internals.paint(rendered(html, PAPER))


def test_each_page_gives_its_operators_one_by_one_in_points_from_its_top():
    first, second = painted('<div style="height:30pt;background:red"></div><p style="break-before:page">A</p>')
    assert first.media_box == pytest.approx([0, 0, 300, 400])
    assert [operator for operator in first.operators if operator.endswith(" cm")] == ["0.75 0 0 0.75 0 0 cm"]
    assert {"q", "1 0 0 rg", "40 80 320 40 re", "f", "Q"} <= set(first.operators)
    names = [operator.rpartition(" ")[2] for operator in second.operators]
    assert names[names.index("BT") :][:5] == ["BT", "Tm", "Tf", "TJ", "ET"]


def test_a_page_knows_just_the_glyphs_that_it_shows_and_embeds_no_font():
    document = rendered('<p>AB</p><p style="break-before:page">B<b>C</b></p>', PAPER)
    pages, sizes = internals.paint(document), {font_path(face).stat().st_size: face for face in ("regular", "bold")}
    for page, expected in zip(pages, [{"regular": "AB"}, {"regular": "B", "bold": "C"}], strict=True):
        assert {sizes[font.file_size]: font.letters for font in page.fonts.values()} == {
            face: {metrics(face).glyphs[letter]: letter for letter in letters} for face, letters in expected.items()
        }
        assert set(page.fonts) == set(re.findall(r"/(\S+) \S+ Tf", "\n".join(page.operators)))
    assert b"FontFile" not in document.write_pdf(uncompressed_pdf=True)


def test_blocks_rows_and_lines_come_with_their_edges_and_their_rules_for_breaking():
    html = '<h2 class="a b" style="margin:10pt 0;line-height:20pt">A<br>B</h2><i style="position:absolute">C</i>'
    html += (
        '<table style="break-before:avoid"><thead><tr><th>D</th></tr></thead><tbody><tr><td>E</td></tr></tbody></table>'
    )
    heading, table = (block for block in painted(html)[0].blocks if block.bottom > block.top)
    assert (heading.tag, heading.top, heading.bottom, heading.orphans, heading.widows) == ("h2.a.b", 70, 110, 2, 2)
    assert (heading.keeps_before, heading.keeps_inside, heading.keeps_after) == (False, True, True)
    assert [edge for line in heading.children for edge in (line.top, line.bottom)] == pytest.approx([70, 90, 90, 110])
    assert 80 < heading.children[0].baseline < 90 and heading.baseline is None
    head, body = table.children[0].children
    assert table.keeps_before and head.is_header and not body.is_header and body.children[0].keeps_inside


def test_each_text_comes_in_its_order_with_the_place_of_its_operator():
    html = f'<ol><li>See <i style="position:absolute">also</i><a {internals.SLOT}="7">88</a></li></ol>'
    (page,) = painted(html)
    assert [(each.text.strip(), each.slot, each.is_generated) for each in page.texts] == [
        ("1.", None, True),
        ("See", None, False),
        ("also", None, False),
        ("88", "7", False),
    ]
    places = [tuple(map(float, each.split()[4:6])) for each in page.operators if each.endswith(" Tm")]
    assert sorted(places) == sorted(each.place for each in page.texts)


@pytest.mark.parametrize(("style", "is_tied"), [("", False), ("columns:2", True), ("position:fixed", True)])
def test_what_needs_real_pages_is_noticed(style, is_tied):
    assert painted(f'<div style="{style}"><p>A</p><p>B</p></div>')[0].is_tied_to_pages == is_tied


def test_pictures_and_forms_come_as_plain_data():
    Image.new("RGB", (3, 2)).save(picture := io.BytesIO(), "JPEG")
    source = base64.b64encode(picture.getvalue()).decode()
    (page,) = painted(f'<img src="data:image/jpeg;base64,{source}"><p style="opacity:0.5">A</p>')
    image, form = (page.resources["/XObject"][each.split()[0]] for each in page.operators if each.endswith(" Do"))
    assert (image["/Width"], image["/Filter"], image["stream"]) == (3, "/DCTDecode", source)
    assert (
        form["/Resources"]["/Font"] is None and len(form["/BBox"]) == 4 and b" TJ" in base64.b64decode(form["stream"])
    )
    assert page.resources["/ExtGState"]["/a0.5"] == {"/ca": 0.5}


def test_the_versions_of_the_text_libraries_and_the_colour_profile_are_found():
    versions = internals.text_libraries()
    assert list(versions) == ["pango", "harfbuzz", "fontconfig"]
    assert all(re.fullmatch(r"[\d.]{5,}", version) for version in versions.values())
    assert internals.colour_profile()[12:20] == b"mntrRGB "


def test_pypdf_splits_a_content_stream_and_leaves_strings_as_bytes():
    found = internals.operations(b"/regular 9 Tf [<0041>-20<ff>] TJ")
    assert found == [(["/regular", 9], b"Tf"), ([[b"\0A", -20, b"\xff"]], b"TJ")]
    assert isinstance(found[1][0][0][0], bytes)


DOCUMENTED = {"weasyprint", "weasyprint.text.fonts.FontConfiguration", "pypdf.PdfReader"}
INSIDE = {"finisher", "to_unicode", "file_content", "page_references", "element_tag", "fonts", "paint"}


def test_no_other_module_reaches_inside_them():
    for path in sorted(set((ROOT / "calc").rglob("*.py")) - {ROOT / "calc/render/pdf/internals.py"}):
        if not re.search("weasyprint|pypdf|pydyf", source := path.read_text(encoding="utf-8")):
            continue
        assert 'package_folder("weasyprint")' not in source, path
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in (f"{getattr(node, 'module', '')}.{alias.name}".strip(".") for alias in node.names):
                    assert name in DOCUMENTED or not name.startswith(("weasyprint", "pypdf", "pydyf")), (path, name)
            elif isinstance(node, ast.keyword):
                assert node.arg not in INSIDE, (path, node.lineno)
            elif isinstance(node, ast.Attribute) and ast.unparse(node.value) not in ("self", "version"):
                is_private = node.attr.startswith("_") and node.attr not in ("_replace", "_asdict")
                is_set = isinstance(node.ctx, ast.Store) and node.attr in ("links", "anchors", "bookmarks")
                is_inside = node.attr in INSIDE and ast.unparse(node) != "painted.fonts"
                assert not (is_private or is_set or is_inside), (path, node.lineno)


def test_the_copies_of_the_fonts_can_be_removed(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    fonts, _ = fonts_and_styles.__wrapped__("")
    assert list(tmp_path.iterdir())
    remove_font_files(fonts)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the libraries are searched for")
def test_weasyprint_finds_its_libraries_without_starting_a_program():
    script = (
        "import ctypes.util, sys; search = ctypes.util.find_library; started = []\n"
        "from calc.render.pdf.part import load_weasyprint\n"
        "sys.addaudithook(lambda event, facts: started.append(facts) if event == 'subprocess.Popen' else None)\n"
        "load_weasyprint(); assert not started and ctypes.util.find_library is search, started"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


@pytest.mark.parametrize("face", FONT_FILES)
def test_glyphs_and_widths_are_read_as_fonttools_reads_them(face):
    font, ours = TTFont(font_path(face)), metrics(face)
    assert ours.glyphs == {chr(code): font.getGlyphID(name) for code, name in font.getBestCmap().items()}
    scale = 1000 / font["head"].unitsPerEm
    assert ours.widths == [round(font["hmtx"][name][0] * scale) for name in font.getGlyphOrder()]
