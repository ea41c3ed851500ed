"""Digests of the stored rows, to compare two warehouses without reading them out."""

from collections.abc import Collection

from schemas.manifest import Load
from warehouse.connection import reading
from warehouse.loads import among
from warehouse.workspace import Workspace

_TABLES_OF_LOADS = """
    SELECT schema_name || '.' || table_name FROM duckdb_tables() JOIN duckdb_columns()
        USING (database_name, schema_name, table_name)
    WHERE schema_name = 'core' AND column_name = 'load_id' ORDER BY ALL"""


def row_digests(workspace: Workspace, loads: Collection[Load]) -> dict[int, dict[str, int]]:
    """By load and table. The order of the rows does not count."""
    digests: dict[int, dict[str, int]] = {load.id: {} for load in loads}
    with reading(workspace) as connection:
        for (table,) in connection.execute(_TABLES_OF_LOADS).fetchall():
            query = f"SELECT load_id, sum(hash(t)) FROM {table} t WHERE {among(loads)} GROUP BY ALL"
            for load_id, digest in connection.execute(query).fetchall():
                digests[load_id][table] = digest
    return digests
