"""Two functions of `scipy.stats`, whose import would take longer than all the diagnostics."""

import math

import numpy as np
import scipy

from runoff.arrays import FloatArray

# Beyond this, a sample almost never strays on both sides: the two chances add up, to 1 in 10⁷.
_ONE_SIDED = 2.7


def ranks(values: FloatArray) -> FloatArray:
    """From 1, along the last axis. Equal values share their mean rank.

    >>> ranks(np.array([5.0, 1.0, 5.0, 9.0])).tolist()
    [2.5, 1.0, 2.5, 4.0]
    """
    size = values.shape[-1]
    rows = values.reshape(-1, size)
    order = (rows.argsort() + size * np.arange(len(rows))[:, None]).ravel()
    ordered = rows.ravel()[order]
    is_new = np.append(True, ordered[1:] != ordered[:-1])
    is_new[::size] = True
    firsts = np.flatnonzero(is_new)
    counts = np.diff(firsts, append=values.size)
    found = np.empty(values.size)
    found[order] = (firsts % size + (counts + 1) / 2).repeat(counts)
    return found.reshape(values.shape)


def ks_p_value(distance: float, count: int) -> float:
    """The chance of a Kolmogorov-Smirnov distance at least as large, by Durbin's matrix."""
    if count * distance**2 > _ONE_SIDED or distance > 0.5:
        return min(2 * float(scipy.special.smirnov(count, distance)), 1.0)
    whole = math.floor(count * distance) + 1
    size, rest = 2 * whole - 1, whole - count * distance
    steps = np.subtract.outer(np.arange(size), np.arange(size)) + 1
    matrix, powers = (steps >= 0).astype(np.float64), rest ** np.arange(1.0, size + 1)
    matrix[:, 0] -= powers
    matrix[-1] -= powers[::-1]
    matrix[-1, 0] += max(2 * rest - 1, 0.0) ** size
    # Divided by e, its powers stay near 1.
    matrix *= np.exp(-scipy.special.gammaln(np.maximum(steps, 0) + 1) - 1)
    within = np.linalg.matrix_power(matrix, count)[whole - 1, whole - 1]
    scale = math.exp(math.lgamma(count + 1) + count * (1 - math.log(count)))
    return min(max(1 - float(within) * scale, 0.0), 1.0)
