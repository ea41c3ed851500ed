"""The residual bootstrap of the gamma GLM."""

from functools import partial

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.compiled import summed_rows
from runoff.reserving.bootstrap.future import Future
from runoff.reserving.bootstrap.groups import Noise, VarianceGroups, measure_noise
from runoff.reserving.bootstrap.options import ErrorSource, check_options
from runoff.reserving.bootstrap.result import Bootstrap, Draws
from runoff.reserving.development import Development
from runoff.reserving.factors import development_for
from runoff.reserving.glm.cells import Cells
from runoff.reserving.glm.fit import glm
from runoff.reserving.glm.prediction import with_tail
from runoff.reserving.glm.residuals import Residuals, Standardisation
from runoff.reserving.glm.result import Glm
from runoff.reserving.quotient import quotient
from runoff.streams import run_in_blocks
from runoff.triangle import Triangle

# A gamma needs positive amounts: no pseudo cell falls below this share of its mean.
_SMALLEST_RATIO = 0.01
_TOLERANCE = 1e-5
_MOST_SWEEPS = 200


def gamma_bootstrap(
    triangle: Triangle,
    *,
    draws: int = 10_000,
    seed: int = 1,
    development: Development | None = None,
    residuals: Standardisation = "hat",
    variance_groups: VarianceGroups = None,
    error: ErrorSource = "both",
    by_origin: bool = False,
    threads: int | None = None,
) -> Bootstrap:
    """Like `bootstrap`, but every draw refits the gamma GLM. Of `development` it uses the tail.

    >>> nan = float("nan")
    >>> paid = Triangle.from_cumulative([[100, 150, 165], [110, 170, nan], [120, nan, nan]])
    >>> simulated = gamma_bootstrap(paid, draws=10_000, seed=1)
    >>> round(simulated.reserve), round(simulated.lifetime.mean())
    (98, 98)
    """
    check_options(triangle, draws, seed, threads, error, residuals, variance_groups)
    fit = glm(triangle, family="gamma", development=development)
    measured = Residuals.of(Cells.of(triangle), fit.fitted, power=2)
    noise = measure_noise(triangle, measured, residuals, variance_groups)
    simulation = _Simulation(fit, development_for(triangle, development).tail, noise, error)
    filled = Draws(draws, simulation.future.period_count, triangle.shape[0] if by_origin else None)
    run_in_blocks(
        partial(simulation.fill, filled),
        draws=draws,
        seed=seed,
        threads=threads,
        block_draws=simulation.future.block_draws,
    )
    return filled.result("gamma_bootstrap", fit, noise, fit.warnings)


class _Simulation:
    """Works on amounts over their fitted means: refitting those gives the change in each effect."""

    def __init__(self, fit: Glm, tail: FloatArray, noise: Noise, error: ErrorSource) -> None:
        expected = with_tail(fit.fitted, tail)
        groups = noise.group_of(np.arange(expected.shape[1]))
        self.future = future = Future.of(fit.triangle, expected, groups)
        self._means = (expected * future.occurred)[future.rows, future.ages, None]
        self._shares = fit.fitted[0] / fit.fitted[0].sum()
        self._tail_periods = len(tail)

        cells = Cells.of(fit.triangle)
        # A cell that spans several ages counts for the one that holds most of it.
        spans = zip(cells.first_ages, cells.ages, strict=True)
        self._ages = np.array(
            [first + self._shares[first : last + 1].argmax() for first, last in spans]
        )
        self._rows, self._shape = cells.rows, cells.shape
        self._ratios = cells.amounts / cells.means(fit.fitted)

        pools = np.maximum(1 + np.outer(noise.spreads, noise.pool), _SMALLEST_RATIO)
        self._pools, self._groups = pools / pools.mean(axis=1, keepdims=True), groups
        self._resamples = error != "process"
        dispersion = 0.0 if error == "estimation" else noise.dispersion
        self._dispersions = dispersion * noise.spreads[groups[future.ages]] ** 2

    def fill(self, draws: Draws, rows: slice, generator: np.random.Generator) -> None:
        future, count = self.future, rows.stop - rows.start
        outcomes = np.ones((len(self._means), count))
        if self._resamples:
            picks = generator.integers(self._pools.shape[1], size=(len(self._rows), count))
            pseudo = self._pools[self._groups[self._ages, None], picks]
            outcomes = self._refit(self._rows, self._ages, pseudo)
        varies = self._dispersions > 0
        scales = self._dispersions[varies, None]
        outcomes[varies] *= scales * generator.standard_gamma(1 / scales, (len(scales), count))

        new = np.flatnonzero(future.ages[: future.next_year] < self._shape[1])
        revised = self._refit(
            np.append(self._rows, future.rows[new]),
            np.append(self._ages, future.ages[new]),
            np.vstack([np.repeat(self._ratios[:, None], count, axis=1), outcomes[new]]),
        )
        revised[: future.next_year] = outcomes[: future.next_year]
        views = ((draws.by_period, outcomes), (draws.one_year_by_period, revised))
        for view, (by_period, ratios) in enumerate(views):
            amounts = ratios * self._means
            by_period[:, rows] = summed_rows(amounts, future.periods, future.period_count)
            if draws.by_origin is not None:
                draws.by_origin[view, :, rows] = summed_rows(amounts, future.rows, self._shape[0])

    def _refit(self, rows: IntArray, ages: IntArray, ratios: FloatArray) -> FloatArray:
        """Future cells by draws: the refitted mean over the fitted one."""
        grid, seen = np.zeros((*self._shape, ratios.shape[1])), np.zeros(self._shape)
        grid[rows, ages], seen[rows, ages] = ratios, 1
        per_origin, per_age = seen.sum(axis=1)[:, None], seen.sum(axis=0)[:, None]
        pattern = np.ones(grid.shape[1:])
        for _ in range(_MOST_SWEEPS):
            levels, previous = np.einsum("iad,ad->id", grid, 1 / pattern) / per_origin, pattern
            pattern = quotient(np.einsum("iad,id->ad", grid, 1 / levels), per_age, otherwise=1)
            # Process error can underflow to zero in a cell that is alone at its age.
            pattern = np.maximum(pattern, 1e-100)
            if np.abs(pattern / previous - 1).mean() < _TOLERANCE:
                break
        in_tail = np.einsum("a,ad->d", self._shares, pattern)
        pattern = np.vstack([pattern, np.tile(in_tail, (self._tail_periods, 1))])
        return levels[self.future.rows] * pattern[self.future.ages]
