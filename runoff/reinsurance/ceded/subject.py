"""What treaties apply to: a line's totals by accident month, and its claims one by one."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.reinsurance.treaties import Treaty


@dataclass(frozen=True, eq=False, kw_only=True)
class Cells:
    """One per origin and accident month, since a treaty year may start in any month."""

    origin: IntArray
    month: IntArray
    """An ordinal."""
    time: FloatArray
    """Its share of what the origin's known claims do not explain. An origin's add up to 1."""
    paid: FloatArray
    case_reserve: FloatArray
    premium: FloatArray
    """NaN where it is not known."""

    def by_origin(self, values: FloatArray) -> FloatArray:
        return summed(self.origin, values, int(self.origin.max()) + 1)


@dataclass(frozen=True, eq=False, kw_only=True)
class Claims:
    cell: IntArray
    date: FloatArray
    """Of the accident: the ordinal of its month, plus the share of that month."""
    past: FloatArray
    """Payments, by year up to the valuation."""
    case_reserve: FloatArray
    sum_insured: FloatArray
    event: IntArray
    """Equal for the claims of one event; -1 for a claim on its own."""
    is_pool: BoolArray
    """The sum of an event's small claims, which only a per-event layer sees."""
    is_known: BoolArray
    """The known claims add up to the cells. Late ones and pools come on top."""

    @classmethod
    def none(cls) -> Self:
        whole, amounts, flags = np.empty(0, dtype=np.int64), np.empty(0), np.empty(0, dtype=bool)
        return cls(
            cell=whole,
            date=amounts,
            past=np.empty((0, 0)),
            case_reserve=amounts,
            sum_insured=amounts,
            event=whole,
            is_pool=flags,
            is_known=flags,
        )

    @classmethod
    def joined(cls, *parts: Self) -> Self:
        names = [field.name for field in fields(cls)]
        return cls(**{name: np.concatenate([getattr(p, name) for p in parts]) for name in names})


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcomes:
    """One row per claim and scenario that a layer could see, by scenario and then by date."""

    scenarios: int
    claim: IntArray
    scenario: IntArray
    payments: FloatArray
    """Rows by future years."""

    @classmethod
    def none(cls) -> Self:
        rows = np.empty(0, dtype=np.int64)
        return cls(scenarios=1, claim=rows, scenario=rows, payments=np.empty((0, 1)))

    def only(self, rows: IntArray, payments: FloatArray) -> Self:
        return replace(
            self, claim=self.claim[rows], scenario=self.scenario[rows], payments=payments
        )


@dataclass(frozen=True, eq=False)
class Subject:
    cells: Cells
    claims: Claims
    outcomes: Outcomes


@dataclass(frozen=True, eq=False)
class Cover:
    """One year of one treaty."""

    treaty: Treaty
    start: int
    """Ordinal of the first of its twelve accident months."""
    rises: FloatArray | None = None
    """Under an index clause, the index of each past and then future year over the treaty year's."""
    is_unknown: bool = False
    """What it cedes cannot be estimated."""

    def holds(self, months: IntArray) -> BoolArray:
        return (months >= self.start) & (months < self.start + 12)


def covering(covers: Sequence[Cover], months: IntArray) -> IntArray:
    """Which of one treaty's years, given in order, holds each of these covered months."""
    return np.searchsorted([cover.start for cover in covers], months, side="right") - 1


def summed(groups: IntArray, values: FloatArray, count: int) -> FloatArray:
    """The rows of `values`, a vector or a matrix, added up by group."""
    if values.ndim == 1:
        return np.bincount(groups, values, count).astype(np.float64)
    width = values.shape[1]
    places = (groups[:, None] * width + np.arange(width)).ravel()
    return summed(places, values.ravel(), count * width).reshape(count, width)
