"""Jinja, sandboxed, with a project's own templates ahead of ours."""

import traceback
from collections.abc import Callable, Mapping
from functools import cache

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from calc.project.problems import refuse
from calc.render.assets import TEMPLATES
from calc.render.language import HtmlWords
from calc.sheet.expr import Symbol
from calc.sheet.message import Message
from calc.sheet.sheet import Verdict
from calc.sheet.wording import VERDICTS
from calc.units.kinds import System


class Templates:
    def __init__(self, system: System, language: str, own: tuple[tuple[str, str], ...]) -> None:
        self.words = HtmlWords(system, language)
        self.own = dict(own)
        ours = jinja2.FileSystemLoader(TEMPLATES, encoding="utf-8")
        loaders = [jinja2.FunctionLoader(self._load_own), ours, jinja2.PrefixLoader({"stressbook": ours})]
        self.environment = ImmutableSandboxedEnvironment(
            loader=jinja2.ChoiceLoader(loaders),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self.environment.globals.update(_=self.say, verdict_badge=self.verdict_badge)
        self.environment.filters["words"] = lambda content: Markup(self.words.field(content))

    def _load_own(self, name: str) -> tuple[str, str, Callable[[], bool]] | None:
        return (self.own[name], f"templates/{name}", lambda: True) if name in self.own else None

    def say(self, template: str, **fields: object) -> Markup:
        return self.words(Message(" ".join(template.split()), fields))

    def symbol(self, symbol: Symbol) -> Markup:
        return Markup(self.words.symbol(symbol.display))

    def verdict_badge(self, verdict: Verdict) -> Markup:
        return Markup('<span class="verdict {}">{}</span>').format(verdict, self.say(VERDICTS[verdict]))

    def render(self, name: str, context: Mapping[str, object]) -> str:
        try:
            return self.environment.get_template(name).render(context)
        except Exception as error:
            frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
            theirs = [frame for frame in frames if frame[0].startswith("templates/")]
            if not theirs:
                raise
            raise refuse(
                f"the template fails ({type(error).__name__}: {error}): correct this line", *theirs[-1]
            ) from None


@cache
def templates_for(system: System, language: str, own: tuple[tuple[str, str], ...] = ()) -> Templates:
    return Templates(system, language, own)
