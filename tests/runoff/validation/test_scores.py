import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from runoff import RunoffError
from runoff.validation import scores

amounts = st.floats(-1e6, 1e6)


@given(st.lists(amounts, min_size=1, max_size=30), amounts)
def test_crps_is_its_definition_over_all_pairs(draws, outcome):
    x = np.array(draws)
    expected = np.abs(x - outcome).mean() - np.abs(x[:, None] - x).mean() / 2
    assert scores.crps(draws, outcome) == pytest.approx(expected, abs=1e-6)


def test_crps_of_a_normal_law_has_its_closed_form():
    draws = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    exact = 0.7 * (2 * stats.norm.cdf(0.7) - 1) + 2 * stats.norm.pdf(0.7) - np.pi**-0.5
    assert scores.crps(draws, 0.7) == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize(("outcome", "expected"), [(0, 0), (1, 0.125), (2, 0.5), (9, 1)])
def test_ties_count_for_half(outcome, expected):
    assert scores.percentile([1, 2, 2, 3], outcome) == expected


def test_rounding_does_not_turn_an_exact_forecast_into_a_miss():
    assert scores.percentile([0.1 + 0.2] * 3, 0.3) == 0.5


@given(st.lists(st.floats(0, 1), min_size=1, max_size=40))
def test_ks_distance_agrees_with_scipy(percentiles):
    expected = stats.ks_1samp(percentiles, lambda p: p, method="asymp").statistic
    assert scores.ks_distance(percentiles) == pytest.approx(expected)


@pytest.mark.parametrize(("count", "tabled"), [(1, 0.975), (5, 0.563), (10, 0.409), (20, 0.294)])
def test_critical_values_are_those_of_the_tables(count, tabled):
    assert scores.ks_critical(count) == pytest.approx(tabled, abs=5e-4)


def test_coverage_exceedance_and_pp_points():
    percentiles = [0.999, 0.05, 0.5, 0.995]
    assert scores.coverage(percentiles) == 0.5
    assert scores.share_above(percentiles) == 0.25
    expected, observed = scores.pp_points(percentiles)
    assert expected.tolist() == [0.2, 0.4, 0.6, 0.8]
    assert observed.tolist() == [0.05, 0.5, 0.995, 0.999]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: scores.crps([], 1), "at least one"),
        (lambda: scores.percentile([1, np.nan], 1), "finite"),
        (lambda: scores.percentile([1], np.nan), "outcome"),
        (lambda: scores.ks_distance([50]), "0 to 1"),
        (lambda: scores.coverage([0.5], 90), "level"),
        (lambda: scores.ks_critical(0), "at least one"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(RunoffError, match=cause):
        call()
