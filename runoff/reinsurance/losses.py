"""Years of losses, simulated or past, as treaties see them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.errors import RunoffError
from runoff.notebook.shown import Plotted
from runoff.phrases import phrase
from runoff.reinsurance.kernels import summed_by_year
from runoff.reinsurance.treaties import Layer
from runoff.streams import generator


@dataclass(frozen=True, eq=False)
class RiskProfile:
    """A sample of claims with the sums insured of their risks, in rising order of amount."""

    amounts: FloatArray
    sums_insured: FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Losses(Plotted):
    """A total of small claims per year, and the other losses one by one in order of date."""

    attritional: FloatArray
    year: IntArray
    amounts: FloatArray
    times: FloatArray | None = None
    """Share of the year that had passed. Simulated losses have none until `dates` draws them."""
    is_event: BoolArray
    """A sum of many claims, such as a catastrophe: per-risk layers do not see it."""
    events: IntArray | None = None
    """Equal for the losses of one event. Without it, each loss is an event of its own."""
    sums_insured: FloatArray | None = None
    profile: RiskProfile | None = None
    """Stands for the risks behind the attritional total and the events."""
    indexation: Mapping[str, FloatArray | float] = field(default_factory=dict)
    """By `Layer.index_key`, how far a clause raises the terms: one factor, or one per loss."""
    consecutive: bool = False
    """The years follow one another, rather than being outcomes of one year."""

    @classmethod
    def of_totals(cls, totals: FloatArray, *, consecutive: bool = False) -> "Losses":
        return cls(
            attritional=totals,
            year=np.empty(0, dtype=np.int64),
            amounts=np.empty(0),
            is_event=np.empty(0, dtype=bool),
            consecutive=consecutive,
        )

    @property
    def years(self) -> int:
        return len(self.attritional)

    @cached_property
    def totals(self) -> FloatArray:
        return yearly_totals(self, self.attritional, self.amounts)

    @cached_property
    def starts(self) -> IntArray:
        """Each year's first position, then the end of the last."""
        return self.year.searchsorted(np.arange(self.years + 1))

    @cached_property
    def dates(self) -> FloatArray:
        if self.times is not None:
            return self.times
        return np.sort(self.year + generator(0, "dates").random(len(self.year))) - self.year

    def index_factor(self, layer: Layer) -> FloatArray | float:
        if (key := layer.index_key) and key not in self.indexation:
            raise RunoffError(
                phrase(
                    "The index clause {clause!r} needs payment dates: use a close, or give "
                    "`reinsure` its `index_rises`.",
                    clause=layer.index_clause,
                )
            )
        return self.indexation[key] if key else 1.0

    def by_year(self, values: FloatArray) -> FloatArray:
        return summed_by_year(self.year, np.asarray(values, np.float64), self.years)

    def less(self, attritional: FloatArray | float, amounts: FloatArray | float) -> "Losses":
        return replace(
            self, attritional=self.attritional - attritional, amounts=self.amounts - amounts
        )


def yearly_totals(losses: Losses, attritional: FloatArray, amounts: FloatArray) -> FloatArray:
    """Those of a part of these losses."""
    return attritional + losses.by_year(amounts) if len(amounts) else attritional
