"""What may follow a signature. The file is a stored release of two roles, so no test waits for one to be made."""

import io
import re
import subprocess
import zlib
from functools import cache, partial

import pdfplumber
import pypdf.annotations
import pytest
from other_programs import (
    IN_MARGIN,
    annotation,
    by_hand,
    convert,
    field,
    form,
    last_annotation,
    opened,
    page,
    painted,
    root,
    saves,
    setting,
    signed,
    stamped,
    updated,
)
from PIL import Image, ImageChops
from pyhanko.pdf_utils import generic
from pyhanko.sign import fields
from support import ROOT

from calc.review.pdf.alterations import alterations
from calc.review.pdf.annotations import is_harmless_note
from calc.review.pdf.document import ReleasedPdf, Unsound
from calc.review.pdf.ink import marks_on
from calc.review.pdf.saves import Save, check_layout
from calc.review.pdf.updates import additions, tampering


def thin_out(writer):
    """Links and bookmarks take most of the time of reading."""
    setting(root, Outlines={})(writer)
    for index in (1, 2, 3):
        links = [link for link in page(writer, index).get("/Annots", []) if index == 1]
        setting(partial(page, index=index), Annots=links[:1])(writer)


UNSIGNED = updated(saves((ROOT / "tests/released/0.3.0/SR-001-A.pdf").read_bytes())[0], thin_out)
HALF = signed(UNSIGNED, "prepared")
WHOLE = signed(HALF, "checked")
SCRIPT = {"/S": "/JavaScript", "/JS": "app.alert(1)"}
LARGE, BLANK = [60, 640, 550, 760], ({}, b"")
BESIDE = {"/Subtype": "/Popup", "/Rect": [595, 600, 775, 720]}
CONTENT = page(opened(WHOLE))["/Contents"].raw_get(1).idnum
NEW = opened(WHOLE).prev.trailer["/Size"]
EMPTY = b"<</Length 0>>\nstream\n\nendstream"


@cache
def parsed_before_signing():
    save = Save(UNSIGNED, len(UNSIGNED), parsed := {})
    assert alterations(save, save, []) == []
    return parsed


@pytest.fixture
def read(tmp_path, monkeypatch):
    def save(content, end, parsed):
        """Every file here starts with the same bytes, which are parsed once."""
        assert content.startswith(UNSIGNED)
        parsed.update(parsed_before_signing())
        return Save(content, end, parsed)

    monkeypatch.setattr("calc.review.pdf.updates.Save", save)

    def released(content):
        (tmp_path / "r.pdf").write_bytes(content)
        return ReleasedPdf(tmp_path / "r.pdf")

    return released


@pytest.fixture
def faults(read):
    def found(content):
        pdf = read(content)
        return "\n".join(cause for one in pdf.reader.embedded_regular_signatures for cause in tampering(pdf, one))

    return found


@cache
def printed():
    """By another reader: the words of the second page, and its glyphs."""
    with pdfplumber.open(io.BytesIO(WHOLE)) as pdf:
        return pdf.pages[1].extract_words(), pdf.pages[1].chars, pdf.pages[1].height


def on(pattern, shift=0, size=20):
    """A box whose upper left corner is that of a word."""
    words, _, height = printed()
    word = next(word for word in words if re.fullmatch(pattern, word["text"]))
    left, top = word["x0"] + shift, height - word["top"]
    return [left, top - size, left + size, top]


def rewrite_everything(writer):
    for number in writer.prev.places:
        writer.mark_update(generic.Reference(number, 0, writer.prev))


def repack(writer):
    page(writer)["/Contents"][1] = convert(writer, ({}, page(writer)["/Contents"][1].get_object().data))
    writer.update_container(page(writer))


def drop_last_annotation(writer):
    page(writer)["/Annots"].pop()
    writer.update_container(page(writer)["/Annots"])


def with_xref_stream(writer):
    writer.stream_xrefs = True
    stream = writer.prepare_object_stream()
    note = convert(writer, {"/Subtype": "/Text", "/Rect": [20, 500, 40, 520]})
    writer.register_annotation(writer.find_page_for_modification(1)[0], writer.add_object(note, obj_stream=stream))


