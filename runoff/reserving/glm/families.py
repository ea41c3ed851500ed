"""Each family's estimate of the effects, the dispersion and the likelihood."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.reserving.factors import develop
from runoff.reserving.glm.backcast import fitted_cumulatives, increments_of
from runoff.reserving.glm.cells import Cells
from runoff.reserving.glm.estimation import Effects, estimate
from runoff.reserving.glm.likelihood import (
    deviance,
    log_likelihood,
    lognormal_log_likelihood,
    negligible_deviance,
)
from runoff.reserving.glm.residuals import Residuals
from runoff.triangle import Triangle

Family = Literal["poisson", "gamma", "lognormal", "tweedie"]

# Nearer to 1 the density breaks into spikes; nearer to 2 it is the gamma's.
POWER_RANGE = (1.05, 1.99)


@dataclass(frozen=True, eq=False)
class Model:
    cells: Cells
    """Those with a mean other than zero."""
    effects: Effects
    power: float
    residuals: Residuals
    dispersion: float
    deviance: float | None
    log_likelihood: float | None
    other_parameters: int = 1
    """Estimated besides the effects: the dispersion, and maybe the power."""


def fit_model(triangle: Triangle, family: Family, power: float | None) -> Model:
    power = {"poisson": 1.0, "gamma": 2.0, "lognormal": 2.0}.get(family, power)
    cells = Cells.of(triangle)
    _require_support(triangle, cells, power)
    # The chain ladder is the Poisson fit, and where the other families start from.
    ladder = Effects.of(increments_of(fitted_cumulatives(triangle, develop(triangle))))
    cells = cells.only(cells.means(ladder.grid) != 0)
    if power != 1:
        ladder = Effects(np.abs(ladder.levels), np.abs(ladder.pattern))
    if family == "lognormal":
        return _lognormal(cells, ladder)
    if power is None:
        return _best_tweedie(cells, ladder)
    return _tweedie(cells, ladder if power == 1 else estimate(cells, ladder, power), power)


def _tweedie(cells: Cells, effects: Effects, power: float) -> Model:
    residuals = Residuals.of(cells, effects.grid, power=power)
    dispersion, means = residuals.dispersion(), cells.means(effects.grid)
    model = Model(cells, effects, power, residuals, dispersion, None, None)
    if min(cells.amounts.min(), means.min()) < 0:
        return model
    misfit = deviance(cells.amounts, means, power)
    if not dispersion or misfit <= negligible_deviance(means, power):
        return replace(model, deviance=0.0)
    return replace(
        model, deviance=misfit, log_likelihood=log_likelihood(cells.amounts, means, power)
    )


def _best_tweedie(cells: Cells, ladder: Effects) -> Model:
    """The power with the highest profile likelihood. A perfect fit is the same at any power."""
    middle = _tweedie(cells, estimate(cells, ladder, 1.5), 1.5)
    if middle.log_likelihood is None:
        return middle

    def misfit(power: float) -> float:
        means = cells.means(estimate(cells, middle.effects, power).grid)
        return -log_likelihood(cells.amounts, means, power)

    best = scipy.optimize.minimize_scalar(
        misfit, bounds=POWER_RANGE, method="bounded", options={"xatol": 2e-3}
    )
    power = round(float(best.x), 3)
    model = _tweedie(cells, estimate(cells, middle.effects, power), power)
    return replace(model, other_parameters=2)


def _lognormal(cells: Cells, ladder: Effects) -> Model:
    effects = estimate(cells, ladder, None)
    relative = Residuals.of(cells, effects.grid, power=2)
    residuals = replace(relative, pearson=_logs(relative))
    squares = float((residuals.pearson**2).sum())
    medians = cells.means(effects.grid)
    likelihood = lognormal_log_likelihood(cells.amounts, medians) if squares else None
    return Model(cells, effects, 2.0, residuals, residuals.dispersion(), squares, likelihood)


def _logs(relative: Residuals) -> FloatArray:
    return np.log(relative.cells.amounts / relative.fitted) * (relative.pearson != 0)


def _require_support(triangle: Triangle, cells: Cells, power: float | None) -> None:
    if power == 1:
        return
    outside = np.flatnonzero(cells.amounts <= 0 if power == 2 else cells.amounts < 0)
    if not len(outside):
        return
    first = outside[0]
    raise RunoffError(
        phrase(
            "It needs increments {bound}, but {cell} moves by {amount:,.2f} (cells at fault: "
            "{count}). The Poisson GLM accepts them.",
            bound=phrase("above zero") if power == 2 else phrase("of zero or more"),
            cell=triangle.cell_name(cells.rows[first], cells.ages[first]),
            amount=float(cells.amounts[first]),
            count=len(outside),
        )
    )
