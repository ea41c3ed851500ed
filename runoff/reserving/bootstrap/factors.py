"""Refitting the development factors on many simulated triangles at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.reserving.bootstrap.kernels import held_ratios
from runoff.reserving.development import Development
from runoff.reserving.quotient import quotient
from runoff.triangle import Triangle

FLOOR = 0.25
"""A simulated divisor is held at this share of its expected value, and the draw is counted."""

_TOLERANCE = 1e-5
_MOST_ROUNDS = 40


@dataclass(frozen=True, eq=False)
class LateStart:
    """What the origins of a late-starting ledger paid before it opened.

    Completing them from the pattern and taking link ratios, in turn, solves the marginal sums.
    """

    rows: IntArray
    unseen: FloatArray
    """Those origins by ages: 1 in the past cells that are not fully observed."""
    seen: FloatArray

    @classmethod
    def of(cls, triangle: Triangle) -> "LateStart":
        latest = triangle.cumulative[np.arange(triangle.shape[0]), triangle.latest_age]
        rows = np.flatnonzero(np.isnan(latest))
        seen = triangle.observed[rows]
        past = np.arange(triangle.shape[1]) <= triangle.latest_age[rows, None]
        return cls(rows, (past & ~seen).astype(float), seen.astype(float))

    def seen_over_unseen(self, factors: FloatArray) -> FloatArray:
        """Per late origin and draw, the seen part of the pattern over the unseen part."""
        pattern = np.ones((self.seen.shape[1], factors.shape[1]))
        for age in range(1, len(pattern)):
            pattern[age] = pattern[age - 1] * factors[age - 1]
        pattern[1:] = np.diff(pattern, axis=0)
        return quotient(self.seen @ pattern, self.unseen @ pattern)


@dataclass(frozen=True, eq=False)
class Refit:
    factors: FloatArray
    """Links, tail included, by draws."""
    cumulatives: FloatArray
    """Origins by draws: the amounts that the factors apply to."""
    unstable: BoolArray


@dataclass(frozen=True, eq=False)
class Estimator:
    """Turns the sums of simulated triangles into factors, as the user selected them."""

    development: Development
    expected_bases: FloatArray
    """Per link, the weighted sum of the cumulatives that it divides by, on average."""
    late: LateStart
    late_weights: FloatArray
    """Links by late origins: how much of the unseen amount enters each link's divisor."""

    def __call__(self, totals: FloatArray, movements: FloatArray, bases: FloatArray) -> Refit:
        selected = self.development.all_factors[:, None]
        if not len(self.late.rows):
            factors, unstable = self._ratios(movements, bases)
            return Refit(factors, totals, unstable)
        expected, recorded = self.late.seen_over_unseen(selected)[:, 0], totals[self.late.rows]
        opening, nil = np.empty_like(recorded), np.zeros(len(recorded))
        factors = np.repeat(selected, totals.shape[1], axis=1)
        for _ in range(_MOST_ROUNDS):
            seen, previous = self.late.seen_over_unseen(factors), factors
            thin = np.zeros(totals.shape[1], bool)
            held_ratios(recorded, seen, expected, FLOOR, nil, opening, thin)
            factors, unstable = self._ratios(movements, bases + self.late_weights @ opening)
            if np.abs(factors - previous).mean() < _TOLERANCE:
                break
        totals[self.late.rows] += opening
        return Refit(factors, totals, unstable | thin)

    def _ratios(self, movements: FloatArray, bases: FloatArray) -> tuple[FloatArray, BoolArray]:
        selected, links = self.development.all_factors, len(self._expected)
        factors, unstable = (
            np.empty((len(selected), bases.shape[1])),
            np.zeros(bases.shape[1], bool),
        )
        starts = np.where(self._expected == 0, selected[:links], 1.0)
        held_ratios(movements, bases, self._expected, FLOOR, starts, factors, unstable)
        factors[links:] = selected[links:, None]
        return factors, unstable

    @cached_property
    def _expected(self) -> FloatArray:
        # A factor of exactly 1 has no increment to vary, so its divisor cannot matter.
        certain = self.development.fixed | (self.development.factors == 1)
        return np.where(certain, 0.0, self.expected_bases)
