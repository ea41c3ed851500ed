"""What a layer takes of each outcome of its claims, year after year as they are paid."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.reinsurance.ceded.kernels import outflows, paid_by, years_with_payments
from runoff.reinsurance.ceded.reaching import Reaching, Taken
from runoff.reinsurance.ceded.shares import quoted
from runoff.reinsurance.ceded.subject import Cover, covering, summed
from runoff.reinsurance.cession import cede
from runoff.reinsurance.losses import Losses
from runoff.reinsurance.treaties import Layer
from runoff.reserving.quotient import quotient


def by_layer(layer: Layer, covers: Sequence[Cover], reaching: Reaching, cells: IntArray) -> Taken:
    """`covers` are its treaty years, in order. The annual terms apply to the total of each in each
    scenario. What they leave of a year's recoveries is shared among the claims that paid into the
    layer in that year.
    """
    subject = reaching.subject
    claims, outcomes = subject.claims, subject.outcomes
    starts = np.array([cover.start for cover in covers])
    cover_of = np.full(len(subject.cells.month), -1)
    cover_of[cells] = covering(covers, subject.cells.month[cells])
    rises = None if covers[0].rises is None else layer.indexed(np.array([c.rises for c in covers]))
    rows = _seen(layer, reaching, cover_of, rises)
    claim = outcomes.claim[rows]
    is_hit = np.bincount(claim) > 0
    hit, of_claim = np.flatnonzero(is_hit), (np.cumsum(is_hit) - 1)[claim]
    if rises is not None:
        rises = rises[cover_of[claims.cell[hit]]]
    stages, factors = _stages(reaching, rows, hit, of_claim, rises)
    # Each stage of each of these is a year of losses to the treaty.
    cover, cases = cover_of[claims.cell][claim], len(covers) * outcomes.scenarios
    case = cover * outcomes.scenarios + outcomes.scenario[rows]
    losses = Losses(
        attritional=np.zeros(len(stages) * cases),
        year=_at_each_stage(case, cases, stages),
        amounts=stages.ravel(),
        times=np.tile((claims.date[claim] - starts[cover]) / 12, len(stages))
        if layer.pro_rata_time
        else None,
        is_event=np.zeros(stages.size, dtype=bool),
        events=_events(claims.event[claim], case, cases, stages) if layer.per == "event" else None,
        indexation={layer.index_key: factors.ravel()} if layer.index_key else {},
    )
    paid, steps, due = _recovered(layer, losses, case, stages.shape)
    place = cells.searchsorted(claims.cell[hit])[of_claim]

    def mean(groups: IntArray, values: FloatArray, count: int) -> FloatArray:
        return summed(groups, values, count) / outcomes.scenarios

    flows = _by_period(np.column_stack([mean(place, s, len(cells)) for s in steps]), reaching)
    flows = _held(flows, reaching, cells, cover_of[cells])
    due = mean(place, due, len(cells))
    for position in np.unique(cover_of[cells][due != 0]):
        due[(cover_of[cells] == position) & (due != 0)] *= _premium(
            layer, reaching, np.flatnonzero(cover_of == position)
        )
    ceded_reserves = mean(of_claim, steps.sum(axis=0), len(hit))
    return Taken(
        cells=cells,
        flows=flows,
        paid=mean(place, paid, len(cells)),
        premium=quoted(layer, reaching, cells),
        reinstatements=due,
        claims=hit,
        claim_paid=mean(of_claim, paid, len(hit)),
        case_reserve=np.minimum(ceded_reserves, reaching.case_reserve[hit]),
        rows=rows,
        payments=steps.T,
    )


def lowest_seen(layer: Layer, rises: FloatArray | None, is_in_event: BoolArray) -> FloatArray:
    """Per claim, the amount up to which it is nothing to the layer."""
    lowest = 1.0 if rises is None else min(rises.min(), 1.0)
    return np.where(is_in_event & (layer.per == "event"), -np.inf, layer.priority * lowest)


def _seen(
    layer: Layer, reaching: Reaching, cover_of: IntArray, rises: FloatArray | None
) -> IntArray:
    """The outcomes that the layer sees, by treaty year."""
    claims, claim = reaching.subject.claims, reaching.subject.outcomes.claim
    cover = cover_of[claims.cell].astype(np.int16)
    is_seen = (cover >= 0) & (~claims.is_pool | (layer.per == "event"))
    lowest = np.where(is_seen, lowest_seen(layer, rises, claims.event >= 0), np.inf)
    most = reaching.claim_paid[claim] + outflows(reaching.payments)
    rows = np.flatnonzero(most > lowest[claim])
    return rows[np.argsort(cover[claim[rows]], kind="stable")]


def _stages(
    reaching: Reaching, rows: IntArray, hit: IntArray, of_claim: IntArray, rises: FloatArray | None
) -> tuple[FloatArray, FloatArray]:
    """Today and after each future year, what each outcome has paid, and its index factor.

    `rises` are those of each claim in `hit`. Flows without dates need only the first and the last.
    """
    years, paid = years_with_payments(reaching.payments, rows), reaching.claim_paid[hit]
    ends = np.array([0, years]) if reaching.flows.shape[1] == 1 else np.arange(years + 1)
    running = partial(paid_by, reaching.payments, rows, of_claim)
    stages = running(paid, ends, None, -math.inf)
    if rises is None:
        return stages, np.ones((len(stages), 1))
    past = reaching.subject.claims.past[hit]
    past = np.maximum(past, 0.0) * quotient(paid, past.sum(axis=1), 1.0)[:, None]
    known, to_come = rises[:, : past.shape[1]], rises[:, past.shape[1] + np.arange(years)]
    real = running((past / known).sum(axis=1), ends, np.ascontiguousarray(to_come), 0.0)
    return stages, quotient(running(past.sum(axis=1), ends, None, 0.0), real, 1.0)


def _recovered(
    layer: Layer, losses: Losses, case: IntArray, shape: tuple[int, ...]
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Of each outcome: to date, in each future year, and the reinstatements that are to come."""
    bare = replace(layer, annual_deductible=0.0, annual_limit=math.inf, reinstatements=None)
    whole = before = cede(bare, losses)
    steps, due = np.diff(np.reshape(before.of_losses, shape), axis=0), np.zeros(len(case))
    if layer.has_annual_terms:
        whole = cede(layer, losses)
        yearly, gross, reinstated = (
            np.diff(np.broadcast_to(totals, losses.years).reshape(shape[0], -1), axis=0)[:, case]
            for totals in (whole.recoveries, before.recoveries, whole.reinstated)
        )
        due = (steps * quotient(reinstated, gross)).sum(axis=0)
        steps *= quotient(yearly, gross)
    return np.reshape(whole.of_losses, shape)[0], steps, due


