"""The small aggregates on which deliveries are checked."""

import datetime as dt
from collections.abc import Collection

import polars as pl

from runoff.months import Month
from schemas.manifest import Load
from warehouse import ledger
from warehouse.connection import reading
from warehouse.ledger_summary import is_summarised, relation
from warehouse.loads import among
from warehouse.workspace import Workspace


def booking_days(workspace: Workspace, loads: Collection[Load]) -> pl.Series:
    """The days on which something is booked or, without a ledger, those of the triangles' cells."""
    with reading(workspace) as connection:
        for day, table in (("booked", "claim_rows"), ("valued", "triangle_cells")):
            query = f"SELECT DISTINCT {day} FROM core.{table} WHERE {among(loads)}"
            if len(days := connection.sql(query).pl().to_series()):
                break
    if day == "booked":
        return days.filter(days <= ledger.last_real_day(days, dt.datetime.now(dt.UTC)))
    return days


def daily_rows(
    workspace: Workspace, loads: Collection[Load], first: Month, last: Month
) -> pl.DataFrame:
    """The number of `rows` on each day that is `booked`, with its `month` as an ordinal."""
    with reading(workspace) as connection:
        return connection.sql(
            f"""SELECT booked, {ledger.month_ordinal("booked")} AS month, count(*) AS rows
                FROM core.claim_rows WHERE {among(loads)} AND booked BETWEEN ? AND ?
                GROUP BY booked""",
            params=[first.first_day, last.last_day],
        ).pl()


def monthly_activity(
    workspace: Workspace, loads: Collection[Load], valuation: Month, *, with_case_changes: bool
) -> pl.DataFrame:
    """By `line` and booking `month` (an ordinal): counts, exact totals and typical amounts."""
    with reading(workspace) as connection:
        connection.execute(
            f"CREATE TEMP TABLE months AS FROM {relation(connection, 'activity', loads, valuation)}"
        )
        snapshots = connection.execute("FROM months WHERE has_snapshots").fetchall()
        is_followed = with_case_changes or bool(snapshots)
        reserves = "standing" if is_followed else "stated"
        return connection.sql(
            f"""SELECT line, booked_month AS month, rows, load_id, paid::DECIMAL(38, 6) AS paid,
                    recovered::DECIMAL(38, 6) AS recovered,
                    {"case_reserve" if is_followed else 0}::DECIMAL(38, 6) AS case_reserve,
                    largest_payment,
                    {_typical("paid", "paid")}, {_typical(reserves, "case_reserve")}
                FROM months ORDER BY line, month"""
        ).pl()


def _typical(amounts: str, name: str) -> str:
    """How many amounts are not zero, and their geometric mean, which outliers move little."""
    count = f"{amounts}_count"
    return f"{count} AS {name}_count, exp({amounts}_logs / {count} / 1e6) AS {name}_typical"


def negative_case_reserves(
    workspace: Workspace, loads: Collection[Load], valuation: Month
) -> pl.DataFrame:
    """By line: the `claims` below zero at `valuation`, their `amount`, and where the lowest is."""
    with reading(workspace) as connection:
        suspects = f"SELECT {ledger.CLAIM} FROM core.claim_rows WHERE case_reserve < 0"
        if is_summarised(connection, loads, valuation):
            suspects = "SELECT claim FROM summary.claims WHERE case_reserve < 0"
        rows = ledger.known_rows(loads, valuation, only=ledger.rows_of(suspects))
        return connection.sql(
            f"""WITH given AS MATERIALIZED (
                    FROM ({rows}) WHERE case_reserve IS NOT NULL
                ), latest AS (
                    SELECT * FROM given
                    SEMI JOIN (FROM given WHERE case_reserve < 0) USING (line, claim_id)
                    QUALIFY row_number() OVER (PARTITION BY line, claim_id
                        ORDER BY written DESC, delivery DESC, source_row DESC) = 1
                    UNION ALL SELECT * FROM given WHERE claim_id IS NULL
                )
                SELECT line, count(*) AS claims, sum(case_reserve)::DOUBLE AS amount,
                    first(load_id ORDER BY case_reserve, load_id, source_row) AS load_id,
                    first(source_row ORDER BY case_reserve, load_id, source_row) AS source_row
                FROM latest WHERE case_reserve < 0 GROUP BY line ORDER BY line"""
        ).pl()


def loads_reaching(workspace: Workspace, loads: Collection[Load], month: Month) -> list[Load]:
    """Those of `loads` that have a movement booked in `month` or before."""
    with reading(workspace) as connection:
        query = f"SELECT DISTINCT load_id FROM core.claim_rows WHERE {among(loads)} AND booked <= ?"
        found = {load_id for (load_id,) in connection.execute(query, [month.last_day]).fetchall()}
    return [load for load in loads if load.id in found]


def restatement(
    workspace: Workspace, before: Collection[Load], after: Collection[Load], month: Month
) -> pl.DataFrame:
    """By line, how the ledger up to `month` differs between two sets of loads.

    `moved` adds up the differences of every accident and booking month without their signs.
    """
    then, now = ({load.id: load for load in loads} for loads in (before, after))
    differing = [load for key, load in (then | now).items() if (key in then) != (key in now)]
    touched = f"SELECT {ledger.CLAIM} FROM core.claim_rows WHERE {among(differing)}"
    signed = " UNION ALL ".join(
        f"""SELECT line, occurred, booked, {sign} paid AS paid, {sign} recovered AS recovered,
                {sign} case_change AS case_reserve
            FROM ({ledger.followed(loads, month, only=ledger.rows_of(touched))})"""
        for sign, loads in (("-", before), ("+", after))
    )
    with reading(workspace) as connection:
        return connection.sql(
            f"""SELECT line, min(month) AS first_month, max(month) AS last_month,
                    sum(paid)::DOUBLE AS paid, sum(recovered)::DOUBLE AS recovered,
                    sum(case_reserve)::DOUBLE AS case_reserve,
                    round(sum(abs(paid) + abs(recovered) + abs(case_reserve)), 2)::DOUBLE AS moved
                FROM (
                    SELECT line, {ledger.month_ordinal("occurred")} AS origin,
                        {ledger.month_ordinal("booked")} AS month, sum(paid) AS paid,
                        sum(recovered) AS recovered, sum(case_reserve) AS case_reserve
                    FROM ({signed}) GROUP BY ALL
                ) WHERE paid <> 0 OR recovered <> 0 OR case_reserve <> 0
                GROUP BY line ORDER BY line"""
        ).pl()


def control_totals(workspace: Workspace, loads: Collection[Load], valuation: Month) -> pl.DataFrame:
    """The totals of the periods that have ended by `valuation`, with months as ordinals."""
    with reading(workspace) as connection:
        return connection.sql(
            f"""SELECT {ledger.month_ordinal("ends")} AS last_month, line, measure,
                    {ledger.month_ordinal("starts")} AS first_month, amount, load_id, source_row
                FROM core.control_totals WHERE {among(loads)} AND ends <= ? ORDER BY ALL""",
            params=[valuation.last_day],
        ).pl()
