"""Takes simulated claims from the model that drew them to the reserve that is booked."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.reserving.quotient import quotient

# A mean under this many standard deviations is too small to divide by.
_LEAST_MEAN = 0.5
# The share of the booked amount that may be left without a risk of its own.
_IMMATERIAL = 0.05
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class OriginDraws:
    """Today's value of what each origin will cost."""

    draws: FloatArray
    """Draws by origins. All is quickest if each origin's lie together in memory."""
    expected: FloatArray
    """By origin, the value that the model projects without simulating."""
    claims: FloatArray | None = None
    """`draws` without the risk on prices, rates and timing, if they hold any."""


def shared_out(
    totals: FloatArray, by_origin: FloatArray, future: FloatArray, weights: FloatArray
) -> OriginDraws:
    """Splits the draws of a line's value among its origins, so that they add up to `totals`.

    `by_origin` are the same draws before inflation and discounting, around the payments `future`.
    `weights` value one unit paid in each period. Each origin's draws take its mean weight; the
    rest, which is the risk on prices, rates and timing, is shared by size.
    """
    sizes = np.abs(future)
    values = (sizes * weights).sum(axis=1)
    claims = by_origin * quotient(values, sizes.sum(axis=1), weights[0])
    shares = quotient(values, values.sum(), 1 / len(values))
    rest, draws = totals - claims.sum(axis=1), np.empty_like(claims)
    # Origin by origin, so that each is still in the processor's cache when it is added to.
    for origin, share in enumerate(shares):
        np.add(share * rest, claims[:, origin], out=draws[:, origin])
    return OriginDraws(draws, (future * weights).sum(axis=1), claims)


def scaled(simulated: OriginDraws, booked: FloatArray) -> FloatArray:
    """Draws by origins whose means are `booked`: each origin's, times booked over simulated.

    A mean of `k` standard deviations is trusted to carry `(2k)²` times itself, and at least itself.
    What is booked beyond that takes the relative deviations of the whole line.

    >>> draws = np.array([[90.0, 0.0], [110.0, 0.0]])
    >>> scaled(OriginDraws(draws, np.array([100.0, 0.0])), np.array([200.0, 50.0])).round().tolist()
    [[180.0, 45.0], [220.0, 55.0]]
    """
    draws = simulated.draws
    means = draws.mean(axis=0)
    found = draws - means
    sds = np.sqrt(np.einsum("do,do->o", found, found) / len(draws))
    nil = _ROUNDING * (np.abs(means).sum() + np.abs(booked).sum())
    most = np.where(np.abs(means) > nil, quotient(means, _LEAST_MEAN * sds, np.inf) ** 2, 0.0)
    # Such a mean is mostly sampling error, so the projection stands in for it.
    centres = np.where(most < 1, simulated.expected, means)
    centres = np.where(np.abs(centres) > nil, centres, 0.0)
    scales = np.clip(quotient(booked, centres, 1.0), 0.0, np.maximum(most, 1.0))
    rest = booked - scales * centres
    found *= scales
    found += booked
    totals = draws.sum(axis=1)
    if abs(totals.mean()) > max(_LEAST_MEAN * totals.std(), nil):
        relative = totals / totals.mean() - 1
        for origin in np.flatnonzero(rest):
            found[:, origin] += rest[origin] * relative
    elif np.abs(rest).sum() > _IMMATERIAL * (np.abs(booked).sum() + totals.std()):
        raise RunoffError(
            phrase(
                "The simulated payments average {mean:,.0f}, too little to be scaled to the "
                "{booked:,.0f} that is booked.",
                mean=totals.mean(),
                booked=booked.sum(),
            )
        )
    return found


def steadied(simulated: OriginDraws, booked: FloatArray, factor: float) -> FloatArray:
    """As `scaled`, with the deviations of the claims, but not of the markets, times `factor`."""
    found = scaled(simulated, booked)
    if factor == 1:
        return found
    claims = simulated.draws if simulated.claims is None else simulated.claims
    return found + (factor - 1) * (scaled(OriginDraws(claims, simulated.expected), booked) - booked)
