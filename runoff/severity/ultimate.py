"""As-if claims taken to their ultimate cost, and their numbers developed."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from runoff.arrays import BoolArray, FloatArray
from runoff.reserving.chain_ladder import chain_ladder
from runoff.reserving.quotient import quotient
from runoff.severity.history import ClaimHistory
from runoff.triangle import Triangle


@dataclass(frozen=True, eq=False)
class Developed:
    """A quantity by origin, of which the ledger has seen only a share."""

    seen: FloatArray
    share: FloatArray
    volumes: FloatArray
    pattern: FloatArray
    """By age, the movement per unit of volume."""

    @property
    def ultimates(self) -> FloatArray:
        """What was seen, plus what the pattern expects in the cells that were not."""
        return self.seen + (1 - self.share) * self.volumes * self.pattern.sum()

    @property
    def seen_volumes(self) -> FloatArray:
        return self.volumes * self.share


@dataclass(frozen=True, eq=False)
class RestatedClaims:
    history: ClaimHistory
    factors: FloatArray
    """Origins by ages: what brings a movement to the prices of the year being priced."""
    method: Literal["reported", "all"] = "reported"

    @cached_property
    def to_ultimate(self) -> FloatArray:
        """By age, the factor that develops an open claim."""
        history = self.history
        incurred = history.incurred * self.factors
        if self.method == "all":
            return _chain_ladder_to_ultimate(incurred, history)
        known_before = np.cumsum(incurred, axis=1)[:, :-1]
        change = ((history.incurred - history.incurred_new) * self.factors)[:, 1:]
        seen = history.observed[:, 1:]
        links = 1 + quotient(change.sum(axis=0, where=seen), known_before.sum(axis=0, where=seen))
        return np.append(np.cumprod(np.maximum(links, 0.0)[::-1])[::-1], 1.0)

    @cached_property
    def movements(self) -> FloatArray:
        """Listed claims by ages, as-if."""
        return self.history.listed.incurred * self.factors[self.history.listed.origin]

    @cached_property
    def estimates(self) -> FloatArray:
        """Listed claims by ages: the ultimate cost, as it would have been put at that age."""
        listed = self.history.listed
        as_if = np.cumsum(self.movements, axis=1)
        developed = np.where(listed.is_open, as_if * self.to_ultimate, as_if)
        # A reserve set and released at different prices would leave a nil claim with a cost.
        has_cost = np.cumsum(listed.incurred, axis=1) > 1e-4
        return np.where(has_cost, np.maximum(developed, 0.0), 0.0)

    @cached_property
    def ultimates(self) -> FloatArray:
        origin = self.history.listed.origin
        return self.estimates[np.arange(len(origin)), self.history.grid.size - 1 - origin]

    @cached_property
    def _highest(self) -> FloatArray:
        return self.estimates.max(axis=1)

    @property
    def claim_ultimates(self) -> FloatArray:
        return self.ultimates[~self.history.listed.is_pool]

    @property
    def as_if_by_origin(self) -> FloatArray:
        return (self.history.incurred * self.factors).sum(axis=1)

    @property
    def ultimate_by_origin(self) -> FloatArray:
        """Of the claims that are known."""
        still_open = (self.history.incurred_open * self.factors).sum(axis=1)
        return self.as_if_by_origin + still_open * (self.to_ultimate[::-1] - 1)

    @property
    def complete_above(self) -> float:
        """Every claim whose ultimate exceeds this amount is listed."""
        most = self.factors.max(axis=1) * np.maximum(self.to_ultimate[::-1], 1.0)
        return float((self.history.unlisted_up_to * most).max())

    def is_above(self, amount: float) -> BoolArray:
        return (self.ultimates > amount) & ~self.history.listed.is_pool

    def by_cell(self, movements: FloatArray, chosen: BoolArray) -> FloatArray:
        """The movements of the chosen listed claims, summed by origin and age."""
        cells = np.zeros_like(self.factors)
        np.add.at(cells, self.history.listed.origin[chosen], movements[chosen])
        return cells

    def count_above(self, amount: float, volumes: FloatArray) -> Developed:
        """Claims are counted as they stood at each age, so the pattern also holds those that
        grow past the amount, or fall back below it, after they are reported.
        """
        ever = np.flatnonzero((self._highest > amount) & ~self.history.listed.is_pool)
        cells = np.zeros_like(self.factors)
        arrivals = np.diff((self.estimates[ever] > amount).astype(np.float64), prepend=0.0)
        np.add.at(cells, self.history.listed.origin[ever], arrivals)
        return develop_by_volume(cells, self.history, volumes)


def develop_by_volume(cells: FloatArray, history: ClaimHistory, volumes: FloatArray) -> Developed:
    """The additive method: each age adds an amount in proportion to the origin's volume.

    It needs no cumulative, so it serves a ledger that starts late, and a young origin without
    a single large claim still gets its share. An origin of volume 0 is left out.
    """
    usable = history.observed & (volumes > 0)[:, None]
    exposed = np.broadcast_to(volumes[:, None], cells.shape)
    pattern = quotient(cells.sum(axis=0, where=usable), exposed.sum(axis=0, where=usable))
    total = pattern.sum()
    share = (history.counted * pattern).sum(axis=1) / total if total > 0 else np.ones(len(cells))
    seen = cells.sum(axis=1, where=history.counted)
    return Developed(seen, np.maximum(share, 0.0), volumes, pattern)


def developed_claim_numbers(history: ClaimHistory) -> tuple[FloatArray, FloatArray]:
    """By origin, the chain-ladder number of claims and the share of it that the ledger saw."""
    to_ultimate = _chain_ladder_to_ultimate(history.new_claims, history)
    pattern = np.diff(1 / to_ultimate, prepend=0.0)
    share = (history.counted * pattern).sum(axis=1)
    return quotient(history.new_claims.sum(axis=1, where=history.counted), share), share


def _chain_ladder_to_ultimate(cells: FloatArray, history: ClaimHistory) -> FloatArray:
    triangle = Triangle.from_incremental(
        np.where(history.observed, cells, np.nan), origins=history.grid.labels
    )
    return chain_ladder(triangle).development.to_ultimate
