import pytest

from runoff.errors import RunoffError
from runoff.months import Month
from tasks.backtest.dates import Request
from tests.support.backtesting import history_of
from tests.support.closing import steady_rows, write_workspace


def dates(start=None, end=None, every="year", *, data_to="2023-12", fiscal_year_end=12):
    first, last, known = (text and Month.parse(text) for text in (start, end, data_to))
    found = Request(first, last, every, known).dates(known, fiscal_year_end)
    return str(found[0]), str(found[-1]), len(found)


def test_by_default_the_last_five_year_ends_that_have_an_outcome():
    assert dates() == ("2018-12", "2022-12", 5)
    assert dates(data_to="2023-11") == ("2017-12", "2021-12", 5)
    assert dates(fiscal_year_end=6) == ("2018-06", "2022-06", 5)
    assert dates(every="quarter", data_to="2023-11") == ("2017-12", "2022-09", 20)


def test_dates_step_from_the_first():
    assert dates("2018-01", "2022-12", "month") == ("2018-01", "2022-12", 60)
    assert dates("2020-06") == ("2020-06", "2022-06", 3)
    assert dates(end="2020-03") == ("2016-03", "2020-03", 5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("2023-01", "2023-06"), "Start at 2022-12 or before"),
        (("2024-01",), "last whole month of data is 2023-12"),
        (("2021-12", "2020-12"), "before the first"),
        ((None, None, "week"), "year, quarter or month"),
    ],
)
def test_dates_that_cannot_be_scored_are_refused(arguments, message):
    with pytest.raises(RunoffError, match=message):
        dates(*arguments)


def test_a_late_scheduled_run_ignores_data_after_its_slot(tmp_path):
    write_workspace(tmp_path, steady_rows("2015-01", "2023-12"))
    history = history_of(tmp_path, last_ended="2021-12")
    assert [str(date) for date in history.dates] == [f"{year}-12" for year in range(2016, 2021)]
    assert {outcome.until for outcome in history.to_date.values()} == {Month(2021, 12)}


def test_a_month_in_progress_gives_no_outcome(tmp_path):
    rows = [*steady_rows("2020-01", "2023-11"), ("early", "2022-01-01", "2023-12-04", 100)]
    history = history_of(write_workspace(tmp_path, rows), "2022-11", "2022-12", "month")
    assert list(history.next_year) == [(Month(2022, 11), "all")]


def test_a_ledger_booked_by_year_cannot_be_valued_within_one(tmp_path):
    rows = [(f"C{year}", year, year + lag, 100) for year in range(2015, 2022) for lag in (0, 1)]
    with pytest.raises(RunoffError, match="books by year, so what was known at 2019-03"):
        history_of(write_workspace(tmp_path, rows), "2018-12", "2019-12", "quarter")
