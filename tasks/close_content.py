"""A close in memory, as the report and the Excel pack read it."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from schemas.manifest import Manifest
from schemas.settings.root import Settings
from schemas.table import Table


@dataclass(frozen=True, eq=False)
class CloseContent:
    manifest: Manifest
    settings: Settings
    tables: Mapping[str, pl.DataFrame]

    def rows(self, table: Table, line: str | None = None) -> pl.DataFrame:
        """A table, or one line's rows of it. Empty if its step did not run."""
        frame = self.tables.get(table.name, table.empty())
        return frame if line is None else frame.filter(pl.col("line") == line)
