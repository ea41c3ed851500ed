"""The ledger summed by month: small enough to hold, fine enough for any triangle."""

from collections.abc import Collection, Mapping

import polars as pl

from runoff.months import Month
from schemas.manifest import Load
from schemas.settings.close import BasisSettings
from warehouse import ledger
from warehouse.connection import reading
from warehouse.loads import among
from warehouse.workspace import Workspace


def ledger_lines(workspace: Workspace, loads: Collection[Load]) -> list[str]:
    with reading(workspace) as connection:
        query = f"SELECT DISTINCT line FROM core.claim_rows WHERE {among(loads)} ORDER BY line"
        return [line for (line,) in connection.execute(query).fetchall()]


def monthly_cube(
    workspace: Workspace,
    loads: Collection[Load],
    valuation: Month,
    bases: Mapping[str, BasisSettings],
) -> pl.DataFrame:
    """Exact movements by `line`, `origin_month`, `booked_month` (ordinals) and `is_large`.

    `origin_month` is null for a claim that lacks the date on which its line is built.
    """
    lines = pl.DataFrame(
        [(line, basis.origin == "report", basis.large_above) for line, basis in bases.items()],
        schema={"line": pl.String, "by_report": pl.Boolean, "large_above": pl.Float64},
        orient="row",
    )
    is_large = "false"
    if lines["large_above"].is_not_null().any():
        is_large = """coalesce(
            sum(paid + case_change) OVER (PARTITION BY line, claim) > large_above, false)"""
    with reading(workspace) as connection:
        connection.register("bases", lines)
        return connection.sql(
            f"""
            SELECT line,
                {ledger.month_ordinal("CASE WHEN by_report THEN reported ELSE occurred END")}
                    AS origin_month,
                {ledger.month_ordinal("booked")} AS booked_month,
                is_large,
                sum(paid)::DECIMAL(38, 6) AS paid,
                sum(recovered)::DECIMAL(38, 6) AS recovered,
                sum(case_change)::DECIMAL(38, 6) AS case_reserve,
                count_if(is_first)::BIGINT AS reported,
                sum(is_closed::INT - was_closed::INT)::BIGINT AS closed,
                sum(CASE WHEN is_closed THEN paid_to_date ELSE 0 END
                    - CASE WHEN was_closed THEN paid_to_date - paid ELSE 0 END
                )::DECIMAL(38, 6) AS closed_cost,
                bool_or(case_after IS NOT NULL) AS has_case_reserve,
                bool_or(recovered <> 0) AS has_recoveries
            FROM (
                SELECT *, {is_large} AS is_large,
                    coalesce(case_after, 0) = 0 AS is_closed,
                    NOT is_first AND coalesce(case_after, 0) = case_change AS was_closed
                FROM ({ledger.movements(loads, valuation)}) JOIN bases USING (line)
            )
            GROUP BY ALL ORDER BY ALL
            """
        ).pl()
