"""The origins and ages of a triangle, which come from the calendar and never from the data."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import IntArray
from runoff.months import Month

GRAIN_MONTHS = {"year": 12, "quarter": 3, "month": 1}


@dataclass(frozen=True)
class Grid:
    """Origin periods from `first` to the valuation. Diagonals end at the valuation date."""

    first: Month
    valuation: Month
    width: int

    @classmethod
    def covering(
        cls, earliest: Month, valuation: Month, *, width: int, fiscal_year_end: int = 12
    ) -> "Grid":
        return cls(earliest.plus(-((earliest.ordinal - fiscal_year_end) % width)), valuation, width)

    @property
    def size(self) -> int:
        return self.valuation.since(self.first) // self.width + 1

    @property
    def elapsed_months(self) -> int:
        """Months of the youngest origin that have passed."""
        return self.valuation.since(self.first) % self.width + 1

    @property
    def starts(self) -> IntArray:
        """Ordinal of each origin's first month."""
        return self.first.ordinal + self.width * np.arange(self.size)

    @property
    def cell_ends(self) -> IntArray:
        """Origins by ages: the ordinal of each cell's last month."""
        return self.starts[:, None] + self.elapsed_months - 1 + self.width * np.arange(self.size)

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(origin_label(Month.from_ordinal(start), self.width) for start in self.starts)

    def row(self, origin_months: IntArray) -> IntArray:
        return (origin_months - self.first.ordinal) // self.width

    def age(self, origin_months: IntArray, booked_months: IntArray) -> IntArray:
        diagonals_back = (self.valuation.ordinal - booked_months) // self.width
        return self.size - 1 - self.row(origin_months) - diagonals_back

    def is_in_first_months(self, origin_months: IntArray) -> np.ndarray:
        """Whether a month lies as early in its origin as the elapsed part of the youngest."""
        return (origin_months - self.first.ordinal) % self.width < self.elapsed_months


def origin_label(start: Month, width: int) -> str:
    """`2023`, `2023Q1` or `2023-01`. A period off the calendar is named after its end.

    >>> origin_label(Month(2022, 12), 12), origin_label(Month(2023, 4), 3)
    ('2023', '2023Q2')
    """
    end = start.plus(width - 1)
    if width == 12:
        return str(end.year)
    if width == 3 and end.month % 3 == 0:
        return f"{end.year}Q{end.month // 3}"
    return str(end)
