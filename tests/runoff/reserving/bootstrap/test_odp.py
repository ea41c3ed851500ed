import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.schedule_p import schedule_p
from runoff import RunoffError, Triangle, bootstrap, chain_ladder, mack
from runoff.summary import summarise
from tests.support.triangles import published, typed, worked

WORK_ACCIDENT = worked("work_accident", "paid")
MOTOR = worked("motor_damage", "paid")


@pytest.mark.parametrize(
    ("paid", "lifetime", "one_year", "tolerance"),
    [
        (MOTOR, (2_427, 126.0, 0.148, 0.170), (2_427, 117.8, 0.137, 0.157), 0.003),
        (WORK_ACCIDENT, (40_567, 5_917, 0.45, 0.53), (40_527, 5_227, 0.40, 0.47), 0.012),
    ],
)
def test_worked_examples(paid, lifetime, one_year, tolerance):
    simulated = bootstrap(paid, draws=400_000, seed=1)
    for draws, figures in ((simulated.lifetime, lifetime), (simulated.one_year, one_year)):
        mean, sd, value_at_risk, shortfall = figures
        summary, reserve = summarise(draws), simulated.reserve
        assert summary.mean == pytest.approx(mean, rel=0.001)
        assert summary.sd == pytest.approx(sd, rel=0.01)
        assert summary.quantiles[0.995] / reserve - 1 == pytest.approx(value_at_risk, abs=tolerance)
        assert summary.shortfalls[0.995] / reserve - 1 == pytest.approx(shortfall, abs=tolerance)
    assert simulated.warnings == ()


@pytest.mark.parametrize(
    ("name", "mean", "sd", "quantiles", "one_year_sd"),
    [
        ("RAA", 54_759, 19_331, (67_005, 89_326), None),
        ("ABC", 5_280_398, 177_892, (5_389_474, 5_586_331), 131_914.734),
        ("MW2008", 2_242_366, 127_348, (2_326_432, 2_448_513), 107_332.312),
        ("GenIns", None, 2_955_400, None, None),
    ],
)
def test_single_runs_of_r_chainladder(public_data, name, mean, sd, quantiles, one_year_sd):
    """They have 999 draws, so their own noise is about 3% of the sd."""
    simulated = bootstrap(published(public_data, name), draws=20_000)
    assert simulated.lifetime.std() == pytest.approx(sd, rel=0.05)
    if mean:
        assert simulated.lifetime.mean() == pytest.approx(mean, abs=0.1 * sd)
        found = np.quantile(simulated.lifetime, [0.75, 0.95])
        assert found == pytest.approx(quantiles, abs=0.15 * sd)
    if one_year_sd:
        assert simulated.one_year.std() == pytest.approx(one_year_sd, rel=0.05)


def test_the_sources_of_error_add_up_in_variance():
    both, estimation, process = (
        bootstrap(MOTOR, draws=50_000, error=error) for error in ("both", "estimation", "process")
    )
    assert process.lifetime.var() == pytest.approx(3.18623 * 2_426.99, rel=0.02)
    for view in ("lifetime", "one_year"):
        parts = getattr(estimation, view).var() + getattr(process, view).var()
        assert getattr(both, view).var() == pytest.approx(parts, rel=0.03)


def test_results_by_origin_match_the_published_glm_errors(public_data):
    simulated = bootstrap(published(public_data, "GenIns"), draws=40_000, by_origin=True)
    errors = [0, 110.1, 216.0, 260.9, 303.6, 375.0, 495.4, 790.0, 1046.5, 1980.1]
    assert simulated.by_origin.std(axis=0) / 1000 == pytest.approx(errors, rel=0.04)


