"""Types of the keys that date and explain a judgment, such as a selection or a waiver."""

import datetime as dt
from typing import Annotated

from pydantic import BeforeValidator, StringConstraints

from runoff.errors import RunoffError
from runoff.months import Month


def as_month(value: object) -> str:
    try:
        return str(Month.of(value) if isinstance(value, dt.date) else Month.parse(str(value)))
    except RunoffError as error:
        raise ValueError(error.message) from error


MonthText = Annotated[str, BeforeValidator(as_month)]
"""A month in any accepted form, kept as `2023-12`, which sorts by date."""
Statement = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
"""Text that is not blank."""
