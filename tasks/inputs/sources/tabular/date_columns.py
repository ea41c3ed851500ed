"""Columns of dates. Each distinct value is read once, however many rows hold it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from runoff.phrases import listed, phrase
from tasks.inputs.sources.tabular.date_forms import ORDERS, Period, readings
from tasks.inputs.sources.tabular.parsed import BLANKS, Parsed, UndecidedError, first_true

_TIME = r"(?i)(?:[T:]|,?\s+)[0-9]{1,2}[:h][0-9]{2}[0-9:.,]*\s*(?:[ap]m|Z|UTC|[-+][0-9:]+)?\s*$"
_SERIAL_FRACTION = r"^([0-9]{5})[.,][0-9]+$"
# More than the days of three centuries.
_MOST_DISTINCT = 200_000
_FEWEST_TO_SEE_A_SWAP = 3
_EXPECTED = {
    "year": phrase("a year like the others"),
    "quarter": phrase("a quarter like the others"),
    "month": phrase("a month like the others"),
    "day_first": phrase("a date with the day first like the others"),
    "month_first": phrase("a date with the month first like the others"),
}


@dataclass(frozen=True, eq=False)
class ParsedDates(Parsed):
    """`values` are the first days."""

    ends: pl.Series
    precision: str


def parse_dates(cells: pl.Series, order: str | None = None) -> ParsedDates:
    """Choose one order of day and month, and one precision, from all the cells.

    >>> parse_dates(pl.Series(["01/02/2023", "25/02/2023"])).values.dt.month().to_list()
    [2, 2]
    """
    if cells.dtype.is_temporal() and cells.dtype not in (pl.Time, pl.Duration):
        cells = cells.dt.date()
    cells, distinct = _distinct_days(cells.cast(pl.String))
    codes = cells.cast(pl.Enum(distinct)).to_physical()
    texts = [text.strip() for text in distinct]
    options = [readings(text) for text in texts]
    order = order or _choose_order(options, codes)
    periods = _of_one_precision([found.get(None) or found.get(order) for found in options], codes)
    _refuse_half_converted(periods, codes)

    def spread(values: Sequence[object], dtype: type[pl.DataType]) -> pl.Series:
        return pl.Series(cells.name, values, dtype).gather(codes)

    known = [period for period in periods if period]
    precision = known[0].precision if known else "day"
    form = " and ".join(sorted({period.form for period in known}))
    starts = spread([period and period.starts for period in periods], pl.Date)
    ends = starts
    if precision != "day":
        ends = spread([period and period.ends for period in periods], pl.Date)
    is_bad = [
        not period and text not in BLANKS for period, text in zip(periods, texts, strict=True)
    ]
    expected = _EXPECTED.get(form, phrase("a date"))
    unreadable = codes.is_in([code for code, bad in enumerate(is_bad) if bad]).fill_null(False)
    return ParsedDates(starts, unreadable, form, expected, ends, precision)


def are_dates(cells: pl.Series) -> pl.Series:
    """Whether each of a few cells could be a date, a month or a year."""
    days = _without_time(cells.cast(pl.String)).str.strip_chars()
    return pl.Series([bool(text and readings(text)) for text in days], dtype=pl.Boolean)


def _without_time(cells: pl.Series) -> pl.Series:
    return cells.str.replace(_TIME, "").str.replace(_SERIAL_FRACTION, "$1")


def _distinct_days(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    distinct = cells.unique().drop_nulls()
    days = _without_time(distinct)
    if not days.equals(distinct):
        cells, distinct = cells.replace(distinct, days), days.unique()
    if len(distinct) > _MOST_DISTINCT:
        reason = phrase("is one of too many different values for a column of dates")
        raise UndecidedError(first_true(cells.is_not_null()), reason)
    return cells, distinct.sort()


def _choose_order(options: Sequence[Mapping[str | None, Period]], codes: pl.Series) -> str:
    valid = {order: sum(order in found for found in options) for order in ORDERS}
    best = [order for order in ORDERS if valid[order] == max(valid.values())]
    differing = [
        code
        for code, found in enumerate(options)
        if len({found[order].starts if order in found else None for order in best}) > 1
    ]
    if differing:
        choices = listed((f'"{order}"' for order in best), phrase(" or "))
        reason = phrase("could be read in more than one order, and the other dates do not decide")
        raise UndecidedError(first_true(codes.is_in(differing)), reason, "date_order", choices)
    return best[0]


def _refuse_half_converted(periods: Sequence[Period | None], codes: pl.Series) -> None:
    """A spreadsheet set to the other order swaps the dates it can, and leaves the rest text."""
    days = {code: period for code, period in enumerate(periods) if period}
    typed = [period for period in days.values() if period.form in ORDERS]
    converted = {code: period for code, period in days.items() if period.form in ("day", "serial")}
    if (
        min(len(typed), len(converted)) >= _FEWEST_TO_SEE_A_SWAP
        and all(period.starts.day > 12 for period in typed)
        and all(period.starts.day <= 12 for period in converted.values())
    ):
        reason = phrase(
            "seems to have had its day and month swapped by a spreadsheet, since only the dates "
            "after the 12th are still text. Use the original export, without opening it"
        )
        raise UndecidedError(first_true(codes.is_in(list(converted))), reason)


def _of_one_precision(periods: list[Period | None], codes: pl.Series) -> list[Period | None]:
    """A bare year among days, or a stray number among written dates, is a fault in the cell."""
    if any(period and period.form != "serial" for period in periods):
        periods = [
            None if period and period.form == "serial" and period.starts.year < 1980 else period
            for period in periods
        ]
    if len({period.precision for period in periods if period}) < 2:
        return periods
    rows: Counter[str] = Counter()
    for code, count in codes.drop_nulls().value_counts().iter_rows():
        if period := periods[code]:
            rows[period.precision] += count
    usual = max(sorted(rows), key=rows.__getitem__)
    return [period if period and period.precision == usual else None for period in periods]
