"""The inflation step of a close."""

from collections.abc import Mapping
from typing import Any

from runoff.inflation.claim_models import SimulatedClaims
from runoff.inflation.separation import Separation
from runoff.phrases import phrase
from runoff.reserving.calibrated import Calibrated
from schemas.settings.inflation import TREATMENTS, Treatment
from tasks.common.output import Output
from tasks.steps.context import LineContext
from tasks.steps.draws import affordable_draws
from tasks.steps.inflation.calibrated_risk import calibrated_obligations
from tasks.steps.inflation.expected_tables import add_expected, add_separation
from tasks.steps.inflation.headline import ReserveRisk, reserve_risk
from tasks.steps.inflation.rates import add_rates
from tasks.steps.inflation.risk_tables import add_obligations, add_reserve_risk, add_sources
from tasks.steps.inflation.simulation import simulate_columns, simulate_sources
from tasks.steps.inflation.warnings import biased_draws, high_inflation
from tasks.steps.prices.notes import index_statements, noise_statements
from tasks.steps.prices.treatments import Column, headline_column
from tasks.steps.reserving.booked import Booked
from tasks.steps.reserving.uplift import treatments_of

_NO_SPREAD = phrase(
    "The payments are too few for the bootstrap to measure their risk. For an SCR that rests on "
    'the calibrated model\'s priors, set `inflation.scr_distribution = "calibrated"`.'
)


def treat_inflation(
    context: LineContext,
    booked: Booked,
    calibrated: Calibrated | None = None,
    published: SimulatedClaims | None = None,
) -> Output[ReserveRisk]:
    """Reserve, best estimate and one-year risk of a line under each treatment of inflation.

    `published` saves running the bootstrap of the uncertainty step again.
    """
    output: Output[ReserveRisk] = Output("inflation", context.line.name)
    columns = treatments_of(context, booked, output).columns(TREATMENTS)
    headline = headline_column(context, columns, output).treatment
    _state_assumptions(context, columns, output)
    _add_expectations(context, columns, output)

    draws = affordable_draws(context.settings, context.line.paid)
    has_spread = _has_spread(booked)
    simulated = simulate_columns(
        context,
        columns.values() if has_spread else (),
        draws,
        output,
        published=published,
        headline=columns[headline],
    )
    output.warn([*high_inflation(columns), *biased_draws(columns, simulated)])
    add_obligations(simulated, headline, output)
    with output.attempt(phrase("Risk by source")):
        drawn = [columns[name] for name in simulated]
        add_sources(simulate_sources(context, drawn, draws, published), output)

    risks = {name: reserve_risk(column, simulated.get(name)) for name, column in columns.items()}
    if wider := calibrated_obligations(context, columns[headline], calibrated, output):
        risks[headline] = reserve_risk(columns[headline], wider, "calibrated")
    elif not has_spread:
        output.note("refused", _NO_SPREAD)
    add_reserve_risk(risks.values(), headline, output)
    output.result = risks[headline]
    return output


def _has_spread(booked: Booked) -> bool:
    """Without a cell to spare, every residual is nil, and so would be the SCR of a reserve."""
    paid = booked.projection.triangle
    if not booked.projection.future.any():
        return True
    cells = paid.observed[[origin not in paid.odd for origin in paid.origins]]
    return booked.has_ladder and bool(cells.sum() >= len(cells) + cells.any(axis=0).sum())


def _state_assumptions(
    context: LineContext, columns: Mapping[Treatment, Column], output: Output[Any]
) -> None:
    uses_prices = any(column.statements for column in columns.values())
    statements = index_statements(context) if uses_prices else []
    statements += [statement for column in columns.values() for statement in column.statements]
    pricings = {name: column.pricing for name, column in columns.items()}
    statements += noise_statements(
        pricings.get("as_if_actuarial"), pricings.get("separation_actuarial")
    )
    for statement in dict.fromkeys(statements):
        output.note("info", statement)


def _add_expectations(
    context: LineContext, columns: Mapping[Treatment, Column], output: Output[Any]
) -> None:
    for column in columns.values():
        add_expected(context, column, output)
    for projection in dict.fromkeys(column.projection for column in columns.values()):
        if isinstance(projection, Separation):
            add_separation(context, projection, output)
    add_rates(context, columns, output)
