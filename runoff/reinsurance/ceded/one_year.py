"""The reinsurers' part of each draw of next year's obligations."""

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.compiled import combined, compiled
from runoff.reinsurance.ceded.reaching import Spread
from runoff.reinsurance.ceded.reserve import Programme, total
from runoff.reinsurance.ceded.subject import summed
from runoff.reserving.quotient import quotient
from runoff.summary import ordered_quantile

_LEVELS = (0.0, 0.02, 0.2, 0.5, 0.8, 0.95, 0.995, 1.0)
_LEVELS_SAMPLE = 20_000


def ceded_draws(
    programme: Programme,
    draws: FloatArray,
    *,
    reserves: FloatArray,
    values: FloatArray,
    ceded_values: FloatArray,
    years: IntArray,
    spread: Spread | None = None,
    claims_at: FloatArray | None = None,
) -> FloatArray:
    """`draws` are by origin, around `values`: the discounted `reserves`.

    A draw moves all that an accident year has left to pay, each claim included, and the treaties
    apply again: so a layer takes more of a bad year than of the mean, and nothing once it is spent.
    `years` numbers each origin's accident year, from 0.
    """
    shares = quotient(ceded_values, values)
    by_origin = draws.T
    ceded = by_origin * shares[:, None]
    if not programme.is_curved:
        return ceded.T
    count = int(years.max()) + 1
    totals = summed(years, values, count)
    moves = combined(
        np.eye(count)[:, years] * (quotient(1.0, totals) * (totals > 0))[:, None], by_origin
    )
    moves[totals <= 0] = 1.0
    sample = np.sort(moves[:, :_LEVELS_SAMPLE])
    knots = np.array([[ordered_quantile(row, level) for row in sample] for level in _LEVELS])
    knots[0], knots[-1] = moves.min(axis=1), moves.max(axis=1)
    if spread is not None:
        # What next year reveals is in the draws, and is no longer uncertain.
        left = np.maximum(spread.cvs**2 - quotient(by_origin.std(axis=1), values) ** 2, 0.0)
        spread = Spread(cvs=np.sqrt(left), correlation=spread.correlation)
    flows = reserves[:, None]
    at_knots = np.hstack(
        [
            total(
                programme.cede(flows, spread=spread, claims_at=claims_at, level=level[years]), flows
            )
            for level in knots
        ]
    )
    for origin in np.flatnonzero((totals[years] > 0) & (reserves > 0) & ~np.isnan(ceded_values)):
        move, knot = moves[years[origin]], knots[:, years[origin]].copy()
        # Reinsurers take between none and all of a further loss.
        slopes = np.clip(
            quotient(np.diff(at_knots[origin]) / reserves[origin], np.diff(knot)), 0, 1
        )
        beyond = _broken_line(move, knot, values[origin] * (slopes - shares[origin]))
        beyond -= beyond.mean()
        ceded[origin] += beyond
    return ceded.T


@compiled
def _broken_line(points: FloatArray, knots: FloatArray, slopes: FloatArray) -> FloatArray:
    """It starts from 0 at the first knot, and has one slope between each and the next."""
    heights = np.zeros(len(points))
    for part in range(len(slopes)):
        start, end, slope = knots[part], knots[part + 1], slopes[part]
        for draw in range(len(points)):
            heights[draw] += slope * (min(max(points[draw], start), end) - start)
    return heights
