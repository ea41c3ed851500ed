"""The measures of `runoff.summary`, quick enough to be taken for thousands of programmes."""

import math

import numba
import numpy as np

from runoff.arrays import FloatArray

_GROUPS_PER_VALUE = 8


def mean_and_sd(values: FloatArray) -> tuple[float, float]:
    centre = float(values[0])
    mean, sd = from_sums(len(values), centre, *_sums_about(values, centre))
    return float(mean), float(sd)


def tail_measures(values: FloatArray, level: float) -> tuple[float, float]:
    """VaR and TVaR, sorting only the years that can matter."""
    var, tvar = from_worst(_largest(values, tail_size(len(values), level)), len(values), level)
    return float(var), float(tvar)


def from_sums(
    count: int, centre: FloatArray | float, total: FloatArray | float, squares: FloatArray | float
) -> tuple[FloatArray | float, FloatArray | float]:
    """Mean and sd, from the sum and the sum of squares of the gaps to `centre`."""
    variance = np.maximum(squares - total**2 / count, 0.0) / (count - 1)
    return centre + total / count, np.sqrt(variance)


def tail_size(count: int, level: float) -> int:
    """How many of the highest values VaR and TVaR need."""
    return max(count - math.floor(level * (count - 1)), math.ceil((1 - level) * count))


def from_worst(worst: FloatArray, count: int, level: float) -> tuple[FloatArray, FloatArray]:
    """VaR and TVaR from the highest of `count` values, which rise along the last axis."""
    position, beyond = level * (count - 1), max((1 - level) * count, 1.0)
    low, high = worst[..., math.floor(position) - count], worst[..., math.ceil(position) - count]
    whole = math.ceil(beyond)
    total = worst[..., -whole:].sum(axis=-1) - (whole - beyond) * worst[..., -whole]
    return low + (high - low) * (position % 1), total / beyond


@numba.njit(nogil=True, cache=True, fastmath={"reassoc"})
def _sums_about(values: FloatArray, centre: float) -> tuple[float, float]:
    total = squares = 0.0
    for position in range(len(values)):
        gap = values[position] - centre
        total += gap
        squares += gap * gap
    return total, squares


def _largest(values: FloatArray, count: int) -> FloatArray:
    """In rising order. Dealt into groups, they all reach the `count`-th highest group maximum."""
    groups = min(_GROUPS_PER_VALUE * count, len(values))
    rows, rest = divmod(len(values), groups)
    maxima = values[: rows * groups].reshape(rows, groups).max(axis=0)
    np.maximum(maxima[:rest], values[rows * groups :], out=maxima[:rest])
    bar = np.partition(maxima, -count)[-count]
    kept = _at_least(values, maxima, bar)
    kept.sort()
    return kept[-count:]


@numba.njit(nogil=True, cache=True)
def _at_least(values: FloatArray, maxima: FloatArray, bar: float) -> FloatArray:
    kept, count = np.empty(len(values) + 1), 0
    for group in range(len(maxima)):
        if maxima[group] >= bar:
            for position in range(group, len(values), len(maxima)):
                kept[np.uint64(count)] = value = values[np.uint64(position)]
                count += value >= bar
    return kept[:count]
