"""The chain ladder read as a model of every cell, past and future."""

import numpy as np

from runoff.arrays import FloatArray
from runoff.reserving.chain_ladder import projected_cumulatives
from runoff.reserving.development import Development
from runoff.triangle import Triangle

ROUNDING = 1e-11
"""An increment this small beside its origin's cumulatives is zero."""


def fitted_cumulatives(triangle: Triangle, development: Development) -> FloatArray:
    """Origins by ages, tail included: backwards and forwards from the latest diagonal."""
    factors, ages = development.all_factors, triangle.latest_age
    fitted = projected_cumulatives(triangle, development)
    for link in range(triangle.shape[1] - 2, -1, -1):
        past = ages > link
        if factors[link] and link not in development.undefined:
            fitted[past, link] = fitted[past, link + 1] / factors[link]
        else:
            # Nothing can be worked back through such a factor: start again from the data.
            fitted[past, link] = np.nan_to_num(triangle.cumulative[past, link])
    return fitted


def increments_of(fitted: FloatArray) -> FloatArray:
    increments = np.diff(fitted, axis=1, prepend=0.0)
    increments[np.abs(increments) <= ROUNDING * np.abs(fitted).max(axis=1, keepdims=True)] = 0.0
    return increments
