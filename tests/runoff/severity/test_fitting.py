from functools import partial

import numpy as np
import pytest
from scipy import optimize, stats

from runoff import Law, RunoffError, fit_severity

LAWS = {
    "lognormal": ((5.0, 1.0), lambda mean, sd: stats.lognorm(sd, scale=np.exp(mean))),
    "gamma": ((2.0, 100.0), lambda shape, scale: stats.gamma(shape, scale=scale)),
    "weibull": ((0.9, 200.0), lambda shape, scale: stats.weibull_min(shape, scale=scale)),
}


def drawn(family, count=600):
    truth, scipys = LAWS[family]
    return scipys(*truth).rvs(count, random_state=3)


@pytest.mark.parametrize("family", LAWS)
@pytest.mark.parametrize(("lower", "upper"), [(100, np.inf), (0, 400)])
def test_a_truncated_fit_maximises_scipys_truncated_likelihood(family, lower, upper):
    (truth, scipys), amounts = LAWS[family], drawn(family)
    kept = amounts[(amounts > lower) & (amounts <= upper)]

    def deviance(parameters):
        law = scipys(*parameters)
        return len(kept) * np.log(law.cdf(upper) - law.cdf(lower)) - law.logpdf(kept).sum()

    best = optimize.minimize(deviance, truth, method="Nelder-Mead")
    fit = fit_severity(amounts, family, lower=lower, upper=upper, replicates=1)
    assert (fit.law.first, fit.law.second) == pytest.approx(tuple(best.x), rel=2e-3)
    assert fit.aic == pytest.approx(4 + 2 * best.fun)
    assert fit.bic == pytest.approx(2 * np.log(len(kept)) + 2 * best.fun)
    assert not fit.degenerate


@pytest.mark.parametrize("family", [*LAWS, "gpd"])
def test_a_fit_by_moments_has_the_mean_and_sd_of_the_claims(family):
    amounts = drawn("lognormal")
    law = fit_severity(amounts, family, lower=60, method="moments", replicates=1).law
    mean, square = law.layer_moments(0, np.inf)
    kept = amounts[amounts > 60]
    if family != "gamma":  # No truncated gamma need be as spread as these claims.
        assert (square - mean**2) ** 0.5 == pytest.approx(kept.std(), rel=5e-3)
    assert mean == pytest.approx(kept.mean(), rel=0.02)


def test_pareto_has_its_textbook_estimators():
    amounts = 10 * np.array([1.1, 1.3, 1.5, 2.0, 3.0, 8.0])
    by_likelihood, by_moments = (
        fit_severity(amounts, "pareto", lower=10, method=method).law.first
        for method in ("likelihood", "moments")
    )
    assert by_likelihood == pytest.approx(6 / np.log(amounts / 10).sum())
    assert by_moments == pytest.approx(amounts.mean() / (amounts.mean() - 10))


def test_the_tests_of_fit_allow_for_the_estimated_parameters():
    amounts = drawn("lognormal", 120)
    fit = fit_severity(amounts, "lognormal", replicates=999)
    logs = np.log(amounts)
    fitted = {"loc": logs.mean(), "scale": logs.std()}
    for name, statistic, p_value in [
        ("ks", fit.kolmogorov_smirnov, fit.kolmogorov_smirnov_p),
        ("ad", fit.anderson_darling, fit.anderson_darling_p),
    ]:
        test = partial(stats.goodness_of_fit, stats.norm, logs, statistic=name, rng=1)
        assert statistic == pytest.approx(test(known_params=fitted, n_mc_samples=1).statistic, 1e-4)
        assert p_value == pytest.approx(test(n_mc_samples=2999).pvalue, abs=0.07)


def test_a_light_law_on_a_heavy_tail_is_rejected_and_marked():
    fit = fit_severity(np.random.default_rng(1).random(300) ** -0.8, "gamma", lower=1)
    assert fit.anderson_darling_p < 0.01
    assert fit.degenerate


@pytest.mark.parametrize(
    ("law", "priority", "limit", "mean"),
    [
        (Law("pareto", 2, 100), 200, 300, 100**2 * (1 / 200 - 1 / 500)),
        (Law("pareto", 2, 100), 40, np.inf, 160),
        (Law("gpd", 0.5, 7, lower=10), 10, np.inf, 14),
        (Law("gpd", -0.5, 6, lower=10), 0, np.inf, 14),
        (Law("pareto", 0.9, 100), 200, np.inf, np.inf),
    ],
)
def test_expected_layer_losses_in_closed_form(law, priority, limit, mean):
    assert law.layer_moments(priority, limit)[0] == pytest.approx(mean, rel=1e-6)


@pytest.mark.parametrize(
    "asked", [{"family": "normal"}, {"family": "pareto"}, {"family": "gamma", "lower": 1e9}]
)
def test_an_impossible_fit_is_refused(asked):
    with pytest.raises(RunoffError):
        fit_severity(drawn("gamma"), **asked)
