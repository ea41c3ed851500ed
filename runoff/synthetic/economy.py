"""Invented prices and interest rates, shaped like the euro area's, past and future."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from runoff.arrays import FloatArray
from runoff.inflation.curve import Curve
from runoff.inflation.index import PriceIndex
from runoff.months import Month
from runoff.streams import generator

Days = NDArray[np.datetime64]

FIRST_YEAR, LAST_YEAR = 1970, 2099
BASE_YEAR = 2015
TARGET_INFLATION = 0.02
SERIES_SPREADS = {"general": 0.0, "medical_care": 0.010, "vehicle_repair": 0.012, "wages": 0.006}
"""Each price series, with its yearly drift above general inflation."""

_SHOCK = {2021: 0.045, 2022: 0.085, 2023: 0.045, 2024: 0.027, 2025: 0.021, 2026: 0.019}
_GENERAL_VOLATILITY, _SPREAD_VOLATILITY = 0.007, 0.008
_RATE_YEARS = (2004, 2008, 2010, 2015, 2022, 2023.5, 2024, 2027)
_SHORT_RATES = (0.021, 0.038, 0.007, -0.002, -0.005, 0.033, 0.034, 0.022)
_LONG_RATES = (0.045, 0.046, 0.040, 0.016, 0.010, 0.032, 0.030, 0.030)
_DAILY_PERSISTENCE, _DAILY_NOISE = 0.99, 0.0004
_MATURITIES = np.arange(1.0, 61.0)


@dataclass(frozen=True)
class Economy:
    seed: int = 1
    shock: bool = True
    """Without it, general inflation is expected at 2% in every year."""

    def expected_inflation(self, year: int) -> float:
        """General inflation from December to December, before noise."""
        return _SHOCK.get(year, TARGET_INFLATION) if self.shock else TARGET_INFLATION

    def levels(self, basket: Mapping[str, float]) -> FloatArray:
        """A weighted mean of series, monthly from January of `FIRST_YEAR`, with 2015 at 100."""
        return np.sum([weight * self._series[name] for name, weight in basket.items()], axis=0)

    def index(
        self, name: str, first: Month, last: Month, basket: Mapping[str, float] | None = None
    ) -> PriceIndex:
        """The series `name`, or a basket under that name."""
        start = Month(FIRST_YEAR, 1)
        months = slice(first.since(start), last.since(start) + 1)
        return PriceIndex(name, first, self.levels(basket or {name: 1.0})[months])

    def short_rates(self, first: dt.date, last: dt.date) -> tuple[Days, FloatArray]:
        """The weekdays from `first` to `last`, and the short rate of each."""
        days, rates = self._short_rate_path
        kept = (days >= np.datetime64(first)) & (days <= np.datetime64(last))
        return days[kept], rates[kept]

    def nominal_curve(self, month: Month) -> Curve:
        """A Nelson-Siegel curve from the month's last short rate to a slow long rate."""
        short = self.short_rates(month.first_day, month.last_day)[1][-1]
        long = np.interp((month.ordinal + 1) / 12, _RATE_YEARS, _LONG_RATES)
        slope = _slope_loading(2.5)
        hump = slope - np.exp(-_MATURITIES / 2.5)
        return Curve(_MATURITIES, long + (short - long) * slope - 0.015 * hump, "nominal")

    def real_curve(self, month: Month) -> Curve:
        """The nominal curve less a break-even that fades from next year's inflation to 2%."""
        excess = self.expected_inflation(month.plus(6).year) - TARGET_INFLATION
        break_even = TARGET_INFLATION + excess * _slope_loading(2.5)
        nominal = self.nominal_curve(month).rates
        return Curve(_MATURITIES, (1 + nominal) / (1 + break_even) - 1, "real")

    @cached_property
    def _series(self) -> dict[str, FloatArray]:
        expected = [self.expected_inflation(year) for year in range(FIRST_YEAR, LAST_YEAR + 1)]
        drift = np.log1p(expected).repeat(12) / 12

        def noise(name: str, volatility: float) -> FloatArray:
            draws = generator(self.seed, "prices", name).standard_normal(len(drift))
            return draws * volatility / np.sqrt(12)

        general = drift + noise("general", _GENERAL_VOLATILITY)
        base = 12 * (BASE_YEAR - FIRST_YEAR)
        series = {}
        for name, spread in SERIES_SPREADS.items():
            own = spread / 12 + noise(name, _SPREAD_VOLATILITY) if spread else 0.0
            levels = np.exp(np.cumsum(general + own))
            series[name] = 100 * levels / levels[base : base + 12].mean()
        return series

    @cached_property
    def _short_rate_path(self) -> tuple[Days, FloatArray]:
        days = np.arange(f"{FIRST_YEAR}-01-01", f"{LAST_YEAR}-12-31", dtype="datetime64[D]")
        days = days[np.is_busday(days)]
        years = FIRST_YEAR + (days - days[0]).astype(np.float64) / 365.25
        shocks = generator(self.seed, "short rate").normal(0.0, _DAILY_NOISE, len(days))
        wander = np.convolve(shocks, _DAILY_PERSISTENCE ** np.arange(600))[: len(days)]
        return days, np.interp(years, _RATE_YEARS, _SHORT_RATES) + wander


def _slope_loading(decay_years: float) -> FloatArray:
    return (1 - np.exp(-_MATURITIES / decay_years)) * decay_years / _MATURITIES
