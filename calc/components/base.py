"""What every kind of component has, and how its procedure is run."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from calc.components import inspection
from calc.components.data import TableUse, doubt_unread, tables_in
from calc.components.fields import InputProblem, Limits, Measure, Model, Path, Shorthand, about, key_as_written, leaves
from calc.components.margins import Margins, Requirements, Terms
from calc.components.modes import Coverage, Mode
from calc.components.notes import Notes, Picture
from calc.components.study_inputs import Study
from calc.sheet.dimensions import DimensionError
from calc.sheet.exhibits import Exhibit, Table
from calc.sheet.expr import Bindings, Expr, Symbol
from calc.sheet.formula import Formula
from calc.sheet.message import N_, Message, named, say, verbatim
from calc.sheet.operators import Truth, Value, is_array
from calc.sheet.sheet import BadOverride, Override, Sheet, StepFault
from calc.sheet.step import Origin, Step
from calc.sheet.story import Story
from calc.units.dimension import PURE
from calc.units.kinds import Kind

if TYPE_CHECKING:
    from calc.components.custom.kind import OwnKind


class OverrideInput(Model):
    """A value to use in place of a step's own, with the reason that the report prints."""

    value: str = about("The value to use, with its unit.", coerce_numbers_to_str=True, cosmetic=True)
    reason: str = about("Why; the report prints it.", min_length=1, cosmetic=True)


class Designation(Shorthand):
    """The number of a part or a drawing, with its revision."""

    MAIN = "number"

    number: str = about("Its number.", pattern=r"\S", coerce_numbers_to_str=True)
    revision: str = about("Its revision.", "", coerce_numbers_to_str=True)


