"""Treaties applied in their inuring order, with the premiums and commissions that they move."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from runoff.arrays import FloatArray
from runoff.reinsurance.cession import Cession, cede, cede_yearly
from runoff.reinsurance.inuring import inuring_steps
from runoff.reinsurance.losses import Losses, RiskProfile
from runoff.reinsurance.treaties import (
    Layer,
    NonProportional,
    Premium,
    Proportional,
    QuotaShare,
    Surplus,
    Treaty,
)

Pricer = Callable[[Sequence[Cession], Premium], Sequence[Premium]]
"""The premiums for 100% of the non-proportional treaties of one order, given their subject."""


@dataclass(frozen=True, eq=False)
class Account:
    """One treaty's year, for the share placed."""

    cession: Cession
    subject_premium: Premium
    premium: Premium
    commissions: FloatArray | float = 0.0

    @property
    def treaty(self) -> Treaty:
        return self.cession.treaty

    @property
    def recoveries(self) -> FloatArray:
        return self.treaty.placed * self.cession.recoveries

    @property
    def premiums(self) -> FloatArray | float:
        """With the reinstatements."""
        return self.premium * (1 + self.cession.reinstated)


@dataclass(frozen=True, eq=False)
class Outcome:
    accounts: tuple[Account, ...]
    net: Losses
    net_premium: Premium
    """Before reinstatements: the subject premium of any further treaty."""

    @property
    def premiums(self) -> FloatArray:
        return self._total(account.premiums for account in self.accounts)

    @property
    def commissions(self) -> FloatArray:
        return self._total(account.commissions for account in self.accounts)

    @property
    def cost(self) -> FloatArray:
        """Per year, the net claims and what the reinsurance costs."""
        cost = self.net.totals.copy()
        for account in self.accounts:
            cost += account.premiums - account.commissions
        return cost

    def _total(self, flows: Iterable[FloatArray | float]) -> FloatArray:
        total = np.zeros(self.net.years)
        for flow in flows:
            total += flow
        return total


def as_quoted(cessions: Sequence[Cession], subject: Premium) -> list[Premium]:
    """The quotes, and nothing where there is none."""
    treaties = [c.treaty for c in cessions if isinstance(c.treaty, NonProportional)]
    return [0.0 if (quote := treaty.quote(subject)) is None else quote for treaty in treaties]


def sees_each_loss(treaties: Iterable[Treaty]) -> bool:
    return any(isinstance(treaty, Layer | Surplus) for treaty in treaties)


def apply_programme(
    treaties: Iterable[Treaty],
    losses: Losses,
    premium: Premium = 0.0,
    price: Pricer = as_quoted,
    *,
    by_loss: bool = True,
) -> Outcome:
    """Treaties of one order all see the same losses; the next order sees what they leave.

    Without `by_loss`, only yearly totals are followed once no treaty needs more.
    """
    accounts: list[Account] = []
    steps = inuring_steps(treaties)
    for position, step in enumerate(steps):
        keeps_losses = by_loss or any(map(sees_each_loss, steps[position + 1 :]))
        cessions = [
            cede_yearly(treaty, losses)
            if isinstance(treaty, Layer) and not keeps_losses
            else cede(treaty, losses, premium)
            for treaty in step
        ]
        if isinstance(step[0], Proportional):
            added = [_proportional_account(cession, losses, premium) for cession in cessions]
        else:
            added = [
                Account(cession, premium, cession.treaty.placed * price)
                for cession, price in zip(cessions, price(cessions, premium), strict=True)
            ]
        accounts += added
        premium = premium - sum(account.premium for account in added)
        if keeps_losses:
            losses = _net_losses(losses, cessions)
        else:
            totals = reduce(np.subtract, (account.recoveries for account in added), losses.totals)
            losses = Losses.of_totals(totals, consecutive=losses.consecutive)
    return Outcome(tuple(accounts), losses, premium)


def _proportional_account(cession: Cession, losses: Losses, subject: Premium) -> Account:
    treaty = cession.treaty
    assert isinstance(treaty, Proportional)
    if isinstance(treaty, QuotaShare):
        share = treaty.share
    else:
        # No premium is known risk by risk, so a surplus takes the same share as of the losses.
        share = float(cession.recoveries.sum() / (losses.totals.sum() or 1.0))
    premium = share * subject
    commissions = treaty.commissions(premium, cession.recoveries, consecutive=losses.consecutive)
    return Account(cession, subject, treaty.placed * premium, treaty.placed * commissions)


def _net_losses(losses: Losses, cessions: Sequence[Cession]) -> Losses:
    for cession in cessions:
        placed = cession.treaty.placed
        losses = losses.less(placed * cession.of_attritional, placed * cession.of_losses)
    return _with_net_risks(losses, [cession.treaty for cession in cessions])


def _with_net_risks(losses: Losses, step: Sequence[Treaty]) -> Losses:
    """A later surplus sees the sums insured that proportional treaties have left."""
    if losses.sums_insured is None or losses.profile is None:
        return losses

    def kept(sums: FloatArray) -> FloatArray:
        shares = np.ones(len(sums))
        for treaty in step:
            if isinstance(treaty, QuotaShare):
                shares -= treaty.placed * treaty.share
            elif isinstance(treaty, Surplus):
                shares -= treaty.placed * treaty.shares(sums)
        return shares

    shares = kept(losses.profile.sums_insured)
    return replace(
        losses,
        sums_insured=losses.sums_insured * kept(losses.sums_insured),
        profile=RiskProfile(losses.profile.amounts * shares, losses.profile.sums_insured * shares),
    )
