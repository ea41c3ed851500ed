import os
from dataclasses import replace

import numpy as np
import pytest

from runoff import Law, Layer, QuotaShare, RunoffError, StopLoss, loss_model, reinsure
from runoff.reinsurance.cession import cede
from runoff.reinsurance.loss_model import Attritional, Catastrophe
from runoff.reinsurance.pricing import Loading
from runoff.reinsurance.programme import apply_programme
from runoff.severity.copulas import Copula
from runoff.severity.counts import Count
from runoff.severity.distributions import Severity

SIZES = Law("lognormal", 16.15, 0.81)
MODEL = loss_model(SIZES, count=98.75, count_sd=64.62)
REFERENCE = [
    (20e6, 380e6, 294_942_857, 217_301_745),
    (25e6, 390e6, 211_263_039, 164_350_264),
    (400e6, 600e6, 24_418, 2_065_087),
]
FEW = loss_model(Law("pareto", 3, 10), count=4)


@pytest.fixture(scope="module")
def years():
    return MODEL.simulate(years=40_000, seed=1, listed_above=20e6)


@pytest.mark.parametrize(("priority", "limit", "mean", "sd"), REFERENCE)
def test_reference_layers_by_formula(priority, limit, mean, sd):
    assert MODEL.layer_moments(priority, limit) == pytest.approx((mean, sd), abs=0.5)


@pytest.mark.parametrize(("priority", "limit", "mean", "sd"), REFERENCE)
def test_simulated_prices_are_within_their_standard_error(years, priority, limit, mean, sd):
    ceded = reinsure(years, [Layer(priority, limit)]).recoveries[0]
    assert ceded.mean() == pytest.approx(mean, abs=2 * sd / len(ceded) ** 0.5)
    if mean > sd:  # A layer reached ten times in all says little about its sd.
        assert ceded.std() == pytest.approx(sd, rel=0.02)


def test_a_typical_tower_is_paid_at_its_rates_and_seldom_passes_its_first_layer(years):
    terms = [(20e6, 380e6, 0.033), (400e6, 600e6, 0.0077), (1000e6, 3000e6, 0.0018)]
    tower = [Layer(priority, limit, premium_rate=rate) for priority, limit, rate in terms]
    ceded = reinsure(years, tower, premium=10e9)
    assert ceded.premiums[:, 0] == pytest.approx([330e6, 77e6, 18e6])
    assert (ceded.recoveries > 0).mean(axis=1) == pytest.approx([1, 0.0003, 0], abs=0.006)


def test_following_totals_alone_leaves_the_same_net_years():
    losses = FEW.simulate(years=2000)
    treaties = [
        Layer(12, 10, reinstatements=(1.0,), pro_rata_time=True, premium=3),
        Layer(15, 20, order=2, annual_deductible=2, placed=0.7, reinstatements=(0.5,), premium=2),
        QuotaShare(0.3, order=3, profit_commission=0.2),
        StopLoss(0.5, 0.2, order=4),
    ]
    by_loss, by_year = (apply_programme(treaties, losses, 90.0, by_loss=b) for b in (True, False))
    assert np.allclose(by_year.cost, by_loss.cost)


def test_simulated_losses_are_dated_evenly_and_in_order():
    losses = FEW.simulate(years=2000)
    assert (np.diff(losses.year + losses.dates) > 0).all()
    assert np.quantile(losses.dates, [0, 0.3, 1]) == pytest.approx([0, 0.3, 1], abs=0.02)


def test_errors_of_simulated_prices_are_as_large_as_their_standard_error():
    mean, sd = FEW.layer_moments(15, 30)
    ceded = reinsure(FEW.simulate(years=200 * 500, seed=2), [Layer(15, 30)]).recoveries
    errors = (ceded.reshape(200, 500).mean(axis=1) - mean) / (sd / 500**0.5)
    assert abs(errors.mean()) < 0.2
    assert errors.std() == pytest.approx(1, abs=0.15)