def thread(writer):
    annotation(AP=painted(), T="Анна", Contents="Is this\nright?\x1b[2J")(writer)
    note = page(writer)["/Annots"].raw_get(-1)
    annotation("/Popup", LARGE, Parent=note, Open=False)(writer)
    for _ in range(5):
        annotation(IRT=note, T="Bob", RC="<p>Yes</p>")(writer)
    annotation(box=on(r"\d\.\d+"), IRT=note, F=30, T="Bob", State="Accepted", StateModel="Review")(writer)


VALIDATION = setting(
    root, DSS={"/Certs": [({}, b"0")], "/VRI": {"/AB": {"/CRL": [({}, b"1")]}}}, Extensions={"/ADBE": {}}
)
HARMLESS = [
    rewrite_everything,
    repack,
    VALIDATION,
    setting(root, Version="/2.0", Metadata=({"/Subtype": "/XML"}, b"<x/>")),
    setting(form, DA="/Helv 0 Tf", DR={"/Font": {}}, SigFlags=1, NeedAppearances=False),
    setting(page, Rotate=0, Tabs="/S", CropBox=[0, 0, 595.276, 841.89], MediaBox=[0.0, 0, 595.2756, 841.8898]),
    setting(page, Annots=lambda writer: writer.add_object(generic.ArrayObject(page(writer)["/Annots"]))),
    thread,
    annotation(box=[40, 620, 20, 600]),
]


@pytest.fixture(scope="module")
def travelled():
    """Everything harmless at once between the signatures, and more of it after them."""
    between = signed(stamped(updated(HALF, *HARMLESS)), "checked")
    writer = pypdf.PdfWriter(io.BytesIO(updated(between, drop_last_annotation, with_xref_stream)), incremental=True)
    writer.add_annotation(3, pypdf.annotations.Text(rect=IN_MARGIN, text="Last"))
    writer.add_metadata({"/Subject": "Archived"})
    writer.write(output := io.BytesIO())
    return output.getvalue()


def test_harmless_additions_are_listed_and_stop_nothing(travelled, read, faults):
    assert faults(travelled) == ""
    assert list(dict.fromkeys(additions(read(travelled)))) == [
        'a note on page 2 by Анна: "Is this right? [2J"',
        'a reply on page 2 by Bob: "Yes"',
        'a reply on page 2 by Bob, marking it Accepted: ""',
        'a note on page 2 by an unnamed author: ""',
        'a note on page 4 by an unnamed author: "Last"',
        "validation data was added: certificates or revocation data, which change no page",
    ]
    assert additions(read(WHOLE)) == []


def test_what_is_accepted_looks_the_same_to_poppler(travelled, tool):
    def drawn(content, number):
        command = [tool("pdftoppm"), "-gray", "-f", str(number), "-l", str(number), "-r", "72", "-"]
        return Image.open(io.BytesIO(subprocess.run(command, input=content, capture_output=True).stdout))

    left, bottom, right, top = map(float, field(1)(opened(WHOLE))["/Rect"])
    icons = (18, 119, 46, 348)
    for number, allowed in {1: (left - 2, 840 - top, right + 2, 844 - bottom), 2: icons, 3: None, 4: icons}.items():
        difference = ImageChops.difference(drawn(HALF, number), drawn(travelled, number))
        assert bool(difference.getbbox()) == bool(allowed)
        difference.paste(0, tuple(map(int, allowed or (0, 0, 0, 0))))
        assert difference.getbbox() is None


def test_poppler_signs_a_role_and_another_follows(tmp_path, tool, faults, read):
    (tmp_path / "in.pdf").write_bytes(UNSIGNED)
    for program, arguments in (
        ("certutil", "-N -d sql:. --empty-password"),
        ("certutil", "-S -d sql:. -x -n key -s CN=Test -t C,C,C -z in.pdf -g 1024"),
        ("pdfsig", "-nssdir sql:. -nick key -sign prepared in.pdf out.pdf"),
    ):
        subprocess.run([tool(program), *arguments.split()], cwd=tmp_path, check=True, capture_output=True)
    content = (tmp_path / "out.pdf").read_bytes()
    assert faults(content) == ""
    content = signed(content, "checked")
    assert (faults(content), len(read(content).reader.embedded_signatures)) == ("", 2)


def test_a_note_from_before_the_signatures_is_listed_even_once_edited(read, faults):
    content = updated(UNSIGNED, annotation(T="Bob", Contents="Too thin"))
    assert additions(read(content)) == ['a note on page 2 by Bob: "Too thin"']
    content = updated(signed(content, "prepared"), setting(last_annotation, Contents="Fine"))
    assert faults(content) == ""
    assert additions(read(content))[1] == 'a note on page 2 by Bob: "Too thin" (as signed; since edited or deleted)'


