"""Claims one by one, in a size that does not grow with the ledger."""

from collections.abc import Collection
from typing import NamedTuple

import polars as pl
from duckdb import DuckDBPyConnection

from runoff.months import Month
from schemas.manifest import Load
from warehouse import sums
from warehouse.connection import reading
from warehouse.ledger import month_ordinal
from warehouse.ledger_summary import is_summarised, relation
from warehouse.ranking import LISTED_PER_YEAR as LISTED_PER_YEAR
from warehouse.ranking import rank_claims
from warehouse.workspace import Workspace

_SUMMARY = {"moved": "movements", "states": "claims", "claim_cells": "claim_cells", "lots": "lots"}

# A claim is counted in the year in which it is new.
_TOTALS = """
    WITH cells AS (
        SELECT *, (origin_month - $year_end) // 12 AS origin_year,
            ($valuation - booked_month) // 12 AS years_back,
            years_back = ($valuation - first_month) // 12 AS is_new
        FROM claim_cells
    ), unlisted AS (
        SELECT line, origin_year, max(size)::DECIMAL(38, 6) AS size
        FROM claims WHERE NOT is_listed GROUP BY ALL
    )
    SELECT line, min(origin_month) AS origin_month, years_back, is_open, is_new,
        make_date(min(first_month) // 12, min(first_month) % 12 + 1, 1) AS booked,
        sum(claims)::BIGINT AS claims, sum(nil_claims)::BIGINT AS nil_claims,
        sum(paid)::DOUBLE AS paid, sum(recovered)::DOUBLE AS recovered,
        sum(case_change)::DOUBLE AS case_change, coalesce(max(size), 0)::DOUBLE AS unlisted_up_to
    FROM cells LEFT JOIN unlisted USING (line, origin_year)
    GROUP BY line, origin_year, years_back, is_open, is_new ORDER BY ALL
"""

# An event's claims that are too small to be listed make one item, numbered below zero.
_LISTED = """
    SELECT line, origin_year, place AS item,
        CASE WHEN claim NOT LIKE 'load % row %' THEN claim END AS claim_id,
        occurred, report_month, event, is_sampled, sum_insured::DOUBLE AS sum_insured
    FROM claims WHERE is_listed
    UNION ALL
    SELECT line, origin_year, -event, NULL, min(occurred), min(report_month), event, false,
        max(sum_insured)::DOUBLE
    FROM claims WHERE NOT is_listed AND event IS NOT NULL GROUP BY line, origin_year, event
    ORDER BY line, occurred, origin_year, item
"""

_MOVES = f"""
    SELECT line, origin_year, item, ($valuation - {month_ordinal("booked")}) // 12 AS years_back,
        sum(paid)::DOUBLE AS paid, sum(recovered)::DOUBLE AS recovered,
        sum(case_change)::DOUBLE AS case_change
    FROM moved JOIN (
        SELECT line, claim, origin_year, CASE WHEN is_listed THEN place ELSE -event END AS item
        FROM claims WHERE is_listed OR event IS NOT NULL
    ) USING (line, claim)
    GROUP BY ALL ORDER BY line, origin_year, item, years_back
"""

_UNLISTED = """
    SELECT line, origin_month, report_month, sum(paid)::DOUBLE AS paid,
        sum(recovered)::DOUBLE AS recovered, sum(reserve)::DOUBLE AS case_reserve
    FROM (
        SELECT line, origin_month, report_month, 1 AS counted, all_paid AS paid,
            all_recovered AS recovered, case_reserve AS reserve FROM dated
        UNION ALL
        SELECT line, origin_month, report_month, -1, -all_paid, -all_recovered, -case_reserve
        FROM claims WHERE is_listed
    ) GROUP BY ALL HAVING sum(counted) > 0 ORDER BY ALL
"""


class ClaimRows(NamedTuple):
    totals: pl.DataFrame
    """The movements of all claims, by accident year and `years_back` from the valuation."""
    listed: pl.DataFrame
    """The largest claims of each year and a sample of all, by date of accident."""
    moves: pl.DataFrame
    """Their movements, by `years_back`."""
    unlisted: pl.DataFrame
    """The totals of the other claims, by month of accident and of report."""


def claim_totals_and_list(
    workspace: Workspace, loads: Collection[Load], valuation: Month, *, fiscal_year_end: int
) -> ClaimRows:
    with reading(workspace) as connection:
        if is_summarised(connection, loads, valuation):
            for view, table in _SUMMARY.items():
                connection.execute(f"CREATE TEMP VIEW {view} AS FROM summary.{table}")
            return _totals_and_list(connection, valuation, fiscal_year_end)
        query = f"FROM {relation(connection, 'movements', loads, valuation)}"
        return summarise_claims(connection, query, valuation, fiscal_year_end)


def summarise_claims(
    connection: DuckDBPyConnection, query: str, valuation: Month, fiscal_year_end: int
) -> ClaimRows:
    """The same from any query with the columns of `movements`."""
    connection.execute(f"""
        CREATE TEMP TABLE moved AS {query};
        CREATE TEMP TABLE states AS {sums.claims("moved", [valuation.month])};
        CREATE TEMP VIEW claim_cells AS {sums.claim_cells("moved", "states")};
        CREATE TEMP TABLE lots (origin_year BIGINT, place BIGINT, lot UBIGINT);
    """)
    return _totals_and_list(connection, valuation, fiscal_year_end)


def _totals_and_list(
    connection: DuckDBPyConnection, valuation: Month, fiscal_year_end: int
) -> ClaimRows:
    # `size` adds up the rises, so that no restatement can lift a claim above size times its factor.
    connection.execute(f"""
        CREATE TEMP VIEW dated AS
        SELECT line, claim, occurred, booked, reported, event_id, sum_insured, all_paid,
            all_recovered, case_reserve,
            coalesce(size_{valuation.month}, greatest(all_paid + case_reserve, 0)) AS size,
            {month_ordinal("occurred")} AS origin_month,
            coalesce({month_ordinal("reported")}, origin_month) AS report_month,
            (origin_month - {fiscal_year_end}) // 12 AS origin_year
        FROM states
    """)
    year_end, month = {"year_end": fiscal_year_end}, {"valuation": valuation.ordinal}
    rank_claims(connection)
    return ClaimRows(
        connection.sql(_TOTALS, params=year_end | month).pl(),
        connection.sql(_LISTED).pl(),
        connection.sql(_MOVES, params=month).pl(),
        connection.sql(_UNLISTED).pl(),
    )
