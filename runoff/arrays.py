"""Array types shared by the whole library."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

_Scalar = TypeVar("_Scalar", bound=np.generic)


def frozen(values: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """The same array made read-only, so that a result cannot be changed through it."""
    values.flags.writeable = False
    return values
