import numpy as np
import pytest
from scipy import stats

from runoff import RunoffError
from runoff.summary import expected_shortfall, histogram, quantile, summarise


def test_moments_and_quantiles_agree_with_scipy():
    draws = np.random.default_rng(1).gamma(2.0, 50.0, 5_000)
    summary = summarise(draws)
    assert summary.sd == pytest.approx(draws.std(ddof=1))
    assert summary.cv == pytest.approx(stats.variation(draws, ddof=1))
    assert summary.skewness == pytest.approx(stats.skew(draws))
    assert summary.kurtosis == pytest.approx(stats.kurtosis(draws))
    assert summary.quantiles[0.995] == pytest.approx(np.quantile(draws, 0.995))


def test_shortfall_takes_a_fraction_of_the_draw_on_the_boundary():
    assert expected_shortfall([1, 2, 3, 10], 0.625) == pytest.approx((10 + 3 / 2) / 1.5)
    assert expected_shortfall([0] * 999 + [100], 0.995) == pytest.approx(20)


def test_monte_carlo_error_is_that_of_a_normal_quantile():
    draws = np.random.default_rng(2).standard_normal(400_000)
    exact = np.sqrt(0.995 * 0.005 / len(draws)) / stats.norm.pdf(stats.norm.ppf(0.995))
    assert summarise(draws).quantile_error == pytest.approx(exact, rel=0.15)


@pytest.mark.parametrize("amount", [0.0, 0.1, -3e9])
def test_draws_that_do_not_vary_have_no_spread(amount):
    summary = summarise([amount] * 1000)
    assert (summary.sd, summary.cv, summary.skewness, summary.kurtosis) == (0, 0, 0, 0)
    assert histogram([amount] * 1000).share.tolist() == [1.0]


def test_one_wild_draw_does_not_flatten_the_histogram():
    bins = histogram(np.append(np.linspace(0, 1, 9_999), 1e9), bins=10)
    assert bins.upper[-1] < 1
    assert bins.share == pytest.approx(np.full(10, 0.1), abs=0.001)
    assert bins.share.sum() == pytest.approx(1)


@pytest.mark.parametrize(("draws", "level"), [([], 0.5), ([1, np.nan], 0.5), ([1, 2], 99.5)])
def test_bad_arguments_are_refused(draws, level):
    with pytest.raises(RunoffError):
        quantile(draws, level)


@pytest.mark.parametrize("levels", [(), (0.995,), (0.05, 0.95), (0.0, 1.0), (0.005, 0.91)])
@pytest.mark.parametrize("count", [1, 30, 5_001])
def test_sorting_only_the_ends_changes_no_figure(levels, count):
    draws = np.random.default_rng(count).lognormal(size=count).round(2)
    ends, whole = summarise(draws, levels=levels), summarise(draws, levels=(*levels, 0.5))
    assert list(ends.quantiles.values()) == pytest.approx(np.quantile(draws, levels).tolist())
    assert ends.shortfalls == pytest.approx({level: whole.shortfalls[level] for level in levels})
    for name in ("sd", "skewness", "kurtosis", "quantile_error"):
        assert getattr(ends, name) == pytest.approx(getattr(whole, name))
