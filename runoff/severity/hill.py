"""Hill's estimate of the tail index, and its asymptotic mean squared error (AMSE)."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray


@dataclass(frozen=True, eq=False)
class HillCurve:
    """Position `k - 1` describes the `k` largest losses."""

    estimates: FloatArray
    amse: FloatArray

    def best(self, fewest: int, most: int) -> int:
        """The `k` in this range with the lowest AMSE."""
        return fewest + int(np.argmin(self.amse[fewest - 1 : most]))


def hill_curve(ordered: FloatArray) -> HillCurve:
    """From positive losses in rising order.

    The bias is the least-squares slope of the scaled log-spacings on their rank, which takes the
    second-order parameter as -1 (the exponential regression model of Beirlant and others).
    """
    ranks = np.arange(1, len(ordered))
    spacings = -ranks * np.diff(np.log(ordered[::-1]))
    estimates = np.cumsum(spacings) / ranks
    bias = 6 * (np.cumsum(ranks * spacings) / (ranks * (ranks + 1.0)) - estimates / 2)
    amse = estimates**2 / ranks + bias**2
    # Claims tied at a cap have no spacings, which would pass for a perfect estimate.
    return HillCurve(estimates, np.where(estimates > 0, amse, amse.max()))
