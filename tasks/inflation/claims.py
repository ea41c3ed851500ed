"""The projections that the treatments inflate, and how each is simulated."""

import numpy as np

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.inflation.claim_models import SimulatedClaims, claims_of
from runoff.inflation.index import PriceIndex
from runoff.inflation.restatement import price_levels, restated_chain_ladder
from runoff.inflation.separation import Separation, separate, ultimate_counts
from runoff.phrases import phrase
from runoff.reserving.bootstrap.options import ErrorSource
from runoff.reserving.chain_ladder import ChainLadder
from tasks.case import Case
from tasks.inflation.outlooks import MissingInput
from tasks.reserving.booked import Booked
from tasks.uncertainty.options import bootstrap_options


def restated_projection(case: Case, booked: Booked, index: PriceIndex) -> ChainLadder:
    """The user's chain ladder on payments at the latest period's prices."""
    levels = price_levels(case.line.paid, index, case.line.valuation)
    return restated_chain_ladder(booked.selected, levels, booked.reproject)


def separated_projection(case: Case, booked: Booked) -> Separation:
    return separate(case.line.paid, _claim_counts(case), development=booked.selected.development)


def simulate_claims(
    case: Case, projection: ChainLadder | Separation, draws: int, error: ErrorSource = "both"
) -> SimulatedClaims:
    # The seed of the published bootstrap, so that the implicit treatment has its very draws.
    seed, options = case.seed("bootstrap"), bootstrap_options(case.settings)
    return claims_of(projection, draws=draws, seed=seed, error=error, **options)


def _claim_counts(case: Case) -> FloatArray:
    """Per origin of the paid triangle, the ultimate number of claims of the whole period."""
    paid = case.line.paid
    if case.settings.inflation.separation_volume == "exposure":
        return _exposures(case)
    reported = case.line.triangles.get("reported")
    if reported is None:
        raise MissingInput(
            phrase(
                "Add the triangle of reported claims (`reported`), or exposure with "
                '`separation_volume = "exposure"` under `[inflation]`.',
                "Ajoutez le triangle des sinistres déclarés (`reported`), ou l’exposition avec "
                '`separation_volume = "exposure"` sous `[inflation]`.',
            )
        )
    return ultimate_counts(reported, paid.origins)


def _exposures(case: Case) -> FloatArray:
    exposure = case.line.exposure
    if exposure is None or not (exposure > 0).all():
        raise RunoffError(
            phrase(
                '`separation_volume = "exposure"` needs a positive exposure for every origin.',
                '`separation_volume = "exposure"` demande une exposition positive pour chaque '
                "exercice.",
            )
        )
    return np.append(exposure[:-1], exposure[-1] / case.line.paid.elapsed_share)
