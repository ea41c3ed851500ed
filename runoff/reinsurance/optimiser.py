"""Candidate programmes measured on the same simulated years, and the frontier that they form."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from runoff.arrays import BoolArray, FloatArray
from runoff.reinsurance.kernels import YearlyCosts, mean_and_sd, tail_measures
from runoff.reinsurance.losses import Losses
from runoff.reinsurance.pricing import Loading
from runoff.reinsurance.programme import Outcome, apply_programme
from runoff.reinsurance.sweep import can_sweep, for_each_layer
from runoff.reinsurance.treaties import Layer, QuotaShare, Surplus, Treaty
from runoff.summary import SOLVENCY_LEVEL

Risk = Literal["sd", "var", "tvar"]


@dataclass(frozen=True)
class Candidate:
    """Layers in place of the present tower, and perhaps a quota share after every other treaty."""

    tower: tuple[Layer, ...] = ()
    quota_share: QuotaShare | None = None


@dataclass(frozen=True)
class Measures:
    """Of the net result. VaR and TVaR are of the year's loss, so a negative one is a profit."""

    mean: float
    sd: float
    var: float
    tvar: float
    ruin: float | None
    tower_premium: float
    """Before reinstatements."""

    def risk(self, measure: Risk) -> float:
        return float(getattr(self, measure))


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """Everything that the candidates have in common."""

    losses: Losses
    loading: Loading
    premium: float = 0.0
    expenses: float = 0.0
    earlier: tuple[Treaty, ...] = ()
    """Treaties that apply before the tower."""
    later: tuple[Treaty, ...] = ()
    """Those that see what it leaves, and so are priced again for each candidate."""
    level: float = SOLVENCY_LEVEL
    capital: float | None = None

    def measure_all(self, candidates: Sequence[Candidate]) -> list[Measures]:
        """Single layers share one sweep of the losses, unless a later treaty needs each loss."""
        alike: dict[tuple[str, str | None], list[int]] = {}
        if not any(isinstance(treaty, Layer | Surplus) for treaty in self.later):
            for position, candidate in enumerate(candidates):
                if len(candidate.tower) == 1 and can_sweep(
                    layer := candidate.tower[0], self.losses
                ):
                    alike.setdefault((layer.per, layer.index_clause), []).append(position)
        swept: dict[int, Measures] = {}
        for positions in alike.values():
            swept.update(
                zip(positions, self._sweep([candidates[p] for p in positions]), strict=True)
            )
        return [swept.get(p) or self.measure(candidate) for p, candidate in enumerate(candidates)]

    def measure(self, candidate: Candidate) -> Measures:
        """Loss by loss, which serves any programme."""
        tower = self._apply(candidate.tower, self._before.net, float(self._before.net_premium))
        premium = sum(float(account.premium) for account in tower.accounts)
        return self._finish(candidate, tower.net, tower.premiums, premium)

    @cached_property
    def _before(self) -> Outcome:
        return self._apply(self.earlier, self.losses, self.premium)

    @cached_property
    def _earlier_cost(self) -> FloatArray:
        return self._before.premiums - self._before.commissions

    @cached_property
    def _costs(self) -> YearlyCosts:
        return YearlyCosts(self._before.cost, self.level)

    def _apply(self, treaties: Sequence[Treaty], losses: Losses, premium: float) -> Outcome:
        return apply_programme(treaties, losses, premium, self.loading.as_one_cover)

    def _sweep(self, candidates: Sequence[Candidate]) -> list[Measures]:
        return for_each_layer(
            [candidate.tower[0] for candidate in candidates],
            self._before.net,
            lambda position, recoveries: self._from_recoveries(candidates[position], recoveries),
        )

    def _from_recoveries(self, candidate: Candidate, recoveries: FloatArray) -> Measures:
        layer = candidate.tower[0]
        reinstated = layer.reinstated(recoveries) if any(layer.reinstatements or ()) else 0.0
        if layer.index_clause or layer.placed < 1:
            recoveries *= layer.placed * self.losses.index_factor(layer.index_clause)
        premium = self.loading.upfront(recoveries, reinstated)
        is_last = not self.later and candidate.quota_share is None
        if is_last and self.capital is None and isinstance(reinstated, float):
            mean, sd, var, tvar = self._costs.net_of(recoveries)
            margin = self.premium - self.expenses - premium
            return Measures(margin - mean, sd, var - margin, tvar - margin, None, premium)
        net = np.subtract(self._before.net.totals, recoveries, out=recoveries)
        return self._finish(candidate, net, premium * (1 + reinstated), premium)

    def _finish(
        self,
        candidate: Candidate,
        net: Losses | FloatArray,
        tower_cost: FloatArray | float,
        tower_premium: float,
    ) -> Measures:
        later = list(self.later)
        if candidate.quota_share:
            last = max((treaty.order for treaty in later), default=0)
            later.append(replace(candidate.quota_share, order=last + 1))
        if later or isinstance(net, Losses):
            remaining = net if isinstance(net, Losses) else Losses.of_totals(net)
            net = self._apply(
                later, remaining, float(self._before.net_premium) - tower_premium
            ).cost
        if self.earlier:
            net += self._earlier_cost
        margin = self.premium - self.expenses
        if isinstance(tower_cost, float):
            margin -= tower_cost
        else:
            net += tower_cost
        mean, sd = mean_and_sd(net)
        var, tvar = tail_measures(net, self.level)
        ruin = None
        if self.capital is not None:
            ruin = np.count_nonzero(net > margin + self.capital) / len(net)
        return Measures(margin - mean, sd, var - margin, tvar - margin, ruin, tower_premium)


def efficient(means: FloatArray, risks: FloatArray) -> BoolArray:
    """The programmes that no other matches on both counts and beats on one."""
    points, positions = np.unique(np.column_stack([risks, -means]), axis=0, return_inverse=True)
    best_before = np.minimum.accumulate(np.append(np.inf, points[:-1, 1]))
    return (points[:, 1] < best_before)[positions.ravel()]


def best_within(
    means: FloatArray, risks: FloatArray, *, max_risk: float = np.inf, min_result: float | None
) -> int | None:
    """The highest mean within `max_risk`, or the lowest risk from `min_result`, if any."""
    if min_result is None:
        order, allowed = np.lexsort((risks, -means)), risks <= max_risk
    else:
        order, allowed = np.lexsort((-means, risks)), means >= min_result
    return int(order[allowed[order]][0]) if allowed.any() else None
