import numpy as np
import pytest
from scipy import stats

from runoff.reserving.diagnostics.statistics import ks_p_value, ranks


def test_ranks_are_scipys_with_ties_and_between_rows():
    values = np.random.default_rng(1).integers(0, 4, (50, 7)).astype(float)
    values[:2] = 3
    assert np.array_equal(ranks(values), stats.rankdata(values, axis=-1))
    assert np.array_equal(ranks(values.T), stats.rankdata(values.T, axis=-1))


@pytest.mark.parametrize("count", [10, 55, 140, 210, 3000])
def test_the_p_value_is_scipys(count):
    # Above 140 values scipy approximates, to about 1e-5. The limit law is off by 1e-3 or more.
    tolerance = 1e-6 if count <= 140 else 1e-4
    for distance in np.array([0.2, 0.5, 0.9, 1.36, 1.6, 1.7, 3]) / count**0.5:
        wanted = stats.kstwo.sf(distance, count)
        assert ks_p_value(distance, count) == pytest.approx(wanted, rel=tolerance)