def test_periods_and_origins_add_up_to_the_same_totals():
    paid = typed("100 150 140 145 / 100 160 155 / 90 120 / 95")
    simulated = bootstrap(paid, draws=3_000, by_origin=True, development=_selected(paid, tail=1.1))
    assert simulated.by_period.sum(axis=1) == pytest.approx(simulated.lifetime)
    assert simulated.by_origin.sum(axis=1) == pytest.approx(simulated.lifetime)
    assert simulated.one_year_by_period.sum(axis=1) == pytest.approx(simulated.one_year)
    assert simulated.one_year_by_origin.sum(axis=1) == pytest.approx(simulated.one_year)
    assert simulated.one_year_by_period[:, 0] == pytest.approx(simulated.by_period[:, 0])


def test_draws_depend_on_the_seed_alone():
    first = bootstrap(WORK_ACCIDENT, draws=5_000, seed=7, threads=1)
    again = bootstrap(WORK_ACCIDENT, draws=5_000, seed=7, threads=3, by_origin=True)
    assert np.array_equal(first.by_period, again.by_period)
    assert np.array_equal(first.one_year_by_period, again.one_year_by_period)
    other = bootstrap(WORK_ACCIDENT, draws=5_000, seed=8)
    assert not np.isin(first.lifetime, other.lifetime).any()


@given(st.sampled_from([1e-6, 0.37, 1e9, -1.0]))
def test_draws_scale_with_the_amounts(scale):
    scaled = bootstrap(Triangle.from_cumulative(MOTOR.cumulative * scale), draws=4_000).lifetime
    assert scaled.mean() / scale == pytest.approx(2_427, rel=0.005)
    assert scaled.std() / abs(scale) == pytest.approx(126, rel=0.04)


def _selected(paid, **options):
    return chain_ladder(paid, **options).development


@pytest.mark.parametrize(
    "options",
    [
        {"window": 3},
        {"average": "simple"},
        {"drop_high": 1},
        {"factors": {12: 2.0, 24: 1.0}},
        {"tail": 1.05, "tail_years": 3},
    ],
)
def test_draws_surround_the_selected_reserve(options):
    selected = chain_ladder(MOTOR, **options)
    simulated = bootstrap(MOTOR, draws=20_000, development=selected.development)
    for flows in (simulated.by_period, simulated.one_year_by_period):
        chance = 4 * flows.std(axis=0) / len(flows) ** 0.5
        assert (np.abs(flows.mean(axis=0) - selected.cash_flows) <= chance + 0.1).all()


def test_chosen_factors_have_no_estimation_error():
    ladder = chain_ladder(WORK_ACCIDENT)
    chosen = _selected(WORK_ACCIDENT, factors=ladder.development.factors.tolist())
    spread = bootstrap(
        WORK_ACCIDENT, draws=20_000, development=chosen, error="estimation"
    ).lifetime.std()
    # Only each origin's level varies: dispersion x reserve^2 / latest, summed over origins.
    levels = 84.684 * (ladder.reserves**2 / WORK_ACCIDENT.latest).sum()
    assert spread == pytest.approx(np.sqrt(levels), rel=0.05)


def test_excluding_an_abnormal_ratio_narrows_the_range():
    increments = WORK_ACCIDENT.incremental.copy()
    increments[3, 6] += 6_000
    paid = WORK_ACCIDENT.with_increments(increments)
    without = _selected(paid, exclude=[("2000", 72)])
    narrowed = bootstrap(paid, draws=10, development=without).dispersion
    assert narrowed < 0.7 * bootstrap(paid, draws=10).dispersion


@pytest.mark.parametrize(
    ("cells", "reserve"),
    [
        ("100 200 200 200 / 50 100 100 / 70 140 / 10", 10),
        ("100 150 / 100 150 / 100 150 / 80", 40),
        ("0.1 0.3 0.7 / 0.3 0.9 / 0.7", 1.2 + 4.2),
        ("0 0 / 0", 0),
        ("100 150 160", 0),
        ("100", 0),
    ],
)
def test_no_variance_gives_no_spread(cells, reserve):
    simulated = bootstrap(typed(cells), draws=100, by_origin=True)
    assert simulated.lifetime == pytest.approx(np.full(100, reserve))
    assert simulated.one_year == pytest.approx(np.full(100, reserve))
    assert simulated.dispersion == 0
    assert simulated.warnings == ()


