import datetime
import io
import json
import random
import shutil
import subprocess
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pypdf import PdfReader
from support import LINER, PROJECT, commit, git, make_project, pdf_pages, run, write

from calc.review import verify
from calc.review.content import examine_content
from calc.review.seals import signing

ROLES = {"prepared": "Анна Тестова", "checked": "Test Checker", "approved": "Test Approver"}
PASSWORD = "пароль 1"
TIE = "kind: custom\ntitle: Tie\ninputs: {F: 2.1 kN}\nsteps: {margin: 6 kN / F}\nchecks: {strength: margin >= 1.5}\n"


@pytest.fixture(autouse=True)
def password(monkeypatch):
    monkeypatch.setenv("STRESSBOOK_KEY_PASSWORD", PASSWORD)


@pytest.fixture(scope="module", autouse=True)
def not_drawn_again():
    """It takes most of the time of `sign` and `verify`."""
    with pytest.MonkeyPatch.context() as patch:
        for command in (signing, verify):
            patch.setattr(command, "examine_content", partial(examine_content, redraw=False))
        yield


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    """Release A; change a force; release B and sign it three times. `stages` has B after each signature."""
    repository, keys = tmp_path_factory.mktemp("repository"), tmp_path_factory.mktemp("keys")
    files = {"project.yaml": PROJECT, "components/part.yaml": TIE, "components/вторая деталь.yaml": TIE}
    project = write(repository / "отчёт 1", files)
    commit(repository)
    assert run("release", project).status == 0
    revised = PROJECT.replace("revision: A", "revision: B\nrevision_note: A greater force")
    write(project, {"components/part.yaml": TIE.replace("2.1", "2.2"), "project.yaml": revised})
    difference = run("diff", project, "HEAD")
    head = commit(repository)
    assert run("release", project).status == 0
    pdf = project / "releases" / "T-001-B.pdf"
    stages = [pdf.read_bytes()]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STRESSBOOK_KEY_PASSWORD", PASSWORD)
        assert run("keygen", "--name", ROLES["prepared"], "--out", keys / "prepared.p12").status == 0
        for role in ("checked", "approved"):  # keygen's RSA keys are slow to make and to load
            make_key(keys / f"{role}.p12", name=ROLES[role])
        for role in ROLES:
            assert run("sign", pdf, "--role", role, "--key", keys / f"{role}.p12").status == 0
            stages.append(pdf.read_bytes())
    trust = ["--trust", *(keys / f"{role}.pem" for role in ROLES)]
    return SimpleNamespace(
        project=project, pdf=pdf, keys=keys, stages=stages, trust=trust, head=head, difference=difference
    )


@pytest.fixture
def pdf(tmp_path):
    def saved(content):
        (tmp_path / "r.pdf").write_bytes(content)
        return tmp_path / "r.pdf"

    return saved


def failure(story, path, *trust):
    outcome = run("verify", path, *story.trust, *trust)
    assert outcome.status == 1, outcome
    return outcome.out


def test_the_whole_story(story, tool, monkeypatch):
    monkeypatch.setattr(verify, "examine_content", examine_content)
    assert "F 2100 N 2200 N" in " ".join(story.difference.out.split())
    outcome = run("verify", story.pdf, *story.trust, "--project", story.project)
    assert outcome.status == 0, outcome
    assert all(words in outcome.out for words in (*ROLES.values(), "revocation", "trusted time", "as it was signed"))
    assert "pages were drawn again from the attachments, and are the same" in outcome.out
    assert all(later.startswith(earlier) for earlier, later in zip(story.stages, story.stages[1:], strict=False))
    report = subprocess.run([tool("pdfsig"), "-nocert", story.pdf], capture_output=True, text=True).stdout
    assert (report.count("Signature is Valid"), report.count("ETSI.CAdES.detached")) == (3, 3)
    title_page = subprocess.run([tool("pdftotext"), "-l", "1", story.pdf, "-"], capture_output=True, text=True).stdout
    assert all(
        words in title_page for words in ("Анна Тестова", f"Approved, signed digitally on {datetime.date.today()}")
    )


