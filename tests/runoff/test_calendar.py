import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runoff import RunoffError
from runoff.grid import Grid
from runoff.months import Month

months = st.builds(Month, st.integers(1990, 2040), st.integers(1, 12))


@pytest.mark.parametrize(
    ("text", "month"),
    [
        ("2008", "2008-12"),
        ("200810", "2008-10"),
        ("2008Q3", "2008-09"),
        (" 2008-q1 ", "2008-03"),
        ("2024-02-29", "2024-02"),
    ],
)
def test_a_valuation_is_the_end_of_its_period(text, month):
    assert str(Month.parse(text)) == month


@pytest.mark.parametrize("text", ["2008-13", "08-10", "2008Q5", "2023-02-29", "2023-12-15", ""])
def test_other_texts_are_not_months(text):
    with pytest.raises(RunoffError, match="is not"):
        Month.parse(text)


def test_ages_at_midyear_are_twelve_months_apart():
    grid = Grid.covering(Month(2021, 3), Month(2023, 6), width=12)
    assert (grid.labels, grid.elapsed_months) == (("2021", "2022", "2023"), 6)
    booked = [Month(2021, 6), Month(2021, 7), Month(2022, 6), Month(2022, 7), Month(2023, 6)]
    occurred = np.full(5, Month(2021, 3).ordinal)
    assert grid.age(occurred, np.array([m.ordinal for m in booked])).tolist() == [0, 1, 1, 2, 2]


def test_a_fiscal_year_is_named_after_its_end():
    grid = Grid.covering(Month(2020, 12), Month(2023, 11), width=12, fiscal_year_end=11)
    assert (grid.labels, grid.elapsed_months) == (("2021", "2022", "2023"), 12)


@given(
    months, st.integers(0, 90), st.integers(0, 90), st.sampled_from([1, 3, 12]), st.integers(1, 12)
)
def test_a_movement_falls_in_the_cell_that_spans_its_month(occurred, lag, since, width, year_end):
    booked = occurred.plus(lag)
    grid = Grid.covering(occurred, booked.plus(since), width=width, fiscal_year_end=year_end)
    cell = grid.row(occurred.ordinal), grid.age(occurred.ordinal, booked.ordinal)
    assert min(cell) >= 0
    assert 0 <= grid.cell_ends[cell] - booked.ordinal < width
