"""Ranks forecasters by their losses, and says which differences could be chance."""

from collections.abc import Iterable

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray

FEWEST_POINTS = 10
"""Independent outcomes below which nothing is ranked."""

_SIGNIFICANCE = 0.05
# Methods that agree in theory differ by the tolerance of their solvers.
_SAME = 1e-6


def independent_count(starts: Iterable[int], length: int) -> int:
    """The most periods of that length, among those given, that do not overlap.

    >>> independent_count(range(60), 12), independent_count([0, 12, 36], 12)
    (5, 3)
    """
    count, free_from = 0, None
    for start in sorted(starts):
        if free_from is None or start >= free_from:
            count, free_from = count + 1, start + length
    return count


def ranks(losses: FloatArray) -> IntArray:
    """From forecasters by outcomes: 1 for the least total loss. Equal totals share a rank.

    >>> ranks(np.array([[2.0, 2.0], [1.0, 1.0], [0.0, 2.0]])).tolist()
    [3, 1, 1]
    """
    totals = losses.sum(axis=1)
    return 1 + (totals[None, :] < totals[:, None] - _SAME * totals.min()).sum(axis=1)


def clearly_behind(losses: FloatArray, independent: int) -> BoolArray:
    """Which forecasters lose more than the best by more than chance explains.

    A one-sided paired t-test against the best, on `independent` outcomes however many there are.
    The best is picked after the fact, so the 5% risk is shared out among its rivals.
    """
    from scipy.special import stdtrit

    excess = losses - losses[np.argmin(losses.sum(axis=1))]
    critical = stdtrit(independent - 1, 1 - _SIGNIFICANCE / max(len(losses) - 1, 1))
    chance = critical * excess.std(axis=1, ddof=1) / np.sqrt(independent)
    return (excess.mean(axis=1) > chance) & (ranks(losses) > 1)
