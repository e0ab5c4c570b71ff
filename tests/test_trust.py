"""Which certificates are relied on, and when."""

import hashlib
from types import SimpleNamespace

import pytest
from asn1crypto import algos, cms, ocsp, tsp
from authorities import TIME, Clock, Party, day
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from support import make_project, refusal, results_of

from calc.project.loader import load_project
from calc.project.problems import InputError
from calc.project.releases import Role
from calc.review.seals import assurance
from calc.review.seals.certificates import has_issued, out_of_date, unfit_to_sign
from calc.review.seals.evidence import Evidence, read_evidence
from calc.review.seals.revocation import _is_about
from calc.review.seals.roles import roles_of
from calc.review.seals.signatures import Examined, Seals, breaches, examine
from calc.review.seals.signing import sign
from calc.review.seals.stamps import Stamp, _is_named, is_weak, judge_stamp, read_stamp
from calc.review.seals.trust import Trust

ROOT = Party("Root", usage="issue list")
MIDDLE = Party("Middle", ROOT, usage="issue list")
ANN, BOB = Party("Ann", MIDDLE), Party("Bob", MIDDLE)
IMPOSTOR = Party("Middle", usage="issue list")
CLOCK = Party("Clock", ROOT, purposes=TIME)


def trust(*data, trusted=(ROOT,)):
    evidence = Evidence()
    for der in (MIDDLE.der, *data):
        evidence.add(der, "a file")
    return Trust([party.certificate for party in trusted], evidence)


def objection(party, *data, proven=(), trusted=(ROOT,)):
    return trust(*data, trusted=trusted).judge(party.certificate, [day(each) for each in proven]).objection or ""


@pytest.mark.parametrize(
    ("usage", "purposes", "cause"),
    [
        ("sign", (), None),
        ("commit", (), None),
        ("", (), None),
        ("sign", [x509.OID_CLIENT_AUTH, x509.OID_EMAIL_PROTECTION], None),
        ("encrypt agree", (), "lacks both"),
        ("issue list", (), "lacks both"),
        ("sign commit", TIME, "time authority"),
        ("sign", [x509.OID_SERVER_AUTH, x509.OID_CLIENT_AUTH], "server"),
    ],
)
def test_what_a_certificate_is_for(usage, purposes, cause):
    found = unfit_to_sign(Party("X", usage=usage, purposes=purposes).certificate)
    assert cause in found if cause else found is None


@pytest.mark.parametrize(("proven", "holds"), [((), False), ([-20], True), ([-5], False), ([-200], False)])
def test_only_a_time_within_its_life_outlasts_a_certificate_or_its_issuer(proven, holds):
    brief, old = Party("Brief", ROOT, (-100, -10)), Party("Old", ROOT, (-100, -10), "issue")
    for party, trusted in ((brief, brief), (brief, ROOT), (Party("X", old), ROOT), (Party("X", old), old)):
        found = objection(party, old.der, proven=proven, trusted=[trusted])
        assert not found if holds else "expired on" in found or "not valid before" in found


@pytest.mark.parametrize(
    "issuer", [Party("A", usage=""), Party("A", usage="sign authority"), Party("A", usage="sign issue", purposes=TIME)]
)
def test_not_every_trusted_certificate_may_vouch_for_a_signer(issuer):
    assert "not trusted" in objection(Party("X", issuer), trusted=[issuer])


def test_a_name_is_not_enough():
    assert "not trusted" in objection(Party("Ann", IMPOSTOR), IMPOSTOR.der)
    assert "not trusted" in objection(Party("Root", key=ROOT.key))


@pytest.mark.parametrize(
    "datum",
    [
        MIDDLE.crl(BOB, ANN),
        MIDDLE.crl(ANN, as_of=-4),
        MIDDLE.ocsp(ANN),
        Party("Responder", MIDDLE, purposes=[x509.OID_OCSP_SIGNING]).ocsp(ANN),
        ROOT.crl(MIDDLE),
        ROOT.ocsp(MIDDLE),
        MIDDLE.crl(ANN, since=-2, entry=[x509.InvalidityDate(day(-5).replace(tzinfo=None))]),
    ],
    ids=["list", "stale", "response", "delegated", "authority", "authority-response", "invalidity"],
)
def test_revoked_fails_unless_it_signed_earlier(datum):
    for trusted in ([ROOT], [ROOT, MIDDLE], [ROOT, ANN]):
        assert "was revoked" in objection(ANN, datum, MIDDLE.crl(as_of=0), trusted=trusted)
    assert "was revoked" in objection(ANN, datum, proven=[-3])
    assert not objection(ANN, datum, proven=[-6])