def _at_each_stage(numbers: IntArray, count: int, stages: FloatArray) -> IntArray:
    return (np.arange(len(stages))[:, None] * count + numbers).ravel()


def _events(event: IntArray, case: IntArray, cases: int, stages: FloatArray) -> IntArray:
    shared = np.where(event < 0, -1 - np.arange(len(case)), event * cases + case)
    return _at_each_stage(np.unique(shared, return_inverse=True)[1], len(case), stages)


def _by_period(yearly: FloatArray, reaching: Reaching) -> FloatArray:
    """A year's recoveries fall evenly in its periods; those beyond the last period, in that one."""
    per_year, periods = reaching.periods_per_year, reaching.flows.shape[1]
    even = yearly.repeat(per_year, axis=1) / per_year
    return summed(np.minimum(np.arange(even.shape[1]), periods - 1), even.T, periods).T


def _held(flows: FloatArray, reaching: Reaching, cells: IntArray, cover: IntArray) -> FloatArray:
    """Keeps each treaty year's cession of an origin within what earlier treaties left."""
    origin, reserves = reaching.subject.cells.origin[cells], reaching.flows[cells].sum(axis=1)
    if reaching.pooling is not None and reaching.pooling.lent.any():
        for position in np.unique(cover):
            own = cover == position
            flows[own] = reaching.pooling.shared(flows[own], origin[own], np.abs(reserves[own]))
    key = cover * (origin.max(initial=0) + 1) + origin
    ceded, left = (np.bincount(key, amounts)[key] for amounts in (flows.sum(axis=1), reserves))
    left = np.maximum(left, 0.0)
    return flows * np.where(ceded > left, quotient(left, ceded), 1.0)[:, None]


def _premium(layer: Layer, reaching: Reaching, cells: IntArray) -> float:
    """That of the whole treaty year, at the pace of its months so far; NaN without a quote."""
    months = len(np.unique(reaching.subject.cells.month[cells]))
    quote = layer.quote(float(reaching.premium[cells].sum()) * 12 / months)
    return math.nan if quote is None else float(quote)
