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


class Scratch(NamedTuple):
    """For one block of years. Made outside the kernels, which then compile much sooner."""

    amounts: FloatArray
    bits: IntArray
    """The same memory as `amounts`."""
    column: IntArray
    """Each loss's year within the block."""
    following: IntArray
    """The next loss of its band, or -1."""
    first: IntArray
    """The first loss of the band under each boundary, or -1."""
    sums: FloatArray
    counts: FloatArray
    excesses: FloatArray
    """By boundary and year, the stop-loss sum."""

    @classmethod
    def of(cls, claims: Claims, bands: Bands, years: IntArray) -> "Scratch":
        per_year = claims.starts[years + 1] - claims.starts[years]
        amounts = np.empty(np.add.reduceat(per_year, range(0, len(years), _BLOCK_YEARS)).max())
        column, following = np.empty((2, len(amounts)), dtype=np.int64)
        first = np.full(len(bands.boundaries), -1, dtype=np.int64)
        sums, counts = np.empty((2, _BLOCK_YEARS))
        excesses = np.zeros((len(first), _BLOCK_YEARS))
        bits = amounts.view(np.int64)
        return cls(amounts, bits, column, following, first, sums, counts, excesses)


# Unsigned positions spare numba its check for negative ones.


@numba.njit(nogil=True, cache=True)
def _stop_loss_sums(claims: Claims, bands: Bands, years: IntArray, work: Scratch) -> None:
    boundaries, sums, counts = bands.boundaries, work.sums, work.counts
    lowest, last_cell, seen = boundaries[0], len(bands.below_cell) - 1, np.uint64(0)
    for column in range(len(years)):
        sums[column] = counts[column] = 0.0
        start, end = claims.starts[years[column]], claims.starts[years[column] + 1]
        for loss in range(np.uint64(start), np.uint64(end)):
            work.amounts[seen] = amount = claims.amounts[loss]
            work.column[seen] = column
            # Not a branch, which the processor could not foresee.
            seen += np.uint64((amount > lowest) & ~(claims.skips_events & claims.is_event[loss]))
    for loss in range(seen):
        cell = min((work.bits[loss] >> _CELL_BITS) - bands.first_cell, last_cell)
        under = np.uint64(bands.below_cell[np.uint64(cell)])
        while boundaries[under] < work.amounts[loss]:
            under += np.uint64(1)
        work.following[loss], work.first[under] = work.first[under], loss
    for band in range(len(boundaries) - 1, 0, -1):
        link, work.first[band] = work.first[band], -1
        while link >= 0:
            passed = np.uint64(link)
            sums[np.uint64(work.column[passed])] += work.amounts[passed]
            counts[np.uint64(work.column[passed])] += 1.0
            link = work.following[passed]
        boundary, excesses = boundaries[band - 1], work.excesses[band - 1]
        for column in range(len(years)):
            excesses[column] = sums[column] - boundary * counts[column]


@numba.njit(nogil=True, cache=True)
def recover(
    claims: Claims, bands: Bands, terms: Terms, years: IntArray, work: Scratch, out: FloatArray
) -> None:
    """Fill `out`, layers by years."""
    for start in range(0, len(years), _BLOCK_YEARS):
        block = slice(start, start + _BLOCK_YEARS)
        _stop_loss_sums(claims, bands, years[block], work)
        for layer in range(len(out)):
            lower, upper = work.excesses[terms.priority[layer]], work.excesses[terms.top[layer]]
            deductible, cover, row = terms.deductible[layer], terms.cover[layer], out[layer][block]
            for column in range(len(row)):
                row[column] = min(max(lower[column] - upper[column] - deductible, 0.0), cover)


@numba.njit(nogil=True, cache=True, fastmath={"reassoc", "contract"})
def add_moments(
    claims: Claims,
    bands: Bands,
    terms: Terms,
    years: IntArray,
    work: Scratch,
    placed: FloatArray,
    costs: FloatArray,
    centres: FloatArray,
    out: FloatArray,
) -> None:
    """Per layer, the sum and the sum of squares of its recoveries less their centre, then of the
    costs net of those.
    """
    for start in range(0, len(years), _BLOCK_YEARS):
        block = slice(start, start + _BLOCK_YEARS)
        _stop_loss_sums(claims, bands, years[block], work)
        gross = costs[block]
        for layer in range(len(out)):
            lower, upper = work.excesses[terms.priority[layer]], work.excesses[terms.top[layer]]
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


@numba.njit(nogil=True, cache=True, fastmath={"reassoc", "nsz"})
def in_layer(
    claims: Claims, priority: float, limit: float, top: float
) -> tuple[FloatArray, BoolArray]:
    """For one layer, each year's total before annual terms, and whether a loss is above `top`."""
    years = len(claims.starts) - 1
    totals, is_pierced = np.empty(years), np.empty(years, np.bool_)
    for year in range(years):
        total, above = 0.0, 0
        for loss in range(np.uint64(claims.starts[year]), np.uint64(claims.starts[year + 1])):
            amount = 0.0 if claims.skips_events & claims.is_event[loss] else claims.amounts[loss]
            total += min(max(amount - priority, 0.0), limit)
            above += amount > top
        totals[year], is_pierced[year] = total, above > 0
    return totals, is_pierced


@numba.njit(nogil=True, cache=True)
def keep_worst(
    heaps: FloatArray, layers: IntArray, costs: FloatArray, placed: FloatArray, ceded: FloatArray
) -> None:
    """Each layer's row is a heap of its highest net costs, the lowest of them first."""
    one, size = np.uint64(1), np.uint64(heaps.shape[1])
    for row in range(len(layers)):
        heap, share = heaps[layers[row]], placed[layers[row]]
        for year in range(len(costs)):
            net = costs[year] - share * ceded[row, year]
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


@numba.njit(nogil=True, cache=True)
def years_of(counts: IntArray) -> IntArray:
    """Each loss's year, from the number of losses in each."""
    year, first = np.empty(counts.sum(), np.int64), 0
    for number, count in enumerate(counts):
        year[first : first + count] = number
        first += count
    return year


@numba.njit(nogil=True, cache=True, boundscheck=True)
def summed_by_year(year: IntArray, values: FloatArray, years: int) -> FloatArray:
    """As `np.bincount`, which would store and read each running total again."""
    sums, current, total = np.zeros(years), 0, 0.0
    for loss in range(len(values)):
        if year[loss] != current:
            sums[current] += total
            current, total = year[loss], 0.0
        total += values[loss]
    if total:
        sums[current] += total
    return sums
