from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from pytest import approx
from scipy import stats
from scipy.special import ndtr

from benchmarks.schedule_p import MEYERS_LINES, schedule_p, upper_triangle
from runoff import RunoffError, Triangle, chain_ladder, mack
from runoff.validation.scores import ks_distance
from tests.support.triangles import cells, growing_triangles, printed, published, typed, worked

FIRST_FIVE_DIAGONALS = np.add.outer(range(10), range(9)) < 5


def test_worked_examples():
    work, motor = mack(worked("work_accident")), mack(worked("motor_damage"))
    log_linear = mack(worked("work_accident"), last_sigma="log_linear")
    assert [work.std_error, log_linear.std_error] == printed("5,404.07 5,405.30")
    assert [work.one_year_std_error] == printed("4,624.07")
    assert [motor.std_error, motor.one_year_std_error] == printed("79.545 72.575")


@pytest.mark.parametrize(
    ("name", "options", "figures"),
    [
        ("RAA", {}, "52,135.23 26,909.01"),
        ("RAA", {"last_sigma": "log_linear"}, "52,135.23 26,880.74"),
        ("RAA", {"tail": 1.05}, "62,791.34 28,669.91"),
        ("RAA", {"tail": 1.05, "tail_years": 5}, "62,791.34 28,669.91"),
        ("RAA", {"exclude": FIRST_FIVE_DIAGONALS}, "59,220.63 19,859.00"),
        ("GenIns", {}, "18,680,855.61 2,447,094.86"),
        ("GenIns", {"exclude": FIRST_FIVE_DIAGONALS}, "18,895,573.06 2,550,023.96"),
        (
            "Mortgage",
            {"tail": 1.05, "tail_std_error": 0.02, "tail_sigma": 71},
            "16,875,554.55 4,053,667.67",
        ),
        ("MW2008", {}, "2,237,826.107 108,401.3875"),
        ("MW2014", {}, "24,134.870088 3,233.6807352"),
    ],
)
def test_published_totals(public_data, name, options, figures):
    result = mack(published(public_data, name), **options)
    assert [result.reserve, result.std_error] == printed(figures)


def test_published_errors_by_origin(public_data):
    raa, taylor_ashe = published(public_data, "RAA"), mack(published(public_data, "GenIns"))
    assert list(mack(raa).std_errors) == printed("0 206 623 747 1469 2002 2209 5358 6333 24566")
    assert list(mack(raa, last_sigma="log_linear").std_errors) == printed(
        "0 143 592 713 1452 1995 2204 5354 6332 24566"
    )
    assert list(taylor_ashe.std_errors) == printed(
        "0 75535 121699 133549 261406 411010 558317 875328 971258 1363155"
    )
    assert list(taylor_ashe.sigmas**2) == printed(
        "160280.3275 37736.8550 41965.2130 15182.9027 13731.3239 8185.7716 446.6166 1147.3660 "
        "446.6166"
    )


@pytest.mark.parametrize(
    ("column", "totals", "factors", "sigmas"),
    [
        (
            "MCLpaid",
            "5,938.21 987.23",
            "2.436686 1.131242 1.029345 1.020756 1.021111 1.013796",
            "13.4559310 3.6656420 0.4819578 0.2100029 0.4787308 0.1",
        ),
        (
            "MCLincurred",
            "3,376.85 994.23",
            "1.6520910 1.0186398 0.9998699 1.0110581 0.9901751 0.9963336",
            "9.7273990 2.5444838 1.0040570 0.1200991 0.8603340 0.1",
        ),
    ],
)
def test_a_given_last_sigma(public_data, column, totals, factors, sigmas):
    result = mack(published(public_data, "MCL", column), last_sigma=0.1)
    assert [result.reserve, result.std_error] == printed(totals)
    assert list(result.development.factors) == printed(factors)
    assert list(result.sigmas) == printed(sigmas)


def test_merz_and_wuthrich_2008(public_data):
    result = mack(published(public_data, "MW2008"))
    assert list(result.reserves) == printed(
        "0 4377.670 9347.477 28392.406 51444.021 111811.123 187084.178 411864.225 1433505.008"
    )
    assert list(result.one_year_std_errors) == printed(
        "0 566.1744 1486.5603 3923.0986 9722.8598 28442.6216 20954.2870 28119.3180 53320.8210"
    )
    assert list(result.std_errors) == printed(
        "0 566.1744 1563.8075 4157.2733 10536.4380 30319.4638 35967.0384 45090.1821 69552.3397"
    )
    assert list(result.std_error_by_year) == printed(
        "81080.5468 52222.0516 38517.4943 29104.1066 10109.0020 3876.0093 1281.3024 399.4584"
    )


def test_merz_and_wuthrich_2014(public_data):
    result = mack(published(public_data, "MW2014"))
    assert [result.one_year_std_error] == printed("1,842.8507073")
    assert list(result.one_year_std_errors) == printed(
        "0 0.4083149 2.5393857 16.7232632 156.4022713 137.6522771 171.1812092 70.3161155 "
        "271.6352221 310.1268449 103.3834357 632.6388191 315.0489135 406.1424672 285.2076540 "
        "668.2337878 733.2222786"
    )


