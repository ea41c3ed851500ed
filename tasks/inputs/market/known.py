"""What the warehouse holds for one section of the settings, seen from a valuation date."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from runoff.errors import RunoffError
from runoff.months import Month
from runoff.phrases import phrase
from schemas.manifest import Load
from tasks.common.cache import NO_CACHE, Cache
from tasks.common.output import Output
from warehouse import market
from warehouse.connection import reading
from warehouse.loads import load_history
from warehouse.workspace import Workspace

_HISTORIES = {"index": market.INDEX_LEVELS, "short_rates": market.SHORT_RATES}
_DATED = {
    "curve": (market.CURVE_POINTS, market.CURVE_PARAMETERS),
    "bonds": (market.BOND_QUOTES,),
    "projections": (market.PROJECTIONS,),
}
KINDS = (*_HISTORIES, *_DATED)


def loads_of(setting: str, loads: Sequence[Load]) -> list[Load]:
    return [load for load in loads if load.kind in KINDS and load.formats["setting"] == setting]


def earlier_replies(workspace: Workspace, loads: Sequence[Load]) -> list[Load]:
    """The superseded vintages of the indices among `loads` that come from a service.

    A file that was replaced under its own name is a correction, not a vintage.
    """
    latest = {
        (load.source, load.reading): load.id
        for load in loads
        if load.kind == "index" and load.formats.get("fetched")
    }
    history = [record.load for record in load_history(workspace)] if latest else []
    return [load for load in history if load.id < latest.get((load.source, load.reading), 0)]


def stored_rows(
    workspace: Workspace, loads: Sequence[Load], valuation: Month
) -> dict[str, pl.DataFrame]:
    """By section: a whole history, which the caller cuts, or the last date up to the valuation."""
    kinds = {load.formats["setting"]: load.kind for load in loads if load.kind in KINDS}
    if not kinds:
        return {}
    stored = {}
    with reading(workspace) as connection:
        for setting, kind in kinds.items():
            own = loads_of(setting, loads)
            if kind in _HISTORIES:
                stored[setting] = market.all_rows(connection, _HISTORIES[kind], own)
                continue
            found = [
                market.latest_rows(connection, table, own, valuation.last_day)
                for table in _DATED[kind]
            ]
            if found := [rows for rows in found if rows.height]:
                stored[setting] = max(found, key=lambda rows: rows["dated"][0] or dt.date.min)
    return stored


@dataclass(frozen=True, eq=False)
class Known:
    setting: str
    """The section, such as `curves.discount`."""
    valuation: Month
    stored: Mapping[str, pl.DataFrame]
    output: Output[Any]
    first_releases: bool = False
    """Whether an index is read in the earliest vintage that reaches the date, or in the latest."""
    cache: Cache = NO_CACHE

    @property
    def rows(self) -> pl.DataFrame:
        if self.setting not in self.stored:
            raise self.nothing_yet()
        return self.stored[self.setting]

    def agreed_rows(self) -> pl.DataFrame:
        """One source's rows, provided that every other source of that date says the same."""
        first, *others = self.rows.partition_by("source")
        for other in others:
            if not other.drop("source").equals(first.drop("source")):
                raise self.disagreement(first["source"][0], other["source"][0])
        return first

    def disagreement(self, first: str, second: str) -> RunoffError:
        return RunoffError(
            phrase(
                "{first} and {second} give different figures for `[{setting}]` at the same date. "
                "Remove one of them, or give each its date.",
                first=first,
                second=second,
                setting=self.setting,
            )
        )

    def nothing_yet(self) -> RunoffError:
        return RunoffError(
            phrase(
                "`[{setting}]` has nothing that was known on {day}, and later data is never used.",
                setting=self.setting,
                day=self.valuation.last_day,
            )
        )

    def judge_age(self, dated: dt.date, *, warn: bool, refuse: bool, limit: str) -> None:
        """Say that data of another date is used, more loudly the older it is."""
        if dated == self.valuation.last_day:
            return
        values = {"setting": self.setting, "dated": dated, "day": self.valuation.last_day}
        if refuse:
            raise RunoffError(
                phrase(
                    "The latest data of `[{setting}]` is of {dated}, too old for {day}. Supply "
                    "newer data, or raise `{limit}`.",
                    limit=limit,
                    **values,
                )
            )
        self.output.note(
            "warning" if warn else "info",
            phrase("`[{setting}]` uses data of {dated}, the latest known on {day}.", **values),
        )
