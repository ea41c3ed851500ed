"""The observations of an origin-by-age model, and the algebra of its design matrix."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import scipy

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.triangle import Triangle

_ROWS_AT_A_TIME = 2048
_RIDGE = 1e-11
# Up to here, a sparse matrix costs more to set up than it saves.
_MOST_DENSE_ROWS = 500

Design: TypeAlias = "FloatArray | scipy.sparse.csr_array"


@dataclass(frozen=True, eq=False)
class Cells:
    """Known increments. Where a cumulative is missing, one cell spans several ages."""

    shape: tuple[int, int]
    rows: IntArray
    first_ages: IntArray
    ages: IntArray
    amounts: FloatArray

    @classmethod
    def of(cls, triangle: Triangle) -> "Cells":
        rows, ages = np.nonzero(triangle.observed)
        amounts, first_ages = triangle.incremental[rows, ages], ages.copy()
        for cell in np.flatnonzero(np.isnan(amounts)):
            cumulative = triangle.cumulative[rows[cell], : ages[cell] + 1]
            known = np.flatnonzero(~np.isnan(cumulative[:-1]))
            first_ages[cell] = known[-1] + 1 if len(known) else 0
            amounts[cell] = cumulative[-1] - (cumulative[known[-1]] if len(known) else 0.0)
        return cls(triangle.shape, rows, first_ages, ages, amounts)

    def __len__(self) -> int:
        return len(self.rows)

    def only(self, kept: BoolArray) -> "Cells":
        columns = (self.rows, self.first_ages, self.ages)
        rows, first_ages, ages = (column[kept] for column in columns)
        return Cells(self.shape, rows, first_ages, ages, self.amounts[kept])

    def means(self, expected: FloatArray) -> FloatArray:
        """Per cell, the sum of `expected` (origins by ages) over the ages that it spans."""
        means = expected[self.rows, self.ages]
        for cell in np.flatnonzero(self.first_ages < self.ages):
            means[cell] += expected[self.rows[cell], self.first_ages[cell] : self.ages[cell]].sum()
        return means

    def design(self, expected: FloatArray) -> Design:
        """Derivatives of each cell's log mean in the log effects: origins first, then ages."""
        cells = np.arange(len(self))
        widths = self.ages - self.first_ages + 1
        spread = np.repeat(cells, widths)
        ages = self.ages[spread] - (np.cumsum(widths)[spread] - 1 - np.arange(len(spread)))
        shares = expected[self.rows[spread], ages] / self.means(expected)[spread]
        positions = np.append(cells, spread), np.append(self.rows, self.shape[0] + ages)
        values, shape = np.append(np.ones(len(self)), shares), (len(self), sum(self.shape))
        if shape[0] > _MOST_DENSE_ROWS:
            return scipy.sparse.csr_array((values, positions), shape=shape)
        dense = np.zeros(shape)
        dense[positions] = values
        return dense


def information(design: Design, weights: FloatArray) -> FloatArray:
    matrix = design.T @ (design * weights[:, None])
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def inverse_information(design: Design, weights: FloatArray) -> FloatArray:
    """A generalised inverse: effects are known up to a constant, and some have no cell."""
    matrix, scale = _scaled_information(design, weights)
    return np.linalg.pinv(matrix, rcond=1e-12, hermitian=True) / np.outer(scale, scale)


def newton_step(design: Design, curvatures: FloatArray, scores: FloatArray) -> FloatArray:
    """A slight ridge settles what the cells leave open, far more quickly than an inverse."""
    matrix, scale = _scaled_information(design, curvatures)
    matrix[np.diag_indices_from(matrix)] += _RIDGE
    return np.linalg.solve(matrix, design.T @ scores / scale) / scale


def _scaled_information(design: Design, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """To a unit diagonal, so that a thin late age is not mistaken for a missing one."""
    matrix = information(design, weights)
    scale = np.sqrt(np.abs(np.diag(matrix)))
    scale[scale == 0] = 1.0
    return matrix / np.outer(scale, scale), scale


def leverages(design: Design, weights: FloatArray) -> FloatArray:
    """The diagonal of the hat matrix, which is too large to build for a monthly triangle."""
    inverse = inverse_information(design, weights)
    diagonal = np.empty(len(weights))
    for start in range(0, len(weights), _ROWS_AT_A_TIME):
        part = design[start : start + _ROWS_AT_A_TIME]
        diagonal[start : start + _ROWS_AT_A_TIME] = (part * (part @ inverse)).sum(axis=1)
    return diagonal * weights
