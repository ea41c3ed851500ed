import shutil

import duckdb
import pytest

from runoff.errors import RunoffError
from warehouse import formats
from warehouse.connection import reading, writing
from warehouse.workspace import Workspace


@pytest.fixture
def workspace(tmp_path):
    space = Workspace(tmp_path)
    with writing(space) as connection:
        connection.execute("CREATE TABLE kept AS SELECT 42 AS answer")
    return space


def add_migration(monkeypatch, folder, script):
    version = formats.current_version() + 1
    shutil.copytree(formats.MIGRATIONS, folder)
    (folder / f"{version:04d}").mkdir()
    (folder / f"{version:04d}" / "change.sql").write_text(script)
    monkeypatch.setattr(formats, "MIGRATIONS", folder)
    return version


def rows(database, query):
    with duckdb.connect(database, read_only=True) as connection:
        return connection.execute(query).fetchall()


def test_an_older_warehouse_is_backed_up_and_migrated(workspace, monkeypatch):
    version = add_migration(monkeypatch, workspace.root / "next", "UPDATE kept SET answer = 43")
    with reading(workspace) as connection:
        assert connection.execute("FROM kept").fetchall() == [(43,)]
    assert rows(workspace.database, "SELECT max(version) FROM format_version") == [(version,)]
    assert rows(workspace.root / f"warehouse.format{version - 1}.duckdb", "FROM kept") == [(42,)]


def test_a_migration_that_fails_changes_nothing(workspace, monkeypatch):
    script = "UPDATE kept SET answer = 43; DROP TABLE absent"
    version = add_migration(monkeypatch, workspace.root / "next", script)
    with pytest.raises(duckdb.CatalogException), reading(workspace):
        pass
    assert rows(workspace.database, "FROM kept") == [(42,)]
    assert rows(workspace.database, "SELECT max(version) FROM format_version") == [(version - 1,)]


@pytest.mark.parametrize("opening", [reading, writing])
def test_a_newer_format_is_refused(workspace, opening):
    with writing(workspace) as connection:
        connection.execute("INSERT INTO format_version VALUES (99)")
    with pytest.raises(RunoffError, match="format 99, written by a newer"), opening(workspace):
        pass
