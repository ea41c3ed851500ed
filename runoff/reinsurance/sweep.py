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
from runoff.reinsurance.kernels import add_losses, in_bands, recover
from runoff.reinsurance.losses import Losses
from runoff.reinsurance.treaties import Layer

Result = TypeVar("Result")

_STORED_SUMS = 16_000_000  # Priorities times years held at once.
_BATCH_LAYERS = 400  # Enough to repay a descent; their few priorities then stay in the cache.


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
        amounts = losses.amounts / losses.index_factor(clause) if clause else losses.amounts
        boundaries = np.unique([(layer.priority, layer.top) for layer in layers]).astype(float)
        skipped = losses.is_event & (layers[0].per == "risk")
        amounts, year, above = in_bands(amounts, losses.year, skipped, boundaries)
        return cls(amounts, year, dict(zip(boundaries.tolist(), above.tolist(), strict=True)))


class _Descent:
    """Per year, the sum and the count of the losses above a boundary that only comes down."""

    def __init__(self, bands: _Bands, years: int) -> None:
        self._bands, self._passed = bands, 0
        self.sums, self.counts = np.zeros(years), np.zeros(years)

    def lower_to(self, boundary: float) -> None:
        passing = slice(self._passed, self._bands.above[boundary])
        if passing.stop > passing.start:
            bands = self._bands
            add_losses(bands.amounts[passing], bands.year[passing], self.sums, self.counts)
            self._passed = passing.stop

    def excess_over(self, boundary: float) -> FloatArray:
        self.lower_to(boundary)
        return self.sums - boundary * self.counts


def can_sweep(layer: Layer, losses: Losses) -> bool:
    """Whether yearly sums are enough, with no date, event or index factor of a single loss."""
    has_one_factor = isinstance(losses.index_factor(layer.index_clause), float)
    return has_one_factor and losses.events is None and not layer.pro_rata_time


def for_each_layer(
    layers: Sequence[Layer], losses: Losses, use: Callable[[int, FloatArray], Result]
) -> list[Result]:
    """Call `use` with each layer's position and yearly recoveries, which it may overwrite.

    The layers share their `per` and their index clause. Recoveries are for 100%, at the treaty
    year's prices.
    """
    bands = _Bands.of(layers, losses)
    priorities = sorted({layer.priority for layer in layers}, reverse=True)
    results: dict[int, Result] = {}

    def sweep(positions: Sequence[int], excesses: dict[float, FloatArray]) -> None:
        tops, out = _Descent(bands, losses.years), np.empty(losses.years)
        for position in positions:
            layer = layers[position]
            tops.lower_to(layer.top)
            top = 0.0 if layer.top == math.inf else layer.top
            terms = float(top), float(layer.annual_deductible), float(layer.annual_cover)
            recover(excesses[layer.priority], tops.sums, tops.counts, *terms, out)
            results[position] = use(position, out)

    bottoms = _Descent(bands, losses.years)
    by_priority: dict[float, list[int]] = {priority: [] for priority in priorities}
    for position, layer in enumerate(layers):
        by_priority[layer.priority].append(position)
    batch = min(_BATCH_LAYERS * len(priorities) // len(layers), _STORED_SUMS // losses.years) or 1
    threads = min(os.cpu_count() or 1, 4)
    with ThreadPoolExecutor(threads) as pool:
        for start in range(0, len(priorities), batch):
            excesses = {p: bottoms.excess_over(p) for p in priorities[start : start + batch]}
            ready = [position for priority in excesses for position in by_priority[priority]]
            ready.sort(key=lambda position: -layers[position].top)
            shares = [ready[thread::threads] for thread in range(threads)]
            list(pool.map(sweep, shares, [excesses] * threads))
    return [results[position] for position in range(len(layers))]
