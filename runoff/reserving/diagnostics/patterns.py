"""How fast claims are paid, and how fast they are reported."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.phrases import phrase
from runoff.reserving.development import Development
from runoff.reserving.diagnostics.finding import Finding, untested
from runoff.reserving.quotient import quotient
from runoff.triangle import Triangle

# A last factor that adds more than this to the ultimate suggests that development goes on.
_UNFINISHED_GROWTH = 0.01


@dataclass(frozen=True, eq=False)
class Pattern:
    """The share of the ultimate reached at each age, tail included."""

    age_months: IntArray
    shares: FloatArray
    last_factor: float | None
    """None if there is a tail, or no factor."""

    @classmethod
    def of(cls, triangle: Triangle, development: Development) -> "Pattern":
        shares = quotient(1.0, development.to_ultimate)
        if development.undefined:
            # Before an undefined link, the cumulatives add up to zero.
            shares[: max(development.undefined) + 1] = 0.0
        ages = triangle.age_months[0] + triangle.period_months * np.arange(len(shares))
        ends_bare = len(development.factors) and not len(development.tail)
        return cls(ages, shares, float(development.factors[-1]) if ends_bare else None)

    def age_reaching(self, share: float) -> int:
        return int(self.age_months[np.argmax(self.shares >= share - 1e-12)])

    def milestones(self) -> dict[str, object]:
        return {
            "first": float(self.shares[0]),
            "age": int(self.age_months[0]),
            "half": self.age_reaching(0.5),
            "most": self.age_reaching(0.95),
        }


def payment_speed(pattern: Pattern) -> Finding:
    if len(pattern.shares) < 2:
        return untested("payment_pattern")
    verdict = phrase(
        "{first:.1%} of the cost is paid at {age} months, half by {half} months and 95% by {most}.",
        "{first:.1%} de la charge est payée à {age} mois, la moitié à {half} mois au plus et "
        "95\u202f% à {most} mois.",
        **pattern.milestones(),
    )
    growth = (pattern.last_factor or 1) - 1
    if growth <= _UNFINISHED_GROWTH:
        return Finding(diagnostic="payment_pattern", status="described", verdict=verdict)
    verdict = phrase(
        "{speed} The last factor still adds {growth:.1%} and no tail follows it: the reserve "
        "leaves out whatever is paid after {last} months.",
        "{speed} Le dernier facteur ajoute encore {growth:.1%} et aucune queue ne le suit\u00a0: "
        "la provision ignore ce qui sera payé après {last} mois.",
        speed=verdict,
        growth=growth,
        last=int(pattern.age_months[-1]),
    )
    return Finding(diagnostic="payment_pattern", status="doubtful", verdict=verdict)


def reporting_speed(pattern: Pattern) -> Finding:
    if len(pattern.shares) < 2:
        return untested("reporting_delay")
    verdict = phrase(
        "{first:.1%} of the claims are known at {age} months, and 95% by {most} months.",
        "{first:.1%} des sinistres sont connus à {age} mois, et 95\u202f% à {most} mois au plus.",
        **pattern.milestones(),
    )
    return Finding(diagnostic="reporting_delay", status="described", verdict=verdict)
