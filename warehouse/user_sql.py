"""Users' read-only SQL over the warehouse and every published close."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import duckdb
import polars as pl

from runoff.errors import RunoffError
from runoff.months import Month
from warehouse import closes, ledger
from warehouse.connection import Connection, reading
from warehouse.formats import quoted
from warehouse.loads import loads_in_force
from warehouse.workspace import Workspace


def run_query(
    workspace: Workspace, query: str, extra_tables: Mapping[str, pl.DataFrame]
) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Column names and rows."""
    movements = ledger.movements(loads_in_force(workspace), Month(9999, 12))
    with reading(workspace) as connection, _explained():
        statements = connection.extract_statements(query)
        if len(statements) != 1 or statements[0].type != duckdb.StatementType.SELECT:
            raise RunoffError("`runoff sql` only reads: give one SELECT, DESCRIBE or SHOW.")
        connection.execute(f"CREATE TEMP VIEW movements AS {movements}")
        for name, rows in extra_tables.items():
            connection.register(name, rows)
        _expose_closes(connection, workspace)
        # A query may come from a colleague: it sees this workspace and no other file.
        folders = (str(workspace.closes), _literal(str(workspace.closes)))
        connection.execute(f"SET allowed_directories = [{', '.join(map(quoted, folders))}]")
        connection.execute("SET enable_external_access = false")
        connection.execute(query)
        return [column[0] for column in connection.description], connection.fetchall()


def _expose_closes(connection: Connection, workspace: Workspace) -> None:
    """One view per table, over all versions, with `as_of`, `version` and `official` in front."""
    selects: dict[str, list[str]] = {}
    for manifest in closes.all_closes(workspace):
        is_official = manifest.version == closes.official_version(workspace, manifest.month)
        for name in manifest.tables:
            path = closes.folder_of(workspace, manifest) / f"{name}.parquet"
            selects.setdefault(name, []).append(
                f"""SELECT {quoted(manifest.as_of)} AS as_of, {manifest.version} AS version,
                        {is_official} AS official, *
                    FROM read_parquet({quoted(_literal(str(path)))}, hive_partitioning = false)"""
            )
    for name, parts in selects.items():
        identifier = name.replace('"', '""')
        connection.execute(
            f'CREATE TEMP VIEW "{identifier}" AS {" UNION ALL BY NAME ".join(parts)}'
        )


def _literal(path: str) -> str:
    """DuckDB reads a path as a pattern."""
    return "".join(f"[{character}]" if character in "*?[" else character for character in path)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        raise RunoffError(f'{error}\n`runoff sql "SHOW ALL TABLES"` lists the tables.') from error