def test_glyphs_are_found_where_another_reader_finds_them():
    _, glyphs, _ = printed()
    marks = marks_on(page(opened(WHOLE)))
    for glyph in (glyph for glyph in glyphs if glyph["text"].isdigit() or glyph["text"].islower()):
        x, y = (glyph["x0"] + glyph["x1"]) / 2, glyph["matrix"][5] + 2
        assert [vital for box, vital in marks if box.left < x < box.right and box.bottom < y < box.top] == [
            glyph["text"].isdigit()
        ]


def test_figures_count_as_print_but_rules_do_not():
    drawing = b"0 0 m 9 0 l S 0 0 m 5 5 l W n 2 0 0 2 10 10 cm 0 0 m 3 4 l S /Picture Do"
    resources = {"/XObject": {"/Picture": ({"/Subtype": "/Image"}, b"")}}
    sheet = convert(opened(WHOLE), {"/Contents": ({}, drawing), "/Resources": resources})
    assert [mark.box for mark in marks_on(sheet)] == [(10, 10, 16, 18), (10, 10, 12, 12)]


def test_a_viewers_icon_may_lie_on_words(faults):
    writer = opened(WHOLE, annotation(box=on("Summary", 10)))
    assert is_harmless_note(page(writer)["/Annots"][-1], page(writer))
    assert faults(updated(WHOLE, annotation(box=on("Summary", 10)))) == ""
    for other in (annotation(box=on(r"\d\.\d+")), annotation(box=LARGE), annotation("/Stamp")):
        other(writer)
        assert not is_harmless_note(last_annotation(writer), page(writer))


def test_a_window_may_stay_open_beside_the_page(faults):
    window = annotation("/Popup", BESIDE["/Rect"], Open=True)
    note = setting(lambda writer: page(writer)["/Annots"][-2].get_object(), Open=True, Popup=BESIDE)
    assert faults(updated(WHOLE, annotation(AP=painted()), window, note)) == ""


def several(*changes):
    return lambda writer: [change(writer) for change in changes]


def new_field(name="extra", box=None):
    return lambda writer: fields.append_signature_field(writer, fields.SigFieldSpec(name, box=box))


def overwrite_content(writer):
    """The number of the page's content is used again, for a certificate."""
    writer.objects[0, CONTENT] = generic.StreamObject(stream_data=b"")
    setting(root, DSS={"/Certs": [generic.IndirectObject(CONTENT, 0, writer)]})(writer)


def lead_elsewhere(writer):
    target = [tree(writer)["/Kids"].raw_get(0), *list(last_annotation(writer)["/Dest"])[1:]]
    setting(last_annotation, Dest=target)(writer)


def font(writer):
    return next(iter(page(writer)["/Resources"]["/Font"].values())).get_object()


def tree(writer):
    return writer.root["/Pages"]


def attachment(writer):
    return writer.root["/AF"][0].get_object()


