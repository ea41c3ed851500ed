import numpy as np
import pytest

from runoff.compiled import combined


@pytest.mark.parametrize("rows", [0, 1, 4, 7, 9])
def test_combined_is_the_matrix_product_in_any_layout(rows):
    rng = np.random.default_rng(rows)
    weights, values = rng.normal(size=(rows, 3)).T, rng.normal(size=(11, rows)).T
    weights[1, ::2] = 0.0
    values.flags.writeable = False
    np.testing.assert_allclose(combined(weights, values), weights @ values, atol=1e-14)
