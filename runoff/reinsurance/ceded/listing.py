"""A line's claims laid out for its treaties: on the booked basis, by origin and accident month."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.reinsurance.ceded.subject import Cells, Claims, Outcomes, Subject, summed
from runoff.reserving.quotient import quotient
from runoff.severity.futures import Futures
from runoff.severity.history import ClaimHistory

_HEADROOM = 2.0
"""An outcome is kept if this many times its payments to come would reach a layer."""
_SIZES_OF_RISK = 50
_MONTHS = 1 << 16  # Above any ordinal.


@dataclass(frozen=True, kw_only=True)
class Basis:
    """The origins of a reserve, and the claims that it is for."""

    first: int
    """Ordinal of the first month of the oldest origin."""
    width: int
    size: int
    valuation: int
    by_report: bool = False
    part: Literal["all", "attritional", "large"] = "all"
    large_above: float = math.inf

    def origin(self, month: IntArray, report_month: IntArray) -> IntArray:
        rows = ((report_month if self.by_report else month) - self.first) // self.width
        return np.clip(rows, 0, self.size - 1)

    def months_from(self, earliest: int) -> IntArray:
        end = min(self.first + self.size * self.width, self.valuation + 1)
        return np.arange(np.clip(earliest, self.first, self.first + self.width - 1), end)

    def holds(self, incurred: FloatArray) -> BoolArray:
        is_large = incurred > self.large_above
        return is_large | (self.part == "all") if self.part != "attritional" else ~is_large


def in_totals(basis: Basis, paid: FloatArray, premium: FloatArray) -> Subject:
    """Without claims, an origin is spread evenly over its months."""
    month = basis.months_from(basis.first)
    origin = basis.origin(month, month)
    time = 1 / np.bincount(origin)[origin]
    cells = Cells(
        origin=origin,
        month=month,
        time=time,
        paid=paid[origin] * time,
        case_reserve=0 * time,
        premium=premium[origin] * time,
    )
    return Subject(cells, Claims.none(), Outcomes.none())


def claim_by_claim(
    basis: Basis,
    history: ClaimHistory,
    futures: Futures,
    premium: FloatArray,
    *,
    reach: float,
    policy_limit: float = math.inf,
) -> Subject:
    """`reach` is the lowest priority."""
    listed = history.listed
    is_held = basis.holds(listed.incurred.sum(axis=1) + listed.recovered)
    is_small = _in_an_event(history) & ~futures.is_followed & (basis.part != "large")
    pools = _pools(basis, history, is_small)
    parts = [
        _listed(basis, history, np.arange(len(is_held)), is_known=is_held & ~listed.is_pool),
        _late(basis, history, futures),
        pools,
    ]
    outcomes, is_held = _outcomes(basis, history, futures, Claims.joined(*parts), len(pools.cell))
    if basis.part != "large":
        parts.append(_unlisted(basis, history))
    claims = Claims.joined(*parts)
    cells, claims = _placed(basis, claims, premium, history.first_occurred.ordinal)
    limit = min(policy_limit, basis.large_above) if basis.part == "attritional" else policy_limit
    return Subject(cells, claims, _within_reach(claims, outcomes, is_held, reach, limit))


def _place(basis: Basis, month: IntArray, report_month: IntArray) -> IntArray:
    """Stands for a claim's cell until the cells are numbered."""
    return basis.origin(month, report_month) * _MONTHS + month


def _in_an_event(history: ClaimHistory) -> BoolArray:
    listed = history.listed
    return (np.bincount(listed.event)[listed.event] > 1) | listed.is_pool


def _listed(
    basis: Basis,
    history: ClaimHistory,
    source: IntArray,
    *,
    is_known: BoolArray,
    years_later: IntArray | int = 0,
) -> Claims:
    listed, grid = history.listed, history.grid
    origin, shift = listed.origin[source] + years_later, 12 * years_later
    ages = np.arange(grid.size) - origin[:, None]
    return Claims(
        cell=_place(basis, listed.month[source] + shift, listed.report_month[source] + shift),
        date=grid.starts[origin] + 12 * listed.time[source],
        past=listed.paid[source[:, None], ages] * (ages >= 0),
        case_reserve=listed.case_change[source].sum(axis=1),
        sum_insured=listed.sum_insured[source],
        event=np.where(_in_an_event(history)[source], listed.event[source], -1),
        is_pool=listed.is_pool[source],
        is_known=is_known,
    )