KINDS = ("FreeText", "Stamp", "Square", "Ink", "Redact", "Watermark", "Link", "FileAttachment", "Widget")
TAMPERING = [
    *((annotation(f"/{kind}"), f"page 2: an annotation of the kind {kind} was added") for kind in KINDS),
    (annotation("/Highlight"), "take the file again as it was signed"),
    (setting(last_annotation, Border=[0, 0, 9]), "page 2: an annotation of the kind Link"),
    (drop_last_annotation, "page 2: a link or a signature field was removed"),
    (annotation(box=LARGE), "page 2: a note is larger than an icon"),
    (annotation(box=[550, 760, 60, 640]), "larger than an icon"),
    (annotation(AP=painted(500, 500)), "not confined to an icon"),
    (annotation(AP=painted(0, 0)), "not confined to an icon"),
    (annotation(AP=painted(Matrix=[30, 0, 0, 30, 0, 0])), "not confined to an icon"),
    (annotation(AP=painted() | {"/R": {"/On": painted(500)["/N"]}}), "not confined to an icon"),
    (annotation(BS={"/W": 300}), "border wider"),
    (annotation(Border=[0, 0, 300]), "border wider"),
    (annotation(AA={"/PO": SCRIPT}), "carries an action"),
    (annotation(Open=True), "left open"),
    (annotation("/Popup", LARGE, Open=True), "left open"),
    (annotation("/Popup", [20, 700, 20, 700], Open=True), "left open"),
    (annotation("/Popup", LARGE, Open=True, Popup=BESIDE), "left open"),
    (annotation(Open=True, Popup=BESIDE | {"/Rect": LARGE}), "left open"),
    (annotation(Open=True, Popup=BESIDE | {"/Subtype": "/Square"}), "left open"),
    (annotation("/Popup", LARGE, AP=painted()), "a drawing of its own"),
    (lambda writer: annotation(box=on(r"\d\.\d+"))(writer), "page 2: a note hides a number"),
    (lambda writer: annotation(box=on(r"\d\.\d+", -12, size=1))(writer), "hides a number"),
    (lambda writer: annotation(box=on("PASS"))(writer), "or a verdict"),
    (lambda writer: annotation(box=on("Summary", 10), AP=painted())(writer), "on or against the print"),
    (lambda writer: annotation(box=on("Summary", -23), AP=painted())(writer), "on or against the print"),
    (annotation(box=[510, 175, 520, 185], on=0, AP=painted(10, 10)), "page 1: a note with an icon of its own"),
    (several(*(annotation(box=[20, y, 40, y + 20]) for y in range(500, 600, 20))), "tiled together"),
    (lambda writer: [annotation(box=on("Summary", x))(writer) for x in (0, 20)], "tiled together"),
    (several(*(annotation(box=[x, 700, x + 24, 724]) for x in range(70, 540, 30))), "many notes lie on the print"),
    (setting(page, Contents=BLANK), "page 2: its content"),
    (lambda writer: writer.add_stream_to_page(1, convert(writer, BLANK)), "page 2: its content"),
    (lead_elsewhere, "page 2: an annotation of the kind Link"),
    (overwrite_content, "page 2: its content"),
    (setting(font, Encoding="/Identity-V"), "its fonts or drawings"),
    (setting(page, CropBox=[0, 0, 595, 400]), "page 2: its size"),
    (setting(page, MediaBox=[0, 0, 595.275591, 841.0]), "page 2: its size"),
    (setting(page, AA={"/O": SCRIPT}), "page 2: an action or a script"),
    (setting(root, OpenAction=SCRIPT), "an action or a script"),
    (setting(root, OCProperties={"/OCGs": []}), "the optional content"),
    (setting(root, Unheard=1), "the entry '/Unheard'"),
    (setting(tree, Rotate=180), "the list of pages"),
    (setting(tree, Kids=lambda writer: list(tree(writer)["/Kids"])[:-1]), "the list of pages"),
    (setting(attachment, EF={"/F": BLANK}), "the attachments"),
    (setting(attachment, UF="other.yaml"), "the attachments"),
    (setting(form, NeedAppearances=True), "'/NeedAppearances' of the form"),
    (setting(form, Fields=lambda writer: list(form(writer)["/Fields"])[:1]), "one was removed"),
    (
        setting(form, Fields=lambda writer: list(form(writer)["/Fields"]) * 2),
        "one name",
    ),
    (setting(field(1), Rect=LARGE), "page 1: the field 'checked' was moved"),
    (setting(field(1), AP=painted()), "'checked' was given an appearance without being signed"),
    (setting(field(0), AP=painted()), "'prepared' looks different"),
    (setting(field(1), AA={"/E": SCRIPT}), "'checked' was altered"),
    (new_field(box=LARGE), "page 1: the field 'extra' was added, and shows"),
    (new_field(), "holds no time stamp"),
    (
        setting(page, Annots=lambda w: [*page(w)["/Annots"], form(w)["/Fields"].raw_get(0)]),
        "page 2: an annotation of the kind W",
    ),
]


@pytest.fixture(scope="module")
def half_signed():
    """Parsed once, for all the cases."""
    save = Save(HALF, len(HALF), parsed := dict(parsed_before_signing()))
    assert alterations(save, save, []) == []
    return save, parsed


@pytest.mark.parametrize(("change", "cause"), TAMPERING, ids=[cause for _, cause in TAMPERING])
def test_tampering_is_named(half_signed, change, cause):
    (before, parsed), content = half_signed, updated(HALF, VALIDATION, change)
    assert cause in "\n".join(alterations(before, Save(content, len(content), dict(parsed)), []))


def test_a_page_of_larger_units_has_no_larger_icons():
    writer = opened(WHOLE, annotation(), setting(page, UserUnit=10))
    assert not is_harmless_note(last_annotation(writer), page(writer))


