import numpy as np
import pytest
from pytest import approx

from runoff import RunoffError, Triangle, chain_ladder
from runoff.reserving.factors import develop
from tests.support.triangles import typed

FIVE_RATIOS = typed("100 190 / 100 110 / 100 150 / 100 120 / 100 170 / 100")


@pytest.mark.parametrize(
    ("options", "factor"),
    [
        ({"window": 2}, 1.45),
        ({"drop_high": 1}, 1.375),
        ({"drop_high": 1, "drop_low": 2}, 1.6),
        ({"window": 1, "exclude": [(2025, 12)]}, 1.2),
        ({"window": 3, "drop_high": 1, "exclude": [("2025", 12)]}, 1.15),
        ({"window": 2, "drop_high": 1, "drop_low": 1}, 1.45),
    ],
)
def test_exclusions_then_window_then_trimming(options, factor):
    assert develop(FIVE_RATIOS, **options).factors == approx([factor])


def test_trimming_equal_ratios_keeps_some():
    development = develop(typed("100 150 / 100 150 / 100 150 / 80"), drop_high=1)
    assert development.factors == approx([1.5])
    assert development.weights.sum() == 2


def test_excluding_every_ratio_keeps_them_and_says_so():
    development = develop(typed("100 150 / 80"), window=1, exclude=[(2021, 12)])
    assert development.factors == approx([1.5])
    assert "Every ratio from 12 months is excluded" in development.warnings[0]


def test_a_simple_average_has_no_ratio_from_zero():
    assert develop(typed("0 50 / 100 150 / 80"), average="simple").factors == approx([1.5])


def test_one_cell_with_given_factors():
    result = chain_ladder(typed("100"), factors=[1.5], tail=1.1)
    assert result.cash_flows == approx([50, 15])


def test_a_given_tail_is_paid_evenly_over_its_years():
    assert chain_ladder(typed("100"), tail=1.3, tail_years=3).cash_flows == approx([10, 10, 10])


def one_origin(factors):
    return Triangle.from_cumulative([np.cumprod([100, *factors])])


@pytest.mark.parametrize(
    ("curve", "excess"),
    [("exponential", lambda age: 0.5**age), ("inverse_power", lambda age: age**-3.0)],
)
def test_a_fitted_tail_continues_an_exact_curve(curve, excess):
    development = develop(one_origin(1 + excess(np.arange(1, 6))), tail=curve, tail_years=4)
    assert development.tail == approx(1 + excess(np.arange(6, 10)))


def test_a_tail_is_fitted_on_the_factors_above_one_and_lists_them():
    development = develop(one_origin([1.4, 1.2, 1.0, 1.05, 0.99]), tail="exponential")
    assert development.tail_fitted_on == (12, 24, 48)
    assert development.tail[0] == approx(1.0125)
    assert "12, 24, 48" in development.warnings[0]


def test_a_slow_tail_cut_short_is_flagged():
    development = develop(one_origin(1 + 0.5 / np.arange(1, 6)), tail="inverse_power")
    assert "stops after 10 years" in development.warnings[0]


@pytest.mark.parametrize(
    ("factors", "cause"), [([1.4, 1.0, 0.99], "two factors above 1"), ([1.1, 1.2], "do not decay")]
)
def test_a_tail_that_cannot_be_fitted_is_refused(factors, cause):
    with pytest.raises(RunoffError, match=cause):
        develop(one_origin(factors), tail="exponential")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"average": "median"}, "average is"),
        ({"window": 0}, "window must be"),
        ({"drop_low": -1}, "drop_low must be"),
        ({"tail": 0}, "tail is a factor"),
        ({"tail": float("nan")}, "tail is a factor"),
        ({"tail_years": 3}, "needs a tail"),
        ({"exclude": [(2026, 12)]}, "Origin 2026 has no link ratio"),
        ({"factors": {1: 1.5}}, "No factor starts at 1 months"),
        ({"factors": {36: 1.5}}, "no gap"),
        ({"factors": [-1.0]}, "above 0"),
    ],
)
def test_wrong_options_are_refused(options, cause):
    with pytest.raises(RunoffError, match=cause):
        chain_ladder(FIVE_RATIOS, **options)


def test_a_bare_array_is_refused_with_advice():
    with pytest.raises(RunoffError, match="from_cumulative"):
        chain_ladder(np.ones((2, 2)))
