"""The index clause: priority and limit keep their real value until a claim is paid."""

import numpy as np

from runoff.arrays import FloatArray
from runoff.reserving.quotient import quotient


def index_factor(payments: FloatArray, rises: FloatArray) -> FloatArray:
    """Each claim's payments (last axis) over their value at the treaty year's prices.

    `rises` is the index at each payment over the index of the treaty year.

    >>> float(index_factor(np.array([110.0, 260.0]), np.array([1.1, 1.3])).round(4))
    1.2333
    """
    outflows = np.maximum(payments, 0.0)
    return quotient(outflows.sum(axis=-1), (outflows / rises).sum(axis=-1), otherwise=1.0)
