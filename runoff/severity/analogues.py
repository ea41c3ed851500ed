"""What an open claim may yet cost, read from what became of past claims that looked like it.

A claim borrows the payments that followed a past state of about its age, case reserve and incurred
amount, scaled to its own case reserve. If that claim is still open today, it borrows again from
there. Nothing is assumed of case reserves: their bias and their spread are those of the ledger.
"""

from functools import cached_property

import numpy as np
import scipy

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.compiled import compiled
from runoff.severity.history import ClaimHistory

NEIGHBOURS = 30
_AGE_WEIGHT = 2.0
_FARTHEST = 2.0  # Beyond the nearest, in logs: a trifle's fate is not scaled up to a grave claim.


class Analogues:
    """`prices` hold one level per origin, and make the amounts of different years comparable."""

    def __init__(self, history: ClaimHistory, prices: FloatArray) -> None:
        listed, size = history.listed, history.grid.size
        self.history, self.prices = history, prices
        self.age_today = size - 1 - listed.origin
        self.outstanding = np.cumsum(listed.case_change, axis=1)
        self.incurred = np.cumsum(listed.incurred, axis=1)
        self._paid = np.array(listed.paid, order="C")
        self.peak = np.maximum.accumulate(self.incurred, axis=1)
        # A small claim may be listed only because it grew later, and would then mislead.
        is_fair = self.peak > history.unlisted_up_to[listed.origin, None]
        is_fair |= (listed.is_sampled | (history.unlisted_up_to[listed.origin] == 0))[:, None]
        has_sequel = np.pad(history.observed[:, 1:], ((0, 0), (0, 1)))[listed.origin]
        self.claim, self.age = np.nonzero(
            listed.is_open & is_fair & has_sequel & ~listed.is_pool[:, None]
        )
        # Of each claim, once it has been asked for.
        self._usable = np.zeros(len(listed.origin), dtype=np.int64)
        self._nearest = np.zeros((len(listed.origin), min(NEIGHBOURS, len(self.claim))), np.int64)

    @property
    def is_open(self) -> BoolArray:
        return self.history.listed.is_open[:, -1]

    def run_off(self, claims: IntArray, levels: FloatArray, rng: np.random.Generator) -> FloatArray:
        """An outcome of each open claim, by future year. `levels`, from 0 to 1, pick its first
        analogue, so that evenly spread ones use all of them alike.
        """
        source, age = self._borrowed(claims, levels)
        scales = self.outstanding[claims, -1] / self.outstanding[source, age]
        return self.follow(source, age, scales, self.age_today[claims], rng)

    def follow(
        self,
        source: IntArray,
        age: IntArray,
        scales: FloatArray,
        own_age: IntArray,
        rng: np.random.Generator,
    ) -> FloatArray:
        """By future year, the scaled payments of the `source` claims after `age`, to their end.

        Past the oldest age of the ledger nothing is known to develop, and a claim is paid its
        case reserve.
        """
        size = self.history.grid.size
        payments, years = np.zeros((len(source), size)), np.zeros(len(source), dtype=np.int64)
        rows = np.arange(len(source))
        while len(rows):
            lent = self.age_today[source] - age
            _borrow(payments, rows, years, scales, self._paid, source, age, lent)
            years = years + lent
            left = scales * self.outstanding[source, -1] * self.is_open[source]
            goes_on = (left > 0) & (own_age[rows] + years < size - 1) & (len(self.claim) > 0)
            ends = ~goes_on
            payments[rows[ends], np.minimum(years[ends], size - 1)] += left[ends]
            rows, years, source = rows[goes_on], years[goes_on], source[goes_on]
            if len(rows):
                source, age = self._borrowed(source, rng.random(len(rows)))
                scales = left[goes_on] / self.outstanding[source, age]
        return payments

    def _borrowed(self, claims: IntArray, levels: FloatArray) -> tuple[IntArray, IntArray]:
        new = np.flatnonzero(np.bincount(claims[self._usable[claims] == 0]))
        if len(new):
            ranks = list(range(1, self._nearest.shape[1] + 1))
            states = self._state(new, self.age_today[new])
            distances, self._nearest[new] = self._tree.query(states, k=ranks)
            self._usable[new] = (distances <= distances[:, :1] + _FARTHEST).sum(axis=1)
        chosen = self._nearest[claims, (levels * self._usable[claims]).astype(np.int64)]
        return self.claim[chosen], self.age[chosen]

    @cached_property
    def _tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self._state(self.claim, self.age))

    def _state(self, claims: IntArray, ages: IntArray) -> FloatArray:
        history = self.history
        outstanding, prices = self.outstanding[claims, ages], self.prices[history.listed.origin]
        amounts = np.column_stack(
            [outstanding, np.maximum(self.incurred[claims, ages], outstanding)]
        )
        years = ages + history.grid.elapsed_months / 12 - history.listed.time[claims]
        # Relative and rounded, so that equal states tie alike in any unit of money.
        unit = self.peak.max() * prices[claims, None]
        state = np.column_stack([np.log(amounts / unit), _AGE_WEIGHT * np.log1p(years)])
        return np.asarray(np.round(state * 2**16) / 2**16)


@compiled
def _borrow(
    payments: FloatArray,
    rows: IntArray,
    years: IntArray,
    scales: FloatArray,
    paid: FloatArray,
    source: IntArray,
    age: IntArray,
    lent: IntArray,
) -> None:
    """Add to each row, from its year on, the `lent` payments of its source that follow `age`."""
    last = payments.shape[1] - 1
    for one, row in enumerate(rows):
        for step in range(lent[one]):
            amount = scales[one] * paid[source[one], age[one] + step + 1]
            payments[row, min(years[one] + step, last)] += amount
