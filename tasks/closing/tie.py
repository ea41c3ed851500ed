"""A tie, and the tables that it is read from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from schemas.settings.root import Settings
from schemas.table import Table
from schemas.tables.reserving import BOOKED
from tasks.common.by_line import by_line

_RELATIVE, _ABSOLUTE = 1e-9, 1e-4


@dataclass(frozen=True, eq=False)
class Tables:
    """Those of a close that is about to be published."""

    own: Mapping[str, pl.DataFrame]
    previous: Mapping[str, pl.DataFrame]
    settings: Settings
    _by_line: dict[str, dict[str, pl.DataFrame]] = field(default_factory=dict, init=False)

    def rows(self, table: Table, **keys: object) -> pl.DataFrame:
        rows = self.own[table.name] if table.name in self.own else table.empty()
        if isinstance(line := keys.get("line"), str):
            if table.name not in self._by_line:
                self._by_line[table.name] = by_line(rows)
            rows = self._by_line[table.name][line]
            del keys["line"]
        return rows.filter(**keys) if keys else rows

    @property
    def lines(self) -> list[str]:
        return self.rows(BOOKED)["line"].unique(maintain_order=True).to_list()


@dataclass(frozen=True)
class Tie:
    """Two figures that must be equal, or both unknown. `name` is in the tables' own terms."""

    name: str
    where: str
    found: float | None
    expected: float | None
    rounding: float = 0.0
    """What rounding to the cent may leave between them."""

    @property
    def holds(self) -> bool:
        if self.found is None or self.expected is None:
            return self.found is self.expected
        return math.isclose(
            self.found, self.expected, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE + self.rounding
        )
