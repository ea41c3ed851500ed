import numpy as np
import polars as pl
import pytest

from runoff.errors import RunoffError
from runoff.months import Month
from runoff.synthetic import book as book_module
from runoff.synthetic.book import SyntheticBook
from runoff.synthetic.claims import Movements, simulate_claims
from runoff.synthetic.economy import FIRST_YEAR

BOOK = SyntheticBook()
END = Month(2023, 12)


def whole_life(book, line):
    return pl.DataFrame(vars(Movements.joined(list(book.chunks(line)))))


@pytest.fixture(scope="module", params=list(BOOK.lines))
def line_rows(request):
    return request.param, whole_life(BOOK, request.param)


def test_a_line_depends_on_the_seed_and_not_on_other_lines():
    rows = whole_life(SyntheticBook(scale=0.1), "motor_damage")
    assert rows.equals(whole_life(SyntheticBook(scale=0.1, line_count=30), "motor_damage"))
    assert not rows.equals(whole_life(SyntheticBook(scale=0.1, seed=2), "motor_damage"))


def test_rows_make_a_valid_ledger(line_rows):
    _, rows = line_rows
    assert (rows["occurred"] <= rows["reported"]).all()
    assert (rows["reported"] <= rows["booked"]).all()
    assert rows.select("claim", "booked").is_unique().all()
    assert rows.select(pl.min_horizontal("paid", "recovered", "case_reserve").min()).item() == 0
    claims = rows.group_by("claim").agg(pl.col("occurred").n_unique(), pl.last("case_reserve"))
    assert claims["occurred"].max() == 1
    assert claims["case_reserve"].max() == 0


def test_nil_reopened_and_recovered_claims_come_in_their_stated_shares(line_rows):
    line, rows = line_rows
    profile = BOOK.lines[line]
    claims = rows.group_by("claim").agg(
        nil=pl.sum("paid") == 0,
        reopened=((pl.col("case_reserve").shift() == 0) & (pl.col("case_reserve") > 0)).any(),
        recovered=pl.sum("recovered") > 0,
    )
    paid = claims.filter(nil=False)
    assert claims["nil"].mean() == pytest.approx(profile.nil_share, rel=0.1)
    assert paid["reopened"].mean() == pytest.approx(profile.reopened_share, rel=0.2)
    assert paid["recovered"].mean() == pytest.approx(profile.recovery_share, rel=0.2)


@pytest.mark.parametrize("valuation", [END, Month(2019, 5), Month(2025, 3)])
def test_past_and_future_payments_are_the_ledgers(line_rows, valuation):
    line, rows = line_rows
    rows = rows.filter(pl.col("occurred") <= valuation.last_day)
    booked = pl.col("booked")

    def paid(after, until):
        return rows.filter(booked > after.last_day, booked <= until.last_day)["paid"].sum()

    triangle, future = BOOK.paid_triangle(line, valuation), BOOK.future_payments(line, valuation)
    assert triangle.latest.sum() == pytest.approx(paid(Month(1990, 1), valuation))
    assert triangle.incremental[triangle.calendar == 0].sum() == pytest.approx(
        paid(valuation.plus(-12), valuation)
    )
    assert future[:, 0].sum() == pytest.approx(paid(valuation, valuation.plus(12)))
    assert BOOK.true_reserve(line, valuation) == pytest.approx(paid(valuation, Month(2099, 1)))


def test_loss_ratios_are_credible(line_rows):
    line, rows = line_rows
    assert 0.6 < rows["paid"].sum() / BOOK.premium(line).sum() < 0.8


def test_payments_follow_prices_at_their_payment_date():
    def claims(prices):
        profile = BOOK.lines["motor_liability"]
        return simulate_claims(profile, 2020, np.arange(500), prices, np.random.default_rng(1))

    flat = np.full(1500, 100.0)
    doubled_in_2022 = np.where(np.arange(1500) >= 12 * (2022 - FIRST_YEAR), 200.0, 100.0)
    before, after = claims(flat), claims(doubled_in_2022)
    factor = np.where(before.booked >= np.datetime64("2022-01-01"), 2, 1)
    np.testing.assert_allclose(after.paid, before.paid * factor, atol=0.011)


def test_the_shock_lifts_2021_to_2023_only():
    ratio = BOOK.general_index(END).values / SyntheticBook(shock=False).general_index(END).values
    assert ratio[:-36] == pytest.approx(1.0)
    assert ratio[-1] == pytest.approx(1.045 * 1.085 * 1.045 / 1.02**3)


def test_a_book_has_the_size_asked_for_and_chunks_share_no_claim(monkeypatch):
    monkeypatch.setattr(book_module, "_CHUNK_CLAIMS", 100)
    book = SyntheticBook.of_size(20_000, first_year=2020, line_count=1)
    chunks = [chunk.booked_by(END) for chunk in book.chunks("motor_liability")]
    assert sum(map(len, chunks)) == pytest.approx(20_000, rel=0.05)
    claims = [set(chunk.claim) for chunk in chunks]
    assert max(map(len, claims)) <= 100
    assert sum(map(len, claims)) == len(set().union(*claims))


@pytest.mark.parametrize("option", [{"scale": 0}, {"line_count": 0}, {"first_year": 2024}])
def test_an_impossible_book_is_refused(option):
    with pytest.raises(RunoffError, match=next(iter(option))):
        SyntheticBook(**option)
