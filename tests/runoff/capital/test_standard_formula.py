import datetime as dt
from typing import get_args

import pytest

import runoff
from runoff.capital.correlation import correlation_matrix
from runoff.capital.regulation import solvency2
from schemas.settings.capital import SegmentName


def test_motor_liability_reserves_have_a_sigma_of_nine_per_cent():
    assert runoff.standard_formula(reserves={"motor_liability": 1000}).scr == pytest.approx(270)


def test_premium_risk_has_its_non_proportional_factor_unless_it_is_forgone():
    volumes = {"motor_liability": 1000}
    assert runoff.standard_formula(premiums=volumes).scr == pytest.approx(240)
    assert runoff.standard_formula(premiums=volumes, unadjusted=volumes).scr == pytest.approx(300)


def test_a_book_worked_by_hand():
    """Variances: motor 80^2 + 80 * 180 + 180^2, fire 32^2 + 32 * 20 + 20^2, accidents likewise."""
    found = runoff.standard_formula(
        premiums={"motor_liability": 1000, "property": 500, "workers_compensation": 250},
        reserves={"motor_liability": 2000, "property": 200, "workers_compensation": 400},
    )
    non_life = 53_200 + 2_064 + 2 * 0.25 * (53_200 * 2_064) ** 0.5
    health = 24**2 + 24 * 44 + 44**2
    assert found.modules == pytest.approx(
        {"non_life": 3 * non_life**0.5, "health": 3 * health**0.5}
    )
    assert found.scr == pytest.approx(3 * (non_life + health) ** 0.5)


def test_the_data_file_is_a_possible_matrix_over_the_segments_that_settings_accept():
    rules, names = solvency2(), get_args(SegmentName)
    assert tuple(rules.segments) == names
    matrix = correlation_matrix([[rules.correlation(a, b) for b in names] for a in names], names)
    assert set(matrix.flat) == {0, 0.25, 0.5, 1}


@pytest.mark.parametrize(
    ("date", "rate"), [("2007-12-31", 0.06), ("2026-12-31", 0.06), ("2027-01-31", 0.0475)]
)
def test_the_cost_of_capital_is_that_of_the_date(date, rate):
    assert solvency2().regime(dt.date.fromisoformat(date)).cost_of_capital == rate


@pytest.mark.parametrize(
    ("reserves", "reason"), [({"motor": 1}, "no segment 'motor'"), ({"property": -1}, "property")]
)
def test_a_wrong_volume_is_refused_by_name(reserves, reason):
    with pytest.raises(runoff.RunoffError, match=reason):
        runoff.standard_formula(reserves=reserves)
