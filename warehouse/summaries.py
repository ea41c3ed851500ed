"""Sources that arrive already summed: ready-made triangles, premium and exposure."""

from collections.abc import Collection

import polars as pl

from runoff.months import Month
from schemas.manifest import Load
from warehouse.connection import reading
from warehouse.ledger import month_ordinal
from warehouse.loads import among
from warehouse.workspace import Workspace


def triangle_cells(workspace: Workspace, loads: Collection[Load]) -> pl.DataFrame:
    with reading(workspace) as connection:
        return connection.sql(
            f"""SELECT line, measure, {month_ordinal("origin_starts")} AS origin_month,
                    {month_ordinal("valued")} AS valued_month,
                    origin_months, period_months, is_cumulative, amount
                FROM core.triangle_cells WHERE {among(loads)} ORDER BY ALL"""
        ).pl()


def volumes(workspace: Workspace, loads: Collection[Load], valuation: Month) -> pl.DataFrame:
    """Each period's premium and exposure, as last revised by `valuation`."""
    with reading(workspace) as connection:
        return connection.sql(
            f"""SELECT line, measure, {month_ordinal("starts")} AS first_month,
                    {month_ordinal("ends")} AS last_month, amount
                FROM core.volumes
                WHERE {among(loads)} AND starts <= $day AND coalesce(valued <= $day, true)
                QUALIFY rank() OVER (
                    PARTITION BY line, measure, starts, ends ORDER BY valued DESC NULLS LAST) = 1
                ORDER BY ALL""",
            params={"day": valuation.last_day},
        ).pl()
