"""We break cached pieces into pages: held against WeasyPrint's own pages, and over edits."""

import io
import re
from urllib.parse import quote

import numpy as np
import pypdfium2
import pytest
from pypdf import PdfReader
from ruamel.yaml import YAML
from support import PROJECT, pdf_pages, run, write

from calc.components.material import Material
from calc.components.notes import Markdown
from calc.project.loader import load_project
from calc.project.problems import InputError
from calc.render.assets import FONT_FILES
from calc.render.cache import Cache
from calc.render.materials import materials_context
from calc.render.notes import notes_html
from calc.render.outline import Outline
from calc.render.pdf import part, typesetter
from calc.render.pdf.binding import Binder
from calc.render.pdf.book import Book
from calc.render.pdf.galley import Formulas, Galley
from calc.render.pdf.holes import GLYPHS, Piece
from calc.render.pdf.long_tables import in_chunks
from calc.render.pdf.marks import Block
from calc.render.pdf.metrics import metrics
from calc.render.pdf.page import Paper
from calc.render.pdf.part import lay_out_strips
from calc.render.pdf.pieces import pieces_of
from calc.render.pdf.style import Style
from calc.render.pdf.typesetter import Part, Typesetter

PAPER = Paper(300, 400, 20, 20, 20, 20)
TIE = "kind: custom\ninputs: {F: 21.7 kN, R: 60 kN}\nsteps: {margin: R/F}\nchecks: {strength: margin >= 1.5}\n"


def lines(name, count):
    return "<p>" + "<br>".join(f"{name}{n}" for n in range(count)) + "</p>"


def table(count, classes="data long", cell="r{}"):
    rows = "".join(f"<tr><td>{cell.format(n)}</td><td>x</td></tr>" for n in range(count))
    return f'<table class="{classes}"><caption>Cap</caption><thead><tr><th>Head</th><th>y</th></tr></thead><tbody>{rows}</tbody></table>'  # noqa: E501


def bound(*htmls, css="", is_paged=False):
    book, setter = (
        Book(PAPER),
        Typesetter(Style(PAPER, None, None, {}), {"pdf/report.css": css} if css else {}, Cache()),
    )
    for index, html in enumerate(htmls):
        book.add(setter.set(Part(str(index), Galley(html), is_paged), book.opening()))
    return PdfReader(io.BytesIO(Binder(book, lambda *_: None, Cache()).to_bytes()), strict=True)


def words(*htmls, **options):
    return [page.extract_text().split() for page in bound(*htmls, **options).pages]


@pytest.mark.parametrize(
    "html",
    [
        lines("a", 29),  # one line too many, which must not stand alone
        lines("a", 27) + lines("b", 3),
        lines("a", 25) + "<h2>Heading</h2>" + lines("b", 5),
        lines("a", 18) + table(36) + lines("b", 2),
        lines("a", 20) + table(9, "data"),
        lines("a", 2) + '<h1>Next</h1><p style="break-after:page">b</p><p>c</p>',
    ],
    ids=["widow", "orphan", "heading", "long table", "whole table", "forced"],
)
def test_pages_break_where_weasyprint_would(html):
    expected = words(html, is_paged=True)
    assert len(expected) > 1
    assert words(html) == expected == words(html, css="p { color: navy }")  # with own styles it is not cut


def test_what_is_to_stay_whole_but_fits_no_page_starts_one_and_is_cut_between_rows():
    _, second, third = words(lines("a", 5) + table(28, "data"))
    assert (second[:4], second[-2:], third[:3]) == (["Cap", "Head", "y", "r0"], ["r21", "x"], ["Head", "y", "r22"])


def test_no_line_is_lost_or_doubled_where_cells_are_split():
    cells = f'<td>{lines("a", 40)}</td><td style="line-height:17pt">{lines("b", 30)}</td>'
    pages = words(f"<table><tr>{cells}</tr></table>")
    assert len(pages) == 2
    for name, count in (("a", 40), ("b", 30)):
        assert [word for page in pages for word in page if word[0] == name] == [f"{name}{n}" for n in range(count)]


def test_a_part_runs_on_where_there_is_room():
    assert [page[0] for page in words(lines("a", 9), "<h1>B</h1>" + lines("b", 9), "<h1>C</h1>")] == ["a0", "C"]