def test_annual_terms_agree_with_gemacts_fft():
    # Pure premiums from gemact 1.3.0, as printed by `python -m benchmarks.reinsurance`.
    fft = {
        Layer(20e6, 30e6, annual_deductible=150e6, annual_limit=300e6): 97_267_928,
        Layer(50e6, 50e6, reinstatements=(1.0, 0.5)): 26_112_690,
        Layer(100e6, 100e6, annual_deductible=10e6, reinstatements=(1.0,)): 5_070_528,
    }
    model = replace(MODEL, count=Count(98.75, 1 / 2))
    losses = model.simulate(years=40_000, seed=3, listed_above=20e6)
    for layer, premium in fft.items():
        cession = cede(layer, losses)
        balance = cession.recoveries - premium * (1 + cession.reinstated)
        assert abs(balance.mean()) < 3 * balance.std() / 200
        ours = Loading("sd", 0.0).upfront(cession.recoveries, cession.reinstated)
        assert ours == pytest.approx(premium, rel=0.05)


@pytest.mark.parametrize(
    ("small", "cv"),
    [
        (Attritional(Count(100.0), 50.0, claim_cv=3.0), (10 / 100) ** 0.5),
        (Attritional(Count(1e6, 0.01), 50.0, mean_cost_cv=0.2), (1.01 * 1.04 - 1) ** 0.5),
    ],
)
def test_the_attritional_total_has_the_moments_of_its_sum(small, cv):
    totals = replace(FEW, attritional=small).simulate(years=40_000).attritional
    assert totals.mean() == pytest.approx(50 * small.count.mean, rel=0.005)
    assert totals.std() / totals.mean() == pytest.approx(cv, rel=0.02)


def test_a_catastrophe_costs_its_share_of_the_market_loss():
    storm = Catastrophe("Storm", Count(0.5), Severity(Law("pareto", 4, 3000)), share=0.01)
    model = replace(FEW, catastrophes=(storm,))
    losses = model.simulate(years=40_000)
    assert losses.totals.mean() == pytest.approx(4 * 15 + 0.5 * 40, rel=0.01)
    mean, sd = model.layer_moments(35, 50, events=True)
    simulated = cede(Layer(35, 50, per="event"), losses).recoveries.mean()
    assert simulated == pytest.approx(mean, abs=3 * sd / 200)


def test_a_copula_makes_the_two_counts_move_together():
    model = replace(FEW, attritional=Attritional(Count(100.0), 1.0), copula=Copula("gaussian", 0.5))
    losses = model.simulate(years=10_000)
    counts = np.bincount(losses.year, minlength=10_000)
    assert np.corrcoef(counts, losses.attritional)[0, 1] == pytest.approx(0.5**0.5, abs=0.03)


def test_a_policy_limit_makes_an_infinite_mean_finite():
    law = Law("pareto", 0.5, 1)
    assert loss_model(law, count=2).layer_moments(0) == (np.inf, np.inf)
    capped = loss_model(law, count=2, policy_limit=100)
    assert capped.layer_moments(0)[0] == pytest.approx(2 * 19)
    assert capped.simulate(years=1000).amounts.max() == 100


def test_the_years_do_not_depend_on_the_threads(monkeypatch):
    several = FEW.simulate(years=10_000)
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    assert np.array_equal(FEW.simulate(years=10_000).totals, several.totals)


@pytest.mark.parametrize(
    ("law", "options", "cause"),
    [
        (Law("normal", 0, 1), {}, "not 'normal'"),
        (Law("gamma", -1, 1), {}, "No gamma law"),
        (SIZES, {"count_sd": 1}, "`count_sd` must exceed Poisson's 2"),
    ],
)
def test_an_impossible_model_is_refused(law, options, cause):
    with pytest.raises(RunoffError, match=cause):
        loss_model(law, count=4, **options)


def test_a_spliced_severity_repeats_each_observed_claim_alike_and_caps_its_tail():
    severity = Severity(Law("pareto", 2, 100), 400, np.array([90.0, 50, 20]), body_share=0.6)
    drawn = severity.draw(400_000, np.random.default_rng(1))
    found = [*((drawn == amount).mean() for amount in (20, 50, 90, 400)), (drawn > 200).mean()]
    # Three standard errors. The tail has 40% of the claims, and exceeds x with (100 / x)².
    assert found == pytest.approx([0.2, 0.2, 0.2, 0.4 / 16, 0.4 / 4], abs=0.002)
