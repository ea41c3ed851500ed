"""Inflation laid on top of what the chain ladder already carries."""

import numpy as np

from runoff.arrays import FloatArray


def derived_extras(
    general: FloatArray, *, target: float, latest_specific: float, mean_specific: float
) -> FloatArray:
    """The latest excess of specific inflation, fading as general inflation returns to target.

    `general` holds the rate of the latest year, then those of the coming years.

    >>> rates = np.array([0.06, 0.04, 0.01])
    >>> derived_extras(rates, target=0.02, latest_specific=0.08, mean_specific=0.03).round(6)
    array([0.025, 0.   ])
    """
    gaps = general - target
    if abs(gaps[0]) < 1e-9:
        return np.zeros(len(general) - 1)
    return np.clip(gaps[1:] / gaps[0], 0.0, 1.0) * (latest_specific - mean_specific)
