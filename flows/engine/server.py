"""Gives a command a Prefect server: the user's, that of `runoff serve`, or one of its own.

Prefect reads its settings when it is imported, so import the flows inside these blocks.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flows.engine import access, server_port
from flows.engine.proxy import exempt_loopback
from runoff.errors import RunoffError
from runoff.phrases import phrase
from tasks.common.guard import new_secret
from warehouse.workspace import Workspace

SECRET_VARIABLE = "PREFECT_API_AUTH_STRING"
_START_SECONDS = 300

_QUIET = {
    "PREFECT_LOGGING_LEVEL": "INFO",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_TO_API_WHEN_MISSING_FLOW": "ignore",
}
_SERVER_ONLY = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
}


class Server:
    def __init__(self, url: str, process: subprocess.Popen[str] | None, log: Path) -> None:
        self.url, self._process, self._log = url, process, log

    @property
    def is_own(self) -> bool:
        """Whether it starts and ends with this command."""
        return self._process is not None

    @property
    def process_id(self) -> int:
        assert self._process is not None
        return self._process.pid

    def wait_until_ready(self) -> None:
        """Call it after the slow imports, which then overlap with the server's start."""
        import httpx
        from prefect.client.orchestration import get_client

        if self._process is None:
            with get_client(sync_client=True) as client:
                fault = client.api_healthcheck()
            if isinstance(fault, httpx.HTTPStatusError) and fault.response.status_code == 401:
                raise RunoffError(
                    phrase(
                        "The Prefect server that PREFECT_API_URL names asks for its secret. Put "
                        "it in PREFECT_API_AUTH_STRING, or unset PREFECT_API_URL."
                    )
                )
            if fault is not None:
                raise RunoffError(
                    phrase(
                        "The Prefect server that PREFECT_API_URL names does not answer ({error}). "
                        "Start it, or unset PREFECT_API_URL.",
                        error=type(fault).__name__,
                    )
                )
            return
        # Its second line says that it has started. If it fails to, its output ends.
        assert self._process.stdout is not None
        limit = threading.Timer(_START_SECONDS, self._process.kill)
        limit.daemon = True
        limit.start()
        has_started = self._process.stdout.readline()
        limit.cancel()
        if not has_started:
            raise RunoffError(phrase("Prefect's server did not start. See {log}.", log=self._log))


@contextmanager
def server_for_run(workspace: Workspace) -> Iterator[Server]:
    named, served = os.environ.get("PREFECT_API_URL"), access.served_url(workspace)
    if served and (not named or named.rstrip("/").replace("localhost", "127.0.0.1") == served):
        _keep_state_in(workspace)
        yield _connect(workspace, served, access.served_secret(workspace))
    elif named:
        yield _connect(workspace, named, None)
    else:
        with _own_server(workspace, new_secret(), port=0, with_ui=False) as server:
            yield server


@contextmanager
def server_with_ui(workspace: Workspace, port: int) -> Iterator[Server]:
    """The server of `runoff serve`, which other commands in the workspace then use."""
    secret = new_secret()
    with access.serving(workspace), _own_server(workspace, secret, port=port, with_ui=True) as own:
        access.advertise(workspace, own.url, secret)
        yield own


@contextmanager
def _own_server(workspace: Workspace, secret: str, *, port: int, with_ui: bool) -> Iterator[Server]:
    home = _keep_state_in(workspace)
    arguments = [str(port), "ui" if with_ui else "api", str(os.getpid())]
    command = [sys.executable, "-P", "-m", server_port.__name__, *arguments]
    # Other users can read a process's arguments, but not its environment.
    own = {"PREFECT_UI_ENABLED": str(with_ui), SECRET_VARIABLE: secret}
    with (home / "server.log").open("w", encoding="utf-8") as log:
        process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            env=os.environ | _SERVER_ONLY | own,
        )
    assert process.stdin is not None and process.stdout is not None
    try:
        answer = process.stdout.readline().strip()
        if answer == server_port.PORT_TAKEN:
            raise RunoffError(
                phrase("Port {port} is in use. Choose another with --port.", port=port)
            )
        if not answer.isdigit():
            raise RunoffError(
                phrase("Prefect's server did not start. See {log}.", log=home / "server.log")
            )
        # It is of this very installation.
        os.environ.setdefault("PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED", "false")
        yield _connect(workspace, f"http://127.0.0.1:{answer}/api", secret, process)
    finally:
        process.stdin.close()
        _wait_for_end(process)


def _connect(
    workspace: Workspace, url: str, secret: str | None, process: subprocess.Popen[str] | None = None
) -> Server:
    for name, value in _QUIET.items():
        os.environ.setdefault(name, value)
    os.environ["PREFECT_API_URL"] = url
    if secret:
        os.environ[SECRET_VARIABLE] = secret
    return Server(url, process, _home(workspace) / "server.log")


def _keep_state_in(workspace: Workspace) -> Path:
    home = _home(workspace)
    home.mkdir(parents=True, exist_ok=True)
    os.environ["PREFECT_HOME"] = str(home)
    os.environ["PREFECT_UI_STATIC_DIRECTORY"] = str(home / "ui")
    exempt_loopback()
    return home


def _home(workspace: Workspace) -> Path:
    return workspace.state / "prefect"


def _wait_for_end(process: subprocess.Popen[str]) -> None:
    try:
        process.wait(timeout=30)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
