"""The shipped constants on Schedule P. `python -m benchmarks.calibrated` cross-validates them."""

import numpy as np
import pytest

from benchmarks.calibration_scores import criteria, meyers_set, scored_trials, summarised
from benchmarks.calibration_trials import Trial, Valuation, folds, wide_set
from benchmarks.schedule_p import schedule_p
from runoff import RunoffError, calibrated
from runoff.reserving.calibrated.constants import CONSTANTS


@pytest.fixture(scope="module")
def sets(public_data):
    return {"meyers": meyers_set(public_data), "wide": wide_set()}


@pytest.fixture(scope="module")
def scored(sets):
    books = list(dict.fromkeys(sets["meyers"] + sets["wide"]))
    return scored_trials(books, [CONSTANTS] * len(books), draws=4_000)


@pytest.mark.parametrize(("name", "count"), [("meyers", 200), ("wide", 295)])
def test_the_range_holds_and_beats_mack_and_the_bootstrap(sets, scored, name, count):
    by_method = summarised(scored, sets[name], "lifetime")
    assert by_method["Mack"].count == count
    assert by_method["Mack"].coverage < 0.8
    assert [check for check, met in criteria(by_method).items() if not met] == []


def test_every_triangle_is_finite_or_refused_by_name():
    computed = 0
    for number, book in enumerate(schedule_p().values()):
        extra = (book.incurred, book.premium) if number % 2 else ()
        try:
            drawn = calibrated(book.paid, *extra, draws=8, threads=1)
        except RunoffError as error:
            assert "develops origin 19" in str(error)
        else:
            assert np.isfinite([drawn.by_period, drawn.one_year_by_period]).all()
            computed += 1
    assert computed > 550


def test_a_trial_sees_only_its_past_and_a_company_has_one_fold():
    book = schedule_p()["commercial_auto", 353]
    trial = Trial(book, Valuation(1988, 1990, 1990))
    square = book.paid_square
    assert trial.paid.latest.tolist() == [square[0, 2], square[1, 1], square[2, 0]]
    assert trial.next_year == square[1, 2] - square[1, 1] + square[2, 1] - square[2, 0]
    assert Trial(book).lifetime == book.paid_outcome
    pairs = set(zip((book.company for book in wide_set()), folds(wide_set()), strict=True))
    assert len(pairs) == len({book.company for book in wide_set()})
