"""The ledger kept summed from one close to the next, so that only the claims that moved are read.

Whatever a load or a month adds, corrects or withdraws, the change is the same: the claims that
it touches are followed again from their first row, and replace what the summary held of them.
"""

import datetime as dt
import os
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import duckdb

from runoff.months import Month
from runoff.version import __version__
from schemas.manifest import Load
from warehouse import ledger, sums
from warehouse.connection import BusyError, Connection, reading, writing
from warehouse.loads import load_history
from warehouse.ranking import missing_lots
from warehouse.workspace import Workspace

_BY_MONTH = {"cells": sums.cells, "activity": sums.activity}
_MOST_TOUCHED = 0.2
"""The share of the claims beyond which starting afresh is quicker."""
_LONGEST_WAIT = 2.0
# By calendar year. Under another year end, the few lots that are lacking are drawn when needed.
_YEARS = """(
    SELECT (origin_month - 12) // 12 AS origin_year, sum(claims)::BIGINT AS claims
    FROM summary.claim_cells GROUP BY line, origin_year)"""

_Known = tuple[Collection[Load], Month]


class _Scope(NamedTuple):
    load_ids: list[int]
    valuation: dt.date
    rules: str

    @classmethod
    def of(cls, loads: Collection[Load], valuation: Month) -> "_Scope":
        claims = [load for load in loads if load.kind == "claims"]
        corrections = sorted({load.formats.get("corrections", "none") for load in claims})
        rules = " ".join([__version__, *corrections])
        return cls(sorted(load.id for load in claims), valuation.last_day, rules)

    @classmethod
    def stored(cls, connection: Connection) -> "_Scope | None":
        rows = connection.execute("FROM summary.scope").fetchall()
        return cls(*rows[0]) if rows else None


def is_summarised(connection: Connection, loads: Collection[Load], valuation: Month) -> bool:
    return _Scope.stored(connection) == _Scope.of(loads, valuation)


def relation(connection: Connection, name: str, loads: Collection[Load], valuation: Month) -> str:
    """The SQL for `movements`, `cells` or `activity`: from the summary if it has them."""
    stored, wanted = _Scope.stored(connection), _Scope.of(loads, valuation)
    if stored == wanted:
        return f"summary.{name}"
    # Only a correction lets a later row change what an earlier month holds.
    if (
        stored
        and stored._replace(valuation=wanted.valuation) == wanted
        and stored.valuation > wanted.valuation
        and not ledger.is_corrected(loads)
    ):
        month = "booked_month" if name in _BY_MONTH else ledger.month_ordinal("booked")
        return f"(FROM summary.{name} WHERE {month} <= {valuation.ordinal})"
    movements = f"({ledger.followed(loads, valuation)})"
    return f"({_BY_MONTH[name](movements)})" if name in _BY_MONTH else movements


def summarise(workspace: Workspace, loads: Collection[Load], valuation: Month) -> None:
    """Bring the summary to these loads and this month. If that cannot be, it only costs time."""
    wanted = _Scope.of(loads, valuation)
    with reading(workspace) as connection:
        if not wanted.load_ids or _Scope.stored(connection) == wanted:
            return
    if not os.access(workspace.database, os.W_OK):
        return
    history = [record.load for record in load_history(workspace)]
    impatient = replace(workspace, lock_timeout=min(workspace.lock_timeout, _LONGEST_WAIT))
    with (
        suppress(BusyError, duckdb.ConversionException, duckdb.OutOfRangeException),
        writing(impatient) as connection,
    ):
        stored = _Scope.stored(connection)
        if stored and stored.rules == wanted.rules and _touches_few(connection, stored, wanted):
            before = [load for load in history if load.id in stored.load_ids]
            _follow_touched(connection, (before, Month.of(stored.valuation)), (loads, valuation))
        else:
            _start_afresh(connection, loads, valuation)
        connection.execute(f"INSERT INTO summary.lots {missing_lots('summary.lots', _YEARS)}")
        connection.execute("DELETE FROM summary.scope")
        connection.execute("INSERT INTO summary.scope VALUES (?, ?, ?)", wanted)