class Component(Model):
    """The input of one component. A kind adds its fields, its failure modes, `procedure` and `exhibits`."""

    KIND: ClassVar[str]
    """As files name it. Its module and its template are named after it."""
    STARTER: ClassVar[str]
    """The keys that `add` writes, with illustrative values that pass."""
    IS_CUSTOM: ClassVar[bool] = False
    """Its formulas are the user's. Asking this, and not for its class, spares importing the parser."""
    TEMPERATURE_KEY: ClassVar[str] = "temperature"
    MODES: ClassVar[tuple[Mode, ...]] = ()
    CREDIBLE_RESERVE: ClassVar[float] = 100
    CASE: ClassVar[str] = N_("As given")
    """What the approver's page calls the case of a check that names none."""
    SUBJECTS: ClassVar[Mapping[str, str]] = {}
    """Headings in the table of inputs, by how keys or step ids start. The others go by their kind of quantity."""
    LIVES: ClassVar[tuple[str, ...]] = ()
    """Step ids. The first that a sheet has is the life whose scatter a study reports."""
    COUNTS: ClassVar[tuple[str, ...]] = ()
    """The keys of inputs that count things, so that a study gives their limit as a whole number."""
    DATA_KEYS: ClassVar[tuple[str, ...]] = ()
    """How the keys start of inputs that count in the fingerprint, though they may be no steps."""
    NAMED_UNDER: ClassVar[tuple[str, ...]] = ()
    """The keys whose entries go by names. Such a name may be a number, which is then no place in a list."""
    TABLE_USES: ClassVar[tuple[TableUse, ...]] = ()
    """The keys that `inspect` may suggest for a data file."""

    kind: str = about("The kind of component.")
    title: str = about("The chapter's heading. Default: the file's name.", "", cosmetic=True)
    part: Designation | None = about("The part's number, or {number, revision}.", None, cosmetic=True)
    drawing: Designation | None = about("Its drawing's number, or {number, revision}.", None, cosmetic=True)
    notes: Notes | None = about("Your own words in Markdown, or the name of a .md file.", None, cosmetic=True)
    images: list[Picture] = about("Pictures to show after the notes.", [], cosmetic=True)
    margins: Margins = about("Required margins, in place of the project's.", {})
    overrides: dict[str, OverrideInput] = about("Steps to replace with a value and a reason, by step id.", {})
    studies: dict[str, Study] = about("Sweeps, limits, sensitivities and scatter, by name.", {}, cosmetic=True)

    @model_validator(mode="after")
    def _locate_measures(self) -> Self:
        for path, leaf, is_default in leaves(self):
            if isinstance(leaf, Measure):
                leaf.path, leaf.is_default = path, is_default
        return self

    def procedure(self, sheet: Sheet, requirements: Requirements) -> None:
        raise NotImplementedError

    def exhibits(self, sheet: Sheet) -> Iterator[Exhibit]:
        """The figures and tables of a sheet that was calculated to its end."""
        return iter(())

    def data_files(self, sheet: Sheet) -> Iterator[Table]:
        """Tables too long for the report, which go beside it as CSV."""
        return iter(())

    def superseded(self, sheet: Sheet) -> Iterable[Step]:
        """Results that stay in results.json, but would only confuse a reader beside the one that counts."""
        return ()

    def own_label(self, step: Step) -> str:
        """What the user wrote for the margin of a line."""
        return ""

    def called_formulas(self, step: Step) -> list[Formula]:
        """Those of the handbook that a user's formula calls."""
        return []

    def own_source(self, step: Step) -> str:
        """Where the user says that a line's formula comes from."""
        return ""

    def story(self, sheet: Sheet) -> Story:
        """What the user wrote around the steps."""
        return Story()

    def written(self, key: str) -> str:
        """An input's key as a reader would write it."""
        return key_as_written(key, self.NAMED_UNDER)

    def other_spellings(self, key: str) -> tuple[str, ...]:
        """Further names for an input in a study. Only one that belongs to a regime has any."""
        return ()

    def why_not_varied(self, name: str, inputs: Collection[str]) -> str:
        """The cause and the cure, where the kind knows why a study's name is none of these inputs."""
        return ""

    def carried_along(self, sheet: Sheet, varied: Collection[str]) -> list[Message]:
        """What a study must say of other inputs that move with these keys."""
        return []

    @property
    def template(self) -> str:
        return f"kinds/{self.KIND}.html"

    @property
    def own_kind(self) -> "OwnKind | None":
        return None

    def coverage(self, sheet: Sheet) -> list[Coverage]:
        return [mode.coverage(sheet) for mode in self.MODES]

    def calculate(self, terms: Terms | None = None, varied: Mapping[str, Value] | None = None) -> Sheet:
        """Run the procedure. `varied` maps input keys, such as service.starts, to other values or to arrays."""
        terms = terms or Terms()
        overrides = {name: Override(entry.value, verbatim(entry.reason)) for name, entry in self.overrides.items()}
        sheet = Sheet(overrides, varied, terms.version)
        sheet.record.named_under = self.NAMED_UNDER
        requirements = Requirements(self.margins, terms, getattr(self, "severe_service", False))
        try:
            self.procedure(sheet, requirements)
        except StepFault as fault:
            sheet.record.fault = fault
            return sheet
        except KeyError as error:
            if error.args and isinstance(symbol := error.args[0], Symbol):
                error.add_note(f"{symbol.name} is not on the sheet: enter or calculate it before what needs it")
            raise
        except BadOverride as bad:
            raise InputProblem(("overrides", bad.step_id, "value"), bad.cause) from None
        for name in sheet.overrides:
            if not varied and (name not in sheet.steps or sheet[name].origin is not Origin.OVERRIDDEN):
                cure = suggest(name, [other for other in sheet.steps if other != name])
                raise InputProblem(("overrides", name), f"there is no step {name!r} to override: {cure}")
        if not sheet.is_study:
            self._inspect(sheet, requirements)
        return sheet

    def _inspect(self, sheet: Sheet, requirements: Requirements) -> None:
        for check in sheet.checks.values() if self.MODES else ():  # a user's were looked at as they were read
            _demand_alike(f"check {check.id}", check.actual.symbol.kind, check.required.symbol.kind)
        for mode in self.MODES:
            mode.doubt_if_forgotten(sheet)
            mode.doubt_if_unchecked(sheet)
        for key, table in tables_in(self):
            doubt_unread(sheet, key, table)
        requirements.review(sheet)
        inspection.report_unused(sheet, *inspection.unused_inputs(sheet, self))
        if self.overrides:
            inspection.review_overrides(sheet, self.variant(sheet, requirements, overrides={}))
        if requirements.terms.strict:
            inspection.doubt_illustrative_inputs(sheet)
            if material := getattr(self, "material", None):
                material.doubt_basis(sheet)
        inspection.doubt_reserve(sheet, self.CREDIBLE_RESERVE)

    def variant(self, sheet: Sheet, requirements: Requirements, **changes: object) -> Sheet | None:
        """The same part with some fields changed, if that can be calculated."""
        try:
            return self.model_copy(update=changes).calculate(requirements.terms, sheet.varied)
        except InputProblem:
            return None


