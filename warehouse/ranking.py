"""The claims that are listed: each year's largest, and a sample drawn by rank.

Only sizes are sorted. The claims at the ranks that matter are then found by their size.
"""

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

LISTED_PER_YEAR = 2000
_SAMPLED_PER_LINE = 1000
_EVENTS_PER_YEAR = 100
_OF_LINE = pl.sum("claims").over("line").cast(pl.UInt64)

# Ties are broken by content before the label, which depends on the load for claims without id.
_CLAIMS = f"""
    CREATE TEMP TABLE claims AS
    WITH near AS MATERIALIZED (
        SELECT dated.*, above + row_number() OVER (
            PARTITION BY dated.line, dated.origin_year, above
            ORDER BY size DESC, occurred, booked, claim) AS place
        FROM dated LEFT JOIN levels ON dated.line = levels.line
            AND dated.origin_year = levels.origin_year AND size::DOUBLE = level
        WHERE above IS NOT NULL OR event_id IS NOT NULL
    ), events AS (
        SELECT line, origin_year, event_id, row_number() OVER (
            PARTITION BY line, origin_year ORDER BY sum(size) DESC, event_id) AS event
        FROM near WHERE event_id IS NOT NULL GROUP BY line, origin_year, event_id
        HAVING count(*) > 1 QUALIFY event <= {_EVENTS_PER_YEAR}
    )
    SELECT near.*, event, coalesce(is_drawn, false) AS is_sampled,
        coalesce(place <= {LISTED_PER_YEAR}, false) OR is_sampled AS is_listed
    FROM near LEFT JOIN events USING (line, origin_year, event_id)
        LEFT JOIN sampled USING (line, origin_year, place)
"""


def missing_lots(lots: str, years: str) -> str:
    """The SQL for the `lot` of each `place` that `years` have `claims` for and `lots` lack."""
    return f"""
        SELECT *, md5_number_lower(origin_year || ' ' || place) AS lot FROM (
            SELECT origin_year, unnest(range(coalesce(known, 0) + 1, needed + 1)) AS place
            FROM (SELECT origin_year, max(claims) AS needed FROM {years} GROUP BY ALL)
            LEFT JOIN (SELECT origin_year, max(place) AS known FROM {lots} GROUP BY ALL)
                USING (origin_year))"""


def rank_claims(connection: DuckDBPyConnection) -> None:
    """From `dated` and `lots`, makes `claims`: those listed, those of an event, and at least the
    largest other one of each year.
    """
    years = connection.sql(
        """SELECT line, origin_year, count(*) AS claims, list(size::DOUBLE) AS sizes
           FROM dated GROUP BY ALL"""
    ).pl()
    connection.register("years", years.drop("sizes").with_columns(of_line=_OF_LINE))
    sampled = connection.sql(
        f"""SELECT line, origin_year, place, true AS is_drawn
            FROM (FROM lots UNION ALL ({missing_lots("lots", "years")}))
                JOIN years USING (origin_year)
            WHERE place <= claims AND lot % of_line < {_SAMPLED_PER_LINE}"""
    ).pl()
    places = {
        (line, year): np.array(drawn)
        for line, year, drawn in sampled.group_by("line", "origin_year").agg("place").rows()
    }
    rows, levels, above = [np.empty(0, np.int64)], [np.empty(0)], [np.empty(0, np.int64)]
    for row, key in enumerate(years.select("line", "origin_year").rows()):
        drawn, ascending = places.get(key, rows[0]), np.sort(years["sizes"][row].to_numpy())
        largest = ascending[-(LISTED_PER_YEAR + len(drawn) + 1) :]
        levels.append(np.union1d(largest, ascending[-drawn]))
        above.append(len(ascending) - np.searchsorted(ascending, levels[-1], side="right"))
        rows.append(np.full(len(levels[-1]), row))
    keys = years.select("line", "origin_year")[np.concatenate(rows)]
    connection.register(
        "levels", keys.with_columns(level=np.concatenate(levels), above=np.concatenate(above))
    )
    connection.register("sampled", sampled)
    connection.execute(_CLAIMS)