def test_signing_changes_nothing_else(faults):
    assert "was moved" in faults(signed(HALF, "checked", setting(field(1), Rect=LARGE)))
    assert "'checked' was altered" in faults(signed(HALF, "checked", setting(field(1), F=12)))
    assert "up to this signature changed page 2" in faults(signed(UNSIGNED, "prepared", setting(page, Contents=BLANK)))


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ({"Rect": LARGE, "F": 2}, ""),
        ({"Rect": LARGE}, "shows on the page"),
        ({"Kids": lambda w: [w.add_object(convert(w, {"/Subtype": "/Widget", "/Rect": LARGE}))]}, "shows on the page"),
        ({"Subtype": "/Line"}, "shows on the page"),
        ({"AA": {"/PO": SCRIPT}}, "carries an action"),
    ],
)
def test_a_time_stamp_must_be_invisible(faults, entries, cause):
    found = faults(stamped(WHOLE, new_field("stamp"), setting(field(2), **entries)))
    assert cause in found and bool(found) == bool(cause)


def test_an_appearance_must_keep_to_its_field(faults, monkeypatch):
    monkeypatch.setattr("pyhanko.sign.signers.cms_embedder.SigAppearanceSetup.apply", lambda *_, **__: None)
    assert "not confined to its box" in faults(signed(HALF, "checked", setting(field(1), AP=painted(0, 0))))
    assert "shows on the page" in faults(stamped(WHOLE, new_field("stamp"), setting(field(2), AP=painted())))


def test_a_change_that_was_signed_fails_though_it_is_undone(faults):
    covered = updated(HALF, annotation("/Square", LARGE))
    assert "kind Square" in faults(updated(signed(covered, "checked"), drop_last_annotation))
    assert faults(signed(updated(covered, drop_last_annotation), "checked")) == ""


def test_an_object_may_not_change_its_meaning_through_another(faults):
    def indirect_kind(writer):
        annotation(writer.add_object(generic.NameObject("/Text")))(writer)

    content = signed(updated(HALF, indirect_kind), "checked")
    kind = last_annotation(opened(content)).raw_get("/Subtype").idnum
    assert "kind Square" in faults(by_hand(content, {kind: b"/Square"}))


def test_a_stream_may_not_change_its_length_through_another_object(faults):
    stream = b"<</Length %d 0 R>>\nstream\nq\nendstream\nendobj Q\nendstream" % (NEW + 1)
    content = signed(by_hand(UNSIGNED, {CONTENT: stream, NEW + 1: b"1"}), "prepared")
    assert "page 2: its content" in faults(by_hand(content, {NEW + 1: b"20"}))


def test_a_reference_keeps_its_generation(faults):
    sheet = page(opened(WHOLE))
    sheet.write_to_stream(body := io.BytesIO())
    other = body.getvalue().replace(b" %d 0 R" % CONTENT, b" %d 1 R" % CONTENT)
    assert "cannot be read" in faults(by_hand(WHOLE, {sheet.container_ref.idnum: other}))


def test_an_update_may_not_encrypt():
    content = by_hand(WHOLE, {}, trailer=b"/Encrypt 1 0 R")
    with pytest.raises(Unsound, match="root of the document"):
        check_layout(content, Save(content, len(WHOLE), {}), Save(content, len(content), {}))


def with_stale_reference():
    """A note's number goes to an object of the next generation, which some viewers would show in its place."""
    noted = updated(WHOLE, annotation())
    update = by_hand(
        noted, {page(opened(noted))["/Annots"].raw_get(-1).idnum: b"<</Subtype/Square/Rect[0 0 500 500]>>"}
    )[len(noted) :]
    return noted + update.replace(b" 0 obj", b" 1 obj").replace(b"00000 n", b"00001 n")


def with_small_size():
    return WHOLE + re.sub(rb"/Size \d+", b"/Size %d" % NEW, updated(WHOLE, with_xref_stream)[len(WHOLE) :])


def with_hybrid_table():
    index = b"<</Type/XRef/Size %d/W[1 1 1]/Index[0 0]/Length 0>>\nstream\n\nendstream" % (NEW + 1)
    return by_hand(WHOLE, {NEW: index}, trailer=b"/XRefStm %d" % len(WHOLE))


def with_new_root():
    return updated(
        WHOLE, lambda writer: setattr(writer, "_root", writer.add_object(convert(writer, dict(writer.root))))
    )