@pytest.mark.parametrize(
    "datum",
    [
        IMPOSTOR.crl(ANN),
        ROOT.crl(ANN)[:-1],
        IMPOSTOR.ocsp(ANN),
        BOB.ocsp(ANN),
        MIDDLE.ocsp(BOB),
        MIDDLE.ocsp(ANN, issuer=IMPOSTOR),
        Party("Responder", IMPOSTOR, purposes=[x509.OID_OCSP_SIGNING]).ocsp(ANN),
        Party("Responder", MIDDLE, (-9, -8), purposes=[x509.OID_OCSP_SIGNING]).ocsp(ANN),
        bytes.fromhex("30030a0103"),  # tryLater, in RFC 6960
    ],
    ids=[
        *("forged", "cut", "forged-response", "colleague", "other", "other-issuer"),
        *("false-responder", "old-responder", "declined"),
    ],
)
def test_data_that_are_not_the_issuers_word_are_not_used(datum):
    judge = trust(datum, IMPOSTOR.der)
    found = judge.judge(ANN.certificate, [])
    assert (found.objection, found.checked_as_of) == (None, None)
    assert "in a file is not used" in judge.revocations.unused()[0]


def test_as_of_when_revocation_is_known():
    def known(*data):
        found = trust(*data).judge(ANN.certificate, [])
        return found.objection, found.checked_as_of, found.unchecked

    assert known(MIDDLE.crl(BOB, as_of=-3), MIDDLE.ocsp(ANN, "GOOD")) == (None, day(-1), ["Middle"])
    assert known(MIDDLE.crl(), ROOT.crl(ANN, as_of=-7)) == (None, day(-7), [])
    only_authorities = x509.IssuingDistributionPoint(None, None, False, True, None, False, False)
    partial = [MIDDLE.crl(scope=only_authorities), MIDDLE.crl(scope=x509.DeltaCRLIndicator(1)), MIDDLE.crl(as_of=101)]
    assert known(*partial, MIDDLE.ocsp(ANN, "UNKNOWN")) == (None, None, ["Ann", "Middle"])
    hold = MIDDLE.crl(ANN, as_of=-3, entry=[x509.CRLReason(x509.ReasonFlags.certificate_hold)])
    assert "revoked" in known(hold, MIDDLE.crl(as_of=-9))[0]
    assert known(hold, MIDDLE.crl())[0] is None
    assert "revoked" in known(MIDDLE.crl(ANN, since=1))[0]


def test_an_issuer_not_meant_to_sign_lists_can_revoke_but_not_clear():
    party = Party("X", issuer := Party("A", usage="issue"))
    assert "revoked" in objection(party, issuer.crl(party), trusted=[issuer])
    assert trust(issuer.crl(), trusted=[issuer]).judge(party.certificate, []).checked_as_of is None


def stamp(party, at, *later, data=(), trusted=(ROOT,), algorithm="sha256"):
    digest, clock = hashlib.new(algorithm).digest(), Clock(party, at)
    answer = tsp.TimeStampResp.load(clock.request_tsa_response(clock.request_cms(digest, algorithm)[1]).dump())
    found = read_stamp(answer["time_stamp_token"]["content"], lambda _: digest)
    judge_stamp(found, later, trust(*data, trusted=trusted), [MIDDLE.certificate])
    return found


def test_which_stamps_prove_a_time():
    assert stamp(CLOCK, -3).proves == day(-3)
    mixed = Party("X", ROOT, purposes=[*TIME, x509.OID_EMAIL_PROTECTION])
    for cause, found in [
        ("not trusted", stamp(CLOCK, -3, trusted=[ANN])),
        ("no time authority", stamp(ANN, -3, trusted=[ANN])),
        ("no time authority", stamp(mixed, -3)),
        ("signer's own key", stamp(Party("X", MIDDLE, purposes=TIME), -3)),
        ("not valid before", stamp(CLOCK, -101)),
        ("not come yet", stamp(CLOCK, 3)),
        ("weak", stamp(CLOCK, -3, algorithm="sha1")),
        ("revoked", stamp(CLOCK, -9, data=[ROOT.crl(CLOCK)])),
    ]:
        assert found.proves is None and cause in found.reliance.objection


def test_a_stamp_that_names_another_signer_is_broken():
    clock = Clock(CLOCK)
    token = clock.request_tsa_response(clock.request_cms(bytes(32), "sha256")[1])["time_stamp_token"]["content"]
    token["certificates"] = [ANN.certificate]
    assert read_stamp(token, lambda _: bytes(32)).damage
    token["certificates"] = None
    bare, completed = (read_stamp(token, lambda _: bytes(32), known) for known in ([], [CLOCK.certificate]))
    assert (bare.damage, bool(bare.flaw), completed.damage, completed.flaw) == ([], True, [], None)


