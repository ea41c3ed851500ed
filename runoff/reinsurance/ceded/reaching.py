"""What reaches the treaties of one order, and what one of them takes of it."""

from dataclasses import dataclass, field

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.reinsurance.ceded.pooling import Pooling
from runoff.reinsurance.ceded.subject import Subject


@dataclass(frozen=True, eq=False, kw_only=True)
class Spread:
    """How far the origins' reserves may end from their booked amounts."""

    cvs: FloatArray
    correlation: float = 0.0

    def of_sum(self, reserves: FloatArray) -> float:
        """The standard deviation of these reserves together, one per origin."""
        sds, shared = self.cvs * np.abs(reserves), self.correlation
        return float(np.sqrt((1 - shared) * (sds**2).sum() + shared * sds.sum() ** 2))


@dataclass(frozen=True, eq=False, kw_only=True)
class Reaching:
    """The subject, net of the treaties of lower orders."""

    subject: Subject
    periods_per_year: int
    spread: Spread | None
    flows: FloatArray
    """Cells by future periods. This and the next two are per cell."""
    paid: FloatArray
    premium: FloatArray
    claim_paid: FloatArray
    """This and the next two are per claim."""
    case_reserve: FloatArray
    sum_insured: FloatArray
    payments: FloatArray
    """Of each outcome, by future year."""
    pooling: Pooling | None = None


def _no_rows() -> IntArray:
    return np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False, kw_only=True)
class Taken:
    """For 100% of one cover. The amounts are those of `Reaching`, for the positions given."""

    cells: IntArray
    flows: FloatArray
    paid: FloatArray
    premium: FloatArray
    reinstatements: FloatArray | float = 0.0
    """Per cell, the premiums still due."""
    commission: FloatArray | float = 0.0
    claims: IntArray = field(default_factory=_no_rows)
    claim_paid: FloatArray | float = 0.0
    case_reserve: FloatArray | float = 0.0
    sum_insured: FloatArray | float = 0.0
    rows: IntArray = field(default_factory=_no_rows)
    payments: FloatArray = field(default_factory=lambda: np.empty((0, 0)))
    """Of the first future years: the others are nil."""
