"""What is said of any simulated distribution: moments, quantiles, shortfalls and a histogram."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray, frozen
from runoff.errors import RunoffError
from runoff.phrases import phrase

SOLVENCY_LEVEL = 0.995
LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, SOLVENCY_LEVEL)

# A spread this small beside the amounts is rounding, and has no shape to describe.
_ROUNDING = 1e-12
# The share of the draws at each end that a histogram folds into its outer bins.
_FOLDED = 0.0005
# Unless this share of the draws can stay unsorted, numpy sorts them all faster than it partitions.
_LEAST_UNSORTED = 0.8


@dataclass(frozen=True)
class Summary:
    """Figures of a sample of draws. Draws that do not vary have 0 for every measure of spread."""

    draws: int
    mean: float
    sd: float
    cv: float | None
    """Sd over the size of the mean; None when draws that vary have a mean of 0."""
    skewness: float
    kurtosis: float
    """In excess of the normal law's."""
    quantiles: Mapping[float, float]
    shortfalls: Mapping[float, float]
    """By level, the mean of the worst `1 - level` of the draws, large being bad."""
    quantile_error: float
    """Monte Carlo standard error of the 99.5% quantile."""


@dataclass(frozen=True, eq=False)
class Histogram:
    lower: FloatArray
    upper: FloatArray
    share: FloatArray
    """Of the draws, per bin; it sums to 1."""


def summarise(draws: ArrayLike, *, levels: Sequence[float] = LEVELS) -> Summary:
    """Describe simulated amounts.

    >>> summary = summarise(range(1, 201))
    >>> summary.mean, summary.quantiles[0.5], round(summary.shortfalls[0.99], 6)
    (100.5, 100.5, 199.5)
    """
    ordered = _ordered(draws, at=[*levels, max(_error_levels(np.size(draws))[0], 0.0)])
    mean = _total(ordered) / len(ordered)
    sd, skewness, kurtosis = _spread(ordered, mean)
    return Summary(
        draws=len(ordered),
        mean=mean,
        sd=sd,
        cv=coefficient_of_variation(sd, mean),
        skewness=skewness,
        kurtosis=kurtosis,
        quantiles={level: ordered_quantile(ordered, level) for level in levels},
        shortfalls={level: _shortfall(ordered, level) for level in levels},
        quantile_error=_quantile_error(ordered) if sd else 0.0,
    )


def coefficient_of_variation(sd: float, mean: float) -> float | None:
    if sd == 0:
        return 0.0
    return sd / abs(mean) if mean else None


def quantile(draws: ArrayLike, level: float = SOLVENCY_LEVEL) -> float:
    return ordered_quantile(_ordered(draws, at=[level]), level)


def expected_shortfall(draws: ArrayLike, level: float = SOLVENCY_LEVEL) -> float:
    return _shortfall(_ordered(draws, at=[level]), level)


def histogram(draws: ArrayLike, *, bins: int = 60) -> Histogram:
    """Equal bins over the central 99.9% of the draws; the two outer bins also count the rest."""
    ordered = _ordered(draws, at=[0.5])
    low, high = ordered_quantile(ordered, _FOLDED), ordered_quantile(ordered, 1 - _FOLDED)
    if high - low <= bins * _ROUNDING * abs(high):
        bins = 1
    edges = np.linspace(low, high, bins + 1)
    below = np.concatenate([[0], np.searchsorted(ordered, edges[1:-1]), [len(ordered)]])
    return Histogram(frozen(edges[:-1]), frozen(edges[1:]), frozen(np.diff(below) / len(ordered)))


def _ordered(draws: ArrayLike, at: Sequence[float]) -> FloatArray:
    """Sorted as far as is needed to read the levels `at`: the two ends, if none is central."""
    values = np.array(draws, dtype=np.float64)
    if values.ndim != 1 or values.size == 0:
        raise RunoffError(
            phrase(
                "Draws are a list of amounts, not an array of shape {shape}.", shape=values.shape
            )
        )
    if not np.isfinite(values).all():
        raise RunoffError(phrase("Some simulated amounts are not finite."))
    for level in at:
        _check(level)
    low = math.ceil(max((level for level in at if level < 0.5), default=0) * len(values)) + 2
    high = math.floor(min((level for level in at if level >= 0.5), default=1) * len(values)) - 2
    if high - low < _LEAST_UNSORTED * len(values):
        values.sort()
        return values
    values.partition(high)
    values[high:].sort()
    if min(at) < 0.5:
        values[:high].partition(low)
        values[:low].sort()
    return values


def _spread(ordered: FloatArray, mean: float) -> tuple[float, float, float]:
    """Sd, skewness and excess kurtosis."""
    lowest, highest = float(ordered.min()), float(ordered[-1])
    if highest - lowest <= _ROUNDING * abs(mean):
        return 0.0, 0.0, 0.0
    gaps, count = ordered - mean, len(ordered)
    unit = max(highest - mean, mean - lowest)
    # In units of the largest gap, so that no fourth power overflows.
    gaps *= 1 / unit
    squares = gaps * gaps
    variance = _total(squares) / count
    return (
        float(unit) * math.sqrt(variance * count / (count - 1)),
        float(np.einsum("d,d", squares, gaps)) / count / variance**1.5,
        float(np.einsum("d,d", squares, squares)) / count / variance**2 - 3,
    )


def _total(values: FloatArray) -> float:
    """Twice as quick as `sum`."""
    return float(np.einsum("d->", values))


def _check(level: float) -> None:
    if not 0 <= level <= 1:
        raise RunoffError(
            phrase("A level lies between 0 and 1, such as 0.995, not {level}.", level=level)
        )


def ordered_quantile(ordered: FloatArray, level: float) -> float:
    position = level * (len(ordered) - 1)
    low, high = ordered[math.floor(position)], ordered[math.ceil(position)]
    return float(low + (high - low) * (position % 1))


def _shortfall(ordered: FloatArray, level: float) -> float:
    worst = max((1 - level) * len(ordered), 1.0)
    whole = math.ceil(worst)
    tail = ordered[-whole:]
    return float((_total(tail) - (whole - worst) * tail[0]) / worst)


def _error_levels(count: int) -> tuple[float, float]:
    """Two binomial standard errors either side of 99.5%."""
    margin = 2 * _level_error(max(count, 1))
    return SOLVENCY_LEVEL - margin, min(SOLVENCY_LEVEL + margin, 1.0)


def _level_error(count: int) -> float:
    return math.sqrt(SOLVENCY_LEVEL * (1 - SOLVENCY_LEVEL) / count)


def _quantile_error(ordered: FloatArray) -> float:
    low, high = _error_levels(len(ordered))
    slope = (ordered_quantile(ordered, high) - ordered_quantile(ordered, low)) / (high - low)
    return slope * _level_error(len(ordered))