def test_renewals_keep_a_stamp_good():
    first, second = (Party("Old", ROOT, (-100, end), purposes=TIME) for end in (-50, -20))
    assert stamp(first, -60, stamp(second, -55, stamp(CLOCK, -25))).proves == day(-60)
    assert not stamp(first, -60, stamp(second, -55, stamp(CLOCK, -15))).proves
    assert not stamp(first, -60, stamp(second, -55)).proves
    assert stamp(second, -60, stamp(CLOCK, -40), data=[ROOT.crl(second, since=-30)]).proves


@pytest.mark.parametrize(
    ("spelling", "content"),
    [
        ("{checked: {name: Ann, certificate: ann.crt}}", ANN.pem),
        ("[checked: {Name: Ann, Certificate: ann.crt}]", ANN.der),
        ("[{role: checked, name: Ann, certificate: ann.crt}]", b"\xef\xbb\xbf" + ANN.pem.replace(b"\n", b"\r\n")),
        ("{role: checked, name: Ann, certificate: ann.crt}", ANN.pem.decode().encode("utf-16")),
    ],
    ids=["mapping", "der", "windows", "utf-16"],
)
def test_a_role_names_its_certificate(tmp_path, spelling, content):
    project = load_project(
        make_project(tmp_path / "a", files={"ann.crt": content}, settings=f"signatories: {spelling}")
    )
    (role,) = roles_of(project.settings)
    assert (role.role, role.name, role.certificate) == ("checked", "Ann", hashlib.sha256(ANN.der).hexdigest())
    assert "ann.crt" in project.folder.digests
    assert (
        project.parts["part"].fingerprint
        == results_of(make_project(tmp_path / "b"))["components"]["part"]["fingerprint"]
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "there is no file"),
        (ANN.pem + ANN.private(Encoding.PEM), "private key"),
        (ANN.private(), "private key"),
        (ANN.p12, "private key"),
        (ANN.pem + MIDDLE.pem, "holds 2 certificates"),
        (ANN.pem[:200], "is not a certificate"),
        (ANN.der + BOB.der, "is not a certificate"),
        (b"", "is not a certificate"),
    ],
    ids=["missing", "with-key", "key", "p12", "chain", "cut", "joined", "empty"],
)
def test_a_roles_file_is_one_certificate(tmp_path, content, cause):
    files = {} if content is None else {"ann.pem": content}
    settings = "signatories:\n  prepared: Bob\n  checked:\n    certificate: ann.pem\n"
    said = refusal(tmp_path, "kind: custom\ntitle: T\nsteps: {a: 1}", files, settings)
    assert cause in said and "project.yaml:" in said


def test_a_certificate_is_not_taken_for_a_role(tmp_path):
    settings = "signatories:\n  checked: Ann\n  certificate: ann.pem\n"
    assert "add `role:`" in refusal(tmp_path, "kind: custom\ntitle: T\nsteps: {a: 1}", {"ann.pem": ANN.pem}, settings)


def test_a_certificate_holds_to_the_second_at_both_ends():
    second = 1 / 86400
    causes = [out_of_date(ANN.certificate, day(each)) for each in (-100 - second, -100, 100, 100 + second)]
    assert [cause and cause.split()[2] for cause in causes] == ["is", None, None, "expired"]


@pytest.mark.parametrize(
    ("usage", "purposes", "is_fit"),
    [
        ("sign commit", [x509.OID_SERVER_AUTH], True),
        ("sign", [x509.OID_SERVER_AUTH, x509.OID_EMAIL_PROTECTION], True),
        ("sign", [x509.OID_CLIENT_AUTH], True),
        ("sign", [x509.OID_CODE_SIGNING], False),
        ("sign", [x509.OID_OCSP_SIGNING], False),
        ("", [x509.OID_SERVER_AUTH], False),
    ],
)
def test_a_machines_certificate_signs_only_if_it_is_also_a_persons(usage, purposes, is_fit):
    assert (unfit_to_sign(Party("X", usage=usage, purposes=purposes).certificate) is None) == is_fit


def test_a_time_authority_must_be_allowed_to_sign():
    assert "no time authority" in stamp(Party("X", ROOT, usage="encrypt", purposes=TIME), -3).reliance.objection


