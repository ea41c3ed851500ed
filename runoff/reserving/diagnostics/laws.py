"""Which law do the increments follow, once their origin and age are allowed for?"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.reserving.diagnostics.finding import Finding, tested, untested
from runoff.reserving.diagnostics.statistics import ks_p_value
from runoff.reserving.glm.families import Family, fit_model
from runoff.reserving.glm.residuals import Residuals
from runoff.triangle import Triangle
from runoff.validation.scores import ks_distance

_FEWEST_CELLS = 10
# A cell of the wrong sign, which its law cannot give, is drawn at five standard deviations.
_RAREST = 1e-7

_LAW_NAMES: dict[Family, str] = {
    "poisson": phrase("over-dispersed Poisson"),
    "gamma": phrase("gamma"),
    "lognormal": phrase("lognormal"),
}


@dataclass(frozen=True, eq=False)
class LawFit:
    family: Family
    probabilities: FloatArray
    """Sorted: each increment's percentile in its own cell's law. Uniform if the law is right."""

    @property
    def distance(self) -> float:
        """Kolmogorov and Smirnov's."""
        return ks_distance(self.probabilities)

    @cached_property
    def p_value(self) -> float:
        return ks_p_value(self.distance, len(self.probabilities))

    @property
    def quantiles(self) -> tuple[FloatArray, FloatArray]:
        """The points of a Q-Q plot on the normal scale: expected, then observed."""
        count = len(self.probabilities)
        observed = scipy.special.ndtri(np.clip(self.probabilities, _RAREST, 1 - _RAREST))
        return scipy.special.ndtri((np.arange(count) + 0.5) / count), observed


def fit_laws(triangle: Triangle) -> tuple[LawFit, ...]:
    """The families that can be fitted. The Poisson is taken as the bootstrap draws it, a gamma."""
    fits = []
    for family in _LAW_NAMES:
        with suppress(RunoffError):
            model = fit_model(triangle, family, None)
            residuals = model.residuals
            if len(residuals.pearson) < _FEWEST_CELLS or not model.dispersion:
                continue
            # A cell pulls its own fit towards it, and so varies less around that fit.
            dispersions = model.dispersion * residuals.freedom
            if family == "lognormal":
                probabilities = scipy.special.ndtr(residuals.pearson / np.sqrt(dispersions))
            else:
                shapes = np.abs(residuals.fitted) ** (2 - model.power) / dispersions
                probabilities = _gamma_percentiles(residuals, shapes)
            fits.append(LawFit(family, np.sort(probabilities)))
    return tuple(fits)


def _gamma_percentiles(residuals: Residuals, shapes: FloatArray) -> FloatArray:
    """A gamma gives no zero: each is read as some amount below the smallest that was paid."""
    amounts = residuals.cells.amounts * np.sign(residuals.fitted)
    zeros, sizes = amounts == 0, np.abs(residuals.fitted)
    smallest = amounts[amounts > 0].min(initial=sizes.max())
    percentiles = scipy.special.gammainc(
        shapes, shapes * np.where(zeros, smallest, amounts.clip(0)) / sizes
    )
    percentiles[zeros] *= (np.arange(zeros.sum()) + 0.5) / max(zeros.sum(), 1)
    return percentiles


def law_of_increments(fits: tuple[LawFit, ...]) -> Finding:
    """Judges the law that the bootstrap uses, and names the closest."""
    poisson = next((fit for fit in fits if fit.family == "poisson"), None)
    if poisson is None:
        return untested("law_of_increments")
    closest = min(fits, key=lambda fit: fit.distance)
    rival = closest is not poisson and phrase(
        " The {law} law is closer, at {distance:.3f}.",
        law=_LAW_NAMES[closest.family],
        distance=closest.distance,
    )
    figures = {"distance": poisson.distance, "rival": rival or ""}
    return tested(
        "law_of_increments",
        poisson.distance,
        poisson.p_value,
        passed=phrase(
            "The increments are consistent with the bootstrap's law, at a KS distance of "
            "{distance:.3f}.{rival}",
            **figures,
        ),
        doubtful=phrase(
            "The increments do not follow the bootstrap's law, at a KS distance of "
            "{distance:.3f}: trust its far quantiles less than its standard deviation.{rival}",
            **figures,
        ),
    )
