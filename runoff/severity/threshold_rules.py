"""The candidate thresholds, and the one that each classical rule would choose."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray
from runoff.severity.gpd import FEWEST_EXCEEDANCES, NORMAL_95, GpdFit, fit_gpd

_CANDIDATES = 60
_FEWEST = 10
_FEWEST_FOR_A_BAND = 30
_HEAP = 3


@dataclass(frozen=True)
class Candidate:
    gpd: GpdFit
    mean_excess: float
    mean_excess_error: float


def scan(ordered: FloatArray, most: int) -> list[Candidate]:
    """Thresholds in rising order, evenly spaced in the logarithm of the claims above them."""
    counts = np.geomspace(min(_FEWEST, most), most, _CANDIDATES).round().astype(int)
    thresholds = sorted({threshold_under(ordered, count) for count in counts})
    return [
        candidate_at(ordered, threshold)
        for threshold in thresholds
        if len(np.unique(ordered[ordered > threshold])) >= FEWEST_EXCEEDANCES
    ]


def threshold_under(ordered: FloatArray, count: int) -> float:
    """The amount that the `count` largest losses exceed.

    An amount that is repeated may be a rounded one, which stands for losses up to halfway to the
    next; the threshold is then put there.
    """
    amount = float(ordered[-count - 1])
    first, after = ordered.searchsorted(amount), ordered.searchsorted(amount, side="right")
    is_heap = after - first >= _HEAP and after < len(ordered)
    return (amount + float(ordered[after])) / 2 if is_heap else amount


def candidate_at(ordered: FloatArray, threshold: float) -> Candidate:
    above = ordered[ordered > threshold]
    error = float(above.std(ddof=1) / np.sqrt(len(above)))
    return Candidate(fit_gpd(above, threshold=threshold), float(above.mean() - threshold), error)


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
    candidates = [c for c in candidates if c.gpd.exceedances >= _FEWEST_FOR_A_BAND]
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
