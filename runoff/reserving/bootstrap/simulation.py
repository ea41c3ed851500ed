"""One block of ODP draws: resample, refit, project, add process error, reserve again."""

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.compiled import repeated, summed_rows
from runoff.reserving.bootstrap import kernels
from runoff.reserving.bootstrap.factors import Refit
from runoff.reserving.bootstrap.future import Future
from runoff.reserving.bootstrap.groups import Noise
from runoff.reserving.bootstrap.links import YearEnd, observed_weights, past_estimator
from runoff.reserving.bootstrap.options import ErrorSource
from runoff.reserving.bootstrap.result import Draws
from runoff.reserving.bootstrap.young_origins import deferred, kept_variance
from runoff.reserving.development import Development
from runoff.reserving.glm.backcast import fitted_cumulatives, increments_of
from runoff.reserving.glm.cells import Cells
from runoff.triangle import Triangle
from runoff.variates import gammas, stream_from


class Simulation:
    """All that the blocks share. It is only read while they run."""

    def __init__(
        self, triangle: Triangle, development: Development, noise: Noise, error: ErrorSource
    ) -> None:
        fitted = fitted_cumulatives(triangle, development)
        expected = increments_of(fitted)
        groups = noise.group_of(np.arange(fitted.shape[1]))
        self.future = future = Future.of(triangle, expected, groups)
        self._estimator = past_estimator(triangle, development, fitted)
        self._year_end = YearEnd.of(triangle, development, fitted, future)
        self._pool, self._spreads = noise.pool, noise.spreads[groups]
        self._resamples = error != "process" and noise.dispersion > 0

        cells = Cells.of(triangle)
        self._means = np.zeros(triangle.shape)
        self._means[cells.rows, cells.ages] = cells.means(expected)
        variances = np.abs(self._means) * self._spreads[: triangle.shape[1]] ** 2
        kept = kept_variance(triangle, expected, noise.dispersion * self._spreads**2)
        self.capped_origins = int((kept[np.arange(len(kept)), triangle.latest_age] < 1).sum())
        self._scales = np.sqrt(deferred(variances, kept))
        self._weights = np.ascontiguousarray(observed_weights(triangle, development))
        self._latest_age = triangle.latest_age.copy()
        self._latest = fitted[np.arange(len(fitted)), self._latest_age]
        self._closing_age = self._latest_age + np.bincount(
            future.rows[: future.next_year], minlength=len(fitted)
        )

        dispersion = 0.0 if error == "estimation" else noise.dispersion
        dispersions = dispersion * self._spreads[future.ages] ** 2
        self._batch_dispersions = future.per_batch(dispersions)
        self._batch_periods = future.per_batch(future.periods)
        self._to_batch = future.on_grid(future.batches)
        self._to_period = future.on_grid(future.periods)
        self._to_origin = future.on_grid(future.rows)
        order = np.argsort(future.batches, kind="stable")
        rows, ages = future.rows[order], future.ages[order]
        starts = np.append(0, np.bincount(future.batches).cumsum())
        self._cells = (starts, rows, ages, future.occurred[rows, ages], dispersions[order])

    def fill(self, draws: Draws, rows: slice, generator: np.random.Generator) -> None:
        future, periods = self.future, self.future.period_count
        opening = self._refit(rows.stop - rows.start, generator)
        signed = np.zeros((2, len(self._batch_periods), rows.stop - rows.start))
        ahead = (opening.cumulatives, opening.factors, self._latest_age, future.occurred)
        kernels.project(*ahead, self._to_batch, signed[0], signed[1])
        for side in signed:
            gammas(generator, side, self._batch_dispersions)
        payments = signed[0] - signed[1]
        draws.by_period[:, rows] = summed_rows(payments, self._batch_periods, periods)

        next_year = payments[: future.next_year]
        closing = self._year_end.refit(next_year)
        draws.one_year_by_period[:, rows] = self._one_year(
            next_year, closing, future.periods, self._to_period, periods
        )
        draws.unstable[rows] = opening.unstable | closing.unstable
        if draws.by_origin is not None:
            draws.by_origin[0, :, rows] = self._share_out(opening, signed, generator)
            draws.by_origin[1, :, rows] = self._one_year(
                next_year, closing, future.rows, self._to_origin, len(self._latest_age)
            )

    def _refit(self, draws: int, generator: np.random.Generator) -> Refit:
        if not self._resamples:
            factors = self._estimator.development.all_factors
            return Refit(
                repeated(factors, draws), repeated(self._latest, draws), np.zeros(draws, bool)
            )
        totals = np.zeros((len(self._means), draws))
        movements, bases = np.zeros((2, self._means.shape[1] - 1, draws))
        fixed = (self._pool, self._means, self._scales, self._weights, self._latest_age)
        kernels.resample(stream_from(generator), *fixed, totals, movements, bases)
        return self._estimator(totals, movements, bases)

    def _one_year(
        self, next_year: FloatArray, closing: Refit, targets: IntArray, to: IntArray, size: int
    ) -> FloatArray:
        sums = summed_rows(next_year, targets[: len(next_year)], size)
        ahead = (closing.cumulatives, closing.factors, self._closing_age, self.future.occurred)
        kernels.project(*ahead, to, sums, None)
        return sums

    def _share_out(
        self, opening: Refit, signed: FloatArray, generator: np.random.Generator
    ) -> FloatArray:
        """Origins by draws. Splitting the batches, not drawing again, leaves the totals alone."""
        by_origin = np.zeros(opening.cumulatives.shape)
        ahead = (opening.cumulatives.copy(), opening.factors, *self._cells)
        kernels.share_out(stream_from(generator), *ahead, signed, by_origin)
        return by_origin
