"""Thins the draws of a bootstrap into the published tables."""

from dataclasses import asdict

import numpy as np

from runoff.arrays import FloatArray
from runoff.reserving.bootstrap import Bootstrap
from runoff.summary import SOLVENCY_LEVEL, Summary, histogram, summarise
from schemas.tables.uncertainty import (
    BOOTSTRAP_CASH_FLOWS,
    BOOTSTRAP_FITS,
    BOOTSTRAP_HISTOGRAMS,
    BOOTSTRAP_QUANTILES,
    BOOTSTRAP_SUMMARIES,
)
from tasks.output import Output


def add_distributions(output: Output[None], simulated: Bootstrap) -> None:
    method = simulated.method
    fit = {
        "draws": len(simulated.lifetime),
        "unstable_draws": simulated.unstable_draws,
        "dispersion": simulated.dispersion,
        "variance_groups": ", ".join(map(str, simulated.variance_groups)),
    }
    output.add(BOOTSTRAP_FITS, [fit], method=method)
    for view, summary in add_totals(output, simulated, "both").items():
        quantiles = {
            "level": list(summary.quantiles),
            "quantile": list(summary.quantiles.values()),
            "shortfall": list(summary.shortfalls.values()),
        }
        output.add(BOOTSTRAP_QUANTILES, quantiles, method=method, view=view)
        bins = asdict(histogram(_totals(simulated)[view]))
        output.add(BOOTSTRAP_HISTOGRAMS, bins, method=method, view=view)
    _add_origins(output, simulated, "lifetime", simulated.by_origin)
    _add_origins(output, simulated, "one_year", simulated.one_year_by_origin)


def add_totals(output: Output[None], simulated: Bootstrap, error: str) -> dict[str, Summary]:
    summaries = {view: summarise(draws) for view, draws in _totals(simulated).items()}
    rows = [_row(s, "total", simulated.reserve) | {"view": view} for view, s in summaries.items()]
    output.add(BOOTSTRAP_SUMMARIES, rows, method=simulated.method, error=error)
    return summaries


def add_cash_flows(output: Output[None], simulated: Bootstrap) -> None:
    summaries = (summarise(draws, levels=(0.05, 0.95)) for draws in simulated.by_period.T)
    rows = [
        {"period": period, "mean": s.mean, "sd": s.sd}
        | {"lower": s.quantiles[0.05], "upper": s.quantiles[0.95]}
        for period, s in enumerate(summaries, 1)
    ]
    output.add(BOOTSTRAP_CASH_FLOWS, rows)


def _totals(simulated: Bootstrap) -> dict[str, FloatArray]:
    return {"lifetime": simulated.lifetime, "one_year": simulated.one_year}


def _add_origins(
    output: Output[None], simulated: Bootstrap, view: str, draws: FloatArray | None
) -> None:
    if draws is None:
        return
    projection = simulated.projection
    columns = zip(
        projection.triangle.origins, projection.reserves, np.transpose(draws), strict=True
    )
    rows = [
        _row(summarise(column, levels=(SOLVENCY_LEVEL,)), origin, float(reserve))
        for origin, reserve, column in columns
    ]
    output.add(BOOTSTRAP_SUMMARIES, rows, method=simulated.method, view=view, error="both")


def _row(summary: Summary, origin: str, reserve: float) -> dict[str, object]:
    return {
        "origin": origin,
        "reserve": reserve,
        "mean": summary.mean,
        "sd": summary.sd,
        "cv": summary.cv,
        "skewness": summary.skewness,
        "kurtosis": summary.kurtosis,
        "quantile": summary.quantiles[SOLVENCY_LEVEL],
        "shortfall": summary.shortfalls[SOLVENCY_LEVEL],
        "quantile_error": summary.quantile_error,
    }
