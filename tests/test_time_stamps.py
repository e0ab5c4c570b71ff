"""Time stamps, revocation, bound roles and tokens, in a release."""

import io
import subprocess
import sys
import threading
from pathlib import Path
from unittest.mock import Mock

import pytest
from asn1crypto import crl, tsp
from asn1crypto import pdf as adobe
from asn1crypto.keys import PrivateKeyInfo
from authorities import TIME, Clock, Party, day, serving
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding
from other_programs import annotation, root, setting, updated
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers
from pyhanko.sign.signers.pdf_cms import PdfCMSSignedAttributes
from support import PROJECT, commit, run, write
from support import ROOT as REPOSITORY

from calc.project.releases import Audit, Correction
from calc.review import archive, verify
from calc.review.content import Content
from calc.review.pdf.document import ReleasedPdf, Unsound
from calc.review.seals import signing
from calc.review.seals.signatures import breaches, examine

ROOT = Party("Root", usage="issue list")
ANN, BOB, CLOCK = Party("Ann", ROOT), Party("Bob", ROOT), Party("Clock", purposes=TIME)
EXPIRED = Party("Expired", ROOT, (-100, -10))
SHEET = "kind: custom\ntitle: Tie\ninputs: {F: 2 kN}\nsteps: {margin: 6 kN / F}\nchecks: {strength: margin >= 1.5}\n"


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """Anyone may sign as prepared, and only Bob as checked."""
    settings = PROJECT + "signatories: {prepared: , checked: {name: Bob, certificate: bob.pem}}\n"
    folder = write(tmp_path_factory.mktemp("p"), {"project.yaml": settings, "components/tie.yaml": SHEET})
    commit(write(folder, {"bob.pem": BOB.pem}))
    assert run("release", folder).status == 0
    return (folder / "releases/T-001-A.pdf").read_bytes()


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    files = {"ann.p12": ANN.p12, "bob.p12": BOB.p12, "root.pem": ROOT.pem, "clock.pem": CLOCK.pem}
    monkeypatch.chdir(write(tmp_path, files))
    monkeypatch.setenv("STRESSBOOK_KEY_PASSWORD", "")


@pytest.fixture
def content(monkeypatch):
    """Spares calculating and drawing where only the signatures matter."""
    found = Content(Audit(), None)
    monkeypatch.setattr(signing, "examine_content", lambda _: found)
    monkeypatch.setattr(verify, "examine_content", lambda _, quick, meanwhile: meanwhile() or found)
    return found


def saved(pdf):
    Path("r.pdf").write_bytes(pdf)
    return Path("r.pdf")


def signed(pdf, party, role="prepared", clock=None, signer=None):
    about, writer = signers.PdfSignatureMetadata(role, "sha256"), IncrementalPdfFileWriter(io.BytesIO(pdf))
    return signers.sign_pdf(writer, about, signer or party.signer, clock).getvalue()


def stamped(pdf, clock, field=None):
    stamper = signers.PdfTimeStamper(clock, field)
    return stamper.timestamp_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), "sha256").getvalue()


def verdict(pdf, *more):
    """What verify says, and its failures but for the role that these tests leave unsigned."""
    said = run("verify", saved(pdf), "--trust", "root.pem", "clock.pem", *more).out
    assert "Not checked" in said
    return said, "\n".join(line for line in said.splitlines() if "FAILED:" in line and "checked is missing" not in line)


def answers(clock, change=lambda request: None):
    def answer(body):
        change(request := tsp.TimeStampReq.load(body))
        return clock.request_tsa_response(request).dump()

    return answer


def sign(*more, role="prepared"):
    return run("sign", "r.pdf", "--role", role, *(more or ["--key", "ann.p12"]))


