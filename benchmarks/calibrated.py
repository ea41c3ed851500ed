"""Score the calibrated distribution, Mack and the ODP bootstrap on real outcomes.

    RUNOFF_PUBLIC_DATA=<folder> python -m benchmarks.calibrated

It prints the tables of docs/methods/calibrated.md. Each company is scored with constants fitted
without it. The public data gives only the list of Meyers' 200 triangles.
"""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import runoff
from benchmarks.calibrated_fit import VALUATIONS, Evidence
from benchmarks.calibration_scores import (
    CALIBRATED,
    Scores,
    criteria,
    meyers_set,
    scored_trials,
    summarised,
)
from benchmarks.calibration_trials import FOLDS, Trial, Valuation, folds, wide_set
from benchmarks.measure import Scorecard, best_seconds
from benchmarks.schedule_p import MEYERS_LINES, schedule_p
from runoff.reserving.calibrated.constants import Constants

_DRAWS = 10_000
_NOT_FITTED = (
    Valuation(1988, 1991, 1991),
    Valuation(1988, 1996, 1996),
    Valuation(1988, 1997, 2001),
)
_FIGURES = ("KS", "Critical", "In 90%", "Above 99.5%", "CRPS")


def main() -> int:
    folder = os.environ.get("RUNOFF_PUBLIC_DATA")
    if not folder:
        sys.exit("Set RUNOFF_PUBLIC_DATA to the folder of public data.")
    card = Scorecard("The calibrated distribution on Schedule P, accident years 1988-1997")
    evidence = Evidence.gather(VALUATIONS)
    by_fold = [evidence.fit(fold) for fold in range(FOLDS)]
    sets = {"Meyers": meyers_set(Path(folder)), "Wide": wide_set()}
    books = list(dict.fromkeys(book for members in sets.values() for book in members))
    scored = scored_trials(books, [by_fold[fold] for fold in folds(books)], _DRAWS)
    for view in ("lifetime", "next_year"):
        rows = (
            (name, method, *_figures(scores))
            for name, members in sets.items()
            for method, scores in summarised(scored, members, view).items()
        )
        _print_table(view, ("Set", "Method", "Count", *_FIGURES), rows)
    for name, members in sets.items():
        rows = (
            (code, method, *_figures(scores))
            for code, line in MEYERS_LINES.items()
            for method, scores in summarised(
                scored, [book for book in members if book.line == line], "lifetime"
            ).items()
        )
        _print_table(f"{name} by line", ("Line", "Method", "Count", *_FIGURES), rows)
    _print_dates(evidence, by_fold)
    for name, members in sets.items():
        for check, met in criteria(summarised(scored, members, "lifetime")).items():
            card.check(f"{name}: {check}", met)
    trial = Trial(schedule_p()["commercial_auto", 353])
    seconds = best_seconds(lambda: runoff.calibrated(trial.paid, trial.incurred, trial.premium))
    card.at_most("10 x 10 at 10,000 draws", 1_000 * seconds, 500, "ms")
    return card.exit_code


def _print_dates(evidence: Evidence, by_fold: list[Constants]) -> None:
    """From the law's own distribution function, so without draws."""
    rows = []
    for gathered, note in (evidence, ""), (Evidence.gather(_NOT_FITTED), ", not fitted"):
        laws = [gathered.law(constants).probability(gathered.outcomes) for constants in by_fold]
        percentiles = np.choose(gathered.folds, laws)
        for valuation in dict.fromkeys(gathered.valuations.tolist()):
            for informed, method in enumerate(CALIBRATED):
                used = (gathered.valuations == valuation) & (gathered.informed == informed)
                lifetime, one_year = (Scores.of(view[used]) for view in percentiles[:2])
                cells = (*_figures(lifetime)[:-1], *_figures(one_year)[1:-1])
                rows.append((valuation + note, method, *cells[:6], *cells[7:]))
    one_year_headings = ("One-year: KS", *_FIGURES[2:4])
    _print_table(
        "other dates", ("Years", "Method", "Count", *_FIGURES[:4], *one_year_headings), rows
    )


def _figures(scores: Scores) -> tuple[str, ...]:
    return (
        str(scores.count),
        f"{scores.ks:.3f}",
        f"{scores.critical:.3f}",
        f"{scores.coverage:.1%}",
        f"{scores.above:.1%}",
        f"{scores.crps:.2%}",
    )


def _print_table(title: str, headings: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> None:
    rule = ("---", "---", *["--:"] * (len(headings) - 2))
    print(title, "", *(f"| {' | '.join(row)} |" for row in (headings, rule, *rows)), "", sep="\n")


if __name__ == "__main__":
    sys.exit(main())
