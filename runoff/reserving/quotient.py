"""Division where a zero denominator has a meaning."""

import numpy as np
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray


def quotient(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> FloatArray:
    """`top / bottom`, and `otherwise` where `bottom` is zero."""
    result = np.full(np.broadcast(top, bottom).shape, float(otherwise))
    return np.divide(top, bottom, out=result, where=np.not_equal(bottom, 0))
