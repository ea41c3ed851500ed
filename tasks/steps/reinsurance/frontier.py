"""The efficient frontier, the place of the present programme on it, and the best programme."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from runoff.phrases import phrase
from runoff.reinsurance.losses import Losses
from runoff.reinsurance.optimiser import (
    Candidate,
    Comparison,
    Measures,
    Risk,
    best_within,
    efficient,
)
from runoff.reinsurance.pricing import Loading
from runoff.reinsurance.programme import Outcome
from runoff.reinsurance.treaties import Layer, NonProportional
from schemas.tables.reinsurance import FRONTIER, FRONTIER_SENSITIVITIES, RENEWAL
from tasks.common.output import Output
from tasks.steps.reinsurance.candidates import Search, resized
from tasks.steps.reinsurance.choice import Choice, Pair
from tasks.steps.reinsurance.prices import is_rarely_reached
from tasks.steps.reinsurance.quotes import questioned, quotes_of
from tasks.steps.reinsurance.simulation import Basis
from tasks.steps.reinsurance.verdict import renewal_row

_RAISED = 1.1


def add_frontier(
    output: Output[Any], basis: Basis, search: Search, losses: Losses, in_force: Outcome
) -> None:
    options = basis.context.settings.optimiser
    if search.too_low:
        output.note("refused", _too_low(max(search.too_low), basis.fitted.floor))
    calibrated = _calibrated(basis, in_force, output)
    comparison = Comparison(
        losses=losses,
        loading=calibrated or basis.loading,
        premium=basis.premium,
        expenses=basis.expenses,
        earlier=search.earlier,
        later=search.later,
        level=options.level,
        capital=options.capital,
    )
    candidates = [search.present, *search.others]
    nearby = _nearby(search.reference)
    tried = comparison.measure_all([*search.others, *(Candidate((t,)) for t in nearby.values())])
    measured = [comparison.measure(search.present), *tried[: len(search.others)]]
    means = np.array([measures.mean for measures in measured])
    risks = np.array([measures.risk(options.risk) for measures in measured])
    max_risk = risks[0] if options.max_risk is None else options.max_risk
    best = best_within(means, risks, max_risk=max_risk, min_result=options.min_result)
    passed_over = None
    if best and options.max_risk is None and options.min_result is None:
        # Nobody chose this constraint, so it must not trade away the cover of the worst years.
        pairs = [Pair(measured[0], measures) for measures in measured]
        if pairs[best].worsens_tail:
            passed_over = candidates[best], pairs[best]
            allowed = np.where([pair.worsens_tail for pair in pairs], np.inf, risks)
            best = best_within(means, allowed, max_risk=max_risk, min_result=None)
    rows = [_row(*programme) for programme in zip(candidates, measured, strict=True)]
    for number, (row, is_efficient) in enumerate(zip(rows, efficient(means, risks), strict=True)):
        row |= {"programme": number, "efficient": bool(is_efficient)}
        row |= {"present": number == 0, "best": number == best}
    output.add(FRONTIER, rows)
    output.add(FRONTIER_SENSITIVITIES, _sensitivities(nearby, tried[-len(nearby) :], options.risk))

    chosen = None if best is None else candidates[best]
    found = fresh = None
    if best and chosen:
        found = Pair(measured[0], measured[best])
        layers = [
            treaty for treaty in (*basis.treaties, *chosen.tower) if isinstance(treaty, Layer)
        ]
        again = replace(comparison, losses=basis.simulate("fresh years", layers))
        fresh = Pair(again.measure(search.present), again.measure(chosen))
    idle = [account for account in in_force.accounts if is_rarely_reached(account)]
    choice = Choice(
        options=options,
        search=search,
        present=measured[0],
        uncovered=comparison.measure(Candidate()),
        best=chosen,
        found=found,
        fresh=fresh,
        passed_over=passed_over,
        quoted=_quoted(search.present, in_force),
        idle=max(idle, key=lambda account: float(account.premium), default=None),
    )
    quotes = quotes_of(in_force, basis.loading)
    doubtful = questioned(quotes, float(losses.totals.mean()))
    output.add(
        RENEWAL,
        [renewal_row(choice, int(basis.fitted.is_large.sum()), doubtful)],
        quoted_premium=sum(quote.quoted for quote in quotes) if quotes else None,
        model_premium=sum(quote.price for quote in quotes) if quotes else None,
        risk=options.risk,
        level=options.level,
        loading=comparison.loading.rate,
        calibrated=calibrated is not None,
        years=basis.years,
    )


def _quoted(present: Candidate, in_force: Outcome) -> float | None:
    if not all(layer.quote(1.0) for layer in present.tower):
        return None
    return sum(float(a.premium) for a in in_force.accounts if a.treaty in present.tower)


def _calibrated(basis: Basis, in_force: Outcome, output: Output[Any]) -> Loading | None:
    covers = [a for a in in_force.accounts if isinstance(a.treaty, NonProportional)]
    quotes = [t.quote(1.0) for t in basis.treaties if isinstance(t, NonProportional)]
    if not (basis.context.settings.optimiser.calibrate and covers and all(quotes)):
        return None
    implied = basis.loading.implied_by(covers)
    if implied is not None and implied.rate >= 0:
        return implied
    output.note(
        "warning",
        phrase(
            "The quotes in force are below the expected recoveries, or the model never reaches "
            "them, so they give no loading. Programmes are compared at `pricing.loading`; check "
            "the loss model against the reinsurers' view."
        ),
    )
    return None


def _row(candidate: Candidate, measures: Measures) -> dict[str, Any]:
    row: dict[str, Any] = {"priority": 0.0, "limit": 0.0, "annual_deductible": 0.0}
    if tower := candidate.tower:
        lowest, limit = tower[0], sum(layer.limit for layer in tower)
        limit = min(limit, max(layer.top for layer in tower) - lowest.priority)
        row = {
            "priority": lowest.priority,
            "limit": None if limit == math.inf else lowest.limit if len(tower) == 1 else limit,
            "annual_deductible": lowest.annual_deductible,
            "reinstatements": None if lowest.reinstatements is None else len(lowest.reinstatements),
        }
    return row | {
        "quota_share": candidate.quota_share.share if candidate.quota_share else 0.0,
        "premium": measures.tower_premium,
        **{name: getattr(measures, name) for name in ("mean", "sd", "var", "tvar", "ruin")},
    }


def _nearby(layer: Layer) -> dict[str, Layer]:
    """The layer itself, then with each term raised."""
    layers = {"": layer, "priority": resized(layer, layer.priority * _RAISED, layer.limit)}
    if layer.limit < math.inf:
        layers["limit"] = resized(layer, layer.priority, layer.limit * _RAISED)
    return layers


def _sensitivities(
    nearby: dict[str, Layer], measured: list[Measures], risk: Risk
) -> list[dict[str, Any]]:
    base = measured[0]
    return [
        {
            "term": term,
            "before": getattr(nearby[""], term),
            "after": getattr(layer, term),
            "premium_change": measures.tower_premium - base.tower_premium,
            "mean_change": measures.mean - base.mean,
            "risk_change": measures.risk(risk) - base.risk(risk),
        }
        for (term, layer), measures in zip(nearby.items(), measured, strict=True)
        if term
    ]


def _too_low(priority: float, floor: float) -> str:
    return phrase(
        "`optimiser.priorities` up to {priority:,.0f} are not tried: claims are drawn one by one "
        "only above {floor:,.0f}, so they would be priced too low.",
        priority=priority,
        floor=floor,
    )
