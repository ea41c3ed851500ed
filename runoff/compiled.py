"""How the inner loops are compiled, and those that several simulations share.

The last axis of every array is the draw, so that the loops vectorise. numba's cache does not see
a change to a function inlined from another file: save the file that calls it too.
"""

import numba
import numpy as np

from runoff.arrays import FloatArray, IntArray

compiled = numba.njit(nogil=True, cache=True, error_model="numpy")
inlined = numba.njit(
    error_model="numpy", forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
)


def repeated(values: FloatArray, draws: int) -> FloatArray:
    """Each value as a row of draws. numpy's broadcast would write one number at a time."""
    rows = np.empty((len(values), draws))
    _fill_rows(np.array(values, dtype=np.float64), rows)
    return rows


@compiled
def _fill_rows(values: FloatArray, rows: FloatArray) -> None:
    for row, value in enumerate(values):
        for draw in range(rows.shape[1]):
            rows[row, draw] = value


@compiled
def add_rows(values: FloatArray, targets: IntArray, sums: FloatArray) -> None:
    for row in range(len(targets)):
        value, total = values[row], sums[targets[row]]
        for draw in range(len(value)):
            total[draw] += value[draw]


def summed_rows(values: FloatArray, targets: IntArray, size: int) -> FloatArray:
    sums = np.zeros((size, values.shape[1]))
    add_rows(values, targets, sums)
    return sums


def combined(weights: FloatArray, values: FloatArray) -> FloatArray:
    """`weights @ values`, whose rounding cannot depend on a number of threads."""
    sums = np.zeros((len(weights), values.shape[1]))
    _add_products(weights.copy(), np.require(values, requirements=["C", "W"]), sums)
    return sums


@compiled
def _add_products(weights: FloatArray, values: FloatArray, sums: FloatArray) -> None:
    draws = values.shape[1]
    for target in range(len(weights)):
        total, own = sums[target], weights[target]
        rows = np.flatnonzero(own)
        # Four rows at a time spare most of the reading and writing of the total.
        for at in range(0, len(rows) - 3, 4):
            a, b, c, d = rows[at], rows[at + 1], rows[at + 2], rows[at + 3]
            of_a, of_b, of_c, of_d = own[a], own[b], own[c], own[d]
            for draw in range(draws):
                total[draw] += (of_a * values[a, draw] + of_b * values[b, draw]) + (
                    of_c * values[c, draw] + of_d * values[d, draw]
                )
        for row in rows[len(rows) // 4 * 4 :]:
            weight = own[row]
            for draw in range(draws):
                total[draw] += weight * values[row, draw]
