"""The close flow's steps up to the lines, begun while the command's own server starts."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from flows import console
from flows.alerting import marked_as_running
from flows.engine.head_start import begin_ahead, run_ahead, say_ahead
from runoff.months import Month
from runoff.phrases import phrase
from schemas.settings.root import Settings
from tasks.closing.line_work import close_line
from tasks.closing.side_by_side import check_and_gather
from tasks.common.helpers import current_helpers
from tasks.common.plan import plan_close
from tasks.inputs.ingest.run import ingest
from warehouse.workspace import Workspace


@contextmanager
def close_started(workspace: Workspace, settings: Settings, valuation: Month) -> Iterator[None]:
    """It decides nothing: whatever stops it, the flow meets and reports."""
    with ExitStack() as held:
        # The mark of a killed run is for the flow to find.
        if not workspace.running.exists():
            with suppress(Exception):
                held.enter_context(marked_as_running(workspace, "close", valuation))
                _start(workspace, settings, valuation)
        yield


def _start(workspace: Workspace, settings: Settings, valuation: Month) -> None:
    current_helpers().prepare_started(close_line.__module__)
    console.progress(phrase("Loading the sources"))
    if (loaded := run_ahead(ingest, workspace, settings, as_of=valuation)) is None:
        return
    plan = plan_close(workspace, settings, valuation, loaded.result or [])
    if plan.already_published():
        return
    _, built = check_and_gather(plan, console.progress, run_ahead)
    if built and not settings.compute.dask:
        say_ahead(phrase("Computing reserves, risk and reinsurance"))
        begin_ahead(close_line, list(built[0].to_compute().values()), settings.compute.workers)
