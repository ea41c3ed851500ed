"""Two-parameter laws of claim size, written on arrays so that many samples are fitted at once."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import scipy

from runoff.arrays import FloatArray

Values = Any
"""A float or an array, broadcast against the others."""

_TINY = 1e-12
_FAR = 1e-3


class Family(ABC):
    parameters: tuple[str, str]
    bounds: tuple[tuple[float, float], tuple[float, float]]
    """Of the search coordinates, for amounts whose median is 1."""

    @abstractmethod
    def log_density(self, x: Values, a: Values, b: Values) -> FloatArray: ...

    @abstractmethod
    def log_survival(self, x: Values, a: Values, b: Values) -> FloatArray: ...

    @abstractmethod
    def amount(self, log_survival: Values, a: Values, b: Values) -> FloatArray:
        """The inverse of `log_survival`."""

    def condensed(self, samples: FloatArray) -> FloatArray:
        """Rows with the same mean log-density under every law of the family, shorter if it can."""
        return samples

    def from_search(self, u: Values, v: Values) -> tuple[Values, Values]:
        """Parameters from coordinates in which the ridges of the likelihood are straight."""
        return np.exp(u), np.exp(v)

    def rescaled(self, a: float, b: float, unit: float) -> tuple[float, float]:
        return a, b * unit

    def tail_index(self, a: float) -> float:
        """Moments of order `1 / tail_index` and above are infinite."""
        return 0.0


class _Lognormal(Family):
    parameters = ("log_mean", "log_sd")
    bounds = ((-50.0, 50.0), (-6.0, 2.0))

    def log_density(self, x: Values, a: Values, b: Values) -> FloatArray:
        logs = np.log(x)
        return -0.5 * ((logs - a) / b) ** 2 - logs - np.log(b * np.sqrt(2 * np.pi))

    def log_survival(self, x: Values, a: Values, b: Values) -> FloatArray:
        return scipy.special.log_ndtr((a - np.log(x)) / b)

    def amount(self, log_survival: Values, a: Values, b: Values) -> FloatArray:
        return np.exp(a - b * scipy.special.ndtri_exp(log_survival))

    def condensed(self, samples: FloatArray) -> FloatArray:
        logs = np.log(samples)
        mean, sd = logs.mean(axis=1), logs.std(axis=1)
        return np.exp(np.column_stack([mean - sd, mean + sd]))

    def from_search(self, u: Values, v: Values) -> tuple[Values, Values]:
        return u * np.exp(2 * v), np.exp(v)

    def rescaled(self, a: float, b: float, unit: float) -> tuple[float, float]:
        return a + float(np.log(unit)), b


class _Gamma(Family):
    parameters = ("shape", "scale")
    bounds = ((-5.0, 8.0), (-8.0, 12.0))

    def log_density(self, x: Values, a: Values, b: Values) -> FloatArray:
        return (a - 1) * np.log(x) - x / b - (scipy.special.gammaln(a) + a * np.log(b))

    def log_survival(self, x: Values, a: Values, b: Values) -> FloatArray:
        # scipy's upper function is up to 30 times slower, so it only serves where digits cancel.
        a, scaled = np.broadcast_arrays(a, x / b)
        above = np.array(1 - scipy.special.gammainc(a, scaled))
        is_far = above < _FAR
        above[is_far] = scipy.special.gammaincc(a[is_far], scaled[is_far])
        return np.log(above)

    def amount(self, log_survival: Values, a: Values, b: Values) -> FloatArray:
        return b * scipy.special.gammainccinv(a, np.exp(log_survival))

    def condensed(self, samples: FloatArray) -> FloatArray:
        mean, product = samples.mean(axis=1), np.exp(2 * np.log(samples).mean(axis=1))
        higher = mean + np.sqrt(np.maximum(mean**2 - product, 0.0))
        return np.column_stack([product / higher, higher])


class _Weibull(Family):
    parameters = ("shape", "scale")
    bounds = ((-3.0, 4.0), (-10.0, 6.0))

    def log_density(self, x: Values, a: Values, b: Values) -> FloatArray:
        logs = np.log(x)
        log_hazard = a * (logs - np.log(b))
        return np.log(a) + log_hazard - logs - np.exp(log_hazard)

    def log_survival(self, x: Values, a: Values, b: Values) -> FloatArray:
        return -np.power(x / b, a)

    def amount(self, log_survival: Values, a: Values, b: Values) -> FloatArray:
        return b * np.power(-log_survival, 1 / a)

    def from_search(self, u: Values, v: Values) -> tuple[Values, Values]:
        return np.exp(u), np.exp((u - v) / np.exp(u))


class _Pareto(Family):
    parameters = ("alpha", "minimum")

    def log_density(self, x: Values, a: Values, b: Values) -> FloatArray:
        return np.log(a / x) - a * np.log(x / b)

    def log_survival(self, x: Values, a: Values, b: Values) -> FloatArray:
        return -a * np.log(np.maximum(x / b, 1.0))

    def amount(self, log_survival: Values, a: Values, b: Values) -> FloatArray:
        return b * np.exp(-log_survival / a)

    def tail_index(self, a: float) -> float:
        return 1 / a


class _GeneralisedPareto(Family):
    """Of the excess over the threshold."""

    parameters = ("shape", "scale")
    bounds = ((-0.9, 5.0), (-12.0, 12.0))

    def log_density(self, x: Values, a: Values, b: Values) -> FloatArray:
        return (1 + a) * self.log_survival(x, a, b) - np.log(b)

    def log_survival(self, x: Values, a: Values, b: Values) -> FloatArray:
        a = np.where(np.abs(a) < _TINY, _TINY, a)
        return -np.log1p(np.maximum(x * (a / b), -1.0)) / a

    def amount(self, log_survival: Values, a: Values, b: Values) -> FloatArray:
        a = np.where(np.abs(a) < _TINY, _TINY, a)
        return np.expm1(-a * log_survival) * (b / a)

    def from_search(self, u: Values, v: Values) -> tuple[Values, Values]:
        return u, np.exp(v)

    def tail_index(self, a: float) -> float:
        return max(a, 0.0)


FAMILIES: dict[str, Family] = {
    "gpd": _GeneralisedPareto(),
    "pareto": _Pareto(),
    "lognormal": _Lognormal(),
    "gamma": _Gamma(),
    "weibull": _Weibull(),
}
