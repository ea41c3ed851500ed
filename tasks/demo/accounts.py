"""What the synthetic insurer's accounts would send: premium, exposure and control totals."""

from collections.abc import Sequence

import polars as pl

from runoff.months import Month
from runoff.synthetic.book import SyntheticBook


def volumes(book: SyntheticBook) -> pl.DataFrame:
    return pl.concat(
        pl.DataFrame(
            {
                "line": line,
                "period": list(book.years),
                "premium": book.premium(line),
                "exposure": book.exposure(line).astype(int),
            }
        )
        for line in book.lines
    )


def control_totals(ledger: pl.DataFrame, months: Sequence[Month]) -> pl.DataFrame:
    """Each month's payments and recoveries, and the case reserves at its end, by line."""
    return pl.concat(_totals_of(ledger, month) for month in months)


def _totals_of(ledger: pl.DataFrame, month: Month) -> pl.DataFrame:
    in_month = pl.col("booked") >= month.first_day
    return (
        ledger.filter(pl.col("booked") <= month.last_day)
        .group_by("line")
        .agg(
            pl.col("paid", "recovered").filter(in_month).sum().round(2),
            pl.col("case_reserve").filter(pl.col("claim_id").is_last_distinct()).sum(),
        )
        .select(pl.lit(str(month)).alias("month"), pl.all())
        .sort("line")
    )
