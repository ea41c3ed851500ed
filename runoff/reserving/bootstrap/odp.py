"""The over-dispersed Poisson bootstrap of the chain ladder."""

from functools import partial

from runoff.reserving.bootstrap.groups import VarianceGroups, measure_noise
from runoff.reserving.bootstrap.options import ErrorSource, check_options
from runoff.reserving.bootstrap.result import Bootstrap, Draws
from runoff.reserving.bootstrap.simulation import Simulation
from runoff.reserving.chain_ladder import chain_ladder
from runoff.reserving.development import Development
from runoff.reserving.glm.residuals import Standardisation, odp_residuals, residual_warnings
from runoff.streams import run_in_blocks
from runoff.triangle import Triangle


def bootstrap(
    triangle: Triangle,
    *,
    draws: int = 100_000,
    seed: int = 1,
    development: Development | None = None,
    residuals: Standardisation = "hat",
    variance_groups: VarianceGroups = None,
    error: ErrorSource = "both",
    by_origin: bool = False,
    threads: int | None = None,
) -> Bootstrap:
    """Simulate what is still to pay, and what the reserve will be worth in a year, in one pass.

    `development` is that of a chain ladder with selections; by default the plain one.
    `residuals` are standardised by the `"hat"` matrix or by `"degrees_of_freedom"`.
    `variance_groups` is `"auto"`, or the ages in months at which a new group starts.
    `error` keeps `"estimation"` or `"process"` error alone. `by_origin` adds results per origin.
    Neither `by_origin` nor `threads` changes a draw.

    >>> nan = float("nan")
    >>> paid = Triangle.from_cumulative([[100, 150, 165], [110, 170, nan], [120, nan, nan]])
    >>> simulated = bootstrap(paid, draws=10_000, seed=1)
    >>> round(simulated.reserve), round(simulated.lifetime.mean()), simulated.by_period.shape
    (98, 98, (10000, 2))
    """
    check_options(triangle, draws, seed, threads, error, residuals, variance_groups)
    projection = chain_ladder(triangle, development=development)
    development = projection.development
    measured = odp_residuals(triangle, development)
    noise = measure_noise(triangle, measured, residuals, variance_groups)
    simulation = Simulation(triangle, development, noise, error)
    filled = Draws(draws, simulation.future.period_count, triangle.shape[0] if by_origin else None)
    run_in_blocks(
        partial(simulation.fill, filled),
        draws=draws,
        seed=seed,
        threads=threads,
        block_draws=simulation.future.block_draws,
    )
    warnings = residual_warnings(projection, measured, grouped=len(noise.first_ages) > 1)
    return filled.result(
        "odp_bootstrap", projection, noise, warnings, capped_origins=simulation.capped_origins
    )
