"""The treatments without their tables and notes, for the backtest and the analysis of change."""

from collections.abc import Iterable
from dataclasses import dataclass

from runoff.arrays import FloatArray
from schemas.settings.inflation import TREATMENTS, Treatment
from tasks.case import Case
from tasks.inflation.headline import headline_column
from tasks.inflation.simulation import simulate_columns
from tasks.inflation.treatments import Column, Treatments
from tasks.output import Output
from tasks.reserving.booked import Booked


@dataclass(frozen=True, eq=False)
class Forecast:
    """Undiscounted payments. The draws are None if the simulation was refused."""

    cash_flows: FloatArray
    """Expected, by future period."""
    next_year: FloatArray | None
    lifetime: FloatArray | None


def forecast_treatments(
    case: Case, booked: Booked, *, draws: int, treatments: Iterable[Treatment] = TREATMENTS
) -> dict[Treatment, Forecast]:
    """Each treatment that can be computed, on the very draws that a close would use."""
    unread: Output[None] = Output("inflation")
    columns = Treatments(case, booked, unread).columns(treatments)
    simulated = simulate_columns(case, columns.values(), draws, unread)
    return {
        name: Forecast(column.cash_flows, found.next_year, found.lifetime)
        if (found := simulated.get(name))
        else Forecast(column.cash_flows, None, None)
        for name, column in columns.items()
    }


def expected_headline(case: Case, booked: Booked) -> Column:
    """The headline treatment with no simulation: its cash flows, reserve and best estimate."""
    unread: Output[None] = Output("inflation")
    wanted: dict[Treatment, None] = {"implicit": None, case.settings.inflation.treatment: None}
    return headline_column(case, Treatments(case, booked, unread).columns(wanted), unread)
