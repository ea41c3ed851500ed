"""A threshold study as tables, for a close and for `runoff threshold` alike."""

from contextlib import suppress
from typing import Any

import numpy as np
import scipy

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.severity.extremes import fit_gev, gumbel_quantiles, straightness
from runoff.severity.gpd import GpdFit
from runoff.severity.threshold import ThresholdStudy
from schemas.tables.large_claims import (
    TAIL_QUANTILES,
    THRESHOLD_CURVES,
    THRESHOLD_RULES,
    THRESHOLDS,
)
from tasks.common.output import Output

_PLOTTED_CLAIMS = 150


def add_tail_tables(
    output: Output[Any], study: ThresholdStudy, *, source: str, maxima: FloatArray
) -> None:
    fit, large = study.fit, study.large
    gumbel = gumbel_quantiles(len(study.losses))[-len(large) :]
    summary = _described(fit) | {
        "source": source,
        "shape_error": fit.shape_error,
        "shape_low": study.shape_interval[0],
        "shape_high": study.shape_interval[1],
        "hill": study.hill.estimates[min(fit.exceedances, len(study.hill.estimates)) - 1],
        "anderson_darling": fit.anderson_darling,
        "fits": fit.fits,
        "proposal": study.proposal.threshold,
        "reason": study.reason,
        "domain": study.domain,
        "frechet_r_squared": straightness(gumbel, np.log(large)),
        "gumbel_r_squared": straightness(gumbel, large),
    }
    with suppress(RunoffError):  # Too few blocks leave the GEV columns null.
        summary |= {f"gev_{name}": value for name, value in vars(fit_gev(maxima)).items()}
    output.add(THRESHOLDS, [summary])
    hill = study.hill
    output.add(
        THRESHOLD_RULES,
        [
            _described(answer) | {"rule": rule, "hill": hill.estimates[answer.exceedances - 1]}
            for rule, answer in {"proposal": study.proposal, **study.rules}.items()
        ],
    )
    output.add(
        THRESHOLD_CURVES,
        [
            _described(candidate.gpd)
            | {
                "mean_excess": candidate.mean_excess,
                "mean_excess_error": candidate.mean_excess_error,
                "hill": hill.estimates[(count := candidate.gpd.exceedances) - 1],
                "hill_error": hill.estimates[count - 1] / np.sqrt(count),
                "amse": hill.amse[count - 1] if count <= study.most else None,
                "shape_error": candidate.gpd.shape_error,
                "anderson_darling": candidate.gpd.anderson_darling,
            }
            for candidate in study.candidates
        ],
    )
    output.add(TAIL_QUANTILES, _quantiles(fit, large[::-1], gumbel[::-1]))
    output.warn(study.warnings)


def _described(fit: GpdFit) -> dict[str, Any]:
    return {name: getattr(fit, name) for name in ("threshold", "exceedances", "shape", "scale")}


def _quantiles(fit: GpdFit, largest_first: FloatArray, gumbel: FloatArray) -> dict[str, Any]:
    count = len(largest_first)
    ranks = np.unique(np.geomspace(1, count, _PLOTTED_CLAIMS).round().astype(int))
    amounts, law = largest_first[ranks - 1], fit.law
    lower, middle, upper = (
        scipy.special.betaincinv(ranks, count + 1 - ranks, p) for p in (0.975, 0.5, 0.025)
    )
    return {
        "rank": ranks,
        "amount": amounts,
        "fitted": law.exceeded_with(middle),
        "lower": law.exceeded_with(lower),
        "upper": law.exceeded_with(upper),
        "residual": -np.log(np.maximum(law.survival(amounts), 1e-300)),
        "exponential_quantile": -np.log(middle),
        "gumbel_quantile": gumbel[ranks - 1],
    }
