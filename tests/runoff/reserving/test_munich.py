import pytest
from pytest import approx

from runoff import RunoffError, Triangle, develop, incurred_chain_ladder, mack, munich
from tests.support.triangles import printed, published, typed, worked

PAID, INCURRED = worked("work_accident"), worked("work_accident", "incurred")


def test_the_chain_ladder_on_incurred():
    assert [incurred_chain_ladder(PAID, INCURRED).reserve] == printed("72,698.55")


def test_the_worked_example():
    result = munich(PAID, INCURRED)
    assert [result.paid.correlation, result.incurred.correlation] == printed("0.25775 0.05552")
    assert [result.paid.reserve, result.incurred.reserve] == printed("57,022.78 68,235.74")


def test_quarg_and_mack(public_data):
    triangles = [published(public_data, "MCL", name) for name in ("MCLpaid", "MCLincurred")]
    result = munich(*triangles, last_sigma=0.1)
    paid, incurred = result.paid, result.incurred
    assert [triangle.latest.sum() for triangle in triangles] == [25_525, 29_694]
    assert [paid.correlation, incurred.correlation] == printed("0.636 0.4362")
    assert [paid.ultimates.sum(), incurred.ultimates.sum()] == printed("32,371 32,688")
    assert list(paid.ultimates) == printed(
        "2131.000 2382.512 4597.066 6119.269 4937.412 4655.543 7548.518"
    )
    assert list(incurred.ultimates) == printed(
        "2174.000 2443.520 4628.803 6175.985 4950.330 4665.171 7649.759"
    )
    assert list(incurred.ratios) == printed(
        "0.5325822 0.8488621 0.9275964 0.9450735 0.9491744 0.9598792 0.9802208"
    )
    assert list(paid.rhos) == printed(
        "14.9430129 4.9899464 2.1665565 1.6186098 1.7910011 0.2359799 0.1966189"
    )
    assert list(incurred.rhos) == printed(
        "5.7107795 3.8192859 1.9184007 1.4606629 1.6370399 0.2219648 0.2494577"
    )


def test_a_constant_ratio_of_paid_to_incurred_leaves_mack():
    result, plain = munich(PAID, Triangle.from_cumulative(2 * PAID.cumulative, 1997)), mack(PAID)
    assert result.paid.reserves == approx(plain.reserves)
    assert result.paid.std_error == approx(plain.std_error)


def test_each_side_has_its_own_tail():
    plain = munich(PAID, INCURRED)
    tailed = munich(PAID, INCURRED, development=develop(PAID, tail=1.2))
    assert tailed.paid.ultimates == approx(1.2 * plain.paid.ultimates)
    assert tailed.incurred.ultimates == approx(plain.incurred.ultimates)


@pytest.mark.parametrize("method", [munich, incurred_chain_ladder])
def test_triangles_of_other_origins_are_refused(method):
    with pytest.raises(RunoffError, match="same origins"):
        method(typed("100 150 / 80"), typed("160 160 / 130", first_origin=2020))


@pytest.mark.parametrize("method", [munich, incurred_chain_ladder])
def test_a_refusal_says_when_it_is_the_incurred_triangles(method):
    with pytest.raises(RunoffError, match="On incurred: The factor from 12"):
        method(typed("100 150 / 80"), typed("0 160 / 130"))


def test_a_bare_part_year_has_its_share_of_the_incurred_ultimate():
    paid, incurred = (typed(text, elapsed_share=0.5) for text in ("20 180 / 20", "120 200 / 120"))
    assert incurred_chain_ladder(paid, incurred).ultimates == approx([200, 100])


def test_corrections_that_overshoot_are_pointed_out(public_data):
    paid, incurred = (
        Triangle.from_incremental(
            published(public_data, "austri1autoBI7895", name).cumulative, 1978
        )
        for name in ("paid", "incur")
    )
    result = munich(paid, incurred).paid
    assert result.reserves[3] < 0 and "take origin 1981" in result.warnings[0]
    assert munich(PAID, INCURRED).paid.warnings == ()
