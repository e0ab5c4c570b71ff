"""Studies as they are declared. Their values stay text until the input that they vary shows its kind."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from calc.components.fields import BUILT_ONCE, AnyCase, Model, about
from calc.units.kinds import CYCLES
from calc.units.reading import read_quantity

MAX_POINTS = 500
MAX_SAMPLES = 2_000_000

Range = Annotated[list[str], Field(min_length=2, max_length=2)]
Count = Annotated[int, BeforeValidator(lambda raw: read_quantity(str(raw), CYCLES))]


class Distribution(Model):
    """How one input scatters."""

    distribution: Annotated[Literal["normal", "log-normal", "uniform"], AnyCase] = about("Its form.", "normal")
    mean: str | None = about("The mean. Default: the input's value.", None)
    sd: str | None = about("The standard deviation.", None)
    cov: str | None = about("The standard deviation over the mean, in place of `sd`.", None)
    between: Range | None = about("The two ends of a uniform distribution.", None)

    @field_validator("distribution", mode="before")
    @classmethod
    def _either_spelling(cls, raw: Any) -> Any:
        return "log-normal" if str(raw).lower() == "lognormal" else raw

    @model_validator(mode="after")
    def _one_width(self) -> Self:
        if (self.distribution == "uniform") != bool(self.between):
            raise ValueError("`between` and `distribution: uniform` go together: give both, or neither")
        return self.exactly_one("sd", "cov", "between").at_most_one("mean", "between")


class Study(Model):
    """The same calculation at other inputs: a sweep, a limit, a ranking or a scatter."""

    model_config = BUILT_ONCE

    title: str = about("Its heading.", "")
    sweep: dict[str, Range] | None = about("One or two inputs, each with its range.", None, min_length=1, max_length=2)
    limit: dict[str, Range | None] | None = about("An input, alone or with a range.", None, min_length=1, max_length=1)
    sensitivity: list[str] | None = about("Inputs to rank, or `all`.", None)
    scatter: dict[str, Distribution] | None = about("Inputs, each with its distribution.", None, min_length=1)
    points: Count | None = about("Points along each input of a sweep. Default 41.", None, ge=2, le=MAX_POINTS)
    logarithmic: bool = about("Space a sweep's points by their logarithm.", False)
    samples: Count = about("Samples of a scatter.", 16384, ge=100, le=MAX_SAMPLES)
    seed: Count = about("Seed of those samples.", 1, ge=0)
    life: str | None = about("The step whose scatter to report. Default: the kind's life.", None)

    @field_validator("limit", mode="before", json_schema_input_type=str | dict[str, Range | None])
    @classmethod
    def _name_alone(cls, raw: Any) -> Any:
        return {raw: None} if isinstance(raw, str) else raw

    @field_validator("sensitivity", mode="before", json_schema_input_type=str | bool | list[str])
    @classmethod
    def _all_is_no_choice(cls, raw: Any) -> Any:
        return [] if str(raw).lower() in ("all", "true", "{}") else [raw] if isinstance(raw, str) else raw

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        for owner, keys in (("sweep", {"points", "logarithmic"}), ("scatter", {"samples", "seed", "life"})):
            if getattr(self, owner) is None and (stray := sorted(keys & self.model_fields_set)):
                raise ValueError(f"{stray[0]} belongs to a {owner}: remove it")
        return self.exactly_one("sweep", "limit", "sensitivity", "scatter")