def test_what_a_release_holds(story):
    reader, pages = PdfReader(io.BytesIO(story.stages[0])), pdf_pages(story.pdf)
    assert story.head in pages[0]
    assert not any("DRAFT" in page for page in pages)
    assert all(
        words in " ".join(pages[-2:]) for words in ("T-001 A", "A greater force", "2100 N 2200 N", "Unchanged: ")
    )
    assert {name: field.get("/V") for name, field in reader.get_fields().items()} == dict.fromkeys(ROLES)
    assert reader.attachments["components/part.yaml"] == [(story.project / "components/part.yaml").read_bytes()]
    assert json.loads(reader.attachments["results.json"][0]) == run("check", story.project, "--json").json
    for version in (reader, PdfReader(story.pdf)):
        assert (version.xmp_metadata.pdfaid_part, version.xmp_metadata.pdfaid_conformance) == ("3", "B")
        assert version.xmp_metadata.pdf_producer == version.metadata.producer
        assert "/ID" in version.trailer
        assert len(version.root_object["/AF"]) == len(version.attachments)
        assert version.root_object["/OutputIntents"][0].get_object()["/DestOutputProfile"]["/N"] == 3


def test_the_site_and_verify_say_what_changed_since_signing(story, tmp_path):
    project = shutil.copytree(story.project, tmp_path / "p")
    assert run("build", project, "--no-pdf").status == 0
    assert "Signed in revision B" in (project / "build/site/components/part.html").read_text()
    write(project, {"components/part.yaml": TIE, "components/third.yaml": TIE, "releases/other.pdf": "no PDF"})
    said = run("verify", story.pdf, *story.trust, "--project", project).out
    assert [line for line in said.split("\n") if "since signing" in line] == [
        "part: changed since signing",
        "third: added since signing",
    ]
    assert "other.pdf is damaged" in run("build", project, "--no-pdf").err
    summary = (project / "build/site/index.html").read_text()
    marks = (
        "Changed since signing in revision B",
        "Never signed",
        "Signed in revision B",
        "Анна Тестова",
        "not signed yet",
    )
    assert all(mark in summary for mark in marks)
    assert (project / "build/site/releases/T-001-B.pdf").read_bytes() == story.stages[3]
    write(project, {"releases/T-001-B.pdf": story.stages[3] + b"%"})
    run("build", project, "--no-pdf")
    assert "Signed in revision" not in (project / "build/site/index.html").read_text()


def test_any_flipped_byte_fails(story, pdf):
    content = story.stages[3]
    padding = content.rindex(b"0000000000>")
    for place in [0, padding, len(content) - 2, *random.Random(1).sample(range(content.rindex(b"<3082")), 12)]:
        assert "FAILED" in failure(story, pdf(content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]))
    place = content.index(b"stream\n") + 20
    assert "not intact" in failure(story, pdf(content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]))


@pytest.mark.parametrize("extra", [b"\n", b"junk", b"x" * 5000])
def test_appended_bytes_fail(story, pdf, extra):
    assert f"{len(extra)} bytes were appended" in failure(story, pdf(story.stages[3] + extra))


def test_a_missing_or_cut_off_signature_fails(story, pdf):
    assert "role approved is missing" in failure(story, pdf(story.stages[2]))
    assert "role approved is missing" in failure(story, pdf(story.stages[3][: len(story.stages[2]) + 500]))
    assert "role prepared is missing" in failure(story, pdf(story.stages[0]))


def updated(content, change):
    writer = IncrementalPdfFileWriter(io.BytesIO(content))
    change(writer)
    writer.write(output := io.BytesIO())
    return output.getvalue()


def replace_page(writer):
    page = writer.find_page_for_modification(1)[0].get_object()
    page["/Contents"] = writer.add_object(generic.StreamObject(stream_data=b""))
    writer.update_container(page)


def replace_attachment(name, edit=lambda content: content + b" ", new_name=None):
    def change(writer):
        tree = writer.root["/Names"]["/EmbeddedFiles"]["/Names"]
        files = tree[tree.index(name) + 1].get_object()["/EF"]
        files["/F"] = files["/UF"] = writer.add_object(generic.StreamObject(stream_data=edit(files["/F"].data)))
        writer.update_container(files)
        if new_name:
            tree[tree.index(name)] = generic.TextStringObject(new_name)
            writer.update_container(tree)

    return change


def cover_the_page(writer):
    fields.append_signature_field(writer, fields.SigFieldSpec("cover", box=(0, 0, 500, 500)))


def signed_elsewhere(content, role, key):
    signer = signers.SimpleSigner.load_pkcs12(key, passphrase=PASSWORD.encode())
    return signers.sign_pdf(
        IncrementalPdfFileWriter(io.BytesIO(content)), signers.PdfSignatureMetadata(role), signer
    ).getvalue()


