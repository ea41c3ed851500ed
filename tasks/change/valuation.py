"""A line's reserves under any mix of old and new data, settings and market."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.reserving.projection import Projection
from schemas.settings.errors import SettingsError
from tasks.case import Case
from tasks.inflation.headline import headline_column
from tasks.inflation.treatments import Treatments
from tasks.output import Output
from tasks.reserving.booked import book


@dataclass(frozen=True, eq=False)
class Valued:
    booked: Projection
    inflated: FloatArray
    """The headline treatment's payments, by origin and future period."""
    discounts: FloatArray | None

    @property
    def by_origin(self) -> FloatArray:
        """Origins by the bridge's measures. The best estimate is NaN without a curve."""
        discounts = np.nan if self.discounts is None else self.discounts
        return np.column_stack(
            [
                self.booked.reserves,
                self.inflated.sum(axis=1),
                (self.inflated * discounts).sum(axis=1),
            ]
        )

    @property
    def totals(self) -> FloatArray:
        return self.by_origin.sum(axis=0)


def value(case: Case) -> Valued:
    unpublished: Output[None] = Output("change", case.line.name)
    try:
        booked = book(case)
        wanted = dict.fromkeys(("implicit", case.settings.inflation.treatment))
        columns = Treatments(case, booked, unpublished).columns(wanted)
    except SettingsError as error:
        # The old settings are history: they may cost the bridge, but never stop today's close.
        raise RunoffError(error.message) from error
    column = headline_column(case, columns, unpublished)
    economy = column.economy
    return Valued(
        booked.projection,
        column.projection.future * economy.growth,
        None if economy.curve is None else economy.discounts,
    )