def with_packed_differently():
    data = page(opened(WHOLE))["/Contents"][1].get_object().data
    packed = zlib.compress(data)
    about = b"<</Filter/FlateDecode/DecodeParms<</Predictor 1>>/Length %d>>" % len(packed)
    return by_hand(WHOLE, {CONTENT: about + b"\nstream\n" + packed + b"\nendstream"})


def with_other_padding(content):
    place = content.rindex(b"00>")
    return content[:place] + b"1" + content[place + 1 :]


UNLISTED = b"%d 0 obj\n%s\nendobj\n" % (CONTENT, EMPTY)
PLAIN = by_hand(WHOLE, {NEW: b"1"}, before=b"\r\n% another program\n")
BROKEN = [
    (lambda: by_hand(WHOLE, {}, b"%d 1\n0000000000 00001 f \n" % CONTENT), "page 2: its content"),
    (lambda: by_hand(WHOLE, {}, b"%d 1\n0000000000 65535 f \n" % CONTENT), "page 2: its content"),
    (with_packed_differently, "page 2: its content"),
    (lambda: by_hand(WHOLE, {NEW: b"1"}, before=UNLISTED), "belong to none of its objects"),
    (lambda: by_hand(WHOLE, {NEW: b"(\n%s)" % UNLISTED}), "belong to none of its objects"),
    (lambda: WHOLE + PLAIN[len(WHOLE) :].replace(b"startxref", UNLISTED + b"startxref"), "belong to none"),
    (lambda: by_hand(WHOLE, {NEW: b"1"}, b"%d 1\n0000000000 00001 f \n" % NEW), "lists its objects twice"),
    (with_hybrid_table, "lists its objects twice"),
    (with_stale_reference, "a later update cannot be read"),
    (lambda: updated(WHOLE, setting(tree, Kids=lambda w: list(tree(w)["/Kids"]) * 2)), "holds a page twice"),
    (with_small_size, "more objects than it declares"),
    (lambda: by_hand(PLAIN, {}).replace(PLAIN, PLAIN[:-4] + b"   \n"), "does not continue the file"),
    (with_new_root, "the root of the document"),
    (lambda: WHOLE + re.sub(rb"/Root \d+ 0 R", b"", PLAIN[len(WHOLE) :]), "the root of the document"),
    (lambda: by_hand(WHOLE, {NEW: b"<</A 1/A 2>>"}), "a later update cannot be read"),
    (lambda: PLAIN + b"\n", "1 bytes were appended after the last update"),
    (lambda: PLAIN + UNLISTED + PLAIN[PLAIN.rindex(b"startxref") :], "appended after the last update"),
    (lambda: PLAIN[:-20], "appended after the last signature"),
    (lambda: with_other_padding(PLAIN), "padding of the last signature"),
    (lambda: with_other_padding(stamped(WHOLE)), "padding of the last signature"),
    (lambda: stamped(WHOLE) + b"junk", "4 bytes were appended"),
]


@pytest.mark.parametrize(("make", "cause"), BROKEN, ids=[cause for _, cause in BROKEN])
def test_a_file_that_readers_could_disagree_on_fails(faults, make, cause):
    assert cause in faults(make())


def test_a_freed_object_is_gone_for_every_reader_of_ours(read):
    reader = read(by_hand(WHOLE, {}, b"%d 1\n0000000000 65535 f \n" % CONTENT)).reader
    assert isinstance(generic.Reference(CONTENT, 0, reader).get_object(), generic.NullObject)


def test_a_plain_update_and_a_freed_note_pass(faults):
    assert faults(PLAIN[:-1] + b"\r\n") == faults(PLAIN[:-1]) == ""
    noted = updated(WHOLE, annotation())
    number = page(opened(noted))["/Annots"].raw_get(-1).idnum
    assert faults(by_hand(noted, {}, b"%d 1\n0000000000 00001 f \n" % number)) == ""


@pytest.mark.parametrize("shift", [(1, 0, 0, 0), (0, -1, 0, 0), (0, 0, 0, -9), (0, 0, 0, 9)])
def test_a_signature_must_cover_all_but_itself(read, shift):
    pdf = read(WHOLE)
    last = pdf.reader.embedded_signatures[-1]
    last.byte_range = [value + step for value, step in zip(last.byte_range, shift, strict=True)]
    assert tampering(pdf, last) == ["the signature does not cover all of the document"]
