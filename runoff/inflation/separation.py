"""Taylor's separation of payments per claim into an age effect and a calendar effect."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray, frozen
from runoff.errors import RunoffError
from runoff.inflation.index import PriceIndex
from runoff.inflation.restatement import without_inflation
from runoff.months import Month
from runoff.phrases import listed, phrase
from runoff.reserving.chain_ladder import chain_ladder, projected_cumulatives
from runoff.reserving.development import Development
from runoff.reserving.projection import Projection, by_future_period
from runoff.triangle import Triangle

# Below this share of the pattern, a diagonal's cells say nothing of its level.
_SMALLEST_SHARE = 1e-9
# An early diagonal holds only young ages. With less of the pattern, its level is mostly noise.
_TELLING_SHARE = 0.5


@dataclass(frozen=True, eq=False, kw_only=True)
class Separation(Projection):
    """A projection at the latest period's prices, as `counts[i] pattern[j] levels[-1]`."""

    counts: FloatArray
    """Ultimate number of claims of each whole origin period."""
    pattern: FloatArray
    """Per age, tail included. It sums to 1 over the triangle's own ages."""
    levels: FloatArray
    """Cost per claim on each diagonal, oldest first; 0 where a diagonal is not fully observed."""
    used: BoolArray
    """The cells of the fit."""

    @property
    def expected(self) -> FloatArray:
        """Origins by ages, tail included, for whole origin periods at the latest prices."""
        return np.outer(self.counts, self.pattern) * self.levels[-1]

    @property
    def fitted(self) -> FloatArray:
        """Origins by ages: payments per claim in the cells of the fit, and 0 elsewhere."""
        diagonals = np.where(self.used, diagonal_numbers(self.triangle), 0)
        return self.used * self.pattern[: self.triangle.shape[1]] * self.levels[diagonals]

    @property
    def observed_sums(self) -> tuple[FloatArray, FloatArray]:
        """Payments per claim, summed by age and by diagonal."""
        return _sums(self.triangle, self.counts, self.used)

    def own_index(self, valuation: Month) -> PriceIndex:
        """The levels as a yearly index, as far back as they can be read as prices."""
        per_year = self.triangle.periods_per_year
        levels = _telling_levels(self.levels, self.pattern[: self.triangle.shape[1]])
        years = len(levels) // per_year
        yearly = levels[len(levels) - years * per_year :].reshape(years, per_year).mean(axis=1)
        name = phrase("the cost per claim")
        return PriceIndex(name, valuation.plus(1 - 12 * years), yearly, step_months=12)


def separate(
    triangle: Triangle, counts: FloatArray, *, development: Development | None = None
) -> Separation:
    """Fit payments per claim on the fully observed diagonals. `development` lends its tail.

    >>> paid = Triangle.from_incremental([[60, 44], [132, np.nan]])
    >>> fit = separate(paid, np.array([10.0, 20.0]))
    >>> fit.levels.round(6).tolist(), fit.pattern.round(6).tolist(), round(fit.reserve, 6)
    ([10.0, 11.0], [0.6, 0.4], 88.0)
    """
    _require_counts(triangle, counts)
    used = _whole_diagonals(triangle)
    solved = solve_separation(*(sums[:, None] for sums in _sums(triangle, counts, used)))
    pattern, levels = (values[:, 0] for values in solved)
    if levels[-1] <= 0:
        raise RunoffError(
            phrase(
                "The payments of the latest period are not positive, so they give no price level."
            )
        )
    if development is not None:
        pattern = np.append(pattern, _tail_shares(development, _telling_levels(levels, pattern)))
    return Separation(
        method="separation",
        triangle=triangle,
        future=frozen(by_future_period(triangle, np.outer(counts, pattern) * levels[-1])),
        counts=counts,
        pattern=frozen(pattern),
        levels=frozen(levels),
        used=frozen(used),
    )


