"""The folder review/: which of its files are findings. A damaged finding is an error; a stranger is left alone."""

import re
import secrets
from pathlib import PurePosixPath

from calc.components.fields import key_spelling
from calc.formats.encoding import decode
from calc.project.documents import MAX_SIZE, read_document
from calc.project.files import Folder
from calc.project.findings import ReviewFinding
from calc.project.problems import InputError, Problem, refuse
from calc.project.validation import validate

FOLDER = "review"
HEADER = "# A finding of the design review: see `stressbook review --help`."
_PREFIX = "finding-"
# Without vowels, an id is no word: so no file of a person's naming is taken for a finding.
_LETTERS, _DIGITS = "bcdfghjkmnpqrstvwxz", "23456789"
_OUR_NAME = re.compile(rf"(?i){_PREFIX}([{_LETTERS}][{_LETTERS}{_DIGITS}]{{7}})(?![a-z\d])")
_LEFTOVER = re.compile(r"(?i)^[.#]|(~|\.(orig|bak|swp|tmp))$")
_CONFLICT = re.compile(r"(?m)^(<{7}|={7}|>{7}|\|{7})(\s|$)")


def new_id() -> str:
    """One of 2e11, so that branches need no counter to agree on."""
    return secrets.choice(_LETTERS) + "".join(secrets.choice(_LETTERS + _DIGITS) for _ in range(7))


def file_for(finding_id: str) -> str:
    return f"{FOLDER}/{_PREFIX}{finding_id}.yaml"


def id_of(name: str) -> str:
    return PurePosixPath(name).stem.lower().removeprefix(_PREFIX)


def read_findings(folder: Folder, problems: list[Problem]) -> dict[str, ReviewFinding]:
    """By the names of their files, the oldest first."""
    found = {}
    for name in _finding_files(folder, problems):
        try:
            found[name] = _read(folder, name)
        except InputError as error:
            problems += error.problems
    return dict(sorted(found.items(), key=lambda item: (item[1].date, id_of(item[0]))))


def _read(folder: Folder, name: str) -> ReviewFinding:
    text = _peek(folder, name)
    if marker := _CONFLICT.search(text):
        cure = "keep both sides' entries under `history`, choose one `status`, and delete the lines of markers"
        raise refuse(f"a merge left a conflict here: {cure}", name, text.count("\n", 0, marker.start()) + 1)
    return validate(ReviewFinding, read_document(folder, name))


def _finding_files(folder: Folder, problems: list[Problem]) -> list[str]:
    places = [place for place in folder.root.iterdir() if place.name.lower() == FOLDER and place.is_dir()]
    paths = sorted(path for place in places for path in place.rglob("*") if not path.is_dir())
    names = [path.relative_to(folder.root).as_posix() for path in paths]
    ours = [name for name in names if _OUR_NAME.search(name) or _reads_as_a_finding(folder, name)]
    files: dict[str, str] = {}
    for name in filter(_is_in_place, ours):
        if (twin := files.setdefault(id_of(name), name)) != name:
            problems.append(Problem(name, 1, f"{twin} has the same id: merge the two, or rename one"))
    for name in ours:
        if not _is_in_place(name) and not _accompanies(folder, name, files):
            cure = f"put it directly in {FOLDER}/, with a name of letters, digits and - that ends in .yaml"
            problems.append(Problem(name, 1, f"this finding would not be counted: {cure}"))
    return list(files.values())


def _is_in_place(name: str) -> bool:
    return bool(re.fullmatch(r"(?i)[^/]+/\w[\w-]*\.ya?ml", name))


def _accompanies(folder: Folder, name: str, files: dict[str, str]) -> bool:
    """An editor's backup of a finding that is there, or a sketch named after it."""
    base = PurePosixPath(name).name
    owner = match[1].lower() if (match := _OUR_NAME.search(name)) else id_of(base.lstrip(".#").partition(".")[0])
    return owner in files and bool(_LEFTOVER.search(base) or not _reads_as_a_finding(folder, name))


def _reads_as_a_finding(folder: Folder, name: str) -> bool:
    text = _peek(folder, name)
    keys = {key_spelling(key) for key in re.findall(r"(?m)^(\w+) *:", text)}
    has_our_keys = {"finding", "component", "author"} <= keys <= ReviewFinding.model_fields.keys()
    is_called_one = re.search(rf"(?i)/{_PREFIX}[^/]*\.ya?ml$", name) and {"finding", "component"} <= keys
    return has_our_keys or bool(is_called_one) or HEADER in text.splitlines()[:2]


def _peek(folder: Folder, name: str) -> str:
    """Not by Folder.read, which would attach a stranger to a release."""
    try:
        path = folder.locate(name)
        return decode(path.read_bytes()) if path.is_file() and path.stat().st_size <= MAX_SIZE else ""
    except (OSError, ValueError):
        return ""
