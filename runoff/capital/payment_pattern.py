"""How a new accident year is paid: at each age, a beta share of what remains."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray, IntArray, frozen
from runoff.capital.years import AccidentYears
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.streams import run_in_blocks
from runoff.variates import betas

# A remainder this small beside the ultimate is rounding, and says nothing of the pattern.
_SETTLED = 1e-9
# Shares that were all 0 or 1 have a variance that no beta law reaches.
_LEAST_CONCENTRATION = 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class PaymentPattern:
    """Per year of development, the share of what remains that is paid. The last share is 1."""

    means: FloatArray
    sds: FloatArray
    observations: IntArray
    """The past years behind each share; with none, it comes from the factors."""

    @property
    def expected(self) -> FloatArray:
        """The share of the ultimate that each year pays."""
        return self.means * np.append(1.0, np.cumprod(1 - self.means)[:-1])

    def beta(self, age: int) -> tuple[float, float] | None:
        """The two parameters, by moments; None where the share is certain."""
        mean, sd = float(self.means[age]), float(self.sds[age])
        if sd <= _SETTLED:
            return None
        concentration = max(mean * (1 - mean) / sd**2 - 1, _LEAST_CONCENTRATION)
        return mean * concentration, (1 - mean) * concentration


@dataclass(frozen=True, eq=False)
class Payout:
    """Per draw, for one unit of ultimate claims."""

    first_year: FloatArray
    later: FloatArray
    """Today's value of all the later payments."""


def fit_pattern(years: AccidentYears) -> PaymentPattern:
    """By moments, on each past year's payments over what remained of its ultimate."""
    if not (years.ultimates > 0).any():
        raise RunoffError(
            phrase("A payment pattern needs a whole accident year with something paid.")
        )
    paid = np.diff(years.cumulative, axis=1, prepend=0.0)
    remaining = years.ultimates[:, None] - years.cumulative + paid
    is_open = (years.ultimates[:, None] > 0) & (remaining > _SETTLED * years.ultimates[:, None])
    is_seen = is_open & (np.arange(paid.shape[1]) < years.ages_seen[:, None])
    means, sds = [], []
    for age in range(paid.shape[1]):
        used = is_seen[:, age] if is_seen[:, age].any() else is_open[:, age]
        shares = np.clip(paid[used, age] / remaining[used, age], 0.0, 1.0)
        if age == paid.shape[1] - 1 or (shares >= 1 - _SETTLED).all():
            break
        means.append(shares.mean())
        sds.append(shares.std() if is_seen[:, age].any() else 0.0)
    return PaymentPattern(
        means=frozen(np.append(means, 1.0)),
        sds=frozen(np.append(sds, 0.0)),
        observations=frozen(is_seen.sum(axis=0)[: len(means) + 1]),
    )


def pay_out(pattern: PaymentPattern, discounts: FloatArray, *, draws: int, seed: int) -> Payout:
    """`discounts` holds the factor of each year of the pattern."""
    first_year, later = np.empty(draws), np.zeros(draws)
    laws = [pattern.beta(age) for age in range(len(pattern.means))]

    def fill(rows: slice, random: np.random.Generator) -> None:
        remaining = np.ones(rows.stop - rows.start)
        for age, law in enumerate(laws):
            paid = remaining * (betas(random, *law, len(remaining)) if law else pattern.means[age])
            remaining -= paid
            if age == 0:
                first_year[rows] = paid
            else:
                later[rows] += discounts[age] * paid

    run_in_blocks(fill, draws=draws, seed=seed)
    return Payout(frozen(first_year), frozen(later))
