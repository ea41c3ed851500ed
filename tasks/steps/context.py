"""All that the steps of one line may know. It holds no connection, so it can go to a worker."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from runoff.arrays import FloatArray
from runoff.months import Month
from runoff.reserving.large_claims import Crossers
from runoff.reserving.misread import Misreading
from runoff.streams import derive_seed
from runoff.triangle import Triangle
from schemas.settings.root import Settings
from schemas.table import Table
from schemas.tables.close import TRIANGLES
from schemas.tables.inflation import RESERVE_RISK
from schemas.tables.large_claims import THRESHOLDS
from schemas.tables.provisions import PROVISIONS
from schemas.tables.reserving import BOOKED, FACTORS
from tasks.inputs.market.data import MarketData

RECALLED = (BOOKED, FACTORS, PROVISIONS, RESERVE_RISK, THRESHOLDS, TRIANGLES)
"""The tables of the previous close that a line may read."""


@dataclass(frozen=True, eq=False)
class LineData:
    name: str
    valuation: Month
    triangles: Mapping[str, Triangle]
    """By measure, all on one grid. `paid` and `incurred` are on the basis reserved.

    Where the data allows, also: `paid_gross`, `paid_net`, `incurred_gross`, `incurred_net`,
    `paid_attritional`, `paid_large`, `incurred_attritional`, `incurred_large`, `case_reserve`,
    the counts `reported` and `closed`, and `closed_cost`, the amount paid on closed claims.
    """
    premium: FloatArray | None = None
    """Earned to date per origin, so part of a year for the youngest. NaN where none was given."""
    exposure: FloatArray | None = None
    earlier: Mapping[Month, Mapping[str, Triangle]] = field(default_factory=dict)
    """The triangles as they stood in the months when the user's selections were made."""
    lenders: Mapping[str, "Lender"] = field(default_factory=dict)
    """The lines whose pattern this one borrows."""
    has_paid: bool = True
    """False where only incurred amounts are given. They then stand under `paid`."""
    stray_rows: tuple[str, ...] = ()
    """Where the claims of the isolated origins are, by file and row."""
    missing_history: tuple[str, str] | None = None
    """Says that the ledger books nothing until long after its first accidents, and what to do."""
    misreading: Misreading | None = None
    """Of a ready-made triangle that looks cumulative and is declared not to be, or the reverse."""
    parts: Mapping[str, "LineData"] = field(default_factory=dict)
    """Of a split line: its `attritional` and its `large` claims, each as a line."""
    crossers: Crossers | None = None
    """Of a split ledger."""

    @property
    def paid(self) -> Triangle:
        return self.triangles["paid"]

    def published_name(self, measure: str) -> str:
        """What the triangle under this key really holds."""
        return "incurred" if measure == "paid" and not self.has_paid else measure


@dataclass(frozen=True, eq=False)
class Lender:
    line: LineData
    averaging: Mapping[str, Any]
    """Its own keys of `[reserving]`."""


@dataclass(frozen=True, eq=False)
class LineContext:
    line: LineData
    settings: Settings
    """With this line's overrides applied."""
    market: MarketData = field(default_factory=MarketData)
    previous: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    """This line's rows in the previous close, for each table of `RECALLED` that it has."""

    def seed(self, step: str) -> int:
        return derive_seed(self.settings.close.seed, self.line.name, step)

    def previous_rows(self, table: Table) -> pl.DataFrame:
        assert table in RECALLED, table.name
        return self.previous.get(table.name, table.empty())
