"""A ledger's rows summed as the accounts show them."""

from decimal import Decimal

import polars as pl

from schemas.rows.claims import MONEY
from warehouse.parts import PART_ROWS, Parts

MONEY_SUM = pl.Decimal(38, 6)


def total(amounts: pl.Series) -> Decimal:
    return Decimal(amounts.cast(MONEY_SUM).sum())


def total_of(rows: Parts, column: str) -> Decimal:
    return sum((total(part[column]) for part in rows), Decimal(0))


def by_year_in_parts(rows: Parts, is_snapshots: bool) -> pl.DataFrame:
    """`by_year`, on a share of the claims at a time."""
    shares = rows.height // (2 * PART_ROWS) + 1
    share = pl.col("claim_id" if "claim_id" in rows.columns else "source_row").hash() % shares
    years = pl.concat(by_year(rows.filter(share == one), is_snapshots) for one in range(shares))
    return years.group_by("line", "year").sum().sort("line", "year")


def by_year(rows: pl.DataFrame, is_snapshots: bool) -> pl.DataFrame:
    """By `line` and `year` of booking, what is `paid`, `recovered` and added to `outstanding`."""
    rows = rows.drop_nulls("booked").sort("booked", maintain_order=True)

    def moved(name: str) -> pl.Expr:
        if "claim_id" not in rows.columns:
            return pl.col(name)
        state = pl.col(name).forward_fill().fill_null(pl.lit(0, MONEY))
        return (state - state.shift().fill_null(pl.lit(0, MONEY))).over("line", "claim_id")

    moves: dict[str, pl.Expr] = {
        name: moved(name) if is_snapshots else pl.col(name)
        for name in ("paid", "recovered")
        if name in rows.columns
    }
    if "case_reserve" in rows.columns:
        moves["outstanding"] = moved("case_reserve")
    elif "case_change" in rows.columns:
        moves["outstanding"] = pl.col("case_change")
    yearly = rows.select("line", year=pl.col("booked").dt.year(), **moves).group_by("line", "year")
    return yearly.agg(pl.col(*moves).cast(MONEY_SUM).sum()).sort("line", "year")
