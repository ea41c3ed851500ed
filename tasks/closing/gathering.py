"""The only part of a close's computation that reads the warehouse."""

from dataclasses import dataclass
from typing import Any

from runoff.errors import RunoffError
from tasks.case import Case
from tasks.change.departures import departures
from tasks.change.inputs import ChangeInputs, read_change_inputs
from tasks.closing.cases import build_case, unmatched_volumes
from tasks.closing.plan import Plan
from tasks.ingest.remarks import remarks_on
from tasks.large_claims.inputs import ClaimData, read_claims
from tasks.lines.sources import Portfolio
from tasks.market.data import MarketData
from tasks.market.snapshot import market_at
from tasks.output import Output
from tasks.steps import Steps
from warehouse import closes
from warehouse.connection import reading


@dataclass(frozen=True, eq=False)
class LineJob:
    """One line's work, whole: a worker needs neither the warehouse nor a shared disk."""

    case: Case
    claims: ClaimData | None
    change: ChangeInputs | None


@dataclass(frozen=True, eq=False)
class Gathered:
    jobs: list[LineJob]
    outputs: list[Output[Any]]


def gather(plan: Plan) -> Gathered:
    scope = (plan.workspace, plan.settings, plan.loads, plan.valuation)
    # While one connection is open, the others share its instance and its cache.
    with reading(plan.workspace):
        portfolio = Portfolio(*scope)
        portfolio.refuse_unknown_lines(plan.settings)
        lines = portfolio.at(plan.valuation)
        if not lines:
            raise RunoffError(
                f"Nothing was booked by {plan.valuation}, so there is nothing to close."
            )
        remarks = remarks_on(plan.loads, plan.settings, plan.valuation)
        market = market_at(*scope)
        claims = read_claims(*scope)
        changes = read_change_inputs(plan, plan.previous, portfolio) if plan.previous else {}
    previous = closes.read_tables(plan.workspace, plan.previous) if plan.previous else {}
    outputs: list[Output[Any]] = [remarks, market, unmatched_volumes(portfolio)]
    jobs = []
    for sources in lines:
        steps = Steps(sources.name)
        case = build_case(sources, plan.settings, market.result or MarketData(), previous, steps)
        outputs += steps.outputs
        if case is not None:
            jobs.append(LineJob(case, claims.get(sources.name), changes.get(sources.name)))
    outputs += departures(previous, [line.name for line in lines])
    return Gathered(jobs, outputs)
