"""A close in memory, as the report and the Excel pack read it."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from schemas.manifest import Manifest
from schemas.settings.root import Settings
from schemas.table import Table
from tasks.backtest.content import Backtest


@dataclass(frozen=True, eq=False)
class CloseContent:
    manifest: Manifest
    settings: Settings
    tables: Mapping[str, pl.DataFrame]
    backtest: Backtest | None = None
    """The workspace's latest when the close was made. It is shown, and changes no figure."""
    backtest_fault: str = ""
    """Why that backtest could not be read."""

    def rows(self, table: Table, line: str | None = None) -> pl.DataFrame:
        """A table, or one line's rows of it. Empty if its step did not run."""
        frame = self.tables.get(table.name, table.empty())
        return frame if line is None else frame.filter(pl.col("line") == line)
