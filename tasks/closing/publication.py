"""Publishes a computed close with its documents."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from runoff.errors import RunoffError
from runoff.phrases import listed, phrase
from schemas.manifest import DRAFT, Manifest
from tasks.closing.lost_lines import blocking_losses
from tasks.common.helpers import current_helpers
from tasks.common.plan import Plan
from tasks.render.markup import macros
from tasks.report.backtest_content import latest_backtest
from tasks.report.content import CloseContent
from tasks.report.html import write_report
from tasks.report.journal_csv import write_csv
from tasks.report.outline import entries
from tasks.report.pack import pack_of
from tasks.report.summary import summary_of
from warehouse import closes


def publish(plan: Plan, tables: Mapping[str, pl.DataFrame], *, draft: bool = False) -> Manifest:
    """A draft replaces the month's last one, and has no document but the report."""
    if losses := blocking_losses(plan, tables):
        refusal = phrase(
            "{valuation} was not published, because of these checks:", valuation=plan.valuation
        )
        raise RunoffError(listed([refusal, *losses], "\n- "))
    try:
        backtest, fault = latest_backtest(plan.workspace), ""
    except RunoffError as error:
        backtest, fault = None, error.message

    def write_documents(manifest: Manifest, folder: Path) -> list[str]:
        content = CloseContent(manifest, plan.settings, tables, backtest, fault)
        if draft:
            write_report(content, folder / closes.REPORT_FILE, lent=slice(0, None, 2))
            return [closes.REPORT_FILE]
        others = current_helpers().beside(_others, content)
        write_report(content, folder / closes.REPORT_FILE, lent=slice(3, None, 4))
        for name, document in (written := others()).items():
            (folder / name).write_bytes(document)
        write_csv(content, folder / closes.JOURNAL_FILE)
        return [closes.REPORT_FILE, *written, closes.JOURNAL_FILE]

    manifest = plan.manifest().model_copy(update={"backtest": backtest and backtest.manifest.name})
    if draft:
        manifest = manifest.model_copy(update={"version": DRAFT})
    return closes.publish(plan.workspace, manifest, tables, write_documents)


def warm_up() -> None:
    """For a process that is waiting for the lines."""
    entries()
    macros()


def _others(content: CloseContent) -> dict[str, bytes]:
    return {closes.PACK_FILE: pack_of(content), closes.SUMMARY_FILE: summary_of(content)}
