import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runoff.errors import RunoffError
from runoff.inflation.basket import basket
from runoff.inflation.break_even import forward_break_evens, spot_break_evens
from runoff.inflation.chaining import Segment, chain, consecutive
from runoff.inflation.curve import Curve
from runoff.inflation.extension import extend
from runoff.inflation.index import PriceIndex
from runoff.inflation.projected_rates import rates_after
from runoff.months import Month

JANUARY = Month(2020, 1)


def levels(values, offset=0):
    return {JANUARY.plus(offset + n): value for n, value in enumerate(values) if value}


def index(values, first=JANUARY, step=1, extended=0):
    return PriceIndex("cpi", first, np.array(values, dtype=float), step, extended)


@given(
    st.lists(st.floats(50, 200), min_size=4, max_size=30),
    st.floats(1.01, 3),
    st.integers(1, 3),
)
def test_a_change_of_base_leaves_every_rate_of_growth(values, base, cut):
    old = Segment("old", "old.csv", levels([value * base for value in values[: cut + 1]]))
    new = Segment("new", "new.csv", levels(values[cut:], cut))
    chained, (link,) = chain([old, new])
    assert consecutive("cpi", chained, 1).values == pytest.approx(values)
    assert (link.source, link.factor) == ("old.csv", pytest.approx(1 / base))


def test_a_revision_replaces_its_months_and_rescales_nothing():
    first = Segment("cpi", "a", levels([100, 101, 102]))
    revised = Segment("cpi", "b", levels([102.05, 103], 2))
    assert chain([first, revised]) == (levels([100, 101, 102.05, 103]), [])


def test_different_series_need_an_overlap_but_files_of_one_series_do_not():
    early, late = levels([100, 101]), levels([102], 2)
    assert chain([Segment("x", "a", early), Segment("x", "b", late)])[0] == early | late
    with pytest.raises(RunoffError, match="no period in common"):
        chain([Segment("x", "a", early), Segment("y", "b", late)])


def test_a_gap_is_named_or_filled_at_a_constant_rate():
    holed = levels([100, None, 121])
    with pytest.raises(RunoffError, match="no value for 2020-02"):
        consecutive("cpi", holed, 1)
    assert consecutive("cpi", holed, 1, interpolate=True).values == pytest.approx([100, 110, 121])


def test_extension_repeats_the_season_at_the_last_yearly_rate():
    quarterly = index([100, 90, 104, 108, 110], step=3)
    longer = extend(quarterly, Month(2021, 7), "yearly_rate")
    assert longer.values[5:] == pytest.approx([99, 114.4])
    assert (longer.extended, longer.published.last) == (2, Month(2021, 3))
    assert extend(quarterly, Month(2021, 4), "flat").values[-1] == 110
    with pytest.raises(RunoffError, match="too short"):
        extend(index([100, 101]), Month(2020, 3), "yearly_rate")


def test_a_basket_on_one_base_is_the_weighted_mean_of_its_levels():
    parts = [index([90, 100, 120], step=12), index([99, 100, 104], step=12, extended=1)]
    mixed = basket("motor", parts, [3, 1])
    assert mixed.values == pytest.approx([92.25, 100, 116])
    assert mixed.extended == 1


def test_no_part_of_a_basket_weighs_more_for_its_base():
    parts = [index([500, 600], step=12), index([50, 50], step=12)]
    assert basket("motor", parts, [1, 1]).values == pytest.approx([100, 110])


def test_a_basket_takes_its_coarsest_grain():
    monthly = index([7] * 6 + [100] * 12 + [110] * 3, first=Month(2019, 7), extended=1)
    mixed = basket("motor", [monthly, index([100, 130], step=12, extended=1)], [1, 1])
    assert (mixed.first, mixed.step_months, mixed.extended) == (JANUARY, 12, 1)
    assert mixed.values == pytest.approx([100, 120])


def test_discount_factors_are_log_linear_and_stop_with_the_curve():
    curve = Curve(np.array([1.0, 3.0]), np.array([0.02, 0.04]), "short")
    assert curve.discount([0, 0.5, 2]) == pytest.approx([1, 1.02**-0.5, (1.02 * 1.04**3) ** -0.5])
    with pytest.raises(RunoffError, match=r"short stops at 3 years, but 3.5 are needed"):
        curve.discount([3.5])
    assert curve.extrapolated().forwards(40)[-1] == pytest.approx((1.04**3 / 1.02) ** 0.5 - 1)


def test_forward_break_evens_compound_to_the_spot():
    nominal = Curve(np.array([1.0, 5.0]), np.array([0.02, 0.04]))
    forwards = forward_break_evens(nominal, Curve.flat(0.01), 5)
    assert forwards[0] == pytest.approx(1.02 / 1.01 - 1)
    assert np.prod(1 + forwards) == pytest.approx((1.04 / 1.01) ** 5)
    assert spot_break_evens(nominal, Curve.flat(0.01), [5]) == pytest.approx([1.04 / 1.01 - 1])


def test_projections_follow_the_valuation_month():
    december_2023 = {2023: 0.054, 2024: 0.027, 2025: 0.021, 2026: 0.019}
    assert rates_after(Month(2023, 12), december_2023) == pytest.approx([0.027, 0.021, 0.019])
    assert rates_after(Month(2024, 3), december_2023) == pytest.approx(
        [1.027**0.75 * 1.021**0.25 - 1, 1.021**0.75 * 1.019**0.25 - 1, 0.019]
    )
    with pytest.raises(RunoffError, match="no rate for 2027"):
        rates_after(Month(2026, 12), december_2023)
