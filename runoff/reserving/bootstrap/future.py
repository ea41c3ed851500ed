"""The future cells of a triangle, and the batches in which their process error is drawn."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.reserving.projection import occurred_weights
from runoff.triangle import Triangle


@dataclass(frozen=True, eq=False)
class Future:
    """Cells are listed with those of the next twelve months first, each part by origin and age.

    Gammas of one scale add up, so the later cells of one period and variance group make one
    batch. Next year's cells lengthen the triangle, and are each a batch of their own.
    """

    rows: IntArray
    ages: IntArray
    periods: IntArray
    batches: IntArray
    next_year: int
    """How many cells fall in the next twelve months."""
    occurred: FloatArray
    """Origins by ages: the part-year weights."""

    @classmethod
    def of(cls, triangle: Triangle, expected: FloatArray, age_groups: IntArray) -> "Future":
        rows, ages = np.nonzero(np.arange(expected.shape[1]) > triangle.latest_age[:, None])
        periods = np.maximum(ages - triangle.current_age[rows], 1) - 1
        later = periods >= triangle.periods_per_year
        order = np.argsort(later, kind="stable")
        rows, ages, periods, next_year = rows[order], ages[order], periods[order], (~later).sum()
        keys = (periods * (age_groups.max() + 1) + age_groups[ages])[next_year:]
        shared = np.unique(keys, return_inverse=True)[1]
        batches = np.append(np.arange(next_year), next_year + shared)
        occurred = occurred_weights(triangle, expected)
        return cls(rows, ages, periods, batches, int(next_year), occurred)

    @property
    def period_count(self) -> int:
        return int(self.periods.max(initial=0)) + 1

    @property
    def block_draws(self) -> int:
        """Fewer draws at a time on a fine grid, to keep a block within a few megabytes."""
        return int(np.clip(2**19 // self.occurred.size, 64, 1024))

    def per_batch(self, per_cell: np.ndarray) -> np.ndarray:
        """A value that the cells of each batch share."""
        return per_cell[np.unique(self.batches, return_index=True)[1]]

    def on_grid(self, per_cell: IntArray) -> IntArray:
        grid = np.zeros(self.occurred.shape, np.int64)
        grid[self.rows, self.ages] = per_cell
        return grid
