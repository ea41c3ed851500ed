"""Many small minimisations at once, as a parametric bootstrap needs."""

from collections.abc import Callable

import numpy as np

from runoff.arrays import FloatArray, IntArray

Objective = Callable[[FloatArray, IntArray], FloatArray]
"""Given points (rows of two coordinates) and the problem that each belongs to, their values."""

_STEP = 1e-4
_PROBES = _STEP * np.array([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1]])


def minimise_each(
    objective: Objective, starts: FloatArray, bounds: FloatArray, *, tolerance: float
) -> FloatArray:
    """Damped Newton steps within `bounds` (a row per coordinate), until none gains `tolerance`."""
    points, active = starts.copy(), np.arange(len(starts))
    damping = np.full(len(starts), 1e-4)
    with np.errstate(all="ignore"):
        values = objective(points, active)
        for _ in range(200):
            step = _newton_step(objective, points[active], active, values, damping, bounds)
            trial = np.clip(points[active] + step, bounds[:, 0], bounds[:, 1])
            gain = values[active] - objective(trial, active)
            improved = np.isfinite(gain) & (gain > 0)
            points[active[improved]] = trial[improved]
            values[active[improved]] -= gain[improved]
            settled = (np.abs(gain) < tolerance) & (improved | (gain == 0))
            damping[active] *= np.where(improved, 0.1, 30.0)
            active = active[~settled & (damping[active] < 1e6)]
            if not len(active):
                break
    return points


def _newton_step(
    objective: Objective,
    points: FloatArray,
    problems: IntArray,
    values: FloatArray,
    damping: FloatArray,
    bounds: FloatArray,
) -> FloatArray:
    probed = objective((points + _PROBES[:, None]).reshape(-1, 2), np.tile(problems, len(_PROBES)))
    east, west, north, south, up, down = probed.reshape(len(_PROBES), -1) - values[problems]
    slope = np.column_stack([east - west, north - south]) / (2 * _STEP)
    held = np.where(slope > 0, points <= bounds[:, 0], points >= bounds[:, 1])
    slope[held] = 0.0
    first, second = (east + west) / _STEP**2, (north + south) / _STEP**2
    cross = ((up + down) / _STEP**2 - first - second) / 2 * ~held.any(axis=1)
    lowest_curvature = (first + second) / 2 - np.hypot((first - second) / 2, cross)
    shift = damping[problems] + 2 * np.maximum(-lowest_curvature, 0.0)
    first, second = first + shift, second + shift
    step = np.column_stack(
        [cross * slope[:, 1] - second * slope[:, 0], cross * slope[:, 0] - first * slope[:, 1]]
    )
    step = np.nan_to_num(step / (first * second - cross**2)[:, None])
    return step / np.maximum(np.abs(step).max(axis=1, keepdims=True), 1.0)
