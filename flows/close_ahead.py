"""The close flow's steps up to the lines, begun while the command's own server starts."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from flows import console
from flows.alerting import marked_as_running
from flows.engine.head_start import begin_ahead, run_ahead
from runoff.months import Month
from runoff.phrases import phrase
from schemas.settings.root import Settings
from tasks.closing.kept_lines import gather_lines
from tasks.closing.line_work import close_line, warm_up
from tasks.closing.preliminaries import check_plan
from tasks.common.helpers import current_helpers
from tasks.common.plan import plan_close
from tasks.inputs.ingest.run import ingest
from warehouse.ledger_summary import summarise
from warehouse.workspace import Workspace


def start_close(workspace: Workspace, settings: Settings, valuation: Month) -> None:
    """It decides nothing: whatever stops it, the flow meets and reports."""
    # The mark of a killed run is for the flow to find.
    if workspace.running.exists():
        return
    current_helpers().prepare_started(close_line.__module__)
    with suppress(Exception), marked_as_running(workspace, "close", valuation):
        console.progress(phrase("Loading the sources"))
        loaded = run_ahead(ingest, workspace, settings, as_of=valuation)
        if loaded is None:
            return
        plan = plan_close(workspace, settings, valuation, loaded.result or [])
        if plan.already_published():
            return
        console.progress(phrase("Checking the data"))
        # Built first, since the checks and the triangles both read it, side by side.
        summarise(workspace, plan.loads, valuation)
        # The checks mostly wait for their verdicts. If one blocks, the triangles are never used.
        with ThreadPoolExecutor(1) as thread:
            checking = thread.submit(run_ahead, check_plan, plan)
            console.progress(phrase("Building the triangles"))
            gathered = run_ahead(gather_lines, plan)
            jobs = list(gathered[0].to_compute().values()) if gathered else []
            if jobs and not checking.done():
                warm_up()
        checked = checking.result()
        if checked and not checked.result and not settings.compute.dask:
            begin_ahead(close_line, jobs, settings.compute.workers)
