"""The bootstrap of the separation method, after Björkwall, Hössjer and Ohlsson.

A draw is the estimate, plus a simulated future, less the estimate refitted on a simulated past.
Counts are fixed. Within this module the last axis of an array is the draw.
"""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.compiled import add_rows, combined, compiled, repeated
from runoff.inflation.obligations import ClaimDraws
from runoff.inflation.separation import Separation, diagonal_numbers, solve_separation
from runoff.reserving.bootstrap.future import Future
from runoff.reserving.bootstrap.options import ErrorSource
from runoff.variates import gammas_around

# A squared coefficient of variation below this is rounding.
_ROUNDING = 1e-20
_solve = compiled(solve_separation)


class SeparationBootstrap:
    """A model of claims for `simulate_obligations`: call it for each block of draws."""

    def __init__(
        self,
        separation: Separation,
        dispersions: FloatArray,
        error: ErrorSource = "both",
        by_origin: FloatArray | None = None,
    ) -> None:
        """`by_origin` receives the lifetime, then the one-year view: origins by draws."""
        self._by_origin = by_origin
        self.separation, self.error = separation, error
        triangle, counts = separation.triangle, separation.counts
        self.ages = triangle.shape[1]
        variances = dispersions / counts[:, None]
        self.costs = separation.pattern * separation.levels[-1]
        """Per age, the expected payment per claim at the latest prices."""
        future = Future.of(triangle, separation.expected, np.zeros(len(self.costs), np.int64))
        claims = (counts[:, None] * future.occurred)[future.rows, future.ages]
        self.exposures = np.zeros((len(self.costs), future.period_count))
        """Ages by future periods: the claims, already incurred, that will be at that age then."""
        np.add.at(self.exposures, (future.ages, future.periods), claims)
        self.year_periods = min(triangle.periods_per_year, self.exposures.shape[1])
        self._origin_exposures = np.zeros((2, len(counts), len(self.costs)))
        """The same by origins and ages: those of the next twelve months, then the later ones."""
        is_later = (future.periods >= self.year_periods).astype(np.int64)
        np.add.at(self._origin_exposures, (is_later, future.rows, future.ages), claims)
        self.column_sums, self.diagonal_sums = separation.observed_sums

        fitted, diagonals = separation.fitted, diagonal_numbers(triangle)
        self._past = [
            (_Gammas.of(fitted[used, age], variances[used, age]), diagonals[used, age])
            for age, used in enumerate(separation.used.T)
        ]
        self._due = []
        for period in range(future.period_count):
            due = future.periods == period
            ages = future.ages[due]
            spread = variances[future.rows[due], ages] * (error != "estimation")
            self._due.append(
                (_Gammas.of(self.costs[ages], spread), ages, claims[due], future.rows[due])
            )

    def __call__(self, rows: slice, random: np.random.Generator) -> ClaimDraws:
        draws = rows.stop - rows.start
        misses = np.zeros((len(self.costs), draws))
        if self.error != "process":
            misses = repeated(self.costs, draws)
            misses -= self._refitted_costs(draws, random)
        payments, new_cells, paid = self._simulated_future(draws, random)
        block = _Block(
            self, payments, combined(self.exposures.T, misses), new_cells, misses[: self.ages]
        )
        if self._by_origin is not None:
            soon, later = paid + [combined(claims, misses) for claims in self._origin_exposures]
            level = np.ones(self.year_periods)
            costs = block.year_end_costs(level[:, None], level)
            again = combined(self._origin_exposures[1], costs)
            self._by_origin[:, :, rows] = soon + later, soon + again
        return block

    def costs_from(self, column_sums: FloatArray, diagonal_sums: FloatArray) -> FloatArray:
        """Separate again. The tail keeps its share."""
        pattern, levels = _solve(column_sums, diagonal_sums)
        tail = self.separation.pattern[self.ages :]
        costs = np.vstack([pattern, repeated(tail, levels.shape[1])]) if len(tail) else pattern
        costs *= levels[-1]
        return costs

    def _refitted_costs(self, draws: int, random: np.random.Generator) -> FloatArray:
        column_sums = np.zeros((self.ages, draws))
        diagonal_sums = np.zeros((len(self.diagonal_sums), draws))
        for age, (past, diagonals) in enumerate(self._past):
            _add_to_both(past.draw(draws, random), column_sums[age], diagonals, diagonal_sums)
        return self.costs_from(column_sums, diagonal_sums)

    def _simulated_future(
        self, draws: int, random: np.random.Generator
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Payments by period; per claim on next year's diagonals, by age; and by origin."""
        paid = np.zeros(
            (*self._origin_exposures.shape[:2], 0 if self._by_origin is None else draws)
        )
        payments = np.zeros((self.exposures.shape[1], draws))
        expected = np.tile(self.costs[: self.ages], self.year_periods)
        new_cells = repeated(expected, draws).reshape(self.year_periods, self.ages, draws)
        for period, (due, ages, claims, origins) in enumerate(self._due):
            cells = due.draw(draws, random)
            payments[period] = combined(claims[None], cells)
            if self._by_origin is not None:
                add_rows(claims[:, None] * cells, origins, paid[int(period >= self.year_periods)])
            if period < self.year_periods:
                new_cells[period, ages[ages < self.ages]] = cells[ages < self.ages]
        return payments, new_cells, paid


@dataclass(frozen=True, eq=False)
class _Block:
    """The simulated future carries the simulated prices, and the refit the expected ones.

    Were both to carry the same path, inflation risk would cancel.
    """

    model: SeparationBootstrap
    payments: FloatArray
    missed: FloatArray
    """By period, the estimate less the refit."""
    new_cells: FloatArray
    missed_costs: FloatArray

    def closing(self, index: FloatArray, expected: FloatArray) -> FloatArray:
        return combined(self.model.exposures.T[len(index) :], self.year_end_costs(index, expected))

    def year_end_costs(self, index: FloatArray, expected: FloatArray) -> FloatArray:
        model, (past, draws) = self.model, (len(self.model.diagonal_sums), self.payments.shape[1])
        column_sums = repeated(model.column_sums, draws)
        diagonal_sums = repeated(np.append(model.diagonal_sums, 0 * expected), draws)
        new = (self.new_cells, np.broadcast_to(index, (len(index), draws)).copy())
        _add_year(*new, self.missed_costs, expected, column_sums, diagonal_sums[past:])
        return model.costs_from(column_sums, diagonal_sums)


@compiled
def _add_to_both(
    cells: FloatArray, column: FloatArray, diagonals: IntArray, diagonal_sums: FloatArray
) -> None:
    for row in range(len(cells)):
        cell, diagonal = cells[row], diagonal_sums[diagonals[row]]
        for draw in range(len(cell)):
            column[draw] += cell[draw]
            diagonal[draw] += cell[draw]


@compiled
def _add_year(
    cells: FloatArray,
    index: FloatArray,
    missed: FloatArray,
    expected: FloatArray,
    column_sums: FloatArray,
    diagonal_sums: FloatArray,
) -> None:
    for period in range(len(expected)):
        prices, diagonal = index[period], diagonal_sums[period]
        for age in range(len(column_sums)):
            # The younger ages belong to new origins, which stay at their expected cost.
            level = expected[period] if age > period else 0.0
            cell, miss, column = cells[period, age], missed[age], column_sums[age]
            for draw in range(len(cell)):
                amount = cell[draw] * prices[draw] + level * miss[draw]
                column[draw] += amount
                diagonal[draw] += amount


@dataclass(frozen=True, eq=False)
class _Gammas:
    means: FloatArray
    scales: FloatArray

    @classmethod
    def of(cls, means: FloatArray, variances: FloatArray) -> "_Gammas":
        """From squared coefficients of variation. A mean that is not above 0 is held."""
        return cls(means, np.where((means > 0) & (variances > _ROUNDING), means * variances, 0.0))

    def draw(self, draws: int, random: np.random.Generator) -> FloatArray:
        """Cells by draws."""
        return gammas_around(random, self.means, self.scales, draws)
