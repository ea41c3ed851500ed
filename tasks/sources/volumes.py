"""Earned premium and exposure, by line and period."""

from pathlib import Path
from typing import Any

import polars as pl

from runoff.errors import RunoffError
from schemas.settings.sources import VolumeSettings
from tasks.sources import vocabulary as say
from tasks.sources.periods import closing_months, first_days, last_days, whole_periods
from tasks.sources.tabular import RawTable, Words, read_table

_ANY_AMOUNT = Words(say.AMOUNT, unless=say.TIME)
AMOUNT_WORDS = {
    "premium": (
        Words(say.PREMIUM, also="earned acquis*", unless=f"{say.TIME} non"),
        Words(say.PREMIUM, unless=f"{say.TIME} unearned non"),
    ),
    "exposure": (
        Words(say.EXPOSURE, unless=say.TIME),
        Words("polices policies contrats vehicles vehicules assures"),
    ),
}
WRITTEN_PREMIUM = Words("written emis emise emises gwp")

_PERIOD = tuple(
    Words(unit, unless=f"{say.VALUATION} {say.PREMIUM} {say.EXPOSURE} polices")
    for unit in (f"{say.MONTH} {say.DAY}", f"{say.YEAR} origin* {say.ACCIDENT} ay")
)
_VALUED = Words(f"valued {say.VALUATION}")


def read_volumes(
    content: Path, name: str, measure: str, settings: VolumeSettings, fiscal_year_end: int
) -> tuple[pl.DataFrame, dict[str, Any]]:
    """The rows of `core.volumes`, with their `place`, and the formats. `line` may be null."""

    def choose(sample: RawTable) -> list[str]:
        return list(_recognise(sample, measure, settings).values())

    table = read_table(content, settings, name=name, setting=f"{measure}.", choose=choose)
    if not table.height:
        raise RunoffError(f"{table.name} has no {measure} under its header.")
    headings = table.formats["headings"] = _recognise(table, measure, settings)
    dates = table.parse_dates(headings["period"])
    starts, width = whole_periods(table, headings["period"], dates, fiscal_year_end)
    if dates.precision == "day" and dates.values.n_unique() == 1:
        cause = "does not say how long the period is. Write it as 2023, 2023Q1 or 2023-01"
        raise table.cell_error(0, headings["period"], cause)
    line: pl.Series | pl.Expr = pl.lit(settings.line, pl.String)
    if "line" in headings:
        line = table.text(headings["line"], required=True)
    valued: pl.Series | pl.Expr = pl.lit(None, pl.Date)
    if "valued" in headings:
        revisions = table.parse_dates(headings["valued"])
        table.checked(headings["valued"], revisions, required=True)
        valued = last_days(closing_months(revisions, fiscal_year_end))
    rows = table.rows.to_frame().select(
        line=line,
        measure=pl.lit(measure),
        starts=first_days(starts),
        ends=last_days(starts + width - 1),
        valued=valued,
        amount=table.numbers(headings["amount"]),
        place=pl.format("{}, row {}", pl.lit(table.name), "row"),
    )
    return rows, table.formats


def _recognise(table: RawTable, measure: str, settings: VolumeSettings) -> dict[str, str]:
    chosen = settings.columns
    amount = chosen.amount or (measure if measure in table.headings else None)
    found = {
        "period": table.find("columns.period", _PERIOD, chosen.period),
        "amount": table.find("columns.amount", (*AMOUNT_WORDS[measure], _ANY_AMOUNT), amount),
        "line": table.find("columns.line", say.LINE, chosen.line, required=False),
        "valued": table.find("columns.valued", _VALUED, chosen.valued, required=False),
    }
    if found["line"] and settings.line:
        raise RunoffError(
            f"{table.name} names its lines under {found['line']!r}, so remove `{measure}.line`."
        )
    return {role: heading for role, heading in found.items() if heading}
