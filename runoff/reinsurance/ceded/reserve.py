"""A booked reserve passed through its treaties, in their inuring order."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.reinsurance.ceded.kernels import outflows, scaled_rows
from runoff.reinsurance.ceded.layers import by_layer, lowest_seen
from runoff.reinsurance.ceded.pooling import Pooling
from runoff.reinsurance.ceded.reaching import Reaching, Spread, Taken
from runoff.reinsurance.ceded.shares import by_quota_share, by_stop_loss, by_surplus
from runoff.reinsurance.ceded.subject import Cover, Subject, covering, summed
from runoff.reinsurance.treaties import Layer, NonProportional, QuotaShare, StopLoss, Surplus
from runoff.reserving.quotient import quotient

_Done = tuple[Sequence[Cover], Taken]
_FIGURES = ("flows", "paid", "premium", "claim_paid", "case_reserve", "sum_insured", "payments")


@dataclass(frozen=True, eq=False, kw_only=True)
class Ceded:
    """One cover's part, for the share placed, by origin. NaN where it is unknown."""

    cover: Cover
    is_covered: BoolArray
    paid: FloatArray
    flows: FloatArray
    reinstatements: FloatArray
    """Premiums still due on these flows."""
    commission: FloatArray
    """What the ceded premium earns at the booked ultimate, before any profit commission."""


