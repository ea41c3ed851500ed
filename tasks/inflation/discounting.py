"""Discounting of a line's future periods."""

from typing import Any

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.inflation.curve import Curve
from runoff.inflation.economy import payment_times
from runoff.phrases import phrase
from tasks.case import Case
from tasks.output import Output

_UNDISCOUNTED = phrase(
    "There is no best estimate, and the reserve SCR is undiscounted",
    "Il n’y a pas de meilleure estimation, et le SCR de provisionnement n’est pas actualisé",
)


def payment_years(case: Case, periods: int) -> FloatArray:
    """Years from the valuation to the payments of each future period."""
    return payment_times(case.line.paid.period_months, periods, case.settings.inflation.timing)


def discount_factors(case: Case, periods: int) -> FloatArray | None:
    """One factor per future period, or None without a curve. A curve too short is refused."""
    curve = case.market.discount
    return None if curve is None else curve.discount(payment_years(case, periods))


def require_reach(curve: Curve, years: float) -> None:
    try:
        curve.discount(years)
    except RunoffError as error:
        raise RunoffError(
            phrase(
                "{why} Give it longer maturities, or set `extrapolate = true` in its section.",
                "{why} Prolongez-la, ou indiquez `extrapolate = true` dans sa section.",
                why=error.message,
            )
        ) from error


def usable_curve(case: Case, periods: int, output: Output[Any]) -> Curve | None:
    """The discount curve if it reaches every payment; otherwise None, and a note."""
    curve = case.market.discount
    with output.attempt(_UNDISCOUNTED):
        if reason := case.market.refusals.get("curves.discount"):
            raise RunoffError(reason)
        if curve is not None:
            require_reach(curve, max(payment_years(case, periods)[-1], 1.0))
            return curve
        output.note(
            "skipped",
            phrase(
                "{effect}. Add `[curves.discount]`.",
                "{effect}. Ajoutez `[curves.discount]`.",
                effect=_UNDISCOUNTED,
            ),
        )
    return None
