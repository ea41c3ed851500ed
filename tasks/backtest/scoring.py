"""Each method's record over dates and lines, and their ranking."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import polars as pl

from runoff.months import Month
from runoff.validation.ranking import FEWEST_POINTS, clearly_behind, independent_count, ranks
from runoff.validation.scores import coverage, ks_critical, ks_distance, share_above
from schemas.tables.backtest import BACKTEST_RANKING, BACKTEST_SCORES
from tasks.backtest.dates import YEAR

_LOSSES = {"error": (pl.col("predicted") - pl.col("actual")).abs(), "crps": pl.col("crps")}
_critical = cache(ks_critical)


def scores_of(results: pl.DataFrame) -> pl.DataFrame:
    return BACKTEST_SCORES.frame(
        [
            {"line": line, "method": method} | _record(rows) | _calibration(rows)
            for line, scope in _scopes(results)
            for (method,), rows in scope.group_by("method", maintain_order=True)
        ]
    )


def ranking_of(results: pl.DataFrame) -> pl.DataFrame:
    return BACKTEST_RANKING.frame(
        [
            {"line": line, "score": score} | row
            for line, scope in _scopes(results)
            for score, loss in _LOSSES.items()
            for row in _ranked(scope.with_columns(loss=loss).drop_nulls("loss"))
        ]
    )


def _scopes(results: pl.DataFrame) -> Iterator[tuple[str | None, pl.DataFrame]]:
    scored = results.drop_nulls("actual").sort("line", "as_of", maintain_order=True)
    yield None, scored
    for (line,), rows in scored.group_by("line", maintain_order=True):
        yield str(line), rows


def _independent(rows: pl.DataFrame) -> int:
    return sum(
        independent_count((Month.parse(date).ordinal for date in own["as_of"]), YEAR)
        for own in rows.partition_by("line")
    )


def _record(rows: pl.DataFrame) -> dict[str, Any]:
    gaps, actual, reserve = rows["predicted"] - rows["actual"], rows["actual"], rows["reserve"]
    return {
        "points": rows.height,
        "independent_points": _independent(rows),
        "bias": _relative(gaps, actual),
        "error": _relative(gaps.abs(), actual),
        "crps": _relative(rows["crps"], actual),
        "development_result": _relative(rows["development_result"], reserve),
        "run_off_result": _relative(rows["run_off_result"], reserve),
    }


def _calibration(rows: pl.DataFrame) -> dict[str, Any]:
    simulated = rows.drop_nulls("percentile")
    if simulated.is_empty():
        return {}
    percentiles = simulated["percentile"].to_numpy()
    developments = simulated["development_percentile"].drop_nulls().to_numpy()
    return {
        "coverage": coverage(percentiles),
        "above_quantile": share_above(percentiles),
        "ks": ks_distance(percentiles),
        "ks_critical": _critical(_independent(simulated)),
        "development_coverage": coverage(developments) if len(developments) else None,
    }


def _relative(amounts: pl.Series, sizes: pl.Series) -> float | None:
    """A ratio of sums, so that a small line or a quiet year cannot dominate."""
    whole = math.fsum(sizes.filter(amounts.is_not_null()).abs())
    return math.fsum(amounts.drop_nulls()) / whole if whole else None


def _ranked(scope: pl.DataFrame) -> Iterator[dict[str, Any]]:
    """Only methods with every point are compared: the missing ones may be the hard ones."""
    points = scope.select("line", "as_of").unique()
    methods = {str(name): rows for (name,), rows in scope.group_by("method", maintain_order=True)}
    complete = [name for name, rows in methods.items() if rows.height == points.height]
    independent = _independent(points)
    if independent < FEWEST_POINTS:
        yield from ({"method": name, "verdict": "too_few_points"} for name in complete)
    elif complete:
        losses = np.array([methods[name]["loss"].to_numpy() for name in complete])
        standings = zip(complete, ranks(losses), clearly_behind(losses, independent), strict=True)
        for name, rank, is_behind in sorted(standings, key=lambda standing: standing[1]):
            verdict = "best" if rank == 1 else "behind" if is_behind else "not_distinguished"
            yield {"method": name, "rank": int(rank), "verdict": verdict}
    yield from (
        {"method": name, "verdict": "incomplete"} for name in methods if name not in complete
    )
