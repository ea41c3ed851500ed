"""Prefect's database in a new workspace.

Building one replays all of Prefect's migrations, which takes seconds. The blank result is kept
in the user's cache folder, and copied for the next workspace.
"""

import asyncio
import os
import shutil
import sqlite3
from contextlib import closing, suppress
from importlib import metadata
from pathlib import Path

from platformdirs import user_cache_path

_CACHE = user_cache_path("runoff", appauthor=False)


def provide_database(database: Path) -> None:
    """Replace whatever is there by a database without any record."""
    for file in database.parent.glob(f"{database.name}*"):
        file.unlink()
    if (blank := _blank()).is_file():
        shutil.copyfile(blank, database)
        return
    from prefect.server.database import provide_database_interface

    asyncio.run(provide_database_interface().create_db())
    # The cache may be read-only, and the user's variables may name another database.
    with suppress(OSError, sqlite3.Error):
        if database.exists():
            _keep(database, blank)


def is_migrated(database: Path) -> bool:
    """Whether it is known to be at this Prefect's revision, which Prefect is slow to check."""
    query = "SELECT version_num FROM alembic_version"
    revision = _rows(database, query)
    return bool(revision) and revision == _rows(_blank(), query)


def may_hold_automations(database: Path) -> bool:
    """Those made in the UI of `runoff serve` also watch the runs of other commands."""
    return _rows(database, "SELECT 1 FROM automation LIMIT 1") != []


def _rows(database: Path, query: str) -> list[object] | None:
    """None if they cannot be read, or if the user's variables may name another database."""
    is_named = any(name.startswith("PREFECT_") and "DATABASE" in name for name in os.environ)
    if database.is_file() and not is_named:
        with suppress(sqlite3.Error), closing(sqlite3.connect(database)) as records:
            return records.execute(query).fetchall()
    return None


def _blank() -> Path:
    return _CACHE / f"prefect-{metadata.version('prefect')}.db"


def _keep(database: Path, blank: Path) -> None:
    draft = blank.with_suffix(f".{os.getpid()}")
    blank.parent.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(database)) as source, closing(sqlite3.connect(draft)) as copy:
        source.backup(copy)
    draft.replace(blank)
