"""On synthetic triangles, each test finds the fault planted for it, and seldom cries wolf."""

from collections import Counter

import numpy as np
import pytest

from runoff import Triangle, diagnose
from runoff.months import Month
from tests.support.triangles import typed

SIZE = 16
ROWS, AGES = np.indices((SIZE, SIZE))
MEANS = (1 + ROWS / 5) * 20_000 * 0.75**AGES


def book(means=MEANS, dispersion=20.0, seed=0):
    return past_of(np.random.default_rng(seed).gamma(means / dispersion, dispersion))


def past_of(cells):
    seen = np.where(ROWS + AGES < SIZE, cells, np.nan)
    return Triangle.from_incremental(seen, 2008, valuation=Month(2023, 12))


def two_valued():
    signs = np.where((ROWS + AGES) % 2, 1, -1)
    return past_of(MEANS + signs * np.sqrt(20 * MEANS))


def unrelated_first_year():
    first = np.random.default_rng(0).uniform(0.5, 1.5, (SIZE, SIZE))
    return book(MEANS[0] * np.where(AGES == 0, first, 1))


FAULTS = {
    "link_ratios": (book(dispersion=5_000.0), "vary widely"),
    "proportionality": (unrelated_first_year(), "not proportional"),
    "calendar_effects": (book(MEANS * 1.3 ** ((ROWS + AGES) % 2)), "depend on their diagonal"),
    "factor_correlation": (book(MEANS * (1 + ROWS / 100) ** AGES), "are correlated"),
    "residuals_by_age": (book(dispersion=np.where(AGES == 4, 2_000, 4 + AGES**2)), "at 60 months"),
    "residuals_by_origin": (book(dispersion=np.where(ROWS == 2, 2_000, 20)), "2010 most of all"),
    "residuals_by_calendar": (
        book(MEANS * np.where(ROWS + AGES == SIZE - 3, 1.4, 1)),
        "ending 2021-12 is the highest",
    ),
    "residuals_by_fitted": (book(dispersion=MEANS / 100), "gamma GLMs"),
    "law_of_increments": (two_valued(), "do not follow"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_named(name):
    paid, words = FAULTS[name]
    finding = diagnose(paid).findings[name]
    assert finding.status == "doubtful"
    assert words in finding.verdict
    assert finding.verdict.french != finding.verdict


def test_sound_triangles_seldom_raise_a_doubt():
    doubts = Counter(
        name
        for seed in range(40)
        for name, finding in diagnose(book(seed=seed)).findings.items()
        if finding.status == "doubtful"
    )
    assert max(doubts.values()) <= 6, doubts


@pytest.mark.parametrize(
    "text",
    [
        "100",
        "100 150 / 0",
        "0 50 60 / 100 150 / 80",
        "_ 200 220 / 100 150 / 120",
        "100 200 200 200 / 50 100 100 / 70 140 / 10",
        "100 150 140 / 100 160 / 90",
    ],
)
def test_a_tiny_triangle_is_untested_rather_than_passed(text):
    findings = diagnose(typed(text)).findings
    for name in FAULTS.keys() - {"link_ratios", "calendar_effects"}:
        assert findings[name].status == "untested", name


def test_nothing_is_said_of_a_triangle_of_zeros():
    findings = diagnose(typed("0 0 0 / 0 0 / 0")).findings
    assert {finding.status for finding in findings.values()} == {"untested"}


def test_zeros_that_the_law_expects_are_not_outliers():
    counts = np.random.default_rng(0).poisson(MEANS / 5_000)
    (law, *_) = diagnose(past_of(5_000.0 * counts)).laws
    assert law.quantiles[1].min() > -3.5
