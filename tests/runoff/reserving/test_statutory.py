import numpy as np
import pytest
from pytest import approx

from runoff import RunoffError, moroccan_statutory
from tests.support.triangles import printed, typed, worked

CASE_RESERVES = [3919, 1252, 952, 963, 1124, 2955, 9765, 6794, 9447, 12317, 20480]
REPORTED = [np.nan, 960, 946, 1028, 871, 914, 968, 1044, 871, 788, 836]


def work_accident(**changes):
    options = {"closed_cost": 55_957, "closed_claims": 5_331}
    options |= {"case_reserves": CASE_RESERVES, "reported": REPORTED}
    return moroccan_statutory(
        worked("work_accident"),
        worked("work_accident", "incurred"),
        worked("work_accident_counts", "reported"),
        **options | changes,
    )


def test_every_step_of_the_worked_example():
    result = work_accident()
    assert result.late_claims.tolist() == [0, 0, 0, 0, 0, 0, 2, 8, 12, 25, 169]
    assert [result.late_claims.sum() * result.average_cost] == printed("2,267.25")
    assert [result.base.sum(), result.by_average_cost.sum()] == printed("72,235 42,064")
    assert list(result.paid_shares[:3]) == printed("0.0527 0.2563 0.5113")
    pattern = result.by_payment_pattern
    assert [pattern[1:].sum(), pattern.sum()] == printed("59,892 63,811")
    assert (result.complement, result.reserve) == (0, approx(result.base.sum()))


@pytest.mark.parametrize(
    ("closed_cost", "reserve"),
    [
        # Payment pattern: 50 of 100 and 60 of 100 are paid in the first year, so 55%.
        (100, 60 * 45 / 55),
        # Average cost: ten claims at 20, less 60 paid. The old origin is settled, so has none.
        (200, 140),
    ],
)
def test_the_complement_tops_the_base_up_to_the_larger_control(closed_cost, reserve):
    paid, incurred, counts = typed("50 100 / 60"), typed("90 100 / 100"), typed("10 10 / 10")
    result = moroccan_statutory(paid, incurred, counts, closed_cost=closed_cost, closed_claims=10)
    assert (result.base.sum(), result.complement) == approx((40, reserve - 40))
    assert result.reserves == approx([0, reserve])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"closed_claims": 0}, "no average cost"),
        ({"reported": None}, "number of claims of origin 1998, 1999, 2000, 2001 is missing"),
        ({"case_reserves": [np.nan, *CASE_RESERVES[1:]]}, "case reserve of origin 1997"),
    ],
)
def test_a_missing_figure_is_named(changes, cause):
    with pytest.raises(RunoffError, match=cause):
        work_accident(**changes)
