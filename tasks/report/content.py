"""A close in memory, as the report and the Excel pack read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from schemas.manifest import Manifest
from schemas.settings.root import Settings
from schemas.table import Table
from tasks.common.by_line import by_line
from tasks.report.backtest_content import Backtest


@dataclass(frozen=True, eq=False)
class CloseContent:
    manifest: Manifest
    settings: Settings
    tables: Mapping[str, pl.DataFrame]
    backtest: Backtest | None = None
    """The workspace's latest when the close was made. It is shown, and changes no figure."""
    backtest_fault: str = ""
    """Why that backtest could not be read."""
    _by_line: dict[str, dict[str, pl.DataFrame]] = field(default_factory=dict, init=False)

    def rows(self, table: Table, line: str | None = None) -> pl.DataFrame:
        """A table, or one line's rows of it. Empty if its step did not run."""
        if table.name not in self.tables:
            return table.empty()
        if line is None:
            return self.tables[table.name]
        if table.name not in self._by_line:
            self._by_line[table.name] = by_line(self.tables[table.name])
        return self._by_line[table.name][line]
