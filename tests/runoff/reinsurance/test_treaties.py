from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runoff import Layer, QuotaShare, RunoffError, StopLoss, Surplus, reinsure
from runoff.reinsurance.cession import cede
from runoff.reinsurance.losses import Losses

amounts = st.floats(1, 1000)
claims = st.lists(amounts, max_size=20)
layers = st.builds(
    Layer,
    amounts,
    amounts,
    annual_deductible=st.just(0.0) | amounts,
    annual_limit=st.just(np.inf) | amounts,
    reinstatements=st.sampled_from([None, (), (1.0, 0.5)]),
    placed=st.floats(0, 1),
)


def recovered(losses, *treaties, **options):
    return reinsure(losses, treaties, **options).recoveries[:, 0].tolist()


def one_year(sizes, **columns):
    count = len(sizes)
    usual = {"times": np.zeros(count), "is_event": np.zeros(count, dtype=bool)}
    year = np.zeros(count, dtype=np.int64)
    sizes = np.array(sizes, dtype=float)
    return Losses(attritional=np.zeros(1), year=year, amounts=sizes, **usual | columns)


def test_each_layer_of_a_tower_sees_the_gross_claim():
    tower = Layer(20, 30, reinstatements=(1.0,)), Layer(50, 50, reinstatements=(1.0,))
    assert recovered([100, 60, 90], *tower) == [60, 100]


def test_each_reinstatement_has_its_own_rate():
    layer = Layer(100_000, 500_000, reinstatements=(1.0, 0.5), premium=1000)
    year = reinsure([500_000, 300_000], [layer])
    assert year.recoveries.item() == 600_000
    assert year.premiums.item() == pytest.approx(1000 + 1100)


def test_the_last_limit_is_not_reinstated():
    year = reinsure([99] * 5, [Layer(10, 10, reinstatements=(1.0,), premium=3, placed=0.5)])
    assert (year.recoveries.item(), year.premiums.item()) == (10, 3)


def test_reinstatements_pro_rata_to_time():
    layer = Layer(0, 100, reinstatements=(1.0,), pro_rata_time=True)
    cession = cede(layer, one_year([60, 80], times=np.array([0.25, 0.5])))
    assert cession.reinstated.item() == pytest.approx(0.6 * 0.75 + 0.4 * 0.5)


@pytest.mark.parametrize(("limit", "expected"), [(100, 45), (40, 40)])
def test_the_annual_deductible_comes_before_the_annual_limit(limit, expected):
    layer = Layer(20, 30, annual_deductible=25, annual_limit=limit)
    assert recovered([100, 30, 90], layer) == [expected]


def test_a_per_event_layer_adds_up_an_event_and_a_per_risk_layer_ignores_catastrophes():
    is_event = np.array([False, False, False, True])
    losses = one_year([30, 40, 60, 500], events=np.array([0, 0, 1, 2]), is_event=is_event)
    assert cede(Layer(50, 100, per="event"), losses).recoveries.item() == 20 + 10 + 100
    assert cede(Layer(50, 100), losses).recoveries.item() == 10


def test_an_index_clause_raises_priority_and_limit():
    losses = one_year([130, 400], indexation={"wages": 1.2})
    ceded = cede(Layer(100, 200, index_clause="wages"), losses).of_losses
    assert ceded == pytest.approx([130 - 120, 240])


def test_the_inuring_order_decides_what_a_treaty_sees():
    assert recovered([100], Layer(20, order=2), QuotaShare(0.5)) == [30, 50]
    assert recovered([100], Layer(20), QuotaShare(0.5, order=2)) == [80, 10]


def test_a_surplus_cedes_each_risk_its_own_share():
    surplus = Surplus(retention=100, capacity=300)
    assert recovered([50, 50, 50], surplus, sums_insured=[80, 200, 1000]) == [0 + 25 + 15]
    with pytest.raises(RunoffError, match="sum_insured"):
        recovered([50], surplus)


def test_a_stop_loss_covers_a_band_of_loss_ratios():
    cover = StopLoss(1.1, 0.3)
    ceded = [recovered([total], cover, premium=200)[0] for total in (210, 250, 900)]
    assert ceded == pytest.approx([0, 30, 60])


def test_profit_commission_and_losses_carried_forward():
    treaty = QuotaShare(1.0, commission=0.2, profit_commission=0.5, reinsurer_expenses=0.1)
    ceded = np.array([50.0, 100, 60, 30])  # Profits of 20, -30, 10 and 40.
    assert treaty.commissions(100, ceded) == pytest.approx([30, 20, 25, 40])
    assert treaty.commissions(100, ceded, consecutive=True) == pytest.approx([30, 20, 20, 30])
    behind = replace(treaty, loss_brought_forward=15)
    assert behind.commissions(100, ceded) == pytest.approx([22.5, 20, 20, 32.5])


@given(claims, layers, st.floats(0, 1), amounts, st.permutations([1, 2, 3, 4]))
def test_ceded_plus_net_is_gross(losses, layer, share, retention, orders):
    kinds = layer, QuotaShare(share), Surplus(retention, 500), StopLoss(0.5, 1)
    treaties = [replace(kind, order=order) for kind, order in zip(kinds, orders, strict=True)]
    year = reinsure(losses, treaties, premium=2000, sums_insured=[2 * loss for loss in losses])
    assert year.recoveries.sum() + year.net.item() == pytest.approx(sum(losses))
    assert min(year.recoveries.min(), year.net.item()) >= -1e-9


@given(claims, amounts, amounts, amounts)
def test_a_layer_split_in_two_cedes_the_same(losses, priority, first, second):
    parts = recovered(losses, Layer(priority, first), Layer(priority + first, second))
    whole = recovered(losses, Layer(priority, first + second))
    assert sum(parts) == pytest.approx(whole[0], abs=1e-9)


@given(claims, layers, amounts)
def test_cession_falls_as_the_priority_rises(losses, layer, rise):
    higher = replace(layer, priority=layer.priority + rise)
    assert recovered(losses, higher)[0] <= recovered(losses, layer)[0] + 1e-9


@pytest.mark.parametrize(
    ("treaties", "cause"),
    [
        ([Layer(20, 40), Layer(50, 50)], "40 xs 20 and 50 xs 50 overlap from 50 to 60"),
        ([QuotaShare(0.6, name="A"), QuotaShare(0.6, name="B")], "'A' and 'B' cede more"),
        ([Layer(20, name="A"), QuotaShare(0.5, name="B")], "'A' and 'B' .* must apply first"),
        ([StopLoss(1.0)], "needs the year's `premium`"),
        ([Layer(20, index_clause="wages")], "'wages' needs payment dates"),
    ],
)
def test_an_unsound_programme_is_refused(treaties, cause):
    with pytest.raises(RunoffError, match=cause):
        reinsure([100], treaties)


def test_two_halves_of_one_layer_do_not_overlap():
    assert recovered([100], Layer(20, 40, placed=0.5), Layer(20, 40, placed=0.5)) == [20, 20]


@pytest.mark.parametrize("losses", [[np.nan], [-1], [[1, 2]], ["a"]])
def test_claims_that_are_not_amounts_are_refused(losses):
    with pytest.raises(RunoffError, match="Claims are a list of amounts"):
        reinsure(losses, [Layer(20)])
