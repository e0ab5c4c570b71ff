"""A calculation that the engineer writes in YAML, run by the same core as our own."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from calc.components.base import Component, enter
from calc.components.custom.doubts import doubt_sheet
from calc.components.custom.entries import Entry, ModeInput, RangeInput
from calc.components.custom.inputs import CheckInput, Chosen, FunctionInput, Given, Input, Name
from calc.components.custom.library_doubts import doubt_library
from calc.components.custom.measures import Measures
from calc.components.custom.program import Line, Program
from calc.components.custom.reader import Reader, read
from calc.components.custom.tables import TableEntry
from calc.components.custom.telling import Telling
from calc.components.custom.validity import Ranges, coverage_of, doubt_modes, review_modes
from calc.components.fields import Temperature, about, leaves
from calc.components.margins import REQUIREMENTS, Requirements
from calc.components.material import MaterialInput, Properties
from calc.components.modes import Coverage, Mode
from calc.components.notes import Words
from calc.methods import errata
from calc.methods import material as metal
from calc.sheet import roundoff
from calc.sheet.exhibits import Exhibit, Table
from calc.sheet.expr import Symbol
from calc.sheet.formula import Equation, Formula
from calc.sheet.message import N_, say, verbatim
from calc.sheet.row_sets import governing_rows, long_tables
from calc.sheet.sheet import Sheet, StepFault
from calc.sheet.step import Step
from calc.sheet.story import Prose, Story
from calc.sheet.vectors import ShapeError
from calc.version import __version__

_PROPERTIES = (metal.sigma_B, metal.sigma_02, metal.E, metal.psi, metal.nu, metal.rho, metal.HB)
PROPERTIES = {symbol.name: symbol for symbol in (*_PROPERTIES, metal.T)}


class Compiled(NamedTuple):
    """All that is made of a sheet's text before any number is calculated."""

    program: Program
    ranges: Ranges
    telling: Telling


