"""The inflation step of a close."""

from collections.abc import Mapping
from typing import Any

from runoff.inflation.claim_models import SimulatedClaims
from runoff.inflation.separation import Separation
from runoff.phrases import phrase
from schemas.settings.inflation import TREATMENTS, Treatment
from tasks.case import Case
from tasks.inflation.calibrated_risk import PaymentDraws, calibrated_obligations
from tasks.inflation.expected_tables import add_expected, add_separation
from tasks.inflation.headline import ReserveRisk, headline_column, reserve_risk
from tasks.inflation.notes import index_statements, noise_statements
from tasks.inflation.rates import add_rates
from tasks.inflation.risk_tables import add_obligations, add_reserve_risk, add_sources
from tasks.inflation.simulation import simulate_columns, simulate_sources
from tasks.inflation.treatments import Column, Treatments
from tasks.inflation.warnings import biased_draws, high_inflation
from tasks.output import Output
from tasks.reserving.booked import Booked
from tasks.uncertainty.options import affordable_draws


def treat_inflation(
    case: Case,
    booked: Booked,
    calibrated: PaymentDraws | None = None,
    published: SimulatedClaims | None = None,
) -> Output[ReserveRisk]:
    """Reserve, best estimate and one-year risk of a line under each treatment of inflation.

    `published` saves running the bootstrap of the uncertainty step again.
    """
    output: Output[ReserveRisk] = Output("inflation", case.line.name)
    columns = Treatments(case, booked, output).columns(TREATMENTS)
    headline = headline_column(case, columns, output).treatment
    _state_assumptions(case, columns, output)
    _add_expectations(case, columns, output)

    draws = affordable_draws(case.settings, case.line.paid)
    simulated = simulate_columns(case, columns.values(), draws, output, published=published)
    output.warn([*high_inflation(columns), *biased_draws(columns, simulated)])
    add_obligations(simulated, headline, output)
    with output.attempt(phrase("Risk by source", "Risque par source")):
        add_sources(simulate_sources(case, [columns[name] for name in simulated], draws), output)

    risks = {name: reserve_risk(column, simulated.get(name)) for name, column in columns.items()}
    if wider := calibrated_obligations(case, columns[headline], calibrated, output):
        risks[headline] = reserve_risk(columns[headline], wider, "calibrated")
    add_reserve_risk(risks.values(), headline, output)
    output.result = risks[headline]
    return output


def _state_assumptions(
    case: Case, columns: Mapping[Treatment, Column], output: Output[Any]
) -> None:
    uses_prices = any(column.statements for column in columns.values())
    statements = index_statements(case) if uses_prices else []
    statements += [statement for column in columns.values() for statement in column.statements]
    pricings = {name: column.pricing for name, column in columns.items()}
    statements += noise_statements(
        pricings.get("as_if_actuarial"), pricings.get("separation_actuarial")
    )
    for statement in dict.fromkeys(statements):
        output.note("info", statement)


def _add_expectations(case: Case, columns: Mapping[Treatment, Column], output: Output[Any]) -> None:
    for column in columns.values():
        add_expected(case, column, output)
    for projection in dict.fromkeys(column.projection for column in columns.values()):
        if isinstance(projection, Separation):
            add_separation(case, projection, output)
    add_rates(case, columns, output)
