import sqlite3
from contextlib import closing
from importlib import metadata

from platformdirs import user_cache_path

from flows.engine import records


def test_a_half_built_database_gives_way_to_the_blank_one(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "_CACHE", tmp_path / "cache")
    with closing(sqlite3.connect(tmp_path / "built.db")) as built:
        built.executescript("PRAGMA journal_mode = WAL; CREATE TABLE flow_run (name)")
        blank = tmp_path / "cache" / f"prefect-{metadata.version('prefect')}.db"
        records._keep(tmp_path / "built.db", blank)
    for name in ("prefect.db", "prefect.db-wal"):
        (tmp_path / name).write_text("cut short")

    records.provide_database(tmp_path / "prefect.db")
    assert not (tmp_path / "prefect.db-wal").exists()
    with closing(sqlite3.connect(tmp_path / "prefect.db")) as provided:
        assert provided.execute("SELECT count(*) FROM flow_run").fetchall() == [(0,)]


def test_automations_are_run_unless_there_is_surely_none(tmp_path, monkeypatch):
    database = tmp_path / "prefect.db"
    assert records.may_hold_automations(database)
    with closing(sqlite3.connect(database, isolation_level=None)) as opened:
        opened.execute("CREATE TABLE automation (name)")
        assert not records.may_hold_automations(database)
        with monkeypatch.context() as patched:
            patched.setenv("PREFECT_SERVER_DATABASE_CONNECTION_URL", "sqlite+aiosqlite:///other.db")
            assert records.may_hold_automations(database)
        opened.execute("INSERT INTO automation VALUES ('page the actuary')")
    assert records.may_hold_automations(database)


def test_the_blank_database_is_kept_in_the_users_cache():
    assert records._CACHE.is_relative_to(user_cache_path())


def test_migrations_are_skipped_only_at_the_blank_databases_revision(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "_CACHE", tmp_path)
    database = tmp_path / "prefect.db"

    def stamp(file, revision):
        with closing(sqlite3.connect(file, isolation_level=None)) as opened:
            opened.execute("CREATE TABLE IF NOT EXISTS alembic_version (version_num)")
            opened.execute("DELETE FROM alembic_version")
            opened.execute("INSERT INTO alembic_version VALUES (?)", [revision])

    assert not records.is_migrated(database)
    stamp(database, "old")
    assert not records.is_migrated(database)
    stamp(records._blank(), "new")
    assert not records.is_migrated(database)
    stamp(database, "new")
    assert records.is_migrated(database)
