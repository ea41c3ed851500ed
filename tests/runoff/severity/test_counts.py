import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from runoff.severity.copulas import Copula, kendall_tau
from runoff.severity.counts import Count, fit_counts

LEVELS = np.linspace(0.001, 0.999, 499)


@pytest.mark.parametrize(
    ("count", "law"),
    [
        (Count(7.0), stats.poisson(7)),
        (Count(30.0, 0.5), stats.nbinom(2, 2 / 32)),
        (Count(1.5, -1 / 5), stats.binom(5, 0.3)),
    ],
)
def test_quantiles_are_scipys(count, law):
    assert count.variance == pytest.approx(law.var())
    assert count.quantiles(LEVELS).tolist() == law.ppf(LEVELS).tolist()


def test_quantiles_of_a_million_claims():
    expected = stats.nbinom(100, 100 / (100 + 1e6)).ppf(LEVELS)
    assert Count(1e6, 0.01).quantiles(LEVELS) == pytest.approx(expected, rel=1e-5)


def test_fits_per_unit_of_exposure_are_statsmodels():
    counts = np.array([12.0, 30, 9, 41, 22, 60, 18, 35])
    volumes = np.array([1.0, 1.1, 1.2, 1.4, 1.5, 1.8, 1.9, 2.0])
    poisson, wider = fit_counts(counts, volumes)
    expected = sm.NegativeBinomial(counts, np.ones(8), exposure=volumes).fit(disp=False)
    assert poisson.rate == pytest.approx(counts.sum() / volumes.sum())
    assert poisson.log_likelihood == pytest.approx(
        stats.poisson.logpmf(counts, poisson.rate * volumes).sum()
    )
    assert (np.log(wider.rate), wider.contagion) == pytest.approx(tuple(expected.params), rel=1e-3)
    assert wider.aic == pytest.approx(expected.aic)
    assert wider.aic < poisson.aic


@pytest.mark.parametrize(
    ("family", "tau", "both_low"),
    [("gaussian", -0.4, 0.0), ("gumbel", 0.5, 0.1**2**0.5), ("clayton", 0.5, 199**-0.5)],
)
def test_a_copula_has_its_tau_and_its_corner(family, tau, both_low):
    first, second = Copula(family, tau).draw(40_000, np.random.default_rng(1))
    assert stats.kendalltau(first, second).statistic == pytest.approx(tau, abs=0.01)
    assert np.mean((first < 0.1) & (second < 0.1)) == pytest.approx(both_low, abs=0.004)
    assert stats.kstest(second, "uniform").pvalue > 0.01


def test_kendalls_tau_with_ties_is_scipys():
    x, y = np.array([[1.0, 2, 2, 4, 5, 3], [3, 1, 4, 4, 9, 2]])
    assert kendall_tau(x, y) == pytest.approx(stats.kendalltau(x, y).statistic)
