from dataclasses import replace

import numpy as np
from pytest import approx

from runoff.inflation.curve import Curve
from runoff.inflation.economy import Economy
from runoff.inflation.obligations import certain_claims, simulate_obligations
from runoff.inflation.short_rate import HullWhite

ECONOMY = Economy(
    period_months=12,
    growth=np.array([1.03, 1.05, 1.08]),
    payment_years=np.array([0.5, 1.5, 2.5]),
    curve=Curve.flat(0.04),
)


def simulate(payments, *economies, draws=100_000):
    claims = certain_claims(np.array(payments, dtype=float))
    return simulate_obligations(claims, economies, draws=draws, seed=1)


def test_with_no_risk_each_obligation_is_its_sum_by_hand():
    (found,) = simulate([100, 50, 10], ECONOMY, draws=3)
    assert found.lifetime == approx([103 + 52.5 + 10.8] * 3)
    assert found.next_year == approx([103] * 3)
    assert found.year_end == approx([103 * 1.04**0.5 + 52.5 / 1.04**0.5 + 10.8 / 1.04**1.5] * 3)
    assert found.discounted_ultimate == approx(found.year_end / 1.04)


def test_a_late_payment_bears_every_year_s_inflation_but_the_year_end_only_the_first():
    (found,) = simulate([0, 0, 100], replace(ECONOMY, price_volatility=0.1))
    assert np.log(found.lifetime).std() == approx(0.1 * 3**0.5, rel=0.01)
    assert np.log(found.year_end).std() == approx(0.1, rel=0.01)
    assert found.lifetime.mean() == approx(108, rel=0.002)
    scr = 108 / 1.04**2.5 * (np.exp(2.5758 * 0.1 - 0.005) - 1)
    assert np.quantile(found.one_year_losses, 0.995) == approx(scr, rel=0.03)


def test_quarters_add_up_to_a_year_of_volatility():
    quarters = Economy(
        period_months=3, growth=np.ones(8), payment_years=np.arange(1, 9) / 4, price_volatility=0.1
    )
    (found,) = simulate([0] * 7 + [100], quarters)
    assert np.log(found.year_end).std() == approx(0.1, rel=0.01)
    assert np.log(found.lifetime).std() == approx(0.1 * 2**0.5, rel=0.01)


def test_the_real_world_drift_applies_until_the_year_end_and_not_to_the_market_value():
    neutral, real = simulate([100, 0, 100], ECONOMY, replace(ECONOMY, real_world_premium=0.01))
    assert real.discounted_ultimate[0] == neutral.discounted_ultimate[0]
    assert real.year_end[0] == approx(neutral.year_end[0] * np.exp(0.01))
    assert real.lifetime[0] == approx(103 * np.exp(0.01) + 108 * np.exp(0.03))


def test_interest_risk_moves_only_the_closing_best_estimate_and_ignores_inflation():
    interest = HullWhite(volatility=0.02, speed=0.4, risk_neutral_speed=0.3)
    rates, prices = simulate(
        [0, 0, 100], replace(ECONOMY, interest=interest), replace(ECONOMY, price_volatility=0.1)
    )
    spread = 0.02 * np.sqrt((1 - np.exp(-0.8)) / 0.8) * (1 - np.exp(-0.45)) / 0.3
    assert np.log(rates.year_end).std() == approx(spread, rel=0.01)
    assert np.ptp(rates.discounted_ultimate) == approx(0)
    assert abs(np.corrcoef(rates.year_end, prices.year_end)[0, 1]) < 0.01


def test_a_point_of_inflation_is_added_to_each_year_s_rate():
    growth = replace(ECONOMY, growth=np.array([1.03, 1.03 * 1.05])).with_inflation_shifted(0.01)
    assert growth.growth == approx([1.04, 1.04 * 1.06])
