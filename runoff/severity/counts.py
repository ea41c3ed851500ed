"""The yearly number of claims."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from runoff.arrays import FloatArray, IntArray
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.severity.information import Fitted

_TABLE_POINTS = 4096


@dataclass(frozen=True)
class Count:
    """Variance `mean + contagion * mean**2`: Poisson at 0, negative binomial above it, and
    binomial at `-1 / trials`.
    """

    mean: float
    contagion: float = 0.0

    def __post_init__(self) -> None:
        if not (self.mean >= 0 and self.variance >= -1e-9):
            raise RunoffError(
                phrase(
                    "No count has the mean {mean} and variance {variance}.",
                    mean=self.mean,
                    variance=self.variance,
                )
            )

    @classmethod
    def with_sd(cls, mean: float, sd: float) -> "Count":
        return cls(mean, (sd**2 - mean) / mean**2)

    @property
    def variance(self) -> float:
        return self.mean + self.contagion * self.mean**2

    def at_most(self, counts: FloatArray) -> FloatArray:
        if self.contagion == 0:
            return scipy.special.pdtr(counts, self.mean)
        size = 1 / self.contagion
        if size > 0:
            return scipy.special.betainc(size, counts + 1, size / (size + self.mean))
        trials = round(-size)
        return scipy.special.bdtr(np.minimum(counts, trials), trials, min(self.mean / trials, 1.0))

    def quantiles(self, levels: FloatArray) -> IntArray:
        """From a table of bounded length, so that a million claims cost the same as ten."""
        sd = math.sqrt(max(self.variance, 0.0))
        reach = 12 * sd + 20 * (1 + max(self.contagion, 0.0) * self.mean)
        spaced = np.linspace(max(self.mean - 9 * sd, 0.0), self.mean + reach, _TABLE_POINTS)
        counts = np.unique(np.floor(spaced))
        table = self.at_most(counts), counts
        # Most levels lie between two points of a grid that have the same count, and need no search.
        on_grid = np.ceil(np.interp(np.arange(_TABLE_POINTS + 2) / _TABLE_POINTS, *table))
        below = (levels * _TABLE_POINTS).astype(np.int64)
        found = on_grid[below]
        unsure = np.flatnonzero(found != on_grid[below + 1])
        # The others are nearly sorted first, as a search starts from where the last one ended.
        unsure = unsure[below[unsure].astype(np.int16).argsort(kind="stable")]
        found[unsure] = np.ceil(np.interp(levels[unsure], *table))
        return found.astype(np.int64)


@dataclass(frozen=True, kw_only=True)
class CountFit(Fitted):
    family: str
    rate: float
    """Claims per unit of volume."""
    contagion: float


def fit_counts(counts: FloatArray, volumes: FloatArray) -> list[CountFit]:
    """The Poisson and the negative binomial fit of each year's count, given its volume."""

    def fitted(contagion: float) -> CountFit:
        rate = counts.sum() / volumes.sum()
        for _ in range(20):
            weights = 1 / (1 + contagion * rate * volumes)
            last, rate = rate, (weights * counts).sum() / (weights * volumes).sum()
            if rate == last:
                break
        return CountFit(
            family="negative_binomial" if contagion else "poisson",
            rate=float(rate),
            contagion=contagion,
            observations=len(counts),
            free_parameters=2 if contagion else 1,
            log_likelihood=_log_likelihood(counts, rate * volumes, contagion),
        )

    best = scipy.optimize.minimize_scalar(
        lambda log: -fitted(math.exp(log)).log_likelihood, bounds=(-16, 3), method="bounded"
    )
    return [fitted(0.0), fitted(math.exp(best.x))]


def _log_likelihood(counts: FloatArray, means: FloatArray, contagion: float) -> float:
    terms = scipy.special.xlogy(counts, means) - scipy.special.gammaln(counts + 1)
    if contagion == 0:
        return float((terms - means).sum())
    size = 1 / contagion
    terms += (
        scipy.special.gammaln(counts + size) - scipy.special.gammaln(size) - counts * np.log(size)
    )
    return float((terms - (counts + size) * np.log1p(contagion * means)).sum())
