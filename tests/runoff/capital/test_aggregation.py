import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import runoff
from runoff.summary import expected_shortfall

DRAWS = 200_000
LEVELS = (np.arange(DRAWS) + 0.5) / DRAWS
NORMAL = stats.norm.ppf(LEVELS)
SDS = {"motor": 3.0, "fire": 2.0, "health": 1.0}
MATRIX = np.array([[1, 0.5, -0.2], [0.5, 1, 0.25], [-0.2, 0.25, 1]])


def sd_of_total():
    sds = np.array(list(SDS.values()))
    return np.sqrt(sds @ MATRIX @ sds)


@pytest.fixture(scope="module")
def normals():
    return runoff.aggregate({name: 50 + sd * NORMAL for name, sd in SDS.items()}, MATRIX)


def test_normal_risks_add_up_by_the_square_root_rule(normals):
    z = stats.norm.ppf(0.995)
    assert normals.capital == pytest.approx(z * sd_of_total(), rel=0.01)
    assert normals.diversification == pytest.approx(z * (6 - sd_of_total()), rel=0.03)


def test_normal_risks_share_the_shortfall_by_covariance(normals):
    sds = np.array(list(SDS.values()))
    expected = dict(zip(SDS, sds * (MATRIX @ sds) / sd_of_total() ** 2, strict=True))
    assert normals.shares == pytest.approx(expected, abs=0.015)


def test_student_risks_under_their_own_copula_sum_to_a_student():
    draws = stats.t.ppf(LEVELS, 5)
    losses = {name: sd * draws for name, sd in SDS.items()}
    joined = runoff.aggregate(losses, MATRIX, degrees_of_freedom=5)
    assert joined.capital == pytest.approx(stats.t.ppf(0.995, 5) * sd_of_total(), rel=0.015)


def test_uncorrelated_risks_still_meet_in_the_tail_of_a_student_copula():
    def both_bad(**copula):
        parts = runoff.aggregate({"a": NORMAL, "b": NORMAL}, 0.0, **copula).parts
        return np.mean(np.minimum(parts["a"], parts["b"]) > stats.norm.ppf(0.95))

    corner = stats.multivariate_t(shape=np.eye(2), df=3, seed=1).cdf([stats.t.ppf(0.05, 3)] * 2)
    assert both_bad() == pytest.approx(0.05**2, rel=0.15)
    assert both_bad(degrees_of_freedom=3) == pytest.approx(corner, rel=0.1)


def test_the_order_of_the_risks_changes_no_bit(normals):
    losses = {name: 50 + SDS[name] * NORMAL for name in reversed(SDS)}
    assert np.array_equal(runoff.aggregate(losses, MATRIX[::-1, ::-1]).total, normals.total)


def test_perfect_correlation_saves_nothing_and_its_opposite_everything():
    losses = {"a": NORMAL[::100], "b": NORMAL[::100]}
    assert runoff.aggregate(losses, 1.0).diversification == pytest.approx(0, abs=1e-9)
    even = {"a": np.arange(1000.0), "b": np.arange(1000.0)}
    assert runoff.aggregate(even, -1.0).capital == pytest.approx(0, abs=1e-9)


def test_a_risk_with_fewer_draws_keeps_its_distribution():
    joined = runoff.aggregate({"few": [1.0, 2.0, 6.0], "many": np.arange(300.0)}, 0.5)
    values, counts = np.unique(joined.parts["few"], return_counts=True)
    assert (values.tolist(), counts.tolist()) == ([-2, -1, 3], [100, 100, 100])


def test_certain_amounts_need_no_capital():
    joined = runoff.aggregate({"a": np.full(777, 0.1), "b": np.full(777, 1e9 / 3)}, 0.5)
    assert (joined.capital, joined.shares) == (0, {"a": 0, "b": 0})


@given(st.integers(0, 999), st.floats(-1, 1), st.integers(2, 900))
def test_contributions_sum_to_the_shortfall_which_joining_never_raises(seed, correlation, draws):
    a, b = np.random.default_rng(seed).pareto(1.5, (2, draws))
    joined = runoff.aggregate({"a": a, "b": b}, correlation, seed=seed)
    shortfall = expected_shortfall(joined.total)
    assert sum(joined.contributions.values()) == pytest.approx(shortfall, abs=1e-9)
    assert shortfall <= sum(expected_shortfall(x - x.mean()) for x in (a, b)) + 1e-9


def test_an_impossible_matrix_is_refused_with_only_the_risks_at_fault():
    matrix = [[1, 0, 0.9, 0.9], [0, 1, 0, 0], [0.9, 0, 1, -0.9], [0.9, 0, -0.9, 1]]
    losses = dict.fromkeys(("motor", "legal", "fire", "marine"), (1.0, 2.0))
    with pytest.raises(runoff.RunoffError, match=r"semi-definite.* between motor, fire, marine "):
        runoff.aggregate(losses, matrix)


@pytest.mark.parametrize(
    ("correlation", "reason"),
    [
        ([[1, 0.5], [0.2, 1]], "a with b is 0.5, but 0.2"),
        ([[1, 25], [25, 1]], "a with b is 25; it must lie between"),
        ([[1, 0], [0, 0.9]], "b with b is 0.9; it must be 1"),
        ([[1, 0], [0]], "2 rows of 2 numbers"),
        (np.nan, "a with b is nan"),
    ],
)
def test_a_malformed_matrix_is_refused_by_its_cell(correlation, reason):
    with pytest.raises(runoff.RunoffError, match=reason):
        runoff.aggregate({"a": [1, 2], "b": [1, 2]}, correlation)


def test_draws_that_are_not_finite_are_refused_by_name():
    with pytest.raises(runoff.RunoffError, match="losses of b"):
        runoff.aggregate({"a": [1, 2], "b": [1, np.nan]}, 0.5)
