"""Next year's losses: an attritional total, each large claim, and catastrophes."""

import math
from dataclasses import dataclass, field

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.errors import RunoffError
from runoff.notebook.shown import Shown
from runoff.phrases import phrase
from runoff.reinsurance.kernels import keep_above, years_of
from runoff.reinsurance.losses import Losses, RiskProfile
from runoff.severity.copulas import Copula
from runoff.severity.counts import Count
from runoff.severity.distributions import Law, Severity
from runoff.streams import generator, run_in_blocks

_NEIGHBOURS = 5


@dataclass(frozen=True)
class Attritional:
    """Given the count the total is one gamma draw, whatever the number of claims."""

    count: Count
    mean_cost: float
    claim_cv: float = 0.0
    """Of one claim, for a compound sum."""
    mean_cost_cv: float = 0.0
    """Of the year's mean cost, which no number of claims diversifies."""

    def totals(self, counts: IntArray, rng: np.random.Generator) -> FloatArray:
        claims = np.maximum(counts, 1)
        variance = np.maximum(self.claim_cv**2 / claims + self.mean_cost_cv**2, 1e-30)
        return counts * self.mean_cost * rng.gamma(1 / variance, variance)


@dataclass(frozen=True)
class Catastrophe:
    name: str
    count: Count
    market_loss: Severity
    share: float
    """The line's share of an event times the insurer's share of the market."""


@dataclass(frozen=True)
class LossModel(Shown):
    """The number and cost of a year's claims."""

    count: Count
    severity: Severity
    attritional: Attritional = Attritional(Count(0.0), 0.0)
    catastrophes: tuple[Catastrophe, ...] = ()
    copula: Copula = field(default_factory=Copula)
    """Joins the attritional and the large count."""
    profile: RiskProfile | None = None
    """Large claims, from which a simulated one borrows its sum insured."""
    attritional_profile: RiskProfile | None = None

    @property
    def tail_index(self) -> float:
        return max(
            [self.severity.tail_index, *(c.market_loss.tail_index for c in self.catastrophes)]
        )

    def layer_moments(
        self, priority: float, limit: float = math.inf, *, events: bool = False
    ) -> tuple[float, float]:
        """Mean and sd of a layer's yearly total before annual terms, without simulation."""
        sources = [(self.count, self.severity, 1.0)]
        if events:
            sources += [(c.count, c.market_loss, c.share) for c in self.catastrophes]
        mean = variance = 0.0
        for count, severity, share in sources:
            first, second = severity.layer_moments(priority / share, limit / share)
            mean += share * count.mean * first
            variance += share**2 * count.mean * second
            if count.contagion:
                variance += count.contagion * (share * count.mean * first) ** 2
        return mean, math.sqrt(max(variance, 0.0))

    def simulate(self, *, years: int = 100_000, seed: int = 1, listed_above: float = 0.0) -> Losses:
        """Large claims up to `listed_above`, which no layer would reach, join the attritional."""
        if years < 1:
            raise RunoffError(phrase("Simulate at least 1 year, not {years}.", years=years))
        rng = generator(seed, "counts")
        small_levels, large_levels = self.copula.draw(years, rng)
        attritional = self.attritional.totals(self.attritional.count.quantiles(small_levels), rng)
        counts = self.count.quantiles(large_levels)
        events = [peril.count.quantiles(rng.random(years)) for peril in self.catastrophes]
        blocks: dict[int, tuple[FloatArray, BoolArray]] = {}

        def fill(rows: slice, rng: np.random.Generator) -> None:
            amounts = self.severity.draw(counts[rows].sum(), rng)
            listed = keep_above(amounts, counts[rows], float(listed_above), attritional[rows])
            numbers = [count[rows] for count in (counts, *events)]
            blocks[rows.start] = self._with_events(amounts[:listed], numbers, rng)

        run_in_blocks(fill, draws=years, seed=seed)
        parts = zip(*(blocks[start] for start in sorted(blocks)), strict=True)
        amounts, is_event = map(np.concatenate, parts)
        return Losses(
            attritional=attritional,
            year=years_of(sum(events, counts)),
            amounts=amounts,
            is_event=is_event,
            sums_insured=self._sums_insured(amounts, rng),
            profile=self.attritional_profile,
        )

    def _with_events(
        self, claims: FloatArray, counts: list[IntArray], rng: np.random.Generator
    ) -> tuple[FloatArray, BoolArray]:
        """Each year's claims and catastrophes in a random order, and which are the catastrophes."""
        if not self.catastrophes:
            return claims, np.zeros(len(claims), dtype=bool)
        events = [
            peril.share * peril.market_loss.draw(count.sum(), rng)
            for peril, count in zip(self.catastrophes, counts[1:], strict=True)
        ]
        year = np.concatenate([np.arange(len(count)).repeat(count) for count in counts])
        order = np.argsort(year + rng.random(len(year)))
        return np.concatenate([claims, *events])[order], order >= len(claims)

    def _sums_insured(self, amounts: FloatArray, rng: np.random.Generator) -> FloatArray | None:
        """That of an observed claim of about the same size, and at least the loss itself."""
        if self.profile is None:
            return None
        nearest = np.searchsorted(self.profile.amounts, amounts)
        nearby = nearest + rng.integers(-_NEIGHBOURS, _NEIGHBOURS, len(amounts))
        return np.maximum(self.profile.sums_insured.take(nearby, mode="clip"), amounts)


def loss_model(
    law: Law, *, count: float, count_sd: float | None = None, policy_limit: float = math.inf
) -> LossModel:
    """A year of `count` claims on average: Poisson, or negative binomial given `count_sd`.

    >>> model = loss_model(Law("lognormal", 16.15, 0.81), count=98.75, count_sd=64.62)
    >>> [round(figure) for figure in model.layer_moments(priority=20e6, limit=380e6)]
    [294942857, 217301745]
    """
    law.check()
    if not 0 < count < math.inf or not policy_limit > 0:
        raise RunoffError(phrase("`count` and `policy_limit` must be above 0."))
    if count_sd is not None and not math.sqrt(count) < count_sd < math.inf:
        raise RunoffError(
            phrase(
                "`count_sd` must exceed Poisson's {poisson_sd:g}, or be left out.",
                poisson_sd=math.sqrt(count),
            )
        )
    numbers = Count(count) if count_sd is None else Count.with_sd(count, count_sd)
    return LossModel(numbers, Severity(law, policy_limit))
