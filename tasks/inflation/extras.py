"""The yearly extras of the superimposed treatment."""

import numpy as np

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.inflation.index import PriceIndex
from runoff.inflation.superimposed import derived_extras
from runoff.months import Month
from runoff.phrases import phrase
from tasks.case import Case
from tasks.inflation.indices import general_index, specific_index
from tasks.inflation.outlooks import MissingInput


def superimposed_extras(case: Case) -> tuple[FloatArray, tuple[str, ...]]:
    """Given or derived, with a statement of what they were derived from."""
    settings, valuation = case.settings.inflation, case.line.valuation
    if settings.extras is not None:
        return np.array(settings.extras), ()
    if reason := case.market.refusals.get("projections"):
        raise RunoffError(reason)
    specific, general = specific_index(case), general_index(case)
    if specific is None or general is None or case.market.projections is None:
        raise MissingInput(
            phrase(
                "Set `extras` under `[inflation]`, or give a specific index and `[projections]` "
                "from which to derive them.",
                "Fixez `extras` sous `[inflation]`, ou fournissez un indice spécifique et "
                "`[projections]` pour les en déduire.",
            )
        )
    paid = case.line.paid
    # The chain ladder carries the inflation of the years that its triangle spans.
    spanned = int(-paid.calendar[paid.observed].min()) // paid.periods_per_year
    years = max(min(spanned, valuation.since(specific.first) // 12), 1)
    latest, mean = _mean_rate(specific, valuation, 1), _mean_rate(specific, valuation, years)
    general_rates = np.append(_mean_rate(general, valuation, 1), case.market.projections)
    statement = phrase(
        "Superimposed inflation: {name} rose {latest:.2%} in the latest year, against a mean of "
        "{mean:.2%} over {years} years. The gap fades as general inflation goes from "
        "{general:.2%} to its target.",
        "Surinflation\u00a0: {name} a progressé de {latest:.2%} sur un an, contre "
        "{mean:.2%} en moyenne sur {years} ans. L’écart se résorbe à mesure que l’inflation "
        "générale passe de {general:.2%} à sa cible.",
        name=specific.name,
        latest=latest,
        mean=mean,
        years=years,
        general=float(general_rates[0]),
    )
    extras = derived_extras(
        general_rates, target=settings.target, latest_specific=latest, mean_specific=mean
    )
    return extras, (statement,)


def _mean_rate(index: PriceIndex, end: Month, years: int) -> float:
    start = end.plus(-12 * years)
    return (index.average(end, end) / index.average(start, start)) ** (1 / years) - 1
