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
