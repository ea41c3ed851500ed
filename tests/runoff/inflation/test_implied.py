import numpy as np
import pytest
from pytest import approx

from runoff.inflation.implied import implied_inflation
from runoff.reserving.chain_ladder import chain_ladder
from runoff.triangle import Triangle
from tests.support.triangles import printed


def implied_by(rates, period_months=12):
    """On a triangle whose cells are all equal but for inflation."""
    levels = np.cumprod([1, *(1 + np.array(rates)) ** (period_months / 12)])
    diagonal = np.add.outer(range(len(levels)), range(len(levels)))
    nominal = np.append(levels, np.full(len(levels), np.nan))[diagonal]
    flows = (
        chain_ladder(Triangle.from_incremental(cells, period_months=period_months)).cash_flows
        for cells in (nominal, 0 * nominal + levels[-1])
    )
    return implied_inflation(*flows, period_months=period_months)


@pytest.mark.parametrize("period_months", [12, 3])
def test_steady_inflation_is_carried_forward(period_months):
    rates = implied_by([0.02] * 9, period_months)
    assert rates == approx([0.02] * (9 if period_months == 12 else 3), abs=5e-5)


def test_a_recent_shock_is_not():
    assert list(100 * implied_by([0.02] * 7 + [0.06] * 2)[:3]) == printed("0.63 2.99 3.02")


def test_it_stops_where_the_flows_say_nothing():
    rates = implied_inflation(np.array([103.0, -2, 5]), np.array([100.0, 1, 4]))
    assert rates == approx([0.03])
