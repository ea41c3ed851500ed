"""How the uncertainty of the reserve is measured."""

from typing import Annotated, Literal

from pydantic import Field

from schemas.settings.section import Section


class UncertaintySettings(Section):
    """The bootstrap behind the ranges and the reserve risk, and the GLMs shown beside it."""

    per_line = True

    residuals: Literal["hat", "degrees_of_freedom"] = "hat"
    """How the bootstrap standardises its Pearson residuals."""
    variance_groups: Literal["auto"] | tuple[Annotated[int, Field(ge=1)], ...] = ()
    """Ages in months at which a new variance group starts, such as `[36, 72]`, or `"auto"`.

    By default all ages share one dispersion.
    """
    tweedie_power: float | None = Field(default=None, ge=1, le=2)
    """Variance power of the Tweedie GLM; by default it is estimated."""
    gamma_draws: int = Field(default=10_000, ge=0)
    """Draws of the gamma bootstrap, up to `close.draws`; 0 leaves it out."""
    cut_draws: bool = True
    """Whether a triangle of over 1,000 cells gets fewer draws, in proportion to its size."""


class UncertaintyKeys(Section):
    uncertainty: UncertaintySettings = UncertaintySettings()