def _start_afresh(connection: Connection, loads: Collection[Load], valuation: Month) -> None:
    queries = {
        "movements": ledger.followed(loads, valuation),
        **{name: summed("summary.movements") for name, summed in _BY_MONTH.items()},
        "claims": sums.claims("summary.movements"),
        "claim_cells": sums.claim_cells("summary.movements", "summary.claims"),
    }
    for name, query in queries.items():
        # Replaced, since a table that is emptied keeps its space.
        connection.execute(f"CREATE OR REPLACE TABLE summary.{name} AS FROM summary.{name} LIMIT 0")
        connection.execute(f"INSERT INTO summary.{name} BY NAME ({query})")


def _touches_few(connection: Connection, stored: _Scope, wanted: _Scope) -> bool:
    """Lists in `touched` the claims with a row that only one of the two scopes has."""
    earlier, later = sorted((stored.valuation, wanted.valuation))
    then, now = set(stored.load_ids), set(wanted.load_ids)
    changed, kept = (", ".join(map(str, ids)) or "NULL" for ids in (then ^ now, then & now))
    rows = f"SELECT {ledger.CLAIM} AS claim FROM core.claim_rows WHERE booked <= DATE '{later}'"
    connection.execute(
        f"""CREATE TEMP TABLE touched AS {rows} AND load_id IN ({changed})
            UNION {rows} AND load_id IN ({kept}) AND booked > DATE '{earlier}'"""
    )
    [(touched, claims)] = connection.execute(
        "SELECT (SELECT count(*) FROM touched), count(*) FROM summary.claims"
    ).fetchall()
    return bool(touched <= _MOST_TOUCHED * claims)


def _follow_touched(connection: Connection, then: _Known, now: _Known) -> None:
    """What the summary holds of them is worked out again, which is quicker than finding it."""
    connection.execute(f"""
        CREATE TEMP TABLE theirs AS FROM {ledger.rows_of("FROM touched")};
        CREATE TEMP TABLE old_rows AS FROM summary.movements LIMIT 0;
        CREATE TEMP TABLE new_rows AS FROM summary.movements LIMIT 0;
        INSERT INTO old_rows BY NAME ({ledger.followed(*then, only="theirs")});
        INSERT INTO new_rows BY NAME ({ledger.followed(*now, only="theirs")});
        CREATE TEMP TABLE gone AS FROM old_rows EXCEPT FROM new_rows;
        CREATE TEMP TABLE come AS FROM new_rows EXCEPT FROM old_rows;
        DELETE FROM summary.movements AS m USING gone
            WHERE m.load_id = gone.load_id AND m.source_row = gone.source_row;
        INSERT INTO summary.movements FROM come;

        CREATE TEMP TABLE old_claims AS {sums.claims("old_rows", [12])};
        CREATE TEMP TABLE new_claims AS {sums.claims("new_rows")};
        DELETE FROM summary.claims WHERE claim IN (FROM touched);
        INSERT INTO summary.claims BY NAME FROM new_claims;
    """)
    _sum_months_again(connection)
    amounts = "COLUMNS('^(rows|claims|nil_claims|paid|recovered|case_change)$')"
    keys = "line, origin_month, first_month, booked_month, is_open"
    connection.execute(f"""
        CREATE TEMP TABLE claim_cells_now AS SELECT {keys}, sum({amounts}) FROM (
            FROM summary.claim_cells
            UNION ALL ({sums.claim_cells("new_rows", "new_claims")})
            UNION ALL SELECT {keys}, -{amounts} FROM ({sums.claim_cells("old_rows", "old_claims")})
        ) GROUP BY {keys} HAVING sum(rows) > 0;
        CREATE OR REPLACE TABLE summary.claim_cells AS FROM summary.claim_cells LIMIT 0;
        INSERT INTO summary.claim_cells FROM claim_cells_now;
    """)


def _sum_months_again(connection: Connection) -> None:
    """The months in which a movement has come or gone: as a rule, only the new one."""
    month = ledger.month_ordinal("booked")
    query = f"SELECT {month} FROM gone UNION SELECT {month} FROM come"
    if not (months := [ordinal for (ordinal,) in connection.execute(query).fetchall()]):
        return
    among = f"IN ({', '.join(map(str, months))})"
    first = Month.from_ordinal(min(months)).first_day
    movements = f"(FROM summary.movements WHERE booked >= DATE '{first}' AND {month} {among})"
    for name, summed in _BY_MONTH.items():
        connection.execute(f"DELETE FROM summary.{name} WHERE booked_month {among}")
        connection.execute(f"INSERT INTO summary.{name} BY NAME ({summed(movements)})")
