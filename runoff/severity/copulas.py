"""Dependence between two quantities, set by Kendall's tau."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.phrases import phrase


@dataclass(frozen=True)
class Copula:
    """Gumbel's ties the high values together, Clayton's the low ones, the Gaussian neither."""

    family: Literal["independent", "gaussian", "gumbel", "clayton"] = "independent"
    tau: float = 0.0

    def __post_init__(self) -> None:
        if not -1 < self.tau < 1 or (self.tau < 0 and self.family != "gaussian"):
            raise RunoffError(
                phrase(
                    "A {family} copula cannot have a Kendall's tau of {tau}.",
                    family=self.family,
                    tau=self.tau,
                )
            )

    def draw(self, count: int, rng: np.random.Generator) -> FloatArray:
        """Two rows of uniform draws."""
        if self.family == "independent" or self.tau == 0:
            return rng.random((2, count))
        if self.family == "gaussian":
            angle = np.pi * self.tau / 2
            first, other = rng.standard_normal((2, count))
            return scipy.special.ndtr([first, np.sin(angle) * first + np.cos(angle) * other])
        # Marshall and Olkin: exponentials over a shared frailty, here in logs to avoid underflow.
        logs = np.log(rng.standard_exponential((2, count)))
        if self.family == "clayton":
            shape = (1 - self.tau) / (2 * self.tau)
            frailty = np.log(rng.gamma(shape + 1, size=count)) - rng.exponential(1 / shape, count)
            return np.exp(-shape * np.logaddexp(0.0, logs - frailty))
        power = 1 - self.tau
        return np.exp(-np.exp(power * (logs - _log_stable(power, count, rng))))


def kendall_tau(x: FloatArray, y: FloatArray) -> float:
    """Kendall's tau-b of a few pairs; 0 where either side is constant."""
    first, second = np.sign(x[:, None] - x), np.sign(y[:, None] - y)
    untied = np.sqrt((first**2).sum() * (second**2).sum())
    return float((first * second).sum() / untied) if untied else 0.0


def _log_stable(power: float, count: int, rng: np.random.Generator) -> FloatArray:
    """The log of a positive stable variable, by Kanter's representation."""
    angle = np.pi * (1 - rng.random(count))
    rest = np.log(np.sin((1 - power) * angle) / rng.standard_exponential(count))
    return np.log(np.sin(power * angle)) + ((1 - power) * rest - np.log(np.sin(angle))) / power
