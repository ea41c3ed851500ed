"""The inflation step of a close."""

from schemas.settings.inflation import Treatment
from schemas.tables.inflation import RESERVE_RISK
from tasks.case import Case
from tasks.inflation.headline import ReserveRisk, headline_column, reserve_risk
from tasks.inflation.notes import index_statements
from tasks.inflation.simulation import simulate_columns
from tasks.inflation.treatments import Treatments
from tasks.output import Output
from tasks.reserving.booked import Booked
from tasks.uncertainty.options import affordable_draws

_TREATMENTS: tuple[Treatment, ...] = ("implicit", "as_if_actuarial")


def treat_inflation(case: Case, booked: Booked) -> Output[ReserveRisk]:
    """Reserve, best estimate and one-year risk of a line under each treatment of inflation."""
    output: Output[ReserveRisk] = Output("inflation", case.line.name)
    columns = Treatments(case, booked, output).columns(_TREATMENTS)
    headline = headline_column(case, columns, output).treatment
    if any(column.pricing for column in columns.values()):
        for statement in index_statements(case):
            output.note("info", statement)
    for statement in dict.fromkeys(s for column in columns.values() for s in column.statements):
        output.note("info", statement)
    draws = affordable_draws(case.settings, case.line.paid)
    simulated = simulate_columns(case, columns.values(), draws, output)
    risks = {name: reserve_risk(column, simulated.get(name)) for name, column in columns.items()}
    output.add(
        RESERVE_RISK,
        [
            {
                "treatment": name,
                "headline": name == headline,
                "reserve": risk.reserve,
                "best_estimate": risk.best_estimate,
                "scr": risk.scr,
                "discounted": risk.best_estimate is not None,
            }
            for name, risk in risks.items()
        ],
    )
    output.result = risks[headline]
    return output