@dataclass(frozen=True, eq=False)
class Programme:
    """A line's claims and its covers. It is built once, and then cedes any booked flows."""

    subject: Subject
    covers: Sequence[Cover]
    periods_per_year: int = 1
    years: IntArray | None = None
    """Each origin's accident year. Those of one year pool their reserves behind its claims."""

    def cede(
        self,
        flows: FloatArray,
        *,
        spread: Spread | None = None,
        claims_at: FloatArray | None = None,
        level: FloatArray | None = None,
    ) -> list[Ceded]:
        """`flows` are by origin and future period.

        `claims_at` multiplies the outcomes, by origin and future year: by default, by `held`.
        `level` then moves all that an origin has left to pay, claims and flows alike.
        """
        cells, reserves = self.subject.cells, flows.sum(axis=1)
        factors = self.held(reserves)[:, None] if claims_at is None else claims_at
        level = np.ones(len(flows)) if level is None else level
        shares = self._shares_of_cells(reserves) * level[cells.origin]
        reaching = self._reaching(
            flows[cells.origin] * shares[:, None], factors * np.maximum(level, 0.0)[:, None], spread
        )
        of_claims = level[cells.origin[self.subject.claims.cell]]
        reaching = replace(
            reaching,
            case_reserve=reaching.case_reserve * of_claims,
            pooling=self._pooling(reserves, np.maximum(factors.mean(axis=1), 1.0)),
        )
        return [part for done in self._in_order(reaching) for part in self._by_origin(*done)]

    @property
    def is_curved(self) -> bool:
        """Whether the share that it cedes can depend on the level of the claims."""
        curved = (Layer, StopLoss) if len(self.subject.outcomes.claim) else StopLoss
        return any(isinstance(cover.treaty, curved) for cover in self.covers)

    def held(self, reserves: FloatArray) -> FloatArray:
        """Per origin, the share of its ceding claims' future that the booked reserve can hold."""
        return np.clip(quotient(self._pooling(reserves).pooled, self.needed, 1.0), 0.0, 1.0).round(
            12
        )

    def _pooling(self, reserves: FloatArray, uplift: FloatArray | float = 1.0) -> Pooling:
        return Pooling.of(reserves, self.needed * uplift, self._together)

    @cached_property
    def _together(self) -> BoolArray:
        """Origins by origins: whether they have the same accident year and the same covers."""
        cells = self.subject.cells
        covered = [
            cells.by_origin(cover.holds(cells.month).astype(float)) > 0 for cover in self.covers
        ]
        years = np.arange(len(self.needed)) if self.years is None else self.years
        keys = np.column_stack([years, *covered])
        return (keys[:, None] == keys).all(axis=2)

    @cached_property
    def needed(self) -> FloatArray:
        """Per origin, what the claims that reach a layer are expected to pay, gross."""
        return self.subject.cells.by_origin(self._needed_by_cell)

    @cached_property
    def _needed_by_cell(self) -> FloatArray:
        cells = self.subject.cells
        ample = np.full((len(cells.month), 1), self._reach[1].sum())
        bare = replace(self, covers=[c for c in self.covers if not isinstance(c.treaty, StopLoss)])
        reaching = self._reaching(ample, np.ones((1, 1)), None)
        outcomes = reaching.subject.outcomes
        is_behind = np.zeros(len(outcomes.claim), dtype=bool)
        for covers, taken in bare._in_order(reaching):
            if isinstance(covers[0].treaty, Layer) and len(taken.rows):
                is_behind[taken.rows[np.any(taken.payments, axis=1)]] = True
        to_come = np.einsum("ry->r", outcomes.payments) * is_behind / outcomes.scenarios
        cell = self.subject.claims.cell[outcomes.claim]
        return np.maximum(summed(cell, to_come, len(cells.month)), 0.0)

    def _shares_of_cells(self, reserves: FloatArray) -> FloatArray:
        """A reserve goes to the claims that cede, then to other case reserves, then by time."""
        cells, needed = self.subject.cells, self._needed_by_cell
        left, amounts = reserves.copy(), np.zeros(len(needed))
        for wanted in (needed, np.maximum(cells.case_reserve - needed, 0.0)):
            given = wanted * np.clip(quotient(left, cells.by_origin(wanted)), 0, 1)[cells.origin]
            amounts += given
            left -= cells.by_origin(given)
        amounts += left[cells.origin] * cells.time
        totals = reserves[cells.origin]
        return np.where(totals > 0, quotient(amounts, totals), cells.time)

    def _reaching(self, flows: FloatArray, factors: FloatArray, spread: Spread | None) -> Reaching:
        """With only the outcomes that can reach a layer: treaties before it only lower them."""
        cells, claims = self.subject.cells, self.subject.claims
        origin, to_come, room = self._reach
        outcomes = self.subject.outcomes
        factors = np.broadcast_to(factors, (cells.origin.max() + 1, outcomes.payments.shape[1]))
        rows = np.flatnonzero(to_come * factors.max(axis=1)[origin] > room)
        payments = scaled_rows(outcomes.payments, rows, factors.copy(), origin[rows])
        return Reaching(
            subject=replace(self.subject, outcomes=outcomes.only(rows, payments)),
            periods_per_year=self.periods_per_year,
            spread=spread,
            flows=flows,
            paid=cells.paid,
            premium=cells.premium,
            claim_paid=self._claim_paid,
            case_reserve=claims.case_reserve,
            sum_insured=claims.sum_insured,
            payments=payments,
        )

    @cached_property
    def _reach(self) -> tuple[IntArray, FloatArray, FloatArray]:
        """Each outcome's origin, the most that it will pay, and how far it is from a layer."""
        cells, claims, outcomes = self.subject.cells, self.subject.claims, self.subject.outcomes
        lowest = np.full((2, len(cells.month)), np.inf)
        for cover in self.covers:
            if isinstance(layer := cover.treaty, Layer):
                rises = None if cover.rises is None else layer.indexed(cover.rises)
                own = lowest_seen(layer, rises, np.array([[False], [True]]))
                lowest = np.where(cover.holds(cells.month), np.minimum(lowest, own), lowest)
        room = lowest[(claims.event >= 0).astype(np.int64), claims.cell] - self._claim_paid
        to_come = outflows(outcomes.payments)
        return cells.origin[claims.cell][outcomes.claim], to_come, room[outcomes.claim]

    @cached_property
    def _claim_paid(self) -> FloatArray:
        return self.subject.claims.past.sum(axis=1)

    def _in_order(self, reaching: Reaching) -> list[_Done]:
        """Covers of one order all see the same amounts; the next order sees what they leave."""
        done: list[_Done] = []
        step: list[_Done] = []
        for _, covers in groupby(sorted(self.covers, key=_order), key=_order):
            reaching = _less(reaching, step) if step else reaching
            step = [(years, _take(years, reaching)) for years in _alike(covers, reaching)]
            done += step
        return done

    def _by_origin(self, covers: Sequence[Cover], taken: Taken) -> Iterator[Ceded]:
        cells = self.subject.cells
        count = cells.origin.max() + 1
        keys = covering(covers, cells.month[taken.cells]) * count + cells.origin[taken.cells]

        def placed(amounts: FloatArray | float) -> FloatArray:
            each = np.full(len(keys), amounts) if isinstance(amounts, float) else amounts
            sums = covers[0].treaty.placed * summed(keys, each, len(covers) * count)
            return sums.reshape(len(covers), count, *sums.shape[1:])

        is_covered = np.bincount(keys, minlength=len(covers) * count).reshape(-1, count) > 0
        names = ("paid", "flows", "reinstatements", "commission")
        figures = {name: placed(getattr(taken, name)) for name in names}
        for year, cover in enumerate(covers):
            own = {name: values[year] for name, values in figures.items()}
            yield Ceded(cover=cover, is_covered=is_covered[year], **own)


