"""A whole close whose changed lines have fewer draws. It needs no server, and is no version."""

import operator
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from runoff.errors import RunoffError
from runoff.months import Month
from runoff.phrases import listed, phrase
from schemas.manifest import Manifest
from schemas.settings.root import Settings
from schemas.tables.close import NOTES
from tasks.closing.assembly import assemble
from tasks.closing.gathering import LineJob
from tasks.closing.kept_lines import unchanged
from tasks.closing.line_work import close_line
from tasks.closing.preliminaries import LOADING_STEP, run_notes
from tasks.closing.publication import publish, warm_up
from tasks.closing.side_by_side import check_and_gather
from tasks.common.helpers import current_helpers
from tasks.common.output import Output
from tasks.common.plan import plan_close
from tasks.inputs.ingest.run import ingest
from warehouse.run_lock import only_run
from warehouse.workspace import Workspace

DRAFT_DRAWS = 5_000


def close_draft(
    workspace: Workspace, settings: Settings, valuation: Month, say: Callable[[str], None]
) -> Manifest:
    with only_run(workspace, settings.compute.queue_timeout, say):
        say(phrase("Loading the sources"))
        loaded = ingest(workspace, settings, as_of=valuation)
        plan = plan_close(workspace, settings, valuation, loaded.result or [])
        checked, built = check_and_gather(plan, say, operator.call)
        if built is None:
            refusal = phrase("These checks would stop a close:")
            raise RunoffError(listed([refusal, *(checked.result or [])], "\n- "))
        lines, gathered = built
        of_a_close = _of_a_close(list(lines.results) if settings.close.draws > DRAFT_DRAWS else [])
        lines.look_up([_lighter(job) for job in lines.to_compute().values()])
        plan = replace(plan, settings=_with_fewer_draws(settings))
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
        shared = [*run_notes(valuation, loaded), of_a_close, checked, *gathered]
        return publish(plan, assemble(plan, shared, lines.in_order()), draft=True)


def _with_fewer_draws(settings: Settings) -> Settings:
    fewer = settings.close.model_copy(update={"draws": min(settings.close.draws, DRAFT_DRAWS)})
    return settings.model_copy(update={"close": fewer})


def _lighter(job: LineJob) -> LineJob:
    settings = _with_fewer_draws(job.context.settings)
    return replace(job, context=replace(job.context, settings=settings))


def _of_a_close(lines: list[str]) -> Output[None]:
    output: Output[None] = Output(LOADING_STEP)
    message = phrase("Nothing has changed since a close computed it, so it keeps all its draws.")
    rows = [{"line": line, "message": message} for line in lines]
    output.add(NOTES, rows, step=output.step, level="info")
    return output
