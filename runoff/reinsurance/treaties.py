"""The terms of each kind of treaty. `cession.py` applies them to losses."""

import math
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.reserving.quotient import quotient

Premium = FloatArray | float
"""One amount, or one per year."""


@dataclass(frozen=True, kw_only=True)
class _Terms:
    name: str = ""
    placed: float = 1.0
    """Share of the treaty that reinsurers took."""
    order: int = 1
    """Treaties of one order see the same losses, net of all treaties of a lower order."""

    def _require(self, term: str, holds: bool, wanted: str) -> None:
        if not holds:
            label = phrase("Treaty {name!r}", name=self.name) if self.name else phrase("Treaty")
            raise RunoffError(
                phrase(
                    "{treaty}: `{term}` must be {wanted}, not {given}.",
                    treaty=label,
                    term=term,
                    wanted=wanted,
                    given=getattr(self, term),
                )
            )

    def _require_shares(self, *terms: str) -> None:
        for term in terms:
            self._require(term, 0 <= getattr(self, term) <= 1, phrase("from 0 to 1 (30% is 0.3)"))

    def _require_amounts(self, *terms: str) -> None:
        for term in terms:
            self._require(term, 0 <= getattr(self, term) < math.inf, phrase("0 or more"))


@dataclass(frozen=True, kw_only=True)
class NonProportional(_Terms):
    premium: float | None = None
    """The quote for 100%, before reinstatements."""
    premium_rate: float | None = None

    def __post_init__(self) -> None:
        self._require_shares("placed")
        self._require("premium", 0 <= (self.premium or 0) < math.inf, phrase("0 or more"))
        self._require(
            "premium_rate", 0 <= (self.premium_rate or 0) < 1, phrase("a share (3% is 0.03)")
        )

    def quote(self, subject_premium: Premium) -> Premium | None:
        return self.premium_rate * subject_premium if self.premium_rate else self.premium


@dataclass(frozen=True)
class Layer(NonProportional):
    """An excess-of-loss layer, `limit` xs `priority`, applied loss by loss.

    >>> Layer(priority=20, limit=30).ceded([10, 35, 100]).tolist()
    [0.0, 15.0, 30.0]
    """

    priority: float
    limit: float = math.inf
    _: KW_ONLY
    per: Literal["risk", "event"] = "risk"
    annual_deductible: float = 0.0
    annual_limit: float = math.inf
    reinstatements: tuple[float, ...] | None = None
    """The rate of each reinstatement. None is unlimited and free."""
    pro_rata_time: bool = False
    index_clause: str | None = None
    """Name of the index that priority and limit follow."""
    index_franchise: float = 0.0
    """The clause sleeps until the index has moved by more than this, then applies in full."""
    severe_inflation_margin: float = 0.0
    """The clause applies only to the rise of the index beyond this."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_amounts("priority", "annual_deductible")
        self._require("limit", self.limit > 0, phrase("above 0"))
        self._require("annual_limit", self.annual_limit > 0, phrase("above 0"))
        self._require("per", self.per in ("risk", "event"), phrase("risk or event"))
        self._check_margins()
        if self.reinstatements is not None:
            self._require("limit", self.limit < math.inf, phrase("given where it is reinstated"))
            are_rates = all(0 <= rate <= 5 for rate in self.reinstatements)
            self._require("reinstatements", are_rates, phrase("rates such as [1.0, 0.5]"))

    def _check_margins(self) -> None:
        for term in ("index_franchise", "severe_inflation_margin"):
            self._require_shares(term)
            has_index = bool(self.index_clause or not getattr(self, term))
            self._require(term, has_index, phrase("left out where there is no `index_clause`"))
        self._require(
            "index_franchise",
            not (self.index_franchise and self.severe_inflation_margin),
            phrase("left out beside `severe_inflation_margin`"),
        )

    @property
    def index_key(self) -> str | None:
        """Equal for the layers whose clauses give a claim the same factor."""
        if self.index_franchise or self.severe_inflation_margin:
            return f"{self.index_clause}/{self.index_franchise}/{self.severe_inflation_margin}"
        return self.index_clause

    def indexed(self, rises: ArrayLike) -> FloatArray:
        """What the clause applies, given the index at a payment over that of the treaty year.

        >>> Layer(200, index_clause="wages", index_franchise=0.1).indexed([1.05, 1.21]).tolist()
        [1.0, 1.21]
        """
        rises = np.asarray(rises, dtype=np.float64)
        if self.severe_inflation_margin:
            return np.maximum(rises / (1 + self.severe_inflation_margin), 1.0)
        # An index of 110 over 100 is within 10%, whatever the rounding.
        return np.where(np.abs(rises - 1) > self.index_franchise + 1e-12, rises, 1.0)

    @property
    def top(self) -> float:
        return self.priority + self.limit

    @property
    def annual_cover(self) -> float:
        """The most that the layer pays in a year."""
        if self.reinstatements is None:
            return self.annual_limit
        return min(self.annual_limit, (len(self.reinstatements) + 1) * self.limit)

    @property
    def has_annual_terms(self) -> bool:
        return self.annual_deductible > 0 or self.annual_cover < math.inf

    def ceded(self, claims: ArrayLike) -> FloatArray:
        """The layer's part of each loss, at 100% and before the annual terms."""
        excess = np.atleast_1d(np.subtract(claims, self.priority, dtype=np.float64))
        return np.clip(excess, 0.0, self.limit, out=excess)

    def reinstated(self, recoveries: ArrayLike) -> FloatArray:
        """Reinstatement premium on a year's recoveries at 100%, per unit of premium."""
        rates, due = self.reinstatements or (), np.zeros(np.shape(recoveries))
        reinstatable = self.annual_cover - self.limit
        # Each fall in the rate is due on all that is reinstated before it.
        for count, (rate, following) in enumerate(pairwise([*rates, 0.0]), start=1):
            if rate != following:
                reach = max(min(count * self.limit, reinstatable), 0.0)
                due += np.minimum(recoveries, reach) * ((rate - following) / self.limit)
        return due


