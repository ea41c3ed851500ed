"""Discounting of a line's future periods."""

import numpy as np

from runoff.arrays import FloatArray
from tasks.case import Case


def payment_years(case: Case, periods: int) -> FloatArray:
    """Years from the valuation to the payments of each future period."""
    early = 0.5 if case.settings.inflation.timing == "mid_period" else 0.0
    return (np.arange(1, periods + 1) - early) * case.line.paid.period_months / 12


def discount_factors(case: Case, periods: int) -> FloatArray | None:
    """One factor per future period, or None without a curve. A curve too short is refused."""
    curve = case.market.discount
    return None if curve is None else curve.discount(payment_years(case, periods))
