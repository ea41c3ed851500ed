"""How a command gets to run a flow."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flows import console
from flows.engine.server import server_for_run
from tasks.configuration import open_workspace
from warehouse.run_lock import only_run
from warehouse.workspace import Workspace


@contextmanager
def ready_for_flows(directory: Path, *needed: str) -> Iterator[Workspace]:
    """Hold the workspace and a Prefect server. `needed` modules load while the server starts."""
    workspace, settings = open_workspace(directory)
    with (
        only_run(workspace, settings.compute.queue_timeout, console.progress),
        server_for_run(workspace) as server,
    ):
        console.progress("Starting Prefect")
        for module in needed:
            importlib.import_module(module)
        from flows.engine.task_options import wait_for_records

        server.wait_until_ready()
        try:
            yield workspace
        finally:
            wait_for_records()
