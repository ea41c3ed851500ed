"""The candidate thresholds, and the one that each classical rule would choose."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray
from runoff.severity.gpd import FEWEST_EXCEEDANCES, GpdFit, fit_gpd

NORMAL_95 = 1.96

_CANDIDATES = 60
_FEWEST = 10


@dataclass(frozen=True)
class Candidate:
    gpd: GpdFit
    mean_excess: float
    mean_excess_error: float


def scan(ordered: FloatArray, most: int) -> list[Candidate]:
    """Thresholds in rising order, evenly spaced in the logarithm of the claims above them."""
    counts = np.geomspace(min(_FEWEST, most), most, _CANDIDATES).round().astype(int)
    candidates = []
    for threshold in np.unique(ordered[-counts - 1]):
        above = ordered[ordered > threshold]
        if len(np.unique(above)) >= FEWEST_EXCEEDANCES:
            error = above.std(ddof=1) / np.sqrt(len(above))
            fit = fit_gpd(above, threshold=threshold)
            candidates.append(Candidate(fit, float(above.mean() - threshold), float(error)))
    return candidates


def start_of_linear_part(candidates: Sequence[Candidate]) -> GpdFit | None:
    """The lowest threshold from which one line is within a standard error of every mean excess."""
    x = np.array([candidate.gpd.threshold for candidate in candidates])
    y = np.array([candidate.mean_excess for candidate in candidates])
    errors = np.array([candidate.mean_excess_error for candidate in candidates])
    for start in range(len(candidates) - 3):
        line = np.polynomial.Polynomial.fit(x[start:], y[start:], 1, w=1 / errors[start:])
        # Neighbouring points share most of their claims, so one error is already a wide margin.
        if (np.abs(line(x[start:]) - y[start:]) <= errors[start:]).all():
            return candidates[start].gpd
    return None


def start_of_stable_shape(candidates: Sequence[Candidate]) -> GpdFit | None:
    """The lowest threshold whose shape is in the 95% band of nine in ten of the higher ones."""
    shapes = np.array([candidate.gpd.shape for candidate in candidates])
    margins = NORMAL_95 * np.array([candidate.gpd.shape_error for candidate in candidates])
    for start in range(len(candidates) - 3):
        if np.mean(np.abs(shapes[start + 1 :] - shapes[start]) <= margins[start + 1 :]) >= 0.9:
            return candidates[start].gpd
    return None


def start_of_good_fit(candidates: Sequence[Candidate]) -> GpdFit | None:
    """The lowest threshold that passes Anderson-Darling's test, as do the next three."""
    for start, candidate in enumerate(candidates):
        if all(higher.gpd.fits for higher in candidates[start : start + 4]):
            return candidate.gpd
    return None
