"""How the claims behind a projection are simulated."""

from dataclasses import dataclass
from typing import Any

from runoff.inflation.obligations import ClaimModel, drawn_claims
from runoff.inflation.separation import Separation
from runoff.inflation.separation_bootstrap import SeparationBootstrap
from runoff.inflation.separation_dispersion import dispersions
from runoff.reserving.bootstrap import Bootstrap, bootstrap
from runoff.reserving.bootstrap.options import ErrorSource
from runoff.reserving.chain_ladder import ChainLadder


@dataclass(frozen=True, eq=False)
class SimulatedClaims:
    model: ClaimModel
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, simulated: Bootstrap) -> "SimulatedClaims":
        model = drawn_claims(simulated.by_period, simulated.one_year_by_period)
        return cls(model, simulated.warnings)


def claims_of(
    projection: ChainLadder | Separation,
    *,
    draws: int,
    seed: int,
    error: ErrorSource = "both",
    **options: Any,
) -> SimulatedClaims:
    """`options` are those of `bootstrap`. The separation takes only its listed variance groups."""
    if isinstance(projection, Separation):
        groups = options.get("variance_groups")
        spread = dispersions(projection, group_starts=None if isinstance(groups, str) else groups)
        return SimulatedClaims(SeparationBootstrap(projection, spread, error))
    simulated = bootstrap(
        projection.triangle,
        draws=draws,
        seed=seed,
        development=projection.development,
        error=error,
        **options,
    )
    return SimulatedClaims.of(simulated)
