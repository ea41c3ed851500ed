"""What the model assumes of a triangle before it has seen it.

These are round figures, chosen on US Schedule P data. `python -m benchmarks.calibrated_fit
--sensitivity` shows how the scores move when each is halved or doubled.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Priors:
    """Every effect has a mean of zero: only the triangle's own data moves the centre."""

    settlement_drift: float = 0.03
    """Sd of the yearly change, from origin to origin, in what is left to develop at each age."""
    link_drift: float = 0.08
    """The same for each age on its own, as a random walk."""
    memory_years: float = 10.0
    """Over which these two drifts fade, so that they are not extrapolated without end."""
    calendar_shock: float = 0.05
    """Sd of a shock shared by all the payments of a calendar period."""
    calendar_persistence: float = 0.5
    """Its correlation from one year to the next."""
    noise_power: float = 1.6
    """The variance of a link ratio grows as the development at its age, to this power."""
    noise_credibility: float = 4.0
    """The number of ratios that this curve is worth against an age's own variance."""
    typical_noise: float = 0.05
    """The height of the curve, worth one ratio."""
    volume_step: float = 0.25
    """Sd of the yearly change in the log of the ultimate, without premium."""
    loss_ratio_step: float = 0.1
    """The same for the loss ratio."""
    incurred_doubt: float = 3.0
    """Multiplies the variance of the incurred projection, which shares errors with the paid."""
    outstanding_error: float = 0.1
    """Sd of the further error in what the incurred projection leaves to pay."""


PRIORS = Priors()
