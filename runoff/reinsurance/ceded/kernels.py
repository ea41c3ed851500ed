"""The loops over every outcome of every claim, of which a large book has a million."""

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.compiled import compiled


@compiled
def outflows(payments: FloatArray) -> FloatArray:
    """The most that each outcome will have paid: its years' payments, recoveries apart."""
    sums = np.empty(len(payments))
    for row in range(len(payments)):
        total = 0.0
        for year in range(payments.shape[1]):
            total += max(payments[row, year], 0.0)
        sums[row] = total
    return sums


@compiled
def scaled_rows(
    payments: FloatArray, rows: IntArray, factors: FloatArray, groups: IntArray
) -> FloatArray:
    """These rows, each times its group's factors."""
    scaled = np.empty((len(rows), payments.shape[1]))
    for place in range(len(rows)):
        row, group = np.uint64(rows[place]), np.uint64(groups[place])
        for year in range(payments.shape[1]):
            scaled[place, year] = payments[row, year] * factors[group, year]
    return scaled


@compiled
def years_with_payments(payments: FloatArray, rows: IntArray) -> int:
    """Up to the last in which one of these rows pays, and at least one."""
    years = 1
    for row in rows:
        for year in range(years, payments.shape[1]):
            if payments[row, year]:
                years = year + 1
    return years


@compiled
def paid_by(
    payments: FloatArray,
    rows: IntArray,
    claims: IntArray,
    to_date: FloatArray,
    ends: IntArray,
    prices: FloatArray | None,
    floor: float,
) -> FloatArray:
    """Stages by rows: what its claim has paid `to_date`, and then after each number of years.

    A year's payment counts for at least `floor`, and is divided by its claim's `prices`.
    """
    stages = np.empty((len(ends), len(rows)))
    for place in range(len(rows)):
        row, claim = np.uint64(rows[place]), np.uint64(claims[place])
        total, start = to_date[claim], 0
        for stage, end in enumerate(ends):
            for year in range(np.uint64(start), np.uint64(end)):
                amount = max(payments[row, year], floor)
                total += amount if prices is None else amount / prices[claim, year]
            stages[stage, place], start = total, end
    return stages
