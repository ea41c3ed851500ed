"""Every family on the work accident triangle, beside statsmodels and scipy."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

from runoff import Triangle, glm
from tests.support.triangles import printed, published, worked

PAID = worked("work_accident")
LOG = sm.families.links.Log()


def design(rows, ages, size=PAID.shape[0]):
    return np.column_stack([np.ones(len(rows)), np.eye(size)[rows, 1:], np.eye(size)[ages, 1:]])


PAST, FUTURE = design(*np.nonzero(PAID.observed)), design(*np.nonzero(~PAID.observed))
AMOUNTS = PAID.incremental[PAID.observed]


def fitted(power):
    family = sm.families.Tweedie(LOG, var_power=power)
    return sm.GLM(AMOUNTS, PAST, family).fit(scale="X2", tol=1e-13)


def best_dispersion(log_likelihood):
    """The dispersion of highest likelihood, and that likelihood."""
    best = optimize.minimize_scalar(lambda x: -log_likelihood(np.exp(x)), bounds=(-4, 6))
    return np.exp(best.x), -best.fun


def tweedie_likelihood(amounts, means, power):
    """Summed term by term: a Poisson number of gamma claims."""
    claims, shape = np.arange(1, 600)[:, None], (2 - power) / (power - 1)

    def log_likelihood(dispersion):
        counts = stats.poisson.pmf(claims, means ** (2 - power) / dispersion / (2 - power))
        scale = dispersion * (power - 1) * means ** (power - 1)
        densities = (counts * stats.gamma.pdf(amounts, claims * shape, scale=scale)).sum(axis=0)
        return np.log(densities + 1e-300).sum()

    return best_dispersion(log_likelihood)


def assert_same_coefficients(ours, theirs):
    assert [c.estimate for c in ours.coefficients] == pytest.approx(theirs.params, abs=1e-6)
    assert [c.std_error for c in ours.coefficients] == pytest.approx(theirs.bse, rel=1e-6)
    assert ours.dispersion == pytest.approx(theirs.scale, rel=1e-6)
    assert ours.degrees_of_freedom == theirs.df_resid


def assert_criteria(ours, log_likelihood, other_parameters=1):
    parameters = PAST.shape[1] + other_parameters
    assert ours.aic == pytest.approx(2 * parameters - 2 * log_likelihood, abs=1e-3)
    assert ours.bic == pytest.approx(np.log(len(PAST)) * parameters - 2 * log_likelihood, abs=1e-3)


@pytest.mark.parametrize(
    ("options", "power"),
    [({}, 1), ({"family": "tweedie", "power": 1.4}, 1.4), ({"family": "gamma"}, 2)],
)
def test_coefficients_reserve_and_error(options, power):
    ours, theirs = glm(PAID, **options), fitted(power)
    assert_same_coefficients(ours, theirs)
    means = theirs.predict(FUTURE)
    gradient = means @ FUTURE
    variance = theirs.scale * (means**power).sum() + gradient @ theirs.cov_params() @ gradient
    expected = [means.sum(), variance**0.5, theirs.deviance]
    assert [ours.reserve, ours.std_error, ours.deviance] == pytest.approx(expected, rel=1e-6)


def test_lognormal():
    ours, theirs = glm(PAID, family="lognormal"), sm.OLS(np.log(AMOUNTS), PAST).fit()
    assert_same_coefficients(ours, theirs)
    means = np.exp(theirs.predict(FUTURE) + theirs.scale / 2)
    gradient = means @ FUTURE
    variance = (
        np.expm1(theirs.scale) * (means**2).sum()
        + gradient @ theirs.cov_params() @ gradient
        + (means.sum() * theirs.scale) ** 2 / 2 / theirs.df_resid
    )
    assert [ours.reserve, ours.std_error] == pytest.approx([means.sum(), variance**0.5])
    assert_criteria(ours, theirs.llf - np.log(AMOUNTS).sum())


def test_gamma_criteria():
    family, means = sm.families.Gamma(LOG), fitted(2).mu
    _, likelihood = best_dispersion(lambda scale: family.loglike(AMOUNTS, means, scale=scale))
    assert_criteria(glm(PAID, family="gamma"), likelihood)


def test_poisson_criteria():
    family, means = sm.families.Poisson(), fitted(1).mu
    _, likelihood = best_dispersion(
        lambda scale: family.loglike(AMOUNTS / scale, means / scale) - len(means) * np.log(scale)
    )
    assert_criteria(glm(PAID), likelihood)


def test_the_estimated_power_has_the_highest_likelihood():
    ours = glm(PAID, family="tweedie")
    below, at, above = (
        tweedie_likelihood(AMOUNTS, fitted(power).mu, power)[1]
        for power in ours.power + np.array([-0.02, 0, 0.02])
    )
    assert at > max(below, above)
    assert_criteria(ours, at, other_parameters=2)


def test_genins_tweedie_of_r_chainladder(public_data):
    """R takes the dispersion of highest likelihood for the process error; we keep Pearson's."""
    paid = Triangle.from_cumulative(published(public_data, "GenIns").cumulative / 1_000)
    fit = glm(paid, family="tweedie")
    amounts, means = paid.incremental[paid.observed], fit.fitted[paid.observed]
    dispersion, _ = tweedie_likelihood(amounts, means, fit.power)
    process_error = fit.process_error * (dispersion / fit.dispersion) ** 0.5
    assert [fit.reserve] == printed("18,621")
    assert np.hypot(fit.parameter_error, process_error) == pytest.approx(2831.45526, rel=2e-4)
