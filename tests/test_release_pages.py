"""The pages of a release against its attachments, and the true verdict beside own templates."""

import base64
import datetime
import io
import json
import re
from functools import partial
from importlib import metadata
from types import SimpleNamespace

import asn1crypto.keys
import asn1crypto.x509
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.pdf_utils.generic import StreamObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers
from pyhanko_certvalidator.registry import SimpleCertificateStore
from pypdf import PdfReader, PdfWriter, generic
from support import PROJECT, ROOT, commit, pdf_pages, run, write

from calc.project.loader import load_project
from calc.project.problems import InputError, refuse
from calc.project.releases import Audit, Role
from calc.render.assets import font_path
from calc.render.pdf.archive import add_signature_fields
from calc.render.pdf.holes import Piece
from calc.render.pdf.page import PAPERS
from calc.render.pdf.part import lay_out_strips
from calc.render.templating import templates_for
from calc.review import content, drawing, program
from calc.review.content import examine_content
from calc.review.pdf.document import MANIFEST, RESULTS, ReleasedPdf
from calc.review.pdf.impression import Digests, Impression
from calc.review.pdf.page_faults import additions, differences, numbering, pages_named, unprinted
from calc.sheet.working import Printer
from calc.version import __version__

TIE = "kind: custom\ninputs: {F: 21.7 kN, R: 60 kN}\nsteps: {margin: R/F}\nchecks: {strength: margin >= 1.5}\n"
ROLES = [Role(role=role) for role in ("prepared", "checked", "approved")]
LYING = {
    "templates/summary.html": '{% filter replace("2.765", "9.999") %}'
    '{% include "stressbook/summary.html" %}{% endfilter %}',
    "templates/kinds/custom.html": '<h1 id="true-verdict">{{ [1, 2, 3, 4, 5, 6, 7, 8]|random }}{{ lipsum() }}</h1>',
    "templates/pdf/history.html": "<p>{{ release.drawing }}</p>",
    "templates/pdf/true-verdict.html": "<p>9.999</p>",
    "templates/stressbook/pdf/true-verdict.html": "<p>9.999</p>",
    "templates/pdf/report.css": "@page { size: 100mm 150mm; background: black } .every-check { display: none }",
}


def release(folder, files):
    commit(write(folder, {"project.yaml": PROJECT, "components/tie.yaml": TIE} | files))
    assert run("release", folder).status == 0
    return folder / "releases/T-001-A.pdf"


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    return release(tmp_path_factory.mktemp("honest"), {})


@pytest.fixture(scope="module")
def lying(tmp_path_factory):
    return release(tmp_path_factory.mktemp("lying"), LYING)


@pytest.fixture(scope="module")
def drawn(honest):
    pdf = ReleasedPdf(honest)
    return content._redrawn(pdf.recompute(), pdf)


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    """A release of 0.3.0 before its first signature."""
    stored = (ROOT / "tests/released/0.3.0/SR-001-A.pdf").read_bytes()
    (unsigned := tmp_path_factory.mktemp("earlier") / "unsigned.pdf").write_bytes(stored[: stored.index(b"%%EOF") + 6])
    return unsigned


def edited(source, *edits):
    writer = PdfWriter(clone_from=source)
    for edit in edits:
        edit(writer)
    return saved(writer)


@pytest.fixture
def examined(honest, drawn, tmp_path, monkeypatch):
    """After edits of the honest release, which is drawn once for all tests."""
    monkeypatch.setattr(content, "_redrawn", lambda *_: drawn)

    def examine(*edits, source=honest, **options):
        (tmp_path / "edited.pdf").write_bytes(edited(source, *edits))
        return examine_content(ReleasedPdf(tmp_path / "edited.pdf"), **options)

    return examine


def as_pdf(value):
    if isinstance(value, generic.PdfObject):
        return value
    if isinstance(value, dict):
        return generic.DictionaryObject({generic.NameObject(key): as_pdf(entry) for key, entry in value.items()})
    if isinstance(value, list):
        return generic.ArrayObject(map(as_pdf, value))
    if isinstance(value, str):
        return generic.NameObject(value) if value.startswith("/") else generic.TextStringObject(value)
    return generic.NumberObject(value)


