"""What a bootstrap returns."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray, frozen
from runoff.errors import RunoffError
from runoff.notebook.shown import Plotted
from runoff.phrases import phrase
from runoff.reserving.bootstrap.groups import Noise
from runoff.reserving.bootstrap.young_origins import cap_warning, level_warning
from runoff.reserving.projection import Projection
from runoff.reserving.quotient import quotient

# A normal law's farthest 0.1% carry 1% of its variance, and an exponential's 6%.
_FEW_DRAWS = 0.001
_DOMINANT_SHARE = 0.25
_TOLERATED_UNSTABLE = 0.005


@dataclass(frozen=True, eq=False, kw_only=True)
class Simulated(Projection):
    """A bootstrap as a reserving method: the means of its draws, and their standard deviations."""

    std_error: float
    std_errors: FloatArray
    one_year_std_error: float
    one_year_std_errors: FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Bootstrap(Plotted):
    """Simulated future payments. Every array is read-only and has one row per draw."""

    method: str
    projection: Projection
    """The expected payments that the draws surround; they are not recentred on it."""
    lifetime: FloatArray
    """Total still to pay."""
    one_year: FloatArray
    """Next year's payments plus the reserve estimated again at the end of it."""
    by_period: FloatArray
    """`lifetime` by future period, the first being the one after the valuation."""
    one_year_by_period: FloatArray
    """`one_year` by the same periods. The first `year_periods` are those of `by_period`."""
    by_origin: FloatArray | None
    """`lifetime` by origin, if asked for."""
    one_year_by_origin: FloatArray | None
    dispersion: float
    variance_groups: tuple[int, ...]
    """Age in months at which each group starts."""
    unstable_draws: int
    """Draws in which a simulated divisor had to be held at its floor."""
    capped_origins: int
    """Origins under a year old that had paid so little that their estimation error was capped."""
    warnings: tuple[str, ...]

    @property
    def reserve(self) -> float:
        return self.projection.reserve

    @property
    def expected(self) -> FloatArray:
        return self.projection.cash_flows

    @property
    def year_periods(self) -> int:
        return min(self.projection.triangle.periods_per_year, self.by_period.shape[1])

    def simulated(self) -> Simulated:
        """Each origin's mean draw, timed like its expected payments. It needs `by_origin`."""
        if self.by_origin is None or self.one_year_by_origin is None:
            raise RunoffError(
                phrase("Results per origin need a bootstrap run with by_origin=True.")
            )
        expected = self.projection.future
        sizes = np.abs(expected)
        timing = quotient(sizes, sizes.sum(axis=1, keepdims=True), 1 / sizes.shape[1])
        excess = self.by_origin.mean(axis=0) - self.projection.reserves
        return Simulated(
            method=self.method,
            triangle=self.projection.triangle,
            future=frozen(expected + excess[:, None] * timing),
            warnings=self.warnings,
            std_error=float(_sd(self.lifetime)),
            std_errors=frozen(_sd(self.by_origin)),
            one_year_std_error=float(_sd(self.one_year)),
            one_year_std_errors=frozen(_sd(self.one_year_by_origin)),
        )


class Draws:
    """Arrays that blocks of draws fill, each its own columns. A result shows them turned."""

    def __init__(self, draws: int, periods: int, origins: int | None) -> None:
        self.by_period, self.one_year_by_period = np.empty((2, periods, draws))
        self.by_origin = None if origins is None else np.empty((2, origins, draws))
        self.unstable = np.zeros(draws, bool)

    def result(
        self,
        method: str,
        projection: Projection,
        noise: Noise,
        warnings: tuple[str, ...],
        *,
        capped_origins: int = 0,
    ) -> Bootstrap:
        lifetime = frozen(self.by_period.sum(axis=0))
        by_origin = (None, None) if self.by_origin is None else frozen(self.by_origin.mT)
        unstable = int(self.unstable.sum())
        return Bootstrap(
            method=method,
            projection=projection,
            lifetime=lifetime,
            one_year=frozen(self.one_year_by_period.sum(axis=0)),
            by_period=frozen(self.by_period.T),
            one_year_by_period=frozen(self.one_year_by_period.T),
            by_origin=by_origin[0],
            one_year_by_origin=by_origin[1],
            dispersion=noise.dispersion,
            variance_groups=tuple(projection.triangle.age_months[noise.first_ages].tolist()),
            unstable_draws=unstable,
            capped_origins=capped_origins,
            warnings=(
                *warnings,
                *cap_warning(capped_origins),
                *level_warning(projection, float(lifetime.std())),
                *_instability(unstable, len(lifetime)),
                *_domination(lifetime),
            ),
        )


def _sd(draws: FloatArray) -> FloatArray:
    """Taken about the first draw, so that equal draws give exactly 0."""
    return np.std(draws - draws[0], axis=0, ddof=min(1, len(draws) - 1))


def _instability(unstable: int, draws: int) -> tuple[str, ...]:
    if unstable <= _TOLERATED_UNSTABLE * draws:
        return ()
    return (
        phrase(
            "The bootstrap is unstable in {unstable:,} of {draws:,} draws: a simulated sum came "
            "near zero or changed sign, and was held at its floor. The far quantiles depend on "
            "that rule; compare with Mack, or try variance groups.",
            unstable=unstable,
            draws=draws,
        ),
    )


def _domination(lifetime: FloatArray) -> tuple[str, ...]:
    few = int(_FEW_DRAWS * len(lifetime))
    if not few or lifetime.min() == lifetime.max():
        return ()
    squares = lifetime - lifetime.mean()
    squares *= squares
    squares.partition(-few)
    share = float(squares[-few:].sum() / squares.sum())
    if share < _DOMINANT_SHARE:
        return ()
    return (
        phrase(
            "A few draws dominate the bootstrap: the farthest 0.1% make {share:.0%} of its "
            "variance. Read the quantiles rather than the mean and standard deviation.",
            share=share,
        ),
    )
