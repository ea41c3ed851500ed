"""The few figures by which a close is known."""

import math
from collections.abc import Mapping

import polars as pl

from schemas.tables.inflation import RESERVE_RISK
from schemas.tables.reserving import BOOKED


def line_figures(tables: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """Per line: `paid`, the booked `reserve`, and the headline `best_estimate` and `scr`."""
    amounts: dict[str, tuple[float, float]] = {
        str(line): (math.fsum(rows["paid"]), math.fsum(rows["reserve"]))
        for (line,), rows in tables[BOOKED.name].group_by("line", maintain_order=True)
    }
    booked = pl.DataFrame(
        [(line, *sums) for line, sums in amounts.items()], ["line", "paid", "reserve"], orient="row"
    )
    risk = tables.get(RESERVE_RISK.name, RESERVE_RISK.empty()).filter("headline")
    return booked.join(
        risk.select("line", "treatment", "best_estimate", "scr"),
        on="line",
        how="left",
        maintain_order="left",
    )
