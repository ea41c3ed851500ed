from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runoff import Law, Layer, QuotaShare, RunoffError, StopLoss, efficient_frontier, loss_model
from runoff.reinsurance import sweep
from runoff.reinsurance.cession import cede, cede_yearly
from runoff.reinsurance.loss_model import Catastrophe
from runoff.reinsurance.losses import Losses
from runoff.reinsurance.moments import tail_measures
from runoff.reinsurance.optimiser import Candidate, Comparison, efficient
from runoff.reinsurance.pricing import Loading
from runoff.reinsurance.programme import apply_programme
from runoff.severity.counts import Count
from runoff.severity.distributions import Severity
from runoff.summary import expected_shortfall, quantile

MODEL = loss_model(Law("pareto", 2.2, 10), count=6, count_sd=4)
YEARS = MODEL.simulate(years=4000, seed=1)
GRID = [Layer(priority, limit) for priority in (20, 0, 12, 40) for limit in (8, 30, 200, np.inf)]
STORM = Catastrophe("Storm", Count(0.3), Severity(Law("pareto", 3, 50)), share=1.0)
STORMY = replace(
    replace(MODEL, catastrophes=(STORM,)).simulate(years=2000), indexation={"wages": 1.1}
)
WITH_TERMS = [
    Layer(15, 30, annual_deductible=5, reinstatements=(1.0, 0.5), placed=0.8),
    Layer(15, 30, annual_limit=50, index_clause="wages", placed=0.6),
    Layer(15, 30, reinstatements=(1.0,), index_clause="wages"),
    Layer(30, 100, per="event"),
    Layer(30),
]


def test_each_layer_is_measured_as_plain_numpy_would(monkeypatch):
    monkeypatch.setattr(sweep, "_BATCH_LAYERS", 5)
    found = efficient_frontier(YEARS, GRID, loading=0.2, expense_rate=0.1, income=150)
    for position, layer in enumerate(GRID):
        ceded = np.bincount(YEARS.year, np.clip(YEARS.amounts - layer.priority, 0, layer.limit))
        ceded = np.pad(ceded, (0, 4000 - len(ceded)))
        premium = (ceded.mean() + 0.2 * ceded.std(ddof=1)) / 0.9
        loss = np.sort(YEARS.totals - ceded + premium - 150)
        expected = premium, -loss.mean(), loss.std(ddof=1), np.quantile(loss, 0.995)
        columns = found.premium, found.mean, found.sd, found.var, found.tvar
        assert [c[position] for c in columns] == pytest.approx(
            [*expected, loss[-20:].mean()], abs=1e-6
        )


@pytest.mark.parametrize("layer", WITH_TERMS)
def test_yearly_cessions_are_those_found_loss_by_loss(layer):
    yearly, by_loss = cede_yearly(layer, STORMY), cede(layer, STORMY)
    for name in ("recoveries", "reinstated", "before_annual_terms", "is_pierced"):
        assert np.allclose(getattr(yearly, name), getattr(by_loss, name))


@pytest.mark.parametrize("loading", [Loading("mean", 0.3), Loading("capital", 0.06, 0.1)])
@pytest.mark.parametrize("after", [{}, {"later": (StopLoss(1.0, 0.5, order=3),), "capital": 20.0}])
def test_the_sweep_agrees_with_applying_treaties_in_turn(loading, after):
    earlier = (QuotaShare(0.2, commission=0.2, profit_commission=0.1),)
    comparison = Comparison(losses=STORMY, loading=loading, premium=200.0, earlier=earlier, **after)
    shares = None, QuotaShare(0.3, commission=0.25)
    candidates = [Candidate((layer,), share) for layer in WITH_TERMS for share in shares]
    for candidate, swept in zip(candidates, comparison.measure_all(candidates), strict=True):
        assert astuple(swept) == pytest.approx(astuple(comparison.measure(candidate)))


def test_a_tower_is_priced_like_the_one_layer_that_it_makes():
    comparison = Comparison(losses=YEARS, loading=Loading("sd", 0.2))
    tower = comparison.measure(Candidate((Layer(20, 30), Layer(50, 50))))
    assert tower.mean == pytest.approx(comparison.measure(Candidate((Layer(20, 80),))).mean)


def test_the_loading_implied_by_quotes_gives_them_back():
    tower = Layer(20, 30, premium=20.0), Layer(50, 50, premium=9.0, reinstatements=(1.0,))
    outcome = apply_programme(tower, YEARS)
    loading = Loading("sd", 0.0, 0.1).implied_by(outcome.accounts)
    repriced = Comparison(losses=YEARS, loading=loading).measure(Candidate(tower))
    assert repriced.mean == pytest.approx(-outcome.cost.mean())


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=25))
def test_the_frontier_is_exactly_the_points_that_are_not_dominated(points):
    def is_dominated(mean, risk):
        return any(m >= mean and r <= risk and (m, r) != (mean, risk) for m, r in points)

    flags = efficient(*np.array(points, dtype=float).T)
    assert flags.tolist() == [not is_dominated(*point) for point in points]


@given(st.integers(2, 3000), st.sampled_from([0.5, 0.9, 0.995, 0.999]), st.booleans())
def test_tail_measures_are_those_of_a_full_sort(count, level, tied):
    values = np.random.default_rng(count).normal(size=count).round(0 if tied else 9)
    expected = quantile(values, level), expected_shortfall(values, level)
    assert tail_measures(values, level) == pytest.approx(expected)
    claims = np.random.default_rng(1).exponential(size=count).round(0 if tied else 9)
    losses = Losses(attritional=values, year=np.arange(count), amounts=claims, is_event=claims < 0)
    net = sweep.net_measures([Layer(0)], losses, losses.totals, level)[0][2:]
    assert net == pytest.approx((values.mean(), values.std(ddof=1), *expected), abs=1e-7)


def test_the_best_layer_under_each_kind_of_constraint():
    found = efficient_frontier(YEARS, GRID, loading=0.2, risk="tvar")
    cap, floor = np.median(found.tvar), np.median(found.mean)
    capped, floored = (
        GRID.index(found.best(**c)) for c in ({"max_risk": cap}, {"min_result": floor})
    )
    assert found.mean[capped] == found.mean[found.tvar <= cap].max()
    assert found.tvar[floored] == found.tvar[found.mean >= floor].min()
    assert found.efficient[[capped, floored]].all()
    with pytest.raises(RunoffError, match="No layer meets the constraint"):
        found.best(max_risk=0)
