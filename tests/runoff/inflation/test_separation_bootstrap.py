import numpy as np
import pytest
from pytest import approx

from runoff.inflation.economy import Economy
from runoff.inflation.obligations import simulate_obligations
from runoff.inflation.separation import separate
from runoff.inflation.separation_bootstrap import SeparationBootstrap
from runoff.reserving.chain_ladder import chain_ladder
from tests.support.triangles import worked

PHI, SIZE = 2.0, 6
FIT = separate(worked("motor_damage"), chain_ladder(worked("motor_damage", "reported")).ultimates)
GROWTH = 1.04 ** np.arange(SIZE)


def by_hand(per_claim):
    """Taylor's recursion on a full square of cells, each a number or an array of draws."""
    size, shares, levels = len(per_claim), {}, {}
    for last in reversed(range(size)):
        diagonal = sum(per_claim[i][last - i] for i in range(last + 1))
        levels[last] = diagonal / (1 - sum(shares.values()))
        shares[last] = sum(per_claim[i][last] for i in range(size - last)) / sum(levels.values())
    return shares, levels[size - 1]


def cell_by_cell(volatility, draws):
    """Lifetime and year-end totals, from the definition and nothing of the code under test."""
    random, counts, r, levels = np.random.default_rng(7), FIT.counts, FIT.pattern, FIT.levels
    steps = random.normal(-(volatility**2) / 2, volatility, (SIZE - 1, draws))
    index = [None, *(GROWTH[1:, None] * np.exp(np.cumsum(steps, axis=0)))]

    def gamma(i, mean):
        return random.gamma(counts[i] / PHI, mean * PHI / counts[i], draws)

    past = [[gamma(i, r[j] * levels[i + j]) for j in range(SIZE - i)] for i in range(SIZE)]
    r_again, level_again = by_hand(past)
    future = {
        (i, j): gamma(i, r[j] * levels[-1]) * index[i + j - SIZE + 1]
        + (r[j] * levels[-1] - r_again[j] * level_again) * GROWTH[i + j - SIZE + 1]
        for i in range(SIZE)
        for j in range(SIZE - i, SIZE)
    }
    seen = FIT.triangle.incremental / counts[:, None]
    longer = [[*seen[i, : SIZE - i], future.get((i, SIZE - i), 0.0)] for i in range(SIZE)]
    r_next, level_next = by_hand([*longer, [r[0] * levels[-1] * index[1]]])
    year_end = sum(
        counts[i] * (cell if i + j == SIZE else r_next[j] * level_next * GROWTH[i + j - SIZE])
        for (i, j), cell in future.items()
    )
    return sum(counts[i] * cell for (i, _), cell in future.items()), year_end


def simulate(volatility, error="both", phi=PHI, draws=60_000):
    economy = Economy(
        period_months=12,
        growth=GROWTH[1:],
        payment_years=np.arange(1.0, SIZE),
        price_volatility=volatility,
    )
    claims = SeparationBootstrap(FIT, np.full(SIZE, phi), error)
    return simulate_obligations(claims, [economy], draws=draws, seed=1)[0]


@pytest.mark.parametrize("volatility", [0.0, 0.08])
def test_it_agrees_with_the_definition_cell_by_cell(volatility):
    found = simulate(volatility)
    expected = cell_by_cell(volatility, 60_000)
    for ours, theirs in zip((found.lifetime, found.year_end), expected, strict=True):
        assert ours.mean() == approx(theirs.mean(), rel=0.002)
        assert ours.std() == approx(theirs.std(), rel=0.012)


def test_estimation_and_process_variances_add_up():
    process = np.sum(FIT.future**2 * GROWTH[1:] ** 2 * PHI / FIT.counts[:, None])
    assert simulate(0, "process").lifetime.var() == approx(process, rel=0.02)
    estimation = simulate(0, "estimation").lifetime.var()
    assert simulate(0).lifetime.var() == approx(process + estimation, rel=0.02)


def test_inflation_risk_does_not_cancel_and_reaches_the_whole_closing_estimate():
    found = simulate(0.08, phi=0.0, draws=20_000)
    assert np.log(found.year_end).std() == approx(0.08, rel=0.015)
    assert np.ptp(found.year_end / found.next_year) == approx(0, abs=1e-9)
