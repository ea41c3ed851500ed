"""Loads: each source's bytes in the archive and its rows in the warehouse."""

import datetime as dt
import hashlib
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from schemas.manifest import Load
from warehouse import archive
from warehouse.connection import Connection, reading, writing
from warehouse.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Delivery:
    """A source that has been read and validated, ready to be stored."""

    kind: str
    source: str
    content: Path | bytes
    sha256: str
    reading: str
    tables: Mapping[str, pl.DataFrame]
    """Rows by warehouse table, without `load_id`. The first table gives the load's row count."""
    formats: Mapping[str, Any] = field(default_factory=dict)


def reading_hash(*settings: object) -> str:
    """A short hash of whatever decides how a source's bytes are read."""
    text = json.dumps(settings, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def loads_in_force(workspace: Workspace) -> list[Load]:
    with reading(workspace) as connection:
        rows = connection.sql(
            """SELECT load_id AS id, loaded_at, kind, source, sha256, reading, row_count AS rows,
                      formats
               FROM raw.loads WHERE superseded_at IS NULL ORDER BY load_id"""
        ).pl()
    return [Load(**row | {"formats": json.loads(row["formats"])}) for row in rows.to_dicts()]


def store(workspace: Workspace, deliveries: Sequence[Delivery], supersede: Collection[int]) -> None:
    """Add the deliveries and take the `supersede` loads out of force, all or nothing."""
    if not deliveries and not supersede:
        return
    for delivery in deliveries:
        archive.keep(workspace, delivery.content, delivery.sha256)
    now = dt.datetime.now(dt.UTC).replace(tzinfo=None, microsecond=0)
    with writing(workspace) as connection:
        connection.execute(
            "UPDATE raw.loads SET superseded_at = ? WHERE load_id IN (SELECT unnest(?::INT[]))",
            [now, list(supersede)],
        )
        for delivery in deliveries:
            _insert(connection, delivery, now)


def among(loads: Collection[Load]) -> str:
    """The SQL condition that keeps the rows of these loads."""
    return f"load_id IN ({', '.join(str(load.id) for load in loads) or 'NULL'})"


def _insert(connection: Connection, delivery: Delivery, now: dt.datetime) -> None:
    load_id = connection.execute(
        """INSERT INTO raw.loads
           SELECT coalesce(max(load_id), 0) + 1, ?, ?, ?, ?, ?, ?, ?, NULL FROM raw.loads
           RETURNING load_id""",
        [
            now,
            delivery.kind,
            delivery.source,
            delivery.sha256,
            delivery.reading,
            next(iter(delivery.tables.values())).height,
            json.dumps(delivery.formats, sort_keys=True),
        ],
    ).fetchall()[0][0]
    for table, rows in delivery.tables.items():
        connection.register("delivered", rows)
        connection.execute(
            f"INSERT INTO {table} BY NAME SELECT {load_id} AS load_id, * FROM delivered"
        )
        connection.unregister("delivered")
