import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from runoff.reserving.calibrated.constants import CONSTANTS
from runoff.reserving.calibrated.law import Law

STUDENT = stats.t(CONSTANTS.degrees_of_freedom)


@pytest.mark.parametrize(("mean", "scale"), [(100, 5), (100, 60), (-20, 30), (0, 1)])
def test_draws_probability_density_and_mean_are_of_one_law(mean, scale):
    law = Law(np.array(float(mean)), np.array(float(scale)), CONSTANTS)
    levels = np.array([0.001, 0.05, 0.5, 0.995])
    amounts = law.amounts(scale * STUDENT.ppf(levels))
    assert law.probability(amounts) == approx(levels)
    slope = (law.probability(amounts + 1e-4) - law.probability(amounts - 1e-4)) / 2e-4
    assert np.exp(law.log_density(amounts)) == approx(slope, rel=1e-4)
    expected, _ = integrate.quad(lambda t: law.amounts(scale * t) * STUDENT.pdf(t), -np.inf, np.inf)
    assert expected == approx(mean, abs=1e-4 * scale)
    assert amounts[2] < mean
