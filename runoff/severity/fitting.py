"""Severity laws fitted to claims that were cut at a threshold, with their tests of fit."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray, IntArray
from runoff.errors import RunoffError
from runoff.notebook.shown import Shown
from runoff.phrases import phrase
from runoff.severity.distributions import Law
from runoff.severity.families import FAMILIES
from runoff.severity.gpd import FEWEST_EXCEEDANCES, anderson_darling, as_losses, spread_ties
from runoff.severity.information import Fitted
from runoff.severity.search import Objective, minimise_each
from runoff.streams import generator

Method = Literal["likelihood", "moments"]

# Both statistics, scaled by the sample's size, hardly depend on it beyond this.
_LARGEST_REPLICATE = 150
_TABLE_POINTS = 1024
_DEPTHS, _DEPTH_WEIGHTS = np.polynomial.laguerre.laggauss(24)


@dataclass(frozen=True, kw_only=True)
class SeverityFit(Fitted, Shown):
    """A distribution fitted to claims, with its tests of fit."""

    law: Law
    kolmogorov_smirnov: float
    anderson_darling: float
    kolmogorov_smirnov_p: float
    anderson_darling_p: float
    degenerate: bool
    """The best fit lies at the edge of the family, so its parameters mean little."""


def fit_severity(
    losses: ArrayLike,
    family: str,
    *,
    lower: float = 0.0,
    upper: float = math.inf,
    method: Method = "likelihood",
    replicates: int = 199,
    seed: int = 1,
) -> SeverityFit:
    """Fit a family, truncated to the range, to the losses above `lower` and up to `upper`.

    The p-values come from `replicates` samples of the fitted law, each fitted in the same way.

    >>> losses = np.random.default_rng(1).lognormal(5, 1, 4000)
    >>> round(fit_severity(losses, "lognormal", lower=100).law.parameters["log_sd"], 1)
    1.0
    """
    if family not in FAMILIES or method not in ("likelihood", "moments") or replicates < 1:
        raise RunoffError(
            phrase(
                "Fit one of {families} by likelihood or moments, with 1 replicate or more.",
                families=", ".join(FAMILIES),
            )
        )
    if not 0 <= lower < upper or (family == "pareto" and (lower == 0 or upper < math.inf)):
        raise RunoffError(
            phrase(
                "A {family} law cannot describe claims from {lower} to {upper}.",
                family=family,
                lower=lower,
                upper=upper,
            )
        )
    ordered = as_losses(losses)
    ordered = ordered[(ordered > lower) & (ordered <= upper)]
    if len(np.unique(ordered)) < FEWEST_EXCEEDANCES:
        raise _unfitted(family, len(ordered))
    unit, size = float(np.median(ordered)), len(ordered)
    estimator = _Estimator(family, lower / unit, upper / unit, method)
    sample = ordered[None, :] / unit
    point = estimator.search(sample, estimator.coarse_start(sample), tolerance=1e-12)
    scaled = estimator.law(point)
    first, second = (float(np.squeeze(value)) for value in (scaled.first, scaled.second))
    law = Law(family, *FAMILIES[family].rescaled(first, second, unit), lower, upper)
    log_likelihood = float(law.log_density(ordered).sum())
    if not math.isfinite(log_likelihood):
        raise _unfitted(family, size)

    chances = generator(seed, family).random((replicates, min(size, _LARGEST_REPLICATE)))
    samples = _quantiles(scaled, np.sort(chances, axis=1))
    points = estimator.search(samples, point.repeat(replicates, axis=0), tolerance=1e-5)
    observed = _distances(law.survival(spread_ties(ordered, lower)))
    simulated = _distances(estimator.law(points).survival(samples))
    as_far = (simulated >= observed[:, None]).sum(axis=1)
    return SeverityFit(
        law=law,
        observations=size,
        free_parameters=1 if family == "pareto" else 2,
        log_likelihood=log_likelihood,
        kolmogorov_smirnov=float(observed[0]) / _root(size),
        anderson_darling=float(observed[1]),
        kolmogorov_smirnov_p=float(1 + as_far[0]) / (1 + replicates),
        anderson_darling_p=float(1 + as_far[1]) / (1 + replicates),
        degenerate=estimator.is_at_edge(point[0]),
    )


@dataclass(frozen=True)
class _Estimator:
    """Fits each row of a matrix of samples, in units of the observed median."""

    family: str
    lower: float
    upper: float
    method: Method

    def law(self, points: FloatArray) -> Law:
        first, second = FAMILIES[self.family].from_search(points[:, :1], points[:, 1:])
        return Law(self.family, first, second, self.lower, self.upper)

    def is_at_edge(self, point: FloatArray) -> bool:
        if self._closed_form():
            return False
        return bool((np.abs(point[:, None] - FAMILIES[self.family].bounds) < 1e-6).any())

    def coarse_start(self, sample: FloatArray) -> FloatArray:
        grid = np.array([(u, v) for u in (-1.0, 0.1, 0.4, 2.0) for v in (-4.0, -2.0, 0.0, 1.5)])
        if self.family == "pareto":
            return grid[:1]
        with np.errstate(all="ignore"):
            values = self._deviance(sample)(grid, np.zeros(len(grid), dtype=np.int64))
        return grid[[np.argmin(np.where(np.isfinite(values), values, np.inf))]]

    def search(self, samples: FloatArray, starts: FloatArray, *, tolerance: float) -> FloatArray:
        if closed_form := self._closed_form():
            return np.column_stack(np.broadcast_arrays(*closed_form(samples)))
        objective = self._deviance if self.method == "likelihood" else self._moment_gap
        bounds = np.array(FAMILIES[self.family].bounds)
        return minimise_each(objective(samples), starts, bounds, tolerance=tolerance)

    def _closed_form(self) -> Callable[[FloatArray], tuple[FloatArray, FloatArray]] | None:
        if self.family == "pareto":
            return self._pareto
        by_moments = self.method == "moments" and self.upper == math.inf
        return self._gpd_by_moments if self.family == "gpd" and by_moments else None

    def _pareto(self, samples: FloatArray) -> tuple[FloatArray, FloatArray]:
        if self.method == "likelihood":
            alpha = 1 / np.log(samples / self.lower).mean(axis=1)
        else:
            alpha = 1 / (1 - self.lower / samples.mean(axis=1))
        return np.log(alpha), np.log(self.lower)

    def _gpd_by_moments(self, samples: FloatArray) -> tuple[FloatArray, FloatArray]:
        mean = samples.mean(axis=1) - self.lower
        shape = (1 - mean**2 / samples.var(axis=1)) / 2
        return shape, np.log(mean * (1 - shape))

    def _deviance(self, samples: FloatArray) -> Objective:
        samples = FAMILIES[self.family].condensed(samples)

        def deviance(points: FloatArray, rows: IntArray) -> FloatArray:
            return -self.law(points).log_density(samples[rows]).mean(axis=1)

        return deviance

    def _moment_gap(self, samples: FloatArray) -> Objective:
        means, sds = samples.mean(axis=1), samples.std(axis=1)

        def gap(points: FloatArray, rows: IntArray) -> FloatArray:
            amounts = self.law(points).exceeded_with(np.exp(-_DEPTHS))
            amounts = np.minimum(amounts, self.upper)
            mean = (amounts * _DEPTH_WEIGHTS).sum(axis=1)
            variance = ((amounts - mean[:, None]) ** 2 * _DEPTH_WEIGHTS).sum(axis=1)
            return np.log(mean / means[rows]) ** 2 + np.log(np.sqrt(variance) / sds[rows]) ** 2

        return gap


def _quantiles(law: Law, levels: FloatArray) -> FloatArray:
    """Read from a table, as a gamma law is slow to invert."""
    odds = scipy.special.logit(levels)
    nodes = np.linspace(odds.min(), odds.max(), _TABLE_POINTS)
    return np.interp(odds, nodes, law.exceeded_with(scipy.special.expit(-nodes)).ravel())


def _distances(survival: FloatArray) -> FloatArray:
    """Kolmogorov-Smirnov, scaled by the sample's size, and Anderson-Darling."""
    size = survival.shape[-1]
    gaps = np.abs(1 - survival - (np.arange(size) + 0.5) / size).max(axis=-1) + 0.5 / size
    return np.array([gaps * _root(size), anderson_darling(survival)])


def _root(size: int) -> float:
    """Stephens's correction of the root of the size."""
    return math.sqrt(size) + 0.12 + 0.11 / math.sqrt(size)


def _unfitted(family: str, count: int) -> RunoffError:
    return RunoffError(
        phrase(
            "The {family} law cannot be fitted to these {count} claims.", family=family, count=count
        )
    )