def test_a_triangle_too_small_to_vary_says_so():
    paid = typed("100")
    simulated = bootstrap(paid, draws=10, development=_selected(paid, factors=[1.5], tail=1.1))
    assert simulated.one_year == pytest.approx(np.full(10, 65))
    assert "no more cells than parameters" in simulated.warnings[0]


@pytest.mark.parametrize(
    ("cells", "reserve"),
    [
        ("0 50 60 / 100 150 / 80", 142),
        ("_ 200 220 / 100 150 / 120", 93),
        ("100 150 140 / 100 160 / 90", 29.5333),
        ("100 150 0 / 100 160 / 90", -250),
    ],
)
def test_zeros_gaps_and_falls_are_simulated(cells, reserve):
    simulated = bootstrap(typed(cells), draws=4_000)
    assert simulated.reserve == pytest.approx(reserve, abs=1e-4)
    for draws in (simulated.lifetime, simulated.one_year):
        assert np.isfinite(draws).all()
        assert draws.min() - 1e-9 <= simulated.reserve <= draws.max() + 1e-9


def test_an_undefined_factor_is_refused():
    with pytest.raises(RunoffError, match="12 to 24 months"):
        bootstrap(typed("0 50 / 80"), draws=10)


def test_unstable_draws_are_counted_and_stay_bounded(public_data):
    simulated = bootstrap(published(public_data, "Mortgage"), draws=10_000)
    assert 500 < simulated.unstable_draws < 1_500
    assert f"unstable in {simulated.unstable_draws:,} of 10,000" in simulated.warnings[0]
    assert np.abs(simulated.lifetime).max() < 20 * simulated.reserve


@pytest.mark.parametrize(
    "options",
    [
        {"draws": 0},
        {"draws": 1e5},
        {"seed": -1},
        {"threads": 0},
        {"error": "parameter"},
        {"residuals": "raw"},
        {"variance_groups": "all"},
        {"variance_groups": 3},
        {"variance_groups": [2.5]},
        {"development": _selected(WORK_ACCIDENT)},
    ],
)
def test_a_wrong_option_is_named(options):
    with pytest.raises(RunoffError, match=next(iter(options))):
        bootstrap(MOTOR, **options)


def test_a_first_age_at_which_nothing_is_ever_paid_changes_nothing():
    shifted = np.pad(MOTOR.cumulative, ((0, 1), (1, 0)))
    shifted[-1, 1:] = np.nan
    simulated = bootstrap(Triangle.from_cumulative(shifted), draws=10)
    assert simulated.dispersion == pytest.approx(3.18623, abs=1e-5)


def test_a_cell_that_makes_the_dispersion_is_named():
    increments = WORK_ACCIDENT.incremental.copy()
    increments[5, 2] = -4_000
    warnings = bootstrap(WORK_ACCIDENT.with_increments(increments), draws=10).warnings
    assert "One cell, origin 2002 at 36 months" in warnings[0]


def test_a_few_dominant_draws_are_reported():
    warnings = bootstrap(schedule_p()["other_liability", 14427].paid, draws=5_000).warnings
    assert any(warning.startswith("A few draws dominate") for warning in warnings)


def test_late_cells_of_zero_or_below_leave_the_range_near_macks(public_data):
    path = public_data / "claims" / "triangles" / "freclaimset2motor_snapshots.csv"
    rows = np.genfromtxt(path, delimiter=",", names=True)
    cells = np.full((20, 20), np.nan)
    origins, valuations = rows["origin"].astype(int), rows["valuation"].astype(int)
    cells[origins - 1995, valuations - origins] = rows["gross_paid"]
    paid = Triangle.from_cumulative(cells)
    simulated = bootstrap(paid, draws=20_000)
    assert simulated.lifetime.mean() == pytest.approx(simulated.reserve, rel=0.005)
    assert simulated.lifetime.std() == pytest.approx(mack(paid).std_error, rel=0.2)
    assert simulated.lifetime.min() > 0
