import numpy as np
import pytest
from hypothesis import given, settings

from runoff import RunoffError, Triangle, chain_ladder, develop, glm
from tests.support.triangles import cells, growing_triangles, steady_book, typed, worked

FAMILIES = ("poisson", "gamma", "lognormal", "tweedie")


@pytest.mark.parametrize(
    ("text", "reserve"),
    [
        ("0 50 60 / 100 150 / 80", 142),
        ("_ 200 220 / 100 150 / 120", 93),
        ("100 150 / 100 150 / 100 150 / 80", 40),
        ("100 200 200 200 / 50 100 100 / 70 140 / 10", 10),
        ("100 150 140 / 100 160 / 90", 29.5333),
    ],
)
def test_the_poisson_glm_is_the_chain_ladder(text, reserve):
    fit = glm(typed(text))
    assert fit.reserve == pytest.approx(reserve, abs=1e-4)
    assert np.isfinite(fit.std_errors).all()


@pytest.mark.parametrize("family", FAMILIES[1:])
def test_a_negative_movement_is_refused_by_name(family):
    with pytest.raises(RunoffError, match=r"origin 2021 at 36 months moves by -10\.00"):
        glm(typed("100 150 140 / 100 160 / 90"), family=family)


def test_an_empty_triangle_is_refused_as_such():
    with pytest.raises(RunoffError, match="stands at zero"):
        glm(typed("0 0 / 0"))


def test_a_negative_age_has_no_likelihood():
    fit = glm(typed("100 150 140 / 100 160 / 90"))
    assert (fit.deviance, fit.aic, fit.bic) == (None, None, None)
    assert [c.term for c in fit.coefficients if c.negative] == ["36"]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_perfect_fit_has_no_error(family):
    fit = glm(typed("100 150 / 100 150 / 100 150 / 80"), family=family)
    assert (fit.reserve, fit.std_error) == pytest.approx((40, 0))


@pytest.mark.parametrize("family", ["poisson", "tweedie"])
@pytest.mark.parametrize("months", [1, 6, 12])
def test_accidents_yet_to_happen_are_left_out(family, months):
    assert glm(steady_book(months), family=family).reserve == pytest.approx(27_600)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_late_start_recovers_an_exact_pattern(family):
    increments = cells("_ _ 10 5 / _ 100 20 / 300 150 / 400")
    increments = np.insert(increments, 3, [200, 100, np.nan, np.nan], axis=0)
    increments[2, 2], increments[1, 3] = 30, 10
    reserves = glm(Triangle.from_incremental(increments), family=family).reserves
    assert reserves == pytest.approx([0, 0, 15, 30, 260])


def test_a_tail_reaches_the_cash_flows_and_the_error():
    paid = worked("work_accident")
    development = develop(paid, tail=1.05)
    fit = glm(paid, development=development)
    assert fit.future == pytest.approx(chain_ladder(paid, development=development).future)
    assert (fit.std_errors > glm(paid).std_errors).all()


@settings(max_examples=5)
@given(growing_triangles())
@pytest.mark.parametrize("family", FAMILIES)
def test_a_change_of_currency_scales_reserve_and_error(family, paid):
    fit = glm(paid, family=family)
    scaled = glm(paid.with_increments(paid.incremental * 655.957), family=family)
    expected = [655.957 * fit.reserve, 655.957 * fit.std_error]
    assert [scaled.reserve, scaled.std_error] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"family": "normal"}, "family is one of"),
        ({"power": 1.5}, "tweedie"),
        ({"family": "tweedie", "power": 3}, "from 1"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(RunoffError, match=message):
        glm(typed("100 150 / 80"), **options)


def test_an_error_that_rests_on_one_spare_cell_says_so():
    assert "barely measured" in glm(typed("100 150 165 / 110 170 / 120")).warnings[0]
    assert not glm(typed("100 150 165 170 / 110 170 180 / 120 175 / 130")).warnings


def test_a_triangle_that_is_exact_but_for_its_cents_is_a_perfect_fit():
    amounts = np.outer(1.08 ** np.arange(3), 0.6 ** np.arange(3)) * 10 ** (16 / 3)
    known = np.add.outer(range(3), range(3)) < 3
    paid = Triangle.from_incremental(np.where(known, amounts.round(2), np.nan))
    fit = glm(paid, family="tweedie")
    assert (fit.reserve, fit.deviance) == pytest.approx((amounts[~known].sum(), 0))