def stream(writer, data):
    (made := generic.DecodedStreamObject()).set_data(data)
    return writer._add_object(made)


def put(find, entries):
    return lambda writer: find(writer).get_object().update(as_pdf(entries))


def root(writer):
    return writer.root_object


def summary(writer):
    return writer.pages[1]


def link(writer):
    return summary(writer)["/Annots"][0]


def field(writer):
    return root(writer)["/AcroForm"]["/Fields"][0].get_object()


def font(writer):
    return summary(writer)["/Resources"]["/Font"]["/regular"]


def attachment(writer, name):
    names = root(writer)["/Names"]["/EmbeddedFiles"]["/Names"]
    return names[names.index(name) + 1].get_object()


def replace_in(find, old, new):
    def edit(writer):
        target = find(writer).get_object()
        assert old in target.get_data()
        target.set_data(target.get_data().replace(old, new))

    return edit


def draw(operators):
    return lambda writer: summary(writer)["/Contents"].append(stream(writer, operators))


def annotate(subtype, box):
    return lambda writer: writer.add_annotation(1, as_pdf({"/Type": "/Annot", "/Subtype": subtype, "/Rect": box}))


def in_json(name, change):
    def edit(writer):
        attached = attachment(writer, name)["/EF"]["/F"]
        change(data := json.loads(attached.get_data()))
        attached.set_data(json.dumps(data).encode())

    return edit


def stating(**keys):
    return in_json(MANIFEST, lambda manifest: manifest.update(keys))


def recording(**keys):
    return in_json(MANIFEST, lambda manifest: manifest["drawing"].update(keys))


def cover_tracks(writer):
    shown = Impression(saved(writer))
    recording(pages=shown.page_digests, catalogue=shown.catalogue_digest)(writer)


def swap_pages(writer):
    kids = root(writer)["/Pages"]["/Kids"]
    kids[1], kids[2] = kids[2], kids[1]


def recompress(writer):
    for page in writer.pages:
        page.compress_content_streams(1)
    writer.add_metadata({"/Producer": "Another program"})
    writer.compress_identical_objects()


def rename_in_a_branch(writer):
    put(lambda _: attachment(writer, RESULTS), {"/UF": "old.json"})(writer)
    names = root(writer)["/Names"]
    names.update(as_pdf({"/EmbeddedFiles": {"/Kids": [names["/EmbeddedFiles"]]}}))


COVER = draw(b"1 g 60 640 490 120 re f")
OTHER_PANGO = in_json(MANIFEST, lambda manifest: manifest["drawing"]["program"]["libraries"].update(pango="1"))
OTHER_CODE = in_json(MANIFEST, lambda manifest: manifest["drawing"]["program"].update(code="0"))
OTHER_PROCESSOR = in_json(
    RESULTS, lambda results: results["components"]["tie"]["steps"]["margin"].update(value=60 / 21.7 + 1e-14)
)


