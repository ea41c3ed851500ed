import numpy as np
import polars as pl
import pytest
from pytest import approx

from runoff.errors import RunoffError
from runoff.inflation.curve import Curve
from runoff.inflation.short_rate import HullWhite, fit_risk_neutral_speed, fit_vasicek
from tests.support.inflation import eiopa_2023
from tests.support.triangles import printed


def test_vasicek_on_the_ecb_short_rate_since_2005(public_data):
    days = pl.read_csv(public_data / "market" / "ecb_yc_aaa_svensson.csv")
    days = days.filter(pl.col("date") >= "2005")
    found = fit_vasicek((days["BETA0"] + days["BETA1"]).to_numpy() / 100)
    assert [found.speed, found.level, found.volatility] == printed("0.4427 0.00856 0.01561")


def test_risk_neutral_speed_on_the_eiopa_curve(public_data):
    assert [fit_risk_neutral_speed(eiopa_2023(public_data), 0.0156)] == printed("0.3216")


@pytest.mark.parametrize("last", [10, 30])
def test_the_speed_of_a_vasicek_curve_is_recovered(last):
    years, speed, level, short, sigma = np.arange(1.0, last + 1), 0.2, 0.04, 0.01, 0.01
    b = (1 - np.exp(-speed * years)) / speed
    logs = (level - sigma**2 / (2 * speed**2)) * (b - years) - sigma**2 * b**2 / (4 * speed)
    curve = Curve(years, np.exp((b * short - logs) / years) - 1)
    assert fit_risk_neutral_speed(curve, sigma) == approx(speed, rel=1e-3)


def test_a_flat_curve_points_to_no_speed():
    assert fit_risk_neutral_speed(Curve.flat(0.03), 0.0156) is None


@pytest.mark.parametrize(
    ("rates", "cause"),
    [
        (np.linspace(0, 0.01, 20), "there are 20"),
        (np.full(300, 0.02), "that vary"),
        (0.001 * 1.01 ** np.arange(300), "does not revert"),
    ],
)
def test_histories_that_cannot_calibrate_are_refused(rates, cause):
    with pytest.raises(RunoffError, match=cause):
        fit_vasicek(rates)


def test_next_year_s_prices_follow_the_hull_white_formula():
    sigma, alpha, a, t = 0.0156, 0.4427, 0.3216, np.array([0.5, 4.0, 15.0])

    def v(t):
        return (sigma / a) ** 2 * (t + (2 * np.exp(-a * t) - np.exp(-2 * a * t) / 2 - 1.5) / a)

    x = 1.7 * sigma * np.sqrt((1 - np.exp(-2 * alpha)) / (2 * alpha))
    expected = np.exp((v(t) - v(1 + t) + v(1)) / 2 - (1 - np.exp(-a * t)) / a * x)
    model = HullWhite(volatility=sigma, speed=alpha, risk_neutral_speed=a)
    assert model.price_ratios(t, np.array([1.7]))[0] == approx(expected, rel=1e-12)
