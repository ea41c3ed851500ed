"""The accuracy that docs/validation/random-numbers.md states."""

import numba
import numpy as np
import pytest
from scipy import stats

from runoff import variates
from runoff.variates import _exp, _log, betas, bits_at, draw_gammas, gammas_around, normals

STREAM, COUNT = np.uint64(1234567), 200_000


@numba.njit(error_model="numpy")
def compiled(singles, logs):
    """As in the kernels, which inline these functions."""
    bits, out = np.empty(len(logs), np.uint64), np.empty((2, len(logs)))
    for k in range(len(logs)):
        bits[k], out[0, k], out[1, k] = bits_at(STREAM, k), _log(singles[k]), _exp(logs[k])
    return bits, out


@pytest.fixture(scope="module")
def computed():
    rng = np.random.default_rng(1)
    singles = np.exp(rng.choice([-1, 1], COUNT) * 10 ** rng.uniform(-6, 1.5, COUNT))
    singles, logs = singles.astype(np.float32), -(10 ** rng.uniform(-8, 3, COUNT))
    singles[:2] = np.nextafter(np.float32(0.5**0.5), np.float32([0, 1]))
    return singles, logs, *compiled(singles, logs)


def splitmix64(state):
    while True:
        state = bits = (state + 0x9E3779B97F4A7C15) % 2**64
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        yield bits ^ bits >> 31


def test_the_bits_are_those_of_splitmix64(computed):
    outputs = splitmix64(int(STREAM))
    assert computed[2][1:1001].tolist() == [next(outputs) for _ in range(1000)]


def test_the_logarithm(computed):
    singles, _, _, out = computed
    assert np.abs(out[0] / np.log(singles.astype(float)) - 1).max() < 4e-7


def test_the_exponential(computed):
    _, logs, _, out = computed
    is_kept = logs > variates._SMALLEST_LOG
    assert np.abs(out[1, is_kept] / np.exp(logs[is_kept]) - 1).max() < 1e-8
    assert set(out[1, ~is_kept]) == {0}


def test_normals_are_box_and_mullers(computed):
    bits, found = computed[2], np.empty((1, 2 * COUNT))
    variates._fill_normals(STREAM, found)
    high, low = ((word + 0.5) / 2**31 for word in (bits >> 33, bits & 2**31 - 1))
    radii, angles = np.sqrt(-2 * np.log(low)), 2 * np.pi * (high - 0.5)
    gaps = np.abs(found.reshape(2, -1) - radii * [np.sin(angles), np.cos(angles)])
    # Near 1, a uniform in single precision is too coarse to tell the smallest radii apart.
    assert gaps[:, radii > 0.1].max() < 5e-6 and gaps.max() < 3e-4


def test_normals_are_normal_into_the_tail_and_independent():
    drawn = normals(np.random.default_rng(1), 2, 1_000_001)
    assert stats.kstest(drawn[0], "norm").pvalue > 0.01
    # Three standard errors.
    assert (drawn > stats.norm.ppf(0.995)).mean() == pytest.approx(0.005, abs=0.00015)
    # The two halves of a row come from the same angles and radii.
    parts = np.array(
        [drawn[0, :500_000], drawn[0, 500_001:], drawn[1, :500_000], drawn[0, 1:500_001]]
    )
    for values in parts, parts**2:
        assert np.abs(np.corrcoef(values) - np.eye(4)).max() < 0.005


@pytest.mark.parametrize("shape", [0.05, 0.7, 1.0, 4.0, 40.0, 500.0, 1e16])
def test_gammas_follow_scipys_distribution_into_the_tail(shape):
    # In floating point, 49 times its inverse is just under 1.
    drawn = np.full((1, 2_000_000), 49.0 * shape)
    draw_gammas(STREAM, drawn, np.array([49.0]))
    law = stats.gamma(shape, scale=49.0) if shape < 1e9 else stats.norm(49 * shape, 49e8)
    assert stats.kstest(drawn[0, ::10], law.cdf).pvalue > 0.001
    # Three standard errors.
    assert (drawn > law.ppf(0.995)).mean() == pytest.approx(0.005, abs=0.00015)


def test_each_draw_has_its_own_shape_and_is_independent_of_the_others():
    shapes = np.tile([0.3, 0.0, 1.1, 20.0], (2, 25_000))
    amounts = shapes.copy()
    draw_gammas(STREAM, amounts, np.ones(2))
    drawn = shapes[0] > 0
    levels = stats.gamma(shapes[:, drawn]).cdf(amounts[:, drawn])
    assert not amounts[:, ~drawn].any()
    assert stats.kstest(levels.ravel(), "uniform").statistic < 0.005
    others = [levels[0], np.roll(levels[0], 1), np.roll(levels[0], 37_500), levels[1]]
    assert np.abs(np.corrcoef(others) - np.eye(4)).max() < 0.015


def test_a_draw_does_not_depend_on_the_means_of_the_others():
    before, after = np.ones((2, 1, 1001))
    after[0, ::2] = 0.01
    for amounts in before, after:
        draw_gammas(STREAM, amounts, np.ones(1))
    assert np.array_equal(before[0, 1::2], after[0, 1::2])


def test_no_mean_or_no_scale_leaves_the_amount():
    means, scales = np.array([0.0, 5.0, -2.0]), np.array([3.0, 0.0, 3.0])
    assert gammas_around(np.random.default_rng(1), means, scales, 1).tolist() == [[0], [5], [-2]]


@pytest.mark.parametrize("shapes", [(0.004, 0.006), (0.02, 0.5), (3.0, 40.0)])
def test_betas_have_their_moments_even_where_a_gamma_would_underflow(shapes):
    drawn, law = betas(np.random.default_rng(1), *shapes, COUNT), stats.beta(*shapes)
    assert drawn.mean() == pytest.approx(law.mean(), abs=3 * law.std() / COUNT**0.5)
    assert drawn.std() == pytest.approx(law.std(), rel=0.02)
