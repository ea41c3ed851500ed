"""`runoff close` with no server, on real claims."""

import json
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import httpx
import polars as pl
import psutil
import pytest

from tests.support.closing import close_directly
from tests.support.processes import eventually, runoff

SMALLEST = """
[claims]
path = "claims/*.csv"
history_starts = 1993-07-01

[claims.columns]
occurred = "AccDate"
booked = "FinDate"
paid = "AggClaim"
"""
INDEX_AND_LAYER = """
[indices.cpi]
path = "cpi.csv"

[[treaties]]
name = "working layer"
priority = 500_000
limit = 2_000_000

[close]
draws = 5000
"""


@pytest.fixture
def workspace(public_data, tmp_path):
    (tmp_path / "claims").mkdir()
    shutil.copy(public_data / "claims" / "claim-level" / "ausautoBI8999.csv", tmp_path / "claims")
    (tmp_path / "runoff.toml").write_text(SMALLEST)
    return tmp_path


def port_of_server(workspace):
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if process.environ().get("PREFECT_HOME", "").startswith(str(workspace)):
                for socket in process.net_connections():
                    if socket.status == psutil.CONN_LISTEN:
                        return socket.laddr.port
    return None


def test_real_claims_close_and_every_task_is_recorded(workspace):
    with ThreadPoolExecutor(1) as thread:
        close = thread.submit(
            runoff, "close", "--as-of", "1998-12", "--workspace", workspace, "--json"
        )
        port = eventually(lambda: port_of_server(workspace))
        stranger = httpx.post(
            f"http://127.0.0.1:{port}/api/flows/filter", trust_env=False, timeout=200
        )
    ended = close.result()
    assert stranger.status_code == 401
    (line,) = json.loads(ended.stdout)["lines"]
    assert round(line["paid"], 2) == 796_251_705.35
    reserves = pl.read_parquet(workspace / "closes" / "1998-12" / "v1" / "reserves.parquet")
    assert round(reserves.filter(method="chain_ladder")["reserve"].sum() / 1e6, 2) == 1624.66

    assert [ended.stderr.count(said) for said in ("Building the", "Computing reserves")] == [1, 1]
    assert not any(sign in ended.stderr for sign in ("Traceback", "| INFO", "Flow run"))
    with closing(sqlite3.connect(workspace / ".runoff" / "prefect" / "prefect.db")) as records:
        flows = records.execute("SELECT name, state_type FROM flow_run").fetchall()
        tasks = dict(records.execute("SELECT name, state_type FROM task_run"))
        artifacts = records.execute("SELECT key FROM artifact").fetchall()
    assert flows == [("close 1998-12", "COMPLETED")]
    assert {"Loading the sources", "all", "Writing the close and its report"} <= set(tasks)
    assert set(tasks.values()) == {"COMPLETED"}
    assert ("close-headline",) in artifacts


def test_an_index_and_a_layer_add_as_if_claims_a_threshold_and_a_frontier(workspace, public_data):
    shutil.copy(public_data / "market" / "us_cpi_u_monthly.csv", workspace / "cpi.csv")
    (workspace / "runoff.toml").write_text(SMALLEST + INDEX_AND_LAYER)
    tables = close_directly(workspace, "1999-03").tables
    assert (
        round(tables["reserves"].filter(method="chain_ladder")["paid"].sum(), 2) == 845_459_954.88
    )
    assert "as_if_actuarial" in tables["reserve_risk"]["treatment"]
    assert 50_000 < tables["thresholds"]["threshold"][0] < 2_000_000
    assert 1 < tables["frontier"]["efficient"].sum() < tables["frontier"].height