def test_stamps_before_between_and_after_the_signatures(released, tool, monkeypatch):
    monkeypatch.setattr(signing, "examine_content", lambda _: Content(Audit(), None))
    saved(released)
    write(Path(), {"old.crl": ROOT.crl(as_of=-9), "bob.ocsp": ROOT.ocsp(BOB, "GOOD")})
    with serving(answers(Clock(CLOCK))) as url:
        assert run("timestamp", "r.pdf", "--timestamp", url).status == 0
        assert "Still to sign: checked." in sign("--key", "ann.p12", "--timestamp", url).err
        saved(stamped(Path("r.pdf").read_bytes(), Clock(Party("Stranger", purposes=TIME))))
        assert "Every role has signed" in sign("--key", "bob.p12", role="checked").err
        assert run("timestamp", "r.pdf", "--timestamp", url, "--embed", "old.crl", "bob.ocsp", "root.pem").status == 0
    outcome = run("verify", "r.pdf", "--trust", "root.pem", "clock.pem")
    assert outcome.status == 0, outcome
    for words in (
        f"trusted time {day(0):%Y-%m-%d %H:%M:%S} UTC  revocation checked as of {day(-9):%Y-%m-%d}",
        f"revocation checked as of {day(-1):%Y-%m-%d}",
        "by Stranger is no proof of time",
        "nothing that they signed was changed",
        "Not checked: revocation of the certificates of Clock,",
    ):
        assert words in outcome.out
    assert "own clock" not in outcome.out and "not used" not in outcome.out
    assert archive.Release.model_validate_json(archive.summary_of(Path("r.pdf"))).is_signed
    report = subprocess.run([tool("pdfsig"), "-nocert", "r.pdf"], capture_output=True, text=True).stdout
    assert report.count("Signature is Valid") == 2


def test_only_a_trusted_stamp_that_covers_it_outlasts_a_certificate(released, content):
    plain, old = signed(released, EXPIRED), Party("Old clock", ROOT, (-100, -15), purposes=TIME)
    renewable = signed(released, EXPIRED, clock=Clock(old, -20))
    for pdf in (stamped(plain, Clock(CLOCK, -20)), stamped(renewable, Clock(CLOCK, -16))):
        said, failures = verdict(pdf)
        assert not failures and f"trusted time {day(-20):%Y-%m-%d}" in said
    for pdf in (renewable, stamped(plain, Clock(CLOCK, -5)), signed(stamped(released, Clock(CLOCK, -20)), EXPIRED)):
        assert "expired on" in verdict(pdf)[1]
    assert "not valid before" in verdict(signed(released, Party("New", ROOT, (-1, 9)), clock=Clock(CLOCK, -5)))[1]


def test_a_broken_stamp_is_damage(released, content):
    forger, plain = Clock(CLOCK, key=ANN.key), signed(released, ANN)
    assert "is broken: its own signature" in verdict(signed(released, ANN, clock=forger))[1]
    assert "is broken: its own signature" in verdict(stamped(plain, forger))[1]
    assert examine(ReleasedPdf(Path("r.pdf")))[0].damage
    assert "cannot be signed, since" in sign("--key", "bob.p12", role="checked").err
    with serving(answers(Clock(CLOCK))) as url:
        assert "cannot be stamped, since" in run("timestamp", "r.pdf", "--timestamp", url).err
    assert "bytes were appended" in verdict(stamped(released, Clock(CLOCK)) + b"junk")[1]


def test_a_time_authority_signs_for_no_role(released, content):
    assert "a time authority's" in verdict(signed(released, CLOCK))[1]
    failures = verdict(stamped(released, Clock(CLOCK), "prepared"))[1]
    assert "role prepared is missing" in failures and "takes up the field" in failures
    write(Path(), {"clock.p12": CLOCK.p12, "r.pdf": released})
    assert "a time authority's" in sign("--key", "clock.p12").err


def test_a_short_key_is_not_trusted(released, content):
    assert "short key" in verdict(signed(released, Party("X", ROOT, key=rsa.generate_private_key(65537, 1024))))[1]


