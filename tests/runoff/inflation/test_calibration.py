from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from pytest import approx

from runoff.errors import RunoffError
from runoff.inflation.calibration import calibrate_inflation
from runoff.inflation.index import PriceIndex
from runoff.inflation.prices import PriceModel, PriceParameters
from runoff.months import Month
from tests.support.inflation import steady_index
from tests.support.triangles import printed


def random_index(name, first, months, seed=1):
    changes = np.random.default_rng(seed).normal(0.002, 0.03 / 12**0.5, months)
    return PriceIndex(name, first, np.exp(np.cumsum(changes)))


def test_euro_area_hicp_against_hospital_and_repair_prices(public_data):
    rows = pl.read_csv(public_data / "market" / "eurostat_hicp_ea_2015base.csv").sort("time")
    rows = rows.filter(pl.col("time").is_between(pl.lit("2002-01"), pl.lit("2023-12")))
    general, hospital, repair = (
        rows.filter(coicop=code)["index"].to_numpy() for code in ("CP00", "CP063", "CP0723")
    )
    found = calibrate_inflation(
        PriceIndex("hicp", Month(2002, 1), general),
        PriceIndex("motor", Month(2002, 1), (hospital + repair) / 2),
        years=22,
    ).parameters
    assert list(vars(found).values()) == printed("0.016697 0.007588 0.021671 -0.8654")


def test_yearly_changes_leave_out_seasonality():
    steady = steady_index(0.02)
    seasonal = replace(steady, values=steady.values * np.resize([1.01, 0.99], len(steady.values)))
    monthly, yearly = (
        calibrate_inflation(seasonal, seasonal, yearly=flag) for flag in (False, True)
    )
    assert monthly.parameters.general_volatility == approx(0.02 * 12**0.5, rel=0.01)
    assert yearly.parameters == PriceParameters()
    assert (monthly.general_rate, yearly.general_rate) == approx((0.02, 0.02))


def test_a_yearly_index_is_estimated_from_its_years_against_the_other_index_s_averages():
    general = random_index("general", Month(2000, 1), 12 * 10 + 6)
    levels = np.array([100, 103, 104, 110, 111, 118, 119, 121, 128, 129.0])
    found = calibrate_inflation(
        general, PriceIndex("yearly", Month(2000, 1), levels, step_months=12)
    )
    relative = np.diff(np.log(levels / general.values[:120].reshape(10, 12).mean(axis=1)))
    assert found.parameters.relative_volatility == approx(relative.std(ddof=1))
    assert (found.first, found.last, found.step_months) == (Month(2000, 1), Month(2009, 12), 12)


def test_only_the_published_months_of_the_window_count():
    index = random_index("general", Month(1990, 1), 400)
    values = np.concatenate([[5.0] * 10, index.values[10:-2], [9.0, 9.0]])
    found = calibrate_inflation(*[replace(index, values=values, extended=2)] * 2, years=5)
    changes = np.diff(np.log(index.values[-63:-2]))
    assert found.parameters.general_volatility == approx(changes.std(ddof=1) * 12**0.5)


def test_too_short_a_history_says_what_to_set():
    short = PriceIndex("cpi", Month(2021, 1), np.array([100, 103, 109.0]), step_months=12)
    with pytest.raises(RunoffError, match=r"gives 2\..*general_volatility"):
        calibrate_inflation(short, short)


def test_expected_growth_is_the_mean_of_the_two_motions_multiplied():
    parameters = PriceParameters(
        general_volatility=0.2, relative_drift=0.01, relative_volatility=0.25, correlation=-0.6
    )
    model = PriceModel(rates=np.array([0.05, 0.03]), long_run_rate=0.02, parameters=parameters)
    first, other = np.random.default_rng(1).standard_normal((2, 400_000)) * 3**0.5
    general = 1.05 * 1.03 * 1.02 * np.exp(0.2 * first - 3 * 0.2**2 / 2)
    relative = np.exp(0.25 * (-0.6 * first + 0.8 * other) + 3 * (0.01 - 0.25**2 / 2))
    assert model.growth(np.array([3.0]))[0] == approx((general * relative).mean(), rel=0.002)
    spread = np.log(general * relative).std() / 3**0.5
    assert parameters.specific_volatility == approx(spread, rel=0.005)
