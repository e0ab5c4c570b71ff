"""Where our templates, catalogues and fonts are. Fonts come from packages, never from the system."""

from importlib.util import find_spec
from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent.parent
# The wheel has the templates inside the package; a checkout has them beside it.
TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"
LOCALE = _PACKAGE / "locale"

Face = Literal["regular", "italic", "bold", "bold-italic", "fallback"]
FONT_FILES: dict[Face, str] = {
    "regular": "STIXGeneral.ttf",
    "italic": "STIXGeneralItalic.ttf",
    "bold": "STIXGeneralBol.ttf",
    "bold-italic": "STIXGeneralBolIta.ttf",
    "fallback": "DejaVuSans.ttf",
}


def package_folder(name: str) -> Path:
    """Found without importing the package, which for these is slow."""
    spec = find_spec(name)
    assert spec and spec.origin
    return Path(spec.origin).parent


def font_path(face: Face) -> Path:
    return package_folder("matplotlib") / "mpl-data" / "fonts" / "ttf" / FONT_FILES[face]


def math_font_path() -> Path:
    return package_folder("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf"