def test_revocation_data_come_from_the_user_or_the_file(released, content):
    write(Path(), {"none.crl": ROOT.crl(), "ann.crl": ROOT.crl(ANN, encoding=Encoding.PEM)})
    plain = signed(released, ANN)
    assert "was revoked" in verdict(plain, "--revocation", "none.crl", "ann.crl")[1]
    assert "was revoked" in verdict(plain, "ann.crl")[1]
    said, failures = verdict(stamped(plain, Clock(CLOCK, -6)), "--revocation", "ann.crl")
    assert not failures and "shows that it signed earlier" in said
    assert "not trusted" in run("verify", saved(plain), "--revocation", "none.crl", "root.pem").out
    with serving(answers(Clock(CLOCK))) as url:
        assert run("timestamp", "r.pdf", "--timestamp", url, "--embed", "ann.crl").status == 0
    writer = IncrementalPdfFileWriter(io.BytesIO(Path("r.pdf").read_bytes()))
    del writer.root["/DSS"]
    writer.update_root()
    writer.write(withdrawn := io.BytesIO())
    assert "was revoked" in verdict(withdrawn.getvalue())[1]

    signer, archived = ANN.signer, adobe.RevocationInfoArchival({"crl": [crl.CertificateList.load(ROOT.crl(ANN))]})
    usual, settings = signer.async_sign, PdfCMSSignedAttributes(adobe_revinfo_attr=archived)
    signer.async_sign = lambda *given, **named: usual(*given, **named | {"signed_attr_settings": settings})
    assert "was revoked" in verdict(signed(released, ANN, signer=signer))[1]


def test_no_address_in_a_certificate_is_asked(released, content):
    asked = []
    with serving(lambda body: asked.append(body) or 404) as url:
        place = x509.UniformResourceIdentifier(url)
        more = [
            x509.CRLDistributionPoints([x509.DistributionPoint([place], None, None, None)]),
            x509.AuthorityInformationAccess(
                [x509.AccessDescription(o, place) for o in (x509.OID_OCSP, x509.OID_CA_ISSUERS)]
            ),
        ]
        for issuer in (ROOT, Party("Absent", ROOT, usage="issue")):
            write(Path(), {"ann.p12": Party("Ann", issuer, more=more).p12, "r.pdf": released})
            with serving(answers(Clock(Party("Clock", issuer, purposes=TIME, more=more)))) as clock:
                assert sign("--key", "ann.p12", "--timestamp", clock).status == 0
            assert bool(verdict(Path("r.pdf").read_bytes())[1]) == (issuer is not ROOT)
    assert not asked


def other_digest(request):
    request["message_imprint"]["hashed_message"] = bytes(32)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda _: 500, "status 500"),
        (lambda _: 302, "status 302"),
        (lambda _: b"<html>", "no time stamp"),
        (lambda _: bytes(15_001), "too long"),
        (lambda _: bytes.fromhex("30053003020102"), "refuses the request ('rejection')"),
        (answers(Clock(CLOCK), other_digest), "other bytes"),
        (answers(Clock(CLOCK), lambda request: request.__setitem__("nonce", 7)), "nonce"),
        (answers(Clock(CLOCK, key=ANN.key)), "not intact"),
        (answers(Clock(BOB)), "timeStamping"),
    ],
)
def test_a_wrong_answer_leaves_the_file_as_it_was(released, answer, cause):
    with serving(answer) as url:
        outcome = run("timestamp", saved(released), "--timestamp", url)
    assert (outcome.status, cause in outcome.err, Path("r.pdf").read_bytes()) == (2, True, released), outcome.err


def test_one_request_gets_a_stamp_however_long_it_may_be(released, content):
    ballast = x509.UnrecognizedExtension(x509.ObjectIdentifier("1.2.3.4"), bytes(13_500))
    stamp, sizes = answers(Clock(Party("Clock", purposes=TIME, more=[ballast]))), []

    def counted(body):
        sizes.append(len(answer := stamp(body)))
        return answer

    with serving(counted) as url:
        assert (run("timestamp", saved(released), "--timestamp", url).status, len(sizes)) == (0, 1)
        assert (sign("--key", "ann.p12", "--timestamp", url).status, len(sizes)) == (0, 2)
    assert min(sizes) > 14_000


def test_an_authority_that_is_slow_or_down(released, content, monkeypatch):
    monkeypatch.setattr("calc.review.seals.time_authority.TIMEOUT", 0.1)
    path, done = saved(released), threading.Event()
    with serving(lambda _: done.wait(5) and b"") as url:
        assert "does not answer within" in sign("--key", "ann.p12", "--timestamp", url).err
        done.set()
    assert "cannot be reached" in run("timestamp", path, "--timestamp", url).err
    for address in (path.resolve().as_uri(), "", "http://"):
        assert "starts with http" in sign("--key", "ann.p12", "--timestamp", address).err
    assert path.read_bytes() == released


