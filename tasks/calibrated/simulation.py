"""Runs the calibrated distribution on what a line offers."""

from runoff.reserving.calibrated import Calibrated, calibrated
from tasks.case import Case
from tasks.reserving.booked import Booked
from tasks.uncertainty.options import affordable_draws


def calibrated_draws(case: Case, booked: Booked) -> Calibrated:
    """With the user's tail, and the incurred amounts and premium that the settings allow."""
    line, chosen = case.line, case.settings.calibrated
    return calibrated(
        line.paid,
        line.triangles.get("incurred") if chosen.use_incurred else None,
        line.premium if chosen.use_premium else None,
        draws=affordable_draws(case.settings, line.paid),
        seed=case.seed("calibrated"),
        development=booked.selected.development,
    )
