"""Mack's and Merz and Wüthrich's variances, from the reserve's response to each link.

Written this way, one calculation covers any shape, average, tail, grain and part-year.
"""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.reserving.chain_ladder import future_increments, projected_cumulatives
from runoff.reserving.development import Development
from runoff.reserving.link_ratios import Links
from runoff.reserving.projection import occurred_weights
from runoff.reserving.quotient import quotient
from runoff.triangle import Triangle


@dataclass(frozen=True)
class Variance:
    by_origin: FloatArray
    total: float

    def __add__(self, other: "Variance") -> "Variance":
        return Variance(self.by_origin + other.by_origin, self.total + other.total)


@dataclass(frozen=True, eq=False)
class Spreads:
    """Per link, tail periods apart."""

    sigmas: FloatArray
    factor_errors: FloatArray
    tail_sigma: float
    tail_std_error: float

    def all_sigmas(self, tail: FloatArray) -> FloatArray:
        """With those of the tail periods, which together vary as one link with `tail_sigma`."""
        if not len(tail):
            return self.sigmas
        reached = np.cumprod(tail)
        amplified = reached / tail * (reached[-1] / reached) ** 2
        return np.append(self.sigmas, self.tail_sigma * np.sqrt(_tail_shares(tail) / amplified))


@dataclass(frozen=True, eq=False)
class Responses:
    """Origins by links, tail periods included; zero for the links already observed."""

    start: FloatArray
    """Projected cumulative at the start of the link."""
    to_factor: FloatArray
    """Change in the origin's reserve for a unit change in the link's factor."""
    to_shock: FloatArray
    """The same for a unit random shock to the cumulative at the end of the link."""
    year: IntArray
    """Future year in which the link is observed, from 0; negative for the past."""


def responses(
    triangle: Triangle, development: Development, cumulatives: FloatArray | None = None
) -> Responses:
    """Around the chain ladder's own projection, unless other `cumulatives` are given."""
    if cumulatives is None:
        cumulatives = projected_cumulatives(triangle, development)
    factors = development.all_factors
    links = np.arange(len(factors))
    is_future = links >= triangle.latest_age[:, None]
    start = np.where(is_future, cumulatives[:, :-1], 0.0)
    increments = future_increments(triangle, cumulatives)
    weights = occurred_weights(triangle, increments)
    growth = np.zeros_like(start)
    later = np.zeros(len(start))
    for link in links[::-1]:
        step = quotient(cumulatives[:, link + 1], cumulatives[:, link], factors[link])
        growth[:, link] = weights[:, link + 1] + later
        later = weights[:, link + 1] * (step - 1) + step * later
    to_shock = growth.copy()
    if triangle.elapsed_share < 1:
        # The accidents that have happened are a cohort of their own, which bears its share of
        # each link's variance: the weight, not its square.
        cohort = triangle.latest[-1] + np.cumsum(increments[-1] * weights[-1])
        to_shock[-1] = np.sqrt(np.abs(weights[-1, 1:])) * quotient(cohort[-1], cohort[1:], 1.0)
    periods = np.maximum(links - triangle.current_age[:, None], 0)
    year = np.where(is_future, periods // triangle.periods_per_year, -1)
    return Responses(start, start * growth, to_shock, year)


def lifetime_variance(moves: Responses, development: Development, spreads: Spreads) -> Variance:
    process = process_variance(moves, spreads.all_sigmas(development.tail))
    return process + parameter_variance(moves, development, spreads)


def process_variance(
    moves: Responses, sigmas: FloatArray, among: BoolArray | bool = True
) -> Variance:
    by_origin = (among * sigmas**2 * np.abs(moves.start) * moves.to_shock**2).sum(axis=1)
    return Variance(by_origin, float(by_origin.sum()))


def parameter_variance(moves: Responses, development: Development, spreads: Spreads) -> Variance:
    shifts = moves.to_factor[:, : len(development.factors)] * spreads.factor_errors
    return _shared_variance(shifts) + _tail_variance(moves, development, spreads.tail_std_error)


def _shared_variance(shifts: FloatArray) -> Variance:
    """Of independent errors, one per column, each of which moves all origins together."""
    return Variance((shifts**2).sum(axis=1), float((shifts.sum(axis=0) ** 2).sum()))


def _tail_variance(moves: Responses, development: Development, error: float) -> Variance:
    """One error for the whole tail, shared among its periods as the tail itself is."""
    tail = development.tail
    if not len(tail):
        return Variance(np.zeros(len(moves.start)), 0.0)
    shifts = moves.to_factor[:, -len(tail) :] @ (_tail_shares(tail) * tail / tail.prod())
    return _shared_variance(error * shifts[:, None])


def _tail_shares(tail: FloatArray) -> FloatArray:
    sizes = np.abs(np.log(tail))
    return quotient(sizes, sizes.sum(), 1 / len(tail))


def yearly_variances(
    moves: Responses, links: Links, development: Development, spreads: Spreads
) -> list[Variance]:
    """Of each future year's change in the ultimate.

    A year's new ratios move their own origins, and through the refitted factors the younger ones.
    """
    count, sigmas = len(development.factors), spreads.all_sigmas(development.tail)
    start, to_factor = moves.start[:, :count], moves.to_factor[:, :count]
    to_shock, variances = moves.to_shock[:, :count], sigmas[:count] ** 2
    weights = quotient(1.0, start) if development.average == "simple" else np.ones_like(start)
    volume = (development.weights * links.start).sum(axis=0)
    uncertainty = spreads.factor_errors**2
    yearly = []
    for year in range(max(int(moves.year.max(initial=0)), 0) + 1):
        new, later = moves.year[:, :count] == year, moves.year[:, :count] > year
        added = (new * weights * start).sum(axis=0)
        pull = quotient(new * weights, volume + added)
        credibility = quotient(added, volume + added)
        noise = variances * (pull**2 * np.abs(start)).sum(axis=0)
        refit = noise + uncertainty * credibility**2
        behind = (later * to_factor).sum(axis=0)
        own = process_variance(moves, sigmas, moves.year == year)
        by_origin = (to_factor**2 * (new * uncertainty + later * refit)).sum(axis=1)
        shared = variances * np.abs(start) * pull * behind * (2 * to_shock + pull * behind)
        estimation = uncertainty * ((new * to_factor).sum(axis=0) + credibility * behind) ** 2
        yearly.append(own + Variance(by_origin, float(shared.sum() + estimation.sum())))
        uncertainty = noise + uncertainty * (1 - credibility) ** 2
        volume = volume + added
    # No diagonal will ever measure the tail, so its revision may come at once.
    yearly[0] += _tail_variance(moves, development, spreads.tail_std_error)
    return yearly
