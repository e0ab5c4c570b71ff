"""What "the same program" means for the pages of a release."""

import hashlib
import platform
import sys
from functools import cache
from importlib import metadata
from pathlib import Path

from calc import version
from calc.project.releases import Program
from calc.render.assets import FONT_FILES, LOCALE, TEMPLATES, font_path
from calc.render.pdf.internals import text_libraries
from calc.render.pdf.part import load_weasyprint

_PACKAGES = (
    *("weasyprint", "pydyf", "tinycss2", "tinyhtml5", "cssselect2", "pyphen", "fonttools", "pillow"),
    *("matplotlib", "contourpy", "numpy", "scipy", "jinja2", "markupsafe", "markdown-it-py", "babel", "pydantic"),
)


@cache
def this_program() -> Program:
    """Raises InputError if Pango is missing."""
    load_weasyprint()
    code = digest_of_sources(Path(version.__file__).parent, LOCALE, TEMPLATES)
    fonts = hashlib.sha256(b"".join(font_path(face).read_bytes() for face in FONT_FILES)).hexdigest()[:16]
    python = f"{platform.python_version()} {sys.platform} {platform.machine()}"
    packages = {name: _installed(name) for name in _PACKAGES}
    return Program(code=code, libraries={"python": python, **packages, **text_libraries(), "fonts": fonts})


def digest_of_sources(package: Path, locale: Path, templates: Path) -> str:
    """The same for a wheel and for a checkout, whatever line endings git gave it."""
    digest = hashlib.sha256()
    for folder, suffixes in ((package, ".py"), (locale, (".po", ".toml")), (templates, (".html", ".css"))):
        names = (path.relative_to(folder).as_posix() for path in folder.rglob("[!.]*"))
        for name in sorted(name for name in names if name.endswith(suffixes)):
            digest.update(name.encode() + b"\0" + (folder / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _installed(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return ""
