import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from runoff import RunoffError, chain_ladder, develop, london_chain, london_pivot
from tests.support.triangles import printed, typed, worked


def test_london_chain_on_the_worked_example():
    result = london_chain(worked("work_accident"))
    figures = [result.reserve, result.slopes[0], result.intercepts[0]]
    assert figures == printed("41,660.63 3.1531 1,357.02")
    assert result.intercepts[-1] == 0


def test_london_pivot_on_the_worked_example():
    result = london_pivot(worked("work_accident"))
    assert [result.pivot, result.reserve] == printed("352.59 39,248.58")


def test_the_pivot_is_that_of_a_general_least_squares():
    cumulative = worked("motor_damage").cumulative

    def gaps(guess):
        pivot, slopes = guess[0], guess[1:]
        cells = cumulative[:, 1:] + pivot - slopes * (cumulative[:, :-1] + pivot)
        return cells[~np.isnan(cells)]

    best = optimize.least_squares(gaps, [0, 1, 1, 1, 1, 1], x_scale="jac", xtol=1e-14, ftol=1e-14)
    assert london_pivot(worked("motor_damage")).pivot == approx(best.x[0], rel=1e-4)


@pytest.mark.parametrize("method", [london_chain, london_pivot])
def test_proportional_origins_give_the_chain_ladder(method):
    paid = typed("100 150 180 190 / 200 300 360 / 50 75 / 80")
    assert method(paid).reserves == approx(chain_ladder(paid).reserves)


def test_exclusions_chosen_factors_and_the_tail_stand():
    paid = typed("100 160 170 / 200 310 999 / 150 900 / 300")
    development = develop(paid, exclude=[(2023, 12)], factors={24: 1.1}, tail=1.2)
    ultimates = london_chain(paid, development=development).ultimates
    assert ultimates == approx([204, 1198.8, 900 * 1.32, (1.5 * 300 + 10) * 1.32])


def test_parallel_lines_have_no_pivot():
    with pytest.raises(RunoffError, match="parallel"):
        london_pivot(typed("100 150 / 200 250 / 300 350 / 80"))


def test_a_line_that_turns_a_rise_into_a_fall_is_pointed_out():
    result = london_chain(typed("100 120 / 110 121 / 200"))
    assert result.reserve == approx(130 - 200)
    assert "negative reserve for origin 2023" in result.warnings[0]
