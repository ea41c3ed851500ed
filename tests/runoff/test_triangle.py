import numpy as np
import pytest

from runoff import RunoffError, Triangle

_ = np.nan


def test_zero_is_observed_and_nan_is_not():
    paid = Triangle.from_cumulative([[0, 50, 60], [0, 0, _], [80, _, _]], first_origin=2021)
    assert paid.observed.sum() == 6
    assert (paid.origins, paid.latest.tolist()) == (("2021", "2022", "2023"), [60, 0, 80])


def test_a_late_ledger_has_increments_but_no_early_cumulatives():
    paid = Triangle.from_incremental([[_, 50, 10], [100, 40, _], [80, _, _]])
    assert not paid.has_cumulatives
    assert paid.latest.tolist() == [60, 140, 80]


def test_origins_older_than_the_last_age_keep_their_calendar():
    paid = Triangle.from_cumulative([[1, 2], [1, 2], [1, 2], [1, _]])
    assert paid.calendar[:, 0].tolist() == [-3, -2, -1, 0]


def test_the_caller_s_array_is_copied_and_the_triangle_cannot_change():
    cells = np.array([[100.0, 150.0], [80.0, _]])
    paid = Triangle.from_cumulative(cells)
    cells[0, 0] = 0
    assert paid.cumulative[0, 0] == 100
    with pytest.raises(ValueError, match="read-only"):
        paid.cumulative[0, 0] = 0


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ([[1, 2], [1]], "rectangle of numbers"),
        ([1, 2], "origins by ages"),
        ([[1, np.inf], [1, _]], "row 1, column 2 is infinite"),
        ([[1, 2], [_, _]], "Origin 2 has no observed cell"),
    ],
)
def test_what_is_no_triangle_is_refused(cells, cause):
    with pytest.raises(RunoffError, match=cause):
        Triangle.from_cumulative(cells)


@pytest.mark.parametrize(
    ("build", "cells"),
    [
        (Triangle.from_cumulative, [[100, 150, 165], [110, 170, 0], [120, 0, 0]]),
        (Triangle.from_cumulative, [[100, 150, 165], [110, 170, 170], [120, 120, 120]]),
        (Triangle.from_incremental, [[100, 50], [100, 50], [80, 0]]),
    ],
)
def test_a_future_filled_with_zeros_is_refused(build, cells):
    with pytest.raises(RunoffError, match="below the latest diagonal"):
        build(np.array(cells))


def test_a_business_that_has_run_off_is_no_filled_future():
    assert Triangle.from_incremental([[9, 5, 0], [8, 4, 0], [7, 3, 0]]).observed.all()
    assert Triangle.from_incremental([[9, 0], [8, 0]]).observed.all()


@pytest.mark.parametrize(
    "cells", [[[100, 150], [80, None]], np.ma.masked_equal([[100, 150], [80, -1]], -1)]
)
def test_none_and_a_mask_mark_unobserved_cells(cells):
    assert Triangle.from_cumulative(cells).latest.tolist() == [150, 80]


def test_a_year_seen_for_two_quarters_is_half_elapsed():
    cells = [[1, 3, 6, 10, 11, 12], [1, 3, _, _, _, _]]
    paid = Triangle.from_cumulative(cells, period_months=3, origin_months=12, valuation="2023Q2")
    assert (paid.elapsed_share, paid.valuation.month) == (0.5, 6)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"period_months": 24}, "divide a year"), ({"origins": ["a", "a"]}, "same label")],
)
def test_a_grid_that_has_no_meaning_is_refused(options, cause):
    with pytest.raises(RunoffError, match=cause):
        Triangle.from_cumulative([[1, 2], [1, _]], **options)
