"""The claims ledger as it was known at a valuation date, whatever layout it came in."""

import datetime as dt
from collections.abc import Collection, Sequence
from itertools import pairwise

import polars as pl

from runoff.months import Month
from schemas.manifest import Load
from warehouse.connection import reading
from warehouse.loads import among
from warehouse.workspace import Workspace

ROW_AS_CLAIM = "'load ' || load_id || ' row ' || source_row"
"""The SQL for the `claim` of a row that has no claim id."""
CLAIM = f"coalesce(claim_id, {ROW_AS_CLAIM})"

_MOST_STRAY_DAYS, _FEWEST_USUAL_DAYS = 3, 12
_SHORTEST_SILENCE, _TIMES_THE_USUAL = dt.timedelta(90), 4


def last_real_day(booked: pl.Series, today: dt.date) -> dt.date | None:
    """The last booking, but for those in a year to come and a few that follow a long silence."""
    written: list[dt.date] = booked.drop_nulls().unique().sort().to_list()
    days = [day for day in written if day.year <= today.year] or written
    for end in range(max(len(days) - _MOST_STRAY_DAYS, _FEWEST_USUAL_DAYS), len(days)):
        usual = max(b - a for a, b in pairwise(days[end - _FEWEST_USUAL_DAYS : end]))
        if days[end] - days[end - 1] > max(_SHORTEST_SILENCE, _TIMES_THE_USUAL * usual):
            return days[end - 1]
    return days[-1] if days else None


def is_corrected(loads: Collection[Load]) -> bool:
    return any("corrections" in load.formats for load in loads)


def rows_of(claims: str) -> str:
    """The SQL for the stored rows of the claims that a query lists, whatever their line."""
    return f"(FROM core.claim_rows WHERE {CLAIM} IN ({claims}))"


def known_rows(loads: Collection[Load], valuation: Month, *, only: str | None = None) -> str:
    """A SQL query with the rows booked up to `valuation`, under the corrections made by then.

    It adds `delivery` and `written`, the booking date in the file, by which a claim is followed.
    `only` stands for the stored rows, if few claims are wanted.
    """
    rows = f"""
        SELECT *, list_position({_in_delivery_order(loads)}::INT[], load_id) AS delivery,
            booked AS written
        FROM {only or "core.claim_rows"}
        WHERE {among(loads)} AND booked <= DATE '{valuation.last_day}'"""
    if not is_corrected(loads):
        return rows
    moves_lines = any(load.formats.get("corrections") == "latest" for load in loads)
    claim = "claim_id" if moves_lines else "claim_id, line"
    # Nothing is booked or reported before its accident, even one that is moved later.
    return f"""
        SELECT given.* REPLACE (
            coalesce(last_line, given.line) AS line,
            coalesce(last_occurred, occurred) AS occurred,
            greatest(booked, last_occurred) AS booked,
            CASE WHEN reported < last_occurred THEN last_occurred ELSE reported END AS reported)
        FROM ({rows}) AS given LEFT JOIN (
            SELECT {claim}, arg_max(line, (booked, delivery, source_row)) AS last_line,
                arg_max(occurred, (booked, delivery, source_row)) AS last_occurred
            FROM ({rows}) GROUP BY {claim}
            HAVING min(line) <> max(line) OR min(occurred) <> max(occurred)
        ) USING ({claim})"""


def movements(loads: Collection[Load], valuation: Month) -> str:
    """A SQL query with one row per movement booked up to `valuation`.

    Columns: `load_id`, `source_row`, `line`, `claim` (unique within a line), `event_id`,
    `occurred`, `reported`, `booked`, `sum_insured`; the movements `paid`, `recovered` and
    `case_change`; the states after the row `paid_to_date` and `case_after` (null while no case
    reserve was ever given); and `is_first`, true on a claim's first row.
    """
    return f"SELECT * EXCLUDE (is_snapshot, states_reserve) FROM ({followed(loads, valuation)})"


def followed(loads: Collection[Load], valuation: Month, *, only: str | None = None) -> str:
    """`movements`, with whether each row `is_snapshot` and `states_reserve`."""
    return f"""
        WITH known AS {"" if only else "NOT"} MATERIALIZED (
            {known_rows(loads, valuation, only=only)}
        ), states AS (
            SELECT *,
                CASE WHEN is_snapshot THEN paid ELSE sum(paid) OVER history END AS paid_to_date,
                last_value(recovered IGNORE NULLS) OVER history AS last_recovered,
                last_value(case_reserve IGNORE NULLS) OVER history AS case_after,
                last_value(paid) OVER earlier AS paid_before,
                last_value(recovered IGNORE NULLS) OVER earlier AS recovered_before,
                last_value(case_reserve IGNORE NULLS) OVER earlier AS case_before
            FROM known WHERE claim_id IS NOT NULL
            WINDOW
                history AS (PARTITION BY claim_id, line ORDER BY written, delivery, source_row
                            ROWS UNBOUNDED PRECEDING),
                earlier AS (PARTITION BY claim_id, line ORDER BY written, delivery, source_row
                            ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
        )
        SELECT load_id, source_row, line, claim_id AS claim, event_id,
            occurred, reported, booked, sum_insured,
            CASE WHEN is_snapshot THEN paid - coalesce(paid_before, 0) ELSE paid END AS paid,
            coalesce(CASE WHEN is_snapshot THEN last_recovered - coalesce(recovered_before, 0)
                          ELSE recovered END, 0) AS recovered,
            coalesce(case_after, 0) - coalesce(case_before, 0) AS case_change,
            paid_to_date, case_after, paid_before IS NULL AS is_first,
            is_snapshot, case_reserve IS NOT NULL AS states_reserve
        FROM states
        UNION ALL
        SELECT load_id, source_row, line, {ROW_AS_CLAIM}, event_id,
            occurred, reported, booked, sum_insured,
            paid, coalesce(recovered, 0), coalesce(case_reserve, 0), paid, case_reserve, true,
            is_snapshot, case_reserve IS NOT NULL
        FROM known WHERE claim_id IS NULL
    """


def month_ordinal(date: str) -> str:
    """The SQL for `Month.ordinal` of a date expression."""
    return f"(year({date}) * 12 + month({date}) - 1)"


def _in_delivery_order(loads: Collection[Load]) -> list[int]:
    """Not the order of loading: a corrected file comes last, yet keeps its place in the history."""
    claims = (load for load in loads if load.kind == "claims")
    ordered = sorted(claims, key=lambda load: (load.formats.get("last_booked") or "", load.source))
    return [load.id for load in ordered]


def yearly_movements(workspace: Workspace, loads: Sequence[Load], until: Month) -> pl.DataFrame:
    """By line and year of booking: the amounts moved, and how many rows give a case reserve."""
    with reading(workspace) as connection:
        return connection.sql(
            f"""SELECT line, year(booked) AS year, sum(paid) AS paid, sum(recovered) AS recovered,
                    sum(case_change) AS outstanding, count(case_after) AS reserves
                FROM ({movements(loads, until)}) GROUP BY ALL"""
        ).pl()
