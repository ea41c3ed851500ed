import numpy as np
import pytest

from runoff import Layer
from schemas.tables import reinsurance as tables
from tests.support.large_claims import (
    PREMIUM,
    THRESHOLD,
    book,
    book_amounts,
    notes,
    priced,
    studied,
)

TOWER = """
    pricing = { loading = 0.2, expense_rate = 0.1, expense_ratio = 0.25 }
    optimiser.capital = 500_000
    treaties = [
        { name = "Low", priority = 150e3, limit = 350e3, premium_rate = 0.09 },
        { name = "High", priority = 500e3, limit = 1e6, reinstatements = [1.0], placed = 0.8 },
        { name = "Idle", priority = 20e6, limit = 20e6, premium = 30e3 },
        { name = "Share", kind = "quota_share", order = 2, share = 0.2, commission = 0.25 },
    ]
"""
PAST = book_amounts()[-10:]


@pytest.fixture(scope="module")
def output():
    return priced(TOWER, draws=20_000)


def price(output, name):
    return output.table(tables.LAYER_PRICES).filter(treaty=name).row(0, named=True)


def test_three_prices_side_by_side(output):
    low = price(output, "Low")
    assert low["burning_cost"] == pytest.approx(np.clip(PAST - 150e3, 0, 350e3).sum() / 10)
    assert low["burning_rate"] == pytest.approx(low["burning_cost"] / PREMIUM)
    assert low["mean"] == pytest.approx(low["formula"], abs=3 * low["std_error"])
    true_price = 10 * THRESHOLD**2.5 / 1.5 * (150e3**-1.5 - 500e3**-1.5)
    assert low["formula"] == pytest.approx(true_price, rel=0.3)


def test_premiums_and_rates(output):
    low, high = price(output, "Low"), price(output, "High")
    assert low["technical_premium"] == pytest.approx(low["mean"] + 0.2 * low["sd"])
    assert low["commercial_premium"] == pytest.approx(low["technical_premium"] / 0.9)
    assert low["rate_on_line"] == pytest.approx(low["upfront_premium"] / 350e3)
    assert low["rate_on_premium"] == pytest.approx(low["upfront_premium"] / PREMIUM)
    assert low["quoted_premium"] == pytest.approx(0.09 * PREMIUM)
    assert low["exhaustion"] == high["attachment"]
    paid = output.table(tables.TREATY_RESULTS).filter(treaty="High").row(0, named=True)
    total = paid["premium"] + paid["reinstatement_premium"]
    assert total == pytest.approx(0.8 * high["commercial_premium"])


def test_a_layer_that_is_paid_for_and_never_reached_is_flagged(output):
    assert output.table(tables.LAYER_PRICES)["rarely_reached"].to_list() == [False, False, True]
    assert "Idle costs 30,000 a year" in notes(output, "warning")


def test_the_net_result_adds_up(output):
    treaties, year = output.table(tables.TREATY_RESULTS), output.result
    results = output.table(tables.GROSS_AND_NET).filter(quantity="result", level=0.995)
    gross, net = results.to_dicts()
    assert gross["mean"] == pytest.approx(0.75 * PREMIUM - year.gross_claims.mean())
    assert net["mean"] == pytest.approx(gross["mean"] - treaties["net_cost"].sum())
    ceded = (year.gross_claims - year.net_claims).mean()
    assert ceded == pytest.approx(treaties["recoveries"].sum())
    loss = year.net_claims + year.ceded_premiums - year.commissions - 0.75 * PREMIUM
    assert net["var"] == pytest.approx(np.quantile(loss, 0.995))
    assert net["ruin"] == np.mean(loss > 500_000) > 0


def test_a_layer_below_the_threshold_is_not_priced_short():
    text = f"""
        large_claims.threshold = {THRESHOLD}
        optimiser.priorities = [50e3]
        treaties = [{{ name = "Working", priority = 40e3, limit = 50e3 }}]
    """
    output = priced(text, study=studied(book(), text))
    working = price(output, "Working")
    assert working["mean"] == pytest.approx(np.clip(PAST - 40e3, 0, 50e3).sum() / 10, rel=0.05)
    assert output.result.gross_claims.mean() == pytest.approx(PAST.sum() / 10, rel=0.05)


def test_a_surplus_and_a_stop_loss():
    text = f"""
        large_claims.threshold = {THRESHOLD}
        treaties = [
            {{ name = "Surplus", kind = "surplus", retention = 200e3, capacity = 1e6 }},
            {{ name = "Stop", kind = "stop_loss", order = 2, priority = 0.65, limit = 0.2 }},
        ]
    """
    output = priced(text, study=studied(book(), text))
    surplus = output.table(tables.TREATY_RESULTS).row(0, named=True)
    ceded = np.clip(PAST - 50e3, 0, 250e3).sum() / 10  # Each risk is insured for 4 times its loss.
    assert surplus["past_recoveries"] == pytest.approx(ceded, rel=0.03)
    assert surplus["recoveries"] == pytest.approx(ceded, rel=0.04)
    assert price(output, "Stop")["priority"] == pytest.approx(0.65 * (PREMIUM - surplus["premium"]))


def test_a_layer_behind_a_quota_share_has_a_formula_too():
    text = """treaties = [
        { name = "Share", kind = "quota_share", share = 0.5 },
        { name = "Net", order = 2, priority = 100e3, limit = 200e3 },
    ]"""
    net = price(priced(text, draws=10_000), "Net")
    assert net["burning_cost"] == pytest.approx(np.clip(PAST / 2 - 100e3, 0, 200e3).sum() / 10)
    assert net["mean"] == pytest.approx(net["formula"], abs=3 * net["std_error"])


def test_an_infinite_mean_is_refused_with_the_setting_that_cures_it():
    text = f"""
        large_claims.threshold = {THRESHOLD}
        treaties = [{{ name = "Cat", per = "event", priority = 1e6, limit = 1e6 }}]
        [[catastrophes]]
        name = "Quake"
        events_per_year = 0.1
        severity = "pareto"
        minimum = 1e6
        alpha = 0.9
        market_share = 0.1
    """
    output = priced(text, study=studied(book(), text))
    assert "infinite mean. Set `large_claims.policy_limit`" in notes(output, "refused")
    assert output.table(tables.RENEWAL)["advice"].item() == "none"


@pytest.mark.parametrize("priority", [120_000, 400_000])
def test_next_year_under_another_layer_is_the_same_whether_its_claims_were_listed(priority):
    year = priced('[[treaties]]\nname = "XL"\npriority = 300_000\nlimit = 200_000').result
    layer = Layer(priority, 200_000)
    moved = year.under([layer], 1.1)
    every_claim = year.basis.fitted.model.simulate(
        years=year.basis.years, seed=year.basis.context.seed("next year")
    )
    ceded = np.clip(1.1 * every_claim.amounts - priority, 0, 200_000)
    expected = np.bincount(every_claim.year, ceded, every_claim.years)
    assert moved.gross_claims == pytest.approx(1.1 * year.gross_claims)
    assert moved.gross_claims - moved.net_claims == pytest.approx(expected, abs=1e-6)
