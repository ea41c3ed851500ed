"""The compiled loops of the ODP bootstrap."""

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.compiled import compiled, inlined
from runoff.variates import advanced, bits_at, draw_gammas

# Keeps a cell's share of its batch defined when every gamma of the batch underflows.
_TRACE = 1e-150


@compiled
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
    pairs, shift, size = (draws + 1) // 2, np.uint64(32), np.uint64(len(pool))
    picks, amounts = np.empty((2, pairs), np.uint32), np.zeros(draws)
    high, low, both = picks[0], picks[1], picks.ravel()
    for origin in range(len(latest_age)):
        total = totals[origin]
        for age in range(latest_age[origin] + 1):
            mean, scale = means[origin, age], scales[origin, age]
            # Apart, two of these three steps vectorise.
            for pair in range(pairs if scale else 0):
                bits = bits_at(stream, pair)
                high[pair] = ((bits >> shift) * size) >> shift
                low[pair] = (((bits << shift) >> shift) * size) >> shift
            stream = advanced(stream, pairs)
            for draw in range(draws if scale else 0):
                amounts[draw] = pool[both[draw]]
            link = max(age - 1, 0)
            weight = weights[origin, link] if age else 0.0
            if not weight:
                for draw in range(draws):
                    total[draw] += mean + scale * amounts[draw]
                continue
            movement, base = movements[link], bases[link]
            for draw in range(draws):
                amount = mean + scale * amounts[draw]
                movement[draw] += weight * amount
                base[draw] += weight * total[draw]
                total[draw] += amount


@compiled
def held_ratios(
    amounts: FloatArray,
    divisors: FloatArray,
    expected: FloatArray,
    floor: float,
    starts: FloatArray,
    out: FloatArray,
    held: BoolArray,
) -> None:
    """Each row's start plus `amounts / divisors`, or the start alone if nothing is expected.

    A divisor under `floor` times the expected one is raised to that, and its draw marked as `held`.
    """
    for row in range(len(expected)):
        amount, divisor, ratio, start = amounts[row], divisors[row], out[row], starts[row]
        if expected[row] == 0:
            for draw in range(len(ratio)):
                ratio[draw] = start
            continue
        inverse = 1 / expected[row]
        for draw in range(len(ratio)):
            relative = divisor[draw] * inverse
            held[draw] |= relative < floor
            ratio[draw] = start + amount[draw] / max(relative, floor) * inverse


@compiled
def lengthen(
    payments: FloatArray,
    origins: IntArray,
    ages: IntArray,
    weights: FloatArray,
    movements: FloatArray,
    bases: FloatArray,
    paid: FloatArray,
    in_tail: FloatArray,
) -> None:
    """Add new cells, listed by origin and age, to the sums of their links and of their origins."""
    for cell in range(len(payments)):
        payment, link, weight = payments[cell], ages[cell] - 1, weights[cell]
        total = paid[origins[cell]] if link < len(bases) else in_tail[origins[cell]]
        if link < len(bases):
            movement, base = movements[link], bases[link]
            for draw in range(len(payment)):
                movement[draw] += weight * payment[draw]
                base[draw] += weight * total[draw]
        for draw in range(len(payment)):
            total[draw] += payment[draw]


@compiled
def project(
    cumulatives: FloatArray,
    factors: FloatArray,
    from_age: IntArray,
    occurred: FloatArray,
    targets: IntArray,
    sums: FloatArray,
    falls: FloatArray | None,
) -> None:
    """Add each expected increment to its target row: of `falls`, if given and it is negative."""
    draws = cumulatives.shape[1]
    cumulative, moves = np.empty(draws), [(factor != 1).any() for factor in factors]
    for origin in range(len(from_age)):
        for draw in range(draws):
            cumulative[draw] = cumulatives[origin, draw]
        for age in range(from_age[origin] + 1, len(factors) + 1):
            factor, share, target = factors[age - 1], occurred[origin, age], targets[origin, age]
            for draw in range(draws if moves[age - 1] else 0):
                amount = cumulative[draw] * (factor[draw] - 1.0)
                cumulative[draw] += amount
                if falls is None:
                    sums[target, draw] += share * amount
                else:
                    sums[target, draw] += max(share * amount, 0.0)
                    falls[target, draw] += max(-share * amount, 0.0)


@compiled
def share_out(
    stream: np.uint64,
    cumulatives: FloatArray,
    factors: FloatArray,
    starts: IntArray,
    origins: IntArray,
    ages: IntArray,
    occurred: FloatArray,
    dispersions: FloatArray,
    signed: FloatArray,
    by_origin: FloatArray,
) -> None:
    """Split the drawn rise and fall of each batch among its cells, and add each to its origin.

    Cells come batch by batch, from `starts`, and develop `cumulatives` in place. Each takes a gamma
    around its mean. That is exact: the shares of gammas in their sum are independent of the sum.
    """
    draws = signed.shape[2]
    means, parts, scales = np.empty(by_origin.shape), np.empty(by_origin.shape), np.empty(draws)
    for batch in range(len(starts) - 1):
        first, count = starts[batch], starts[batch + 1] - starts[batch]
        for cell in range(count):
            cumulative, factor = cumulatives[origins[first + cell]], factors[ages[first + cell] - 1]
            share = occurred[first + cell]
            for draw in range(draws):
                amount = cumulative[draw] * (factor[draw] - 1.0)
                cumulative[draw] += amount
                means[cell, draw] = share * amount
        for side in range(2):
            total, sign, own = (
                signed[side, batch],
                1.0 - 2 * side,
                bits_at(stream, 2 * batch + side),
            )
            cells = slice(first, first + count)
            if total.any():
                _drawn_parts(own, means, sign, dispersions[cells], parts, scales)
                for draw in range(draws):
                    scales[draw] = sign * total[draw] / (scales[draw] if scales[draw] else np.inf)
                for cell in range(count):
                    part, sums = parts[cell], by_origin[origins[first + cell]]
                    for draw in range(draws):
                        sums[draw] += part[draw] * scales[draw]


@inlined
def _drawn_parts(
    stream: np.uint64,
    means: FloatArray,
    sign: float,
    dispersions: FloatArray,
    parts: FloatArray,
    sums: FloatArray,
) -> None:
    count, draws = len(dispersions), len(sums)
    for cell in range(count):
        mean, part = means[cell], parts[cell]
        for draw in range(draws):
            part[draw] = max(sign * mean[draw], 0.0)
    # A cell that is alone in its batch takes all of it, and needs no draw.
    if count > 1:
        draw_gammas(stream, parts[:count], dispersions)
    for draw in range(draws):
        sums[draw] = 0.0
    for cell in range(count):
        mean, part = means[cell], parts[cell]
        for draw in range(draws):
            part[draw] += _TRACE * max(sign * mean[draw], 0.0)
            sums[draw] += part[draw]
