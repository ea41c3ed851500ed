"""Candidate programmes measured on the same simulated years, and the frontier that they form."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from runoff.arrays import BoolArray, FloatArray
from runoff.reinsurance.cession import reinstated_yearly
from runoff.reinsurance.losses import Losses
from runoff.reinsurance.moments import mean_and_sd, tail_measures
from runoff.reinsurance.pricing import Loading
from runoff.reinsurance.programme import Outcome, apply_programme, sees_each_loss
from runoff.reinsurance.sweep import can_sweep, for_each_layer, net_measures
from runoff.reinsurance.treaties import Layer, QuotaShare, Treaty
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
        alike: dict[tuple[str, bool], list[int]] = {}
        if not sees_each_loss(self.later):
            for position, candidate in enumerate(candidates):
                tower = candidate.tower
                if len(tower) == 1 and can_sweep(tower[0], self.losses):
                    alike.setdefault((tower[0].per, self._is_plain(candidate)), []).append(position)
        swept: dict[int, Measures] = {}
        for (_, is_plain), positions in alike.items():
            sweep = self._sweep_plain if is_plain else self._sweep
            swept.update(zip(positions, sweep([candidates[p] for p in positions]), strict=True))
        return [swept.get(p) or self.measure(candidate) for p, candidate in enumerate(candidates)]

    def measure(self, candidate: Candidate) -> Measures:
        """Treaty by treaty, which serves any programme."""
        before, by_loss = self._before, sees_each_loss(self.later)
        tower = self._apply(candidate.tower, before.net, float(before.net_premium), by_loss=by_loss)
        premium = sum(float(account.premium) for account in tower.accounts)
        return self._finish(candidate, tower.net, tower.premiums, premium)

    @cached_property
    def _before(self) -> Outcome:
        return self._apply(self.earlier, self.losses, self.premium, by_loss=True)

    @cached_property
    def _earlier_cost(self) -> FloatArray:
        return self._before.premiums - self._before.commissions

    def _apply(
        self, treaties: Sequence[Treaty], losses: Losses, premium: float, *, by_loss: bool = False
    ) -> Outcome:
        price = self.loading.as_one_cover
        return apply_programme(treaties, losses, premium, price, by_loss=by_loss)

    def _is_plain(self, candidate: Candidate) -> bool:
        """Whether its measures follow from sums over the years, and from the worst ones."""
        is_last = not self.later and candidate.quota_share is None
        has_fixed_price = not any(candidate.tower[0].reinstatements or ())
        return is_last and has_fixed_price and self.capital is None and self.loading.on != "capital"

    def _sweep_plain(self, candidates: Sequence[Candidate]) -> list[Measures]:
        layers, before, measured = [c.tower[0] for c in candidates], self._before, []
        for ceded, spread, mean, sd, var, tvar in net_measures(
            layers, before.net, before.cost, self.level
        ):
            premium = self.loading.from_moments(ceded, spread)
            margin = self.premium - self.expenses - premium
            measured.append(Measures(margin - mean, sd, var - margin, tvar - margin, None, premium))
        return measured

    def _sweep(self, candidates: Sequence[Candidate]) -> list[Measures]:
        return for_each_layer(
            [candidate.tower[0] for candidate in candidates],
            self._before.net,
            lambda position, recoveries: self._from_recoveries(candidates[position], recoveries),
        )

    def _from_recoveries(self, candidate: Candidate, recoveries: FloatArray) -> Measures:
        layer = candidate.tower[0]
        reinstated = reinstated_yearly(layer, self.losses, recoveries)
        if layer.placed < 1:
            recoveries *= layer.placed
        premium = self.loading.upfront(recoveries, reinstated)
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
