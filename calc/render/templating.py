"""Jinja, sandboxed, with a project's own templates ahead of ours."""

import re
import traceback
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, ClassVar

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from calc.project.problems import refuse
from calc.project.results import keys_of
from calc.project.signatories import role_title
from calc.render.assets import TEMPLATES
from calc.render.citing import Bibliography, ReportWords
from calc.render.compiled_templates import CompiledTemplates
from calc.render.language import NO_BREAK
from calc.sheet.doubt import Tally
from calc.sheet.expr import Symbol
from calc.sheet.message import Message, say
from calc.sheet.sheet import Standing
from calc.sheet.wording import VERDICTS
from calc.units.kinds import System

_OF_DICTIONARIES = frozenset(dir(dict))
_DIGITS = re.compile(r"^−?[\d.,]{1,20}(?=·|$)|·10<sup>−?\d+</sup>$")


class _Sandbox(ImmutableSandboxedEnvironment):
    """Jinja's own rules would let a template call any public method, and an array's can write a file."""

    intercepted_binops = frozenset(("*", "**"))
    _is_safe: ClassVar[dict[tuple[type, str], bool]] = {}

    def getattr(self, obj: Any, attribute: str) -> Any:
        """Jinja would reach a dictionary's item only by way of an exception."""
        if type(obj) is dict and attribute in obj and attribute not in _OF_DICTIONARIES:
            return obj[attribute]
        return super().getattr(obj, attribute)

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        """Jinja's answer follows from the type and the name alone, and is slow to find."""
        if (key := (type(obj), attr)) not in self._is_safe:
            self._is_safe[key] = super().is_safe_attribute(obj, attr, value)
        return self._is_safe[key]

    def is_safe_callable(self, function: Any) -> bool:
        on_plain_data = isinstance(getattr(function, "__self__", None), str | dict | list | tuple)
        module = getattr(function, "__module__", None) or type(function).__module__
        offered = function is dict or function is role_title or module.startswith(("calc.render.", "jinja2."))
        return (on_plain_data or offered) and super().is_safe_callable(function)

    def call_binop(self, context: Any, operator: str, left: Any, right: Any) -> Any:
        if operator == "**":
            return float(left) ** right
        if (
            any(isinstance(side, str | list | tuple) for side in (left, right))
            and max(map(_size, (left, right))) > 1000
        ):
            raise jinja2.exceptions.SecurityError("a repetition is beyond the limit of 1000")
        return left * right


def _size(operand: Any) -> int:
    return operand if isinstance(operand, int) else len(operand)


def _breakable(quantity: Markup) -> Markup:
    """In a narrow column the unit may go under its number, whole. A long number is set smaller, its digits together."""
    number, _, unit = quantity.partition(NO_BREAK)
    if len(number.striptags()) > 10:
        number = Markup(_DIGITS.sub(r'<span class="whole">\g<0></span>', str(number)))
        number = Markup("<small>{}</small>").format(number)
    return Markup('{} <span class="whole">{}</span>').format(number, unit) if unit else number


def _late(write: Callable[[Any], str]) -> Callable[..., Markup]:
    """Jinja applies a plain filter to a constant as it compiles, and a compiled template serves every language."""
    return jinja2.pass_context(lambda _, content: Markup(write(content)))


def _filler(*_: object, **__: object) -> str:
    return "Lorem ipsum."


class Templates:
    """Renders templates in one language, system of units and style."""

    def __init__(self, words: ReportWords, own: tuple[tuple[str, str], ...], style: str) -> None:
        self.words, self.style = words, style
        self.own, self._said = dict(own), dict[str, Markup]()
        self.key = words.system, words.language, words.bibliography, own, style
        """For a cache: all that sets these templates apart from others."""
        ours = jinja2.FileSystemLoader(TEMPLATES, encoding="utf-8")
        loaders = [jinja2.FunctionLoader(self._load_own), ours, jinja2.PrefixLoader({"stressbook": ours})]
        self.environment = _Sandbox(
            loader=jinja2.ChoiceLoader(loaders),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
            bytecode_cache=CompiledTemplates(),
        )
        self.environment.globals.update(
            _=self.say, verdict_badge=self.verdict_badge, style=style, language=words.language
        )
        # A release is drawn again to verify it, so nothing may be left to chance.
        self.environment.filters["random"] = self.environment.filters["first"]
        self.environment.globals["lipsum"] = _filler
        self.environment.filters["digits"] = _late(self.words.bare_number)
        self.environment.filters["breakable"] = _breakable
        self.environment.filters["input_keys"] = keys_of
        self.environment.filters["words"] = _late(self.words.field)

    def _load_own(self, name: str) -> tuple[str, str, Callable[[], bool]] | None:
        return (self.own[name], f"templates/{name}", lambda: True) if name in self.own else None

    def say(self, template: str, **fields: object) -> Markup:
        if fields:
            return self.words(Message(" ".join(template.split()), fields))
        if template not in self._said:
            self._said[template] = self.words(Message(" ".join(template.split())))
        return self._said[template]

    def symbol(self, symbol: Symbol) -> Markup:
        return Markup(self.words.field(symbol))

    def caption(self, what: str, number: object, text: Markup) -> Markup:
        name = say("Figure {number}", number=number) if what == "figure" else say("Table {number}", number=number)
        if self.style == "gost" or self.words.language == "ru":
            return Markup("{} – {}").format(self.words(name), text.removesuffix("."))
        return Markup("<b>{}.</b> {}").format(self.words(name), text)

    def verdict_badge(self, verdict: Standing, tally: Tally | None = None) -> Markup:
        """A PASS that has open points is never green."""
        if not tally or not tally.points:
            return Markup('<span class="verdict {}">{}</span>').format(verdict, self.say(VERDICTS[verdict]))
        state = "pending" if tally.pending else "accepted"
        badge = Markup('<span class="verdict {} {}">{}</span>').format(verdict, state, self.say(VERDICTS[verdict]))
        return badge + Markup('<span class="tally {}">, {}</span>').format(state, self.words(tally.words))

    def render(self, name: str, context: Mapping[str, object]) -> str:
        try:
            return self.environment.get_template(name).render(context)
        except Exception as error:
            frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
            theirs = [frame for frame in frames if frame[0].startswith("templates/")]
            if not theirs and isinstance(error, jinja2.TemplateNotFound):
                raise refuse("the program lacks this template: write it, or reinstall", f"templates/{error}") from None
            if not theirs:
                raise
            cure = "correct this line"
            if isinstance(error, jinja2.TemplateNotFound):
                cure += ", and note that only .html and .css files in templates/ are read"
            raise refuse(f"the template fails ({type(error).__name__}: {error}): {cure}", *theirs[-1]) from None


@lru_cache(maxsize=16)
def templates_for(
    system: System,
    language: str,
    own: tuple[tuple[str, str], ...] = (),
    bibliography: Bibliography | None = None,
    style: str = "plain",
) -> Templates:
    return Templates(ReportWords(system, language, bibliography), own, style)
