"""Draw the errors of a forecast by future period, and share the same draws between origins."""

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.compiled import combined
from runoff.reserving.calibrated.constants import Constants
from runoff.reserving.calibrated.distribution import SkewedStudent
from runoff.reserving.calibrated.forecast import Forecast
from runoff.reserving.quotient import quotient
from runoff.variates import gammas_around, normals


class Sampler:
    """Student errors by step. Next year, the one-year view and the lifetime are each skewed."""

    def __init__(self, expected: Forecast, constants: Constants) -> None:
        self.freedom = constants.degrees_of_freedom
        usual = expected.future - expected.large_claim
        self.flows, self.reserves = usual.sum(axis=0), usual.sum(axis=1)
        self.step = np.arange(len(self.flows)) // expected.steps.periods_per_step
        self.year = expected.steps.per_year
        is_next = self.step < self.year
        self.early, self.late = map(_root, expected.by_step.covariances(constants))
        self.late[:, : self.year] = 0.0
        timing = np.eye(len(self.early))[self.step] * _shares(self.flows, self.step)[:, None]
        shares = _shares(self.flows, is_next.astype(np.int64))
        early, late = (np.linalg.norm(root.sum(axis=1)) for root in (self.early, self.late))
        first = np.linalg.norm(self.early[:, : self.year].sum(axis=1))
        self.next_year = SkewedStudent(self.flows[is_next].sum(), np.array(first), constants)
        self.one_year = SkewedStudent(self.flows.sum(), np.array(early), constants)
        self.lifetime = SkewedStudent(self.flows.sum(), np.hypot(early, late), constants)
        self.large_claim = _LargeClaim(expected, is_next)
        self.early_split, self.late_split = map(_Split, expected.by_origin.covariances(constants))
        large = self.large_claim.parts
        self._to_periods = np.column_stack(
            [self.flows, shares * is_next, shares * ~is_next, *large.sum(axis=1), timing]
        )
        self._to_origins = np.column_stack(
            [self.reserves, self.early_split.shares, self.late_split.shares, *large.sum(axis=2)]
        )

    def fill(
        self,
        by_period: FloatArray,
        by_origin: FloatArray | None,
        rows: slice,
        random: np.random.Generator,
    ) -> None:
        """Each array holds the lifetime view, then the one-year view. Its last axis is the draw."""
        count, half = rows.stop - rows.start, np.array([self.freedom / 2])
        mixing = np.sqrt(half / gammas_around(random, half, np.ones(1), count))
        known, unknown = (
            combined(root.T, normals(random, len(root), count)) for root in (self.early, self.late)
        )
        known *= mixing
        unknown *= mixing
        next_skew = _skew(self.next_year, known[: self.year])
        views = (self.lifetime, known + unknown), (self.one_year, known)
        later_skews = [_skew(total, errors) - next_skew for total, errors in views]
        large = self.large_claim.multiples(count, random)
        # Every amount is a weighted sum of these.
        shared = [
            np.array([np.ones(count), next_skew, skew, *multiples])
            for skew, multiples in zip(later_skews, large, strict=True)
        ]
        for view, (_, errors), terms in zip(by_period, views, shared, strict=True):
            view[:, rows] = combined(self._to_periods, np.vstack([terms, errors]))
        if by_origin is None:
            return
        early, late = (
            split.errors(errors, mixing * normals(random, len(self.reserves), count))
            for split, errors in ((self.early_split, known), (self.late_split, unknown))
        )
        for view, errors, terms in zip(by_origin, (early + late, early), shared, strict=True):
            view[:, rows] = combined(self._to_origins, terms) + errors


class _LargeClaim:
    """One claim of exponential size, paid next year or later. Until then its mean stands."""

    def __init__(self, expected: Forecast, is_next: BoolArray) -> None:
        self.parts = np.array([expected.large_claim * is_next, expected.large_claim * ~is_next])
        means = self.parts.sum(axis=(1, 2))
        self.chances = expected.large_claim_chance * quotient(means, means.sum())

    def multiples(self, count: int, random: np.random.Generator) -> FloatArray:
        """Views by parts by draws: what each draw pays, over the mean."""
        part = np.searchsorted(np.cumsum(self.chances), random.random(count), side="right")
        sizes = (part == np.arange(2)[:, None]) * random.exponential(size=count)
        lifetime = sizes * quotient(1.0, self.chances)[:, None]
        return np.array([lifetime, [lifetime[0], np.ones(count)]])


class _Split:
    """The origins' errors given their total: a regression on it, and residuals that cancel."""

    def __init__(self, covariance: FloatArray) -> None:
        scales = np.sqrt(np.maximum(np.diag(covariance), 0.0))
        self.shares = _shares(scales, np.zeros(len(scales), np.int64))
        self.root = _root(covariance) * (scales > 0)
        with_total = covariance.sum(axis=1)
        self.slopes = with_total / with_total.sum() if with_total.sum() > 0 else self.shares

    def errors(self, by_step: FloatArray, scores: FloatArray) -> FloatArray:
        free = combined(self.root.T, scores)
        return free + np.outer(self.slopes, by_step.sum(axis=0) - free.sum(axis=0))


def _skew(distribution: SkewedStudent, errors: FloatArray) -> FloatArray:
    total = errors.sum(axis=0)
    return distribution.amounts(total) - distribution.mean - total


def _root(covariance: FloatArray) -> FloatArray:
    """The symmetric square root: it is unique, so the draws follow a change of currency unit."""
    values, vectors = np.linalg.eigh((covariance + covariance.T) / 2)
    values[values < 1e-12 * values.max()] = 0.0
    return vectors * np.sqrt(np.maximum(values, 0.0)) @ vectors.T


def _shares(flows: FloatArray, groups: IntArray) -> FloatArray:
    """Each one's share of its group, by size, or else evenly."""
    sizes = np.abs(flows)
    sizes[np.bincount(groups, sizes)[groups] == 0] = 1.0
    return quotient(sizes, np.bincount(groups, sizes)[groups])
