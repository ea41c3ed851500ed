import numpy as np
import pytest
from scipy import stats

import runoff
from runoff.capital.margins import joined_margin


def test_a_single_payment_at_year_three():
    """The best estimate grows with interest as fast as its cost is discounted."""
    found = runoff.risk_margin(100, [1000], payment_years=[3], discount=0.05, cost_of_capital=0.06)
    assert found.scrs == pytest.approx([100, 105, 110.25])
    assert found.margin == pytest.approx(3 * 6 / 1.05)


def test_a_geometric_run_off_with_decay_is_a_geometric_series():
    flows = 0.7 ** np.arange(120)
    found = runoff.risk_margin(100, flows, discount=0.02, cost_of_capital=0.0475, decay=0.96)
    assert found.margin == pytest.approx(4.75 / 1.02 / (1 - 0.7 * 0.96 / 1.02))


def test_the_decay_stops_at_its_floor():
    terms = {"discount": 0.0, "cost_of_capital": 0.1, "decay": 0.6, "decay_floor": 0.5}
    assert runoff.risk_margin(10, [0, 0, 0, 5], **terms).costs == pytest.approx([1, 0.6, 0.5, 0.5])


def test_quarterly_payments_hold_capital_by_whole_years():
    dates = (np.arange(6) + 0.5) / 4
    found = runoff.risk_margin(60, np.ones(6), payment_years=dates, discount=0, cost_of_capital=0.1)
    assert found.scrs == pytest.approx([60, 20])


def test_late_recoveries_never_make_capital_negative():
    found = runoff.risk_margin(10, [100, -20, 0], discount=0.0, cost_of_capital=0.1)
    assert found.scrs.tolist() == [10, 0]


def test_a_long_line_is_no_longer_diversified_once_a_short_one_has_run_off():
    short, long = (
        runoff.risk_margin(scr, flows, discount=0.0, cost_of_capital=0.1)
        for scr, flows in [(30, [1]), (40, [0, 0, 1])]
    )
    assert joined_margin([short, long], np.eye(2), scr=50) == pytest.approx(5 + 4 + 4)
    assert joined_margin([short, long], np.eye(2), scr=55) == pytest.approx(1.1 * 13)


@pytest.mark.parametrize(
    ("flows", "rate", "reason"), [([-5], 0.06, "not positive"), ([5], 6, "6% is 0.06")]
)
def test_what_has_no_margin_is_refused(flows, rate, reason):
    with pytest.raises(runoff.RunoffError, match=reason):
        runoff.risk_margin(10, flows, discount=0.0, cost_of_capital=rate)


def test_the_risk_adjustment_of_a_lognormal_reserve():
    law = stats.lognorm(0.3, scale=1000)
    draws = law.ppf((np.arange(100_000) + 0.5) / 100_000)
    assert runoff.risk_adjustment(draws, 0.8) == pytest.approx(law.ppf(0.8) - law.mean(), rel=1e-3)
    assert runoff.risk_adjustment(draws, 0.5) == 0
