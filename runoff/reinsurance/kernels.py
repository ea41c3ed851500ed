"""The loops that run once per programme over every simulated year."""

import math

import numba
import numpy as np

from runoff.arrays import FloatArray
from runoff.summary import expected_shortfall, quantile

_PILOT_YEARS = 4096


@numba.njit(nogil=True, cache=True)
def recover(
    above_priority: FloatArray,
    sums: FloatArray,
    counts: FloatArray,
    top: float,
    deductible: float,
    cover: float,
    out: FloatArray,
) -> None:
    """A layer's yearly recoveries, from the sum and the count of the losses above its top."""
    for year in range(len(out)):
        ceded = above_priority[year] - (sums[year] - top * counts[year])
        out[year] = min(max(ceded - deductible, 0.0), cover)


@numba.njit(nogil=True, cache=True, fastmath={"reassoc"})
def _sums_about(values: FloatArray, centre: float) -> tuple[float, float]:
    total = squares = 0.0
    for position in range(len(values)):
        gap = values[position] - centre
        total += gap
        squares += gap * gap
    return total, squares


def mean_and_sd(values: FloatArray) -> tuple[float, float]:
    count, centre = len(values), float(values[0])
    total, squares = _sums_about(values, centre)
    return centre + total / count, math.sqrt(max(squares - total**2 / count, 0.0) / (count - 1))


def tail_measures(values: FloatArray, level: float) -> tuple[float, float]:
    """The VaR and TVaR of `runoff.summary`, sorting only the years that can matter."""
    count, pilot = len(values), values[:_PILOT_YEARS]
    cut = max(len(pilot) - int(2 * (1 - level) * len(pilot)) - 10, 0)
    worst = values[values >= np.partition(pilot, cut)[cut]]
    position = level * (count - 1) - (count - len(worst))
    if position < 1:
        return quantile(values, level), expected_shortfall(values, level)
    return (
        quantile(worst, position / (len(worst) - 1)),
        expected_shortfall(worst, 1 - (1 - level) * count / len(worst)),
    )
