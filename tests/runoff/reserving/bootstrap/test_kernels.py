import numpy as np
import pytest
from scipy import stats

from runoff.reserving.bootstrap.kernels import add_process_error

STREAM = np.uint64(1)


@pytest.mark.parametrize("shape", [0.05, 0.9, 1.0, 2.5, 4_000.0, 1e16])
def test_process_error_is_gamma(shape):
    # In floating point, 49 times its inverse is just under 1.
    amounts = np.full((1, 200_000), 49.0 * shape)
    add_process_error(STREAM, amounts, np.array([49.0]))
    law = stats.gamma(shape, scale=49.0) if shape < 1e9 else stats.norm(49 * shape, 49e8)
    assert stats.kstest(amounts[0], law.cdf).statistic < 0.004
    assert (amounts > law.ppf(0.999)).sum() == pytest.approx(200, abs=50)


def test_each_draw_has_its_own_shape_and_is_independent_of_the_others():
    shapes = np.tile([0.3, 0.0, 1.1, 20.0], (2, 25_000))
    amounts = shapes.copy()
    add_process_error(STREAM, amounts, np.ones(2))
    drawn = shapes[0] > 0
    levels = stats.gamma(shapes[:, drawn]).cdf(amounts[:, drawn])
    assert not amounts[:, ~drawn].any()
    assert stats.kstest(levels.ravel(), "uniform").statistic < 0.005
    neighbours = np.corrcoef([levels[0, 1:], levels[0, :-1], levels[1, 1:], levels[1, :-1]])
    assert np.abs(neighbours - np.eye(4)).max() < 0.015


def test_no_mean_or_no_dispersion_leaves_the_amount():
    amounts = np.array([[0.0], [5.0]])
    add_process_error(STREAM, amounts, np.array([3.0, 0.0]))
    assert amounts.tolist() == [[0.0], [5.0]]
