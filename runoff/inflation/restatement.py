"""Past payments, and the factors chosen for them, brought to the latest period's prices."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from runoff.arrays import FloatArray
from runoff.inflation.index import PriceIndex
from runoff.months import Month
from runoff.reserving.chain_ladder import ChainLadder, chain_ladder
from runoff.reserving.development import Development
from runoff.reserving.quotient import quotient
from runoff.triangle import Triangle


def restated_chain_ladder(
    nominal: ChainLadder, levels: FloatArray, reproject: Callable[[Triangle], ChainLadder]
) -> ChainLadder:
    """The same chain ladder at the latest prices. `reproject` applies its selections afresh."""
    paid, selected = nominal.triangle, nominal.development
    restated = restate(paid, levels, selected)
    chosen = without_inflation(selected, mean_growth(paid, levels), _first_age_delay(paid))
    estimated = reproject(restated).development
    factors = np.where(chosen.fixed, chosen.factors, estimated.factors)
    return chain_ladder(restated, development=replace(estimated, factors=factors, tail=chosen.tail))


def price_levels(triangle: Triangle, index: PriceIndex, valuation: Month) -> FloatArray:
    """Per cell, the mean index over its months, relative to the latest period's.

    NaN in the cells that no recorded amount includes, so the index need not reach back to them.
    """
    width = triangle.period_months
    if index.step_months > width:
        # A year's mean is not the price of its last quarter, from which the future is inflated.
        index = index.spread_over_months()
    ages = np.arange(triangle.shape[1])
    has_total = ~np.isnan(triangle.cumulative).all(axis=1, keepdims=True)
    needed = (triangle.observed | has_total) & (ages <= triangle.latest_age[:, None])
    # At a part-year the first age is shorter than the others.
    months = np.where(ages == 0, triangle.age_months[0], width) * np.ones_like(triangle.calendar)
    windows = np.column_stack([triangle.calendar[needed], months[needed]])
    distinct, positions = np.unique(windows, axis=0, return_inverse=True)
    means = [
        index.average(valuation.plus(period * width + 1 - length), valuation.plus(period * width))
        for period, length in distinct.tolist()
    ]
    levels = np.full(triangle.shape, np.nan)
    levels[needed] = np.array(means)[positions]
    return levels / index.average(valuation.plus(1 - width), valuation)


def mean_growth(triangle: Triangle, levels: FloatArray) -> float:
    """Growth of prices per period, from the oldest cell in `levels` to the latest period."""
    periods = np.where(np.isnan(levels), 0, triangle.calendar)
    oldest = np.unravel_index(np.argmin(periods), periods.shape)
    if not periods[oldest]:
        return 1.0
    delay = _first_age_delay(triangle) if oldest[1] == 0 else 0.0
    return float(levels[oldest] ** (1 / (periods[oldest] + delay)))


def restate(triangle: Triangle, levels: FloatArray, development: Development) -> Triangle:
    """The triangle as if every payment had been made at the latest period's prices.

    A total whose increments are unknown, as after a missing corner, is spread by `development`.
    """
    restated = triangle.with_increments(triangle.incremental / levels)
    known = ~np.isnan(triangle.cumulative)
    incomplete = np.flatnonzero((known & np.isnan(triangle.incremental)).any(axis=1))
    if not len(incomplete):
        return restated
    shares = np.maximum(np.abs(_pattern(development)), 1e-12)
    cumulative, latest = restated.cumulative.copy(), restated.latest.copy()
    for row in incomplete:
        ends = np.flatnonzero(known[row])
        spans = map(slice, np.append(0, ends[:-1] + 1), ends + 1)
        uplifts = [np.average(1 / levels[row, span], weights=shares[span]) for span in spans]
        amounts = np.diff(triangle.cumulative[row, ends], prepend=0.0)
        cumulative[row, ends] = np.cumsum(amounts * uplifts)
        latest[row] = cumulative[row, ends[-1]]
    return replace(restated, cumulative=cumulative, latest=latest)


def without_inflation(
    development: Development, growth: float, first_age_delay: float = 0.0
) -> Development:
    """The factors that the same claims would show without a steady `growth` per period.

    Factors and tails are chosen on amounts of the day. Applied as they are to a restated triangle,
    whose projection is then inflated, they would count inflation twice.
    """
    pattern = _pattern(development)
    times = np.append(first_age_delay, np.arange(1, len(pattern)))
    constant = np.cumsum(pattern / growth**times)
    factors = 1 + quotient(np.diff(constant), constant[:-1])
    links = len(development.factors)
    return replace(development, factors=factors[:links], tail=factors[links:])


def _first_age_delay(triangle: Triangle) -> float:
    """In periods, how much later the middle of a part-year's first age is than a whole one's."""
    return float(1 - triangle.age_months[0] / triangle.period_months) / 2


def _pattern(development: Development) -> FloatArray:
    return np.diff(np.cumprod(np.append(1.0, development.all_factors)), prepend=0.0)
