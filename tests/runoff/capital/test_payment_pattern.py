import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from runoff import Triangle, chain_ladder
from runoff.capital.payment_pattern import fit_pattern, pay_out
from runoff.capital.years import accident_years, ultimate_counts

_ = np.nan
# Every ultimate is 100. First shares: 0.4, 0.6, 0.5, 0.5. Second: 1/2, 1/4 and 0.4.
PAID = [[40, 70, 100], [60, 70, 100], [50, 70, _], [50, _, _]]


def years_of(cells, options=None, **grid):
    return accident_years(chain_ladder(Triangle.from_cumulative(cells, **grid), **options or {}))


def test_each_share_of_what_remains_is_fitted_by_moments():
    pattern = fit_pattern(years_of(PAID))
    assert pattern.means == pytest.approx([0.5, 1.15 / 3, 1])
    assert pattern.observations.tolist() == [4, 3, 2]
    assert pattern.beta(0) == pytest.approx((24.5, 24.5))
    assert stats.beta(*pattern.beta(1)).std() == pytest.approx(np.std([0.5, 0.25, 0.4]))
    assert pattern.beta(2) is None


def test_the_draws_follow_the_pattern():
    pattern = fit_pattern(years_of(PAID))
    payout = pay_out(pattern, np.array([1.0, 0.9, 0.5]), draws=20_000, seed=1)
    assert stats.kstest(payout.first_year, stats.beta(24.5, 24.5).cdf).pvalue > 0.01
    second = 1.15 / 3
    assert payout.later.mean() == pytest.approx(0.5 * (0.9 * second + 0.5 * (1 - second)), rel=0.01)


def test_a_tail_is_paid_after_the_triangle_ends():
    pattern = fit_pattern(years_of([[50, 80], [50, 80], [50, _]], {"tail": 1.25}))
    assert pattern.expected == pytest.approx([0.5, 0.3, 0.2])
    assert pattern.observations.tolist() == [3, 2, 0]


def test_quarters_make_years_that_end_with_the_last_one():
    """Each quarter pays 1 in each of four quarters, so a year pays 4 + 3 + 2 + 1 of 16 at once."""
    cells = [[min(age + 1, 4) if row + age < 9 else _ for age in range(9)] for row in range(9)]
    years = years_of(cells, period_months=3)
    assert (years.labels, years.years_ahead, years.ages_seen.tolist()) == (("5", "9"), 1, [2, 1])
    assert years.ultimates == pytest.approx([16, 16])
    assert fit_pattern(years).expected == pytest.approx([10 / 16, 6 / 16])


def test_a_year_that_is_not_over_is_left_out_and_ages_are_interpolated():
    years = years_of([[20, 80, 100], [20, 80, _], [999, _, _]], elapsed_share=0.5)
    assert (years.labels, years.years_ahead) == (("1", "2"), 1.5)
    assert years.cumulative == pytest.approx(np.array([[50, 90, 100]] * 2))


def test_a_missing_corner_is_implied_by_the_factors():
    years = years_of([[_, 200, 220], [100, 150, _], [120, _, _]])
    assert years.cumulative[0] == pytest.approx([200 / 1.5, 200, 220])


def test_counts_known_only_on_the_diagonal_of_old_origins_are_final():
    reported = Triangle.from_cumulative([[_, _, _, 7], [_, _, 8, _], [10, 12, _, _], [20, _, _, _]])
    assert ultimate_counts(reported) == pytest.approx([7, 8, 12, 24])


@given(st.lists(st.integers(-30, 100), min_size=6, max_size=6))
def test_whatever_the_history_all_of_the_ultimate_is_paid(moves):
    a, b, c, d, e, f = moves
    cells = [[100, a, b, c], [100, d, e, _], [100, f, _, _], [0, _, _, _]]
    pattern = fit_pattern(accident_years(chain_ladder(Triangle.from_incremental(cells))))
    payout = pay_out(pattern, np.ones(len(pattern.means)), draws=50, seed=1)
    assert payout.first_year + payout.later == pytest.approx(np.ones(50))
    assert (pattern.expected >= 0).all()
