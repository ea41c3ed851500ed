"""The size of a claim: a truncated law, alone or spliced onto observed claims."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.severity.families import FAMILIES, Values

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


@dataclass(frozen=True, eq=False)
class Law:
    """A family truncated to lie between `lower` and `upper`. A GPD starts from `lower`.

    The two parameters are `log_mean` and `log_sd` (lognormal), `shape` and `scale` (gamma,
    weibull, gpd), or `alpha` and `minimum` (pareto). Arrays stand for as many laws.

    >>> float(Law("pareto", 2, 100).survival(200))
    0.25
    """

    family: str
    first: Values
    second: Values
    lower: float = 0.0
    upper: float = math.inf

    def check(self) -> None:
        """Refuse a law typed with a wrong name or parameter."""
        if self.family not in FAMILIES:
            raise RunoffError(
                phrase(
                    "A law is one of {families}, not {family!r}.",
                    families=", ".join(FAMILIES),
                    family=self.family,
                )
            )
        lowest = -math.inf if self.family in ("lognormal", "gpd") else 0.0
        if not (lowest < self.first < math.inf and 0 < self.second < math.inf):
            raise RunoffError(
                phrase(
                    "No {family} law has the parameters {parameters}.",
                    family=self.family,
                    parameters=self.parameters,
                )
            )
        if not 0 <= self.lower < self.upper:
            raise RunoffError(
                phrase(
                    "A law cannot run from {lower} to {upper}.", lower=self.lower, upper=self.upper
                )
            )

    @property
    def parameters(self) -> dict[str, float]:
        return dict(zip(FAMILIES[self.family].parameters, (self.first, self.second), strict=True))

    @property
    def tail_index(self) -> float:
        return 0.0 if self.upper < math.inf else FAMILIES[self.family].tail_index(self.first)

    def log_density(self, amounts: ArrayLike) -> FloatArray:
        x = np.asarray(amounts, dtype=np.float64) - self._shift
        with np.errstate(all="ignore"):
            at_lower, kept = self._truncation()
            density = FAMILIES[self.family].log_density(x, self.first, self.second)
            return density - (at_lower + np.log(kept))

    def survival(self, amounts: ArrayLike) -> FloatArray:
        with np.errstate(all="ignore"):
            at_lower, kept = self._truncation()
            logs = self._log_survival(np.clip(amounts, self.lower, self.upper)) - at_lower
            return np.exp(logs) if self.upper == math.inf else 1 + np.expm1(logs) / kept

    def exceeded_with(self, probability: ArrayLike) -> FloatArray:
        """The amount that a claim exceeds with this probability."""
        chance = np.asarray(probability, dtype=np.float64)
        with np.errstate(all="ignore"):
            at_lower, kept = self._truncation()
            logs = np.log(chance) if self.upper == math.inf else np.log1p((chance - 1) * kept)
            amounts = FAMILIES[self.family].amount(logs + at_lower, self.first, self.second)
        return amounts + self._shift

    def layer_moments(self, priority: float, limit: float) -> tuple[float, float]:
        """Mean and mean square of a claim's part in a layer, by quadrature of the survival."""
        certain = min(max(float(self.exceeded_with(1.0)) - priority, 0.0), limit)
        far = float(self.exceeded_with(1e-100))
        end = min(limit, min(far, 1e150) - priority)
        first, second = certain, certain**2
        if end > certain:
            step = min(end - certain, float(self.exceeded_with(0.5))) * 1e-6
            panels = math.ceil(math.log((end - certain) / step) / math.log(1.3))
            edges = certain + np.append(0.0, np.geomspace(step, end - certain, panels + 1))
            half = np.diff(edges)[:, None] / 2
            ceded = edges[:-1, None] + half * (1 + _NODES)
            mass = half * _WEIGHTS * self.survival(priority + ceded)
            first, second = first + mass.sum(), second + 2 * (mass * ceded).sum()
        power = self.tail_index if limit == math.inf else 0.0
        return math.inf if power >= 1 else float(first), math.inf if power >= 0.5 else float(second)

    @property
    def _shift(self) -> float:
        return self.lower if self.family == "gpd" else 0.0

    def _log_survival(self, amounts: Values) -> FloatArray:
        return FAMILIES[self.family].log_survival(amounts - self._shift, self.first, self.second)

    def _truncation(self) -> tuple[Values, Values]:
        """Log-survival at `lower`, and the share of what lies above it that is below `upper`."""
        at_lower = self._log_survival(self.lower) if self.lower > self._shift else 0.0
        if self.upper == math.inf:
            return at_lower, 1.0
        return at_lower, -np.expm1(self._log_survival(self.upper) - at_lower)


@dataclass(frozen=True, eq=False)
class Severity:
    """Claims that follow `tail` up to `cap`, except a share that repeats observed smaller ones."""

    tail: Law
    cap: float = math.inf
    body: FloatArray | None = None
    """Observed claims below the tail, largest first."""
    body_share: float = 0.0

    @property
    def tail_index(self) -> float:
        return 0.0 if self.cap < math.inf else self.tail.tail_index

    def draw(self, count: int, rng: np.random.Generator) -> FloatArray:
        levels = rng.random(count)
        if self.body is None or not self.body_share:
            return self._of_tail(1.0 - levels)
        in_tail = np.flatnonzero(levels >= self.body_share)
        tail = self._of_tail((1.0 - levels[in_tail]) / (1 - self.body_share))
        # One uniform serves twice: given that it falls in the body, it is uniform there.
        levels *= len(self.body) / self.body_share
        amounts = np.minimum(self.body, self.cap).take(levels.astype(np.intp), mode="clip")
        amounts[in_tail] = tail
        return amounts

    def _of_tail(self, chances: FloatArray) -> FloatArray:
        amounts = self.tail.exceeded_with(chances)
        return np.minimum(amounts, self.cap, out=amounts)

    def layer_moments(self, priority: float, limit: float) -> tuple[float, float]:
        if priority >= self.cap:
            return 0.0, 0.0
        limit = min(limit, self.cap - priority)
        first, second = self.tail.layer_moments(priority, limit)
        if self.body is None:
            return first, second
        ceded, share = np.clip(self.body - priority, 0.0, limit), self.body_share
        return (
            (1 - share) * first + share * float(ceded.mean()),
            (1 - share) * second + share * float((ceded**2).mean()),
        )
