"""The quarters or months of one year stand together behind a claim that outgrows one of them.

A method spreads the cost of grave claims over all its origins, so the bound on ceded claims would
otherwise tighten with the grain.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.reinsurance.ceded.subject import summed
from runoff.reserving.quotient import quotient


@dataclass(frozen=True, eq=False)
class Pooling:
    amounts: FloatArray
    """Origins by origins: the part of a column's reserve that stands behind a row's claims."""

    @classmethod
    def of(cls, reserves: FloatArray, needed: FloatArray, together: BoolArray) -> "Pooling":
        """Origins with a reserve to spare lend it, in proportion, to those that are `together`.

        >>> pair = np.ones((2, 2), dtype=bool)
        >>> Pooling.of(np.array([100.0, 80.0]), np.array([120.0, 0.0]), pair).amounts.tolist()
        [[100.0, 20.0], [0.0, 60.0]]
        """
        gaps = np.where(reserves >= 0, needed - reserves, 0.0)
        short, spare = np.maximum(gaps, 0.0), np.maximum(-gaps, 0.0)
        larger = np.maximum(together @ short, together @ spare)
        lent = together * np.outer(quotient(short, larger), spare)
        return cls(lent + np.diag(reserves - lent.sum(axis=0)))

    @property
    def pooled(self) -> FloatArray:
        """The reserve behind each origin's claims."""
        return self.amounts.sum(axis=1)

    @cached_property
    def lent(self) -> FloatArray:
        """Origins by origins: the share of a row's pooled reserve that is another column's."""
        return quotient(self.amounts - np.diag(self.amounts.diagonal()), self.pooled[:, None])

    def shared(self, flows: FloatArray, origins: IntArray, sizes: FloatArray) -> FloatArray:
        """A cession follows the reserve that held it, so no origin cedes more than its own.

        The arguments are by cell. An origin's cells take what it lent for by their `sizes`.
        """
        count, lent = len(self.amounts), self.lent
        received = lent.T @ summed(origins, flows, count)
        shares = quotient(sizes, summed(origins, sizes, count)[origins])
        return flows * (1 - lent.sum(axis=1))[origins, None] + received[origins] * shares[:, None]
