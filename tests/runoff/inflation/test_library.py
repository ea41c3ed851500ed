"""The public functions, called as in a notebook."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

import runoff
from tests.support.inflation import eiopa_2023, exact_line
from tests.support.triangles import printed, worked

PAID, REPORTED = worked("motor_damage"), worked("motor_damage", "reported")
YEARLY = runoff.PriceIndex.from_levels(1.03 ** np.arange(6), first="2018")
BARE = runoff.Triangle.from_cumulative(PAID.cumulative)


@pytest.mark.parametrize("past", [0.03, YEARLY])
def test_as_if_reserves_of_motor(past):
    found = [
        runoff.as_if(BARE, past=past, future=rate, valuation="2023") for rate in (0, 0.03, 0.06)
    ]
    assert [one.reserve for one in found] == printed("2,337.57 2,424.01 2,512.13")
    assert found[0].ultimates == approx(PAID.latest + found[0].base.reserves)


def test_separation_reserves_of_motor_from_a_triangle_or_a_list_of_counts():
    by_triangle = runoff.separation(PAID, REPORTED, future=0)
    by_list = runoff.separation(PAID, runoff.chain_ladder(REPORTED).ultimates, future=0.05)
    assert [by_triangle.reserve, by_list.reserve] == printed("2,314.47 2,457.14")


def test_the_last_future_rate_goes_on_but_extras_stop():
    triangles, flows = exact_line(0.0, origins=4)
    paid = triangles["paid"]
    assert runoff.as_if(paid, past=0, future=[0.1, 0.2]).cash_flows == approx(
        flows * [1.1, 1.32, 1.584]
    )
    assert runoff.superimposed(paid, [0.1, 0.2]).cash_flows == approx(flows * [1.1, 1.32, 1.32])


def test_best_estimates_of_motor(public_data):
    projection, curve = runoff.chain_ladder(PAID), eiopa_2023(public_data)
    found = [
        runoff.best_estimate(projection, curve, timing=t) for t in ("mid_period", "period_end")
    ]
    assert found == printed("2,374.38 2,337.32")


def test_an_outlook_brings_its_break_evens_and_its_volatility():
    index = runoff.PriceIndex.from_levels(np.exp([0, 0.01, 0.04, 0.05, 0.08]), first="2019")
    volatility = np.std([0.01, 0.03, 0.01, 0.03], ddof=1)
    nominal, real = runoff.Curve.flat(0.0403), runoff.Curve.flat(0.01)
    outlook = runoff.calibrate_inflation(index, index).market_outlook(nominal, real)
    triangles, flows = exact_line(0.03)
    projection = runoff.separation(triangles["paid"], triangles["reported"], future=outlook)
    assert projection.cash_flows == approx(flows)
    found = runoff.obligations(projection, 0.0, draws=20_000)
    # With no risk in the claims, a year's move of prices moves the whole reserve.
    assert found.scr == approx(flows.sum() * np.expm1(2.576 * volatility), rel=0.05)
    assert runoff.obligations(projection, 0.0, price_volatility=0, draws=100).scr == approx(
        0, abs=1e-6
    )


def test_undiscounted_obligations_of_the_chain_ladder_are_its_bootstrap():
    found = runoff.obligations(runoff.chain_ladder(PAID), 0.0, draws=500, seed=3)
    assert found.year_end == approx(runoff.bootstrap(PAID, draws=500, seed=3).one_year)


def test_interest_rates_are_calibrated_on_the_ecbs_and_eiopas_files(public_data):
    days = pl.read_csv(public_data / "market" / "ecb_yc_aaa_svensson.csv")
    days = days.filter(pl.nth(0) >= "2005")
    model = runoff.calibrate_interest(
        (days["BETA0"] + days["BETA1"]) / 100, eiopa_2023(public_data)
    )
    assert [model.speed, model.volatility] == printed("0.4427 0.01561")
    assert model.risk_neutral_speed == approx(0.3216, abs=0.001)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: runoff.as_if(PAID, past=3, future=0.02), "past: 3 looks like a percentage"),
        (lambda: runoff.as_if(PAID, past=0.03, future=[2.7, 2.1]), "write 2.7% as 0.027"),
        (lambda: runoff.as_if(PAID, past=[100, 103], future=0), "PriceIndex.from_levels"),
        (lambda: runoff.as_if(BARE, past=YEARLY, future=0), "month of the latest diagonal"),
        (
            lambda: runoff.as_if(BARE, past=YEARLY, future=0, valuation="2024"),
            "covers 2018-01 to 2023-12",
        ),
        (lambda: runoff.separation(PAID, [1, 2], future=0), "6 origins, 2 counts"),
        (lambda: runoff.PriceIndex.from_levels([100, np.nan, 102], "2020"), "value 2 of 3 is nan"),
        (lambda: runoff.Curve.from_spot_rates([1, 2], [3.3, 2.9]), "looks like a percentage"),
        (lambda: runoff.Curve.from_spot_rates([1, 1], [0.03, 0.02]), "given twice"),
        (
            lambda: runoff.best_estimate(
                runoff.mack(PAID), runoff.Curve.from_spot_rates([3], [0.02])
            ),
            "stops at 3 years",
        ),
        (
            lambda: runoff.best_estimate(
                runoff.mack(PAID), runoff.Svensson(3, 0, 0, 0, 1, 5).curve()
            ),
            "percentage",
        ),
        (lambda: runoff.best_estimate(PAID, 0.02), "not a Triangle"),
        (lambda: runoff.best_estimate(runoff.mack(PAID), 0.02, timing="end"), "timing is"),
        (
            lambda: runoff.fit_svensson(["2030-05-25"], [0.03], [0.99], settlement="2024-01-02"),
            "per 100",
        ),
        (
            lambda: runoff.fit_svensson(["25/05/2030"], [0.03], [99], settlement="2024-01-02"),
            "not a date",
        ),
    ],
)
def test_what_cannot_be_meant_is_named(call, said):
    with pytest.raises(runoff.RunoffError, match=said):
        call()
