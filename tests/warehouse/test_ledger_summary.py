"""What is read from the summary is what the rows give, whatever was delivered in between."""

import datetime as dt
import hashlib
import tempfile
from pathlib import Path
from unittest.mock import patch

import polars as pl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from runoff.months import Month
from schemas.settings.close import BasisSettings
from tests.support import plain_ledger as plain
from warehouse import ledger_summary, quality
from warehouse.connection import reading
from warehouse.cube import monthly_cube
from warehouse.files import sha256_of
from warehouse.large_claims import claim_totals_and_list
from warehouse.ledger_summary import is_summarised, summarise
from warehouse.loads import Delivery, loads_in_force, store
from warehouse.workspace import Workspace

FIRST, LARGE = Month(2020, 7), 60
BASES = dict.fromkeys("ab", BasisSettings(large_above=LARGE))
AMOUNTS = st.integers(-40, 90)
ROWS = st.lists(
    st.tuples(
        st.sampled_from(["1", "2", "3", "4", None]),
        st.sampled_from("ab"),
        st.integers(0, 1),
        st.integers(0, 5),
        AMOUNTS,
        st.none() | AMOUNTS,
        st.none() | st.just(0) | AMOUNTS,
    ),
    min_size=4,
    max_size=12,
)
# A file is delivered or corrected, or with None withdrawn; then a month is closed.
STEPS = st.lists(
    st.tuples(st.sampled_from("xyz"), ROWS | ROWS | st.none(), st.integers(10, 34)),
    min_size=3,
    max_size=5,
)
HISTORY = [
    ("1", "a", 0, 0, 10, None, 80),
    ("1", "a", 0, 2, 90, 5, 0),
    ("2", "b", 1, 1, 20, None, -5),
    ("2", "b", 1, 4, 5, None, None),
    ("3", "a", 0, 1, 7, None, 0),
    (None, "a", 0, 3, 9, 1, 4),
]
EVERY_KIND = [
    ("x", HISTORY, 20),
    ("y", [("1", "b", 1, 5, -30, 2, 15), ("4", "a", 1, 4, 3, None, 70)], 34),
    ("z", [("1", "a", 0, 1, 11, None, 30), ("2", "b", 1, 0, 1, 3, 50)], 34),
    ("x", HISTORY[:1] + HISTORY[2:], 33),
    ("z", None, 19),
]


def as_row(corrections, claim_id, line, accident, half_years, paid, recovered, case_reserve):
    if corrections == "none":
        accident = int(claim_id or 0) % 2
    occurred = FIRST.plus(8 * accident)
    return {
        "claim_id": claim_id,
        "line": line,
        "occurred": occurred.first_day,
        "booked": max(occurred, FIRST.plus(6 * half_years + paid % 2)).last_day,
        "paid": paid,
        "recovered": recovered,
        "case_reserve": case_reserve,
    }


def deliver(workspace, name, rows, is_snapshots, corrections):
    deliveries = []
    if rows:
        frame = pl.DataFrame(rows).with_row_index("source_row")
        tables = {"core.claim_rows": frame.with_columns(is_snapshot=is_snapshots)}
        formats = {} if corrections == "none" else {"corrections": corrections}
        deliveries = [Delivery("claims", name, b"", sha256_of(b""), "", tables, formats)]
    store(workspace, deliveries, [x.id for x in loads_in_force(workspace) if x.source == name])


