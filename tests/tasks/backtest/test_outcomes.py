"""Forecasts and outcomes against figures worked out by hand, or summed from the raw rows."""

import datetime as dt

import polars as pl
import pytest

from tasks.backtest.results import results_of
from tasks.backtest.valuing import value_date
from tests.support.backtesting import history_of, write_triangle
from tests.support.closing import steady_rows, write_workspace

FEW_METHODS = "[reserving]\ncompare = []\n[backtest]\ndraws = 1000\n"
SQUARE = {
    2018: [100, 150, 165, 165],
    2019: [110, 165, 187, 190],
    2020: [120, 200, 215],
    2021: [130, 190],
    2022: [140],
}


def rows_of(history):
    valuations = {job.date: value_date(job) for job in history.pending.values()}
    return results_of(history, valuations).filter(method="chain_ladder").to_dicts()


@pytest.mark.parametrize(
    ("settings", "dates"),
    [
        ("", ("2021-10", "2022-01", "quarter")),
        ('[basis]\ngrain = "quarter"', ("2022-01", "2022-02", "month")),
        ('[basis]\ngrain = "month"', ("2022-05", "2022-05")),
        ("[close]\nfiscal_year_end = 6", ("2021-12", "2021-12")),
    ],
)
def test_a_steady_book_is_foreseen_exactly_at_any_month_end_and_grain(tmp_path, settings, dates):
    first_accident = "2018-07" if "fiscal" in settings else "2018-01"
    write_workspace(tmp_path, steady_rows(first_accident), f"{FEW_METHODS}{settings}")
    rows = rows_of(history_of(tmp_path, *dates))
    assert (rows[0]["as_of"], rows[-1]["as_of"]) == dates[:2]
    # Claims with 1 to 23 payments to come make up to 12 of them: 66 + 12 x 12 = 210, of 276.
    expected = {"reserve": 27_600, "predicted": 21_000, "actual": 21_000, "closing_reserve": 6_600}
    expected |= {"development_result": 0, "run_off_result": 0}
    for row in rows:
        assert {name: row[name] for name in expected} == pytest.approx(expected, abs=1e-6)
        assert row["run_off_to"] == "2023-12"


def test_only_accidents_that_had_happened_count_however_late_they_are_reported(tmp_path):
    extra = [
        ("after the date", "2021-07-01", "2021-08-01", 50_000),
        ("on the date", "2021-06-30", "2022-06-30", 7),
        ("older than any known", "2016-03-01", "2021-07-01", 20),
        ("in the thirteenth month", "2021-01-01", "2022-07-01", 300),
    ]
    write_workspace(tmp_path, steady_rows() + extra, FEW_METHODS)
    (row,) = rows_of(history_of(tmp_path, "2021-06", "2021-06"))
    assert (row["actual"], row["paid_since"]) == (21_027, 27_927)


def test_a_ready_made_triangle_is_cut_at_each_date(tmp_path):
    history = history_of(write_triangle(tmp_path, SQUARE), "2020-12", "2022-12")
    first, _, last = rows_of(history)
    # Factors at 2020: 1.5 and 1.1. At 2021: 352 / 315 and 1. At 2022, the last is 355 / 352.
    expected = {
        "reserve": 16.5 + 78,
        "predicted": 16.5 + 60,
        "actual": 22 + 80,
        "closing_reserve": 200 * 37 / 315,
        "development_result": 94.5 - 102 - 200 * 37 / 315,
        "paid_since": 25 + 95,
        "remaining_reserve": 215 * 3 / 352,
        "run_off_result": 94.5 - 120 - 215 * 3 / 352,
    }
    assert {name: first[name] for name in expected} == pytest.approx(expected)
    assert last["as_of"] == "2022-12" and last["reserve"] > 0 and last["actual"] is None
    (warning,) = pl.concat(history.notes).filter(pl.col("as_of").is_null())["message"]
    assert "dates from 2022-12 have no outcome" in warning


def test_a_ready_made_part_year_is_shared_out_and_says_so(tmp_path):
    cells = {year: [20, 80, 100, 100, 100][: 2023 - year] for year in range(2018, 2023)}
    write_triangle(tmp_path, cells, first_age=6)
    history = history_of(tmp_path, "2021-06", "2021-06")
    (row,) = rows_of(history)
    # Half of the youngest year's 100 has happened, so 30 of its 80 to come.
    assert row["reserve"] == pytest.approx(20 + 30)
    assert row["predicted"] == row["actual"] == pytest.approx(20 + 60 * 30 / 80)
    assert row["development_result"] == pytest.approx(0, abs=1e-9)
    assert pl.concat(history.notes)["message"].str.contains("shared out").any()


def test_outcomes_are_on_the_basis_reserved(tmp_path):
    rows = [(*row, 10) for row in steady_rows()]
    header = "claim_id,occurred,booked,paid,recovered"
    write_workspace(tmp_path, rows, f'{FEW_METHODS}[basis]\nrecoveries = "net"', header=header)
    (row,) = rows_of(history_of(tmp_path, "2021-12", "2021-12"))
    assert row["predicted"] == pytest.approx(18_900) and row["actual"] == 18_900


def test_real_claims_in_a_ledger_that_starts_late(tmp_path, public_data):
    source = public_data / "claims" / "claim-level" / "ausautoBI8999.csv"
    (tmp_path / "claims.csv").write_bytes(source.read_bytes())
    (tmp_path / "runoff.toml").write_text(
        '[claims]\npath = "claims.csv"\nhistory_starts = 1993-07-01\n'
        'columns = { occurred = "AccDate", booked = "FinDate", paid = "AggClaim" }\n' + FEW_METHODS
    )
    rows = rows_of(history_of(tmp_path, "1997-12", "1998-03", "quarter"))
    claims = pl.read_csv(source, try_parse_dates=True, infer_schema_length=None)
    for row, day in zip(rows, (dt.date(1997, 12, 31), dt.date(1998, 3, 31)), strict=True):
        since = claims.filter(pl.col("AccDate") <= day, pl.col("FinDate") > day)
        next_year = since.filter(pl.col("FinDate") <= day.replace(year=day.year + 1))
        assert row["actual"] == pytest.approx(next_year["AggClaim"].sum(), abs=0.01)
        assert row["paid_since"] == pytest.approx(since["AggClaim"].sum(), abs=0.01)


def test_a_line_whose_data_ends_sooner_or_starts_late_is_named(tmp_path):
    write_triangle(tmp_path, {2021: [100, 150], 2022: [110]})
    fire = '[[triangles]]\nline = "fire"\npath = "paid.csv"\ncumulative = true'
    history = history_of(write_workspace(tmp_path, steady_rows(), FEW_METHODS + fire), "2022-12")
    assert [line for _, line in history.next_year] == ["all"]
    (ended,) = pl.concat(history.notes).filter(line="fire")["message"]
    assert "last whole month of data is 2022-12" in ended
    notes = value_date(history.pending["2022-12"]).notes
    warned = notes.filter(level="warning")
    for words in ("two years at most", "no variability can be measured"):
        assert set(warned.filter(pl.col("message").str.contains(words))["line"]) == {"fire"}
