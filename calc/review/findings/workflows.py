"""Ready workflows for GitHub Actions and GitLab CI."""

import json
import re
from pathlib import Path
from urllib.parse import urlsplit

from calc.project.problems import refuse
from calc.render.assets import TEMPLATES
from calc.render.output import write_atomically

_FILES = {"github": ".github/workflows/stressbook.yml", "gitlab": ".gitlab-ci.yml"}


def write_workflow(host: str, project: Path, top: Path, install: str, out: Path | None) -> Path:
    """`top` is the repository's own folder, where the jobs run."""
    values = {"PROJECT": _from_top(project, top), "SOURCE": _source(install.strip(), top)}
    for value in values.values():
        if "$" in value or not value.isprintable():
            raise refuse(f"a workflow would take part of {value!r} for a variable: use a name without $")
    template = (TEMPLATES / "review" / f"{host}.yml").read_text(encoding="utf-8")
    text = re.sub(r'"<(PROJECT|SOURCE)>"', lambda name: json.dumps(values[name[1]], ensure_ascii=False), template)
    path = out or top / _FILES[host]
    if path.exists() or path.is_symlink():
        cure = "name another file with --out" + ", and list it under `include:` in this one" * (host == "gitlab")
        raise refuse(f"this exists, and is left as it is: {cure}", path)
    write_atomically(path, text.encode(), overwrite=False)
    return path


def _from_top(path: Path, top: Path) -> str:
    """With a leading ./, so that it is neither an option nor a package's name."""
    return f"./{path.resolve().relative_to(top).as_posix()}".removesuffix("/.")


def _source(install: str, top: Path) -> str:
    """Never a bare name: Stressbook is not on PyPI, so that would install whatever a stranger put there."""
    url = re.sub(r"^([\w.-]+@[\w.-]+):(?!//)", r"ssh://\1/", install)
    if re.fullmatch(r"(git\+)?(https|ssh)://[^\s\[\]]+", url):
        parts = urlsplit(url)
        if parts.password or (parts.username and parts.scheme.endswith("https")):
            raise refuse("--install holds a login, which would be committed: leave it out of the URL")
        return url if url.startswith("git+") or parts.path.endswith((".whl", ".tar.gz")) else f"git+{url}"
    if not install.endswith(".whl"):
        cure = "give a git URL (git+https://HOST/stressbook.git@TAG), or the path of a wheel in the repository"
        raise refuse(f"Stressbook is not on PyPI, and cannot be installed from {install!r}: {cure}")
    for wheel in (Path(install), top / install):
        if wheel.is_file() and wheel.resolve().is_relative_to(top):
            return _from_top(wheel, top)
    raise refuse("there is no such wheel in the repository: copy it in, and commit it", install)
