"""Signing keys and certificates."""

import datetime
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from pyhanko.sign.signers import SimpleSigner

from calc.project.problems import refuse
from calc.render.output import write_atomically

_LONGEST_NAME = 64


def key_files(out: Path, name: str) -> tuple[Path, Path]:
    """The key and its certificate, neither of which may exist yet."""
    if not 0 < len(name.strip().encode()) <= _LONGEST_NAME:
        raise refuse(
            f"a certificate's name has 1 to {_LONGEST_NAME} bytes, and a Cyrillic letter takes two: use initials"
        )
    if not out.name or out.suffix.lower() == ".pem":
        raise refuse("the certificate takes the .pem name: end the key's own with .p12", out)
    for path in (out, out.with_suffix(".pem")):
        if path.exists():
            raise refuse("this file exists, and a key is never overwritten: choose another --out", path)
    return out, out.with_suffix(".pem")


def generate_key(name: str, password: str, years: int, key_file: Path, certificate_file: Path) -> None:
    key, now = rsa.generate_private_key(65537, 3072), datetime.datetime.now(datetime.UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name.strip())])
    only_signing = x509.KeyUsage(True, True, False, False, False, False, False, False, False)
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - datetime.timedelta(days=1))  # a colleague's clock may be behind
        .not_valid_after(now + datetime.timedelta(days=365.25 * years))
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(only_signing, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    locked = serialization.BestAvailableEncryption(password.encode())
    bundle = pkcs12.serialize_key_and_certificates(b"stressbook", key, certificate, None, locked)
    write_atomically(key_file, bundle, overwrite=False, mode=0o600)
    write_atomically(certificate_file, certificate.public_bytes(serialization.Encoding.PEM), overwrite=False)


def load_key(path: Path, password: str) -> SimpleSigner:
    content = path.read_bytes()
    try:
        signer: SimpleSigner = SimpleSigner.load_pkcs12_data(content, [], password.encode() or None)
    except (ValueError, AttributeError):
        raise refuse(
            "wrong password, or this is no PKCS#12 file with a key and its certificate: check both", path
        ) from None
    return signer
