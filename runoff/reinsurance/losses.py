"""Years of losses, simulated or past, as treaties see them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.errors import RunoffError


@dataclass(frozen=True, eq=False)
class RiskProfile:
    """A sample of claims with the sums insured of their risks, in rising order of amount."""

    amounts: FloatArray
    sums_insured: FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Losses:
    """A total of small claims per year, and the other losses one by one in order of date."""

    attritional: FloatArray
    year: IntArray
    amounts: FloatArray
    times: FloatArray
    """Share of the year that had passed."""
    is_event: BoolArray
    """A sum of many claims, such as a catastrophe: per-risk layers do not see it."""
    events: IntArray | None = None
    """Equal for the losses of one event. Without it, each loss is an event of its own."""
    sums_insured: FloatArray | None = None
    profile: RiskProfile | None = None
    """Stands for the risks behind the attritional total and the events."""
    indexation: Mapping[str, FloatArray | float] = field(default_factory=dict)
    """By index, how far an index clause raises priority and limit: one factor, or one per loss."""
    consecutive: bool = False
    """The years follow one another, rather than being outcomes of one year."""

    @classmethod
    def of_totals(cls, totals: FloatArray) -> "Losses":
        none = np.empty(0)
        return cls(
            attritional=totals,
            year=none.astype(np.int64),
            amounts=none,
            times=none,
            is_event=none.astype(bool),
        )

    @property
    def years(self) -> int:
        return len(self.attritional)

    @cached_property
    def totals(self) -> FloatArray:
        return self.attritional + self.by_year(self.amounts)

    def index_factor(self, clause: str | None) -> FloatArray | float:
        if clause and clause not in self.indexation:
            raise RunoffError(f"The index clause {clause!r} needs payment dates: use a close.")
        return self.indexation[clause] if clause else 1.0

    def by_year(self, values: FloatArray) -> FloatArray:
        return np.bincount(self.year, values, self.years).astype(np.float64, copy=False)

    def less(self, attritional: FloatArray | float, amounts: FloatArray) -> "Losses":
        return replace(
            self, attritional=self.attritional - attritional, amounts=self.amounts - amounts
        )
