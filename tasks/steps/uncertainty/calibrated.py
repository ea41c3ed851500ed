"""Publishes the calibrated distribution of one line, beside the bootstrap's."""

import numpy as np

from runoff.phrases import phrase
from runoff.reserving.calibrated import Calibrated, calibrated
from schemas.tables.calibrated import CALIBRATED_FITS
from tasks.common.output import Output
from tasks.steps.context import LineContext
from tasks.steps.draws import affordable_draws
from tasks.steps.reserving.booked import Booked
from tasks.steps.uncertainty.distributions import add_distribution


def calibrate(context: LineContext, booked: Booked) -> Output[Calibrated]:
    output: Output[Calibrated] = Output("calibrated", context.line.name)
    with output.attempt(phrase("Calibrated distribution")):
        drawn = calibrated_draws(context, booked)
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


def calibrated_draws(context: LineContext, booked: Booked) -> Calibrated:
    """With the user's tail, and the incurred amounts and premium that the settings allow."""
    line, chosen = context.line, context.settings.calibrated
    return calibrated(
        line.paid,
        line.triangles.get("incurred") if chosen.use_incurred else None,
        line.premium if chosen.use_premium else None,
        draws=affordable_draws(context.settings, line.paid),
        seed=context.seed("calibrated"),
        development=booked.selected.development,
        by_origin=context.settings.inflation.scr_distribution == "calibrated",
    )