def test_an_issuer_has_both_the_name_and_the_key():
    renamed = Party("Other", key=MIDDLE.key)
    assert [has_issued(each.certificate, ANN.certificate) for each in (MIDDLE, IMPOSTOR, renamed)] == [1, 0, 0]
    assert trust(renamed.crl(ANN)).judge(ANN.certificate, []).objection is None


def test_a_stamp_at_the_very_moment_of_revocation_is_not_earlier_and_the_first_revocation_counts():
    assert "was revoked" in objection(ANN, MIDDLE.crl(ANN, since=-5), proven=[-5])
    both = MIDDLE.crl(ANN, since=-2, as_of=-2), MIDDLE.crl(ANN, since=-8)
    assert "was revoked" in objection(ANN, *both, proven=[-5])
    assert "authority Middle" in objection(ANN, ROOT.crl(MIDDLE)) and "authority" not in objection(ANN, *both)


def test_a_hold_is_lifted_only_by_a_later_word():
    def listed(reason, as_of):
        return MIDDLE.crl(ANN, as_of=as_of, entry=[x509.CRLReason(x509.ReasonFlags[reason])])

    hold = listed("certificate_hold", -3)
    assert "revoked" in objection(ANN, hold) and "revoked" in objection(ANN, hold, MIDDLE.crl(as_of=-3))
    assert not objection(ANN, hold, listed("remove_from_crl", -2))
    assert "revoked" in objection(ANN, listed("key_compromise", -3), listed("remove_from_crl", -2))


def place(name):
    return [x509.DirectoryName(x509.Name.from_rfc4514_string(f"CN={name}"))]


def scope(name=None, users=False, authorities=False, reasons=None, attributes=False):
    return x509.IssuingDistributionPoint(name, None, users, authorities, reasons, False, attributes)


@pytest.mark.parametrize(
    ("covered", "clears_person", "clears_authority"),
    [
        (scope(users=True), True, False),
        (scope(authorities=True), False, True),
        (scope(attributes=True), False, False),
        (scope(reasons=frozenset([x509.ReasonFlags.key_compromise])), False, False),
        (scope(place("elsewhere")), False, False),
        (x509.UnrecognizedExtension(x509.ObjectIdentifier("1.2.3"), b"\5\0"), False, False),
    ],
)
def test_a_lists_silence_clears_only_those_that_it_covers(covered, clears_person, clears_authority):
    revocations = trust(ROOT.crl(scope=covered)).revocations
    cleared = [bool(revocations.status(each.certificate, [ROOT.certificate])) for each in (CLOCK, MIDDLE)]
    assert cleared == [clears_person, clears_authority]


def test_an_answer_that_names_its_certificate_by_an_unknown_hash_is_about_none():
    key = ROOT.certificate.public_key["public_key"].contents[1:]
    named = {"issuer_name_hash": b"", "issuer_key_hash": hashlib.sha256(key).digest()}
    named["serial_number"] = CLOCK.certificate.serial_number
    identities = (ocsp.CertId(named | {"hash_algorithm": {"algorithm": name}}) for name in ("sha256", "1.2.3"))
    assert [_is_about(each, CLOCK.certificate, ROOT.certificate) for each in identities] == [True, False]


def test_a_list_speaks_for_a_certificate_up_to_its_last_day():
    said = [trust(ROOT.crl(as_of=at)).revocations.status(CLOCK.certificate, [ROOT.certificate]) for at in (100, 100.1)]
    assert list(map(bool, said)) == [True, False]


def test_clocks_may_differ_by_a_day():
    assert stamp(CLOCK, 0.9).proves and not stamp(CLOCK, 1.1).proves


def test_a_later_stamp_cannot_vouch_for_a_time_before_the_stamp_that_it_covers():
    assert not stamp(CLOCK, -3, stamp(Party("Slow", ROOT, purposes=TIME), -9), data=[ROOT.crl(CLOCK, since=-5)]).proves


def test_what_a_file_of_evidence_may_hold(tmp_path):
    def read(content):
        (tmp_path / "data").write_bytes(content)
        found = read_evidence([tmp_path / "data"])
        return len(found.certificates), len(found.lists), len(found.responses)

    assert read(ANN.pem + ANN.pem + ANN.private(Encoding.PEM) + ROOT.crl(encoding=Encoding.PEM)) == (1, 1, 0)
    assert read(MIDDLE.ocsp(ANN)) == (0, 0, 1)
    broken = b"-----BEGIN CERTIFICATE-----\nMAA=\n-----END CERTIFICATE-----\n"
    for content in (b"", b"text", ANN.private(Encoding.PEM), ANN.pem + broken):
        with pytest.raises(InputError, match="this is not a certificate"):
            read(content)


