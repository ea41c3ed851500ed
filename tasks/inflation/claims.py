"""The three projections that the treatments inflate, and how each is simulated."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.inflation.index import PriceIndex
from runoff.inflation.obligations import ClaimModel, drawn_claims
from runoff.inflation.restatement import (
    mean_growth,
    price_levels,
    restate,
    with_choices,
    without_inflation,
)
from runoff.inflation.separation import Separation, separate
from runoff.inflation.separation_bootstrap import SeparationBootstrap
from runoff.inflation.separation_dispersion import dispersions
from runoff.phrases import phrase
from runoff.reserving.bootstrap import bootstrap
from runoff.reserving.bootstrap.simulation import ErrorSource
from runoff.reserving.chain_ladder import ChainLadder, chain_ladder, listed, projected_cumulatives
from tasks.case import Case
from tasks.inflation.outlooks import MissingInput
from tasks.reserving.booked import Booked
from tasks.uncertainty.options import bootstrap_options


@dataclass(frozen=True, eq=False)
class SimulatedClaims:
    model: ClaimModel
    warnings: tuple[str, ...] = ()


def restated_projection(case: Case, booked: Booked, index: PriceIndex) -> ChainLadder:
    """The user's chain ladder on payments at the latest period's prices."""
    paid, selected = case.line.paid, booked.selected.development
    levels = price_levels(paid, index, case.line.valuation)
    restated = restate(paid, levels, selected)
    chosen = without_inflation(selected, mean_growth(paid, levels))
    estimated = booked.reproject(restated).development
    return chain_ladder(restated, development=with_choices(estimated, chosen))


def separated_projection(case: Case, booked: Booked) -> Separation:
    return separate(case.line.paid, _claim_counts(case), development=booked.selected.development)


def simulate_claims(
    case: Case, projection: ChainLadder | Separation, draws: int, error: ErrorSource = "both"
) -> SimulatedClaims:
    options = bootstrap_options(case.settings)
    if isinstance(projection, Separation):
        groups = options.get("variance_groups")
        spread = dispersions(projection, group_starts=None if isinstance(groups, str) else groups)
        return SimulatedClaims(SeparationBootstrap(projection, spread, error))
    # The seed of the published bootstrap, so that the implicit treatment has its very draws.
    simulated = bootstrap(
        projection.triangle,
        draws=draws,
        seed=case.seed("bootstrap"),
        development=projection.development,
        error=error,
        **options,
    )
    model = drawn_claims(simulated.by_period, simulated.one_year_by_period)
    return SimulatedClaims(model, simulated.warnings)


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
                'separation_volume = "exposure" under [inflation].',
                "Ajoutez le triangle des sinistres déclarés (`reported`), ou l’exposition avec "
                'separation_volume = "exposure" sous [inflation].',
            )
        )
    if lacking := [origin for origin in paid.origins if origin not in reported.origins]:
        raise RunoffError(
            phrase(
                "The reported claims lack origin {origins}. Add them, or use exposure with "
                'separation_volume = "exposure" under [inflation].',
                "Les sinistres déclarés manquent pour l’exercice {origins}. Ajoutez-les, ou "
                'utilisez l’exposition avec separation_volume = "exposure" sous [inflation].',
                origins=listed(lacking),
            )
        )
    ultimates = projected_cumulatives(reported, chain_ladder(reported).development)[:, -1]
    return ultimates[[reported.origins.index(origin) for origin in paid.origins]]


def _exposures(case: Case) -> FloatArray:
    exposure = case.line.exposure
    if exposure is None or not (exposure > 0).all():
        raise RunoffError(
            phrase(
                'separation_volume = "exposure" needs a positive exposure for every origin.',
                'separation_volume = "exposure" demande une exposition positive pour chaque '
                "exercice.",
            )
        )
    return np.append(exposure[:-1], exposure[-1] / case.line.paid.elapsed_share)
