"""The future link ratios as a Gaussian process: drifting settlement, calendar shocks and noise."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.reserving.calibrated.priors import Priors
from runoff.reserving.calibrated.ratios import Ratios
from runoff.reserving.calibrated.steps import Steps

# Older diagonals count in the factors and the noise, but say little of today's drift.
_DIAGONALS = 20


@dataclass(frozen=True, eq=False)
class Outlook:
    """The departures of the future links from their factors, row after row: jointly normal."""

    ratios: Ratios
    rows: IntArray
    links: IntArray
    mean: FloatArray
    covariance: FloatArray

    @classmethod
    def of(cls, steps: Steps, ratios: Ratios, priors: Priors) -> "Outlook":
        is_recent = np.cumsum(ratios.observed[::-1], axis=0)[::-1] <= _DIAGONALS
        past, future = np.nonzero(ratios.observed & is_recent), np.nonzero(steps.ahead > 0)
        rows, links = np.concatenate([past, future], axis=1)
        prior = _covariance(steps, ratios, priors, rows, links)
        count = len(past[0])
        gain = solved(prior[:count, :count], prior[:count, count:]).T
        mean = gain @ ratios.departures[past]
        covariance = prior[count:, count:] - gain @ prior[:count, count:]
        return cls(ratios, rows[count:], links[count:], mean, covariance)

    @property
    def in_row(self) -> FloatArray:
        """Rows by future links, 1 where the link belongs to the row."""
        return (np.arange(len(self.ratios.latest))[:, None] == self.rows).astype(np.float64)

    @property
    def path(self) -> FloatArray:
        """Rows by columns: the expected cumulatives, and the latest one in the past columns."""
        growth = np.ones((len(self.ratios.latest), len(self.ratios.factors) + 1))
        growth[self.rows, self.links + 1] = self.ratios.factors[self.links] * np.exp(self.mean)
        return self.ratios.latest[:, None] * np.cumprod(growth, axis=1)

    @property
    def ultimates(self) -> FloatArray:
        return self.path[:, -1]

    @property
    def ultimate_covariance(self) -> FloatArray:
        """Of their logs."""
        return self.in_row @ self.covariance @ self.in_row.T


def solved(covariance: FloatArray, right: FloatArray) -> FloatArray:
    """`covariance⁻¹ right`, for variances many orders of magnitude apart, and some nearly nil."""
    scale = np.sqrt(np.maximum(np.diag(covariance), 1e-100))[:, None]
    correlation = covariance / (scale * scale.T) + 1e-10 * np.eye(len(scale))
    return np.linalg.solve(correlation, right / scale) / scale


def _covariance(
    steps: Steps, ratios: Ratios, priors: Priors, rows: IntArray, links: IntArray
) -> FloatArray:
    memory = priors.memory_years
    apart = np.abs(steps.row_years[:, None] - steps.row_years) / memory
    settlement = (priors.settlement_drift * memory) ** 2 * np.exp(-(apart**2) / 2)
    own_drift = priors.link_drift**2 * memory / 2 * np.exp(-apart)
    years, diagonal = np.unique(steps.ahead[rows, links] / steps.per_year, return_inverse=True)
    shocks = priors.calendar_shock**2 * priors.calendar_persistence ** abs(years[:, None] - years)
    same_link = links[:, None] == links
    drifts = _pairs(settlement, rows) + same_link * _pairs(own_drift, rows)
    effects = drifts + _pairs(shocks, diagonal)
    # The effects are shares of the payment, and so of this part of the cumulative that follows.
    loading = ((ratios.factors - 1) / np.maximum(ratios.factors, 1))[links]
    covariance = np.outer(loading, loading) * effects + _pairs(ratios.factor_covariance, links)
    covariance[np.diag_indices_from(covariance)] += ratios.noise[rows, links]
    return covariance


def _pairs(matrix: FloatArray, positions: IntArray) -> FloatArray:
    return matrix.take(positions, axis=1).take(positions, axis=0)
