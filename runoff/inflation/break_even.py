"""The inflation at which nominal and inflation-linked bonds pay the same."""

from numpy.typing import ArrayLike

from runoff.arrays import FloatArray
from runoff.inflation.curve import Curve
from runoff.inflation.prices import PriceModel


def spot_break_evens(nominal: Curve, real: Curve, years: ArrayLike) -> FloatArray:
    """Average yearly inflation from now to each maturity.

    >>> spot_break_evens(Curve.flat(0.0302), Curve.flat(0.01), [5]).round(6).tolist()
    [0.02]
    """
    return (1 + nominal.spot(years)) / (1 + real.spot(years)) - 1


def forward_break_evens(nominal: Curve, real: Curve, years: int) -> FloatArray:
    """Inflation within each of the next `years` years."""
    return (1 + nominal.forwards(years)) / (1 + real.forwards(years)) - 1


def break_even_prices(nominal: Curve, real: Curve, years: int) -> PriceModel:
    """The market outlook for general prices. Beyond `years`, the last forward rate goes on."""
    rates = forward_break_evens(nominal, real, years)
    return PriceModel(rates=rates, long_run_rate=float(rates[-1]), risk_neutral=True)
