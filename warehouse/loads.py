"""Loads: each source's bytes in the archive and its rows in the warehouse."""

import datetime as dt
import hashlib
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl
import pyarrow as pa

from schemas.manifest import Load
from warehouse import archive
from warehouse.connection import Connection, reading, writing
from warehouse.workspace import Workspace

_ROW_GROUP = 122_880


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
    is_superseded: bool = False
    """True for a file that arrives together with the one that replaces it."""


@dataclass(frozen=True)
class Record:
    """A load, past or present."""

    load: Load
    last_seen_as: str
    is_in_force: bool


def reading_hash(*settings: object) -> str:
    """A short hash of whatever decides how a source's bytes are read."""
    text = json.dumps(settings, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def load_history(workspace: Workspace) -> list[Record]:
    with reading(workspace) as connection:
        rows = connection.sql(
            """SELECT load_id AS id, loaded_at, kind, source, sha256, reading, row_count AS rows,
                      formats, last_seen_as, superseded_at IS NULL AS is_in_force
               FROM raw.loads ORDER BY load_id"""
        ).pl()
    return [
        Record(
            Load(**row | {"formats": json.loads(row["formats"])}),
            row["last_seen_as"],
            row["is_in_force"],
        )
        for row in rows.to_dicts()
    ]


def loads_in_force(workspace: Workspace) -> list[Load]:
    return [record.load for record in load_history(workspace) if record.is_in_force]


def store(
    workspace: Workspace,
    deliveries: Sequence[Delivery],
    supersede: Collection[int],
    renamed: Mapping[int, str] | None = None,
) -> None:
    """Add the deliveries and take the `supersede` loads out of force, all or nothing."""
    if not (deliveries or supersede or renamed):
        return
    for delivery in deliveries:
        archive.keep(workspace, delivery.content, delivery.sha256)
    now = dt.datetime.now(dt.UTC).replace(tzinfo=None, microsecond=0)
    with writing(workspace) as connection:
        connection.execute(
            "UPDATE raw.loads SET superseded_at = ? WHERE load_id IN (SELECT unnest(?::INT[]))",
            [now, list(supersede)],
        )
        for load_id, name in (renamed or {}).items():
            connection.execute(
                "UPDATE raw.loads SET last_seen_as = ? WHERE load_id = ?", [name, load_id]
            )
        for delivery in deliveries:
            _insert(connection, delivery, now)


def among(loads: Collection[Load]) -> str:
    """The SQL condition that keeps the rows of these loads."""
    return f"load_id IN ({', '.join(str(load.id) for load in loads) or 'NULL'})"


def related_claim_rows(
    workspace: Workspace, loads: Collection[Load], arriving: pl.DataFrame
) -> pl.DataFrame:
    """The stored rows that arriving ones could repeat or contradict."""
    keys = [key for key in ("booked", "claim_id", "movement_id") if key in arriving.columns]
    is_related = " OR ".join(f"{key} IN (SELECT {key} FROM arriving)" for key in keys)
    with reading(workspace) as connection:
        connection.register("arriving", arriving.select(keys))
        return connection.sql(
            f"""SELECT * EXCLUDE (is_snapshot, event_id, sum_insured) FROM core.claim_rows
                WHERE {among(loads)} AND ({is_related}) ORDER BY load_id, source_row"""
        ).pl()


def _insert(connection: Connection, delivery: Delivery, now: dt.datetime) -> None:
    load_id = connection.execute(
        """INSERT INTO raw.loads
           SELECT coalesce(max(load_id), 0) + 1, ?, ?, ?, ?, ?, ?, ?, ?, ? FROM raw.loads
           RETURNING load_id""",
        [
            now,
            delivery.kind,
            delivery.source,
            delivery.sha256,
            delivery.reading,
            next((rows.height for rows in delivery.tables.values()), 0),
            json.dumps(delivery.formats, sort_keys=True),
            delivery.source,
            now if delivery.is_superseded else None,
        ],
    ).fetchall()[0][0]
    for table, rows in delivery.tables.items():
        # As string views in row groups, DuckDB reads the rows in place and on every core.
        columns = rows.to_arrow(compat_level=pl.CompatLevel.newest())
        batches = columns.to_batches(max_chunksize=_ROW_GROUP)
        connection.register("delivered", pa.Table.from_batches(batches, columns.schema))
        connection.execute(
            f"INSERT INTO {table} BY NAME SELECT {load_id} AS load_id, * FROM delivered"
        )
        connection.unregister("delivered")
