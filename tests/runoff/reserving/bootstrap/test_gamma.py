import numpy as np
import pytest

from runoff import RunoffError, Triangle, develop, gamma_bootstrap, glm
from tests.support.triangles import cells, typed, worked


@pytest.fixture(scope="module")
def paid():
    return worked("work_accident")


@pytest.fixture(scope="module")
def simulated(paid):
    return gamma_bootstrap(paid, by_origin=True)


def test_it_agrees_with_the_gamma_glm(simulated):
    assert simulated.lifetime.mean() == pytest.approx(39_134.24, rel=0.02)
    assert simulated.lifetime.std() == pytest.approx(8_759.93, rel=0.07)
    assert simulated.one_year.mean() == pytest.approx(39_134.24, rel=0.02)
    assert simulated.one_year.std() < simulated.lifetime.std()


def test_origins_and_periods_sum_to_the_total(simulated):
    for parts in (simulated.by_origin, simulated.by_period):
        assert parts.sum(axis=1) == pytest.approx(simulated.lifetime)
    assert simulated.one_year_by_origin.sum(axis=1) == pytest.approx(simulated.one_year)


def test_each_source_of_error_agrees_with_its_formula(paid):
    fit = glm(paid, family="gamma")
    process, estimation = (gamma_bootstrap(paid, error=e) for e in ("process", "estimation"))
    assert process.lifetime.std() == pytest.approx(fit.process_error, rel=0.03)
    assert estimation.lifetime.std() == pytest.approx(fit.parameter_error, rel=0.05)


def test_the_year_end_is_the_gamma_glm_of_the_longer_triangle():
    paid = Triangle.from_incremental(cells("100 60 20 / 110 50 30 / 90 70 / 120"))
    simulated = gamma_bootstrap(paid, draws=1, by_origin=True)
    longer = paid.incremental.copy()
    longer[2, 2] = simulated.by_origin[0, 2]
    longer[3, 1] = simulated.by_period[0, 0] - longer[2, 2]
    closing = glm(Triangle.from_incremental(longer), family="gamma").reserve
    assert simulated.one_year[0] == pytest.approx(simulated.by_period[0, 0] + closing, rel=1e-4)


def test_threads_and_origins_change_no_draw(paid, simulated):
    assert np.array_equal(gamma_bootstrap(paid, threads=1).lifetime, simulated.lifetime)


def test_a_tail_and_a_part_year_keep_it_centred():
    paid = typed("50 150 180 190 / 60 170 200 / 55 170 / 65", elapsed_share=0.5)
    development = develop(paid, tail=1.1)
    simulated = gamma_bootstrap(paid, development=development, by_origin=True)
    expected = glm(paid, family="gamma", development=development).reserves
    assert simulated.by_origin.mean(axis=0) == pytest.approx(expected, rel=0.02)


def test_no_variance_gives_the_reserve_in_every_draw():
    simulated = gamma_bootstrap(typed("100 200 220 / 50 100 / 10"), draws=50)
    assert simulated.lifetime == pytest.approx(np.full(50, 22))


def test_a_negative_movement_is_refused_by_name():
    with pytest.raises(RunoffError, match="origin 2021 at 36 months"):
        gamma_bootstrap(typed("100 150 140 / 100 160 / 90"))
