"""The loops that run once per programme over every simulated year."""

import math

import numba
import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray

_GROUPS_PER_VALUE = 8
_SEARCHED_TOGETHER = 1024


def in_bands(
    amounts: FloatArray, year: IntArray, skipped: BoolArray, boundaries: FloatArray
) -> tuple[FloatArray, IntArray, IntArray]:
    """The losses and their years from the highest band down, and how many exceed each boundary.

    A counting sort, so each band stays in the order of the years.
    """
    exceeded = np.zeros(len(amounts), dtype=np.int64)
    _count_below(boundaries, amounts, exceeded)
    exceeded[skipped] = 0
    sizes = np.bincount(exceeded, minlength=len(boundaries) + 1)[1:]
    above = sizes[::-1].cumsum()[::-1]
    banded, years = np.empty(above[0]), np.empty(above[0], dtype=np.int64)
    _deal(amounts, year, exceeded, above - sizes, banded, years)
    return banded, years, above


@numba.njit(nogil=True, cache=True)
def _count_below(boundaries: FloatArray, amounts: FloatArray, out: IntArray) -> None:
    """Binary searches that advance in step, so that none waits for another's comparison."""
    for start in range(0, len(amounts), _SEARCHED_TOGETHER):
        rows = slice(start, start + _SEARCHED_TOGETHER)
        sought, found, span = amounts[rows], out[rows], len(boundaries) + 1
        while span > 1:
            half = span // 2
            for loss in range(len(sought)):
                probe = boundaries[np.uint64(found[loss] + half - 1)]
                found[loss] += half * (probe < sought[loss])
            span -= half


@numba.njit(nogil=True, cache=True)
def _deal(
    amounts: FloatArray,
    year: IntArray,
    exceeded: IntArray,
    free: IntArray,
    banded: FloatArray,
    years: IntArray,
) -> None:
    for loss in range(len(amounts)):
        band = exceeded[loss] - 1
        if band >= 0:
            banded[free[band]], years[free[band]] = amounts[loss], year[loss]
            free[band] += 1


@numba.njit(cache=True)
def add_losses(amounts: FloatArray, year: IntArray, sums: FloatArray, counts: FloatArray) -> None:
    for loss in range(len(amounts)):
        sums[year[loss]] += amounts[loss]
        counts[year[loss]] += 1.0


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
    centre = float(values[0])
    return _from_sums(len(values), centre, *_sums_about(values, centre))


def tail_measures(values: FloatArray, level: float) -> tuple[float, float]:
    """The VaR and TVaR of `runoff.summary`, sorting only the years that can matter."""
    return _from_worst(_largest(values, _tail_size(len(values), level)), len(values), level)


class YearlyCosts:
    """Costs from which many sets of recoveries are taken in turn.

    A recovery only lowers a year, so the worst net years are sought among the worst gross ones.
    """

    def __init__(self, costs: FloatArray, level: float) -> None:
        self._costs, self._level = costs, level
        self._worst_first = np.argsort(-costs)
        self._descending = costs[self._worst_first]

    def net_of(self, recoveries: FloatArray) -> tuple[float, float, float, float]:
        """Mean, sd, VaR and TVaR."""
        years, centre = len(recoveries), float(self._costs[0] - recoveries[0])
        sums = _net_sums_about(self._costs, recoveries, centre)
        size = _tail_size(years, self._level)
        worst = _worst_net(self._descending, self._worst_first, recoveries, size)
        worst.sort()
        return *_from_sums(years, centre, *sums), *_from_worst(worst, years, self._level)


@numba.njit(nogil=True, cache=True, fastmath={"reassoc"})
def _net_sums_about(costs: FloatArray, recovered: FloatArray, centre: float) -> tuple[float, float]:
    total = squares = 0.0
    for year in range(len(costs)):
        gap = costs[year] - recovered[year] - centre
        total += gap
        squares += gap * gap
    return total, squares


@numba.njit(cache=True)
def _worst_net(costs: FloatArray, years: IntArray, recovered: FloatArray, size: int) -> FloatArray:
    """Net costs that include the `size` highest. `costs` are those of `years`, and fall."""
    kept, count, bar = np.empty(len(costs) + 1), 0, np.inf
    for rank in range(len(costs)):
        net = costs[rank] - recovered[years[rank]]
        if rank < size:
            bar = min(bar, net)
        elif costs[rank] < bar:
            break
        kept[count] = net
        count += net >= bar
    return kept[:count]


def _from_sums(count: int, centre: float, total: float, squares: float) -> tuple[float, float]:
    return centre + total / count, math.sqrt(max(squares - total**2 / count, 0.0) / (count - 1))


def _tail_size(count: int, level: float) -> int:
    return max(count - math.floor(level * (count - 1)), math.ceil((1 - level) * count))


def _from_worst(worst: FloatArray, count: int, level: float) -> tuple[float, float]:
    """From the highest of `count` values, in rising order."""
    position, beyond = level * (count - 1), max((1 - level) * count, 1.0)
    low, high, whole = math.floor(position), math.ceil(position), math.ceil(beyond)
    var = worst[low - count] + (worst[high - count] - worst[low - count]) * (position - low)
    return float(var), float(worst[-whole:].sum() - (whole - beyond) * worst[-whole]) / beyond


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