def signature(role, party=ANN, **found):
    return Examined(role, party.certificate, None, **found)


def test_what_is_said_of_revocation_and_time_is_the_least_that_holds_for_all():
    def unchecked(*signatures):
        return " | ".join(assurance.unchecked(Seals([*signatures])))

    def judged(role, party, *data, **found):
        return signature(role, party, reliance=trust(*data).judge(party.certificate, []), **found)

    early, late = (judged(role, ANN, MIDDLE.crl(as_of=at), ROOT.crl()) for role, at in (("a", -9), ("b", -2)))
    assert f"the oldest are of {day(-9):%Y-%m-%d}" in (said := unchecked(late, early))
    assert "no data" not in said and "the time of signing, which" in said
    timed = judged("c", BOB, proof=stamp(CLOCK, -3))
    assert "of Bob, Middle, on which" in (said := unchecked(early, timed)) and "signing of a, which" in said
    assert "of Middle, on which" in unchecked(early, judged("d", IMPOSTOR))
    assert unchecked(timed) == "revocation of the certificates, since nothing is asked of the network"
    assert [assurance.time_of(each)[:20] for each in (early, timed)] == [
        "no trusted time",
        f"trusted time {day(-3):%Y-%m}",
    ]
    assert ["not checked" in assurance.revocation_of(each) for each in (early, timed)] == [False, True]


def test_the_last_trusted_stamp_says_when_to_renew_it():
    soon, later = (stamp(Party("Clock", ROOT, (-100, end), purposes=TIME), -3) for end in (20, 50))
    for seals, end in [
        (Seals([signature("a", proof=later), signature("b", proof=soon)]), 20),
        (Seals([signature("a", proof=soon)], [soon, later, stamp(ANN, -1)]), 50),
    ]:
        assert list(assurance.remarks(seals))[-1].endswith(f"before {day(end):%Y-%m-%d}.")
    assert list(assurance.remarks(Seals([signature("a")]))) == []


def test_a_signature_in_a_field_of_no_role_is_a_breach():
    manifest = SimpleNamespace(roles=[Role(role="a")], allow_shared_key=False)
    found = breaches(manifest, [signature("a"), signature("b", BOB)])
    assert list(found) == ["the signature 'b' belongs to no role of this report"]


def test_a_broken_stamp_of_the_document_damages_every_signature(monkeypatch):
    seals = Seals([signature("a"), signature("b")], [Stamp(damage=["altered"])])
    monkeypatch.setattr("calc.review.seals.signatures.examine_seals", lambda _: seals)
    assert [each.damage for each in examine(None)] == [["the document's time stamp is broken: altered"]] * 2


def test_a_time_authority_on_whose_revocation_there_is_no_word_is_named():
    known = signature("a", reliance=trust(MIDDLE.crl(), ROOT.crl()).judge(ANN.certificate, []))
    assert "certificates of Clock, on which" in next(assurance.unchecked(Seals([known], [stamp(CLOCK, -3)])))


def test_a_list_that_is_used_is_not_said_to_be_unused():
    (judge := trust(MIDDLE.crl())).judge(ANN.certificate, [])
    assert judge.revocations.unused() == []


def test_roles_sign_in_their_order():
    manifest = SimpleNamespace(roles=[Role(role="a"), Role(role="b")], allow_shared_key=False)
    first, second = signature("a"), signature("b", BOB)
    assert not list(breaches(manifest, [first, second]))
    assert list(breaches(manifest, [second, first])) == ["the roles did not sign in their order, which is a, b"]


@pytest.mark.parametrize(("imprint", "expected"), [("sha256", False), ("sha1", True)])
def test_a_stamp_that_is_soundly_signed_is_still_weak_if_its_imprint_is(imprint, expected):
    signer = cms.SignerInfo(
        {"signature_algorithm": {"algorithm": "sha256_ecdsa"}, "digest_algorithm": {"algorithm": "sha256"}}
    )
    assert is_weak(signer, CLOCK.certificate, algos.DigestAlgorithm({"algorithm": imprint})) is expected


def test_a_stamp_may_name_its_certificate_by_its_key():
    named = cms.SignerIdentifier(name="subject_key_identifier", value=b"one")
    assert [_is_named(named, SimpleNamespace(key_identifier=key)) for key in (b"one", b"two")] == [True, False]


def test_a_key_that_is_not_for_signing_is_refused_before_it_signs():
    with pytest.raises(InputError, match="so use another key"):
        sign(SimpleNamespace(pdf=None), SimpleNamespace(signing_cert=CLOCK.certificate))
