"""The base of every section of `runoff.toml`."""

from typing import Annotated, ClassVar

from pydantic import AfterValidator, BaseModel, ConfigDict

from runoff.phrases import phrase


class Section(BaseModel):
    """A table of settings. The docstring under each field becomes its line in the reference."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    per_line: ClassVar[bool] = False
    """Whether `[lines.<name>.<section>]` may override this section."""
    changes_figures: ClassVar[bool] = True
    """False for a section on how a close is run. It stays out of manifests, secrets and all."""


def as_percentage(value: float) -> str:
    """The refusal of a share that was typed in percent. Its numbers are as the file takes them."""
    return phrase(
        "{typed} looks like a percentage; write {typed}% as {right}",
        typed=f"{value:g}",
        right=f"{value / 100:g}",
    )


def _as_decimal_rate(rate: float) -> float:
    if not -0.5 < rate < 0.5:
        raise ValueError(as_percentage(rate))
    return rate


Rate = Annotated[float, AfterValidator(_as_decimal_rate)]
"""A yearly rate of interest or inflation, as a decimal."""