def _late(basis: Basis, history: ClaimHistory, futures: Futures) -> Claims:
    late = futures.late
    years_later, no = late.origin - history.listed.origin[late.source], late.scale < 0
    moved = _listed(basis, history, late.source, is_known=no, years_later=years_later)
    return replace(
        moved,
        past=moved.past * late.scale[:, None],
        case_reserve=0 * late.scale,
        sum_insured=moved.sum_insured * late.scale,
        event=np.full(len(no), -1),
    )


def _pools(basis: Basis, history: ClaimHistory, is_small: BoolArray) -> Claims:
    small = _listed(basis, history, np.flatnonzero(is_small), is_known=is_small[is_small])
    keys = np.column_stack([small.event, small.cell])
    _, first, pool = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return Claims(
        cell=small.cell[first],
        date=small.date[first],
        past=summed(pool, small.past, len(first)),
        case_reserve=summed(pool, small.case_reserve, len(first)),
        sum_insured=np.full(len(first), np.nan),
        event=small.event[first],
        is_pool=np.ones(len(first), dtype=bool),
        is_known=np.zeros(len(first), dtype=bool),
    )


def _unlisted(basis: Basis, history: ClaimHistory) -> Claims:
    """Each cell's total, in equal parts over the sums insured of sampled claims as small."""
    listed, unlisted = history.listed, history.unlisted
    amounts = listed.incurred.sum(axis=1)
    is_alike = listed.is_sampled & (amounts > 0) & (amounts <= history.unlisted_up_to.max())
    is_alike &= ~np.isnan(listed.sum_insured)
    sums = np.array([np.nan])
    if is_alike.any():
        levels = (np.arange(_SIZES_OF_RISK) + 0.5) / _SIZES_OF_RISK
        weights = amounts[is_alike]
        sums = np.quantile(
            listed.sum_insured[is_alike], levels, weights=weights, method="inverted_cdf"
        )
    places, cell = np.unique(
        _place(basis, unlisted.month, unlisted.report_month), return_inverse=True
    )
    paid, case_reserve = (
        summed(cell, totals, len(places)).repeat(len(sums)) / len(sums)
        for totals in (unlisted.paid, unlisted.case_reserve)
    )
    return Claims(
        cell=places.repeat(len(sums)),
        date=(places.repeat(len(sums)) % _MONTHS).astype(np.float64),
        past=paid[:, None] * np.eye(1, history.grid.size),
        case_reserve=case_reserve,
        sum_insured=np.tile(sums, len(places)),
        event=np.full(len(paid), -1),
        is_pool=np.zeros(len(paid), dtype=bool),
        is_known=np.ones(len(paid), dtype=bool),
    )


