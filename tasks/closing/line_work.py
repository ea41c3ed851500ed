"""The steps of one line, in order. No I/O, so they run on any worker."""

from dataclasses import dataclass
from typing import Any

from tasks.calibrated.step import calibrate
from tasks.capital.step import LineCapital, measure_capital
from tasks.change.step import analyse_change
from tasks.closing.gathering import LineJob
from tasks.inflation.step import treat_inflation
from tasks.large_claims.step import study_large_claims
from tasks.output import Output
from tasks.reinsurance.step import price_reinsurance
from tasks.reserving.step import reserve
from tasks.steps import Steps
from tasks.uncertainty.diagnostics import run_diagnostics
from tasks.uncertainty.step import measure_uncertainty


@dataclass(frozen=True, eq=False)
class LineResult:
    outputs: list[Output[Any]]
    capital: LineCapital | None = None
    """Holds the draws that joining the lines needs."""


def close_line(job: LineJob) -> LineResult:
    case = job.case
    steps = Steps(case.line.name)
    booked = steps.run("reserving", reserve, case)
    risk = capital = None
    if booked is not None:
        steps.run("diagnostics", run_diagnostics, case, booked)
        draws = steps.run("uncertainty", measure_uncertainty, case, booked)
        calibrated = steps.run("calibrated", calibrate, case, booked)
        risk = steps.run("inflation", treat_inflation, case, booked, calibrated, draws)
        if job.change is not None:
            steps.run("change", analyse_change, case, job.change)
    study = steps.run("large_claims", study_large_claims, case, job.claims)
    next_year = steps.run("reinsurance", price_reinsurance, case, study)
    if booked is not None and risk is not None:
        inputs = (case, booked, risk, next_year, steps.outputs)
        capital = steps.run("capital", measure_capital, *inputs)
    return LineResult(steps.outputs, capital)
