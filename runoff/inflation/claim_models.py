"""How the claims behind a projection are simulated."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from runoff.arrays import FloatArray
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
    by_origin: FloatArray | None = None
    """Draws by origins, at constant prices. A separation fills them as `model` is run."""
    one_year_by_origin: FloatArray | None = None
    alone: Mapping[ErrorSource, ClaimModel] = field(default_factory=dict)
    """The same with one source of error, where that has been drawn."""

    @classmethod
    def of(cls, simulated: Bootstrap) -> "SimulatedClaims":
        model = drawn_claims(simulated.by_period, simulated.one_year_by_period)
        return cls(model, simulated.warnings, simulated.by_origin, simulated.one_year_by_origin)


def claims_of(
    projection: ChainLadder | Separation,
    *,
    draws: int,
    seed: int,
    error: ErrorSource = "both",
    by_origin: bool = False,
    **options: Any,
) -> SimulatedClaims:
    """`options` are those of `bootstrap`. The separation takes only its listed variance groups."""
    if isinstance(projection, Separation):
        groups = options.get("variance_groups")
        spread = dispersions(projection, group_starts=None if isinstance(groups, str) else groups)
        if not by_origin:
            return SimulatedClaims(SeparationBootstrap(projection, spread, error))
        kept = np.zeros((2, len(projection.counts), draws))
        return SimulatedClaims(SeparationBootstrap(projection, spread, error, kept), (), *kept.mT)
    simulated = bootstrap(
        projection.triangle,
        draws=draws,
        seed=seed,
        development=projection.development,
        error=error,
        by_origin=by_origin,
        **options,
    )
    return SimulatedClaims.of(simulated)
