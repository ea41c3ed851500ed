"""Checks of the figures that a library user types."""

from collections.abc import Sized

import numpy as np
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray, frozen
from runoff.errors import RunoffError

_LARGEST_RATE = 0.5


def numbers(name: str, given: ArrayLike, *, positive: bool = False) -> FloatArray:
    """One number or a list of them, as a copy that cannot be changed."""
    try:
        values = np.array(given, dtype=np.float64, ndmin=1)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 1 or not len(values):
        raise RunoffError(f"{name} must be a number or a list of numbers.")
    faults = np.flatnonzero(~np.isfinite(values) | (positive & (values <= 0)))
    if len(faults):
        raise RunoffError(
            f"{name}: value {faults[0] + 1} of {len(values)} is {values[faults[0]]:g}, where a "
            f"number{' above zero' * positive} is needed."
        )
    return frozen(values)


def decimal_rates(name: str, given: ArrayLike) -> FloatArray:
    rates = numbers(name, given)
    for rate in rates[np.abs(rates) >= _LARGEST_RATE][:1]:
        raise RunoffError(
            f"{name}: {rate:g} looks like a percentage; write {rate:g}% as {rate / 100:g}."
        )
    return rates


def require_one_each(**lists: Sized) -> None:
    if len({len(values) for values in lists.values()}) > 1:
        sizes = ", ".join(f"{len(values)} {name}" for name, values in lists.items())
        raise RunoffError(f"There must be as many of each, but there are {sizes}.")
