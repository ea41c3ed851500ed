"""The steps of one line, in order. No I/O, so they run on any worker."""

import operator
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from math import nan
from typing import Any

from runoff.errors import RunoffError
from runoff.reserving.bootstrap import bootstrap
from runoff.threads import in_parallel
from runoff.triangle import Triangle
from tasks.closing.gathering import LineJob
from tasks.common.output import Output
from tasks.common.step_runner import Steps
from tasks.steps.books.beside import estimate_beside
from tasks.steps.books.step import LineBooks, keep_books
from tasks.steps.capital.step import LineCapital, measure_capital
from tasks.steps.change.judgments import first_judgments
from tasks.steps.change.step import analyse_change
from tasks.steps.inflation.headline import ReserveRisk
from tasks.steps.inflation.step import treat_inflation
from tasks.steps.large_claims.step import study_large_claims
from tasks.steps.provisions.position import Position
from tasks.steps.provisions.programme import prepared
from tasks.steps.provisions.risk import ProvisionRisk, measure_risk
from tasks.steps.provisions.step import provide
from tasks.steps.reinsurance.step import NextYear, price_reinsurance
from tasks.steps.reserving.booked import Booked
from tasks.steps.reserving.step import reserve
from tasks.steps.uncertainty.calibrated import calibrate
from tasks.steps.uncertainty.diagnostics import run_diagnostics
from tasks.steps.uncertainty.incurred_checks import check_incurred
from tasks.steps.uncertainty.step import measure_uncertainty


@dataclass(frozen=True, eq=False)
class LineResult:
    outputs: list[Output[Any]]
    capital: LineCapital | None = None
    """Holds the draws that joining the lines needs."""
    books: LineBooks | None = None


def close_line(job: LineJob) -> LineResult:
    steps, priced = Steps(job.context.line.name), Steps(job.context.line.name)
    # What needs no reserve goes beside: a line that is computed alone then keeps two cores busy.
    halves: list[Callable[[], Any]] = [partial(_price, job, priced), partial(_simulate, job, steps)]
    next_year, (booked, simulated) = in_parallel(operator.call, halves)
    position, risk, books = _provide(job, steps, booked, simulated)
    inputs = (job.context, booked, position, risk, next_year)
    steps.outputs += priced.outputs
    capital = None if position is None else steps.run("capital", measure_capital, *inputs)
    return LineResult(steps.outputs, capital, books)


def warm_up() -> None:
    """For a process that is waiting for its first line: scipy and numba are slow to start."""
    import_module("scipy.optimize")
    paid = Triangle.from_incremental([[9.0, 5.0, 1.0], [8.0, 6.0, nan], [7.0, nan, nan]])
    bootstrap(paid, draws=1, by_origin=True)


def _prepare_cessions(job: LineJob) -> None:
    """They are kept with the claims. The provisions step meets a refusal again, and reports it."""
    if any(
        treaty.line in (None, job.context.line.name) for treaty in job.context.settings.treaties
    ):
        with suppress(RunoffError):
            prepared(job.context, job.claims)


def _price(job: LineJob, steps: Steps) -> NextYear | None:
    _prepare_cessions(job)
    study = steps.run("large_claims", study_large_claims, job.context, job.claims)
    return steps.run("reinsurance", price_reinsurance, job.context, study)


def _simulate(job: LineJob, steps: Steps) -> tuple[Booked | None, ReserveRisk | None]:
    context = job.context
    booked = steps.run("reserving", reserve, context)
    if booked is None:
        return None, None
    steps.run("diagnostics", run_diagnostics, context, booked)
    steps.run("diagnostics", check_incurred, context)
    draws = steps.run("uncertainty", measure_uncertainty, context, booked)
    calibrated = steps.run("calibrated", calibrate, context, booked)
    return booked, steps.run("inflation", treat_inflation, context, booked, calibrated, draws)


def _provide(
    job: LineJob, steps: Steps, booked: Booked | None, simulated: ReserveRisk | None
) -> tuple[Position | None, ProvisionRisk | None, LineBooks | None]:
    if booked is None:
        return None, None, None
    context, risk, books = job.context, None, None
    beside = steps.run("books", estimate_beside, context, booked, job.books)
    position = steps.run("provisions", provide, context, booked, job.claims, beside)
    if position is not None:
        risk = steps.run("provisions", measure_risk, context, position, simulated)
        books = steps.run("books", keep_books, context, position, job.books, job.change)
    if job.change is not None:
        steps.run("change", analyse_change, context, job.change)
    if job.change is None or job.change.before is None:
        steps.run("change", first_judgments, context)
    return position, risk, books
