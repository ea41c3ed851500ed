"""What the warehouse holds for one section of the settings, seen from a valuation date."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from runoff.errors import RunoffError
from runoff.months import Month
from runoff.phrases import phrase
from schemas.manifest import Load
from tasks.output import Output
from warehouse.connection import Connection
from warehouse.market import all_rows, latest_rows

KINDS = ("index", "curve", "bonds", "projections", "short_rates")


def loads_of(setting: str, loads: Sequence[Load]) -> list[Load]:
    return [load for load in loads if load.kind in KINDS and load.formats["setting"] == setting]


@dataclass(frozen=True)
class Known:
    setting: str
    """The section, such as `curves.discount`."""
    valuation: Month
    connection: Connection
    loads: Sequence[Load]
    output: Output[Any]

    def history(self, table: str) -> pl.DataFrame:
        """All rows, later ones included: the caller cuts them."""
        return all_rows(self.connection, table, loads_of(self.setting, self.loads))

    def latest(self, *tables: str) -> pl.DataFrame:
        """The rows of the most recent date known at the valuation, in whichever table has it."""
        loads, day = loads_of(self.setting, self.loads), self.valuation.last_day
        found = [latest_rows(self.connection, table, loads, day) for table in tables]
        if not (found := [rows for rows in found if rows.height]):
            raise self.nothing_yet()
        return max(found, key=lambda rows: rows["dated"][0] or dt.date.min)

    def agreed(self, rows: pl.DataFrame) -> pl.DataFrame:
        """One source's rows, provided that every other source of that date says the same."""
        first, *others = rows.partition_by("source")
        for other in others:
            if not other.drop("source").equals(first.drop("source")):
                raise self.disagreement(first["source"][0], other["source"][0])
        return first

    def disagreement(self, first: str, second: str) -> RunoffError:
        return RunoffError(
            phrase(
                "{first} and {second} give different figures for [{setting}] at the same date. "
                "Remove one of them, or give each its date.",
                "{first} et {second} donnent des chiffres différents pour [{setting}] à la même "
                "date. Retirez l’un des deux, ou datez chacun.",
                first=first,
                second=second,
                setting=self.setting,
            )
        )

    def nothing_yet(self) -> RunoffError:
        return RunoffError(
            phrase(
                "[{setting}] has nothing that was known on {day}, and later data is never used.",
                "[{setting}] n’a aucune donnée connue au {day} ; les données postérieures ne "
                "sont jamais utilisées.",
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
                    "The latest data of [{setting}] is of {dated}, too old for {day}. Supply "
                    "newer data, or raise `{limit}`.",
                    "Les dernières données de [{setting}] datent du {dated}, trop anciennes pour "
                    "le {day}. Fournissez-en de plus récentes, ou relevez `{limit}`.",
                    limit=limit,
                    **values,
                )
            )
        self.output.note(
            "warning" if warn else "info",
            phrase(
                "[{setting}] uses data of {dated}, the latest known on {day}.",
                "[{setting}] utilise les données du {dated}, les dernières connues au {day}.",
                **values,
            ),
        )