@pytest.mark.parametrize(("measure", "distance"), [("paid", 0.231), ("incurred", 0.154)])
def test_meyers_200_results(public_data, measure, distance):
    results = pl.read_csv(public_data / "claims" / "reference" / f"meyers2019_mack_{measure}.csv")
    assert results.height == 200
    percentiles = []
    for line, group, ultimate, error, _, outcome, _ in results.rows():
        company = schedule_p()[MEYERS_LINES[line], group]
        reported = company.incurred_square - company.bulk_square
        square = company.paid_square if measure == "paid" else reported
        result = mack(upper_triangle(np.maximum(square, 1)))
        found = [result.ultimates.sum(), result.std_error]
        assert found == approx([ultimate, error], abs=1), (line, group)
        variance = np.log1p((found[1] / found[0]) ** 2)
        percentiles.append(ndtr((np.log(outcome / found[0]) + variance / 2) / np.sqrt(variance)))
    # His distance looks at one end of each step, and so may be less by one step.
    assert distance - 0.0005 <= ks_distance(percentiles) <= distance + 0.0055


@pytest.mark.parametrize(
    "text", ["100 150 / 100 150 / 100 150 / 80", "100 200 200 200 / 50 100 100 / 70 140 / 10"]
)
def test_no_variance_gives_no_error(text):
    result = mack(typed(text))
    assert (result.std_error, result.one_year_std_error) == (0, 0)


def test_a_zero_start_stays_finite_and_is_explained():
    result = mack(typed("0 50 60 / 100 150 / 80"))
    assert result.reserve == approx(142)
    assert result.sigmas == approx([5, 5])
    assert np.isfinite(result.std_error)
    assert "counts in the factor but not in Mack's sigma" in result.warnings[0]


def test_an_error_that_cannot_be_measured_is_flagged():
    assert "cannot be measured" in mack(typed("100 150 / 80")).warnings[0]


def test_a_late_starting_ledger_is_refused():
    with pytest.raises(RunoffError, match="unknown for origin 1 "):
        mack(Triangle.from_incremental(cells("_ 20 5 / 50 20 / 50")))


def test_intervals_have_the_reserve_as_mean_and_the_error_as_deviation():
    result = mack(worked("work_accident"))
    normal = stats.norm(40_358.60, 5_404.07)
    assert result.interval(distribution="normal") == approx(normal.interval(0.95))
    lower, upper = result.interval(0.9)
    lognormal = stats.lognorm(np.log(upper / lower) / 2 / 1.6448536, scale=np.sqrt(lower * upper))
    assert (lognormal.mean(), lognormal.std()) == approx((40_358.60, 5_404.07), rel=1e-5)


@given(growing_triangles())
def test_the_parts_of_the_error_add_up(paid):
    result = mack(paid, tail=1.04, tail_years=3)
    assert result.reserve == chain_ladder(paid, tail=1.04, tail_years=3).reserve
    assert np.hypot(result.process_error, result.parameter_error) == approx(result.std_error)
    assert np.linalg.norm(result.std_error_by_year) == approx(result.std_error)
    assert (result.one_year_std_errors <= result.std_errors * (1 + 1e-9)).all()


def test_a_tail_in_the_one_year_view_by_hand():
    result = mack(typed("100 200 / 100 200 / 50"), tail=1.1, tail_sigma=2, tail_std_error=0.01)
    # Two origins of 200 cross the tail next year; the third will stand at 100 before it.
    assert result.one_year_std_error**2 == approx(2**2 * 400 + (0.01 * 500) ** 2)
    assert result.std_error**2 == approx(2**2 * 500 + (0.01 * 500) ** 2)


@pytest.mark.parametrize(("period_months", "average"), [(12, "simple"), (3, "volume")])
def test_the_one_year_error_matches_reserving_again(period_months, average):
    generator, steps = np.random.default_rng(1), 12 // period_months
    paid = replace(worked("motor_damage"), period_months=period_months, origin_months=period_months)
    result = mack(paid, average=average)
    truths = generator.normal(result.development.factors, result.factor_errors, (20_000, 5))
    squares = np.tile(paid.cumulative, (len(truths), 1, 1))
    for step in range(steps):
        for row in range(step + 1, 6):
            link = 5 - row + step
            start = squares[:, row, link]
            shocks = result.sigmas[link] * np.sqrt(start) * generator.normal(size=len(truths))
            squares[:, row, link + 1] = truths[:, link] * start + shocks
    for link in range(5):
        known = ~np.isnan(squares[0, :, link + 1])
        starts, ends = squares[:, known, link], squares[:, known, link + 1]
        factor = (ends / starts).mean(1) if average == "simple" else ends.sum(1) / starts.sum(1)
        squares[:, ~known, link + 1] = squares[:, ~known, link] * factor[:, None]
    assert result.one_year_std_error == approx(squares[:, :, -1].sum(1).std(), rel=0.02)


def test_the_error_at_a_part_year_is_that_of_the_accidents_that_have_happened():
    """Independent payments: the spread of outcomes around the reserve is what Mack should give."""
    generator, size = np.random.default_rng(2), 30
    early, late = np.array([400.0, 300, 20]), np.array([0.0, 500, 220])
    whole = np.vstack([early + late] * size)
    is_past = np.add.outer(range(size), range(3)) < size
    errors, variances = [], []
    for _ in range(600):
        square = np.zeros((size, 3))
        square[:, 0] = early[0]
        for age in (1, 2):
            square[:, age] = generator.poisson(whole[:, age] / 100) * 10 + whole[:, age] * 0.9
        paid = Triangle.from_incremental(np.where(is_past, square, np.nan), elapsed_share=0.5)
        result = mack(replace(paid, part_year_weights=early / (early + late)))
        outcome = (generator.poisson(early[1:] / 100) * 10 + early[1:] * 0.9).sum()
        errors.append(outcome - result.reserves[-1])
        variances.append(result.std_errors[-1] ** 2)
    assert np.sqrt(np.mean(variances)) == approx(np.std(errors), rel=0.1)
