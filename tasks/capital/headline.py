"""The diversified SCR of a close, for those who show it."""

from collections.abc import Mapping

import polars as pl

from schemas.tables.capital import CAPITAL_TOTAL


def diversified_scr(tables: Mapping[str, pl.DataFrame], risk: str = "reserve") -> float | None:
    """None unless every line is in it. `risk` is `reserve`, `underwriting` or `combined`."""
    totals = tables.get(CAPITAL_TOTAL.name, CAPITAL_TOTAL.empty()).filter("complete", risk=risk)
    return totals["scr"].item() if totals.height else None
