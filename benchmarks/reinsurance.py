"""The optimiser against numpy and gemact, and annual terms against gemact's FFT.

python -m benchmarks.reinsurance [--side 100] [--years 100000]
"""

import argparse
import math
import sys
import time
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from benchmarks.measure import Scorecard, best_seconds, in_fresh_process
from runoff import Law, Layer, efficient_frontier, loss_model
from runoff.reinsurance.cession import cede
from runoff.reinsurance.loss_model import Attritional
from runoff.reinsurance.losses import Losses
from runoff.reinsurance.pricing import Loading
from runoff.severity.counts import Count

MODEL = loss_model(Law("lognormal", 16.15, 0.81), count=98.75, count_sd=64.62)
LOADING = 0.15
# gemact cuts a negative binomial's size to a whole number, so it is given one: 2 for 2.39.
WHOLE_SIZE = 2
ANNUAL_TERMS = (
    Layer(20e6, 30e6, annual_deductible=150e6, annual_limit=300e6),
    Layer(50e6, 50e6, reinstatements=(1.0, 0.5)),
    Layer(100e6, 100e6, annual_deductible=10e6, reinstatements=(1.0,)),
)


def grid(side: int) -> list[Layer]:
    """Geometric steps, so that no two layers share a top: the hardest case."""
    priorities, limits = np.geomspace(10e6, 100e6, side), np.geomspace(21e6, 600e6, side)
    return [Layer(float(priority), float(limit)) for priority in priorities for limit in limits]


def optimise(side: int, years: int) -> tuple[float, np.ndarray]:
    """The seconds spent once the years are drawn, and each layer's four measures."""
    losses = MODEL.simulate(years=years, seed=1)
    start = time.perf_counter()
    found = efficient_frontier(losses, grid(side), loading=LOADING)
    seconds = time.perf_counter() - start
    return seconds, np.column_stack([found.mean, found.sd, found.var, found.tvar])


def with_numpy(layer: Layer, losses: Losses) -> tuple[float, ...]:
    ceded = np.clip(losses.amounts - layer.priority, 0.0, layer.limit)
    recoveries = np.bincount(losses.year, ceded, losses.years)
    loss = losses.totals - recoveries + recoveries.mean() + LOADING * recoveries.std(ddof=1)
    var = np.quantile(loss, 0.995)
    return -loss.mean(), loss.std(ddof=1), var, loss[loss > var].mean()


def with_numpy_reduceat(layer: Layer, losses: Losses, starts: np.ndarray) -> object:
    """The quickest clip and sum that we know of in numpy, without any of the measures."""
    ceded = losses.amounts - layer.priority
    return np.add.reduceat(np.clip(ceded, 0.0, layer.limit, out=ceded), starts)


def with_gemact(layer: Layer, **method: Any) -> Any:
    import gemact
    from twiggy import emitters

    emitters.clear()  # gemact logs each step.
    size = WHOLE_SIZE
    terms: dict[str, Any] = {"aggr_deductible": layer.annual_deductible}
    if layer.reinstatements:
        rates = np.array(layer.reinstatements)
        terms |= {"n_reinst": len(rates), "reinst_percentage": rates}
    else:
        terms |= {"aggr_cover": layer.annual_limit}
    return gemact.LossModel(
        frequency=gemact.Frequency("nbinom", {"n": size, "p": size / (size + MODEL.count.mean)}),
        severity=gemact.Severity("lognormal", {"scale": math.exp(16.15), "shape": 0.81}),
        policystructure=gemact.PolicyStructure(
            gemact.Layer(deductible=layer.priority, cover=layer.limit, **terms)
        ),
        **method,
    )


def check_annual_terms(card: Scorecard, years: int) -> None:
    """The pure upfront premium: expected recoveries over one plus the expected reinstatements."""
    model = replace(MODEL, count=Count(MODEL.count.mean, 1 / WHOLE_SIZE))
    losses = model.simulate(years=years, seed=1)
    for layer in ANNUAL_TERMS:
        cession = cede(layer, losses)
        ours = Loading("sd", 0.0).upfront(cession.recoveries, cession.reinstated)
        balance = cession.recoveries - ours * (1 + cession.reinstated)
        error = balance.std() / math.sqrt(losses.years) / (1 + np.mean(cession.reinstated))
        exact = with_gemact(
            layer,
            aggr_loss_dist_method="fft",
            n_aggr_dist_nodes=2**17,
            n_sev_discr_nodes=500,
            sev_discr_step=layer.limit / 500,
        ).pure_premium_dist[0]
        card.check(
            f"{layer.limit / 1e6:g} xs {layer.priority / 1e6:g} with annual terms, against FFT",
            abs(ours - exact) <= 3 * error,
            f"{ours:,.0f} ± {error:,.0f} against {exact:,.0f}",
        )


def check_attritional(card: Scorecard, years: int) -> None:
    def seconds(claims: float) -> float:
        small = Attritional(Count(claims, 0.01), mean_cost=2_000.0, claim_cv=3.0)
        model = replace(MODEL, count=Count(5.0), attritional=small)
        return best_seconds(partial(model.simulate, years=years, seed=1))

    ratio = seconds(1e6) / seconds(100)
    card.at_most("A million attritional claims against a hundred", ratio, 1.5, "x")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=100, help="priorities, and limits, tried")
    parser.add_argument("--years", type=int, default=100_000)
    asked = parser.parse_args()
    layers = grid(asked.side)
    card = Scorecard(f"{len(layers):,} programmes on {asked.years:,} years of 99 large claims")
    ours = in_fresh_process(optimise, asked.side, asked.years, repeats=2, warm_up=(2, 5000))
    on_shared_draws, measures = ours.result
    card.show("runoff, simulation included", ours)
    card.show("runoff, on years already drawn", on_shared_draws)
    card.at_most("Peak memory", ours.peak_mb, 2000, "MB")

    losses, middle = MODEL.simulate(years=asked.years, seed=1), len(layers) // 2 + asked.side // 2
    layer = layers[middle]
    is_same = np.allclose(measures[middle], with_numpy(layer, losses), rtol=1e-9)
    card.check("Mean, sd, VaR and TVaR equal numpy's", bool(is_same))
    starts = np.flatnonzero(np.diff(losses.year, prepend=-1))
    peer = best_seconds(partial(with_numpy_reduceat, layer, losses, starts))
    card.show("numpy, clipping and summing one layer", peer)
    each = on_shared_draws / len(layers)
    card.faster(
        "Per programme, against numpy on the same draws", ours=each, peer=peer, at_least=100
    )

    monte_carlo = partial(with_gemact, layer, aggr_loss_dist_method="mc", random_state=1)
    monte_carlo(n_sim=100)
    peer = best_seconds(partial(monte_carlo, n_sim=asked.years), repeats=3, warm=False)
    card.show("gemact's Monte Carlo, one layer", peer)
    each = ours.seconds / len(layers)
    card.faster(
        "Per programme, against gemact, both simulating", ours=each, peer=peer, at_least=1000
    )
    check_annual_terms(card, asked.years)
    check_attritional(card, asked.years)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
