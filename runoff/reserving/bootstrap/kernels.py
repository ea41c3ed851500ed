"""The compiled loops. The last axis of every array is the draw, so that they vectorise.

numba's cache does not see changes to `variates.py`: save this file too after making one.
"""

import numba
import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.reserving.bootstrap.variates import advanced, gamma_attempt, normal, power, uniform

_compiled = numba.njit(nogil=True, cache=True, error_model="numpy")

# Keeps a cell's share of its batch defined when every gamma of the batch underflows.
_TRACE = 1e-150


@_compiled
def resample(
    stream: np.uint64,
    pool: FloatArray,
    means: FloatArray,
    scales: FloatArray,
    weights: FloatArray,
    latest_age: IntArray,
    totals: FloatArray,
    movements: FloatArray,
    bases: FloatArray,
) -> None:
    """Draw pseudo triangles, keeping only each origin's total and each link's weighted sums."""
    draws = totals.shape[1]
    picks, residuals = np.empty(draws, np.uint32), np.empty(draws)
    for origin in range(len(latest_age)):
        total = totals[origin]
        for age in range(latest_age[origin] + 1):
            # Apart, two of these three steps vectorise.
            for draw in range(draws):
                picks[draw] = uniform(stream, draw) * len(pool)
            stream = advanced(stream, draws)
            for draw in range(draws):
                residuals[draw] = pool[picks[draw]]
            mean, scale = means[origin, age], scales[origin, age]
            if age:
                link = age - 1
                weight, movement, base = weights[origin, link], movements[link], bases[link]
                for draw in range(draws):
                    movement[draw] += weight * (mean + scale * residuals[draw])
                    base[draw] += weight * total[draw]
            for draw in range(draws):
                total[draw] += mean + scale * residuals[draw]


@_compiled
def project(
    cumulatives: FloatArray,
    factors: FloatArray,
    from_age: IntArray,
    occurred: FloatArray,
    targets: IntArray,
    rises: FloatArray,
    falls: FloatArray,
) -> None:
    """Develop `cumulatives` in place, adding each increment to its target row by its sign."""
    for origin in range(len(from_age)):
        cumulative = cumulatives[origin]
        for age in range(from_age[origin] + 1, len(factors) + 1):
            factor, share = factors[age - 1], occurred[origin, age]
            rise, fall = rises[targets[origin, age]], falls[targets[origin, age]]
            for draw in range(len(cumulative)):
                amount = cumulative[draw] * (factor[draw] - 1.0)
                cumulative[draw] += amount
                rise[draw] += max(share * amount, 0.0)
                fall[draw] += max(-share * amount, 0.0)


@_compiled
def add_process_error(stream: np.uint64, means: FloatArray, dispersions: FloatArray) -> None:
    """Replace each mean by a gamma with the variance `mean * dispersion` of its row."""
    draws = means.shape[1]
    waiting, shapes, gammas = np.empty(draws, np.uint32), np.empty(draws), np.empty(draws)
    for row in range(len(means)):
        scale, amounts = dispersions[row], means[row]
        count, small = 0, False
        for draw in range(draws if scale else 0):
            shape = amounts[draw] * (1 / scale)
            waiting[np.uint64(count)], shapes[np.uint64(count)] = draw, shape
            count += shape > 0
            small |= (shape > 0) & (shape < 1)
        # Each step is a loop of its own, without a branch, over the draws not yet accepted.
        while count:
            for slot in range(count):
                gammas[slot] = normal(stream, slot)
            for slot in range(count):
                chance = uniform(stream, 2 * count + slot)
                gammas[slot] = gamma_attempt(shapes[slot], gammas[slot], chance)
            for slot in range(count if small else 0):
                lowered = power(uniform(stream, 3 * count + slot), 1 / shapes[slot])
                gammas[slot] *= lowered if (shapes[slot] < 1) & (gammas[slot] > 0) else 1.0
            stream, tried, count = advanced(stream, 4 * count), count, 0
            for slot in range(tried):
                amounts[waiting[slot]] = scale * gammas[slot]
                if gammas[slot] < 0:
                    waiting[count], shapes[count] = waiting[slot], shapes[slot]
                    count += 1


@_compiled
def share_out(
    parts: FloatArray,
    means: FloatArray,
    origins: IntArray,
    starts: IntArray,
    totals: FloatArray,
    by_origin: FloatArray,
) -> None:
    """Split the drawn total of each batch among its cells, and add each share to its origin.

    Cells come batch by batch, from `starts`, and `parts` are gammas around their `means`. The
    shares of gammas in their sum are independent of that sum, which makes this exact.
    """
    draws = totals.shape[1]
    scales = np.empty(draws)
    for batch in range(len(totals)):
        total = totals[batch]
        for draw in range(draws):
            scales[draw] = 0.0
        for cell in range(starts[batch], starts[batch + 1]):
            part, mean = parts[cell], means[cell]
            for draw in range(draws):
                part[draw] += _TRACE * mean[draw]
                scales[draw] += part[draw]
        for draw in range(draws):
            scales[draw] = total[draw] / scales[draw] if scales[draw] else 0.0
        for cell in range(starts[batch], starts[batch + 1]):
            part, own = parts[cell], by_origin[origins[cell]]
            for draw in range(draws):
                own[draw] += part[draw] * scales[draw]


@_compiled
def add_rows(values: FloatArray, targets: IntArray, sums: FloatArray) -> None:
    for row in range(len(targets)):
        value, total = values[row], sums[targets[row]]
        for draw in range(len(value)):
            total[draw] += value[draw]


def summed_rows(values: FloatArray, targets: IntArray, size: int) -> FloatArray:
    sums = np.zeros((size, values.shape[1]))
    add_rows(values, targets, sums)
    return sums
