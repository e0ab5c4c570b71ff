"""What other PDF programs do to a release. Each function takes a file's bytes, and gives them as they become."""

import datetime
import io
import re
from functools import cache

from asn1crypto import keys
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers, timestamps
from pyhanko_certvalidator.registry import SimpleCertificateStore

from calc.review.pdf.parser import Parser

IN_MARGIN = [20, 700, 40, 720]


@cache
def identity(is_clock=False):
    key = rsa.generate_private_key(65537, 1024) if is_clock else ec.generate_private_key(ec.SECP256R1())
    name, now = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Test")]), datetime.datetime.now(datetime.UTC)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now, now + datetime.timedelta(1))
    der, plain = serialization.Encoding.DER, serialization.NoEncryption()
    certificate = asn1_x509.Certificate.load(builder.sign(key, hashes.SHA256()).public_bytes(der))
    return certificate, keys.PrivateKeyInfo.load(key.private_bytes(der, serialization.PrivateFormat.PKCS8, plain))


def opened(content, *changes):
    writer = IncrementalPdfFileWriter.from_reader(Parser(content))
    for change in changes:
        change(writer)
    return writer


def updated(content, *changes):
    opened(content, *changes).write(output := io.BytesIO())
    return output.getvalue()


def signed(content, role, *changes):
    signer, about = signers.SimpleSigner(*identity(), SimpleCertificateStore()), signers.PdfSignatureMetadata(role)
    return signers.sign_pdf(opened(content, *changes), about, signer, bytes_reserved=2400).getvalue()


def stamped(content, *changes):
    stamper = signers.PdfTimeStamper(timestamps.DummyTimeStamper(*identity(is_clock=True)), "stamp")
    return stamper.timestamp_pdf(opened(content, *changes), "sha256", bytes_reserved=4000).getvalue()


def by_hand(content, objects, lines=b"", trailer=b"", before=b""):
    """An update with a table of our own writing. `objects` are bodies by number."""
    reader, table = Parser(content), b"xref\n0 1\n0000000000 65535 f \n"
    size, content = max([reader.trailer["/Size"] - 1, *objects]) + 1, content + before
    for number, body in objects.items():
        table += b"%d 1\n%010d 00000 n \n" % (number, len(content))
        content += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    about = b"/Size %d/Root %d 0 R/Prev %d" % (size, reader.root_ref.idnum, reader.last_startxref)
    return content + table + lines + b"trailer\n<<%s%s>>\nstartxref\n%d\n%%%%EOF\n" % (about, trailer, len(content))


def saves(content):
    return [content[: found.end()] for found in re.finditer(rb"%%EOF\n", content)]


def convert(writer, value):
    """Text that starts with a slash is a name, and a pair of entries and bytes is a stream."""
    match value:
        case generic.PdfObject():
            return value
        case dict():
            return generic.DictionaryObject({generic.NameObject(k): convert(writer, v) for k, v in value.items()})
        case (entries, bytes(data)):
            return writer.add_object(generic.StreamObject(convert(writer, entries), stream_data=data))
        case list():
            return generic.ArrayObject(convert(writer, member) for member in value)
        case str():
            return generic.NameObject(value) if value.startswith("/") else generic.TextStringObject(value)
        case bool():
            return generic.BooleanObject(value)
    return generic.FloatObject(str(value)) if isinstance(value, float) else generic.NumberObject(value)


def page(writer, index=1):
    return writer.find_page_for_modification(index)[0].get_object()


def root(writer):
    return writer.root


def form(writer):
    return writer.root["/AcroForm"]


def field(index):
    return lambda writer: form(writer)["/Fields"][index].get_object()


def last_annotation(writer):
    return page(writer)["/Annots"][-1].get_object()


def setting(find, **entries):
    """An entry may be a function of the writer."""

    def change(writer):
        target = find(writer)
        for key, value in entries.items():
            target[generic.NameObject(f"/{key}")] = convert(writer, value(writer) if callable(value) else value)
        writer.update_container(target)

    return change


def painted(width=20, height=20, **more):
    entries = {"/Subtype": "/Form", "/BBox": [0, 0, width, height]} | {f"/{k}": v for k, v in more.items()}
    return {"/N": (entries, b"1 0.8 0 rg -999 -999 2000 2000 re f")}


def annotation(kind="/Text", box=IN_MARGIN, on=1, **more):
    def change(writer):
        entries = {"/Subtype": kind, "/Rect": box, "/F": 28} | {f"/{key}": value for key, value in more.items()}
        writer.register_annotation(
            writer.find_page_for_modification(on)[0], writer.add_object(convert(writer, entries))
        )

    return change
