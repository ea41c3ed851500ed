import numpy as np
import pytest
from scipy import stats

from runoff.reserving.bootstrap.kernels import add_process_error


@pytest.mark.parametrize("shape", [0.05, 0.9, 1.0, 2.5, 4_000.0])
def test_process_error_is_gamma(shape):
    amounts = np.full((1, 200_000), 7.0 * shape)
    add_process_error(np.random.default_rng(1), amounts, np.array([7.0]))
    assert stats.kstest(amounts[0], stats.gamma(shape, scale=7.0).cdf).statistic < 0.004


def test_no_mean_or_no_dispersion_leaves_the_amount():
    amounts = np.array([[0.0], [5.0]])
    add_process_error(np.random.default_rng(1), amounts, np.array([3.0, 0.0]))
    assert amounts.tolist() == [[0.0], [5.0]]