def test_a_material_stays_with_its_table(tmp_path):
    points = ", ".join(f"{{temperature: {kelvins} K, ultimate_strength: 142 MPa}}" for kelvins in range(300, 900, 100))
    material = Material.model_validate(YAML().load(f"{{name: Bronze, points: [{points}]}}"))
    outline = Outline(load_project(write(tmp_path, {"components/tie.yaml": TIE, "project.yaml": PROJECT})))
    outline.materials = [(material, ["tie"])]
    html = outline.templates.render("materials.html", {"pdf": True, **materials_context(outline)})
    first, second = words(lines("a", 18) + html[html.index("<div") :])
    assert (first[-1], second[0], second.count("142")) == ("a17", "Bronze", 6)


def test_steps_fill_the_gap_that_a_figure_leaves():
    figure = '<figure class="drawn" id="f"><div style="height:200pt"></div><figcaption>Figure</figcaption></figure>'
    steps = "".join(f'<div class="step" style="height:60pt">s{n}</div>' for n in range(4))
    first, second = words(lines("a", 15) + figure + steps)
    assert (first[-3:], second) == (["a14", "s0", "s1"], ["Figure", "s2", "s3"])


@pytest.mark.parametrize(
    "style",
    ["position:fixed;top:0", "position:absolute;bottom:0", "height:90vh", "float:right", "display:inline-block"],
)
def test_what_needs_real_pages_gets_them(style):
    html = lines("a", 20) + f'<div style="{style}">{lines("m", 31)}</div><h2>Next</h2>' + lines("b", 20)
    assert words(html) == words(html, is_paged=True)


def test_own_styles_may_write_in_the_margins():
    pages = words(lines("a", 35), css='@page { @top-center { content: "Works12" } }')
    assert [page.count("Works12") for page in pages] == [1, 1]


def test_a_formula_that_own_styles_keep_from_being_drawn_is_refused():
    formulas = Formulas(PAPER)
    galley = formulas.galley(formulas._reserve(Block("0 0 9 9 re f", []), 20))
    setter = Typesetter(Style(PAPER, None, None, {}), {"pdf/report.css": ".formula { opacity: 0.8 }"}, Cache())
    with pytest.raises(InputError, match="remove `opacity`"):
        setter.set(Part("chapter", galley), Book(PAPER).opening())


@pytest.mark.parametrize("height", [11, 17])
def test_a_line_keeps_its_indices_where_cells_are_split(height):
    a, b = ("<br>".join(f"{name}{n}<sub>s</sub><sup>u</sup>" for n in range(36)) for name in "ab")
    pages = words(f'<table><tr><td>{a}</td><td style="line-height:{height}pt">{b}</td></tr></table>')
    assert sorted(word for page in pages for word in page) == sorted(f"{x}{n}su" for x in "ab" for n in range(36))


def test_a_page_holds_only_its_own_share_of_a_long_piece():
    pages = bound(table(150, cell='<i style="color:gray">r</i>{}')).pages
    for page in pages:
        names = [name for _, name in page.get_contents().operations]
        assert max(names.count(b"Tm"), names.count(b"Tf"), names.count(b"BT")) <= names.count(b"TJ")
    assert len(pages) > 5


def test_a_table_repeats_its_own_header_and_not_that_of_one_within_it():
    html = table(30).replace("r5<", table(1).replace("Head", "Inner") + "<")
    assert words(html)[1][0] == "Head"


def test_a_number_in_a_table_of_notes_is_not_broken_while_there_is_room():
    html = notes_html(Markdown(f"| a | b |\n|-|-|\n| {'some words ' * 12} | 1234.567 |", {}), [], str)
    assert "1234.567" in words(html)[0]


def test_patterns_and_gradients_move_with_their_place():
    svg = '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="50"><linearGradient id="g">'
    svg += '<stop stop-color="red"/>'
    svg += '<stop offset="1" stop-color="blue"/></linearGradient><rect width="200" height="50" fill="url(#g)"/></svg>'
    html = lines("a", 35) + f'<figure><img src="data:image/svg+xml,{quote(svg)}"></figure>'
    html += '<div style="height:40pt;background:linear-gradient(red,blue)"></div>'
    ours, theirs = (pypdfium2.PdfDocument(bound(html, is_paged=paged).stream)[1] for paged in (False, True))
    ours, theirs = (page.render().to_numpy().astype(int) for page in (ours, theirs))
    assert (np.ptp(theirs, axis=2) > 100).sum() > 150 * 37 + 260 * 39  # both are in colour
    assert np.abs(ours - theirs).mean() < 0.5


