import numpy as np
import pytest
from pytest import approx

from runoff.errors import RunoffError
from runoff.inflation.separation import separate
from runoff.inflation.separation_dispersion import dispersions
from runoff.months import Month
from runoff.reserving.chain_ladder import chain_ladder
from runoff.triangle import Triangle
from tests.support.triangles import cells, printed, worked


def motor():
    counts = chain_ladder(worked("motor_damage", "reported")).ultimates
    return separate(worked("motor_damage"), counts)


def exact(levels, pattern, *, first_diagonal=0):
    counts = 10.0 + np.arange(len(levels))
    diagonal = np.add.outer(range(len(levels)), range(len(pattern)))
    padded = np.append(levels, np.full(len(pattern), np.nan))
    padded[:first_diagonal] = np.nan
    return separate(Triangle.from_incremental(np.outer(counts, pattern) * padded[diagonal]), counts)


def test_motor():
    fit = motor()
    assert list(fit.levels) == printed("9.0435 8.7435 9.1292 9.3663 10.4369 10.9892")
    assert list(fit.pattern) == printed("0.7183 0.2625 0.0100 0.0038 0.0015 0.0039")
    at_five_percent = fit.cash_flows @ 1.05 ** np.arange(1, 6)
    assert [fit.reserve, at_five_percent] == printed("2,314.47 2,457.14")


@pytest.mark.parametrize(
    ("pattern", "first_diagonal"),
    [
        ([0.5, 0.3, 0.2], 0),
        ([0.4, 0.3, 0.1, 0.1, 0.1], 2),
        ([0.9, 0.3, 0, -0.2], 0),
        ([0, 0.6, 0.4], 0),
    ],
    ids=["more origins than ages", "late ledger", "zero and negative ages", "no first payments"],
)
def test_exact_effects_are_recovered(pattern, first_diagonal):
    fit = exact([5.0, 6, 5.5, 8, 9], pattern, first_diagonal=first_diagonal)
    assert fit.pattern == approx(pattern)
    assert fit.levels[2:] == approx([5.5, 8, 9])


def test_the_own_index_leaves_out_diagonals_with_little_of_the_pattern():
    index = exact([5.0, 6, 5.5, 8, 9], [0.1, 0.3, 0.3, 0.3]).own_index(Month(2023, 12))
    assert (index.first, index.values) == (Month(2021, 1), approx([5.5, 8, 9]))


@pytest.mark.parametrize(
    ("increments", "counts", "cause"),
    [
        ("5 3 / 6", [1, 0], "origin 2 has none"),
        ("5 -3 / 2", [1, 1], "latest period are not positive"),
        ("5 3 2 1 / 6 2", [1, 1], "latest diagonal"),
    ],
)
def test_refusals(increments, counts, cause):
    with pytest.raises(RunoffError, match=cause):
        separate(Triangle.from_incremental(cells(increments)), np.array(counts, dtype=float))


def test_one_group_gives_the_usual_dispersion():
    fit = motor()
    paid, total = fit.triangle.incremental, 0.0
    for i in range(6):
        for j in range(6 - i):
            mean = fit.counts[i] * fit.pattern[j] * fit.levels[i + j]
            total += fit.counts[i] * (paid[i, j] / mean - 1) ** 2
    assert dispersions(fit, group_starts=[]) == approx([total / (21 - 11)] * 6)
    by_group = dispersions(fit, group_starts=[36])
    assert by_group[0] == by_group[1] < by_group[2] / 20
    assert by_group @ np.arange(6, 0, -1) / 21 == approx(total / 10)


def test_payments_that_nearly_cancel_do_not_swamp_their_neighbours():
    rows = "100 50 20 30 9 / 104 47 22 -29.9 / 98 52 19 / 101 49 / 103"
    spread = dispersions(separate(Triangle.from_incremental(cells(rows)), np.ones(5)))
    assert spread[3] > 1000
    assert spread[4] == spread[2] < 1


def test_a_triangle_without_spare_cells_has_no_dispersion():
    with pytest.raises(RunoffError, match="no more cells"):
        dispersions(separate(Triangle.from_incremental(cells("5 3 / 6")), np.ones(2)))
