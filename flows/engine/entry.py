"""How a command gets to run a flow."""

import importlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from pathlib import Path

from flows import console
from flows.engine.head_start import forget_outcomes
from flows.engine.server import server_for_run
from runoff.errors import RunoffError
from runoff.months import Month
from runoff.phrases import phrase
from schemas.settings.root import Settings
from tasks.common.configuration import find_workspace, open_workspace
from tasks.common.helpers import helped
from tasks.common.process_tuning import lasting
from warehouse.run_lock import only_run
from warehouse.workspace import Workspace

_MODULES = {"ingest": "ingest", "check": "quality", "close": "close", "backtest": "backtest"}


@contextmanager
def ready_for(flow: str, directory: Path, valuation: Month | None = None) -> Iterator[Workspace]:
    """Hold the workspace and a Prefect server for the flow that a command of this name runs."""
    with _alerting(find_workspace(directory), None, flow, valuation):
        workspace, settings = open_workspace(directory)
    with ExitStack() as held:
        with _alerting(workspace, settings, flow, valuation):
            timeout = settings.compute.queue_timeout
            held.enter_context(only_run(workspace, timeout, console.progress))
            server = held.enter_context(server_for_run(workspace))
            console.progress(phrase("Starting Prefect"))
            held.enter_context(helped(settings.compute.workers))
            if flow in ("check", "close"):
                from tasks.inputs.quality.suite import prepare_suite

                prepare_suite(workspace, valuation if flow == "close" else None)
            # Imported while the server starts: both take seconds.
            with lasting():
                importlib.import_module(f"flows.{_MODULES[flow]}")
            ahead: AbstractContextManager[None] = nullcontext()
            if flow == "close" and valuation is not None and server.is_own:
                from flows.close_ahead import close_started

                held.callback(forget_outcomes)
                ahead = close_started(workspace, settings, valuation)
            with ahead:
                server.wait_until_ready()
        from flows.engine.task_options import wait_for_records

        held.callback(wait_for_records)
        yield workspace


@contextmanager
def _alerting(
    workspace: Workspace, settings: Settings | None, flow: str, valuation: Month | None
) -> Iterator[None]:
    """A run that fails before its flow starts alerts like one that fails within it."""
    try:
        yield
    except (RunoffError, OSError) as error:
        from tasks.alerts.alert import cause_of, failure_alert
        from tasks.alerts.dispatch import send_alerts

        alert = failure_alert(flow, valuation, cause_of(error))
        for problem in send_alerts(workspace, settings, flow, [alert]).problems:
            console.warn(problem)
        raise