def test_openssl_stamps_a_release_of_an_older_version(tool, content):
    old = REPOSITORY / "tests/released/0.2.0"
    settings = "[tsa]\ndefault_tsa=a\n[a]\nserial=serial\nsigner_digest=sha256\ndefault_policy=1.2.3\ndigests=sha256\n"
    write(Path(), {"tsa.cnf": settings, "serial": "01\n", "clock.key": CLOCK.private(Encoding.PEM)})
    reply = [tool("openssl"), "ts", "-reply", "-config", "tsa.cnf", "-signer", "clock.pem", "-inkey", "clock.key"]

    def answer(body):
        Path("query").write_bytes(body)
        return subprocess.run([*reply, "-queryfile", "query"], capture_output=True).stdout

    with serving(answer) as url:
        assert run("timestamp", saved((old / "SR-001-A.pdf").read_bytes()), "--timestamp", url).status == 0
    said, failures = verdict(Path("r.pdf").read_bytes(), *old.glob("*.pem"))
    assert not failures and "by Clock is trusted" in said


def test_a_bound_role_takes_no_other_certificate(released, content):
    half, namesake = signed(released, ANN), Party("Bob", ROOT)
    write(Path(), {"other.p12": namesake.p12, "r.pdf": half})
    assert "names another certificate for checked" in sign("--key", "other.p12", role="checked").err
    assert "another certificate" in verdict(signed(half, namesake, "checked"))[1]
    pdf = ReleasedPdf(Path("r.pdf"))
    assert any(breaches(pdf.manifest, examine(pdf))) and pdf.attachments["bob.pem"] == BOB.pem
    assert "checked (Bob): the certificate is not trusted" in run("verify", saved(signed(half, BOB, "checked"))).out


def test_sign_looks_at_the_content_before_it_asks_for_a_password(released, content, monkeypatch):
    monkeypatch.delenv("STRESSBOOK_KEY_PASSWORD")
    saved(released)
    content.remarks, content.unchecked = ["An own template"], ["the pages"]
    content.audit.corrections["tie"] = Correction(errata=[], shifts=[], newly_fails=True)
    said = sign().err
    assert all(words in said for words in ("An own template", "Not checked: the pages.", "now fails", "no terminal"))
    content.faults = ["a page is missing"]
    assert "cannot be signed, since a page is missing" in sign().err


def test_each_cause_alone_fails_a_release(released, content, monkeypatch):
    def fails(pdf, trusted=("root.pem",)):
        outcome = run("verify", saved(pdf), "--trust", *trusted)
        causes = [line for line in outcome.out.splitlines() if line.startswith("FAILED: ")]
        assert (outcome.status, len(causes)) == (1, 1), outcome
        return causes[0]

    half = signed(released, ANN)
    whole = signed(half, BOB, "checked")
    assert run("verify", saved(whole), "--trust", "root.pem").status == 0
    assert "role checked is missing" in fails(half)
    assert "checked (Bob): 4 bytes were appended" in fails(whole + b"junk")
    assert "prepared (Ann): the certificate is not trusted" in fails(whole, [write(Path(), {"b": BOB.pem}) / "b"])
    assert "is broken: its own signature" in fails(stamped(whole, Clock(CLOCK, key=ANN.key)))
    assert "another certificate" in fails(signed(half, Party("Bob", ROOT), "checked"))
    content.faults = ["a page is missing"] * 2
    assert "a page is missing" in fails(whole)
    content.faults = []
    content.audit.corrections["tie"] = Correction(errata=[], shifts=[], newly_fails=True)
    assert run("verify", saved(whole), "--trust", "root.pem").status == 1
    content.audit.corrections["tie"] = Correction(errata=[], shifts=[], newly_fails=False)
    assert run("verify", saved(whole), "--trust", "root.pem").status == 0
    for stage in ("seals.signatures.examine_seals", "verify.examine_content"):
        with monkeypatch.context() as patch:
            patch.setattr(f"calc.review.{stage}", Mock(side_effect=Unsound("it cannot be read")))
            assert "it cannot be read" in fails(whole)


def test_a_signed_file_that_is_no_release_fails(released):
    outcome = run("verify", saved(signed(updated(released, setting(root, Names={})), ANN)), "--trust", "root.pem")
    assert outcome.status == 1 and "prepared  Ann" in outcome.out and "FAILED: it is a draft" in outcome.out


