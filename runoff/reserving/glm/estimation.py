"""Fitting `log mean = origin effect + age effect`, and the covariance of those effects."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.reserving.glm.cells import Cells, information, inverse_information, newton_step

_MOST_STEPS = 100
_TOLERANCE = 1e-9
_LONGEST_STEP = 1.0

_NO_FIT = phrase(
    "No effect per origin and per age fits this triangle: too many of its amounts are zero, or "
    "cancel out."
)
_NOTHING_PAID = phrase("Every origin stands at zero, so there is nothing to fit.")


@dataclass(frozen=True, eq=False)
class Effects:
    """A mean is `levels[origin] * pattern[age]`. The first age with payments has a pattern of 1."""

    levels: FloatArray
    pattern: FloatArray

    @classmethod
    def of(cls, expected: FloatArray) -> "Effects":
        """Split a grid of means, such as the chain ladder's."""
        if not expected.any():
            raise RunoffError(_NOTHING_PAID)
        row, age = np.argwhere(expected)[0]
        effects = cls(expected[:, age], expected[row] / expected[row, age])
        if np.abs(effects.grid - expected).max() > 1e-8 * np.abs(expected).max():
            raise RunoffError(_NO_FIT)
        return effects

    @property
    def grid(self) -> FloatArray:
        return np.outer(self.levels, self.pattern)


def estimate(cells: Cells, start: Effects, power: float | None) -> Effects:
    """Newton's method for a Tweedie `power`; with None, least squares on the logs."""
    effects, origins = start, len(start.levels)
    for _ in range(_MOST_STEPS):
        means, design = cells.means(effects.grid), cells.design(effects.grid)
        ratios = cells.amounts / means
        if power is None:
            scores, curvatures = np.log(ratios), np.ones(len(cells))
        else:
            weights = means ** (2 - power)
            scores, curvatures = weights * (ratios - 1), weights * (1 + (power - 1) * (ratios - 1))
        step = newton_step(design, curvatures, scores)
        length = np.abs(design @ step).max()
        growth = np.exp(step * _LONGEST_STEP / max(length, _LONGEST_STEP))
        effects = Effects(effects.levels * growth[:origins], effects.pattern * growth[origins:])
        if length < _TOLERANCE:
            return Effects.of(effects.grid)
    raise RunoffError(_NO_FIT)


def covariance(cells: Cells, effects: Effects, power: float, dispersion: float) -> FloatArray:
    """Of the log effects, origins then ages; only contrasts of it have a meaning.

    The sandwich form is the usual inverse information unless some Poisson means are negative.
    """
    means, design = cells.means(effects.grid), cells.design(effects.grid)
    weights = np.abs(means) ** (2 - power)
    bread = inverse_information(design, np.sign(means) * weights)
    return dispersion * bread @ information(design, weights) @ bread