@dataclass(frozen=True)
class StopLoss(NonProportional):
    """`limit` xs `priority` on the year's loss ratio.

    >>> from runoff import reinsure
    >>> reinsure([70, 55], [StopLoss(priority=1.0, limit=0.2)], premium=100).recoveries.tolist()
    [[20.0]]
    """

    priority: float
    limit: float = math.inf

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("priority", 0 <= self.priority <= 10, phrase("a loss ratio (110% is 1.1)"))
        is_ratio = 0 < self.limit <= 10 or self.limit == math.inf
        self._require("limit", is_ratio, phrase("a loss ratio above 0 (30% is 0.3)"))


@dataclass(frozen=True, kw_only=True)
class Proportional(_Terms):
    """The commissions of a quota share or a surplus, as shares of the ceded premium."""

    commission: float = 0.0
    sliding_commission: tuple[tuple[float, float], ...] = ()
    """Points (loss ratio, commission): linear between them, and level beyond the ends."""
    profit_commission: float = 0.0
    reinsurer_expenses: float = 0.0
    loss_brought_forward: float = 0.0

    def __post_init__(self) -> None:
        self._require_shares("placed", "commission", "profit_commission", "reinsurer_expenses")
        self._require_amounts("loss_brought_forward")
        if points := self.sliding_commission:
            self._require(
                "sliding_commission",
                len(points) > 1
                and all(len(p) == 2 and 0 <= p[0] <= 10 and 0 <= p[1] <= 1 for p in points)
                and all(a[0] < b[0] and a[1] >= b[1] for a, b in pairwise(points)),
                phrase(
                    "pairs of a rising loss ratio and a falling commission, such as "
                    "[[0.5, 0.3], [0.7, 0.2]]"
                ),
            )
            self._require(
                "commission", not self.commission, phrase("left out beside `sliding_commission`")
            )

    def commission_rate(self, premium: Premium, claims: ArrayLike) -> FloatArray | float:
        """Before the profit commission.

        >>> scale = QuotaShare(0.5, sliding_commission=((0.5, 0.375), (0.75, 0.25)))
        >>> scale.commission_rate(80, [20, 50, 90]).tolist()
        [0.375, 0.3125, 0.25]
        """
        if not self.sliding_commission:
            return self.commission
        ratios, rates = zip(*self.sliding_commission, strict=True)
        return np.interp(quotient(claims, premium), ratios, rates)

    def commissions(
        self, premium: Premium, claims: FloatArray, *, consecutive: bool = False
    ) -> FloatArray:
        """Per year, on the ceded premium and claims.

        Consecutive years start clean and carry losses forward. Otherwise each is one outcome of
        the same year, which starts from `loss_brought_forward`.
        """
        rate = self.commission_rate(premium, claims)
        if not self.profit_commission:
            return np.full(len(claims), premium * rate)
        profit = premium * (1 - rate - self.reinsurer_expenses) - claims
        if consecutive:
            shared = np.diff(np.maximum.accumulate(np.append(0.0, np.cumsum(profit))))
        else:
            shared = np.maximum(profit - self.loss_brought_forward, 0.0)
        return premium * rate + self.profit_commission * shared


@dataclass(frozen=True)
class QuotaShare(Proportional):
    """Cedes `share` of the premium and of every loss.

    >>> from runoff import reinsure
    >>> reinsure([60], [QuotaShare(0.25, commission=0.2)], premium=100).commissions.tolist()
    [[5.0]]
    """

    share: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_shares("share")


@dataclass(frozen=True)
class Surplus(Proportional):
    """Cedes the part of each risk's sum insured above `retention`, up to `capacity`.

    >>> Surplus(retention=100, capacity=300).shares([80, 200, 1000]).tolist()
    [0.0, 0.5, 0.3]
    """

    retention: float
    capacity: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("retention", 0 < self.retention < math.inf, phrase("above 0"))
        self._require("capacity", self.capacity > 0, phrase("above 0"))

    def shares(self, sums_insured: ArrayLike) -> FloatArray:
        """The share ceded of each risk."""
        sums = np.maximum(np.asarray(sums_insured, dtype=np.float64), self.retention)
        return np.minimum(1 - self.retention / sums, self.capacity / sums)


Treaty = Layer | StopLoss | QuotaShare | Surplus
