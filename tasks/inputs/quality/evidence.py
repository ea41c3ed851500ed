"""What the checks look at, and what each of them hands back."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from runoff.months import Month
from runoff.phrases import phrase
from schemas.manifest import Load, Manifest
from schemas.settings.root import Settings
from tasks.common.by_line import by_line
from warehouse import quality
from warehouse.workspace import Workspace

Period = dict[str, Any]
"""One line's row of `warehouse.quality.monthly_activity`."""


@dataclass(frozen=True)
class Measurement:
    check: str
    line: str | None
    value: float
    message: str
    """What, where and how much, in words that hold whether it passes or fails."""
    is_doubtful: bool = False
    """The evidence is weak or old, so by default a failure warns and does not block."""


@dataclass(frozen=True, eq=False)
class Evidence:
    workspace: Workspace
    settings: Settings
    loads: list[Load]
    valuation: Month
    previous: Manifest | None

    @cached_property
    def control_totals(self) -> pl.DataFrame:
        totals = quality.control_totals(self.workspace, self.loads, self.valuation)
        return totals.filter(pl.col("last_month") >= self.first_unpublished)

    @cached_property
    def activity(self) -> pl.DataFrame:
        ties_reserves = "case_reserve" in self.control_totals["measure"]
        return quality.monthly_activity(
            self.workspace, self.loads, self.valuation, with_case_changes=ties_reserves
        )

    @cached_property
    def periods(self) -> dict[str, list[Period]]:
        """Each line's months that have rows, oldest first."""
        return {line: rows.to_dicts() for line, rows in by_line(self.activity).items()}

    @property
    def first_unpublished(self) -> int:
        """Ordinal of the first month that no close has vouched for."""
        return self.previous.month.ordinal + 1 if self.previous else 0

    def is_recent(self, month: int) -> bool:
        """Whether the month is new since the previous close or, at first, in the last year."""
        return month >= (self.first_unpublished or self.valuation.ordinal - 11)

    def source(self, load_id: int) -> str:
        return next(load.source for load in self.loads if load.id == load_id)


def months_text(first: int, last: int) -> str:
    start, end = Month.from_ordinal(first), Month.from_ordinal(last)
    if start == end:
        return str(start)
    return phrase("{start} to {end}", start=start, end=end)
