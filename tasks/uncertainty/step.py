"""Measures the uncertainty of one line's reserve."""

from functools import partial

from runoff.phrases import phrase
from runoff.reserving.bootstrap import bootstrap
from tasks.case import Case
from tasks.output import Output
from tasks.reserving.booked import Booked
from tasks.uncertainty.bootstraps import add_bootstrap, add_cash_flows, add_source_alone
from tasks.uncertainty.options import affordable_draws, bootstrap_options


def measure_uncertainty(case: Case, booked: Booked) -> Output[None]:
    output: Output[None] = Output("uncertainty", case.line.name)
    with output.attempt("Bootstrap"):
        _simulate(output, case, booked)
    return output


def _simulate(output: Output[None], case: Case, booked: Booked) -> None:
    paid = case.line.paid
    draws = affordable_draws(case.settings, paid)
    simulate = partial(
        bootstrap,
        paid,
        draws=draws,
        seed=case.seed("bootstrap"),
        development=booked.selected.development,
        **bootstrap_options(case.settings),
    )
    simulated = simulate(by_origin=True)
    output.warn(simulated.warnings)
    add_bootstrap(output, simulated)
    add_cash_flows(output, simulated)
    add_source_alone(output, simulate(error="estimation"), "estimation")
    add_source_alone(output, simulate(error="process"), "process")
    if draws < case.settings.close.draws:
        output.note("info", _fewer_draws(draws, int(paid.observed.sum())))


def _fewer_draws(draws: int, cells: int) -> str:
    return phrase(
        "The triangle has {cells:,} cells, so its simulations are cut to {draws:,} draws. "
        "Set cut_draws = false under [uncertainty] to run them all.",
        "Le triangle compte {cells:,} cellules\u00a0: ses simulations sont ramenées à {draws:,} "
        "tirages. Écrivez cut_draws = false sous [uncertainty] pour les faire tous.",
        cells=cells,
        draws=draws,
    )