class CustomSheet(Component):
    """Your own inputs, formulas and checks."""

    KIND = "custom"
    IS_CUSTOM = True
    MODES = (Mode("other-modes", "Any other way of failing", "The sheet covers only what its author checks."),)
    SUBJECTS: ClassVar = {
        "inputs.": N_("Given values")
    }  # in the author's order, since a stress may be a load or a limit
    CREDIBLE_RESERVE = math.inf  # each check is judged by itself, since they need have nothing in common
    LIVES = ("governing_life", "cycles_to_crack", "cycles_to_failure", "repeats_to_failure")
    STARTER = """
        inputs:
          p: {value: 12 MPa, text: Pressure}
          d: {value: 80 mm, text: Mean diameter}
          h: {value: 3 mm, text: Wall thickness}
        steps:
          hoop: {formula: "p*d/(2*h)", symbol: σ_θ, text: Hoop stress in a thin wall}
        checks:
          strength: {condition: "hoop <= 200 MPa", text: Strength of the wall}
    """

    material: MaterialInput | None = about("Lets formulas name its properties, such as yield_strength.", None)
    temperature: Temperature | None = about("Temperature of those properties.", None)
    inputs: dict[Name, Input] = about("Given values, lists and choices, by name. Letter case matters in names.", {})
    # What these mean is in the definitions of the steps, however it was spelt.
    tables: dict[Name, TableEntry] = about("Columns by name, or a data file.", {}, cosmetic=True, max_length=100)
    functions: dict[str, FunctionInput] = about(
        "Formulas with parameters, under names such as radius(u, v).", {}, cosmetic=True, max_length=200
    )
    steps: dict[Name, Entry] = about(
        "Formulas, by the name of their result, and the text between them.", {}, cosmetic=True
    )
    checks: dict[str, CheckInput] = about("Comparisons that must hold, by name.", {}, cosmetic=True)
    assumptions: list[Words] = about("What the formulas take for granted.", [], cosmetic=True)
    modes: dict[str, ModeInput] = about("Ways of failing, covered or not, by name.", {}, cosmetic=True)
    ranges: dict[str, RangeInput] = about("Where the formulas hold, by name.", {}, cosmetic=True)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.formulas and not self.checks:
            raise ValueError("there is nothing to calculate: add `steps:` or `checks:`")
        if any(leaves(self.margins)):
            raise ValueError("`margins` has no effect on a custom sheet: write each limit in its check")
        if self.material and (taken := sorted({*self.inputs, *self.steps} & PROPERTIES.keys())):
            raise ValueError(f"{taken[0]} comes with the material: give yours another name")
        return self.together("material", "temperature")

    @cached_property
    def formulas(self) -> dict[str, Entry]:
        return {name: entry for name, entry in self.steps.items() if entry.is_step}

    @property
    def offered(self) -> dict[str, Symbol]:
        """The properties of a material that its formulas may name."""
        return PROPERTIES if self.material else {}

    def readable_tables(self) -> dict[str, Any]:
        return self.tables

    @cached_property
    def _by_version(self) -> dict[str, Compiled]:
        return {}

    def compiled_by(self, version: str) -> Compiled:
        """As that version of the program read it."""
        if version not in self._by_version:
            self._by_version.clear()  # each reading writes to the inputs' measures
            self._by_version[version] = read(self._compile, version)
        return self._by_version[version]

    @property
    def compiled(self) -> Compiled:
        """As it was last calculated."""
        return self.compiled_by(next(iter(self._by_version), __version__))

    def _compile(self, reader: Reader) -> Compiled:
        program = Program(
            self.inputs, self.formulas, self.checks, self.offered, self.readable_tables(), self.functions, reader
        )
        ranges, telling = Ranges(self.ranges, program), Telling(self.steps, program)
        for index, assumption in enumerate(self.assumptions):
            telling.review(assumption, "assumptions", index)
        review_modes(self.modes, self.checks, program)
        program.settle()
        return Compiled(program, ranges, telling)

    @property
    def template(self) -> str:
        return "kinds/custom.html"

    def key_of(self, key: str) -> str:
        """As the component's file has it."""
        return key

    def declared(self) -> dict[str, str]:
        """What it says of its own validity, which changes no number."""
        found = {f"assumptions[{number}]": words.text for number, words in enumerate(self.assumptions, 1)}
        found |= {f"modes.{name}": mode.in_words for name, mode in self.modes.items()}
        return found | {f"ranges.{name}": entry.in_words for name, entry in self.ranges.items()}

    def as_typed(self) -> dict[str, str]:
        """The formulas and checks, for a sheet that stopped before it had them all."""
        steps = {f"steps.{name}": "; ".join(step.expressions) for name, step in self.formulas.items()}
        steps |= {f"functions.{head}": function.formula for head, function in self.functions.items()}
        return steps | {f"checks.{name}": check.condition for name, check in self.checks.items()}

    def procedure(self, sheet: Sheet, requirements: Requirements) -> None:
        if lost := [given.value for given in self.inputs.values() if isinstance(given, Given) and given.value.is_lost]:
            enter(sheet, metal.T, lost[0])  # stops the sheet: without the value, its dimension is unknown too
        program, ranges, telling = self.compiled_by(sheet.version)
        sheet.corrects(errata.MISREAD_QUANTITY, program.reader.differs)
        if self.material and self.temperature:
            properties = Properties(sheet, self.material, enter(sheet, metal.T, self.temperature))
            properties.need(*(symbol for symbol in _PROPERTIES if symbol.name in program.used & self.offered.keys()))
        self._enter_inputs(sheet, program)
        for name, kind, slip in program.meanings.slips:
            key = f"{'steps' if name in self.steps else 'checks' if name in self.checks else 'ranges'}.{name}"
            sheet.doubt(f"{name}.{kind}", slip, keys=[key])
        sheet.section = "steps"
        untested = ranges.watch(sheet, list(self.ranges))
        for line in program.lines:
            _calculate(sheet, line)
            untested = ranges.watch(sheet, untested)
        assert not untested
        sheet.consult(*telling.shown)
        with governing_rows(sheet):
            self._check(sheet, program)
        doubt_modes(self.modes, sheet)
        doubt_sheet(sheet, list(program.given))
        if sheet.is_single:
            doubt_library(sheet, program.library)

    def _enter_inputs(self, sheet: Sheet, program: Program) -> None:
        sheet.record.has_vectors = not program.library.shapes.are_plain
        sheet.facts["choices"] = [
            (program.library.choices[name].symbol, chosen.choice, chosen.source)
            for name, chosen in self.inputs.items()
            if isinstance(chosen, Chosen)
        ]
        for symbol, measure in program.given.items():
            if isinstance(measure, Measures):
                vector = sheet.given_vector(symbol, measure.elements, measure.rows, measure.source, measure.key)
                vector.taken = measure.taken
            else:
                enter(sheet, symbol, measure)

    def _check(self, sheet: Sheet, program: Program) -> None:
        for name, comparison in program.comparisons.items():
            check = self.checks[name]
            for line in comparison.lines:
                _calculate(sheet, line)
            if comparison.limit is not None:
                sheet.section = REQUIREMENTS
                sheet.given(
                    comparison.required, comparison.limit, verbatim(check.source) if check.source else say("Input")
                )
                sheet.section = "steps"
            title = verbatim(check.text or name)
            made = sheet.check(name, title, sheet[comparison.actual], comparison.relation, sheet[comparison.required])
            sheet.corrects(errata.ROUND_OFF, bool(np.any(made.is_level)))

    def data_files(self, sheet: Sheet) -> Iterator[Table]:
        return long_tables(sheet)

    def own_label(self, step: Step) -> str:
        entry = self.formulas.get(self.compiled.program.entry_of(step.id)) if step.formula else None
        return entry.label if entry else ""

    def called_formulas(self, step: Step) -> list[Formula]:
        return self.compiled.program.calls_of(step.symbol)

    def own_source(self, step: Step) -> str:
        entry = self.formulas.get(self.compiled.program.entry_of(step.id))
        return entry.source if entry else ""

    def exhibits(self, sheet: Sheet) -> Iterator[Exhibit]:
        return self.compiled.telling.exhibits(sheet)

    def story(self, sheet: Sheet) -> Story:
        if not sheet.steps and sheet.record.fault:  # an input was lost, so nothing was compiled
            return Story()
        _, ranges, telling = self.compiled
        notes = self.own_kind and self.own_kind.file.notes
        opening = [Prose(notes, None)] if notes else []
        assumptions = [telling.prose(words, sheet) for words in self.assumptions]
        if sheet.record.fault:
            return Story(opening, assumptions)
        return Story(opening, assumptions, list(telling.passages(sheet)), list(ranges.bounds(sheet)))

    def coverage(self, sheet: Sheet) -> list[Coverage]:
        return coverage_of(self.modes, self.checks, sheet) + super().coverage(sheet)


def _calculate(sheet: Sheet, line: Line) -> None:
    is_equation = isinstance(line.formula, Equation)
    if sheet.is_single and not is_equation and not line.bindings and not sheet.record.has_vectors:
        sheet.corrects(errata.ROUND_OFF, roundoff.decides(sheet.bound(line.formula.expr)))
    try:
        sheet.calc(line.formula, line.bindings, result=line.symbol, text=verbatim(line.text) if line.text else None)
    except ShapeError as error:
        raise StepFault(verbatim(f"{line.symbol.name}: {error}"), line.symbol.name) from None
    except StepFault:
        sheet.corrects(errata.SEVERAL_ROOTS, is_equation)
        raise
