"""Draw the calibrated distribution."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray, frozen
from runoff.phrases import phrase
from runoff.reserving.calibrated.constants import CONSTANTS, Constants
from runoff.reserving.calibrated.forecast import Forecast, forecast
from runoff.reserving.calibrated.result import Calibrated, CalibratedProjection
from runoff.reserving.calibrated.sampler import Sampler
from runoff.reserving.development import Development
from runoff.reserving.whole_numbers import require_whole
from runoff.streams import run_in_blocks
from runoff.triangle import Triangle

_TOLERATED_NEGATIVE = 0.025


def calibrated(
    paid: Triangle,
    incurred: Triangle | None = None,
    premium: ArrayLike | None = None,
    draws: int = 10_000,
    seed: int = 1,
    *,
    development: Development | None = None,
    threads: int | None = None,
    by_origin: bool = True,
) -> Calibrated:
    """Simulate what is still to pay, with a range that has held on real outcomes.

    The chain ladder is corrected for a drifting speed of settlement and for calendar shocks,
    drawn towards what `incurred` and `premium` say, and given a heavy-tailed model error.
    `incurred` may include bulk reserves. `premium` is earned to date per origin, NaN if unknown.
    Of `development`, only the factors past the ages that the model reaches are used: its tail.
    Ages with too little volume borrow a benchmark pattern, and so does a new line without a tail.
    `by_origin=False` saves the memory of the draws by origin, and changes no other draw.

    >>> nan = float("nan")
    >>> paid = Triangle.from_cumulative([[100, 150, 165], [110, 170, nan], [120, nan, nan]])
    >>> simulated = calibrated(paid)
    >>> round(simulated.reserve), simulated.by_period.shape
    (96, (10000, 2))
    """
    for name, value, least in ("draws", draws, 1), ("seed", seed, 0), ("threads", threads or 1, 1):
        require_whole(name, value, least)
    expected = forecast(paid, incurred, premium, development)
    return simulate(expected, CONSTANTS, draws, seed, threads, by_origin)


def simulate(
    expected: Forecast,
    constants: Constants,
    draws: int,
    seed: int,
    threads: int | None = None,
    by_origin: bool = False,
) -> Calibrated:
    origins, periods = expected.future.shape
    period_views = np.empty((2, periods, draws))
    origin_views = np.empty((2, origins, draws)) if by_origin else None
    fill = partial(Sampler(expected, constants).fill, period_views, origin_views)
    run_in_blocks(fill, draws=draws, seed=seed, threads=threads)
    by_period, one_year_by_period = period_views.mT
    lifetime, one_year = period_views.sum(axis=1)
    triangle = expected.steps.triangle
    year_periods = min(triangle.periods_per_year, by_period.shape[1])
    return Calibrated(
        projection=CalibratedProjection(
            method="calibrated",
            triangle=triangle,
            future=frozen(expected.future),
            warnings=(*expected.warnings, *_negative_warning(triangle, lifetime)),
            std_error=float(lifetime.std()),
            one_year_std_error=float(one_year.std()),
        ),
        lifetime=frozen(lifetime),
        one_year=frozen(one_year),
        next_year=frozen(by_period[:, :year_periods].sum(axis=1)),
        by_period=frozen(by_period),
        one_year_by_period=frozen(one_year_by_period),
        by_origin=None if origin_views is None else frozen(origin_views[0].T),
        one_year_by_origin=None if origin_views is None else frozen(origin_views[1].T),
        year_periods=year_periods,
        uses_incurred=expected.uses_incurred,
        uses_premium=expected.uses_premium,
    )


def _negative_warning(paid: Triangle, lifetime: FloatArray) -> Iterator[str]:
    share = float(np.mean(lifetime < 0))
    if share > _TOLERATED_NEGATIVE and not (paid.incremental < 0).any():
        yield phrase(
            "{share:.0%} of the calibrated draws are negative, although no past increment is. The "
            "range is too wide for its low end to be read.",
            share=share,
        )
