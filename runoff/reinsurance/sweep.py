"""The yearly recoveries of many layers on the same losses.

A layer's total is the difference of two stop-loss sums. One pass over the claims gives those of
every boundary in a batch, so a layer costs a pass over years, not over claims.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.reinsurance import kernels
from runoff.reinsurance.kernels import Bands, Claims, Scratch, Terms
from runoff.reinsurance.losses import Losses
from runoff.reinsurance.moments import from_sums, from_worst, tail_size
from runoff.reinsurance.treaties import Layer
from runoff.threads import allowed_threads, in_parallel

Result = TypeVar("Result")

_STORED_VALUES = 10_000_000  # Layers times years, on each thread.
_USED_VALUES = 2_000_000  # The same where they are read again, from the processor's cache.
_BATCH_LAYERS = 700  # Enough to repay a pass over the claims; their sums still fit in the cache.
_FEWEST_SEARCHED = 512


@dataclass(frozen=True, eq=False)
class _Batch:
    claims: Claims
    terms: FloatArray
    """Per layer: priority, top, annual deductible and annual cover."""

    @classmethod
    def of(cls, layers: Sequence[Layer], losses: Losses) -> "_Batch":
        """An index clause raises every term alike."""
        terms = [(t.priority, t.top, t.annual_deductible, t.annual_cover) for t in layers]
        factors = np.array([losses.index_factor(layer) for layer in layers])
        claims = claims_seen_by(layers[0], losses)
        return cls(claims, np.array(terms, dtype=np.float64) * factors[:, None])

    def only(self, positions: IntArray) -> "_Batch":
        return _Batch(self.claims, self.terms[positions])

    def recoveries(self, years: IntArray) -> FloatArray:
        out = np.empty((len(self.terms), len(years)))
        kernels.recover(*self._arguments(years), out)
        return out

    def moments(self, placed: FloatArray, costs: FloatArray) -> list[FloatArray | float]:
        """Mean and sd of the placed recoveries, then of the costs net of them."""
        count, sums = len(costs), np.zeros((len(self.terms), 4))
        # Measured from the first year, the squares keep their digits.
        first = self.recoveries(np.arange(1))[:, 0]
        arguments = self._arguments(np.arange(count))
        kernels.add_moments(*arguments, placed, costs - costs[0], first, sums)
        mean, sd = from_sums(count, first, *sums.T[:2])
        net = from_sums(count, costs[0] - placed * first, *sums.T[2:])
        return [placed * mean, placed * sd, *net]

    def _arguments(self, years: IntArray) -> tuple[Claims, Bands, Terms, IntArray, Scratch]:
        priorities, tops, deductibles, covers = self.terms.T.copy()
        bands = Bands.between(np.append(priorities, tops))
        place = bands.boundaries.searchsorted
        terms = Terms(place(priorities), place(tops), deductibles, covers)
        return self.claims, bands, terms, years, Scratch.of(self.claims, bands, years)


def claims_seen_by(layer: Layer, losses: Losses) -> Claims:
    return Claims(losses.amounts, losses.starts, losses.is_event, layer.per == "risk")


def can_sweep(layer: Layer, losses: Losses) -> bool:
    """Whether yearly sums are enough, with no date, event or index factor of a single loss."""
    has_one_factor = isinstance(losses.index_factor(layer), float)
    return has_one_factor and losses.events is None and not layer.pro_rata_time


def recoveries(layers: Sequence[Layer], losses: Losses) -> FloatArray:
    """Layers by years, for 100%. Here and below, the layers have the same `per`."""
    return _Batch.of(layers, losses).recoveries(np.arange(losses.years))


def for_each_layer(
    layers: Sequence[Layer], losses: Losses, use: Callable[[int, FloatArray], Result]
) -> list[Result]:
    """Call `use` with each layer's position and yearly recoveries, which it may overwrite."""

    def sweep(positions: list[int]) -> list[Result]:
        return list(map(use, positions, recoveries([layers[p] for p in positions], losses)))

    # Each batch costs a pass over the claims.
    values = min(max(_USED_VALUES, len(losses.amounts)), _STORED_VALUES)
    return _in_batches(layers, sweep, min(values // losses.years, _BATCH_LAYERS))


def net_measures(
    layers: Sequence[Layer], losses: Losses, costs: FloatArray, level: float
) -> list[list[float]]:
    """Per layer, the mean and sd of its placed recoveries, then the mean, sd, VaR and TVaR of the
    yearly `costs` net of them. No layer's years are ever held all at once.
    """
    worst_first, size = np.argsort(-costs), tail_size(losses.years, level)

    def measure(positions: list[int]) -> list[list[float]]:
        batch = _Batch.of([layers[position] for position in positions], losses)
        placed = np.array([layers[position].placed for position in positions], dtype=np.float64)
        tail = from_worst(_worst_net(batch, placed, costs, worst_first, size), losses.years, level)
        return list(np.column_stack([*batch.moments(placed, costs), *tail]).tolist())

    return _in_batches(layers, measure, min(_STORED_VALUES // (2 * size), _BATCH_LAYERS))


def _worst_net(
    batch: _Batch, placed: FloatArray, costs: FloatArray, worst_first: IntArray, size: int
) -> FloatArray:
    """Each layer's `size` highest net costs, rising. A recovery only lowers a year, so a layer is
    done once the years left cost less gross than all of these do net.
    """
    worst, unsure = np.full((len(placed), size), -np.inf), np.arange(len(placed))
    step = max(size, _FEWEST_SEARCHED)
    for start in range(0, len(costs), step):
        years = worst_first[start : start + step]
        unsure = unsure[worst[unsure, 0] < costs[years[0]]]
        if not len(unsure):
            break
        kernels.keep_worst(
            worst, unsure, costs[years], placed, batch.only(unsure).recoveries(years)
        )
    worst.sort()
    return worst


def _in_batches(
    layers: Sequence[Layer], work: Callable[[list[int]], list[Result]], size: int
) -> list[Result]:
    """Layers of like priority go together: they share boundaries, and pass over small claims."""
    order = sorted(range(len(layers)), key=lambda position: layers[position].priority)
    batches = [part.tolist() for part in np.array_split(order, -(-len(order) // max(size, 1)))]
    done = in_parallel(work, batches, min(allowed_threads(), 4))
    results = [result for batch in done for result in batch]
    return [results[place] for place in np.argsort(order)]
