"""Each diagnostic against published figures, or against scipy and statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from runoff import develop, diagnose
from tests.support.triangles import printed, published, typed, worked

PAID = worked("work_accident")
ROWS, AGES = np.nonzero(PAID.observed)
AMOUNTS = PAID.incremental[ROWS, AGES]
DESIGN = np.column_stack([np.eye(11)[ROWS], np.eye(11)[AGES, 1:]])
# The two corners are fitted exactly, and so have no residual.
FREE = (ROWS < 10) & (AGES < 10)


@pytest.fixture(scope="module")
def checked():
    return diagnose(PAID)


@pytest.fixture(scope="module")
def poisson():
    return sm.GLM(AMOUNTS, DESIGN, sm.families.Poisson()).fit(scale="X2", tol=1e-13)


def leverages(fit):
    return fit.get_hat_matrix_diag()[FREE]


def test_calendar_test_of_work_accident(checked):
    test = checked.calendar
    assert [test.statistic, test.mean, test.variance] == printed("15 16.477 4.648")


def test_macks_two_tests_on_raa(public_data):
    checked = diagnose(published(public_data, "RAA"))
    calendar, correlation = checked.calendar, checked.correlation
    assert [calendar.statistic, calendar.mean, calendar.variance] == printed("14 12.875 3.978516")
    assert list(calendar.interval(0.95)) == printed("8.965613 16.784387")
    figures = [correlation.statistic, correlation.variance, correlation.interval(0.5)[1]]
    assert figures == printed("0.06955782 0.03571429 0.1274666")
    assert checked.findings["calendar_effects"].verdict.endswith("range of 9.0 to 16.8.")
    assert checked.findings["factor_correlation"].status == "passed"


def test_link_ratios_by_hand():
    first, second = diagnose(typed("100 150 165 / 100 250 / 50 100 / 0 10 / 80")).links
    assert (len(first.starts), first.mean, first.sd, first.cv) == (3, 2.0, 0.5, 0.25)
    assert (second.mean, second.sd, second.cv) == (1.1, None, None)


def test_each_cumulative_against_the_one_before(checked):
    for age, link in enumerate(checked.links[:6]):
        starts, ends = PAID.cumulative[: 10 - age, age : age + 2].T
        line = sm.WLS(ends, sm.add_constant(starts), weights=1 / starts).fit()
        ours = [link.intercept, link.slope, link.intercept_p_value]
        assert ours == pytest.approx([*line.params, line.pvalues[0]])


def test_patterns_by_hand():
    paid, counts = typed("40 80 100 / 20 40 / 10"), typed("9 10 10 / 18 20 / 7")
    checked = diagnose(paid, development=develop(paid, tail=1.25, tail_years=1), reported=counts)
    assert checked.payment_pattern.shares == pytest.approx([0.32, 0.64, 0.8, 1])
    assert checked.findings["payment_pattern"].verdict == (
        "32.0% of the cost is paid at 12 months. It passes half by 24 months, and 95% by 48."
    )
    assert checked.findings["reporting_delay"].verdict == (
        "90.0% of the claims are known at 12 months, and 95% by 24 months."
    )
    assert "adds 25.0% and no tail" in diagnose(paid).findings["payment_pattern"].verdict


@pytest.mark.parametrize(
    ("counts", "shares"),
    [
        ("_ _ 30 / 18 20 / 7", [0.9, 1, 1]),
        ("0 0 0 / 9 10 / 7", [0.9, 1, 1]),
        ("0 8 10 / 0 4 / 0", [0, 0.8, 1]),
    ],
    ids=["only the last count of an old origin", "a new line", "none in the first year"],
)
def test_a_pattern_through_an_undefined_link(counts, shares):
    checked = diagnose(typed("40 80 100 / 20 40 / 10"), reported=typed(counts))
    assert checked.reporting_pattern.shares == pytest.approx(shares)


def test_residuals_and_their_four_tests(checked, poisson):
    residuals = poisson.resid_pearson[FREE] / np.sqrt(1 - leverages(poisson))
    assert checked.residuals.standardised() == pytest.approx(residuals, rel=1e-6)
    # The two cells of the last age but one, like those of the last origin but one, tie in size.
    residuals = residuals.round(6)
    sizes, rows, ages = np.abs(residuals), ROWS[FREE], AGES[FREE]
    for name, values, groups in [
        ("age", sizes, ages),
        ("origin", sizes, rows),
        ("calendar", residuals, rows + ages),
    ]:
        kept = np.bincount(groups)[groups] >= 3
        ranks, groups = stats.rankdata(values[kept]), groups[kept]
        expected = stats.f_oneway(*(ranks[groups == group] for group in set(groups)))
        finding = checked.findings[f"residuals_by_{name}"]
        assert finding.statistic == pytest.approx(expected.statistic)
    expected = stats.spearmanr(sizes, poisson.mu[FREE]).statistic
    assert checked.findings["residuals_by_fitted"].statistic == pytest.approx(expected, rel=0.01)


def test_ks_distance_of_the_increments(checked, poisson):
    scales = poisson.scale * (1 - leverages(poisson))
    odp = stats.gamma.cdf(AMOUNTS[FREE], poisson.mu[FREE] / scales, scale=scales)
    logs = sm.OLS(np.log(AMOUNTS), DESIGN).fit()
    spreads = np.sqrt(logs.scale * (1 - logs.get_influence().hat_matrix_diag[FREE]))
    laws = {law.family: law for law in checked.laws}
    for law, expected in [
        (laws["poisson"], stats.kstest(odp, "uniform")),
        (laws["lognormal"], stats.kstest(logs.resid[FREE] / spreads, "norm")),
    ]:
        assert (law.distance, law.p_value) == pytest.approx(tuple(expected), rel=1e-5)
    assert laws["lognormal"].quantiles[1] == pytest.approx(np.sort(logs.resid[FREE] / spreads))
