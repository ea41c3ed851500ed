"""The claims ledger as it was known at a valuation date, whatever layout it came in."""

from collections.abc import Collection

from runoff.months import Month
from schemas.manifest import Load
from warehouse.loads import among

ROW_AS_CLAIM = "'load ' || load_id || ' row ' || source_row"
"""The SQL for the `claim` of a row that has no claim id."""


def movements(
    loads: Collection[Load], valuation: Month, *, of_claims_moved_after: Month | None = None
) -> str:
    """A SQL query with one row per movement booked up to `valuation`.

    Columns: `load_id`, `source_row`, `line`, `claim` (unique within a line), `event_id`,
    `occurred`, `reported`, `booked`, `sum_insured`; the movements `paid`, `recovered` and
    `case_change`; the states after the row `paid_to_date` and `case_after` (null while no case
    reserve was ever given); and `is_first`, true on a claim's first row.
    """
    wanted = "true"
    if of_claims_moved_after is not None:
        is_recent = f"booked > DATE '{of_claims_moved_after.last_day}'"
        wanted = (
            f"{is_recent} OR claim_id IN (SELECT claim_id FROM core.claim_rows WHERE {is_recent})"
        )
    return f"""
        WITH known AS NOT MATERIALIZED (
            SELECT *, list_position({_in_delivery_order(loads)}::INT[], load_id) AS delivery
            FROM core.claim_rows
            WHERE {among(loads)} AND booked <= DATE '{valuation.last_day}' AND ({wanted})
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
                history AS (PARTITION BY claim_id, line ORDER BY booked, delivery, source_row
                            ROWS UNBOUNDED PRECEDING),
                earlier AS (PARTITION BY claim_id, line ORDER BY booked, delivery, source_row
                            ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
        )
        SELECT load_id, source_row, line, claim_id AS claim, event_id,
            occurred, reported, booked, sum_insured,
            CASE WHEN is_snapshot THEN paid - coalesce(paid_before, 0) ELSE paid END AS paid,
            coalesce(CASE WHEN is_snapshot THEN last_recovered - coalesce(recovered_before, 0)
                          ELSE recovered END, 0) AS recovered,
            coalesce(case_after, 0) - coalesce(case_before, 0) AS case_change,
            paid_to_date, case_after, paid_before IS NULL AS is_first
        FROM states
        UNION ALL
        SELECT load_id, source_row, line, {ROW_AS_CLAIM}, event_id,
            occurred, reported, booked, sum_insured,
            paid, coalesce(recovered, 0), coalesce(case_reserve, 0), paid, case_reserve, true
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
