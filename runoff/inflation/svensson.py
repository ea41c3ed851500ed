"""Svensson's six-parameter curve, of which Nelson-Siegel is the case `b3 = 0`."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray
from runoff.inflation.curve import LONGEST_YEARS, Curve

_MONTHLY_MATURITIES = np.arange(1, 12 * LONGEST_YEARS + 1) / 12


@dataclass(frozen=True)
class Svensson:
    """Betas as decimals, taus in years.

    >>> round(float(Svensson(0.04, -0.01, 0.0, 0.0, 1.0, 5.0).spot(1.0)), 6)
    0.033679
    """

    b0: float
    b1: float
    b2: float
    b3: float
    tau1: float
    tau2: float
    continuous: bool = False
    """Whether the formula gives continuously compounded rates, as the ECB's does."""

    def spot(self, years: ArrayLike) -> FloatArray:
        """Annually compounded spot rates."""
        times = np.asarray(years, dtype=np.float64)
        betas = np.array([self.b0, self.b1, self.b2, self.b3])
        rates = (loadings(times, self.tau1, self.tau2) * betas).sum(axis=-1)
        return np.expm1(rates) if self.continuous else rates

    def curve(self, name: str = "curve", *, last_year: float = LONGEST_YEARS) -> Curve:
        """The curve tabulated by month, up to the first month that reaches `last_year`."""
        maturities = _MONTHLY_MATURITIES[: np.searchsorted(_MONTHLY_MATURITIES, last_year) + 1]
        return Curve(maturities, self.spot(maturities), name)


def loadings(times: FloatArray, tau1: ArrayLike, tau2: ArrayLike) -> FloatArray:
    """What each beta adds to the spot rate, along a new last axis."""
    slope, first_hump = _slope_and_hump(times / np.asarray(tau1))
    second_hump = _slope_and_hump(times / np.asarray(tau2))[1]
    return np.stack([np.ones_like(slope), slope, first_hump, second_hump], axis=-1)


def _slope_and_hump(scaled: FloatArray) -> tuple[FloatArray, FloatArray]:
    scaled = np.maximum(scaled, 1e-12)
    decayed = np.expm1(-scaled)
    slope = -decayed / scaled
    return slope, slope - decayed - 1
