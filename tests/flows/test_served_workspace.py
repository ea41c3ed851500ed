"""One real Prefect server, started by `runoff serve`, and the runs that use it."""

import json
import re
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import distributed
import httpx
import pytest

from tests.support.closing import close_directly, steady_rows, write_workspace
from tests.support.processes import RUNOFF, eventually, free_port, running, runoff

SCHEDULE = '[schedule]\ntime_zone = "Europe/Paris"\nclose = "30 0 1 * *"\ncheck = ""\nbacktest = ""'


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    workspace = write_workspace(tmp_path_factory.mktemp("served"), steady_rows(), SCHEDULE)
    log = workspace / "serve.log"
    command = [*RUNOFF, "serve", "--port", "0", "--workspace", workspace]
    with running(command, log, PREFECT_RUNNER_POLL_FREQUENCY="1") as process:
        eventually(lambda: "Ctrl+C" in log.read_text() or process.poll() is not None)
        address = re.search(r"http://127\.0\.0\.1:\d+", log.read_text())
        assert address, log.read_text()
        with httpx.Client(base_url=f"{address[0]}/api", trust_env=False, timeout=60) as api:
            yield SimpleNamespace(workspace=workspace, api=api, address=address[0])
        children = process.children(recursive=True)
        process.terminate()
        assert process.wait(60) == 0
        assert not [child for child in children if child.is_running()]
        assert "Traceback" not in log.read_text()


def runs(served, **conditions):
    return served.api.post("/flow_runs/filter", json={"flow_runs": conditions}).json()


def test_a_late_scheduled_run_closes_the_month_of_its_slot(served):
    assert "<html" in served.api.get(served.address, follow_redirects=True).text
    eventually(lambda: served.api.get("/deployments/name/close/monthly").is_success)
    deployment = served.api.get("/deployments/name/close/monthly").json()
    (schedule,) = (entry["schedule"] for entry in deployment["schedules"])
    assert (schedule["cron"], schedule["timezone"]) == ("30 0 1 * *", "Europe/Paris")

    # Still December in UTC, but half past midnight on 1 January in Paris.
    slot = {"type": "SCHEDULED", "state_details": {"scheduled_time": "2023-12-31T23:30:00Z"}}
    created = served.api.post(
        f"/deployments/{deployment['id']}/create_flow_run", json={"state": slot}
    )
    ended = {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED"]}}
    (run,) = eventually(lambda: runs(served, id={"any_": [created.json()["id"]]}, state=ended))
    assert (run["name"], run["state_type"]) == ("close 2023-12", "COMPLETED")
    assert (served.workspace / "closes" / "2023-12" / "v1" / "report.html").is_file()


def test_a_killed_close_is_reported_and_two_closes_at_once_make_one_version(served, tmp_path):
    workspace = write_workspace(tmp_path, steady_rows())
    command = [*RUNOFF, "close", "--as-of", "2023-06", "--workspace", workspace]
    server = {"PREFECT_API_URL": str(served.api.base_url).rstrip("/")}
    with running(command, tmp_path / "killed.log", **server):
        eventually(lambda: "Checking the data" in (tmp_path / "killed.log").read_text())

    logs = [tmp_path / "first.log", tmp_path / "second.log"]
    with ExitStack() as stack:
        both = [stack.enter_context(running(command, log, **server)) for log in logs]
        assert [process.wait(200) for process in both] == [0, 0], logs[0].read_text()
    printed = "".join(log.read_text() for log in logs)
    for said in ("waiting up to", "stopped before its end", "v1 published", "v1 unchanged"):
        assert printed.count(said) == 1, printed
    states = [run["state_type"] for run in runs(served, name={"any_": ["close 2023-06"]})]
    assert sorted(states) == ["COMPLETED", "COMPLETED", "CRASHED"]
    assert not (workspace / ".runoff" / "prefect").exists()


def test_dask_gives_the_local_figures_although_a_worker_is_killed(served, tmp_path):
    address = f"tcp://127.0.0.1:{free_port()}"
    header = "claim_id,occurred,booked,paid,line"
    rows = [
        (*row[:3], row[3] + position % (7 + line), f"line {line}")
        for line in range(3)
        for position, row in enumerate(steady_rows())
    ]
    local = close_directly(write_workspace(tmp_path / "local", rows, header=header), "2023-12")
    remote = write_workspace(
        tmp_path / "remote", rows, f'[compute]\ndask = "{address}"', header=header
    )
    server = {"PREFECT_API_URL": str(served.api.base_url).rstrip("/")}
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    dask = [sys.executable, "-m", "dask"]

    with ExitStack() as stack:

        def start(name, *command, **variables):
            home = {"PREFECT_HOME": str(tmp_path / name)}
            log = tmp_path / f"{name}.log"
            return stack.enter_context(running(command, log, **home, **variables))

        start("scheduler", *dask, "scheduler", "--port", address.rpartition(":")[2], *loopback)
        worker = [*dask, "worker", address, "--nthreads", "1", "--no-nanny", *loopback]
        workers = {name: start(name, *worker, "--name", name) for name in ("first", "second")}
        client = stack.enter_context(distributed.Client(address, timeout=120))
        client.wait_for_workers(2)
        names = {at: found["name"] for at, found in client.scheduler_info()["workers"].items()}
        command = [*RUNOFF, "close", "--as-of", "2023-12", "--workspace", remote]
        close = start("close", *command, **server)
        busy = eventually(lambda: [at for at, keys in client.processing().items() if keys])
        workers[names[busy[0]]].kill()
        assert close.wait(200) == 0, (tmp_path / "close.log").read_text()

    manifest = json.loads((remote / "closes" / "2023-12" / "v1" / "manifest.json").read_text())
    assert manifest["tables"] == local.manifest.model_dump()["tables"]


def test_a_server_that_does_not_answer_is_named(tmp_path):
    write_workspace(tmp_path, steady_rows())
    nowhere = {"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api"}
    ended = runoff("ingest", "--workspace", tmp_path, code=1, **nowhere)
    assert "PREFECT_API_URL names does not answer" in ended.stderr
    assert "does not answer" in (tmp_path / ".runoff" / "alerts.json").read_text()
