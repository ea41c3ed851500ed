"""A whole close at fewer draws, which starts no server and publishes nothing."""

import datetime as dt
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from runoff.errors import RunoffError
from runoff.months import Month
from runoff.phrases import listed, phrase
from schemas.manifest import Manifest
from schemas.settings.root import Settings
from tasks.closing.assembly import assemble
from tasks.closing.kept_lines import gather_lines, unchanged
from tasks.closing.line_work import close_line
from tasks.closing.preliminaries import check_plan, loading_warnings, unended_month
from tasks.closing.publication import publish, warm_up
from tasks.common.helpers import current_helpers
from tasks.common.output import Output
from tasks.common.plan import plan_close
from tasks.inputs.ingest.run import ingest
from warehouse.ledger_summary import summarise
from warehouse.run_lock import only_run
from warehouse.workspace import Workspace

DRAFT_DRAWS = 5_000


def close_draft(
    workspace: Workspace, settings: Settings, valuation: Month, say: Callable[[str], None]
) -> Manifest:
    fewer = settings.close.model_copy(update={"draws": min(settings.close.draws, DRAFT_DRAWS)})
    settings = settings.model_copy(update={"close": fewer})
    with only_run(workspace, settings.compute.queue_timeout, say):
        say(phrase("Loading the sources"))
        loaded = ingest(workspace, settings, as_of=valuation)
        plan = plan_close(workspace, settings, valuation, loaded.result or [])
        say(phrase("Checking the data"))
        # Built first, since the checks and the triangles both read it, side by side.
        summarise(workspace, plan.loads, valuation)
        with ThreadPoolExecutor(1) as thread:
            gathering = thread.submit(gather_lines, plan)
            checked = check_plan(plan)
            if checked.result:
                refusal = phrase("These checks would stop a close:")
                raise RunoffError(listed([refusal, *checked.result], "\n- "))
            say(phrase("Building the triangles"))
        lines, gathered = gathering.result()
        say(phrase("Computing reserves, risk and reinsurance"))
        for line in lines.results:
            say(unchanged(line))
        jobs = lines.to_compute()
        compute = current_helpers().sharing(close_line, list(jobs.values()))
        with ThreadPoolExecutor(settings.compute.workers) as pool:
            results = pool.map(compute, jobs.values())
            warm_up()
            for line, result in zip(jobs, results, strict=True):
                lines.keep(line, result)
        unended = unended_month(valuation, dt.date.today())
        shared: list[Output[Any]] = [unended, loading_warnings(loaded), checked, *gathered]
        return publish(plan, assemble(plan, shared, lines.in_order()), draft=True)
