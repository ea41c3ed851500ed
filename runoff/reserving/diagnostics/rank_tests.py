"""Mack's (1994) tests for calendar-year effects and for correlated factors."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from runoff.arrays import FloatArray, IntArray
from runoff.phrases import phrase
from runoff.reserving.diagnostics.finding import Finding, tested, untested
from runoff.reserving.diagnostics.links import observed_ratios
from runoff.reserving.diagnostics.statistics import ranks
from runoff.triangle import Triangle


@dataclass(frozen=True, eq=False)
class RankTest:
    statistic: float
    mean: float
    variance: float

    @property
    def p_value(self) -> float:
        """1 where the triangle is too small to test."""
        if not self.variance:
            return 1.0
        return math.erfc(abs(self.statistic - self.mean) / math.sqrt(2 * self.variance))

    def interval(self, level: float) -> tuple[float, float]:
        margin = float(scipy.special.ndtri((1 + level) / 2)) * math.sqrt(self.variance)
        return self.mean - margin, self.mean + margin


@dataclass(frozen=True, eq=False)
class CalendarTest(RankTest):
    """`statistic` sums each diagonal's count of small ratios, or of large ones if that is less."""

    diagonals: IntArray
    """Counted from the valuation: 0 is the latest."""
    small: IntArray
    """Per diagonal, the ratios below their link's median."""
    large: IntArray

    @property
    def finding(self) -> Finding:
        if not self.variance:
            return untested("calendar_effects")
        low, high = self.interval(0.95)
        figures = {"z": self.statistic, "low": low, "high": high}
        return tested(
            "calendar_effects",
            self.statistic,
            self.p_value,
            passed=phrase(
                "No calendar effect shows: Mack's Z is {z:.0f}, within its 95% range of "
                "{low:.1f} to {high:.1f}.",
                **figures,
            ),
            doubtful=phrase(
                "The link ratios depend on their diagonal: Mack's Z is {z:.0f}, outside its 95% "
                "range of {low:.1f} to {high:.1f}. Look for inflation or a change in claims "
                "handling.",
                **figures,
            ),
        )


@dataclass(frozen=True, eq=False)
class CorrelationTest(RankTest):
    """`statistic` is the weighted mean of the rank correlations of successive links."""

    age_months: IntArray
    """The age between the two links of each pair."""
    correlations: FloatArray

    @property
    def finding(self) -> Finding:
        if not self.variance:
            return untested("factor_correlation")
        # Mack's own 50% range fails half of the triangles that have no correlation at all.
        half, limit = self.interval(0.5)[1], self.interval(0.95)[1]
        figures = {"t": self.statistic, "half": half, "limit": limit}
        within_half = phrase(
            "Successive factors look uncorrelated: T is {t:.3f}, within Mack's 50% range of "
            "±{half:.3f}.",
            **figures,
        )
        beyond_half = phrase(
            "There is a weak sign of correlated factors: T is {t:.3f}, outside Mack's 50% range "
            "of ±{half:.3f} but within the 95% range of ±{limit:.3f}.",
            **figures,
        )
        return tested(
            "factor_correlation",
            self.statistic,
            self.p_value,
            passed=within_half if abs(self.statistic) <= half else beyond_half,
            doubtful=phrase(
                "Successive factors are correlated: T is {t:.3f}, outside the 95% range of "
                "±{limit:.3f}. The chain ladder and its errors assume that they are not.",
                **figures,
            ),
        )


def calendar_test(triangle: Triangle) -> CalendarTest:
    ratios = observed_ratios(triangle)
    sides = np.zeros(ratios.shape)
    for link, column in enumerate(ratios.T):
        if (known := ~np.isnan(column)).any():
            sides[known, link] = np.sign(column[known] - np.median(column[known]))
    calendar = triangle.calendar[:, 1:]
    diagonals, positions = np.unique(calendar[sides != 0], return_inverse=True)
    small, large = (
        np.bincount(positions[sides[sides != 0] == side], minlength=len(diagonals))
        for side in (-1, 1)
    )
    mean = variance = 0.0
    for count in (small + large).tolist():
        central = math.comb(count - 1, (count - 1) // 2) / 2**count * count
        expected = count / 2 - central
        mean += expected
        variance += count * (count - 1) / 4 - central * (count - 1) + expected - expected**2
    return CalendarTest(
        float(np.minimum(small, large).sum()), mean, variance, diagonals, small, large
    )


def correlation_test(triangle: Triangle) -> CorrelationTest:
    ratios = observed_ratios(triangle)
    ages, correlations, weights = [], [], []
    for link in range(1, ratios.shape[1]):
        pair = ratios[:, link - 1 : link + 1]
        pair = pair[~np.isnan(pair).any(axis=1)]
        if len(pair) > 1 and np.ptp(pair, axis=0).all():
            ages.append(triangle.age_months[link])
            correlations.append(np.asarray(np.corrcoef(ranks(pair.T)))[0, 1])
            weights.append(len(pair) - 1)
    statistic = float(np.average(correlations, weights=weights)) if weights else 0.0
    variance = 1 / sum(weights) if weights else 0.0
    return CorrelationTest(statistic, 0.0, variance, np.array(ages, int), np.array(correlations))
