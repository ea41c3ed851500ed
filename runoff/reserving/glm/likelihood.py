"""Likelihoods and deviances, all of the amounts themselves so that families can be compared."""

import numpy as np
import scipy

from runoff.arrays import FloatArray

# The Tweedie series is a bell over the number of claims: these are its nodes, around the peak.
_NODES = np.arange(-12, 13)


def deviance(amounts: FloatArray, means: FloatArray, power: float) -> float:
    ratios = amounts / means
    if power == 1:
        halves = scipy.special.xlogy(ratios, ratios) - (ratios - 1)
    elif power == 2:
        halves = ratios - 1 - np.log(ratios)
    else:
        shape = 2 - power
        halves = (ratios**shape - 1 - shape * (ratios - 1)) / (shape * (1 - power))
    return max(float(2 * (means ** (2 - power) * halves).sum()), 0.0)


def negligible_deviance(means: FloatArray, power: float) -> float:
    """Below this, a deviance is lost in the rounding of its terms."""
    return 1e-13 * float((means ** (2 - power)).sum())


def log_density(
    amounts: FloatArray, means: FloatArray, power: float, dispersion: float
) -> FloatArray:
    """At a power of 1, `amount / dispersion` is Poisson, extended between the integers."""
    if power == 1:
        counts, rates = amounts / dispersion, means / dispersion
        jacobian = np.log(dispersion) * (amounts > 0)
        return (
            scipy.special.xlogy(counts, rates)
            - rates
            - scipy.special.gammaln(counts + 1)
            - jacobian
        )
    if power == 2:
        shape, scaled = 1 / dispersion, amounts / means / dispersion
        return shape * np.log(scaled) - scaled - scipy.special.gammaln(shape) - np.log(amounts)
    rates = means ** (2 - power) / (dispersion * (2 - power))
    densities = -rates - amounts / (dispersion * (power - 1) * means ** (power - 1))
    paid = amounts > 0
    densities[paid] += _log_series(amounts[paid], power, dispersion) - np.log(amounts[paid])
    return densities


def log_likelihood(amounts: FloatArray, means: FloatArray, power: float) -> float:
    """At the dispersion that maximises it, which lies near the mean deviance."""
    misfit = max(deviance(amounts, means, power), negligible_deviance(means, power))
    near = np.log(misfit / len(amounts))
    best = scipy.optimize.minimize_scalar(
        lambda logarithm: -log_density(amounts, means, power, np.exp(logarithm)).sum(),
        bounds=(near - 2, near + 3),
        method="bounded",
        options={"xatol": 1e-3},
    )
    return -float(best.fun)


def lognormal_log_likelihood(amounts: FloatArray, medians: FloatArray) -> float:
    variance = np.mean(np.log(amounts / medians) ** 2)
    return float(-len(amounts) / 2 * (np.log(2 * np.pi * variance) + 1) - np.log(amounts).sum())


def _log_series(amounts: FloatArray, power: float, dispersion: float) -> FloatArray:
    """Dunn and Smyth's sum. A wide bell is sampled in strides, so the cost is fixed."""
    shape = (2 - power) / (power - 1)
    peak = amounts ** (2 - power) / (dispersion * (2 - power))
    stride = np.ceil(0.6 * np.sqrt(peak * (power - 1)))
    first = np.maximum(np.round(peak) + stride * _NODES[0], 1)
    claims = first[:, None] + stride[:, None] * (_NODES - _NODES[0])
    per_claim = shape * np.log(amounts / (dispersion * (power - 1))) - np.log(
        dispersion * (2 - power)
    )
    terms = (
        claims * per_claim[:, None]
        - scipy.special.gammaln(claims + 1)
        - scipy.special.gammaln(shape * claims)
    )
    largest = terms.max(axis=1)
    return largest + np.log(stride * np.exp(terms - largest[:, None]).sum(axis=1))
