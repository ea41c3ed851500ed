"""One written date, month, quarter or year, and the days that it covers."""

import datetime as dt
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from runoff.months import Month
from tasks.inputs.sources.tabular.words import fold

ORDERS = ("day_first", "month_first", "year_first")

_EXCEL_EPOCH = dt.date(1899, 12, 30)
_YEARS = range(1900, 2200)
_FIRST_SHORT_YEAR = 1969
_MONTH_NAMES = (
    "january janvier",
    "february fevrier",
    "march mars",
    "april avril",
    "may mai",
    "june juin",
    "july juillet",
    "august aout",
    "september septembre",
    "october octobre",
    "november novembre",
    "december decembre",
)
# A spreadsheet may give a year the format of the amounts beside it.
_YEAR = re.compile(r"([12] ?\d{3})(?:[.,]0+)?")
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?")
_YEAR_MONTH = re.compile(r"(?P<year>\d{4})(?:[-/. ]?m|[-/ ]|\.?(?=\d\d))(?P<month>\d\d?)")
_MONTH_YEAR = re.compile(r"(?P<month>\d\d?)[-/. ](?P<year>\d{4})")
_YEAR_QUARTER = re.compile(r"(?P<year>\d{4})[-/ ]?[qt](?P<quarter>[1-4])")
_QUARTER_YEAR = re.compile(r"(?=\d?[qt])[qt]?(?P<quarter>[1-4])[qt]?[-/ ]?(?P<year>\d{4})")
_YEAR_MONTH_DAY = re.compile(r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)|((?:19|2[01])\d\d)([01]\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/. ](\d\d?)[-/. ](\d{4}|\d\d)|(\d\d)(\d\d)(\d{4})")
_SHORT_WITH_DASHES = re.compile(r"(\d\d)-(\d\d)-(\d\d)")
_NAMED = re.compile(
    r"(?:(?P<day>\d\d?)(?:er|st|nd|rd|th)?[-/. ]*)?(?P<name>[a-z]{3,9})[-/., ]*"
    r"(?:(?P<day_after>\d\d?)(?:st|nd|rd|th)?[-/, ]+)?(?P<year>\d{4}|\d\d)"
)


class Period(NamedTuple):
    starts: dt.date
    ends: dt.date
    form: str
    """`year`, `quarter`, `month`, `serial`, `day`, or the order in which a day was read."""

    @property
    def precision(self) -> str:
        return self.form if self.form in ("year", "quarter", "month") else "day"


# The parts of a long file, and its columns, hold the same days.
@lru_cache(maxsize=50_000)
def readings(text: str) -> Mapping[str | None, Period]:
    """Each valid reading, by the order that it supposes, or under None if it supposes none.

    >>> sorted(readings("01/02/2023")), readings("févr. 2023")[None].ends.day
    (['day_first', 'month_first'], 28)
    """
    text = text.lower() if text.isascii() and " " not in text else fold(text)
    if period := _day(text) or _longer_period(text) or _named(text):
        return {None: period}
    found: dict[str | None, Period | None] = {}
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = filter(None, match.groups())
        found["day_first"] = _on(year, second, first, "day_first")
        found["month_first"] = _on(year, first, second, "month_first")
    if match := _SHORT_WITH_DASHES.fullmatch(text):
        found["year_first"] = _on(match[1], match[2], match[3], "year_first")
    return {order: period for order, period in found.items() if period}


def _day(text: str) -> Period | None:
    if match := _YEAR_MONTH_DAY.fullmatch(text):
        year, month, day = filter(None, match.groups())
        return _on(year, month, day, "day")
    if (match := _SERIAL.fullmatch(text)) and int(match[1]) < 80_000:
        date = _EXCEL_EPOCH + dt.timedelta(int(match[1]))
        return Period(date, date, "serial")
    return None


def _longer_period(text: str) -> Period | None:
    if match := _YEAR.fullmatch(text):
        return _months(match[1].replace(" ", ""), 1, 12, "year")
    if match := _YEAR_QUARTER.fullmatch(text) or _QUARTER_YEAR.fullmatch(text):
        return _months(match["year"], 3 * int(match["quarter"]) - 2, 3, "quarter")
    if match := _YEAR_MONTH.fullmatch(text) or _MONTH_YEAR.fullmatch(text):
        return _months(match["year"], int(match["month"]), 1, "month")
    return None


def _named(text: str) -> Period | None:
    if (match := _NAMED.fullmatch(text)) is None:
        return None
    months = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if any(name.startswith(match["name"]) for name in names.split())
    ]
    if len(months) != 1:
        return None
    if day := match["day"] or match["day_after"]:
        return _on(match["year"], str(months[0]), day, "day")
    return _months(match["year"], months[0], 1, "month")


def _on(year: str, month: str, day: str, form: str) -> Period | None:
    try:
        date = dt.date(_full_year(year), int(month), int(day))
    except ValueError:
        return None
    return Period(date, date, form) if date.year in _YEARS else None


def _months(year: str, first: int, count: int, form: str) -> Period | None:
    if _full_year(year) not in _YEARS or not 1 <= first <= 12:
        return None
    month = Month(_full_year(year), first)
    return Period(month.first_day, month.plus(count - 1).last_day, form)


def _full_year(year: str) -> int:
    return int(year) if len(year) > 2 else _FIRST_SHORT_YEAR + (int(year) - _FIRST_SHORT_YEAR) % 100
