"""Triangles for tests: typed in a line, from the worked examples, or from the public data."""

import csv
from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from pytest import approx

from runoff.triangle import Triangle

EXAMPLES = Path(__file__).parents[2] / "examples"


def cells(text):
    """`0 50 60 / _ 150 / 80`: origins are separated by `/`, and `_` is unobserved."""
    rows = [row.replace("_", "nan").split() for row in text.split("/")]
    width = max(map(len, rows))
    return np.array([row + ["nan"] * (width - len(row)) for row in rows], dtype=float)


def typed(text, first_origin=2021, **options):
    return Triangle.from_cumulative(cells(text), first_origin, **options)


def worked(name, column="paid"):
    example = "motor_damage" if name == "motor_damage" else "work_accident"
    return _from_long(EXAMPLES / example / f"{name}.csv", column)


def worked_premium(name="work_accident"):
    return worked(name, "premium").latest


def published(public_data, name, column="value"):
    return _from_long(public_data / "claims" / "triangles" / f"{name}.csv", column)


def _from_long(path, column):
    with path.open(encoding="utf-8") as file:
        amounts = {(int(r["origin"]), int(r["dev"])): r[column] for r in csv.DictReader(file)}
    origins, ages = (sorted(set(labels)) for labels in zip(*amounts, strict=True))
    values = [[float(amounts.get((origin, age), "nan")) for age in ages] for origin in origins]
    return Triangle.from_cumulative(values, origins=origins)


def steady_book(months_elapsed, *, from_ledger=True, years=5):
    """One claim a month pays 100 a month for 24 months: 27,600 is always left to pay."""
    whole, early = np.zeros((2, years))
    for accident in range(12):
        for month in range(accident, accident + 24):
            age = (month - months_elapsed) // 12 + 1
            whole[age] += 100
            early[age] += 100 * (accident < months_elapsed)
    increments = np.where(np.add.outer(range(years), range(years)) < years, whole, np.nan)
    triangle = Triangle.from_incremental(increments, 2019, elapsed_share=months_elapsed / 12)
    if from_ledger and months_elapsed < 12:
        object.__setattr__(triangle, "part_year_weights", early / np.maximum(whole, 1))
    return triangle


@st.composite
def growing_triangles(draw, smallest=4, largest=7):
    """Square triangles whose increments are all positive."""
    size = draw(st.integers(smallest, largest))
    noise = np.random.default_rng(draw(st.integers(0, 2**32))).gamma(4, 25, (size, size))
    is_past = np.add.outer(range(size), range(size)) < size
    return Triangle.from_incremental(np.where(is_past, noise * 0.6 ** np.arange(size), np.nan))


def printed(text):
    """Figures as a source prints them, each to be matched to its last digit."""
    return [
        approx(float(figure), abs=0.51 * 10 ** -len(figure.partition(".")[2]))
        for figure in text.replace(",", "").split()
    ]