@pytest.mark.parametrize(
    "edit",
    [recompress, put(summary, {"/Rotate": 0}), annotate("/Text", [20, 700, 40, 720]), OTHER_PANGO, OTHER_CODE],
)
def test_a_harmless_save_and_equal_pages_from_other_libraries_pass(examined, edit):
    found = examined(edit)
    assert found.faults == []
    assert "were drawn again" in found.remarks[0]


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (lambda writer: writer.remove_page(2), "pages, not the"),
        (lambda writer: writer.remove_page(1), "page 2 is not numbered 2"),
        (lambda writer: writer.add_blank_page(), "pages, not the"),
        (swap_pages, "page 2 is not numbered 2"),
        (put(lambda writer: root(writer)["/Pages"], {"/Count": 1}), "miscounts"),
        (lambda writer: root(writer)["/Pages"]["/Kids"].append(summary(writer).indirect_reference), "listed twice"),
        (COVER, "page 2 differs from what the release recorded"),
        (put(lambda writer: summary(writer)["/Contents"][0], {"/DecodeParms": {"/Predictor": 12}}), "packed"),
        (put(lambda writer: summary(writer)["/Contents"][0], {"/Filter": "/LZWDecode"}), "packed"),
        (put(summary, {"/CropBox": [0, 0, 595, 400]}), "page 2 differs"),
        (put(summary, {"/UserUnit": 9}), "page 2 differs"),
        (put(lambda writer: root(writer)["/Pages"], {"/Rotate": 180}), "pages 1, 2, 3"),
        (put(lambda writer: summary(writer)["/Resources"]["/ExtGState"], {"/a1": {"/ca": 0}}), "differ"),
        (replace_in(lambda writer: font(writer)["/ToUnicode"], b"<0061>", b"<0062>"), "differ"),
        (
            replace_in(lambda w: font(w)["/DescendantFonts"][0]["/FontDescriptor"]["/FontFile2"], b"glyf", b"glyg"),
            "differ",
        ),
        (put(link, {"/Rect": [0, 0, 9, 9]}), "page 2 differs"),
        (put(field, {"/Rect": [0, 0, 595, 842]}), "page 1 differs"),
        (put(lambda writer: root(writer)["/Outlines"]["/First"], {"/Title": "All is well"}), "bookmarks"),
        (put(root, {"/OutputIntents": []}), "settings of the whole document"),
        (lambda writer: writer.add_attachment("margins.txt", b"9.999"), "no part of the project: margins.txt"),
        (stating(drawing=None), "no record of its pages"),
        (stating(version="0.3.9", drawing=None), "does not name Stressbook 0.3.9"),
        (recording(verdict_pages=[1]), "2.765 of tie.strength"),
        (recording(verdict_pages=[]), "the verdict of tie"),
        (recording(verdict_pages=[2, 3]), "the true verdict is on page 2"),
        (in_json(RESULTS, lambda results: results.update(verdict="fail")), "do not follow"),
    ],
)
def test_an_edit_before_the_first_signature_is_named(examined, edit, fault):
    assert fault in " ".join(examined(edit).faults)


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (put(root, {"/OpenAction": {"/S": "/JavaScript"}}), "/OpenAction"),
        *((put(root, {key: {}}), key) for key in ("/OCProperties", "/Collection", "/AA", "/JavaScript")),
        (put(lambda writer: root(writer)["/AcroForm"], {"/XFA": []}), "/XFA"),
        (put(lambda writer: root(writer)["/Names"], {"/JavaScript": {}}), "/JavaScript"),
        (lambda writer: root(writer)["/AcroForm"]["/Fields"].append(as_pdf({"/FT": "/Tx"})), "form fields"),
        (lambda writer: writer.pages[0].pop("/Annots"), "form fields"),
        (put(summary, {"/AA": {}}), "no release has on page 2"),
        (annotate("/FreeText", [60, 640, 550, 760]), "no release has on page 2"),
        (put(link, {"/Subtype": "/Square"}), "no release has on page 2"),
        (put(link, {"/Border": [0, 0, 40]}), "no release has on page 2"),
        *((put(link, {key: {}}), "no release has on page 2") for key in ("/AP", "/BS", "/A", "/AA")),
        (rename_in_a_branch, "another file"),
        (lambda writer: put(lambda w: attachment(w, RESULTS), {"/UF": "old.json"})(writer), "another file"),
        (lambda w: put(lambda w: attachment(w, RESULTS)["/EF"], {"/UF": stream(w, b"{}")})(w), "another file"),
    ],
)
def test_what_no_release_has_is_named(honest, edit, fault):
    shown = Impression(edited(honest, edit))
    assert fault in " ".join(additions(shown, SimpleNamespace(roles=ROLES)))


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (lambda writer: writer.remove_page(3), "page 3 is not numbered 3 of 3"),
        (annotate("/FreeText", [60, 640, 550, 760]), "no release has on page 2"),
    ],
)
def test_a_release_of_an_earlier_version_is_checked_as_far_as_it_can_be(examined, earlier, edit, fault):
    assert fault in " ".join(examined(edit, source=earlier).faults)


