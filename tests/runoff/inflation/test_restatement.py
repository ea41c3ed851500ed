import numpy as np
import pytest
from pytest import approx

from runoff.inflation.index import PriceIndex
from runoff.inflation.restatement import mean_growth, price_levels, restate, without_inflation
from runoff.inflation.treatments import as_if
from runoff.months import Month
from runoff.reserving.chain_ladder import chain_ladder
from runoff.triangle import Triangle
from tests.support.triangles import cells, typed

DOUBLING = PriceIndex("prices", Month(2021, 1), np.array([1.0, 2, 4]), step_months=12)


def restated(triangle, index=DOUBLING):
    levels = price_levels(triangle, index, Month(2023, 12))
    return restate(triangle, levels, chain_ladder(triangle).development)


def test_each_increment_is_brought_to_the_latest_prices():
    found = restated(typed("10 20 30 / 20 40 / 40")).cumulative
    np.testing.assert_allclose(found, cells("40 60 70 / 40 60 / 40"))


def test_a_june_close_averages_the_months_that_each_cell_holds():
    index = PriceIndex("prices", Month(2022, 1), np.arange(1.0, 19))
    triangle = typed("1 2 / 1", elapsed_share=0.5)
    levels = price_levels(triangle, index, Month(2023, 6))
    np.testing.assert_allclose(levels * 12.5, cells("3.5 12.5 / 15.5"))


def test_a_late_ledger_needs_no_index_before_it_starts():
    triangle = Triangle.from_incremental(cells("_ 10 10 / 20 20 / 40"))
    late_index = PriceIndex("prices", Month(2022, 1), np.array([2.0, 4]), step_months=12)
    found = restated(triangle, late_index).incremental
    np.testing.assert_allclose(found, cells("_ 20 10 / 40 20 / 40"))
    assert mean_growth(triangle, price_levels(triangle, late_index, Month(2023, 12))) == approx(2)


def test_a_missing_corner_is_spread_by_the_pattern():
    found = restated(typed("_ 20 30 / 20 40 / 40"))
    np.testing.assert_allclose(found.cumulative, cells("_ 60 70 / 40 60 / 40"))
    assert found.latest == approx([70, 60, 40])


def test_factors_and_tail_lose_the_inflation_that_they_held():
    nominal = chain_ladder(typed("100 210 / 100"), tail=331 / 210).development
    assert without_inflation(nominal, 1.1).all_factors == approx([2, 1.5])


def test_a_yearly_index_gives_each_quarter_its_own_prices():
    months = 1.08 ** (np.arange(24) / 12)
    yearly = PriceIndex("prices", Month(2022, 1), months.reshape(2, 12).mean(axis=1), 12)
    paid = Triangle.from_incremental(
        np.where(np.add.outer(range(8), range(8)) < 8, 1.0, np.nan), period_months=3
    )
    levels = price_levels(paid, yearly, Month(2023, 12))
    assert levels[0] == approx(1.08 ** (np.arange(-7, 1) / 4))


@pytest.mark.parametrize("first_age", [12, 6, 1])
def test_choosing_the_observed_factors_changes_nothing_under_steady_inflation(first_age):
    amounts = np.outer(1.08 ** np.arange(3), [100, 150, 60])
    known = np.where(np.add.outer(range(3), range(3)) < 3, amounts, np.nan)
    paid = Triangle.from_incremental(known, elapsed_share=first_age / 12)
    observed = {first_age: 2.5, first_age + 12: 1.24}
    chosen = as_if(paid, past=0.08, future=0.02, factors=observed)
    assert chosen.reserve == approx(as_if(paid, past=0.08, future=0.02).reserve, rel=5e-4)
