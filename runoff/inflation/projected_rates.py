"""Projections by calendar year, turned into rates for the years that follow a valuation."""

from collections.abc import Mapping

import numpy as np

from runoff.arrays import FloatArray, frozen
from runoff.errors import RunoffError
from runoff.months import Month
from runoff.phrases import phrase


def rates_after(valuation: Month, by_year: Mapping[int, float]) -> FloatArray:
    """The inflation of each twelve months after `valuation`, as far as the projections go.

    Each month grows at the rate of its calendar year. The last twelve months may run past the
    last year projected, and keep its rate.

    >>> rates_after(Month(2023, 6), {2023: 0.44, 2024: 0.0}).round(6).tolist()
    [0.2, 0.0]
    """
    first = valuation.plus(1)
    years = range(first.year, max([first.year, *by_year]) + 1)
    if missing := [year for year in years if year not in by_year]:
        raise RunoffError(
            phrase(
                "The projections have no rate for {year}, which a valuation at {month} needs.",
                "Les projections n’ont pas de taux pour {year}, nécessaire à l’arrêté {month}.",
                year=missing[0],
                month=valuation,
            )
        )
    logs = np.log1p([by_year[year] for year in years])
    next_share = (first.month - 1) / 12
    return frozen(np.expm1((1 - next_share) * logs + next_share * np.append(logs[1:], logs[-1])))