@pytest.mark.parametrize("change", [replace_page, replace_attachment("results.json"), cover_the_page])
def test_a_later_update_fails_even_if_the_last_role_signs_over_it(story, pdf, change):
    assert "a later update changed" in failure(story, pdf(updated(story.stages[3], change)))
    altered = updated(story.stages[2], change)
    assert run("sign", pdf(altered), "--role", "approved", "--key", story.keys / "approved.p12").status == 2
    assert "a later update changed" in failure(
        story, pdf(signed_elsewhere(altered, "approved", story.keys / "approved.p12"))
    )


def signed_all_the_same(story, path):
    assert run("sign", path, "--role", "prepared", "--key", story.keys / "checked.p12").status == 2
    path.write_bytes(signed_elsewhere(path.read_bytes(), "prepared", story.keys / "checked.p12"))
    return path


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("components/part.yaml", b"2.2", b"2.4"), ("results.json", b'"printed": "2.727"', b'"printed": "3.727"')],
)
def test_results_that_do_not_follow_from_the_inputs_fail(story, pdf, name, old, new):
    forged = updated(story.stages[0], replace_attachment(name, lambda content: content.replace(old, new)))
    assert "do not follow from the attached inputs" in failure(story, signed_all_the_same(story, pdf(forged)))


@pytest.mark.parametrize("name", ["../{}", "a/../../{}", "..\\{}", "{folder}/{}"])
def test_an_attachment_cannot_write_outside_the_scratch_folder(story, pdf, tmp_path, monkeypatch, name):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    escape = replace_attachment("components/part.yaml", new_name=name.format("escaped", folder=tmp_path))
    assert "leads outside the project" in failure(story, pdf(updated(story.stages[0], escape)))
    assert [path.name for path in tmp_path.iterdir()] == ["r.pdf"]


def make_key(path, days=(-1, 30), issuer=None, is_authority=False, name=None):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name or path.stem)])
    issuing_key, issuing, _ = (
        pkcs12.load_key_and_certificates(issuer.read_bytes(), PASSWORD.encode()) if issuer else (key, None, None)
    )
    validity = (now + datetime.timedelta(days=day) for day in days)
    certificate = (
        x509.CertificateBuilder(
            issuing.subject if issuing else subject, subject, key.public_key(), x509.random_serial_number(), *validity
        )
        .add_extension(x509.BasicConstraints(is_authority, None), True)
        .add_extension(x509.KeyUsage(True, True, False, False, False, is_authority, False, False, False), True)
        .sign(issuing_key, hashes.SHA256())
    )
    locked = serialization.BestAvailableEncryption(PASSWORD.encode())
    path.write_bytes(pkcs12.serialize_key_and_certificates(b"k", key, certificate, None, locked))
    path.with_suffix(".pem").write_bytes(certificate.public_bytes(serialization.Encoding.PEM))
    return path


def test_trust(story, pdf, tmp_path):
    assert "approved (Test Approver): the certificate is not trusted" in run("verify", story.pdf, *story.trust[:-1]).out
    assert run("verify", story.pdf).status == 1

    expired = make_key(tmp_path / "expired.p12", days=(-30, -1))
    assert "expired on" in run("sign", pdf(story.stages[2]), "--role", "approved", "--key", expired).err
    assert "expired on" in failure(
        story, pdf(signed_elsewhere(story.stages[2], "approved", expired)), tmp_path / "expired.pem"
    )

    issued = make_key(tmp_path / "issued.p12", issuer=make_key(tmp_path / "authority.p12", is_authority=True))
    assert run("sign", path := pdf(story.stages[2]), "--role", "approved", "--key", issued).status == 0
    assert run("verify", path, *story.trust, tmp_path / "authority.pem").status == 0
    assert run("verify", path, *story.trust, tmp_path / "issued.pem").status == 0

    minted = make_key(tmp_path / "minted.p12", issuer=story.keys / "prepared.p12")
    assert "not trusted" in failure(story, pdf(signed_elsewhere(story.stages[2], "approved", minted)))


@pytest.mark.parametrize(
    ("role", "key", "cause"),
    [
        ("approved", "approved", "checked has not signed yet"),
        ("prepared", "checked", "has signed already"),
        ("checked", "prepared", "allow_shared_key"),
        ("boss", "checked", "use one of prepared, checked, approved"),
    ],
)
def test_sign_keeps_the_order_and_one_key_to_a_role(story, pdf, role, key, cause):
    outcome = run("sign", path := pdf(story.stages[1]), "--role", role, "--key", story.keys / f"{key}.p12")
    assert (outcome.status, cause in outcome.err, path.read_bytes()) == (2, True, story.stages[1])