def suggest(word: str, choices: Any) -> str:
    from difflib import get_close_matches

    close = get_close_matches(word, list(choices), 1)
    return f"did you mean {close[0]!r}?" if close else f"use one of {', '.join(choices)}"


def _demand_alike(what: str, one: Kind, other: Kind) -> None:
    if one is not other and one.dimension / other.dimension != PURE:
        raise DimensionError(f"{what} joins a {one.name} and a {other.name}: give both one kind of quantity")


def enter(sheet: Sheet, symbol: Symbol, measure: Measure, source: Message | None = None) -> Step:
    """Put an input on the sheet. `source` stands where the input names none of its own."""
    if measure.is_lost:
        raise StepFault(say("The input {key} names a result that has no value.", key=named(measure.key)))
    if measure.limits.kind:
        _demand_alike(f"input {measure.key}, entered as {symbol.name},", measure.limits.kind, symbol.kind)
    source = measure.source or (say("Default") if measure.is_default else source)
    step = sheet.given(symbol, measure.value, source, measure.typed, measure.key)
    step.taken, step.is_of_a_case = measure.taken, measure.is_of_a_case
    keep_within(sheet, step, measure.limits)
    for band in measure.bands:
        band.watch(sheet, step)
    return step


def keep_within(sheet: Sheet, step: Step, limits: Limits) -> None:
    """A study or an override must not take an input where the file could not."""
    if is_array(step.value):
        sheet.exclude(step.id, np.logical_not(limits.allow(step.value)))
    elif step.origin is Origin.OVERRIDDEN and not limits.allow(step.value):
        raise BadOverride(step.id, f"{step.typed} is out of range: it must be {limits}")
    elif not limits.allow(step.value):
        raise InputProblem((step.key,), f"{step.key} is out of range: it must be {limits}")


def enter_all(sheet: Sheet, inputs: Model, *symbols: Symbol, source: Message | None = None) -> None:
    """Put on the sheet the fields that are named like these symbols, where they are given."""
    for symbol in symbols:
        if measure := getattr(inputs, symbol.name):
            enter(sheet, symbol, measure, source)


def enter_or(sheet: Sheet, symbol: Symbol, measure: Measure | None, default: float, source: Message) -> Step:
    return enter(sheet, symbol, measure) if measure else sheet.given(symbol, default, source)


def calc_as(sheet: Sheet, formula: Formula, names: Mapping[Symbol, Symbol], bindings: "Bindings | None" = None) -> Step:
    """Apply a formula under other names, as for shear in place of normal stress."""
    return sheet.calc(formula, {**names, **(bindings or {})}, result=names.get(formula.result))


def demand(sheet: Sheet, condition: Expr, path: Path, cure: str) -> None:
    """Inputs that contradict each other are bad input; in an array they are samples outside the domain."""
    holds: Truth = sheet.value(condition) == 1
    if is_array(holds):
        sheet.exclude(".".join(map(str, path)), ~holds)
    elif not holds:
        raise InputProblem(path, cure)
