"""The whole life of a batch of synthetic claims, from the accident to the last movement."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.months import Month
from runoff.synthetic.economy import FIRST_YEAR, Days
from runoff.synthetic.lines import LineProfile

_LONGEST_REPORT_DAYS = 3 * 365
_LONGEST_SETTLEMENT_DAYS = 18 * 365
_LAST_PAYMENT_WEIGHT = 1.5


@dataclass(frozen=True, eq=False)
class Movements:
    """Ledger rows, in cents' precision. No claim has two rows on one day."""

    claim: IntArray
    """Unique within a line."""
    occurred: Days
    reported: Days
    booked: Days
    paid: FloatArray
    recovered: FloatArray
    case_reserve: FloatArray
    """Outstanding after the row."""

    def __len__(self) -> int:
        return len(self.claim)

    def take(self, rows: BoolArray | IntArray) -> "Movements":
        return Movements(*(getattr(self, column.name)[rows] for column in fields(self)))

    def booked_by(self, valuation: Month) -> "Movements":
        return self.take(self.booked <= np.datetime64(valuation.last_day))

    @classmethod
    def joined(cls, parts: Sequence["Movements"]) -> "Movements":
        return cls(*(np.concatenate([getattr(p, c.name) for p in parts]) for c in fields(cls)))


@dataclass(frozen=True, eq=False)
class _Rows:
    """Movements at 2015 prices, by position of the claim and days since its report."""

    claim: IntArray
    day: IntArray
    paid: FloatArray
    recovered: FloatArray
    case_reserve: FloatArray


def month_ordinals(days: Days) -> IntArray:
    """`Month.ordinal` of each day."""
    return days.astype("datetime64[M]").astype(np.int64) + 1970 * 12


def simulate_claims(
    profile: LineProfile, year: int, numbers: IntArray, prices: FloatArray, rng: np.random.Generator
) -> Movements:
    """The claims `numbers` of an accident year. Each amount follows `prices` to its booking."""
    count = len(numbers)
    days = np.arange(f"{year}-01-01", f"{year + 1}-01-01", dtype="datetime64[D]")
    occurred = np.sort(rng.choice(days, count))
    delay = profile.mean_report_days * rng.lognormal(-(1.3**2) / 2, 1.3, count)
    reported = occurred + np.minimum(delay, _LONGEST_REPORT_DAYS).astype("timedelta64[D]")

    cost = _costs(profile, count, rng)
    is_nil = rng.random(count) < profile.nil_share
    settlement, closing_day = _settle(profile, cost, is_nil, rng)
    parts = [settlement, *_after_closing(profile, cost, is_nil, closing_day, rng)]
    rows = _Rows(*(np.concatenate([getattr(p, c.name) for p in parts]) for c in fields(_Rows)))

    booked = reported[rows.claim] + rows.day.astype("timedelta64[D]")
    level = prices[month_ordinals(booked) - 12 * FIRST_YEAR] / 100
    movements = Movements(
        claim=numbers[rows.claim],
        occurred=occurred[rows.claim],
        reported=reported[rows.claim],
        booked=booked,
        paid=np.round(rows.paid * level, 2),
        recovered=np.round(rows.recovered * level, 2),
        # Handlers set round figures, and an open claim never shows zero.
        case_reserve=np.ceil(rows.case_reserve * level / 10) * 10,
    )
    return movements.take(np.argsort(booked, kind="stable"))


def _costs(profile: LineProfile, count: int, rng: np.random.Generator) -> FloatArray:
    cost = np.full(count, np.inf)
    while (redrawn := cost >= profile.large_from).any():
        cost[redrawn] = profile.median_cost * rng.lognormal(0.0, profile.cost_sigma, redrawn.sum())
    is_large = rng.random(count) < profile.large_share
    cost[is_large] = profile.large_from * (1 + rng.pareto(profile.tail_index, is_large.sum()))
    return np.minimum(cost, profile.policy_limit)


def _settle(
    profile: LineProfile, cost: FloatArray, is_nil: BoolArray, rng: np.random.Generator
) -> tuple[_Rows, IntArray]:
    """Each claim's opening row and payments, the last of which closes it; and its closing day."""
    size = cost / profile.median_cost
    mean_days = 365 * profile.mean_settlement_years * size**0.25 * np.where(is_nil, 0.5, 1.0)
    duration = np.minimum(mean_days * rng.gamma(3.0, 1 / 3, len(cost)), _LONGEST_SETTLEMENT_DAYS)
    row_counts = 2 + rng.poisson(profile.mean_part_payments * size**0.35) * ~is_nil
    claim = np.repeat(np.arange(len(cost)), row_counts)
    last = np.cumsum(row_counts) - 1
    first = last - row_counts + 1

    def progress(steps: FloatArray) -> FloatArray:
        """Running share of each claim's steps: exactly 0 on its first row and 1 on its last."""
        total = np.cumsum(steps)
        return (total - total[first][claim]) / (total[last] - total[first])[claim]

    elapsed = progress(0.05 + rng.exponential(size=len(claim)))
    weights = 0.05 + rng.gamma(2.0, size=len(claim))
    weights[last] *= _LAST_PAYMENT_WEIGHT
    settled = progress(weights)
    share = np.diff(settled, prepend=0.0)
    share[first] = 0.0

    # A handler's error on a claim persists, and fades as the claim nears settlement.
    error = profile.case_error * rng.standard_normal(len(cost))[claim] * (1 - elapsed)
    # Serious claims are not recognised as such at once.
    optimism = 0.12 * np.log(np.maximum(size, 1.0))[claim] * (1 - elapsed) ** 2
    day = (elapsed * duration[claim]).astype(np.int64) + np.arange(len(claim)) - first[claim]
    rows = _Rows(
        claim=claim,
        day=day,
        paid=(cost * ~is_nil)[claim] * share,
        recovered=np.zeros(len(claim)),
        case_reserve=cost[claim] * (1 - settled) * np.exp(error - optimism),
    )
    return rows, day[last]


def _after_closing(
    profile: LineProfile,
    cost: FloatArray,
    is_nil: BoolArray,
    closing_day: IntArray,
    rng: np.random.Generator,
) -> list[_Rows]:
    """Some paid claims reopen for one more payment; others bring a recovery."""

    def wait(claims: IntArray) -> IntArray:
        mean_days = 60 + 90 * profile.mean_settlement_years
        return 1 + (mean_days * rng.gamma(2.0, 0.5, len(claims))).astype(np.int64)

    fate = np.where(is_nil, 1.0, rng.random(len(cost)))
    reopened = np.flatnonzero(fate < profile.reopened_share)
    extra = cost[reopened] * rng.uniform(0.05, 0.35, len(reopened))
    estimate = extra * rng.lognormal(0.0, profile.case_error, len(reopened))
    reopening_day = closing_day[reopened] + wait(reopened)
    nothing = np.zeros(len(reopened))

    beyond = fate - profile.reopened_share
    recovering = np.flatnonzero((beyond >= 0) & (beyond < profile.recovery_share))
    recovery = cost[recovering] * rng.uniform(0.2, 0.9, len(recovering))
    unpaid = np.zeros(len(recovering))
    return [
        _Rows(reopened, reopening_day, nothing, nothing, estimate),
        _Rows(reopened, reopening_day + wait(reopened), extra, nothing, nothing),
        _Rows(recovering, closing_day[recovering] + wait(recovering), unpaid, recovery, unpaid),
    ]