def assert_as_from_scratch(workspace, loads, valuation, claims):
    scope = (workspace, loads, valuation)
    cube = monthly_cube(*scope, BASES).drop("has_case_reserve", "has_recoveries")
    assert cube.rows() == plain.cube(claims, LARGE)
    activity = quality.monthly_activity(*scope, with_case_changes=True)
    columns = ("line", "month", "rows", "load_id", "paid", "largest_payment")
    assert activity.select(columns).rows() == plain.activity(claims)
    reserves = [sum(move["case_change"] for move in moves) for moves in claims.values()]
    assert quality.negative_case_reserves(*scope)["amount"].sum() == sum(
        min(reserve, 0) for reserve in reserves
    )
    totals, _, moves, _ = claim_totals_and_list(*scope, fiscal_year_end=12)
    columns = ("years_back", "is_open", "is_new", "claims", "nil_claims", "paid", "case_change")
    found = totals.select("line", pl.col("origin_month") // 12, *columns).rows()
    assert sorted(found) == plain.yearly_totals(claims, valuation)
    rises = (pl.col("paid") + pl.col("case_change")).clip(0).sum()
    ranked = moves.group_by("line", "origin_year", "item", maintain_order=True).agg(rises)
    assert ranked.select("line", pl.col("origin_year") + 1, -pl.col("paid")).rows() == sorted(
        (line, moves[0]["origin"] // 12, -plain.size(moves, valuation))
        for (line, _), moves in claims.items()
    )


@settings(max_examples=2, derandomize=True, deadline=None, database=None)
@example(EVERY_KIND, False, "none")
@example(EVERY_KIND, True, "latest")
@given(STEPS, st.booleans(), st.sampled_from(["none", "latest", "latest_date"]))
def test_the_summary_follows_every_delivery(steps, is_snapshots, corrections):
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.object(ledger_summary, "_MOST_TOUCHED", 100),
    ):
        workspace, files = Workspace(Path(folder)), {}
        for name, drawn, month in steps:
            files[name] = [as_row(corrections, *row) for row in drawn or ()]
            deliver(workspace, name, files[name], is_snapshots, corrections)
            loads = sorted(loads_in_force(workspace), key=lambda load: load.source)
            valuation = FIRST.plus(month)
            summarise(workspace, loads, valuation)
            delivered = [(load.id, files[load.source]) for load in loads]
            rules = {"is_snapshots": is_snapshots, "corrections": corrections}
            with reading(workspace) as connection:
                assert is_summarised(connection, loads, valuation) == bool(loads)
                claims = plain.claims_of(delivered, valuation, **rules)
                assert_as_from_scratch(workspace, loads, valuation, claims)
        earlier = valuation.plus(-7)
        claims = plain.claims_of(delivered, earlier, **rules)
        assert_as_from_scratch(workspace, loads, earlier, claims)


def test_a_claim_too_large_for_the_summary_is_read_from_its_rows(tmp_path):
    workspace = Workspace(tmp_path)
    deliver(
        workspace, "x", [as_row("none", "1", "a", 0, 2, 9 * 10**11, None, 0)] * 2, False, "none"
    )
    scope = (workspace, loads_in_force(workspace), Month(2021, 12))
    summarise(*scope)
    assert monthly_cube(*scope, BASES)["paid"].sum() == 18 * 10**11


def test_a_quiet_claim_is_not_read_again(tmp_path):
    workspace = Workspace(tmp_path)
    rows = [as_row("none", str(number), "a", 0, 2, 10, None, 0) for number in range(10)]
    deliver(workspace, "x", rows, False, "none")
    summarise(workspace, loads_in_force(workspace), Month(2021, 12))
    with ledger_summary.writing(workspace) as connection:
        connection.execute("DELETE FROM core.claim_rows WHERE claim_id <> '0'")
    deliver(workspace, "y", [rows[0] | {"booked": dt.date(2022, 1, 5)}], False, "none")
    scope = (workspace, loads_in_force(workspace), Month(2022, 1))
    summarise(*scope)
    assert monthly_cube(*scope, BASES)["paid"].sum() == 110


@pytest.mark.parametrize("year_end", [12, 6])
def test_the_listed_claims_are_those_of_a_sort_of_them_all(tmp_path, year_end):
    workspace, count = Workspace(tmp_path), 4_000
    rows = [
        as_row("none", str(2 * n), "a", 0, 2, 2 * (n * 37 % 900), None, 0) for n in range(count)
    ]
    deliver(workspace, "x", rows, False, "none")
    scope = (workspace, loads_in_force(workspace), Month(2021, 12))
    summarise(*scope)
    totals, listed, _, unlisted = claim_totals_and_list(*scope, fiscal_year_end=year_end)
    year, kept, others = (FIRST.ordinal - year_end) // 12, [], []
    for place, row in enumerate(sorted(rows, key=lambda x: (-x["paid"], x["claim_id"])), 1):
        lot = int.from_bytes(hashlib.md5(f"{year} {place}".encode()).digest()[8:], "little")
        if place <= 2000 or lot % count < 1000:
            kept.append((place, row["claim_id"], lot % count < 1000))
        else:
            others.append(row["paid"])
    assert listed.sort("item").select("item", "claim_id", "is_sampled").rows() == kept
    assert (unlisted["paid"].sum(), totals["unlisted_up_to"].max()) == (sum(others), max(others))