def test_verify_tells_of_additions_and_of_what_it_left_unchecked(released, content):
    def found(pdf):
        return verify.verify(ReleasedPdf(saved(pdf)), [ROOT.certificate])

    content.remarks, content.unchecked = ["An own template"], ["the pages"]
    plain = found(half := signed(released, ANN))
    assert (plain.has_additions, plain.remarks, plain.unchecked[-1]) == (False, ["An own template"], "the pages")
    noted = found(signed(updated(half, annotation(Contents="Why?")), BOB, "checked"))
    assert noted.has_additions and '"Why?"' in noted.remarks[0]
    assert found(signed(stamped(released, Clock(CLOCK)), ANN)).has_additions
    assert found(updated(half, setting(root, Version="/2.0"))).has_additions
    assert "put certificates after --trust" in run("verify", "r.pdf", "root.pem").err


def test_a_file_that_changed_meanwhile_is_not_replaced(released):
    stamp = answers(Clock(CLOCK))
    with serving(lambda body: saved(b"newer") and stamp(body)) as url:
        assert "the file changed" in run("timestamp", saved(released), "--timestamp", url).err
    assert Path("r.pdf").read_bytes() == b"newer"


def test_a_token_signs(released, content, tool, monkeypatch, tmp_path):
    import pkcs11
    from pkcs11.util import ec as ec_keys
    from pkcs11.util import rsa as rsa_keys
    from pkcs11.util.x509 import decode_x509_certificate

    utility = tool("softhsm2-util")
    module = str(next(Path(utility).parent.parent.glob("lib*/softhsm/libsofthsm2.so")))
    write(tmp_path, {"hsm.conf": f"directories.tokendir = {tmp_path}/tokens\n", "tokens/.keep": ""})
    monkeypatch.setenv("SOFTHSM2_CONF", str(tmp_path / "hsm.conf"))
    arguments = ["--init-token", "--free", "--label", "card", "--pin", "1234", "--so-pin", "5678"]
    subprocess.run([utility, *arguments], check=True, capture_output=True)
    carol = Party("Carol", ROOT, key=rsa.generate_private_key(65537, 2048))

    with pkcs11.lib(module).get_token(token_label="card").open(rw=True, user_pin="1234") as session:
        for label, party, owner in (("rsa", carol, carol), ("ec", BOB, BOB), ("mixed", BOB, ANN)):
            key = PrivateKeyInfo.load(party.private())["private_key"].parsed
            if party is BOB:
                key["parameters"] = ("named", "secp256r1")
            decode = ec_keys.decode_ec_private_key if party is BOB else rsa_keys.decode_rsa_private_key
            stored = {pkcs11.Attribute.TOKEN: True, pkcs11.Attribute.ID: label.encode()}
            session.create_object(
                decode(key.dump()) | stored | {pkcs11.Attribute.LABEL: label, pkcs11.Attribute.SIGN: True}
            )
            session.create_object(decode_x509_certificate(owner.der) | stored)
    path = saved(released)
    monkeypatch.setenv("STRESSBOOK_TOKEN_PIN", "0000")
    assert "wrong PIN" in sign("--token", module).err
    monkeypatch.setenv("STRESSBOOK_TOKEN_PIN", "1234")
    for cause, more in {
        "one of 'ec', 'mixed', 'rsa'": [module],
        "there is no token 'other'": [module, "--token-label", "other"],
        "is left unchanged": [module, "--key-label", "mixed"],
        "no such PKCS#11 module": ["absent.so"],
        "cannot be loaded": ["root.pem"],
        "either --key": [module, "--key", "ann.p12"],
    }.items():
        assert cause in sign("--token", *more).err
    assert path.read_bytes() == released
    assert sign("--token", module, "--key-label", "rsa").status == 0
    assert sign("--token", module, "--token-label", "card", "--key-label", "ec", role="checked").status == 0
    assert run("verify", path, "--trust", "root.pem").status == 0
    report = subprocess.run([tool("pdfsig"), "-nocert", path], capture_output=True, text=True).stdout
    assert report.count("Signature is Valid") == 2
    monkeypatch.setitem(sys.modules, "pkcs11", None)
    saved(released)
    assert "pip install python-pkcs11" in sign("--token", module).err