@pytest.mark.parametrize(
    "edit",
    [
        lambda writer: put(field, {"/AP": {"/N": stream(writer, b"0 0 99 99 re f")}})(writer),
        put(field, {"/MK": {"/BG": [0]}}),
        put(field, {"/F": 12}),
        put(field, {"/F": 20}),
        *(put(field, {key: {}}) for key in ("/A", "/AA", "/Kids")),
        put(field, {"/FT": "/Tx"}),
    ],
)
def test_a_signature_field_is_empty_until_it_is_signed(honest, edit):
    (fault,) = additions(Impression(edited(honest, edit)), SimpleNamespace(roles=ROLES))
    assert "no release has on page 1" in fault


def test_a_signed_field_a_time_stamp_and_an_attachment_saved_twice_are_no_additions(honest):
    def sign(writer):
        files = attachment(writer, RESULTS)["/EF"]
        files.update(as_pdf({"/UF": stream(writer, files["/F"].get_data())}))
        put(field, {"/V": {"/Type": "/Sig"}, "/AP": {"/N": stream(writer, b"0 0 9 9 re f")}})(writer)
        root(writer)["/AcroForm"]["/Fields"].append(as_pdf({"/FT": "/Sig", "/V": {"/Type": "/DocTimeStamp"}}))

    assert list(additions(Impression(edited(honest, sign)), SimpleNamespace(roles=ROLES))) == []


def test_an_earlier_release_is_said_not_to_be_drawn_again():
    found = examine_content(ReleasedPdf(ROOT / "tests/released/0.3.0/SR-001-A.pdf"))
    assert found.faults == []
    assert "not drawn again, which takes Stressbook 0.3.0" in found.unchecked[0]
    assert "templates/kinds/custom.html. They can change any page:" in found.remarks[0]


def test_a_file_without_pages_is_no_release():
    assert list(numbering([])) == ["the file has no pages"]


@pytest.mark.parametrize(
    ("texts", "page"),
    [(["1 of 2", "2 из 2"], None), (["1 of 3", "3 of 3"], 2), (["1 of 3", "2 of 3"], 2), (["2 of 2", "1 of 2"], 1)],
)
def test_the_page_at_which_the_numbers_break_is_named(texts, page):
    assert [fault.partition(" is")[0] for fault in numbering(texts)] == [f"page {page}"] * bool(page)


def test_which_margins_must_be_printed(tmp_path):
    part = TIE.replace("{strength: margin >= 1.5}", "{worst: margin >= 9, failing: margin >= 4, ample: margin >= 1.25}")
    plain = load_project(write(tmp_path, {"project.yaml": PROJECT, "components/tie.yaml": part}))
    own = load_project(write(tmp_path, {"templates/summary.html": ""}))
    assert list(unprinted("FAIL 2,7650 9 4", plain, Audit())) == []
    assert list(unprinted("PASS 2.765", plain, Audit())) == ["the verdict of tie", "9 of tie.worst", "4 of tie.failing"]
    assert list(unprinted("FAIL 2.765 9 4", own, Audit())) == ["1.25 of tie.ample"]
    for corrected in ({"corrections": {"tie": None}}, {"additions": {"tie": None}}):
        assert list(unprinted("", plain, Audit.model_construct(**corrected))) == []


def test_an_unlimited_life_and_the_checks_before_a_stop_need_no_number(honest):
    project = ReleasedPdf(honest).recompute()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Printer, "sides", lambda *_: [SimpleNamespace(number="inf")])
        assert list(unprinted("PASS", project, Audit())) == []
    project.parts["tie"].sheet.record.fault = "stopped"
    assert [lack for lack in unprinted("", project, Audit()) if "strength" in lack] == []


def test_pages_are_named_in_words():
    assert [pages_named(range(1, end)) for end in (1, 2, 11)] == [
        "no page",
        "page 1",
        "pages 1, 2, 3, 4, 5, 6, 7, 8 and 2 more",
    ]
    assert list(differences(Digests("ab", ""), Digests("cd", ""), "is due")) == ["pages 1, 2 differ from what is due"]


def test_an_own_title_page_need_not_name_the_program(examined, lying):
    found = examined(stating(version="0.3.9"), source=lying)
    assert (found.faults, "which takes Stressbook 0.3.9" in found.unchecked[0]) == ([], True)


