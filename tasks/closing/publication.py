"""Publishes a computed close with its report and its Excel pack."""

from collections.abc import Mapping

import polars as pl

from schemas.manifest import Manifest
from tasks.close_content import CloseContent
from tasks.closing.plan import Plan
from tasks.report.html import write_report
from tasks.report.pack import write_pack
from warehouse import closes


def publish(plan: Plan, tables: Mapping[str, pl.DataFrame]) -> Manifest:
    def content(manifest: Manifest) -> CloseContent:
        return CloseContent(manifest, plan.settings, tables)

    return closes.publish(
        plan.workspace,
        plan.manifest(),
        tables,
        {
            closes.REPORT_FILE: lambda manifest, path: write_report(content(manifest), path),
            closes.PACK_FILE: lambda manifest, path: write_pack(content(manifest), path),
        },
    )