def total(parts: Sequence[Ceded], like: FloatArray) -> FloatArray:
    """The flows of all covers, of the shape of the gross ones."""
    return sum((part.flows for part in parts), np.zeros_like(like))


def _order(cover: Cover) -> int:
    return cover.treaty.order


def _alike(covers: Iterable[Cover], reaching: Reaching) -> list[list[Cover]]:
    """The successive years of one layer are worked out together, and any other cover alone."""
    groups: list[list[Cover]] = []
    last: Cover | None = None
    for cover in covers:
        can_join = isinstance(cover.treaty, Layer) and not _is_unknown(cover, reaching)
        if can_join and last and last.treaty == cover.treaty and last.start + 12 <= cover.start:
            groups[-1].append(cover)
        else:
            groups.append([cover])
        last = cover if can_join else None
    return groups


def _is_unknown(cover: Cover, reaching: Reaching) -> bool:
    if cover.is_unknown or not isinstance(cover.treaty, NonProportional):
        return cover.is_unknown
    return bool(np.isnan(reaching.flows[cover.holds(reaching.subject.cells.month)]).any())


def _take(covers: Sequence[Cover], reaching: Reaching) -> Taken:
    treaty, months = covers[0].treaty, reaching.subject.cells.month
    cells = np.flatnonzero(np.any([cover.holds(months) for cover in covers], axis=0))
    if _is_unknown(covers[0], reaching):
        unknown = np.full(len(cells), np.nan)
        return Taken(
            cells=cells,
            flows=reaching.flows[cells] * np.nan,
            paid=unknown,
            premium=unknown,
            reinstatements=unknown,
            commission=unknown,
        )
    if isinstance(treaty, Layer):
        return by_layer(treaty, covers, reaching, cells)
    if isinstance(treaty, QuotaShare):
        return by_quota_share(treaty, reaching, cells)
    if isinstance(treaty, Surplus):
        return by_surplus(treaty, reaching, cells)
    return by_stop_loss(treaty, reaching, cells)


def _less(reaching: Reaching, step: Sequence[_Done]) -> Reaching:
    left = {name: getattr(reaching, name).copy() for name in _FIGURES}
    for covers, taken in step:
        places: list[Any] = [taken.cells] * 3 + [taken.claims] * 3
        places.append(np.s_[taken.rows, : taken.payments.shape[1]])
        for name, place in zip(_FIGURES, places, strict=True):
            left[name][place] -= covers[0].treaty.placed * getattr(taken, name)
    return replace(reaching, **left)
