"""The compiled loops. The last axis of every array is the draw, so that they vectorise."""

import math

import numba
import numpy as np

from runoff.arrays import FloatArray, IntArray

_compiled = numba.njit(nogil=True, cache=True, error_model="numpy")

# Marsaglia and Tsang's 0.0331 is for a shape of 1: this bound tightens as the shape grows.
_SQUEEZE = 0.0331 * 6
# Keeps a cell's share of its batch defined when every gamma of the batch underflows.
_TRACE = 1e-150


@_compiled
def resample(
    generator: np.random.Generator,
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
    for origin in range(len(latest_age)):
        for age in range(latest_age[origin] + 1):
            mean, scale = means[origin, age], scales[origin, age]
            link = max(age - 1, 0)
            weight = weights[origin, link] if age else 0.0
            for draw in range(draws):
                amount = mean + scale * pool[int(generator.random() * len(pool))]
                if weight:
                    movements[link, draw] += weight * amount
                    bases[link, draw] += weight * totals[origin, draw]
                totals[origin, draw] += amount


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
def add_process_error(
    generator: np.random.Generator, means: FloatArray, dispersions: FloatArray
) -> None:
    """Replace each mean by a gamma with the variance `mean * dispersion` of its row.

    This is Marsaglia and Tsang's method, which takes half the time here that it does in numpy.
    """
    for row in range(len(means)):
        scale, amounts = dispersions[row], means[row]
        if scale == 0:
            continue
        mean = shape = centre = step = 0.0
        for draw in range(len(amounts)):
            if amounts[draw] == 0:
                continue
            if amounts[draw] != mean:
                mean = amounts[draw]
                shape = mean / scale
                centre = shape + 2 / 3 if shape < 1 else shape - 1 / 3
                step = 1 / math.sqrt(9 * centre)
            while True:
                normal, uniform = generator.standard_normal(), generator.random()
                root, square = 1 + step * normal, normal * normal
                cube = root * root * root
                if cube > 0 and (
                    uniform < 1 - _SQUEEZE * (step * square) ** 2
                    or math.log(uniform) < square / 2 + centre * (1 - cube + math.log(cube))
                ):
                    break
            if shape < 1:
                cube *= math.exp(math.log(generator.random()) / shape)
            amounts[draw] = scale * centre * cube


@_compiled
def share_out(
    generator: np.random.Generator,
    means: FloatArray,
    dispersions: FloatArray,
    origins: IntArray,
    starts: IntArray,
    totals: FloatArray,
    by_origin: FloatArray,
) -> None:
    """Split the drawn total of each batch among its cells, and add each part to its origin.

    Cells come batch by batch, from `starts`. The shares of gammas in their sum are independent of
    that sum, which makes this exact.
    """
    draws = totals.shape[1]
    for batch in range(len(totals)):
        first, end, total = starts[batch], starts[batch + 1], totals[batch]
        if not total.any():
            continue
        parts, scales = means[first:end].copy(), np.zeros(draws)
        if len(parts) > 1:
            add_process_error(generator, parts, dispersions[first:end])
        for cell in range(len(parts)):
            part, mean = parts[cell], means[first + cell]
            for draw in range(draws):
                part[draw] += _TRACE * mean[draw]
                scales[draw] += part[draw]
        for draw in range(draws):
            scales[draw] = total[draw] / scales[draw] if scales[draw] else 0.0
        for cell in range(len(parts)):
            part, own = parts[cell], by_origin[origins[first + cell]]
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
