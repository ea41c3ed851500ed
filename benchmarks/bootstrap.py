"""The ODP bootstrap beside prospicio's and chainladder's, on a synthetic 20 x 20 triangle.

chainladder needs about 16 GB for 100,000 draws; `--without-chainladder` leaves it out.
"""

import argparse
import sys
import warnings

import numpy as np

import runoff
from benchmarks.measure import Measurement, Scorecard, in_fresh_process
from runoff.arrays import FloatArray
from runoff.months import Month
from runoff.synthetic.book import SyntheticBook

DRAWS = 100_000
MILLION = 1_000_000
_WARM_UP_DRAWS = 200
_FIRST_YEAR = 2004


def time_chainladder(cumulative: FloatArray, draws: int = DRAWS) -> Measurement:
    """`BootstrapODPSample` then `Chainladder` on a yearly triangle, warm, in its own process."""
    return in_fresh_process(_chainladder, cumulative, draws, warm_up=(cumulative, _WARM_UP_DRAWS))


def time_prospicio(cumulative: FloatArray, draws: int = DRAWS) -> Measurement:
    """`OdpBootstrap.fit` plus `one_year`, likewise; the best of three runs."""
    warm_up = (cumulative, _WARM_UP_DRAWS)
    return in_fresh_process(_prospicio, cumulative, draws, repeats=3, warm_up=warm_up)


def _chainladder(cumulative: FloatArray, draws: int) -> float:
    import chainladder
    import pandas as pd

    warnings.simplefilter("ignore")
    rows, ages = np.nonzero(~np.isnan(cumulative))
    cells = {
        "origin": _FIRST_YEAR + rows,
        "valuation": _FIRST_YEAR + rows + ages,
        "paid": cumulative[rows, ages],
    }
    paid = chainladder.Triangle(
        pd.DataFrame(cells),
        origin="origin",
        development="valuation",
        columns="paid",
        cumulative=True,
    )
    samples = chainladder.BootstrapODPSample(n_sims=draws, random_state=1).fit_transform(paid)
    reserves = chainladder.Chainladder().fit(samples).ibnr_.sum("origin")
    return float(np.std(reserves.values))


def _prospicio(cumulative: FloatArray, draws: int) -> tuple[float, float]:
    from prospicio.reserving import ChainLadder, OdpBootstrap, Triangle

    rows, ages = np.nonzero(~np.isnan(cumulative))
    paid = Triangle.from_long(_FIRST_YEAR + rows, 12 * (ages + 1), cumulative[rows, ages])
    model = OdpBootstrap(n_sims=draws, seed=1)
    lifetime = model.fit(paid, "values").reserves
    one_year = model.one_year(paid, "values", ChainLadder()).cdr
    return lifetime.variance() ** 0.5, one_year.variance() ** 0.5


def _runoff(cumulative: FloatArray, draws: int, by_origin: bool = False) -> tuple[float, ...]:
    """The two standard deviations, and the megabytes of the results."""
    paid = runoff.Triangle.from_cumulative(cumulative)
    simulated = runoff.bootstrap(paid, draws=draws, seed=1, by_origin=by_origin)
    held = sum(value.nbytes for value in vars(simulated).values() if isinstance(value, np.ndarray))
    return float(simulated.lifetime.std()), float(simulated.one_year.std()), held / 1e6


def _same_on_one_thread_and_two(paid: runoff.Triangle) -> bool:
    one, two = (runoff.bootstrap(paid, draws=DRAWS, by_origin=True, threads=n) for n in (1, 2))
    arrays = [name for name, value in vars(one).items() if isinstance(value, np.ndarray)]
    return all(np.array_equal(getattr(one, name), getattr(two, name)) for name in arrays)


def _check_scaling(card: Scorecard, ours: Measurement, million: Measurement) -> None:
    # Ten times the time, with a tenth more for the noise of two timings.
    card.at_most(
        "a million draws: time over that of 100,000", million.seconds / ours.seconds, 11, "x"
    )
    added, results = million.peak_mb - ours.peak_mb, million.result[2]
    card.at_most("a million draws: added memory, against their results", added, results, "MB")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--without-chainladder", action="store_true")
    options = parser.parse_args()
    paid = SyntheticBook().paid_triangle("motor_liability", Month(2023, 12))
    cells = paid.cumulative
    small = (cells, _WARM_UP_DRAWS)
    card = Scorecard(f"ODP bootstrap, synthetic {len(cells)} x {len(cells)}, {DRAWS:,} draws, warm")

    # Compiling here keeps the compiler's memory out of the measured processes.
    card.check("identical draws on one thread and on two", _same_on_one_thread_and_two(paid))
    ours = in_fresh_process(_runoff, cells, DRAWS, repeats=3, warm_up=small)
    origins = in_fresh_process(_runoff, cells, DRAWS, True, repeats=3, warm_up=small)
    million = in_fresh_process(_runoff, cells, MILLION, repeats=3, warm_up=small)
    prospicio = time_prospicio(cells)
    card.show("runoff, both views per future period", ours)
    card.show("runoff, per origin too", origins)
    card.show("runoff, a million draws", million)
    card.show("prospicio, fit and one_year", prospicio)
    gap = float(np.abs(np.divide(ours.result[:2], prospicio.result) - 1).max())
    card.at_most("largest gap with prospicio's standard deviations", 100 * gap, 10, "%")
    card.faster("against prospicio", ours=ours.seconds, peer=prospicio.seconds, at_least=10)
    card.faster("per origin too", ours=origins.seconds, peer=prospicio.seconds, at_least=5)
    card.at_most("peak memory", ours.peak_mb, 300, "MB")
    _check_scaling(card, ours, million)
    if not options.without_chainladder:
        peer = time_chainladder(cells)
        card.show("chainladder, lifetime view only", peer)
        card.faster("against chainladder", ours=ours.seconds, peer=peer.seconds, at_least=100)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
