"""A Markdown extension for the manual, which generates its reference from the code.

`::: handbook engine` becomes that method's formulas, `::: keys shaft` the keys of a kind, and `::: modes shaft` its
failure modes. `::: units`, `::: families`, `::: errata` and `::: sources` become those tables.
"""

import base64
import io
import re
from collections.abc import Iterable, Iterator
from functools import cache

from markdown import Markdown
from markdown.extensions import Extension
from markdown.preprocessors import Preprocessor
from markupsafe import Markup

from calc.components.base import Component
from calc.components.custom.kind import BODY
from calc.components.fields import Model
from calc.components.material import Material
from calc.components.registry import KINDS, model_of
from calc.methods.errata import ERRATA
from calc.methods.handbook import topics
from calc.methods.material import ENVELOPES
from calc.methods.sources import SOURCES
from calc.project.own_kinds import kind_file_model
from calc.project.schema import keys_of
from calc.project.settings import Settings
from calc.render.assets import TEMPLATES, math_font_path
from calc.render.handbook import entry_html
from calc.render.language import Words
from calc.render.templating import templates_for
from calc.sheet.formula import Formula
from calc.units.unit import ATOMS, SHORT_FORMS


def handbook_entry(formula: Formula) -> str:
    def source(key: str) -> Markup:
        return Markup('<a href="../corrections.html#sources">source {}</a>').format(key)

    return entry_html(formula, templates_for("si", "en"), source)


@cache
def _styles() -> str:
    """The site's own styles, with the math font inline, so that no font file is kept in the repository."""
    from fontTools import subset
    from fontTools.ttLib import TTFont

    font, subsetter = TTFont(math_font_path()), subset.Subsetter()
    blocks = [(0x20, 0x114), (0x391, 0x3F6), (0x210E, 0x2114), (0x2211, 0x2266), (0x1D434, 0x1D468), (0x1D6E2, 0x1D71C)]
    subsetter.populate(unicodes=[code for block in blocks for code in range(*block)])
    subsetter.subset(font)
    font.flavor = "woff2"
    font.save(program := io.BytesIO())
    css = (TEMPLATES / "site" / "site.css").read_text(encoding="utf-8")
    css = css.replace("math.ttf", f"data:font/woff2;base64,{base64.b64encode(program.getvalue()).decode()}")
    return "<style>{}</style>".format(re.sub(r"@font-face \{ font-family: STIXGeneral.*\n", "", css))


def _key_table(name: str) -> Iterator[str]:
    models: dict[str, type[Model]] = {"project": Settings, "material": Material, "component": Component}
    models["kind"] = kind_file_model()
    model = models.get(name) or model_of(name)
    yield from [model.__doc__ or "", ""] if name in KINDS else []
    yield from ("| Key | Takes | Default | Meaning |", "|---|---|---|---|")
    for key in keys_of(model):
        if name == "kind" and re.split(r"[.\[]", key.path)[0] in BODY:  # as for a custom sheet
            continue
        if not (name == "project" and key.path.startswith(("margins.", "images["))):  # as for a component
            yield f"| `{key.path}` | {key.takes} | {key.default} | {key.description.replace('*', '&#42;')} |"


def _table(head: str, rows: Iterable[Iterable[object]]) -> Iterator[str]:
    yield from (f"| {head} |", "|---" * (head.count("|") + 1) + "|")
    yield from (f"| {' | '.join(map(str, row))} |" for row in rows)


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _mode_rows(kind: str) -> Iterator[tuple[str, str, str]]:
    for mode in model_of(kind).MODES:
        demanded = f" Without `{mode.demands}` it is an open point." * bool(mode.demands)
        otherwise = f"Not checked if: {mode.why}{demanded}" if mode.checks and mode.why else mode.why
        yield mode.title, _code(mode.checks) or "out of scope", otherwise


def _family_rows() -> Iterator[tuple[object, ...]]:
    for family, ends in ENVELOPES.items():
        modulus, density = ("{:g} to {:g}".format(*pair) for pair in (ends.modulus, ends.density))
        yield (
            _code([family]) if family else "none",
            modulus,
            density,
            ends.strongest,
            ends.creeps_above,
            ends.melts or "",
        )


def _unit_rows() -> Iterator[tuple[str, str]]:
    spellings = {unit: others for unit, (_, _, others) in ATOMS.items()}
    for unit in spellings | SHORT_FORMS:
        others = f"{spellings.get(unit, '')} {SHORT_FORMS.get(unit, '')}".split()
        yield f"`{unit}`", ", ".join(other for other in others if other != unit)


def _errata() -> Iterator[str]:
    for version in dict.fromkeys(erratum.version for erratum in reversed(ERRATA)):
        rows = [
            (f"`{e.id}`", _code(e.kinds), e.why, _code(e.steps), _code(e.checks))
            for e in ERRATA
            if e.version == version
        ]
        yield from (f"### Corrected in {version}", "")
        yield from (*_table("Erratum | Kinds | What was wrong | Steps that change | Checks added", rows), "")


class _Directives(Preprocessor):
    def run(self, lines: list[str]) -> list[str]:
        return [written for line in lines for written in self._expand(line)]

    def _expand(self, line: str) -> Iterator[str]:
        match line.split():
            case [":::", "handbook", method]:
                yield from self._raw(_styles())
                for title, formulas in topics(method).items():
                    yield f"## {title}"
                    for formula in formulas:
                        meaning = Markup(Words("si")(formula.result.described))
                        yield f"### {formula.label} {meaning}{'' if formula.confirmed else ' †'}"
                        yield from self._raw(handbook_entry(formula))
            case [":::", "keys", name]:
                yield from _key_table(name)
            case [":::", "units"]:
                yield from _table("Unit | Also written", _unit_rows())
            case [":::", "modes", kind]:
                yield from _table("Failure mode | Checks | Remark", _mode_rows(kind))
            case [":::", "families"]:
                head = "Family | E, GPa | Density, kg/m³ | Strength up to, MPa | Creeps above, K | Melts at, K"
                yield from _table(head, _family_rows())
            case [":::", "errata"]:
                yield from _errata()
            case [":::", "sources"]:
                yield from _table("Source | Publication", SOURCES.items())
            case _:
                yield line

    def _raw(self, html: str) -> list[str]:
        return ["", self.md.htmlStash.store(html), ""]


class _Manual(Extension):
    def extendMarkdown(self, md: Markdown) -> None:
        md.preprocessors.register(_Directives(md), "stressbook", 24)


def makeExtension() -> Extension:
    return _Manual()
