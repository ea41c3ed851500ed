"""A set of quoted bonds as arrays, priced all at once."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from runoff.arrays import BoolArray, FloatArray
from runoff.inflation.bonds import Bond


@dataclass(frozen=True)
class Quote:
    bond: Bond
    clean_price: float
    settlement: dt.date


@dataclass(frozen=True, eq=False)
class QuotedFlows:
    times: FloatArray
    """Every time, in years, at which some bond pays."""
    amounts: FloatArray
    """Bonds by times."""
    prices: FloatArray
    """With accrued interest."""

    @classmethod
    def of(cls, quotes: Sequence[Quote]) -> "QuotedFlows":
        flows = [quote.bond.flows(quote.settlement) for quote in quotes]
        times = np.unique(np.concatenate([paid_at for paid_at, _ in flows]))
        amounts = np.zeros((len(quotes), len(times)))
        for row, (paid_at, paid) in enumerate(flows):
            amounts[row, np.searchsorted(times, paid_at)] = paid
        prices = [quote.clean_price + quote.bond.accrued(quote.settlement) for quote in quotes]
        return cls(times, amounts, np.array(prices))

    def only(self, kept: BoolArray) -> "QuotedFlows":
        return QuotedFlows(self.times, self.amounts[kept], self.prices[kept])

    def values(self, rates: FloatArray) -> FloatArray:
        """Present value of each flow, at spot rates by time or at one yield per bond (a column)."""
        return self.amounts * (1 + rates) ** -self.times

    def yields(self, prices: FloatArray) -> FloatArray:
        """The annually compounded yield at which each bond is worth its price."""
        force = np.zeros((len(prices), 1))
        # The log of a price is convex in the force of interest, so Newton's method cannot stray.
        for _ in range(12):
            values = self.amounts * np.exp(-force * self.times)
            worth = values.sum(axis=1)
            force[:, 0] += np.log(worth / prices) * worth / (values * self.times).sum(axis=1)
        return np.expm1(force[:, 0])

    def durations(self) -> FloatArray:
        """Macaulay durations at the quoted prices."""
        values = self.values(self.yields(self.prices)[:, None])
        return (values * self.times).sum(axis=1) / self.prices
