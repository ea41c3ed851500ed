import numpy as np
import polars as pl
import pytest
from hypothesis import given
from pytest import approx

from runoff import RunoffError, Triangle, chain_ladder
from runoff.reserving.factors import develop
from tests.support.triangles import (
    cells,
    growing_triangles,
    printed,
    published,
    steady_book,
    typed,
    worked,
)


def test_worked_examples():
    paid = worked("work_accident")
    reserves = [
        chain_ladder(worked("motor_damage")).reserve,
        chain_ladder(paid).reserve,
        chain_ladder(paid, average="simple").reserve,
        chain_ladder(paid, average="simple", window=3).reserve,
        chain_ladder(paid, window=1).reserve,
    ]
    assert reserves == printed("2,426.99 40,358.60 40,435.66 39,178.04 31,008.32")


def test_raa(public_data):
    result = chain_ladder(published(public_data, "RAA"))
    assert [result.triangle.latest.sum(), result.ultimates.sum()] == printed("160,987 213,122.23")
    assert list(result.development.factors) == printed(
        "2.999 1.624 1.271 1.172 1.113 1.042 1.033 1.017 1.009"
    )
    assert list(result.reserves) == printed("0 154 617 1636 2747 3649 5435 10907 10650 16339")


def test_taylor_and_ashe(public_data):
    paid = published(public_data, "GenIns")
    result = chain_ladder(paid)
    assert [paid.latest.sum(), result.ultimates.sum()] == printed("34,358,090 53,038,945.61")
    assert list(result.development.factors) == printed(
        "3.490607 1.747333 1.457413 1.173852 1.103824 1.086269 1.053874 1.076555 1.017725"
    )
    assert list(develop(paid, average="simple").factors) == printed(
        "3.566143 1.745557 1.451961 1.180984 1.111247 1.084818 1.052739 1.074753 1.017725"
    )
    assert list(result.reserves) == printed(
        "0 94634 469511 709638 984889 1419459 2177641 3920301 4278972 4625811"
    )


@pytest.mark.parametrize(
    ("text", "reserves"),
    [
        ("0 50 60 / 100 150 / 80", [0, 30, 112]),
        ("_ 200 220 / 100 150 / 120", [0, 15, 78]),
        ("100 150 / 100 150 / 100 150 / 80", [0, 0, 0, 40]),
        ("100 200 200 200 / 50 100 100 / 70 140 / 10", [0, 0, 0, 10]),
        ("100 150 140 / 100 160 / 90", [0, -32 / 3, 40.2]),
        ("100 150 165 / 0 0 / 100", [0, 0, 65]),
        ("100 150 165", [0]),
        ("100", [0]),
    ],
)
def test_awkward_triangles(text, reserves):
    assert chain_ladder(typed(text)).reserves == approx(reserves)


def test_an_origin_with_nothing_paid_gets_nothing_and_a_warning():
    result = chain_ladder(typed("100 150 / 0"))
    assert result.reserve == 0
    assert "Origin 2022 stands at zero" in result.warnings[0]


def test_an_undefined_factor_is_refused_only_when_needed():
    assert chain_ladder(typed("0 50 60 / 0 100 / 0")).reserve == approx(20)
    with pytest.raises(RunoffError, match="from 12 to 24 months, which origin 2023 needs"):
        chain_ladder(typed("0 50 60 / 0 100 / 5"))
    assert chain_ladder(typed("0 50 60 / 0 100 / 5"), factors={12: 2}).reserve == approx(27)


def test_starts_that_cancel_up_to_rounding_give_no_factor():
    with pytest.raises(RunoffError, match="undefined"):
        chain_ladder(typed("0.1 1 / 0.2 1 / -0.3 1 / 1"))


@pytest.mark.parametrize("from_ledger", [True, False])
@pytest.mark.parametrize("month", range(1, 13))
def test_a_steady_book_has_the_same_reserve_at_every_month_end(month, from_ledger):
    assert chain_ladder(steady_book(month, from_ledger=from_ledger)).reserve == approx(27_600)


def test_a_late_starting_ledger_gives_the_reference(public_data):
    claims = pl.read_csv(public_data / "claims" / "claim-level" / "ausautoBI8999.csv")
    increments = np.zeros((11, 11))
    for occurred, settled, amount in claims.select("AccDate", "FinDate", "AggClaim").rows():
        increments[int(occurred[:4]) - 1989, int(settled[:4]) - int(occurred[:4])] += amount
    years = 1989 + np.add.outer(range(11), range(11))
    seen = np.where((years >= 1994) & (years <= 1998), increments, np.nan)
    reserve = chain_ladder(Triangle.from_incremental(seen[:10])).reserve
    assert [reserve / 1e6] == printed("1,624.66")


def test_marginal_sums_recover_a_long_pattern_from_two_diagonals():
    whole = np.outer(np.linspace(100, 300, 120), 0.97 ** np.arange(120))
    diagonal = np.add.outer(range(120), range(120)) - 119
    seen = Triangle.from_incremental(np.where((diagonal == 0) | (diagonal == -1), whole, np.nan))
    assert chain_ladder(seen).reserve == approx(whole[diagonal > 0].sum())


def test_a_single_observed_diagonal_is_refused():
    with pytest.raises(RunoffError, match="two whole periods"):
        chain_ladder(Triangle.from_incremental(cells("_ _ 5 / _ 20 / 50")))


@given(growing_triangles())
def test_outputs_agree(paid):
    result = chain_ladder(paid, tail=1.05, tail_years=3)
    assert result.ultimates == approx(paid.latest * result.development.to_ultimate[paid.latest_age])
    assert result.cash_flows.sum() == approx(result.reserve)
    assert result.reserves.sum() == approx(result.reserve)
