"""What a quota share, a surplus or a stop loss takes of the cells that it covers."""

import math
from dataclasses import replace

import numpy as np
import scipy

from runoff.arrays import FloatArray, IntArray
from runoff.reinsurance.ceded.reaching import Reaching, Taken
from runoff.reinsurance.ceded.subject import summed
from runoff.reinsurance.treaties import NonProportional, Proportional, QuotaShare, StopLoss, Surplus
from runoff.reserving.quotient import quotient


def by_quota_share(treaty: QuotaShare, reaching: Reaching, cells: IntArray) -> Taken:
    share = treaty.share
    taken = Taken(
        cells=cells,
        flows=share * reaching.flows[cells],
        paid=share * reaching.paid[cells],
        premium=share * reaching.premium[cells],
    )
    return _with_commission(treaty, _with_claims(taken, reaching, share))


def by_surplus(treaty: Surplus, reaching: Reaching, cells: IntArray) -> Taken:
    """Case reserves by their sums insured, and the rest at the origin's ceded share of incurred.

    A reserve below its case reserves holds the same part of each.
    """
    claims, all_cells = reaching.subject.claims, reaching.subject.cells
    is_sized = ~np.isnan(reaching.sum_insured)
    shares = np.where(is_sized, treaty.shares(reaching.sum_insured), 0.0)
    is_counted = claims.is_known & is_sized

    def by_cell(amounts: FloatArray) -> FloatArray:
        return summed(claims.cell, amounts * is_counted, len(all_cells.month))[cells]

    def by_origin(amounts: FloatArray) -> FloatArray:
        origins = all_cells.origin[cells]
        return summed(origins, amounts, 0)[origins]

    incurred = reaching.claim_paid + reaching.case_reserve
    whole, ceded = by_origin(by_cell(incurred)), by_origin(by_cell(incurred * shares))
    of_line = quotient((incurred * shares)[is_counted].sum(), incurred[is_counted].sum())
    typical = np.where(whole > 0, np.clip(quotient(ceded, whole), 0, 1), of_line)
    reserves, cases = reaching.flows[cells].sum(axis=1), by_cell(reaching.case_reserve)
    held = np.clip(quotient(by_origin(reserves), by_origin(cases)), 0, 1)
    beyond_typical = held * (by_cell(reaching.case_reserve * shares) - typical * cases)
    # Not the flows over their sum: behind a layer, which pays later, they can cancel out.
    sizes = np.abs(reaching.flows[cells])
    timing = quotient(sizes, sizes.sum(axis=1, keepdims=True), 1 / sizes.shape[1])
    unsized = reaching.paid[cells] - by_cell(reaching.claim_paid)
    taken = Taken(
        cells=cells,
        flows=typical[:, None] * reaching.flows[cells] + beyond_typical[:, None] * timing,
        paid=by_cell(reaching.claim_paid * shares) + typical * unsized,
        premium=typical * reaching.premium[cells],
    )
    of_cells = summed(cells, typical, len(all_cells.month))
    taken = _with_claims(taken, reaching, np.where(is_sized, shares, of_cells[claims.cell]))
    return _with_commission(treaty, taken)


def by_stop_loss(treaty: StopLoss, reaching: Reaching, cells: IntArray) -> Taken:
    """The year's reserve is lognormal, and whatever it turns out to be is paid in its pattern."""
    flows, paid, premium = reaching.flows[cells], reaching.paid[cells], reaching.premium[cells]
    to_come, cv = np.append(0.0, np.cumsum(flows.sum(axis=0))), 0.0
    if reaching.spread is not None and to_come[-1] > 0:
        origins = reaching.subject.cells.origin[cells]
        reserves = summed(origins, flows.sum(axis=1), len(reaching.spread.cvs))
        cv = reaching.spread.of_sum(reserves) / to_come[-1]
    short = treaty.priority * premium.sum() - paid.sum()
    recovered = expected_excess(to_come, cv, short)
    if treaty.limit < math.inf:
        recovered -= expected_excess(to_come, cv, short + treaty.limit * premium.sum())
    taken = Taken(
        cells=cells,
        flows=flows * quotient(np.diff(recovered), np.diff(to_come)),
        paid=paid * quotient(recovered[0], paid.sum()),
        premium=quoted(treaty, reaching, cells),
    )
    share = float(quotient(recovered[-1], paid.sum() + to_come[-1]))
    return replace(_with_claims(taken, reaching, share), sum_insured=0.0)


def expected_excess(means: FloatArray, cv: float, point: float) -> FloatArray:
    """Of lognormal amounts over a point. A mean of 0 or less is certain.

    >>> expected_excess(np.array([100.0]), 0.2, 100).round(3).tolist()
    [7.888]
    """
    certain = np.maximum(means - point, 0.0)
    if not (cv > 0 and point > 0):
        return certain
    sigma = math.sqrt(math.log1p(cv**2))
    score = np.log(np.where(means > 0, means, point) / point) / sigma + sigma / 2
    return np.where(
        means > 0,
        means * scipy.special.ndtr(score) - point * scipy.special.ndtr(score - sigma),
        certain,
    )


def quoted(treaty: NonProportional, reaching: Reaching, cells: IntArray) -> FloatArray:
    """Per cell, what has been earned of the quote: nothing where there is none."""
    if treaty.premium_rate:
        return treaty.premium_rate * reaching.premium[cells]
    _, month, cells_of_month = np.unique(
        reaching.subject.cells.month[cells], return_inverse=True, return_counts=True
    )
    return np.asarray((treaty.premium or 0.0) / 12 / cells_of_month[month])


def _with_claims(taken: Taken, reaching: Reaching, shares: FloatArray | float) -> Taken:
    """Takes one share, or one per claim, of the claims of the cells."""
    subject = reaching.subject
    is_covered = np.bincount(taken.cells, minlength=len(subject.cells.month)).astype(bool)
    is_covered = is_covered[subject.claims.cell]
    claims, rows = np.flatnonzero(is_covered), np.flatnonzero(is_covered[subject.outcomes.claim])
    each = np.broadcast_to(shares, is_covered.shape)
    return replace(
        taken,
        claims=claims,
        claim_paid=each[claims] * reaching.claim_paid[claims],
        case_reserve=each[claims] * reaching.case_reserve[claims],
        sum_insured=each[claims] * reaching.sum_insured[claims],
        rows=rows,
        payments=each[subject.outcomes.claim[rows], None] * reaching.payments[rows],
    )


def _with_commission(treaty: Proportional, taken: Taken) -> Taken:
    ultimate = taken.paid.sum() + taken.flows.sum()
    rate = treaty.commission_rate(float(taken.premium.sum()), ultimate)
    return replace(taken, commission=rate * taken.premium)
