"""What is recorded of a claims file with its load, from one pass over its rows."""

import datetime as dt
from typing import Any

import polars as pl

from tasks.inputs.sources.claims.file import ClaimFile
from tasks.inputs.sources.claims.totals import MONEY_SUM, total
from warehouse.ledger import last_real_day
from warehouse.parts import Parts

_GENERATION = 25
_CLAIM = pl.col("claim_id")
_NAMED_TOTAL = _CLAIM.is_in(["Total", "TOTAL", "total"])
# By the column that they need.
_FACTS = {
    "source_row": [pl.max("source_row").alias("last_row")],
    "line": [pl.col("line", "booked", "occurred").unique().implode()],
    "paid": [pl.col("paid").cast(MONEY_SUM).sum()],
    "recovered": [pl.col("recovered").cast(MONEY_SUM).sum()],
    "claim_id": [
        _CLAIM.min().alias("lowest"),
        _CLAIM.str.len_bytes().min().alias("shortest"),
        pl.col("source_row").filter(_NAMED_TOTAL).min().alias("named_total"),
    ],
}


def summary_of(file: ClaimFile) -> dict[str, Any]:
    rows = file.parts
    wanted = [fact for column, facts in _FACTS.items() if column in rows.columns for fact in facts]
    facts = rows.gathered(lambda part: part.lazy().select(wanted).collect())
    lines, booked, occurred = (
        pl.concat([rows.empty[name], *facts[name]]).unique()
        for name in ("line", "booked", "occurred")
    )
    last = last_real_day(booked, dt.datetime.now(dt.UTC))
    summary: dict[str, Any] = {
        "lines": sorted(lines),
        "first_booked": str(booked.min() or ""),
        "last_booked": str(last or ""),
        "totals": {
            "rows_read": file.rows_read,
            "rows_loaded": rows.height,
            "rows_quarantined": file.bad_rows.height,
            "paid_read": str(file.paid_read),
            "paid_loaded": str(total(facts["paid"])),
            "paid_quarantined": str(total(file.bad_rows["paid"])),
        },
        "last_row": facts["last_row"].max(),
    }
    if last:
        summary |= _stray_dates(rows, last, booked, occurred)
    if "claim_id" in rows.columns:
        summary |= _claim_numbers(facts)
    if "recovered" in rows.columns:
        summary["recovered"] = str(total(facts["recovered"]))
    if "case_change" in rows.columns:
        summary["has_case_changes"] = True
    return summary


def _stray_dates(
    rows: Parts, last: dt.date, booked: pl.Series, occurred: pl.Series
) -> dict[str, Any]:
    """Rows booked after the ledger's real end, and accidents a generation before all others."""
    years = occurred.dt.year().unique().sort()
    after_gaps = years.filter(years.diff() >= _GENERATION)
    is_stray = {"booked": pl.col("booked") > last} if (booked > last).any() else {}
    if len(after_gaps):
        is_stray["occurred"] = pl.col("occurred") < dt.date(after_gaps[-1], 1, 1)
    found, dates = {}, rows.viewed(lambda x: x.select("source_row", "booked", "occurred"))
    for role, condition in is_stray.items():
        strays = dates.filter(condition)
        row, day = strays.select("source_row", role).row(0)
        found[f"stray_{role}"] = {"count": strays.height, "row": row, "year": day.year}
    return found


def _claim_numbers(facts: pl.DataFrame) -> dict[str, Any]:
    found: dict[str, Any] = {}
    lowest, row, shortest = facts.select("lowest", "named_total", "shortest").min().row(0)
    if str(lowest).isdecimal():
        found["claim_numbers"] = {"is_padded": lowest.startswith("0"), "shortest": shortest}
    return found | ({"claim_named_total": row} if row else {})
