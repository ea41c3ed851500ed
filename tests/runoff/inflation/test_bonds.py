import datetime as dt

import numpy as np
import pytest

from runoff.errors import RunoffError
from runoff.inflation.bond_pricing import Quote, QuotedFlows
from runoff.inflation.bonds import Bond, index_ratio, reference_index
from runoff.inflation.curve import Curve
from runoff.inflation.index import PriceIndex
from runoff.months import Month

BOND = Bond("OAT", dt.date(2025, 4, 25), 0.04)


def test_a_price_worked_by_hand_in_a_leap_year():
    day, run = dt.date(2024, 2, 4), 285 / 366
    price = 4 * 1.03 ** (run - 1) + 104 * 1.03 ** (run - 2) - 4 * run
    assert BOND.accrued(day) == pytest.approx(3.1148, abs=5e-5)
    assert BOND.clean_price(Curve.flat(0.03), day) == pytest.approx(price)
    flows = QuotedFlows.of([Quote(BOND, price, day)])
    assert flows.yields(flows.prices) == pytest.approx([0.03])


def test_the_coupon_of_the_settlement_day_goes_to_the_seller():
    times, amounts = BOND.flows(dt.date(2024, 4, 25))
    assert (times.tolist(), amounts.tolist()) == ([1], [104])
    with pytest.raises(RunoffError, match="matured"):
        BOND.flows(BOND.maturity)


def test_a_bond_of_29_february_pays_on_the_28th_in_other_years():
    assert Bond("OAT", dt.date(2028, 2, 29), 0.04).accrued(dt.date(2027, 2, 28)) == 0


def test_the_index_ratio_runs_by_day_between_three_and_two_months_before():
    april_and_may = PriceIndex("hicp", Month(2023, 4), np.array([120.0, 123.1]))
    assert reference_index(april_and_may, dt.date(2023, 7, 1)) == 120
    assert reference_index(april_and_may, dt.date(2023, 7, 25)) == 122.4
    assert index_ratio(april_and_may, dt.date(2023, 7, 25), 110) == 1.11273
    with pytest.raises(RunoffError, match="2023-06"):
        reference_index(april_and_may, dt.date(2023, 8, 2))
