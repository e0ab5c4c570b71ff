"""Keys, certificate authorities and time authorities for tests. Times are in days from now."""

import contextlib
import datetime
import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

from asn1crypto import cms, keys
from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12
from cryptography.x509 import ocsp
from pyhanko.sign import general, signers
from pyhanko.sign.timestamps import DummyTimeStamper
from pyhanko_certvalidator.registry import SimpleCertificateStore

NOW = datetime.datetime.now(datetime.UTC).replace(microsecond=0)
USAGES = "sign commit encrypt encrypt_data agree issue list".split()  # noqa: SIM905
TIME = [x509.OID_TIME_STAMPING]


def day(number):
    return NOW + datetime.timedelta(days=number)


class Party:
    def __init__(self, name, issuer=None, days=(-100, 100), usage="sign", purposes=(), key=None, more=()):
        self.key, self.issuer = key or ec.generate_private_key(ec.SECP256R1()), issuer or self
        self.subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
        builder = x509.CertificateBuilder(
            self.issuer.subject, self.subject, self.key.public_key(), x509.random_serial_number(), *map(day, days)
        ).add_extension(x509.BasicConstraints("issue" in usage or "authority" in usage, None), True)
        if usage:
            builder = builder.add_extension(x509.KeyUsage(*(u in usage.split() for u in USAGES), False, False), True)
        if purposes:
            builder = builder.add_extension(x509.ExtendedKeyUsage(purposes), True)
        for extension in more:
            builder = builder.add_extension(extension, False)
        self.x509 = builder.sign(self.issuer.key, hashes.SHA256())
        self.der, self.pem = self.x509.public_bytes(Encoding.DER), self.x509.public_bytes(Encoding.PEM)
        self.certificate = asn1.Certificate.load(self.der)

    def private(self, encoding=Encoding.DER):
        return self.key.private_bytes(encoding, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())

    @property
    def p12(self):
        return pkcs12.serialize_key_and_certificates(b"k", self.key, self.x509, None, serialization.NoEncryption())

    @property
    def signer(self):
        return signers.SimpleSigner(
            self.certificate, keys.PrivateKeyInfo.load(self.private()), SimpleCertificateStore()
        )

    def crl(self, *revoked, since=-5, as_of=-1, entry=(), scope=None, encoding=Encoding.DER):
        builder = x509.CertificateRevocationListBuilder(self.subject, day(as_of), day(as_of + 0.5))
        for party in revoked:
            line = x509.RevokedCertificateBuilder(party.x509.serial_number, day(since))
            for extension in entry:
                line = line.add_extension(extension, False)
            builder = builder.add_revoked_certificate(line.build())
        if scope:
            builder = builder.add_extension(scope, True)
        return builder.sign(self.key, hashes.SHA256()).public_bytes(encoding)

    def ocsp(self, party, status="REVOKED", since=-5, issuer=None):
        issuer = issuer or party.issuer
        revoked = day(since) if status == "REVOKED" else None
        builder = ocsp.OCSPResponseBuilder().add_response(
            party.x509, issuer.x509, hashes.SHA1(), ocsp.OCSPCertStatus[status], day(-1), None, revoked, None
        )
        builder = builder.responder_id(ocsp.OCSPResponderEncoding.HASH, self.x509).certificates([self.x509])
        return builder.sign(self.key, hashes.SHA256()).public_bytes(Encoding.DER)


class Clock(DummyTimeStamper):
    """pyHanko's own takes only RSA keys, which are slow."""

    def __init__(self, party, at=0, key=None):
        super().__init__(party.certificate, None, fixed_dt=day(at))
        self.key = key or party.key

    def _sign_tst_info(self, tst_info_data, md_algorithm, dt):
        values = {
            "content_type": "tst_info",
            "signing_certificate": general.as_signing_certificate(self.tsa_cert),
            "message_digest": hashlib.new(md_algorithm, tst_info_data).digest(),
        }
        attributes = cms.CMSAttributes([general.simple_cms_attribute(*pair) for pair in values.items()])
        return self.key.sign(attributes.dump(), ec.ECDSA(getattr(hashes, md_algorithm.upper())())), attributes

    def _build_signed_data(self, tst_info_data, md_algorithm, *rest):
        data = super()._build_signed_data(tst_info_data, md_algorithm, *rest)
        data["signer_infos"][0]["signature_algorithm"] = {"algorithm": f"{md_algorithm}_ecdsa"}
        return data


@contextlib.contextmanager
def serving(answer):
    """The address of a server on loopback. `answer` takes a request's body, and gives a body or an HTTP status."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = answer(self.rfile.read(int(self.headers.get("Content-Length", 0))))
            with contextlib.suppress(OSError):
                self.send_response(body if isinstance(body, int) else 200)
                self.send_header("Location", "/elsewhere")
                self.end_headers()
                self.wfile.write(b"" if isinstance(body, int) else body)

        do_GET = do_POST

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()