def _outcomes(
    basis: Basis, history: ClaimHistory, futures: Futures, claims: Claims, pools: int
) -> tuple[Outcomes, BoolArray]:
    """The simulated claims, and in every scenario the closed ones and the pools. Then which of
    them the basis holds.
    """
    listed, late, count = history.listed, futures.late, len(claims.cell)
    is_settled = futures.is_followed & ~np.isin(np.arange(len(listed.origin)), futures.claim)
    settled, pooled = np.flatnonzero(is_settled), np.arange(count - pools, count)
    run_off = futures.small_run_off[history.grid.row(claims.cell[pooled] % _MONTHS)]
    steady = np.vstack(
        [np.zeros((len(settled), run_off.shape[1])), claims.case_reserve[pooled, None] * run_off]
    )
    claim = np.concatenate([futures.claim, settled, pooled])
    scenario = np.append(futures.scenario, np.full(len(steady), -1))
    payments = np.vstack([futures.payments, steady])

    def extended(of_listed: FloatArray, of_late: FloatArray) -> FloatArray:
        return np.concatenate([of_listed, of_late, np.zeros(pools)])[claim]

    # A claim that is large today, or ends large, is no attritional claim.
    today = extended(listed.incurred.sum(axis=1), 0 * late.scale)
    ultimate = claims.past.sum(axis=1)[claim] + np.einsum("ry->r", payments)
    sizes = np.maximum(today, ultimate) + extended(listed.recovered, 0 * late.scale)
    is_held = basis.holds(sizes) | claims.is_pool[claim]
    if basis.by_report:
        reported = listed.report_month[late.source] + 12 * (
            late.origin - listed.origin[late.source]
        )
        is_held &= (
            extended(np.zeros(len(listed.origin)), reported.astype(np.float64)) <= basis.valuation
        )
    whole = Outcomes(scenarios=futures.scenarios, claim=claim, scenario=scenario, payments=payments)
    return whole, is_held


def _within_reach(
    claims: Claims, outcomes: Outcomes, is_held: BoolArray, reach: float, limit: float
) -> Outcomes:
    """Drops what no layer could see, and repeats in every scenario the rows that name none."""
    claim, scenarios = outcomes.claim, outcomes.scenarios
    paid, to_come = claims.past.sum(axis=1)[claim], np.einsum("ry->r", outcomes.payments)
    room = np.where(claims.is_pool[claim], np.inf, np.maximum(limit - paid, 0.0))
    allowed = np.where(to_come > room, quotient(np.minimum(room, to_come), to_come), 1.0)
    most = np.maximum(paid + np.clip(_HEADROOM * to_come, 0.0, room), 0.0)
    highest = np.zeros(len(claims.cell))
    np.maximum.at(highest, claim, most * is_held)
    of_events = np.bincount(claims.event + 1, highest)[claims.event[claim] + 1]
    rows = np.flatnonzero(is_held & (np.where(claims.event[claim] < 0, most, of_events) > reach))
    varying, steady = rows[outcomes.scenario[rows] >= 0], rows[outcomes.scenario[rows] < 0]
    scenario = np.append(outcomes.scenario[varying], np.arange(scenarios).repeat(len(steady)))
    rows = np.append(varying, np.tile(steady, scenarios))
    # Ranks, since numpy sorts short integers far more quickly.
    dates, rank = np.unique(claims.date, return_inverse=True)
    keys = rank.astype(np.min_scalar_type(len(dates)))[claim[rows]]
    order = np.lexsort((keys, scenario.astype(np.min_scalar_type(scenarios))))
    rows = rows[order]
    kept, allowed = outcomes.only(rows, outcomes.payments.take(rows, axis=0)), allowed[rows]
    kept.payments[allowed != 1] *= allowed[allowed != 1, None]
    return replace(kept, scenario=scenario[order])


def _placed(
    basis: Basis, claims: Claims, premium: FloatArray, earliest: int
) -> tuple[Cells, Claims]:
    own = basis.months_from(earliest)
    places, cell = np.unique(np.append(_place(basis, own, own), claims.cell), return_inverse=True)
    origin, is_own = places // _MONTHS, np.bincount(cell[: len(own)], minlength=len(places))
    cell, months = cell[len(own) :], is_own / np.bincount(origin, is_own)[origin]
    case_reserve = summed(cell, claims.case_reserve * claims.is_known, len(places))
    time = months
    if basis.by_report:  # Every claim is known, and may be of any earlier accident month.
        open_ = np.maximum(case_reserve, 0.0)
        totals = np.bincount(origin, open_)[origin]
        time = np.where(totals > 0, quotient(open_, totals), months)
    cells = Cells(
        origin=origin,
        month=places % _MONTHS,
        time=time,
        paid=summed(cell, claims.past.sum(axis=1) * claims.is_known, len(places)),
        case_reserve=case_reserve,
        premium=np.where(is_own, premium[origin] * months, 0.0),
    )
    return cells, replace(claims, cell=cell)
