from statistics import NormalDist

import numpy as np
import pytest

from runoff.months import Month
from runoff.validation.scores import crps, percentile
from schemas.tables.backtest import BACKTEST_RESULTS
from tasks.backtest.forecasts import thinned
from tasks.backtest.scoring import ranking_of, scores_of


def results(misses, *, step=12, lines=("fire",)):
    """By method, its miss at each date on an actual of 100. None is a date that it lacks."""
    return BACKTEST_RESULTS.frame(
        [
            {"as_of": str(Month(2000, 12).plus(step * number)), "line": line, "method": method}
            | {"reserve": 200, "predicted": 100 + miss, "actual": 100}
            for line in lines
            for method, own in misses.items()
            for number, miss in enumerate(own)
            if miss is not None
        ]
    )


def verdicts(rows, line=None):
    ranked = [row for row in ranking_of(rows).to_dicts() if row["line"] == line]
    return {row["method"]: (row["rank"], row["verdict"]) for row in ranked}


def test_scores_are_ratios_of_sums_over_the_dates_with_an_outcome():
    columns = {
        "as_of": ["2019-12", "2020-12", "2021-12"],
        "reserve": [200, 600, 999],
        "predicted": [110, 270, 999],
        "actual": [100, 300, None],
        "percentile": [0.3, 0.999, None],
        "crps": [6, 22, None],
        "development_result": [8, -48, None],
        "development_percentile": [0.5, 0.6, None],
        "run_off_result": [10, None, None],
    }
    rows = BACKTEST_RESULTS.frame(columns, line="fire", method="odp_bootstrap")
    expected = {"points": 2, "independent_points": 2, "bias": -0.05, "error": 0.1, "crps": 0.07}
    expected |= {"coverage": 0.5, "above_quantile": 0.5, "ks": 0.499, "development_coverage": 1}
    # For two points the 5% critical distance is 1 - sqrt(0.025).
    expected |= {"ks_critical": 0.841886, "development_result": -0.05, "run_off_result": 0.05}
    for row in scores_of(rows).to_dicts():
        assert {name: row[name] for name in expected} == pytest.approx(expected)


def test_a_ranking_tells_clear_differences_from_chance():
    misses = {
        "good": [1, -3] * 6,
        "twin": [1, -3] * 6,
        "close": [4, -1] * 6,
        "bad": [20, 22] * 6,
        "absent when it was hard": [0] * 11 + [None],
    }
    assert verdicts(results(misses)) == {
        "good": (1, "best"),
        "twin": (1, "best"),
        "close": (3, "not_distinguished"),
        "bad": (4, "behind"),
        "absent when it was hard": (None, "incomplete"),
    }


def test_sixty_month_ends_are_five_points_a_line():
    rows = results({"good": [1] * 60, "bad": [9] * 60}, step=1, lines=("fire", "motor"))
    assert scores_of(rows).filter(method="bad").select("points", "independent_points").rows() == [
        (120, 10),
        (60, 5),
        (60, 5),
    ]
    assert set(verdicts(rows, "fire").values()) == {(None, "too_few_points")}
    assert verdicts(rows)["bad"] == (2, "behind")


def test_thinned_draws_score_like_the_law_they_came_from():
    law = NormalDist()
    kept = thinned(np.array([law.inv_cdf((n + 0.5) / 20_000) for n in range(20_000)])[::-1])
    for outcome in (-1.0, 0.3, 2.7):
        exact = outcome * (2 * law.cdf(outcome) - 1) + 2 * law.pdf(outcome) - np.pi**-0.5
        assert crps(kept, outcome) == pytest.approx(exact, rel=1e-3)
        assert percentile(kept, outcome) == pytest.approx(law.cdf(outcome), abs=6e-4)
