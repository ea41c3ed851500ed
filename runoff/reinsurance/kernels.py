"""The loops that run over every simulated claim or year."""

from typing import NamedTuple

import numba
import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray

_CELL_BITS = 44  # Dropped from a float, they leave 256 cells between an amount and its double.
_BLOCK_YEARS = 128  # The stop-loss sums of so few years stay in the processor's cache.


class Claims(NamedTuple):
    amounts: FloatArray
    starts: IntArray
    """Each year's first position, then the end of the last."""
    is_event: BoolArray
    skips_events: bool


class Bands(NamedTuple):
    boundaries: FloatArray
    """Rising, up to infinity."""
    first_cell: int
    below_cell: IntArray
    """How many boundaries lie under each cell of amounts, which spares a search."""

    @classmethod
    def between(cls, amounts: FloatArray) -> "Bands":
        boundaries = np.unique(np.append(np.abs(amounts), np.inf))
        first, last = boundaries[[0, -2]].view(np.int64) >> _CELL_BITS
        floors = (np.arange(first, last + 2) << _CELL_BITS).view(np.float64)
        return cls(boundaries, int(first), boundaries.searchsorted(floors))


class Terms(NamedTuple):
    """A value per layer. The priority and the top are positions among the boundaries."""

    priority: IntArray
    top: IntArray
    deductible: FloatArray
    cover: FloatArray


@numba.njit(nogil=True, cache=True)
def _losses_above(claims: Claims, years: IntArray, floor: float) -> tuple[FloatArray, IntArray]:
    """With the position of each one's year. No branch, as the processor could not foresee it."""
    most = (claims.starts[years + 1] - claims.starts[years]).sum()
    amounts, columns, count = np.empty(most), np.empty(most, dtype=np.int64), np.uint64(0)
    for column, year in enumerate(years):
        for loss in range(np.uint64(claims.starts[year]), np.uint64(claims.starts[year + 1])):
            amounts[count] = amount = claims.amounts[loss]
            columns[count] = column
            count += np.uint64((amount > floor) & ~(claims.skips_events & claims.is_event[loss]))
    return amounts[:count], columns[:count]


@numba.njit(nogil=True, cache=True)
def _chained(amounts: FloatArray, bands: Bands) -> tuple[IntArray, IntArray]:
    """The first loss of the band under each boundary, and each loss's next; -1 ends a band."""
    first, following = np.full(len(bands.boundaries), -1), np.empty(len(amounts), dtype=np.int64)
    bits, last_cell = amounts.view(np.int64), len(bands.below_cell) - 1
    for loss in range(len(amounts)):
        cell = min((bits[loss] >> _CELL_BITS) - bands.first_cell, last_cell)
        band = np.uint64(bands.below_cell[np.uint64(cell)])
        while bands.boundaries[band] < amounts[loss]:
            band += np.uint64(1)
        following[loss], first[band] = first[band], loss
    return first, following


@numba.njit(nogil=True, cache=True)
def _stop_loss_sums(claims: Claims, bands: Bands, years: IntArray, out: FloatArray) -> None:
    """By boundary and year, the total excess of the losses. Infinity's row is left as it is."""
    amounts, columns = _losses_above(claims, years, bands.boundaries[0])
    first, following = _chained(amounts, bands)
    sums, counts = np.zeros(len(years)), np.zeros(len(years))
    for band in range(len(first) - 1, 0, -1):
        loss = first[band]
        while loss >= 0:
            column = np.uint64(columns[np.uint64(loss)])
            sums[column] += amounts[np.uint64(loss)]
            counts[column] += 1.0
            loss = following[np.uint64(loss)]
        _excesses(sums, counts, bands.boundaries[band - 1], out[band - 1])


@numba.njit(nogil=True, cache=True)
def _excesses(sums: FloatArray, counts: FloatArray, boundary: float, out: FloatArray) -> None:
    for column in range(len(sums)):
        out[column] = sums[column] - boundary * counts[column]


@numba.njit(nogil=True, cache=True)
def recover(claims: Claims, bands: Bands, terms: Terms, years: IntArray, out: FloatArray) -> None:
    """Fill `out`, layers by years."""
    sums = np.zeros((len(bands.boundaries), _BLOCK_YEARS))
    for start in range(0, len(years), _BLOCK_YEARS):
        block = slice(start, start + _BLOCK_YEARS)
        _stop_loss_sums(claims, bands, years[block], sums)
        for layer in range(len(out)):
            lower, upper, row = sums[terms.priority[layer]], sums[terms.top[layer]], out[layer]
            deductible, cover, row = terms.deductible[layer], terms.cover[layer], row[block]
            for column in range(len(row)):
                row[column] = min(max(lower[column] - upper[column] - deductible, 0.0), cover)


@numba.njit(nogil=True, cache=True, fastmath={"reassoc", "contract"})
def moment_sums(
    claims: Claims,
    bands: Bands,
    terms: Terms,
    placed: FloatArray,
    costs: FloatArray,
    centres: FloatArray,
) -> FloatArray:
    """Per layer, the sum and the sum of squares of its recoveries, then of the costs net of them.

    Both are measured from the first year, whose recoveries are `centres`, to keep their digits.
    """
    sums, out = np.zeros((len(bands.boundaries), _BLOCK_YEARS)), np.zeros((len(placed), 4))
    for start in range(0, len(costs), _BLOCK_YEARS):
        gross = costs[start : start + _BLOCK_YEARS] - costs[0]
        _stop_loss_sums(claims, bands, np.arange(start, start + len(gross)), sums)
        for layer in range(len(placed)):
            lower, upper = sums[terms.priority[layer]], sums[terms.top[layer]]
            deductible, cover = terms.deductible[layer], terms.cover[layer]
            centre, share = centres[layer], placed[layer]
            total = squares = net_total = net_squares = 0.0
            for column in range(len(gross)):
                gap = min(max(lower[column] - upper[column] - deductible, 0.0), cover) - centre
                net = gross[column] - share * gap
                total += gap
                squares += gap * gap
                net_total += net
                net_squares += net * net
            out[layer, 0] += total
            out[layer, 1] += squares
            out[layer, 2] += net_total
            out[layer, 3] += net_squares
    return out


@numba.njit(nogil=True, cache=True)
def keep_worst(
    heaps: FloatArray, layers: IntArray, costs: FloatArray, placed: FloatArray, ceded: FloatArray
) -> None:
    """Each layer's row is a heap of its highest net costs, the lowest of them first."""
    one, size = np.uint64(1), np.uint64(heaps.shape[1])
    for row, layer in enumerate(layers):
        heap = heaps[layer]
        for year in range(len(costs)):
            net = costs[year] - placed[layer] * ceded[row, year]
            if net <= heap[0]:
                continue
            parent, child = np.uint64(0), one
            while child < size:
                child += np.uint64(heap[min(child + one, size - one)] < heap[child])
                if net <= heap[child]:
                    break
                heap[parent] = heap[child]
                parent, child = child, child + child + one
            heap[parent] = net


@numba.njit(nogil=True, cache=True)
def keep_above(amounts: FloatArray, counts: IntArray, floor: float, totals: FloatArray) -> int:
    """Move the claims above `floor` to the front and return their number.

    Each year's count becomes that of its claims kept, and its total gains the others.
    """
    loss = kept = np.uint64(0)
    for year in range(len(counts)):
        first, small = kept, 0.0
        for _ in range(counts[year]):
            amounts[kept] = amount = amounts[loss]
            small += amount * (amount <= floor)
            kept += np.uint64(amount > floor)
            loss += np.uint64(1)
        counts[year] = kept - first
        totals[year] += small
    return int(kept)
