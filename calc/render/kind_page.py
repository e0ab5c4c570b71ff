"""The handbook page of a project's own kind: its parameters, formulas, checks and limits, with no numbers in."""

from collections.abc import Iterator
from typing import Any

from markupsafe import Markup, escape

from calc.components.custom.kind import OwnKind
from calc.components.custom.measures import Measures
from calc.components.custom.parameters import Taken
from calc.components.custom.program import Line as Definition
from calc.components.custom.validity import in_words
from calc.render.language import Words
from calc.render.lines import Line
from calc.render.notation import RELATIONS, Notation, Sign, row
from calc.render.outline import Outline, slug
from calc.render.site.formulas import kind_anchor, mathml_formulas
from calc.render.story import Teller
from calc.render.templating import Templates
from calc.sheet.constructs import Applied
from calc.sheet.expr import Constant
from calc.sheet.formula import Equation
from calc.sheet.message import Quantity, say, verbatim
from calc.sheet.row_sets import LISTED_ROWS
from calc.sheet.story import Heading, Prose
from calc.sheet.systems import Solution


def kind_context(kind: OwnKind, outline: Outline) -> dict[str, Any]:
    templates, specimen = outline.templates, kind.specimen
    words, (program, ranges, telling) = templates.words, specimen.compiled
    formula = mathml_formulas(Words(words.system, words.language))
    teller = Teller(templates, formula, lambda text: text, _subheading, lambda _: Markup(), lambda _: Markup())
    notation = Notation(words)
    lines: dict[str, list[Definition]] = {}
    for line in program.lines:
        lines.setdefault(program.entry_of(line.symbol.name), []).append(line)
    method, defined = [], set[str]()
    for name, entry in specimen.steps.items():
        method.append(teller.tell([Heading(entry.heading)] * bool(entry.heading)))
        if entry.prose:
            method.append(teller.tell([telling.prose(entry.prose, None)]))
        if own := lines.get(name):
            written = formula(list(_lines(own[0], notation, defined)))
            method.append(_entry(entry.text, entry.source, written, templates, own))
    checks = []
    for name, comparison in program.comparisons.items():
        sides = {line.symbol: line.formula.of(line.bindings) for line in comparison.lines}
        actual, required = (notation.write(sides.get(side, side)) for side in (comparison.actual, comparison.required))
        if comparison.limit is not None:
            shown = comparison.required.kind.shown_in(words.system)
            required = notation.write(Constant(float(f"{comparison.limit / shown.factor:.12g}"), shown.name))
        written = formula([Line((row(actual, Sign(RELATIONS[comparison.relation]), required),))])
        check = specimen.checks[name]
        checks.append(_entry(check.text or name, check.source, written, templates, comparison.lines))
    return {
        "kind": kind,
        "notes": teller.tell([Prose(kind.file.notes, None)] if kind.file.notes else []),
        "assumptions": [teller.tell([telling.prose(text, None)]) for text in specimen.assumptions],
        "parameters": list(_parameters(kind, words)),
        "constants": list(_constants(kind, words)),
        "method": Markup().join(method),
        "checks": Markup().join(checks),
        "ranges": teller.tell(ranges.bounds(None)),
        "modes": [
            (in_words(name, mode.text), [specimen.checks[check].text or check for check in mode.checks], mode.why)
            for name, mode in specimen.modes.items()
        ],
        "users": [
            (slug(name), part.title) for name, part in outline.project.parts.items() if part.inputs.own_kind is kind
        ],
    }


def _subheading(text: str) -> Markup:
    return Markup("<h3>{}</h3>").format(text)


def _lines(line: Definition, notation: Notation, defined: set[str]) -> Iterator[Line]:
    """The user's functions that are not yet `defined` follow it."""
    formula = line.formula
    if isinstance(formula.expr, Solution):
        equations = formula.expr.equations
    elif isinstance(formula, Equation):
        bindings = {**line.bindings, formula.result: line.symbol}
        equations = [(formula.expr.substitute(bindings), formula.equals.substitute(bindings))]
    else:
        equations = [(line.symbol, formula.of(line.bindings))]
    yield from (Line(tuple(map(notation.write, sides)), formula.label) for sides in equations)
    for node in (node for sides in equations for side in sides for node in side.walk()):
        if isinstance(node, Applied) and node.name not in defined:
            defined.add(node.name)
            head = notation.applied(node.function, list(map(notation.symbol, node.parameters)))
            yield Line((head, notation.write(node.definition)))


def _parameters(kind: OwnKind, words: Words) -> Iterator[tuple[object, ...]]:
    """Each key with its symbol, meaning, unit or choices, default, and the source of that."""
    program = kind.specimen.compiled.program

    def described(name: str, taken: Taken) -> tuple[object, ...]:
        choice = program.library.choices.get(name)
        symbol = choice.symbol if choice else program.symbols.get(name)
        unit = Markup(words.unit(symbol.kind.shown_in(words.system))) if symbol else ""
        return name, symbol, taken.text, ", ".join(taken.choices) if taken.choices else unit

    for name, parameter in kind.parameters.items():
        yield *described(name, parameter), parameter.default_in_words, parameter.source
        for column, taken in (parameter.columns or {}).items():
            yield *described(f"{name}.{column}", taken), "", ""


def _constants(kind: OwnKind, words: Words) -> Iterator[tuple[object, ...]]:
    for symbol, measure in kind.specimen.compiled.program.given.items():
        if symbol.name.partition(".")[0] not in kind.parameters:
            values = measure.elements if isinstance(measure, Measures) else [measure.value]
            listed = [Markup(words.field(Quantity(float(value), symbol.kind))) for value in values[:LISTED_ROWS]]
            yield symbol, Markup("; ").join(listed + ["…"] * (len(values) > LISTED_ROWS)), measure.source or ""


def _entry(text: str, source: str, formula: Markup, templates: Templates, lines: list[Definition]) -> Markup:
    cited = templates.words(say("Source: {source}.", source=verbatim(source))) if source else ""
    sentence = escape(text.rstrip(".") + ". " if text else "") + cited
    html = Markup('<div class="step"><p>{}</p>{}</div>').format(sentence, formula)
    for line in lines:
        html = Markup('<div id="{}">{}</div>').format(kind_anchor(line.symbol), html)
    return html
