"""Rank statistics of the residuals, with p-values from triangles in which the model holds.

A fit ties the residuals of an origin or an age together, so the textbook p-values of these
statistics would raise a doubt two or three times too often.
"""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.reserving.diagnostics import statistics
from runoff.reserving.glm.cells import inverse_information
from runoff.reserving.glm.residuals import Residuals
from runoff.reserving.quotient import quotient
from runoff.streams import generator

_FEWEST_RESIDUALS = 15
_SMALLEST_GROUP = 3
_SIMULATIONS = 999
_SIMULATIONS_OF_A_LARGE_TRIANGLE = 199
_LARGE = 500


@dataclass(frozen=True)
class GroupTest:
    statistic: float
    p_value: float
    highest: int
    lowest: int


def studentised(residuals: Residuals) -> FloatArray:
    """With a standard deviation of 1 if the model holds."""
    return quotient(residuals.standardised(), residuals.dispersion() ** 0.5)


def beside_simulated(residuals: Residuals) -> FloatArray:
    """The residuals in the first row; in each of the others, those of fitting normal noise."""
    cells, weights = residuals.cells, np.abs(residuals.fitted)
    if len(cells) < _FEWEST_RESIDUALS:
        return studentised(residuals)[None]
    count = _SIMULATIONS if len(cells) <= _LARGE else _SIMULATIONS_OF_A_LARGE_TRIANGLE
    noise = generator(0, "residual tests").standard_normal((len(cells), count))
    design, roots = cells.design(np.ones(cells.shape)), np.sqrt(weights)[:, None]
    effects = inverse_information(design, weights) @ (design.T @ (roots * noise))
    simulated = (noise - roots * (design @ effects)).T / np.sqrt(residuals.freedom)
    # Rounded, so that residuals that mirror each other tie in size.
    return np.vstack([studentised(residuals), simulated]).round(9)


def between_groups(samples: FloatArray, groups: IntArray) -> GroupTest | None:
    """The F of an analysis of variance on ranks. None if there is too little to compare."""
    _, positions, counts = np.unique(groups, return_inverse=True, return_counts=True)
    kept = counts[positions] >= _SMALLEST_GROUP
    names, counts = np.unique(groups[kept], return_counts=True)
    if len(names) < 2 or kept.sum() < _FEWEST_RESIDUALS:
        return None
    in_order = np.flatnonzero(kept)[np.argsort(groups[kept], kind="stable")]
    ranks = _centred_ranks(samples[:, in_order])
    means = np.add.reduceat(ranks, counts.cumsum() - counts, axis=1) / counts
    between = (counts * means**2).sum(axis=1)
    within = (ranks**2).sum(axis=1) - between
    if within[0] < 1e-9:
        return None
    ratios = quotient(between / (len(names) - 1), within / (len(in_order) - len(names)), np.inf)
    highest, lowest = int(names[means[0].argmax()]), int(names[means[0].argmin()])
    return GroupTest(float(ratios[0]), _share_as_large(ratios), highest, lowest)


def rank_correlation(samples: FloatArray, other: FloatArray) -> tuple[float, float] | None:
    """Spearman's, and its two-sided p-value."""
    if len(other) < _FEWEST_RESIDUALS or not np.ptp(samples[0]) or not np.ptp(other):
        return None
    ranks, others = _centred_ranks(samples), _centred_ranks(other)
    scales = np.sqrt((ranks**2).sum(axis=1) * (others**2).sum())
    correlations = quotient((ranks * others).sum(axis=1), scales)
    return float(correlations[0]), _share_as_large(np.abs(correlations))


def _centred_ranks(values: FloatArray) -> FloatArray:
    return statistics.ranks(values) - (values.shape[-1] + 1) / 2


def _share_as_large(values: FloatArray) -> float:
    return float(np.mean(values >= values[0]))
