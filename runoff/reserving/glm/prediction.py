"""Future cells of a GLM, and their prediction error by the delta method."""

import numpy as np

from runoff.arrays import FloatArray
from runoff.reserving.glm.estimation import Effects
from runoff.reserving.projection import occurred_weights
from runoff.reserving.quotient import quotient
from runoff.triangle import Triangle


def with_tail(expected: FloatArray, tail: FloatArray) -> FloatArray:
    """Extend origins by ages, the tail factors acting on each origin's fitted total."""
    growth = np.diff(np.cumprod(tail), prepend=1.0)
    return np.hstack([expected, np.outer(expected.sum(axis=1), growth)])


def future_shares(triangle: Triangle, expected: FloatArray) -> FloatArray:
    """Origins by ages: the share of each cell that is in the reserve."""
    ahead = np.arange(expected.shape[1]) > triangle.latest_age[:, None]
    return occurred_weights(triangle, expected) * ahead


def parameter_variances(to_pay: FloatArray, effects: Effects, covariance: FloatArray) -> FloatArray:
    """Of each origin's reserve, then of the total. `to_pay` is origins by ages, with the tail."""
    ages = len(effects.pattern)
    in_tail = to_pay[:, ages:].sum(axis=1)
    by_age = to_pay[:, :ages] + np.outer(in_tail, quotient(effects.pattern, effects.pattern.sum()))
    gradients = np.hstack([np.diag(to_pay.sum(axis=1)), by_age])
    gradients = np.vstack([gradients, gradients.sum(axis=0)])
    return np.maximum(((gradients @ covariance) * gradients).sum(axis=1), 0.0)