def test_verify_holds_other_tools_to_the_same_rules(story, pdf):
    assert "one key signed as both" in failure(
        story, pdf(signed_elsewhere(story.stages[2], "approved", story.keys / "checked.p12"))
    )
    early = signed_elsewhere(story.stages[1], "approved", story.keys / "approved.p12")
    assert "in their order" in failure(story, pdf(signed_elsewhere(early, "checked", story.keys / "checked.p12")))


def test_bad_usage(story, pdf, monkeypatch):
    key = story.keys / "prepared.p12"
    for command in (["verify", *story.trust], ["sign", "--role", "prepared", "--key", key]):
        assert "not a PDF" in run(command[0], pdf(b"words"), *command[1:]).err
    assert "never overwritten" in run("keygen", "--name", "X", "--out", key).err
    assert key.stat().st_mode & 0o077 == 0
    assert "not a certificate" in run("verify", story.pdf, "--trust", key).err
    monkeypatch.setenv("STRESSBOOK_KEY_PASSWORD", "wrong")
    outcome = run("sign", pdf(story.stages[0]), "--role", "prepared", "--key", key)
    assert (outcome.status, "wrong password" in outcome.err) == (2, True)


def test_an_interrupted_sign_leaves_the_pdf_as_it_was(story, pdf, monkeypatch):
    def half_written(self, content):
        with self.open("wb") as file:
            file.write(content[: len(content) // 2] if self.parent == path.parent else content)
        if self.parent == path.parent:
            raise KeyboardInterrupt

    path = pdf(story.stages[0])
    monkeypatch.setattr(Path, "write_bytes", half_written)
    assert run("sign", path, "--role", "prepared", "--key", story.keys / "checked.p12").status != 0
    assert (path.read_bytes(), list(path.parent.iterdir())) == (story.stages[0], [path])


def test_release_needs_a_clean_commit_and_never_overwrites(story, tmp_path):
    assert "never overwritten" in run("release", story.project).err
    assert "not in a git repository" in run("release", make_project(tmp_path)).err
    write(tmp_path, {".gitignore": "secret.yaml"})
    commit(tmp_path)
    write(tmp_path, {"components/secret.yaml": LINER, "components/part.yaml": LINER + "\n", "scribble.txt": ""})
    outcome = run("release", tmp_path)
    assert (outcome.status, outcome.err.strip().split(": ")[-1]) == (2, "components/part.yaml, components/secret.yaml")


def test_a_failing_check_needs_a_waiver(story, tmp_path, monkeypatch):
    commit(make_project(tmp_path, LINER.replace("121", "300")))
    outcome = run("release", tmp_path)
    assert (outcome.status, "part fails the check general" in outcome.err) == (1, True)
    assert not (tmp_path / "releases").exists()
    write(tmp_path, {"project.yaml": PROJECT + "waivers: {part.generl: Tested}"})
    assert "did you mean 'general'" in run("release", tmp_path).err
    waived = (
        "waivers: {part.general: Proved by a burst test}\nallow_shared_key: true\nsignatories: [Разработал, Н. контр.]"
    )
    commit(write(tmp_path, {"project.yaml": PROJECT.replace("T-001", "АБВ/1") + waived}))
    assert run("release", tmp_path).status == 0
    path = tmp_path / "releases" / "АБВ_1-A.pdf"
    assert "FAIL" in pdf_pages(path)[0]
    assert "Waived. Reason: Proved by a burst test" in pdf_pages(path)[1]
    for role in ("разработал", "Н. контр."):
        assert run("sign", path, "--role", role, "--key", story.keys / "checked.p12").status == 0
    monkeypatch.setattr(verify, "examine_content", examine_content)
    assert run("verify", path, *story.trust).status == 0
    assert run("build", tmp_path, "--no-site").status == 1
    assert (
        "it is a draft"
        in run("sign", tmp_path / "build/report.pdf", "--role", "x", "--key", story.keys / "prepared.p12").err
    )


def test_an_edit_that_git_status_hides_is_not_released(tmp_path):
    commit(make_project(tmp_path))
    git(tmp_path, "update-index", "--assume-unchanged", "components/part.yaml", "project.yaml")
    write(tmp_path, {"components/part.yaml": LINER.replace("121", "120")})
    outcome = run("release", tmp_path)
    assert outcome.status == 2 and outcome.err.strip().endswith("not committed: components/part.yaml")


def test_a_committed_release_is_not_issued_again(tmp_path):
    commit(make_project(tmp_path, files={"releases/T-001-A.pdf": "signed"}))
    (tmp_path / "releases" / "T-001-A.pdf").unlink()
    assert "never overwritten" in run("release", tmp_path).err


def test_the_pdf_may_follow_the_certificates(story):
    assert run("verify", *story.trust, story.pdf).status == 0
