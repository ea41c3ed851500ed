"""Division where a zero denominator has a meaning."""

import numpy as np
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray


def quotient(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> FloatArray:
    """`top / bottom`, and `otherwise` where `bottom` is zero."""
    result, divides = np.empty(np.broadcast(top, bottom).shape), np.not_equal(bottom, 0)
    if divides.all():  # A masked division is several times slower.
        return np.divide(top, bottom, out=result)
    result.fill(otherwise)
    return np.divide(top, bottom, out=result, where=divides)