def ultimate_counts(reported: Triangle, origins: Sequence[str]) -> FloatArray:
    """The chain-ladder ultimate number of claims of each of these whole origin periods."""
    if lacking := [origin for origin in origins if origin not in reported.origins]:
        raise RunoffError(
            phrase(
                "The reported claims lack origin {origins}. Add them, or divide by exposure.",
                origins=listed(lacking, most=6),
            )
        )
    ultimates = projected_cumulatives(reported, chain_ladder(reported).development)[:, -1]
    return ultimates[[reported.origins.index(origin) for origin in origins]]


def solve_separation(
    column_sums: FloatArray, diagonal_sums: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The pattern and the levels, from the last diagonal backwards. The second axis holds draws.

    It is written in loops because the bootstrap compiles it.
    """
    pattern, levels = np.empty_like(column_sums), np.empty_like(diagonal_sums)
    draws = levels.shape[1]
    share, later = np.ones(draws), np.zeros(draws)
    pattern[len(levels) :] = 0.0
    # One step to a loop, and no branch around a division, so that each loop vectorises.
    for diagonal in range(len(levels) - 1, -1, -1):
        sums, level = diagonal_sums[diagonal], levels[diagonal]
        for draw in range(draws):
            level[draw] = sums[draw] / (share[draw] if share[draw] > _SMALLEST_SHARE else np.inf)
        for draw in range(draws):
            later[draw] += level[draw]
        if diagonal < len(pattern):
            sums, part = column_sums[diagonal], pattern[diagonal]
            for draw in range(draws):
                part[draw] = sums[draw] / (later[draw] if later[draw] else np.inf)
            for draw in range(draws):
                share[draw] -= part[draw]
    return pattern, levels


def diagonal_numbers(triangle: Triangle) -> IntArray:
    """Each cell's diagonal, counted from the oldest."""
    return triangle.calendar + triangle.shape[0] - 1


def _sums(triangle: Triangle, counts: FloatArray, used: BoolArray) -> tuple[FloatArray, FloatArray]:
    per_claim = np.where(used, triangle.incremental / counts[:, None], 0.0)
    by_diagonal = np.bincount(diagonal_numbers(triangle)[used], per_claim[used])
    return per_claim.sum(axis=0), by_diagonal.astype(np.float64)


def _telling_levels(levels: FloatArray, pattern: FloatArray) -> FloatArray:
    """The latest unbroken run of positive levels whose diagonals hold enough of the pattern."""
    shares = np.append(np.cumsum(pattern), np.ones(len(levels) - len(pattern)))
    doubtful = np.flatnonzero((levels <= 0) | (shares < _TELLING_SHARE))
    return levels[doubtful.max(initial=-1) + 1 :]


def _tail_shares(development: Development, levels: FloatArray) -> FloatArray:
    growth = (levels[-1] / levels[0]) ** (1 / max(len(levels) - 1, 1))
    return np.diff(np.cumprod(without_inflation(development, growth).tail), prepend=1.0)


def _require_counts(triangle: Triangle, counts: FloatArray) -> None:
    lacking = [triangle.origins[row] for row in np.flatnonzero(~(counts > 0))]
    if lacking:
        raise RunoffError(
            phrase(
                "It divides payments by a number of claims, and origin {origins} has none.",
                origins=listed(lacking, most=6),
            )
        )


def _whole_diagonals(triangle: Triangle) -> BoolArray:
    origins, ages = triangle.shape
    diagonals = diagonal_numbers(triangle)
    past = triangle.calendar <= 0
    broken = np.unique(diagonals[past & np.isnan(triangle.incremental)])
    is_regular = ages <= origins and (diagonals[:, 0] == np.arange(origins)).all()
    if not is_regular or origins - 1 in broken:
        raise RunoffError(
            phrase(
                "It needs origins as wide as the development periods, and a latest diagonal with "
                "a payment, zero included, at every age."
            )
        )
    return past & ~np.isin(diagonals, broken)
