"""Vasicek's short rate, and the Hull-White curve that it gives a year from now."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.inflation.arguments import decimal_rates, numbers
from runoff.inflation.curve import Curve
from runoff.phrases import phrase

DAYS_PER_YEAR = 260
_FEWEST_YEARS_FITTED, _MOST_YEARS_FITTED = 5, 20
_SPEEDS = np.geomspace(0.01, 5.0, 28)


@dataclass(frozen=True, kw_only=True)
class Vasicek:
    speed: float
    level: float
    volatility: float


@dataclass(frozen=True, kw_only=True)
class HullWhite:
    """The model of next year's curve. Speeds of mean reversion are per year.

    >>> model = HullWhite(volatility=0.0156, speed=0.44, risk_neutral_speed=0.32)
    >>> model.price_ratios(np.array([5.0]), np.array([1.0])).round(4).tolist()
    [[0.968]]
    """

    volatility: float
    speed: float
    """Real-world mean reversion, which drives the short rate over the coming year."""
    risk_neutral_speed: float
    """Mean reversion that carries a move of the short rate along the curve."""

    def __post_init__(self) -> None:
        decimal_rates(phrase("The volatility of interest rates"), self.volatility)
        numbers(phrase("The speeds"), [self.speed, self.risk_neutral_speed], positive=True)

    def price_ratios(self, years: FloatArray, shocks: FloatArray) -> FloatArray:
        """Shocks by maturities: next year's zero-coupon prices over today's forward prices.

        `years` count from next year, and `shocks` are standard normal.
        """
        speed, volatility = self.risk_neutral_speed, self.volatility
        convexity = (
            _integrated_variance(speed, volatility, years)
            - _integrated_variance(speed, volatility, 1 + years)
            + _integrated_variance(speed, volatility, np.ones(1))
        ) / 2
        spread = volatility * math.sqrt(-math.expm1(-2 * self.speed) / (2 * self.speed))
        logs = np.outer(-spread * _duration(speed, years), shocks)
        logs += convexity[:, None]
        return np.exp(logs, out=logs).T


def calibrate_interest(daily_rates: ArrayLike, curve: Curve) -> HullWhite:
    """Vasicek's volatility and speed from a daily short rate; the risk-neutral speed from a curve.

    A curve whose shape points to no speed, such as a flat one, takes the real-world speed.

    >>> rates = 0.02 + 0.01 * np.sin(np.arange(2600) / 100) + 0.001 * (-1) ** np.arange(2600)
    >>> round(calibrate_interest(rates, Curve.flat(0.03)).volatility, 3)
    0.033
    """
    history = fit_vasicek(decimal_rates("daily_rates", daily_rates))
    neutral = fit_risk_neutral_speed(curve, history.volatility)
    return HullWhite(
        volatility=history.volatility,
        speed=history.speed,
        risk_neutral_speed=neutral or history.speed,
    )


def fit_vasicek(daily_rates: FloatArray) -> Vasicek:
    """Regress each day's short rate on the day before's."""
    if len(daily_rates) < DAYS_PER_YEAR or np.ptp(daily_rates[:-1]) == 0:
        raise RunoffError(
            phrase(
                "The short rate needs at least {days} daily values that vary; there are {count}.",
                days=DAYS_PER_YEAR,
                count=len(daily_rates),
            )
        )
    slope, intercept = map(float, np.polyfit(daily_rates[:-1], daily_rates[1:], 1))
    if not 0 < slope < 1:
        raise RunoffError(
            phrase(
                "The short rate does not revert to a mean (daily autocorrelation {slope:.5f}). "
                "Set `interest_volatility` and `interest_speed` under `[inflation]`.",
                slope=slope,
            )
        )
    residuals = daily_rates[1:] - intercept - slope * daily_rates[:-1]
    speed = -DAYS_PER_YEAR * math.log(slope)
    return Vasicek(
        speed=speed,
        level=intercept / (1 - slope),
        volatility=float(residuals.std(ddof=2)) * math.sqrt(2 * speed / (1 - slope**2)),
    )


def fit_risk_neutral_speed(curve: Curve, volatility: float) -> float | None:
    """The speed at which Vasicek's prices come closest to the curve's at 1 to 20 years.

    A shorter curve is fitted as far as it goes. None when the curve points to no speed, as with
    a flat or a very short one.
    """
    from scipy.optimize import minimize_scalar

    years = np.arange(1.0, min(int(curve.maturities[-1]), _MOST_YEARS_FITTED) + 1)
    if len(years) < _FEWEST_YEARS_FITTED:
        return None
    prices = curve.discount(years)

    def misfit(speed: float) -> float:
        return _least_price_error(years, prices, speed, volatility)

    # The misfit can have several minima, so a grid chooses the one to polish.
    best = int(np.argmin([misfit(speed) for speed in _SPEEDS]))
    if best in (0, len(_SPEEDS) - 1):
        return None
    bounds = _SPEEDS[best - 1], _SPEEDS[best + 1]
    return float(minimize_scalar(misfit, bounds=bounds, method="bounded").x)


def _least_price_error(
    years: FloatArray, prices: FloatArray, speed: float, volatility: float
) -> float:
    """Squared price errors with the level and today's short rate free, by Gauss-Newton."""
    duration = _duration(speed, years)
    loadings = -np.column_stack([duration, years - duration])
    convexity = _integrated_variance(speed, volatility, years) / 2
    fitted = prices
    for _ in range(4):
        targets = fitted * (np.log(fitted) - convexity) + prices - fitted
        rates = np.linalg.lstsq(loadings * fitted[:, None], targets)[0]
        fitted = np.exp(loadings @ rates + convexity)
    return float(((fitted - prices) ** 2).sum())


def _duration(speed: float, years: FloatArray) -> FloatArray:
    return -np.expm1(-speed * years) / speed


def _integrated_variance(speed: float, volatility: float, years: FloatArray) -> FloatArray:
    shape = years - 2 * _duration(speed, years) + _duration(2 * speed, years)
    return (volatility / speed) ** 2 * shape
