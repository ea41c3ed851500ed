import numpy as np
import pytest
from pytest import approx

from runoff import (
    RunoffError,
    additive,
    benktander,
    bornhuetter_ferguson,
    cape_cod,
    chain_ladder,
    develop,
    expected_loss_ratio,
    trended_loss_ratio,
)
from tests.support.triangles import printed, typed, worked, worked_premium

PAID, PREMIUM = worked("work_accident"), worked_premium()


def test_the_worked_example():
    trended, pooled = trended_loss_ratio(PAID, PREMIUM), cape_cod(PAID, PREMIUM)
    assert [expected_loss_ratio(PAID, PREMIUM).reserve] == printed("50,389.31")
    assert [trended.loss_ratio, trended.reserve] == printed("1.2070 98,097.80")
    assert [additive(PAID, PREMIUM).reserve] == printed("55,005.47")
    assert [bornhuetter_ferguson(PAID, PREMIUM, loss_ratio=0.9).reserve] == printed("50,922.64")
    assert [pooled.loss_ratio, pooled.reserve] == printed("0.958359 54,224.63")


def test_a_line_that_overshoots_every_age_is_pointed_out():
    levelling = typed("100 190 200 200 / 100 190 200 / 100 190 / 100")
    assert "reaches 88%" in trended_loss_ratio(levelling, [250] * 4).warnings[-1]
    assert not trended_loss_ratio(typed("100 150 200 / 100 150 / 100"), [250] * 3).warnings


def test_the_studys_trended_reserve_is_that_of_another_ratio():
    assert [expected_loss_ratio(PAID, PREMIUM, loss_ratio=1.021).reserve] == printed("65,279")


def test_benktander_weighs_the_chain_ladder_by_the_share_paid():
    ladder = chain_ladder(PAID)
    share = PAID.latest / ladder.ultimates
    expected = share * ladder.reserves + (1 - share) ** 2 * 0.9 * PREMIUM
    assert benktander(PAID, PREMIUM, loss_ratio=0.9).reserves == approx(expected)


def test_an_origin_with_nothing_paid_gets_its_unpaid_share_of_premium():
    result = bornhuetter_ferguson(typed("100 150 / 0"), [200, 200], loss_ratio=0.75)
    assert result.reserves == approx([0, 50])


def test_cape_cod_with_trend_and_decay_by_hand():
    result = cape_cod(typed("100 150 / 120"), [200, 300], trend=0.1, decay=0.5)
    ratio = (0.5 * 150 * 1.1 + 120) / (0.5 * 200 + 300 / 1.5)
    assert (result.loss_ratio, result.reserve) == approx((ratio, ratio * 100))


@pytest.mark.parametrize("method", [expected_loss_ratio, trended_loss_ratio, additive, cape_cod])
def test_a_tail_raises_the_loss_ratio(method):
    tailed = method(PAID, PREMIUM, development=develop(PAID, tail=1.1))
    assert tailed.loss_ratio == approx(1.1 * method(PAID, PREMIUM).loss_ratio)


def test_an_origin_without_premium_keeps_the_chain_ladder_and_says_so():
    result = bornhuetter_ferguson(
        typed("100 150 180 / 100 150 / 80"), [1, np.nan, 360], loss_ratio=1
    )
    assert result.reserves == approx([0, 30, 160])
    assert "2022 has no premium" in result.warnings[0]


def test_a_loss_ratio_below_what_is_paid_is_pointed_out():
    result = expected_loss_ratio(typed("100 150 / 160"), [200, 200])
    assert result.reserve == approx(-10)
    assert "2022 has already paid more" in result.warnings[0]


@pytest.mark.parametrize(
    ("premium", "loss_ratio", "cause"),
    [
        ([200], 0.7, "2 values, one per origin"),
        ([200, -1], 0.7, "origin 2022 is negative"),
        ([0, 0], 0.7, "No origin has any premium"),
        ([200, np.inf], 0.7, "infinite"),
        (["a", "b"], 0.7, "must be numbers"),
        ([200, 200], 75, "write 75% as 0.75"),
    ],
)
def test_wrong_inputs_are_refused(premium, loss_ratio, cause):
    with pytest.raises(RunoffError, match=cause):
        bornhuetter_ferguson(typed("100 150 / 80"), premium, loss_ratio=loss_ratio)
