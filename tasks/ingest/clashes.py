"""Rows that repeat or contradict another, within a file or across files.

Sorted hashes point to the few rows that could clash. Only those are then compared exactly.
"""

from collections.abc import Sequence

import numpy as np
import polars as pl

from schemas.rows.claims import CLAIM_AMONG_OTHERS
from schemas.settings.sources import ClaimsSettings

_CLAIM = ["line", "claim_id"]
_DAY_BITS = np.uint64(18)
_DAYS_BEFORE_1970 = 1 << 15


class Ledger:
    """Rows in order of precedence. `file` indexes `names`; the first `stored` files are loaded."""

    def __init__(self, rows: pl.DataFrame, names: Sequence[str], stored: int) -> None:
        self._rows, self._names, self._stored = rows, pl.Series(names, dtype=pl.String), stored
        self._content = [
            pl.col(name).fill_null(0) if name in ("recovered", "case_reserve") else pl.col(name)
            for name in (*_CLAIM, "occurred", "booked", "paid", "recovered", "case_reserve")
            if name in rows.columns
        ]

    def clashes(self, settings: ClaimsSettings) -> tuple[pl.DataFrame, pl.DataFrame]:
        """The arriving rows that are bad, and those that only repeat a row of their own file.

        Both have `file` and `source_row`. The first adds `reason` and `other_file`, the second
        `first_row`.
        """
        suspects = [self._second_accident_dates(), self._repeated_movements()]
        twins = pl.DataFrame(schema=dict.fromkeys(("file", "source_row", "first_row"), pl.Int64))
        if settings.layout == "snapshots":
            suspects += [self._repeated_snapshots(), self._blank_totals()]
        elif not self._has_all("movement_id"):
            alike = _sharing(self._rows, self._content)
            twins = self._twins(alike)
            if settings.overlap == "refuse":
                suspects.append(self._overlap(alike))
        rows = pl.concat([self._rows.clear(), *suspects], how="diagonal")
        rows = rows.filter(pl.col("file") >= self._stored)
        breaches = CLAIM_AMONG_OTHERS.breaches(rows)
        faults = rows[breaches["position"]].with_columns(breaches["reason"])
        return faults, twins

    def _has_all(self, column: str) -> bool:
        return column in self._rows.columns and not self._rows[column].has_nulls()

    def _having(self, column: str) -> pl.DataFrame | None:
        if column not in self._rows.columns:
            return None
        return self._rows if self._has_all(column) else self._rows.drop_nulls(column)

    def _against_first(
        self, rows: pl.DataFrame, key: Sequence[str | pl.Expr], place: str
    ) -> pl.DataFrame:
        """Each row but the first of its key, with that first row's file and `place`."""
        later = rows.with_columns(
            other_file=pl.col("file").first().over(key),
            other_row=pl.col("source_row").first().over(key),
        ).filter(
            (pl.col("file") != pl.col("other_file")) | (pl.col("source_row") != pl.col("other_row"))
        )
        name = pl.lit(self._names).gather(pl.col("other_file"))
        elsewhere = pl.when(pl.col("other_file") != pl.col("file")).then(name + ", ")
        where = pl.format("{}row {}", elsewhere.otherwise(pl.lit("")), "other_row")
        return later.with_columns(where.alias(place))

    def _repeated_movements(self) -> pl.DataFrame:
        if (rows := self._having("movement_id")) is None:
            return self._rows.clear()
        key = [*(_CLAIM if _restarts_with_each_claim(rows) else ["line"]), "movement_id"]
        return self._against_first(_sharing(rows, key), key, "same_movement")

    def _repeated_snapshots(self) -> pl.DataFrame:
        key = [*_CLAIM, "booked"]
        return self._against_first(_sharing(self._rows, key), key, "same_snapshot")

    def _blank_totals(self) -> pl.DataFrame:
        is_blank = pl.col("paid_is_blank").fill_null(False)
        claims = self._rows.filter(is_blank)["claim_id"].implode()
        rows = self._rows.filter(pl.col("claim_id").is_in(claims), is_blank | (pl.col("paid") != 0))
        has_paid = (pl.col("paid") != 0).cum_max().over(_CLAIM)
        rows = rows.sort("booked", maintain_order=True).filter(has_paid)
        return self._against_first(rows, _CLAIM, "paid_earlier").filter(is_blank)

    def _overlap(self, alike: pl.DataFrame) -> pl.DataFrame:
        # Two equal payments in a later file against one in an earlier file leave one that is new.
        rows = alike.with_columns(nth=pl.int_range(pl.len()).over(*self._content, "file"))
        key = [*self._content, pl.col("nth")]
        if "movement_id" in rows.columns:
            rows = rows.filter(pl.col("movement_id").is_null().any().over(key))
        return self._against_first(rows, key, "same_row")

    def _twins(self, alike: pl.DataFrame) -> pl.DataFrame:
        if "movement_id" in alike.columns:
            alike = alike.filter(pl.col("movement_id").is_null())
        others = ("file", "reported", "event_id", "sum_insured", "unread_hash")
        key = [*self._content, *(name for name in others if name in alike.columns)]
        rows = alike.select("file", "source_row", first_row=pl.col("source_row").first().over(key))
        return rows.filter(pl.col("source_row") != pl.col("first_row"))

    def _second_accident_dates(self) -> pl.DataFrame:
        """A claim's date is the one already loaded, or else the one on most of its rows."""
        if (rows := self._having("claim_id")) is None:
            return self._rows.clear()
        claims = _hashes(rows, _CLAIM) >> _DAY_BITS
        days = (rows["occurred"].to_physical().to_numpy() + _DAYS_BEFORE_1970).astype(np.uint64)
        packed = np.sort(claims << _DAY_BITS | days)
        differences = packed[1:] ^ packed[:-1]
        doubtful = packed[1:][(differences != 0) & (differences >> _DAY_BITS == 0)] >> _DAY_BITS
        rows = _with_hash_among(rows, claims, doubtful).sort(
            pl.col("file") < self._stored,
            pl.len().over(*_CLAIM, "occurred"),
            descending=True,
            maintain_order=True,
        )
        rows = rows.with_columns(claim_occurred=pl.col("occurred").first().over(_CLAIM))
        return self._against_first(rows, _CLAIM, "dated_at")


def _restarts_with_each_claim(rows: pl.DataFrame) -> bool:
    """Whether movements are numbered 1, 2, 3 within each claim, and not across the ledger."""
    if "claim_id" not in rows.columns:
        return False
    starting = rows.filter(pl.col("movement_id").str.contains("^0*1?$")).select(_CLAIM).n_unique()
    return starting > rows["line"].n_unique() and 2 * starting > rows.select(_CLAIM).n_unique()


def _sharing(rows: pl.DataFrame, key: Sequence[str | pl.Expr]) -> pl.DataFrame:
    """At least every row whose key is on another row too."""
    hashes = _hashes(rows, key)
    ordered = np.sort(hashes)
    return _with_hash_among(rows, hashes, ordered[1:][ordered[1:] == ordered[:-1]])


def _hashes(rows: pl.DataFrame, key: Sequence[str | pl.Expr]) -> np.ndarray:
    return rows.select(key).hash_rows().to_numpy()


def _with_hash_among(rows: pl.DataFrame, hashes: np.ndarray, wanted: np.ndarray) -> pl.DataFrame:
    if not len(wanted):
        return rows.clear()
    return rows.filter(pl.Series(hashes).is_in(pl.Series(wanted).implode()))
