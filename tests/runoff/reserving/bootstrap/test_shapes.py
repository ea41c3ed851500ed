"""Fine grains, part-years, missing corners and ledgers that start late."""

from dataclasses import replace

import numpy as np
import pytest

from runoff import Triangle, bootstrap, chain_ladder
from runoff.reserving.bootstrap.future import Future
from runoff.reserving.bootstrap.links import YearEnd
from runoff.reserving.glm.backcast import fitted_cumulatives, increments_of

DISPERSION = 20.0


def square(size, seed=0):
    """Synthetic over-dispersed Poisson increments, past and future."""
    ages = np.arange(size)
    means = np.outer(np.linspace(1, 2, size), 4_000 * np.exp(-3 * ages / size))
    return np.random.default_rng(seed).gamma(means / DISPERSION, DISPERSION)


def observed(cells, *, diagonals_ahead=0, lost_diagonals=0, cumulative=False, **options):
    calendar = np.add.outer(*map(np.arange, cells.shape))
    seen = (calendar < len(cells) + diagonals_ahead) & (calendar >= lost_diagonals)
    if cumulative:
        return Triangle.from_cumulative(np.where(seen, cells.cumsum(axis=1), np.nan), **options)
    return Triangle.from_incremental(np.where(seen, cells, np.nan), **options)


SHAPES = {
    "yearly": (square(8), {}),
    "more origins than ages": (square(9)[:, :5], {}),
    "quarterly": (square(14), {"period_months": 3}),
    "monthly": (square(30), {"period_months": 1}),
    "missing corner": (square(8), {"lost_diagonals": 3, "cumulative": True}),
    "late start": (square(8), {"lost_diagonals": 4}),
    "late start, quarterly": (square(16), {"lost_diagonals": 9, "period_months": 3}),
}


@pytest.mark.parametrize(("cells", "options"), SHAPES.values(), ids=SHAPES)
def test_the_year_end_is_the_chain_ladder_of_the_longer_triangle(cells, options):
    paid = observed(cells, **options)
    development = chain_ladder(paid).development
    fitted = fitted_cumulatives(paid, development)
    future = Future.of(paid, increments_of(fitted), np.zeros(paid.shape[1], int))
    payments = cells[future.rows, future.ages][: future.next_year, None]
    closing = YearEnd.of(paid, development, fitted, future).refit(payments)

    longer = chain_ladder(observed(cells, diagonals_ahead=paid.periods_per_year, **options))
    assert closing.factors[:, 0] == pytest.approx(longer.development.factors, rel=3e-5)
    to_come = longer.development.to_ultimate[longer.triangle.latest_age] - 1
    assert closing.cumulatives[:, 0] * to_come == pytest.approx(longer.reserves, rel=5e-4)


@pytest.mark.parametrize(("cells", "options"), SHAPES.values(), ids=SHAPES)
def test_every_shape_is_centred_on_its_cash_flows(cells, options):
    paid = observed(cells, **options)
    simulated = bootstrap(paid, draws=4_000)
    for flows in (simulated.by_period, simulated.one_year_by_period):
        assert flows.mean(axis=0) == pytest.approx(chain_ladder(paid).cash_flows, rel=0.025)
    year = 12 // paid.period_months
    assert simulated.one_year_by_period[:, :year] == pytest.approx(simulated.by_period[:, :year])
    assert simulated.one_year.std() < simulated.lifetime.std()


def test_a_late_start_has_the_error_of_refitting_by_marginal_sums():
    cells = square(8)
    paid = observed(cells, lost_diagonals=4)
    simulated = bootstrap(paid, draws=20_000, error="estimation")
    means = increments_of(fitted_cumulatives(paid, chain_ladder(paid).development))
    noise = np.random.default_rng(1).standard_normal((3_000, 8, 8))
    pseudo = (means + noise * np.sqrt(simulated.dispersion * means)) * paid.observed
    pattern = np.ones((len(pseudo), 8))
    for _ in range(300):
        levels = pseudo.sum(axis=2) / (pattern @ paid.observed.T)
        pattern = pseudo.sum(axis=1) / (levels @ paid.observed)
    reserves = np.einsum("di,dj,ij->d", levels, pattern, paid.calendar > 0)
    assert simulated.lifetime.std() == pytest.approx(reserves.std(), rel=0.08)


@pytest.mark.parametrize("lost_diagonals", [0, 4])
@pytest.mark.parametrize("weights", [None, np.linspace(0.6, 0.3, 8)])
def test_part_years_and_selections_keep_both_views_centred(weights, lost_diagonals):
    paid = observed(square(8), elapsed_share=0.5, lost_diagonals=lost_diagonals)
    paid = replace(paid, part_year_weights=weights)
    selected = chain_ladder(paid, window=2, factors={18: 1.3}, tail=1.05, tail_years=2)
    simulated = bootstrap(paid, draws=10_000, development=selected.development, by_origin=True)
    assert simulated.by_origin.mean(axis=0) == pytest.approx(selected.reserves, rel=0.01)
    assert simulated.one_year_by_origin.mean(axis=0) == pytest.approx(selected.reserves, rel=0.01)