def test_a_piece_comes_out_the_same_whichever_others_go_with_it():
    pieces = ['<p style="opacity:0.5">a\u00a0b ✓</p>', '<h1>й</h1><p style="opacity:0.3">b a ✓</p>', table(2)]
    pieces = list(map(Piece, pieces))
    assert lay_out_strips(pieces, PAPER) == [lay_out_strips([piece], PAPER)[0] for piece in pieces]


@pytest.mark.parametrize("start", ["<div>", "<b><i></b></i>", "<style>h2 { color: red }</style>", "<!-- -->"])
def test_markup_that_may_bear_on_what_follows_is_not_cut(start):
    html = "<p>a</p><h2>b</h2><h2>c</h2>"
    assert [len(pieces_of(Galley(each), 260)) for each in (html, start + html)] == [3, 1]


def test_a_table_in_chunks_has_its_header_once_on_each_page():
    html = table(30, "summary margins")
    assert len(in_chunks(html, 260)) == 8
    first, second = words(html)
    assert (first[:3], second[:2]) == (["Cap", "Head", "y"], ["Head", "y"])
    assert first[3:] + second[2:] == [word for n in range(30) for word in (f"r{n}", "x")]


def test_the_two_columns_with_most_text_share_the_room():
    html = table(12, "summary margins", "Feed pipe of stage {}").replace(">x<", f">{'long words ' * 9}<")
    first, second = map(float, re.findall(r"width:([\d.]+)pt", in_chunks(html, 260)[0]))
    assert min(first, second) > 100


def test_a_table_too_wide_for_fixed_columns_is_left_whole():
    assert len(in_chunks(table(30, "summary margins", "9" * 70), 260)) == 1


def test_all_our_fonts_have_digits_of_one_width_under_the_same_numbers():
    for known in map(metrics, FONT_FILES):
        assert {character: known.glyphs[character] for character in GLYPHS} == GLYPHS
        assert len({known.widths[GLYPHS[digit]] for digit in "0123456789"}) == 1


def test_other_digits_pages_and_fingerprints_go_into_one_layout():
    html = '<h2>Step 18</h2><ol><li>{} <b>{}</b> &#39; 10<sup>{}</sup> <a data-page="{page}">{page}</a> <p><span>is {}</span></p></li></ol>'  # noqa: E501
    one, other = ("1.234", "56", "7", "0123456789abcdef"), ("9.081", "20", "3", "ffee0011dd22cc33")
    htmls = [html.format(*one, page=4), html.format(*other, page=123)]
    assert len({pieces_of(Galley(each), 260)[0].blank for each in htmls}) == 1
    assert lay_out_strips([pieces_of(Galley(htmls[0]), 260)[0]], PAPER) != [None]
    assert ["".join(words(each)[0]) for each in htmls] == [
        "Step181.23456'1074is0123456789abcdef1.",
        "Step189.08120'103123isffee0011dd22cc331.",
    ]


@pytest.mark.parametrize("point", ".,")
def test_a_moved_point_and_another_target_go_into_one_layout(point):
    html = '<p id="a">So, {0} <b>{0}</b> <i>{0} <b>{0}</b></i>.</p><p id="b"><a href="#{1}">{0}</a></p>'
    numbers = [number.replace(".", point) for number in ("8.888", "888.8")]
    htmls = [html.format(*each) for each in zip(numbers, "ab", strict=True)]
    assert len({pieces_of(Galley(each), 260)[0].blank for each in htmls}) == 1
    assert lay_out_strips([pieces_of(Galley(htmls[1]), 260)[0]], PAPER) != [None]
    for each in htmls:  # with own styles nothing is masked
        masked, plain = (bound(each, css=css).pages[0] for css in ("", "h6 { color: navy }"))
        assert masked.get_contents().get_data() == plain.get_contents().get_data()
        assert masked["/Annots"][0]["/Dest"][1:] == plain["/Annots"][0]["/Dest"][1:]


