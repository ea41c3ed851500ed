"""Calendar months, the unit of every valuation date."""

import calendar
import datetime as dt
import re
from dataclasses import dataclass
from functools import lru_cache

from runoff.errors import RunoffError
from runoff.phrases import phrase

_FORMS = re.compile(
    r"(?P<year>[12]\d{3})"
    r"(?:-?Q(?P<quarter>[1-4])|-?(?P<month>0[1-9]|1[0-2])(?:-(?P<day>\d\d))?)?",
    re.IGNORECASE,
)


@dataclass(frozen=True, order=True)
class Month:
    """A calendar month. As a valuation date it means the end of that month."""

    year: int
    month: int

    def __post_init__(self) -> None:
        if not 1 <= self.month <= 12:
            raise RunoffError(phrase("A month runs from 1 to 12, not {month}.", month=self.month))

    @classmethod
    def parse(cls, text: str) -> "Month":
        """The month that ends `2008`, `2008-10`, `200810`, `2008Q3` or `2008-10-31`.

        >>> str(Month.parse("2008Q3"))
        '2008-09'
        """
        found = _FORMS.fullmatch(text.strip())
        if found is None:
            raise RunoffError(
                phrase("{text!r} is not a month. Write it as 2023-12, 2023Q4 or 2023.", text=text)
            )
        number = 3 * int(found["quarter"]) if found["quarter"] else int(found["month"] or 12)
        month = cls(int(found["year"]), number)
        if found["day"] and int(found["day"]) != month.last_day.day:
            raise RunoffError(
                phrase("{text!r} is not the end of a month. Write {month}.", text=text, month=month)
            )
        return month

    @classmethod
    def of(cls, day: dt.date) -> "Month":
        return cls(day.year, day.month)

    @classmethod
    @lru_cache(maxsize=4096)
    def from_ordinal(cls, ordinal: int) -> "Month":
        return cls(int(ordinal) // 12, int(ordinal) % 12 + 1)

    @property
    def ordinal(self) -> int:
        """Months since January of year 0."""
        return self.year * 12 + self.month - 1

    @property
    def first_day(self) -> dt.date:
        return dt.date(self.year, self.month, 1)

    @property
    def last_day(self) -> dt.date:
        return dt.date(self.year, self.month, calendar.monthrange(self.year, self.month)[1])

    def plus(self, months: int) -> "Month":
        return Month.from_ordinal(self.ordinal + months)

    def since(self, earlier: "Month") -> int:
        return self.ordinal - earlier.ordinal

    def __str__(self) -> str:
        return f"{self.year:04d}-{self.month:02d}"
