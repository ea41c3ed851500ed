"""Publishes the calibrated distribution of one line, beside the bootstrap's."""

import numpy as np

from runoff.phrases import phrase
from runoff.reserving.calibrated import Calibrated
from schemas.tables.calibrated import CALIBRATED_FITS
from tasks.calibrated.simulation import calibrated_draws
from tasks.case import Case
from tasks.output import Output
from tasks.reserving.booked import Booked
from tasks.uncertainty.distributions import add_distribution


def calibrate(case: Case, booked: Booked) -> Output[Calibrated]:
    output: Output[Calibrated] = Output("calibrated", case.line.name)
    with output.attempt(phrase("Calibrated distribution", "Distribution calibrée")):
        drawn = calibrated_draws(case, booked)
        output.warn(drawn.warnings)
        add_distribution(output, "calibrated", drawn.lifetime, drawn.reserve, "lifetime")
        add_distribution(output, "calibrated", drawn.one_year, drawn.reserve, "one_year")
        output.add(CALIBRATED_FITS, [_fit(drawn, booked)])
        output.result = drawn
    return output


def _fit(drawn: Calibrated, booked: Booked) -> dict[str, object]:
    low, high = np.quantile(drawn.next_year, [0.05, 0.95]).tolist()
    return {
        "draws": len(drawn.lifetime),
        "uses_incurred": drawn.uses_incurred,
        "uses_premium": drawn.uses_premium,
        "reserve": drawn.reserve,
        "chain_ladder": booked.selected.reserve,
        "booked": booked.projection.reserve,
        "sufficiency": float(np.mean(drawn.lifetime <= booked.projection.reserve)),
        "next_year": float(drawn.expected[: drawn.year_periods].sum()),
        "next_year_low": low,
        "next_year_high": high,
    }