def test_a_part_is_broken_into_pages_again_only_if_it_changed_or_moved(tmp_path, monkeypatch):
    broken, real = [], typesetter.broken_into_pages
    monkeypatch.setattr(typesetter, "broken_into_pages", lambda *given: broken.append(1) or real(*given))

    def bind(first, operators, cache):
        formulas, book = Formulas(PAPER), Book(PAPER)
        second = formulas.galley(lines("b", 30) + str(formulas._reserve(Block(operators, []), 20)))
        setter = Typesetter(Style(PAPER, None, None, {}), {}, cache)
        for index, galley in enumerate([Galley(first), second]):
            book.add(setter.set(Part(str(index), galley), book.opening()))
        return Binder(book, lambda *_: None, cache).to_bytes()

    for first, side, count in [
        (("a", 3), 9, 2),
        (("a", 3), 9, 0),
        (("c", 3), 9, 1),
        (("c", 4), 9, 2),
        (("c", 4), 7, 1),
    ]:
        given = lines(*first), f"0 0 {side} 9 re f"
        clean = bind(*given, Cache())
        broken.clear()
        assert (bind(*given, Cache(tmp_path)), len(broken)) == (clean, count)


@pytest.mark.parametrize(
    "html",
    [
        "<p>א 12 ב 34</p>",
        '<p>12 <span style="display:none">34</span> 56</p>',
        '<p style="opacity:0.5">12</p><p>34</p>',
        "<p>&#49; 23</p>",
        '<p style="width:11pt"><a data-page="4">4</a></p>',
        '<p\ndata-slot="7">888</p>',
        "<table><tfoot><tr><td>a 12</td></tr></tfoot><tbody><tr><td>b 34</td></tr></tbody></table>",
    ],
)
def test_digits_that_are_not_shown_in_their_order_keep_their_values(html):
    assert words(html) == words(html, is_paged=True)


def test_an_edit_lays_out_little_and_gives_the_bytes_of_a_clean_build(tmp_path, monkeypatch):
    files = {f"components/tie-{n}.yaml": TIE for n in range(9)} | {"project.yaml": f"{PROJECT}detail: brief\n"}
    project, laid_out, lay_out = write(tmp_path / "p", files), [], part.lay_out_strips
    monkeypatch.setattr(
        part,
        "lay_out_strips",
        lambda some, *more: laid_out.extend(piece.html for piece in some) or lay_out(some, *more),
    )
    run("build", project, "--no-site")
    assert sum('class="summary margins' in html for html in laid_out) == 3  # the guess has the layout of the truth
    before, first = pdf_pages(project / "build/report.pdf"), "".join(laid_out)
    laid_out.clear()
    write(project, {"components/tie-1.yaml": TIE.replace("21.7", "23.4")})
    run("build", project, "--no-site")
    assert (laid_out, "2.564" in " ".join(pdf_pages(project / "build/report.pdf")[1:3])) == ([], True)
    write(project, {"components/tie-1.yaml": TIE.replace("21.7", "50") + "notes: |\n" + "  A line.\n\n" * 60})
    assert run("build", project, "--no-site").status == 1
    again = "".join(html for html in laid_out if "symbols" not in html)
    assert len(again) < len(first) / 4 and not re.search('"#?tie-[4-8]', again)
    after = pdf_pages(report := project / "build/report.pdf")
    assert len(after) > len(before) and "FAIL" in after[0] and "FAIL" not in before[0]
    page = next(number for number, text in enumerate(after, 1) if "Table 9.1." in text)
    assert re.search(rf"\b{page}\s+\(9\.1\)", " ".join(after[1:3]))
    run("build", project, "--no-site", "--out", tmp_path / "clean")
    assert report.read_bytes() == (tmp_path / "clean/report.pdf").read_bytes()


@pytest.mark.parametrize("style", ["plain", "gost"])
def test_a_given_value_is_not_broken_between_its_digits(tmp_path, style):
    values = ["-0.0563292", "-0.00563292", "-0.000563292", "0.000563292", "-56329.21234", "-5632.912345"]
    values += ["-0.00123456789012", "-1.23456789012e-13", "-9.87654321098e-93"]
    inputs = ", ".join(f"x{index}: {value} MPa" for index, value in enumerate(values))
    sheet = f"kind: custom\ninputs: {{{inputs}, F: 1 kN}}\nchecks: {{c: F <= 2 kN}}\n"
    project = write(tmp_path, {"project.yaml": f"{PROJECT}style: {style}\n", "components/tie.yaml": sheet})
    assert run("build", project, "--no-site").status == 0
    words = " ".join(pdf_pages(project / "build/report.pdf")).replace("−", "-").replace("·", " ").split()
    assert "," not in words  # nor does a check of a given value, which has no line, leave a gap before its comma
    assert [value for value in values if value.partition("e")[0] not in words] == []
