"""Market data as of a day, from given loads."""

import datetime as dt
from collections.abc import Collection

import polars as pl

from schemas.manifest import Load
from warehouse.connection import Connection
from warehouse.loads import among

INDEX_LEVELS = "core.index_levels"
CURVE_POINTS = "core.curve_points"
CURVE_PARAMETERS = "core.curve_parameters"
BOND_QUOTES = "core.bond_quotes"
PROJECTIONS = "core.projections"
SHORT_RATES = "core.short_rates"


def all_rows(connection: Connection, table: str, loads: Collection[Load]) -> pl.DataFrame:
    """Every row of these loads, with the `source` and `load_id` that it came from."""
    return connection.sql(f"{_rows(table, loads)} ORDER BY ALL").pl()


def latest_rows(
    connection: Connection, table: str, loads: Collection[Load], day: dt.date
) -> pl.DataFrame:
    """The rows of the last date up to `day`; failing any, those without a date."""
    return (
        connection.sql(
            f"""{_rows(table, loads)} AND (dated <= ? OR dated IS NULL)
            QUALIFY dated IS NOT DISTINCT FROM max(dated) OVER () ORDER BY ALL""",
            params=[day],
        )
        .pl()
        .drop("load_id")
    )


def _rows(table: str, loads: Collection[Load]) -> str:
    return f"""SELECT source, delivered.* EXCLUDE (load_id), load_id
               FROM {table} AS delivered JOIN raw.loads USING (load_id) WHERE {among(loads)}"""
