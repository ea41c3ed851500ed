"""Forecasts of Schedule P by each method, their scores, and the criteria that they must meet."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.special import ndtri

import runoff
from benchmarks.calibration_trials import Trial
from benchmarks.schedule_p import MEYERS_LINES, CompanyLine, schedule_p
from runoff.arrays import FloatArray
from runoff.reserving.calibrated.constants import Constants
from runoff.reserving.calibrated.simulation import simulate
from runoff.streams import derive_seed
from runoff.triangle import Triangle
from runoff.validation import scores

CALIBRATED = ("Calibrated, paid", "Calibrated, all")
STANDARD = ("Mack", "ODP")

Scored = dict[tuple[CompanyLine, str, str], tuple[float, float]]
"""By book, method and view: the outcome's percentile, and the CRPS over the premium."""


@dataclass(frozen=True)
class Scores:
    count: int
    ks: float
    critical: float
    coverage: float
    above: float
    crps: float

    @classmethod
    def of(cls, percentiles: FloatArray, crps: FloatArray | float = np.nan) -> "Scores":
        return cls(
            len(percentiles),
            scores.ks_distance(percentiles),
            scores.ks_critical(len(percentiles)),
            scores.coverage(percentiles),
            scores.share_above(percentiles),
            float(np.mean(crps)),
        )


def meyers_set(public_data: Path) -> list[CompanyLine]:
    path = public_data / "claims" / "reference" / "meyers2019_csr_paid.csv"
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    return [schedule_p()[MEYERS_LINES[row["Line"]], int(row["Group"])] for row in rows]


def scored_trials(
    books: Sequence[CompanyLine], constants: Sequence[Constants], draws: int
) -> Scored:
    scored: Scored = {}
    for book, own in zip(books, constants, strict=True):
        trial = Trial(book)
        outcomes = {"lifetime": trial.lifetime, "next_year": trial.next_year}
        for method, *views in _forecasts(trial, own, draws):
            for (view, outcome), drawn in zip(outcomes.items(), views, strict=True):
                scored[book, method, view] = (
                    scores.percentile(drawn, outcome),
                    scores.crps(drawn, outcome) / book.premium.sum(),
                )
    return scored


def summarised(scored: Scored, books: Sequence[CompanyLine], view: str) -> dict[str, Scores]:
    return {
        method: Scores.of(*np.transpose([scored[book, method, view] for book in books]))
        for method in (*STANDARD, *CALIBRATED)
    }


def criteria(by_method: dict[str, Scores]) -> dict[str, bool]:
    best_standard = min(by_method[method].crps for method in STANDARD)
    return {
        f"{method}, {name}": met
        for method in CALIBRATED
        for ours in [by_method[method]]
        for name, met in {
            "KS below critical": ours.ks < ours.critical,
            "87-93% in the 90%": 0.87 <= ours.coverage <= 0.93,
            "at most 1.5% above": ours.above <= 0.015,
            "CRPS the lowest": ours.crps < best_standard,
        }.items()
    }


def _forecasts(
    trial: Trial, constants: Constants, draws: int
) -> Iterator[tuple[str, FloatArray, FloatArray]]:
    seed = derive_seed(1, trial.book.line, trial.book.company)
    yield "Mack", *_mack(trial.paid, draws)
    odp = runoff.bootstrap(trial.paid, draws=draws, seed=seed, threads=1)
    yield "ODP", odp.lifetime, odp.by_period[:, 0]
    for informed, method in enumerate(CALIBRATED):
        ours = simulate(trial.forecast(bool(informed)), constants, draws, seed, threads=1)
        yield method, ours.lifetime, ours.next_year


def _mack(paid: Triangle, draws: int) -> tuple[FloatArray, FloatArray]:
    """Evenly spaced quantiles, of the lifetime and of next year's payments."""
    mack = runoff.mack(paid)
    links, latest = paid.latest_age[1:], paid.latest[1:]
    variances = mack.sigmas[links] ** 2 * np.abs(latest) + (mack.factor_errors[links] * latest) ** 2
    return (
        _lognormal(mack.reserve, mack.std_error, draws),
        _lognormal(mack.cash_flows[0], np.sqrt(variances.sum()), draws),
    )


def _lognormal(mean: float, sd: float, draws: int) -> FloatArray:
    """Normal where the mean is not positive."""
    normal = ndtri((np.arange(draws) + 0.5) / draws)
    if mean <= 0:
        return mean + sd * normal
    variance = np.log1p((sd / mean) ** 2)
    return mean * np.exp(np.sqrt(variance) * normal - variance / 2)
