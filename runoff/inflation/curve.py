"""A zero-coupon curve."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.phrases import phrase


@dataclass(frozen=True, eq=False)
class Curve:
    """Annually compounded spot rates, as decimals, by maturity in years."""

    maturities: FloatArray
    rates: FloatArray
    name: str = "curve"

    def discount(self, years: ArrayLike) -> FloatArray:
        """Discount factors, log-linear between maturities and never extrapolated."""
        times = np.asarray(years, dtype=np.float64)
        if times.size and times.max() > self.maturities[-1] + 1e-9:
            raise RunoffError(
                phrase(
                    "The curve {name} stops at {last:g} years, but {needed:g} are needed.",
                    "La courbe {name} s’arrête à {last:g} ans, alors qu’il en faut {needed:g}.",
                    name=self.name,
                    last=self.maturities[-1],
                    needed=times.max(),
                )
            )
        logs = -self.maturities * np.log1p(self.rates)
        return np.exp(np.interp(times, np.append(0.0, self.maturities), np.append(0.0, logs)))
