"""What incurred amounts, premium and the neighbouring origins say of each ultimate.

Each is compared with the paid projection from one origin to the next, never in level: no loss
ratio is assumed, nor that paid and incurred meet by the last age.
"""

from dataclasses import replace

import numpy as np

from runoff.arrays import FloatArray
from runoff.reserving.calibrated.outlook import Outlook
from runoff.reserving.calibrated.priors import Priors
from runoff.reserving.quotient import quotient

# How well a guide fits is learnt on a grid of standard normal scores for its log variance.
_SCORES = np.arange(-2.0, 3.0)
_LEVEL_RANGE, _INCURRED_RANGE = 1.5, 1.0
# Variance of a steady growth in volume, in units of that of one year's step.
_GROWTH = 0.3
# Sd of paid over incurred at the last age: this much, and half of what is outstanding there.
_LEAST_GAP = 0.01


def with_incurred(paid: Outlook, incurred: Outlook, priors: Priors) -> Outlook:
    ultimates, in_row = incurred.ultimates, incurred.in_row
    outstanding = np.minimum(np.abs(1 - quotient(paid.ratios.latest, ultimates, 1)), 1)
    same = np.eye(len(ultimates))
    errors = (
        priors.incurred_doubt * in_row @ incurred.covariance @ in_row.T
        + priors.outstanding_error**2 * np.outer(outstanding, outstanding) * (1 + same) / 2
        + same * (_LEAST_GAP**2 + (outstanding[:2].mean() / 2) ** 2)
    )
    return _guided(paid, ultimates, errors, _INCURRED_RANGE)


def with_premium(paid: Outlook, premium: FloatArray, years: FloatArray, priors: Priors) -> Outlook:
    """The loss ratio follows a random walk, with noise."""
    return _guided(paid, premium, priors.loss_ratio_step**2 * _walk(years), _LEVEL_RANGE)


def with_neighbours(paid: Outlook, years: FloatArray, priors: Priors) -> Outlook:
    """The ultimate follows a random walk, with noise and a growth of its own."""
    errors = priors.volume_step**2 * (_walk(years) + _GROWTH * np.outer(years, years))
    return _guided(paid, np.ones(len(years)), errors, _LEVEL_RANGE)


def _walk(years: FloatArray) -> FloatArray:
    return np.minimum.outer(years, years) + np.eye(len(years))


def _guided(paid: Outlook, guide: FloatArray, errors: FloatArray, log_range: float) -> Outlook:
    """Given that `log(ultimate / guide)` is a constant plus errors of about that covariance."""
    ultimates = paid.ultimates
    usable = np.flatnonzero((ultimates > 0) & (guide > 0))
    if len(usable) < 2:
        return paid
    changes = np.diff(np.eye(len(guide))[usable], axis=0)
    gaps = np.diff(np.log(guide[usable] / ultimates[usable]))
    reading = changes @ paid.in_row
    lever = paid.covariance @ reading.T
    scales = np.exp(log_range * _SCORES)[:, None, None]
    variances = reading @ lever + scales * (changes @ errors @ changes.T)
    precisions = np.linalg.inv(variances)
    pulls = precisions @ gaps
    deviances = _SCORES**2 + np.linalg.slogdet(variances)[1] + pulls @ gaps
    weights = np.exp((deviances.min() - deviances) / 2)
    weights /= weights.sum()
    pull = weights @ pulls
    learnt = np.tensordot(weights, precisions, 1) - (pulls - pull).T * weights @ (pulls - pull)
    return replace(
        paid, mean=paid.mean + lever @ pull, covariance=paid.covariance - lever @ learnt @ lever.T
    )
