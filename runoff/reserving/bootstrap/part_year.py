"""Early in an origin period, the first column is too nearly empty to resample as it stands."""

import numpy as np

from runoff.arrays import FloatArray
from runoff.reserving.quotient import quotient
from runoff.triangle import Triangle

_TOLERATED_CV = 0.25


def first_column_excess(triangle: Triangle, means: FloatArray, dispersion: float) -> FloatArray:
    """Per origin, the share of its first cell's variance that is above the cap.

    The cap on the cell's CV is that of a whole first period, or 25% if that is more: the level of
    a part-year origin can always be read from the one before, which is at least that old.
    """
    is_part_year = triangle.elapsed_share < 1 and triangle.origin_months == triangle.period_months
    if not is_part_year or triangle.shape[1] < 2:
        return np.zeros(len(means))
    first, second = np.abs(means[:, :2].T)
    whole_period = first + (1 - triangle.elapsed_share) * second
    kept = np.maximum(
        quotient(first, whole_period), quotient(_TOLERATED_CV**2 * first, dispersion, 1)
    )
    return np.where(first > 0, 1 - np.minimum(kept, 1), 0.0)
