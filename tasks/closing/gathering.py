"""The only part of a close's computation that reads the warehouse."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from runoff.errors import RunoffError
from runoff.phrases import phrase
from tasks.closing.contexts import build_context, unmatched_volumes
from tasks.common.output import Output
from tasks.common.plan import Plan
from tasks.common.step_runner import Steps
from tasks.inputs.ingest.remarks import remarks_on
from tasks.inputs.market.data import MarketData
from tasks.inputs.market.snapshot import market_at
from tasks.steps.books.inputs import BookInputs, read_book_inputs
from tasks.steps.change.bridge import departures
from tasks.steps.change.inputs import ChangeInputs, read_change_inputs
from tasks.steps.context import LineContext
from tasks.steps.large_claims.inputs import ClaimData, read_claims
from tasks.steps.triangles.sources import Portfolio
from warehouse import closes
from warehouse.connection import reading


@dataclass(frozen=True, eq=False)
class LineJob:
    """One line's work, whole: a worker needs neither the warehouse nor a shared disk."""

    context: LineContext
    claims: ClaimData | None
    change: ChangeInputs | None
    books: BookInputs = field(default_factory=BookInputs)


@dataclass(frozen=True, eq=False)
class Gathered:
    jobs: list[LineJob]
    outputs: list[Output[Any]]


def gather(plan: Plan) -> Gathered:
    scope = (plan.workspace, plan.settings, plan.loads, plan.valuation)
    # While one connection is open, the others share its instance and its cache.
    with reading(plan.workspace), ThreadPoolExecutor(1) as beside:
        # Its queries are the longest, and leave Python free.
        reading_claims = beside.submit(read_claims, *scope)
        portfolio = Portfolio(*scope)
        portfolio.refuse_unknown_lines(plan.settings)
        lines = portfolio.at(plan.valuation)
        if not lines:
            raise RunoffError(
                phrase(
                    "Nothing was booked by {valuation}, so there is nothing to close.",
                    valuation=plan.valuation,
                )
            )
        remarks = remarks_on(plan.loads, plan.settings, plan.valuation)
        market = market_at(*scope)
        changes = read_change_inputs(plan, plan.previous, portfolio) if plan.previous else {}
        outputs: list[Output[Any]] = [remarks, market, unmatched_volumes(portfolio)]
    previous = closes.read_tables(plan.workspace, plan.previous) if plan.previous else {}
    contexts = {}
    for sources in lines:
        steps = Steps(sources.name)
        context = build_context(
            sources, plan.settings, market.result or MarketData(), previous, steps
        )
        outputs += steps.outputs
        if context is not None:
            contexts[sources.name] = context
    books = read_book_inputs(plan, list(contexts.values()), {x.name: x.cube for x in lines})
    claims = reading_claims.result()
    jobs = [
        LineJob(context, claims.get(line), changes.get(line), books[line])
        for line, context in contexts.items()
    ]
    outputs += departures(previous, [line.name for line in lines])
    return Gathered(jobs, outputs)
