"""The worked examples, and the GenIns figures of R's ChainLadder (`glmReserve`)."""

import pytest

from runoff import Triangle, chain_ladder, glm
from tests.support.triangles import printed, published, worked


@pytest.fixture(scope="module")
def genins(public_data):
    return Triangle.from_cumulative(published(public_data, "GenIns").cumulative / 1_000)


@pytest.mark.parametrize(
    ("family", "figures"),
    [
        ("poisson", "40,358.60 5,788.36 3,979.76 84.684"),
        ("gamma", "39,134.24 8,759.93 11.1505 0.151903"),
    ],
)
def test_work_accident(family, figures):
    fit = glm(worked("work_accident"), family=family)
    assert [fit.reserve, fit.std_error, fit.deviance, fit.dispersion] == printed(figures)


def test_motor_damage():
    paid = worked("motor_damage")
    assert [glm(paid).std_error] == printed("131.77")
    assert glm(paid).future == pytest.approx(chain_ladder(paid).future)


# R stops iterating early and rounds each origin's reserve, so its last digits are not exact.
def test_genins_poisson(genins):
    fit = glm(genins)
    assert [fit.reserve, fit.deviance, fit.degrees_of_freedom] == printed("18,681 1903 36")
    assert [fit.coefficients[0].estimate] == printed("5.598649")
    assert list(fit.reserves[1:]) == printed("95 470 710 985 1419 2178 3920 4279 4626")
    assert [fit.std_error, fit.dispersion] == pytest.approx([2945.6609, 52.60193], rel=2e-5)
    errors = [110.0999, 216.0434, 260.8721, 303.55, 375.0139, 495.378, 789.9611, 1046.5138]
    assert fit.std_errors[1:] == pytest.approx([*errors, 1980.1014], rel=2e-5)


def test_genins_gamma(genins):
    fit = glm(genins, family="gamma")
    assert [fit.reserve] == printed("18,086")
    assert list(fit.reserves[1:]) == printed("93 447 611 992 1453 2186 3665 4122 4516")
    errors = [45.16637, 160.55717, 177.62461, 254.47093, 351.33426, 526.28787, 941.32225]
    assert fit.std_errors[1:] == pytest.approx([*errors, 1175.94587, 1667.3924], rel=2e-5)
    assert fit.std_error == pytest.approx(2702.70978, rel=2e-5)