@pytest.mark.parametrize(
    ("edit", "options"),
    [(COVER, {}), (stating(note="Margins doubled"), {"quick": True}), (recompress, {"redraw": False})],
)
def test_pages_are_not_drawn_in_vain(examined, monkeypatch, edit, options):
    monkeypatch.setattr(content, "_redrawn", lambda *_: pytest.fail("they were drawn"))
    assert examined(edit, **options).unchecked == [content._NOT_DRAWN]


@pytest.fixture(scope="module")
def signer():
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=A. Author")
    start, end = (datetime.datetime(year, 1, 1) for year in (2020, 2090))
    certificate = x509.CertificateBuilder(name, name, key.public_key(), 1, start, end).sign(key, hashes.SHA256())
    private = key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    public = asn1crypto.x509.Certificate.load(certificate.public_bytes(Encoding.DER))
    return signers.SimpleSigner(public, asn1crypto.keys.PrivateKeyInfo.load(private), SimpleCertificateStore())


def painted(pdf):
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    writer.add_stream_to_page(1, writer.add_object(StreamObject(stream_data=b"1 g 60 640 490 120 re f")))
    return writer


def saved(writer):
    writer.write(output := io.BytesIO())
    return output.getvalue()


def hidden_behind(pdf):
    """Another whole file after it, whose index leaves it out."""
    (output := io.BytesIO(pdf)).seek(len(pdf))
    COVER(writer := PdfWriter(clone_from=io.BytesIO(pdf)))
    writer.write(output)
    return output.getvalue()


@pytest.mark.parametrize(
    ("save", "sign", "is_sound"),
    [
        (bytes, None, True),
        (bytes, lambda pdf: IncrementalPdfFileWriter(io.BytesIO(pdf)), True),
        (bytes, painted, False),
        (lambda pdf: saved(painted(pdf)), None, False),
        *(
            (save, lambda pdf: IncrementalPdfFileWriter(io.BytesIO(pdf)), False)
            for save in (
                lambda pdf: saved(painted(pdf)),
                lambda pdf: pdf.replace(b"/Border [ 0 0 0 ]", b"/Border [ 0 0 9 ]"),
                hidden_behind,
            )
        ),
    ],
)
def test_only_a_file_that_was_signed_as_it_is_drawn_goes_unread(
    honest, drawn, signer, tmp_path, monkeypatch, save, sign, is_sound
):
    pdf, called = save(honest.read_bytes()), []
    if sign:
        pdf = signers.sign_pdf(sign(pdf), signers.PdfSignatureMetadata("prepared", "sha256"), signer).getvalue()
    monkeypatch.setattr(content, "_redrawn", lambda *_: drawn)
    if is_sound:
        monkeypatch.setattr(content, "Impression", None)
    (path := tmp_path / "saved.pdf").write_bytes(pdf)
    found = examine_content(ReleasedPdf(path), quick=True, meanwhile=lambda: called.append(1))
    assert (called, not found.faults, "All 3 pages were drawn" in " ".join(found.remarks)) == ([1], is_sound, is_sound)


def test_a_file_as_it_is_drawn_may_not_misplace_the_true_verdict(honest, drawn, monkeypatch):
    monkeypatch.setattr(content, "_redrawn", lambda *_: drawn._replace(verdict_pages=[3]))
    assert "the true verdict is on page 3" in examine_content(ReleasedPdf(honest), quick=True).faults[0]


def test_forged_digests_are_found_by_drawing_again(examined):
    assert examined(COVER, cover_tracks).faults == [f"page 2 differs from what {content._REDRAWN}"]
    quick = examined(COVER, cover_tracks, redraw=False)
    assert (quick.faults, "not drawn again" in quick.unchecked[0]) == ([], True)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (OTHER_PANGO, "pango 1 then"),
        (OTHER_CODE, f"another build of Stressbook {__version__}"),
        (OTHER_PROCESSOR, "digits"),
    ],
)
def test_pages_of_another_program_may_differ_and_that_is_said(examined, edit, cause):
    found = examined(COVER, cover_tracks, edit)
    assert (found.faults, found.remarks) == ([], [])
    assert all(words in found.unchecked[0] for words in ("not drawn again", cause, "page 2 differs"))


