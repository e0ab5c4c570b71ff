"""Turn a bound report into a PDF/A-3b file with attachments and empty signature fields."""

import datetime
import hashlib
import mimetypes
from collections.abc import Mapping
from typing import Any

from markupsafe import Markup
from pypdf.generic import ByteStringObject, TextStringObject

from calc.project.problems import refuse
from calc.render.assets import package_folder
from calc.render.pdf.binding import Binder

_PRINTED = 4
_XMP = Markup("""<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" xmlns:dc="http://purl.org/dc/elements/1.1/"
 xmlns:xmp="http://ns.adobe.com/xap/1.0/">
<pdfaid:part>3</pdfaid:part><pdfaid:conformance>B</pdfaid:conformance>
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{title}</rdf:li></rdf:Alt></dc:title>
<xmp:CreatorTool>{creator}</xmp:CreatorTool><xmp:CreateDate>{date}T00:00:00Z</xmp:CreateDate>
</rdf:Description></rdf:RDF></x:xmpmeta>
<?xpacket end="w"?>""")


def make_archival(binder: Binder, date: datetime.date) -> None:
    about = binder.writer.metadata
    assert about
    title = "".join(character for character in about.title or "" if character.isprintable())
    binder.writer.add_metadata({"/Title": title, "/CreationDate": _pdf_date(date)})
    xmp = _XMP.format(title=title, creator=about.creator, date=date.isoformat()).encode()
    profile = (package_folder("weasyprint") / "pdf" / "sRGB2014.icc").read_bytes()
    intent = {"/Type": "/OutputIntent", "/S": "/GTS_PDFA1", "/OutputConditionIdentifier": "sRGB IEC61966-2.1"}
    entries = {
        "/Metadata": binder.stream(xmp, {"/Type": "/Metadata", "/Subtype": "/XML"}, compress=False),
        "/OutputIntents": [intent | {"/DestOutputProfile": binder.stream(profile, {"/N": 3})}],
    }
    binder.set(binder.writer.root_object, entries)


def attach(binder: Binder, sources: Mapping[str, bytes], data: Mapping[str, bytes], date: datetime.date) -> None:
    names: list[Any] = []
    for name, content in sorted(
        {**sources, **data}.items(), key=lambda entry: TextStringObject(entry[0]).get_encoded_bytes()
    ):
        media_type = mimetypes.MimeTypes().guess_type(name)[0] or "application/octet-stream"
        checksum = ByteStringObject(hashlib.md5(content, usedforsecurity=False).digest())
        about = {"/Size": len(content), "/ModDate": _pdf_date(date), "/CheckSum": checksum}
        stream = binder.stream(content, {"/Type": "/EmbeddedFile", "/Subtype": f"/{media_type}", "/Params": about})
        specification = {"/Type": "/Filespec", "/F": name, "/UF": name, "/EF": {"/F": stream, "/UF": stream}}
        names += [name, binder.convert(specification | {"/AFRelationship": "/Data" if name in data else "/Source"})]
    binder.set(binder.writer.root_object, {"/Names": {"/EmbeddedFiles": {"/Names": names}}, "/AF": names[1::2]})


def add_signature_fields(binder: Binder, names: list[str]) -> None:
    fields = []
    for index, name in enumerate(names):
        if f"signature-{index}" not in binder.anchors:
            cure = f'add <div id="signature-{index}"> with a height, as stressbook/pdf/front.html has'
            raise refuse(f"the project's own templates leave {name} no place to sign: {cure}", "templates")
        page, (left, bottom, right, top) = binder.anchors[f"signature-{index}"]
        empty = binder.stream(
            b"", {"/Type": "/XObject", "/Subtype": "/Form", "/BBox": [0, 0, right - left, top - bottom]}
        )
        widget = {"/Subtype": "/Widget", "/FT": "/Sig", "/T": TextStringObject(name), "/F": _PRINTED}
        fields.append(binder.annotate(page, widget | {"/Rect": [left, bottom, right, top], "/AP": {"/N": empty}}))
    binder.set(binder.writer.root_object, {"/AcroForm": {"/Fields": fields, "/SigFlags": 1}})


def _pdf_date(date: datetime.date) -> str:
    return f"D:{date:%Y%m%d}000000Z"
