"""Measures the uncertainty of one line's reserve."""

from collections.abc import Callable
from functools import partial
from typing import Any

from runoff.errors import RunoffError
from runoff.inflation.claim_models import SimulatedClaims
from runoff.phrases import phrase
from runoff.reserving.bootstrap import Bootstrap, bootstrap
from runoff.reserving.bootstrap.gamma import gamma_bootstrap
from tasks.case import Case
from tasks.output import Output
from tasks.report.labels import label
from tasks.reserving.booked import Booked
from tasks.uncertainty.bootstraps import add_bootstrap, add_cash_flows, add_source_alone
from tasks.uncertainty.options import affordable_draws, bootstrap_options, gamma_draws

# Enough for the standard deviation of one source of error, to within about 0.5%.
_SOURCE_DRAWS = 25_000


def measure_uncertainty(case: Case, booked: Booked) -> Output[SimulatedClaims]:
    """The result holds the ODP bootstrap's draws, which the inflation step goes on to value."""
    output: Output[SimulatedClaims] = Output("uncertainty", case.line.name)
    with output.attempt(label("odp_bootstrap")):
        output.result = _add_odp(output, case, booked)
    if case.settings.uncertainty.gamma_draws:
        _add_gamma(output, case, booked)
    return output


def _add_odp(output: Output[Any], case: Case, booked: Booked) -> SimulatedClaims:
    draws = affordable_draws(case.settings, case.line.paid)
    simulate = _prepared(bootstrap, case, booked, draws)
    simulated = simulate(by_origin=True)
    output.warn(simulated.warnings)
    add_bootstrap(output, simulated)
    add_cash_flows(output, simulated)
    for error in ("estimation", "process"):
        add_source_alone(output, simulate(error=error, draws=min(draws, _SOURCE_DRAWS)), error)
    if draws < case.settings.close.draws:
        output.note("info", _fewer_draws(draws, int(case.line.paid.observed.sum())))
    return SimulatedClaims.of(simulated)


def _add_gamma(output: Output[Any], case: Case, booked: Booked) -> None:
    """A second opinion. Most triangles have a cell that it cannot take, which is no alarm."""
    draws = gamma_draws(case.settings, case.line.paid)
    try:
        simulated = _prepared(gamma_bootstrap, case, booked, draws)(by_origin=True)
    except RunoffError as error:
        remarks: tuple[str, ...] = (error.message,)
    else:
        add_bootstrap(output, simulated)
        remarks = simulated.warnings
    for remark in remarks:
        name = label("gamma_bootstrap")
        output.note("info", phrase("{a}: {b}", "{a}\u00a0: {b}", a=name, b=remark))


def _prepared(
    method: Callable[..., Bootstrap], case: Case, booked: Booked, draws: int
) -> Callable[..., Bootstrap]:
    return partial(
        method,
        case.line.paid,
        draws=draws,
        seed=case.seed("bootstrap"),
        development=booked.selected.development,
        **bootstrap_options(case.settings),
    )


def _fewer_draws(draws: int, cells: int) -> str:
    return phrase(
        "The triangle has {cells:,} cells, so its simulations are cut to {draws:,} draws. "
        "Set `cut_draws = false` under `[uncertainty]` to run them all.",
        "Le triangle compte {cells:,} cellules\u00a0: ses simulations sont ramenées à {draws:,} "
        "tirages. Écrivez `cut_draws = false` sous `[uncertainty]` pour les faire tous.",
        cells=cells,
        draws=draws,
    )