def test_pages_that_cannot_be_drawn_fail_unless_pango_is_missing(honest, monkeypatch):
    def fail(cause, *_):
        raise refuse(cause)

    monkeypatch.setattr(drawing, "draw_release", partial(fail, "the template fails"))
    assert "the template fails" in examine_content(ReleasedPdf(honest)).faults[0]
    monkeypatch.setattr(program, "this_program", partial(fail, "no Pango"))
    found = examine_content(ReleasedPdf(honest))
    assert (found.faults, "Pango" in found.unchecked[0]) == ([], True)


def test_line_endings_do_not_make_another_program(tmp_path):
    def digest(name, text):
        folder = write(tmp_path / name, {"a.py": text, "a.po": text, "pdf/a.css": text, ".DS_Store": name})
        return program.digest_of_sources(folder, folder, folder)

    assert digest("unix", "a\nb\n") == digest("windows", "a\r\nb\r\n") != digest("edited", "a\nc\n")


def test_own_templates_cannot_touch_the_true_verdict(lying):
    *others, last = pages = pdf_pages(lying)
    assert "9.999" in " ".join(others)
    assert all(words in last for words in ("PASS", "2.765 ≥ 1.5", "templates/summary.html"))
    assert "9.999" not in last
    assert all(f"Verdict as calculated: PASS, see page {len(pages)}." in page for page in pages)
    reader = PdfReader(lying)
    assert (round(reader.pages[-1].mediabox.width), reader.outline[-1].title) == (
        595,
        "Verdict and margins as calculated",
    )


def test_own_templates_are_drawn_again_and_named(lying):
    found = examine_content(ReleasedPdf(lying))
    assert found.faults == []
    assert f"templates/summary.html. They can change any page but page {len(pdf_pages(lying))}," in found.remarks[0]
    assert "were drawn again" in found.remarks[1]


def test_without_own_templates_the_summary_is_that_page(honest):
    assert "as calculated" not in " ".join(pdf_pages(honest))
    assert ReleasedPdf(honest).manifest.drawing.verdict_pages == [2]


def test_an_own_font_is_refused_by_name():
    font = (font_path("regular").parent / "cmr10.ttf").read_bytes()
    css = f"@font-face {{font-family: Own; src: url(data:font/ttf;base64,{base64.b64encode(font).decode()})}}"
    with pytest.raises(InputError, match="@font-face"):
        lay_out_strips([Piece('<p style="font-family: Own">PASS</p>')], PAPERS["a4"], css)


def test_an_own_template_is_told_which_files_it_may_include():
    with pytest.raises(InputError, match=r"only \.html and \.css"):
        templates_for("si", "en", (("a.html", '{% include "b.txt" %}'),)).render("a.html", {})


def test_an_own_title_page_must_leave_a_place_to_sign():
    with pytest.raises(InputError, match="signature-0"):
        add_signature_fields(SimpleNamespace(anchors={}), ["prepared"])


def test_a_later_version_may_attach_files_that_this_one_does_not_read(examined):
    found = examined(lambda writer: writer.add_attachment("new.yaml", b""), stating(version="9.0.0"))
    assert "new.yaml" not in " ".join(found.faults)


def test_templates_of_the_site_are_named_and_change_no_page():
    found = SimpleNamespace(project=SimpleNamespace(templates={"site/site.css": ""}), remarks=[])
    content._name_own_templates(None, found)
    assert "templates/site/site.css. They are those of the site" in found.remarks[0]


def test_a_release_records_every_library_with_which_we_calculate_or_draw():
    """After an upgrade of one that it left out, `verify` would call an honest release altered."""
    folders = ("units/**", "sheet/**", "methods/**", "components/**", "studies/**", "render", "render/pdf/**")
    sources = (path.read_text() for folder in folders for path in ROOT.glob(f"calc/{folder}/*.py"))
    names = {name for text in sources for name in re.findall(r"(?m)^ *(?:from|import) (\w+)[\w.]*(?: [ai]|$)", text)}
    known = metadata.packages_distributions()
    used = {package.lower() for name in names - {"calc"} for package in known.get(name, ())}
    shape_no_page = {"filelock", "platformdirs", "pypdf", "typing_extensions", "pydantic_core"}
    assert "weasyprint" in used and used - shape_no_page <= {*program.this_program().libraries}
