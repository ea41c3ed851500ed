"""Sets each forecast beside what happened."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import polars as pl

from runoff.arrays import FloatArray
from runoff.months import Month
from runoff.validation.scores import crps, percentile
from schemas.tables.backtest import BACKTEST_RESULTS
from tasks.backtest.forecasts import Forecast, Valuation
from tasks.backtest.history import History
from tasks.backtest.outcomes import Outcome

# An outcome that is still largely the method's own estimate would flatter its distribution.
_MOST_UNPAID = 0.05


def results_of(history: History, valuations: Mapping[Month, Valuation]) -> pl.DataFrame:
    return BACKTEST_RESULTS.frame(list(_rows(history, valuations)))


def _rows(history: History, valuations: Mapping[Month, Valuation]) -> Iterator[dict[str, Any]]:
    forecasts = {
        (month, forecast.line, forecast.method): forecast
        for month, valuation in valuations.items()
        for forecast in valuation.forecasts
    }
    for (date, line, method), forecast in forecasts.items():
        if date not in history.dates:
            continue
        row = {"as_of": str(date), "line": line, "method": method} | _expected(forecast)
        for outcomes, compared in ((history.next_year, _one_year), (history.to_date, _run_off)):
            if outcome := outcomes.get((date, line)):
                later = forecasts.get((outcome.until, line, method))
                left = None if later is None else outcome.accidents.reserve_in(later)
                row |= compared(forecast, outcome, left)
        yield row


def _expected(forecast: Forecast) -> dict[str, Any]:
    row = {"reserve": forecast.reserve, "predicted": forecast.predicted}
    if forecast.next_year is not None:
        row["low"], row["high"] = np.quantile(forecast.next_year, [0.05, 0.95], method="hazen")
    return row


def _one_year(forecast: Forecast, outcome: Outcome, left: float | None) -> dict[str, Any]:
    draws = forecast.next_year
    row = {
        "actual": outcome.paid,
        "percentile": _percentile(draws, outcome.paid),
        "crps": None if draws is None else crps(draws, outcome.paid),
    }
    if left is None:
        return row
    return row | {
        "closing_reserve": left,
        "development_result": forecast.reserve - outcome.paid - left,
        "development_percentile": _percentile(forecast.one_year, outcome.paid + left),
    }


def _run_off(forecast: Forecast, outcome: Outcome, left: float | None) -> dict[str, Any]:
    row: dict[str, Any] = {"run_off_to": str(outcome.until), "paid_since": outcome.paid}
    if left is None:
        return row
    cost = outcome.paid + left
    is_run_off = abs(left) <= _MOST_UNPAID * abs(cost)
    return row | {
        "remaining_reserve": left,
        "run_off_result": forecast.reserve - cost,
        "run_off_percentile": _percentile(forecast.lifetime, cost) if is_run_off else None,
    }


def _percentile(draws: FloatArray | None, outcome: float) -> float | None:
    return None if draws is None else percentile(draws, outcome)
