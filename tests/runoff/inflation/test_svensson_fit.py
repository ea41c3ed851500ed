import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from runoff.errors import RunoffError
from runoff.inflation.bond_pricing import Quote
from runoff.inflation.bonds import Bond
from runoff.inflation.break_even import spot_break_evens
from runoff.inflation.svensson import Svensson
from runoff.inflation.svensson_fit import fit_curve

DAY = dt.date(2023, 12, 31)
OAT = Svensson(0.005065, 0.025215, -0.023345, 0.088636, 3.1192, 12.3497)
OATEI = Svensson(0, 0.005166, -0.239943, 0.254725, 5.1215, 5.6332)
PRINTED = [(OAT, [2.7007, 2.5188, 2.4360, 2.7884]), (OATEI, [0.4209, 0.3824, 0.3829, 0.6886])]
YEARS = [2024, 2025, 2026, 2027, 2028, 2029, 2030, 2032, 2034, 2036, 2040, 2047, 2053]


def priced_on(parameters, years=YEARS):
    bonds = [Bond(str(year), dt.date(year, 7, 25), 0.005 * (year % 7)) for year in years]
    return [Quote(bond, bond.clean_price(parameters.curve(), DAY), DAY) for bond in bonds]


@pytest.mark.parametrize(("parameters", "printed"), PRINTED)
def test_the_printed_curves_of_2023(parameters, printed):
    assert 100 * parameters.curve().spot([1, 2, 3, 10]) == pytest.approx(printed, abs=6e-5)


def test_the_printed_break_evens():
    spot = spot_break_evens(OAT.curve(), OATEI.curve(), [1, 2, 3])
    assert 100 * spot == pytest.approx([2.2703, 2.1282, 2.0453], abs=6e-5)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(("parameters", "printed"), PRINTED)
def test_a_curve_is_recovered_from_bonds_priced_on_it(parameters, printed, seed):
    fit = fit_curve(priced_on(parameters), seed=seed)
    assert fit.model == "svensson"
    assert not fit.outliers.any()
    assert 100 * fit.curve().spot([1, 2, 3, 10]) == pytest.approx(printed, abs=0.001)


@pytest.mark.parametrize("position", [0, 1, 3])
@pytest.mark.parametrize("error", [1, -1])
def test_a_short_bond_one_point_off_is_flagged_and_does_not_bend_the_curve(position, error):
    quotes = priced_on(OAT)
    quotes[position] = replace(quotes[position], clean_price=quotes[position].clean_price + error)
    fit = fit_curve(quotes)
    assert np.flatnonzero(fit.outliers).tolist() == [position]
    assert quotes[position].clean_price - fit.fitted_prices[position] == pytest.approx(error, 0.01)
    assert fit.curve().spot([1, 2, 10]) == pytest.approx(OAT.spot([1, 2, 10]), abs=2e-5)


def test_few_bonds_get_nelson_siegel_and_too_few_are_refused():
    truth = Svensson(0.04, -0.02, 0.01, 0, 2.5, 2.5)
    fit = fit_curve(priced_on(truth, [2025, 2027, 2030, 2035, 2045]))
    assert (fit.model, fit.parameters.b3) == ("nelson_siegel", 0)
    assert fit.curve().spot([1, 10]) == pytest.approx(truth.spot([1, 10]), abs=1e-5)
    with pytest.raises(RunoffError, match="at least 4 maturities, but there are 3"):
        fit_curve(priced_on(truth, [2025, 2027, 2030, 2030]))


def test_one_seed_gives_one_curve_and_the_forward_is_held_past_the_last_bond():
    first, second = (fit_curve(priced_on(OAT, YEARS[:9]), seed=7) for _ in range(2))
    assert first.parameters == second.parameters
    assert np.ptp(first.curve().forwards(60)[11:]) < 1e-12
