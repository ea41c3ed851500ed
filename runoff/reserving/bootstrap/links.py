"""The sums behind the link ratios: of the fitted triangle, and of the real one a year longer."""

from dataclasses import dataclass, replace

import numpy as np

from runoff.arrays import BoolArray, FloatArray
from runoff.compiled import repeated
from runoff.reserving.bootstrap.factors import Estimator, LateStart, Refit
from runoff.reserving.bootstrap.future import Future
from runoff.reserving.bootstrap.kernels import lengthen
from runoff.reserving.development import Development
from runoff.reserving.glm.backcast import increments_of
from runoff.reserving.quotient import quotient
from runoff.triangle import Triangle


def observed_weights(triangle: Triangle, development: Development) -> FloatArray:
    """The weights of the link ratios, less those that a late start filled in with fitted cells."""
    return development.weights * triangle.observed[:, 1:].astype(float)


def past_estimator(triangle: Triangle, development: Development, fitted: FloatArray) -> Estimator:
    """The estimator for pseudo triangles drawn around `fitted`."""
    weights, late = observed_weights(triangle, development), LateStart.of(triangle)
    bases = (weights * fitted[:, : weights.shape[1]]).sum(axis=0)
    return Estimator(development, bases, late, _late_weights(late, weights, fitted))


@dataclass(frozen=True, eq=False)
class YearEnd:
    """Appends simulated payments to the real triangle and estimates the factors again."""

    future: Future
    estimator: Estimator
    recorded: FloatArray
    """Per origin, the total of its fully observed cells."""
    movements: FloatArray
    """Per link, the part of its two sums that does not depend on the draw."""
    bases: FloatArray
    new_weights: FloatArray
    """Per cell of next year, the weight of the link ratio that it closes."""
    scale_to_whole: FloatArray
    """Per origin, a whole period's cumulative over that of its accidents to date."""

    @classmethod
    def of(
        cls, triangle: Triangle, development: Development, fitted: FloatArray, future: Future
    ) -> "YearEnd":
        origins, ages = triangle.shape
        coming = np.zeros(fitted.shape, bool)
        coming[future.rows[: future.next_year], future.ages[: future.next_year]] = True
        weights = _year_end_weights(triangle, development, fitted, coming[:, 1:ages])

        late = LateStart.of(triangle)
        ahead = np.arange(ages) > triangle.latest_age[:, None]
        whole = np.where(ahead | ~triangle.observed, fitted[:, :ages], triangle.cumulative)
        whole[late.rows] = _late_cumulatives(triangle, late, fitted)
        recorded = whole.copy()
        recorded[late.rows] -= _unseen_amounts(late, fitted)
        latest = recorded[np.arange(origins), triangle.latest_age]
        old_movements = (weights * whole[:, :-1] * ~ahead[:, 1:]) * (development.factors - 1)

        # Accidents yet to happen fill the youngest origin's new cells at their expected cost.
        to_happen = increments_of(fitted) * coming * (1 - future.occurred)
        known = np.where(ahead, latest[:, None] + to_happen.cumsum(axis=1)[:, :ages], recorded)
        closing = fitted[np.arange(origins), triangle.latest_age + coming.sum(axis=1)]
        return cls(
            future=future,
            estimator=Estimator(
                development,
                (weights * whole[:, :-1]).sum(axis=0),
                replace(late, seen=late.seen + coming[late.rows, :ages]),
                _late_weights(late, weights, fitted),
            ),
            recorded=latest,
            movements=(old_movements + weights * to_happen[:, 1:ages]).sum(axis=0),
            bases=(weights * known[:, :-1]).sum(axis=0),
            new_weights=np.pad(weights, ((0, 0), (1, len(development.tail))))[coming],
            scale_to_whole=quotient(closing, closing - to_happen.sum(axis=1), otherwise=1),
        )

    def refit(self, payments: FloatArray) -> Refit:
        """`payments` holds next year's cells by draws."""
        draws = payments.shape[1]
        movements, bases = repeated(self.movements, draws), repeated(self.bases, draws)
        paid, in_tail = np.zeros((2, len(self.recorded), draws))
        cells = self.future.rows, self.future.ages, self.new_weights
        lengthen(payments, *cells, movements, bases, paid, in_tail)
        paid += self.recorded[:, None]
        refit = self.estimator(paid, movements, bases)
        in_tail += refit.cumulatives
        in_tail *= self.scale_to_whole[:, None]
        return replace(refit, cumulatives=in_tail)


def _year_end_weights(
    triangle: Triangle, development: Development, fitted: FloatArray, new: BoolArray
) -> FloatArray:
    """Under a window, the old ratios keep their average but give up weight to the new ones."""
    old, added = observed_weights(triangle, development), new.astype(float)
    if development.average == "simple":
        added = quotient(added, fitted[:, : new.shape[1]])
    if development.window is not None:
        room = development.window - new.sum(axis=0)
        old = old * np.clip(room / np.maximum(np.count_nonzero(old, axis=0), 1), 0, 1)
    return old + added


def _unseen_amounts(late: LateStart, fitted: FloatArray) -> FloatArray:
    """Late origins by ages: the fitted cumulative of what the ledger did not record."""
    return np.cumsum(late.unseen * increments_of(fitted)[late.rows, : late.seen.shape[1]], axis=1)


def _late_cumulatives(triangle: Triangle, late: LateStart, fitted: FloatArray) -> FloatArray:
    """Late origins by ages: the real increments, taken back from the completed latest amount."""
    ages = triangle.shape[1]
    gaps = np.nan_to_num(triangle.incremental - increments_of(fitted)[:, :ages])[late.rows]
    return fitted[late.rows, :ages] + gaps.cumsum(axis=1) - gaps.sum(axis=1, keepdims=True)


def _late_weights(late: LateStart, weights: FloatArray, fitted: FloatArray) -> FloatArray:
    unseen = _unseen_amounts(late, fitted)
    shares = quotient(unseen[:, :-1], unseen[:, -1:], otherwise=1)
    return np.ascontiguousarray((weights[late.rows] * shares).T)
