"""Prefect's server as a child process that ends when its parent does, however that ends.

It prints an empty line once it has started, and serves on loopback until its standard input is
closed. The server of `runoff serve` then ends the runs that a killed parent has left.
"""

import asyncio
import os
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import psutil
from filelock import FileLock

from flows.engine import family
from flows.engine.lean_api import lean_api
from flows.engine.records import is_migrated, may_hold_automations, provide_database
from flows.engine.server import SECRET_VARIABLE
from flows.environment import prepare_environment
from tasks.common.guard import Guard, Scope
from tasks.common.process_tuning import lasting

_STOP_SECONDS = 20


def serve(listener: socket.socket, parent: int, *, with_ui: bool) -> None:
    prepare_environment()
    home, port = Path(os.environ["PREFECT_HOME"]), listener.getsockname()[1]
    os.environ["PREFECT_API_URL"] = f"http://127.0.0.1:{port}/api"
    os.environ["PREFECT_SERVER_API_AUTH_STRING"] = os.environ[SECRET_VARIABLE]
    os.environ["PREFECT_UI_API_URL"] = "/api"
    # runoff uses no blocks, and registering them takes seconds. The UI's automations need them.
    for name in ("PREFECT_API_BLOCKS_REGISTER_ON_START", "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION"):
        os.environ.setdefault(name, str(with_ui))
    with FileLock(home / "server.lock"):
        # SQLite cannot resume migrations that were killed, and no run was recorded before them.
        if not (home / "ready").exists():
            provide_database(home / "prefect.db")
        is_lean = not with_ui and not may_hold_automations(home / "prefect.db")
        if is_migrated(home / "prefect.db"):
            os.environ["PREFECT_SERVER_DATABASE_MIGRATE_ON_START"] = "false"
        if is_lean:
            # The service that runs them builds a second copy of the whole API.
            os.environ.setdefault("PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED", "false")
        api = lean_api if is_lean else partial(_whole_api, with_ui=with_ui)
        _run(api, listener, home, parent, with_ui=with_ui)


def _run(
    api: Callable[[], Any], listener: socket.socket, home: Path, parent: int, *, with_ui: bool
) -> None:
    with lasting():
        import uvicorn

        app = Guard(api(), os.environ[SECRET_VARIABLE], _is_api_request)
        config = uvicorn.Config(app, log_level="error", timeout_graceful_shutdown=5)
        server = uvicorn.Server(config)
        # Off the main thread, uvicorn installs no signal handlers of its own.
        loop = asyncio.new_event_loop()
        serve_all = partial(loop.run_until_complete, server.serve([listener]))
        serving = threading.Thread(target=serve_all, daemon=True)
        serving.start()
        while serving.is_alive() and not server.started:
            serving.join(0.02)
    if server.started:
        (home / "ready").touch()
        with suppress(OSError):
            print(flush=True)  # not shown: the parent reads it
    # Only now: on Windows, a pending read of standard input can block the import of a library.
    parent_alive = threading.Thread(target=os.read, args=(sys.stdin.fileno(), 1), daemon=True)
    parent_alive.start()
    runs: set[psutil.Process] = set()
    while parent_alive.is_alive() and serving.is_alive():
        # Noted while the parent lives: nothing tells whose an orphan was.
        if with_ui:
            runs = {run for run in runs if run.is_running()} | family.runs_of(parent, os.getpid())
        parent_alive.join(0.5)
    family.end(runs)
    if with_ui or not (server.started and serving.is_alive()):
        server.should_exit = True
        serving.join()
    else:
        # Its one client has gone, so only the services have to stop. uvicorn would pause twice.
        asyncio.run_coroutine_threadsafe(server.lifespan.shutdown(), loop).result(_STOP_SECONDS)


def _whole_api(*, with_ui: bool) -> Any:
    from prefect.server.api.server import create_app

    return create_app(ephemeral=not with_ui)


def _is_api_request(scope: Scope) -> bool:
    """The rest is the UI's login page and code, and sockets whose first message is the secret."""
    return bool(scope["type"] == "http" and scope["path"].startswith("/api"))
