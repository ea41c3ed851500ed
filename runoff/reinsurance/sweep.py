"""The yearly recoveries of many layers on the same losses.

A layer's total is the difference of two stop-loss sums. With the losses banded once, lowering a
boundary only adds those that it passes, so a layer costs one pass over years, not over claims.
"""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.reinsurance.kernels import recover
from runoff.reinsurance.losses import Losses
from runoff.reinsurance.treaties import Layer

Result = TypeVar("Result")

_STORED_SUMS = 16_000_000  # Priorities times years held at once.


@dataclass(frozen=True, eq=False)
class _Bands:
    """The losses grouped between the boundaries, from the highest band down."""

    amounts: FloatArray
    year: IntArray
    above: dict[float, int]
    """How many of them exceed each boundary."""

    @classmethod
    def of(cls, layers: Sequence[Layer], losses: Losses) -> "_Bands":
        clause = layers[0].index_clause
        amounts = losses.amounts / losses.indexation[clause] if clause else losses.amounts
        boundaries = np.unique([(layer.priority, layer.top) for layer in layers])
        count = len(boundaries)
        # Small integers are sorted in linear time, and each band stays in the order of the years.
        band = (count - boundaries.searchsorted(amounts)).astype(np.min_scalar_type(count))
        if layers[0].per == "risk":
            band[losses.is_event] = count
        ends = np.bincount(band, minlength=count)[:count].cumsum()
        order = np.argsort(band, kind="stable")[: ends[-1]]
        above = dict(zip(boundaries[::-1].tolist(), ends.tolist(), strict=True))
        return cls(amounts[order], losses.year[order], above)


class _Descent:
    """Per year, the sum and the count of the losses above a boundary that only comes down."""

    def __init__(self, bands: _Bands, years: int) -> None:
        self._bands, self._passed = bands, 0
        self.sums, self.counts = np.zeros(years), np.zeros(years)

    def lower_to(self, boundary: float) -> None:
        passing = slice(self._passed, self._bands.above[boundary])
        if passing.stop > passing.start:
            np.add.at(self.sums, self._bands.year[passing], self._bands.amounts[passing])
            np.add.at(self.counts, self._bands.year[passing], 1.0)
            self._passed = passing.stop

    def excess_over(self, boundary: float) -> FloatArray:
        self.lower_to(boundary)
        return self.sums - boundary * self.counts


def for_each_layer(
    layers: Sequence[Layer], losses: Losses, use: Callable[[int, FloatArray], Result]
) -> list[Result]:
    """Call `use` with each layer's position and yearly recoveries, which it may overwrite.

    The layers share their `per` and their index clause. Recoveries are for 100%, at the treaty
    year's prices.
    """
    if not layers:
        return []
    bands = _Bands.of(layers, losses)
    priorities = sorted({layer.priority for layer in layers}, reverse=True)
    results: dict[int, Result] = {}

    def sweep(positions: Sequence[int], excesses: dict[float, FloatArray]) -> None:
        tops, out = _Descent(bands, losses.years), np.empty(losses.years)
        for position in positions:
            layer = layers[position]
            tops.lower_to(layer.top)
            top = 0.0 if layer.top == math.inf else layer.top
            terms = map(float, (top, layer.annual_deductible, layer.annual_cover))
            recover(excesses[layer.priority], tops.sums, tops.counts, *terms, out)
            results[position] = use(position, out)

    bottoms = _Descent(bands, losses.years)
    highest_first = sorted(range(len(layers)), key=lambda position: -layers[position].top)
    batch, threads = max(_STORED_SUMS // losses.years, 1), min(os.cpu_count() or 1, 4)
    with ThreadPoolExecutor(threads) as pool:
        for start in range(0, len(priorities), batch):
            excesses = {p: bottoms.excess_over(p) for p in priorities[start : start + batch]}
            ready = [
                position for position in highest_first if layers[position].priority in excesses
            ]
            shares = [ready[thread::threads] for thread in range(threads)]
            list(pool.map(sweep, shares, [excesses] * threads))
    return [results[position] for position in range(len(layers))]
