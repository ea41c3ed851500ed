"""The close flow: from the sources to a published version."""

from dataclasses import dataclass

import polars as pl
from prefect import flow, runtime

from flows.alerting import Run, alert_on_crash, raise_alerts, watched
from flows.engine.artifacts import show_table
from flows.engine.scheduling import month_of_run
from flows.engine.task_options import announce, as_task, run_task
from flows.engine.workers import workers
from flows.ingest import load_sources
from flows.quality import refuse_if_blocked
from flows.waiting import postpone
from runoff.phrases import phrase
from schemas.manifest import Load, Manifest
from schemas.tables.close import NOTES
from schemas.tables.quality import CHECKS
from tasks.alerts.alert import alerts_of, failed_checks, refusal_alerts, refused_method_alerts
from tasks.closing.assembly import assemble
from tasks.closing.awaited import awaited_inputs
from tasks.closing.kept_lines import KeptLines, gather_lines, unchanged
from tasks.closing.line_work import LineResult, close_line
from tasks.closing.lost_lines import CHECK as LOST_LINE
from tasks.closing.lost_lines import refused_lines
from tasks.closing.preliminaries import check_plan, run_notes
from tasks.closing.publication import publish, warm_up
from tasks.common.headline import line_figures
from tasks.common.helpers import current_helpers, helped
from tasks.common.output import Output
from tasks.common.plan import Plan, plan_close
from tasks.inputs.sources.files import NoFileError
from tasks.inputs.sources.market.http import ServiceError
from warehouse import closes


@dataclass(frozen=True)
class Closed:
    manifest: Manifest
    is_new: bool
    loading_notes: pl.DataFrame


def _run_name() -> str:
    parameters = runtime.flow_run.parameters
    return f"close {month_of_run(parameters.get('workspace', '.'), parameters.get('as_of'))}"


@flow(name="close", flow_run_name=_run_name, persist_result=False, on_crashed=[alert_on_crash])
def close_flow(
    workspace: str = ".", as_of: str | None = None, first_due: str | None = None
) -> Closed:
    """Close `as_of` or, without it, the last month that had ended at the scheduled time.

    A scheduled run whose data is not there yet is postponed, and sets `first_due` for the next.
    """
    valuation = month_of_run(workspace, as_of)
    is_scheduled = as_of is None and runtime.deployment.id is not None
    with watched(workspace, "close", valuation) as run, helped(run.settings.compute.workers):
        try:
            loaded = load_sources(run, valuation)
        except (NoFileError, ServiceError) as error:
            if not is_scheduled:
                raise
            return postpone(valuation, [error.message], run.settings.schedule)
        plan = plan_close(run.workspace, run.settings, valuation, loaded.result or [])
        if is_scheduled and (awaited := awaited_inputs(plan)):
            return postpone(valuation, awaited, run.settings.schedule)
        published = plan.already_published()
        manifest = published or _compute_and_publish(run, plan, loaded)
        figures = line_figures(closes.read_tables(run.workspace, manifest))
        show_table("close-headline", f"Close {manifest.name}", figures)
        return Closed(manifest, published is None, loaded.table(NOTES))


def _compute_and_publish(run: Run, plan: Plan, loaded: Output[list[Load]]) -> Manifest:
    checked = run_task(phrase("Checking the data"), check_plan, plan)
    raise_alerts(run.workspace, run.settings, "close checks", alerts_of(checked))
    refuse_if_blocked(
        checked,
        phrase("{valuation} was not published, because of these checks:", valuation=plan.valuation),
    )
    current_helpers().prepare_started(close_line.__module__)
    kept, gathered = run_task(phrase("Building the triangles"), gather_lines, plan)
    announce(phrase("Computing reserves, risk and reinsurance"))
    lines = _close_lines(run, kept)
    shared = [*run_notes(plan.valuation, loaded), checked, *gathered]
    tables = run_task(phrase("Joining the lines"), assemble, plan, shared, lines)
    missing = refusal_alerts(plan.valuation, refused_lines(tables))
    missing += refused_method_alerts(tables)
    missing += failed_checks(tables[CHECKS.name].filter(check=LOST_LINE))
    raise_alerts(run.workspace, run.settings, "close lines", missing)
    return run_task(phrase("Writing the close and its report"), publish, plan, tables)


def _close_lines(run: Run, lines: KeptLines) -> list[LineResult]:
    for line in lines.results:
        announce(unchanged(line))
        as_task(_reuse_line, line)()

    def keep(line: str, result: LineResult) -> None:
        lines.keep(line, result)
        if len(lines.to_compute()) <= 1:
            current_helpers().prepare_started(publish.__module__)

    warm_up()  # Jobs begun ahead run meanwhile.
    if jobs := lines.to_compute():
        with workers(run.settings.compute) as pool:
            pool.run_all(close_line, jobs, keep)
    return lines.in_order()


def _reuse_line() -> None:
    """So that Prefect's records show every line."""
