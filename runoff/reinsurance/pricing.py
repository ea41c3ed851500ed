"""What a reinsurer asks for a non-proportional treaty."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

import numpy as np

from runoff.arrays import FloatArray
from runoff.reinsurance.cession import Cession
from runoff.reinsurance.moments import mean_and_sd, tail_measures
from runoff.reinsurance.programme import Account
from runoff.reinsurance.treaties import NonProportional, Premium
from runoff.summary import SOLVENCY_LEVEL


@dataclass(frozen=True)
class Loading:
    on: Literal["sd", "mean", "capital"]
    rate: float
    expense_rate: float = 0.0

    def mean_and_risk(self, recoveries: FloatArray) -> tuple[float, float]:
        """The expected recoveries, and the quantity that the rate multiplies."""
        mean, sd = mean_and_sd(recoveries)
        if self.on == "capital":
            return mean, tail_measures(recoveries, SOLVENCY_LEVEL)[1] - mean
        return mean, sd if self.on == "sd" else mean

    def from_moments(self, mean: float, sd: float) -> float:
        """The commercial premium, unless the loading is on capital."""
        return (mean + self.rate * (sd if self.on == "sd" else mean)) / (1 - self.expense_rate)

    def technical(self, recoveries: FloatArray) -> float:
        mean, risk = self.mean_and_risk(recoveries)
        return mean + self.rate * risk

    def commercial(self, recoveries: FloatArray) -> float:
        return self.technical(recoveries) / (1 - self.expense_rate)

    def upfront(self, recoveries: FloatArray, reinstated: FloatArray | float) -> float:
        """The premium that, with the expected reinstatements, makes the commercial premium."""
        expected = reinstated if isinstance(reinstated, float) else float(reinstated.mean())
        return self.commercial(recoveries) / (1 + expected)

    def unless_quoted(self, cessions: Sequence[Cession], subject: Premium) -> list[Premium]:
        """Each treaty's quote, or else its own price."""
        quotes = [
            c.treaty.quote(subject) for c in cessions if isinstance(c.treaty, NonProportional)
        ]
        return [
            self.upfront(cession.recoveries, cession.reinstated) if quote is None else quote
            for cession, quote in zip(cessions, quotes, strict=True)
        ]

    def as_one_cover(self, cessions: Sequence[Cession], _subject: Premium) -> list[Premium]:
        """Load a tower on its total, or merging layers would look like a saving."""
        prices = [self.upfront(cession.recoveries, cession.reinstated) for cession in cessions]
        apart = sum(c.treaty.placed * self.commercial(c.recoveries) for c in cessions)
        scale = self.commercial(_total(cessions)) / apart if apart else 0.0
        return [scale * price for price in prices]

    def implied_by(self, accounts: Sequence[Account]) -> "Loading | None":
        """The loading at which `as_one_cover` charges what these accounts pay in all."""
        paid = sum(float(np.mean(account.premiums)) for account in accounts)
        towers = groupby((account.cession for account in accounts), lambda c: c.treaty.order)
        mean, risk = np.sum([self.mean_and_risk(_total(list(t))) for _, t in towers], axis=0)
        if risk <= 0:
            return None
        return replace(self, rate=float((paid * (1 - self.expense_rate) - mean) / risk))


def _total(cessions: Sequence[Cession]) -> FloatArray:
    return np.sum([cession.treaty.placed * cession.recoveries for cession in cessions], axis=0)
