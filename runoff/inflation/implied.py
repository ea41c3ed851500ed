"""The future inflation that a chain ladder at historical cost assumes without saying so."""

import numpy as np

from runoff.arrays import FloatArray
from runoff.inflation.economy import period_ends

# A year that holds less than this share of the reserve tells of chance rather than of prices.
_SMALLEST_SHARE = 0.02


def implied_inflation(
    nominal: FloatArray, restated: FloatArray, *, period_months: int = 12
) -> FloatArray:
    """Per future year, the rate that turns the restated triangle's flows into the nominal ones.

    It stops at the first year whose payments are too small, or not positive, to tell.

    >>> implied_inflation(np.array([102.0, 53.55]), np.array([100.0, 50.0])).round(6).tolist()
    [0.02, 0.05]
    """
    ends = period_ends(period_months, len(restated))
    year = np.arange(len(restated)) * period_months // 12
    paid, constant = np.bincount(year, nominal), np.bincount(year, restated)
    telling = (paid > 0) & (constant > _SMALLEST_SHARE * np.abs(constant).sum())
    years = len(telling) if telling.all() else int(np.argmin(telling))
    sizes = np.abs(restated)
    times = np.bincount(year, sizes * ends)[:years] / np.bincount(year, sizes)[:years]
    logs = np.log(paid[:years] / constant[:years])
    return np.expm1(np.diff(logs, prepend=0.0) / np.diff(times, prepend=0.0))
