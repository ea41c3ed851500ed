"""Measures the uncertainty of one line's reserve."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from runoff.errors import RunoffError
from runoff.inflation.claim_models import SimulatedClaims
from runoff.inflation.obligations import ClaimModel
from runoff.phrases import phrase
from runoff.reserving.bootstrap import Bootstrap, bootstrap
from runoff.reserving.bootstrap.gamma import gamma_bootstrap
from runoff.reserving.bootstrap.options import ErrorSource
from tasks.common.labels import label
from tasks.common.output import Output
from tasks.steps.context import LineContext
from tasks.steps.draws import affordable_draws, bootstrap_options, gamma_draws
from tasks.steps.reserving.booked import Booked
from tasks.steps.uncertainty.bootstraps import add_bootstrap, add_cash_flows, add_source_alone

# Enough for the standard deviation of one source of error, to within about 0.5%. The inflation
# step values the first of these draws, so it must not ask for more.
_SOURCE_DRAWS = 25_000


def measure_uncertainty(context: LineContext, booked: Booked) -> Output[SimulatedClaims]:
    """The result holds the ODP bootstrap's draws, which the inflation step goes on to value."""
    output: Output[SimulatedClaims] = Output("uncertainty", context.line.name)
    with output.attempt(label("odp_bootstrap")):
        output.result = _add_odp(output, context, booked)
    if context.settings.uncertainty.gamma_draws:
        _add_gamma(output, context, booked)
    return output


def _add_odp(output: Output[Any], context: LineContext, booked: Booked) -> SimulatedClaims:
    draws = affordable_draws(context.settings, context.line.paid)
    simulate = _prepared(bootstrap, context, booked, draws)
    simulated = simulate(by_origin=True)
    output.warn(simulated.warnings)
    add_bootstrap(output, simulated)
    add_cash_flows(output, simulated)
    alone: dict[ErrorSource, ClaimModel] = {}
    for error in ("estimation", "process"):
        part = simulate(error=error, draws=min(draws, _SOURCE_DRAWS))
        add_source_alone(output, part, error)
        alone[error] = SimulatedClaims.of(part).model
    if draws < context.settings.close.draws:
        output.note("info", _fewer_draws(draws, int(context.line.paid.observed.sum())))
    return replace(SimulatedClaims.of(simulated), alone=alone)


def _add_gamma(output: Output[Any], context: LineContext, booked: Booked) -> None:
    """A second opinion. Most triangles have a cell that it cannot take, which is no alarm."""
    draws = gamma_draws(context.settings, context.line.paid)
    try:
        simulated = _prepared(gamma_bootstrap, context, booked, draws)(by_origin=True)
    except RunoffError as error:
        remarks: tuple[str, ...] = (error.message,)
    else:
        add_bootstrap(output, simulated)
        remarks = simulated.warnings
    for remark in remarks:
        name = label("gamma_bootstrap")
        output.note("info", phrase("{a}: {b}", a=name, b=remark))


def _prepared(
    method: Callable[..., Bootstrap], context: LineContext, booked: Booked, draws: int
) -> Callable[..., Bootstrap]:
    return partial(
        method,
        context.line.paid,
        draws=draws,
        seed=context.seed("bootstrap"),
        development=booked.selected.development,
        **bootstrap_options(context.settings),
    )


def _fewer_draws(draws: int, cells: int) -> str:
    return phrase(
        "The triangle has {cells:,} cells, so its simulations are cut to {draws:,} draws. "
        "Set `cut_draws = false` under `[uncertainty]` to run them all.",
        cells=cells,
        draws=draws,
    )
