"""Drifts, volatilities and correlation, estimated from the log changes of price indices."""

import math
from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.inflation.index import PriceIndex
from runoff.inflation.prices import PriceParameters
from runoff.months import Month
from runoff.phrases import phrase

_FEWEST_CHANGES = 3
# Log changes that vary less than this are rounding, and have no correlation.
_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True)
class Calibration:
    parameters: PriceParameters
    general_rate: float
    """Mean yearly growth of the general index."""
    first: Month
    last: Month
    step_months: int
    """Months over which each change was measured."""


def calibrate(
    general: PriceIndex, specific: PriceIndex, *, yearly: bool = False, years: int = 20
) -> Calibration:
    """Estimate from the last `years` of published values that the two indices share.

    Changes are never measured over less than the coarser index's period: spreading a yearly index
    over months would hide most of its volatility.
    """
    general, specific = general.published, specific.published
    width = max(general.step_months, specific.step_months)
    step = 12 if yearly else width
    coarser = specific if specific.step_months == width else general
    ends = [coarser.last.plus(-back) for back in range(0, len(coarser.values) * width, width)]
    ends = [end for end in ends if end <= min(general.last, specific.last)][:: step // width]
    first = max(general.first, specific.first)
    ends = [end for end in ends if end.plus(1 - width) >= first][: years * 12 // step + 1][::-1]
    if len(ends) <= _FEWEST_CHANGES:
        raise _too_short(general, specific, max(len(ends) - 1, 0))

    general_changes = _log_changes(general, ends, width)
    relative_changes = _log_changes(specific, ends, width) - general_changes
    per_year = 12 / step
    relative_volatility = _spread(relative_changes) * math.sqrt(per_year)
    return Calibration(
        parameters=PriceParameters(
            general_volatility=_spread(general_changes) * math.sqrt(per_year),
            relative_drift=float(relative_changes.mean()) * per_year + relative_volatility**2 / 2,
            relative_volatility=relative_volatility,
            correlation=_correlation(general_changes, relative_changes),
        ),
        general_rate=math.expm1(general_changes.mean() * per_year),
        first=ends[0].plus(1 - width),
        last=ends[-1],
        step_months=step,
    )


def _log_changes(index: PriceIndex, ends: list[Month], width: int) -> FloatArray:
    return np.diff(np.log([index.average(end.plus(1 - width), end) for end in ends]))


def _spread(changes: FloatArray) -> float:
    spread = float(changes.std(ddof=1))
    return spread if spread > _ROUNDING else 0.0


def _correlation(first: FloatArray, second: FloatArray) -> float:
    if not (_spread(first) and _spread(second)):
        return 0.0
    return float(np.corrcoef(first, second)[0, 1])


def _too_short(general: PriceIndex, specific: PriceIndex, changes: int) -> RunoffError:
    return RunoffError(
        phrase(
            "Estimating inflation needs {fewest} changes, and {specific} against {general} gives "
            "{changes}. Give a longer history, or set general_volatility, relative_drift, "
            "relative_volatility and correlation under [inflation].",
            "Il faut {fewest} variations pour estimer l’inflation, et {specific} rapporté à "
            "{general} en donne {changes}. Fournissez un historique plus long, ou fixez "
            "general_volatility, relative_drift, relative_volatility et correlation sous "
            "[inflation].",
            specific=specific.name,
            general=general.name,
            changes=changes,
            fewest=_FEWEST_CHANGES,
        )
    )
