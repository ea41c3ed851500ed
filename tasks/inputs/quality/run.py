"""Runs every check on the loads, as of a valuation month."""

import datetime as dt

from runoff.months import Month
from runoff.phrases import phrase
from schemas.manifest import Load, Manifest
from schemas.settings.root import Settings
from schemas.tables.close import NOTES
from schemas.tables.quality import CHECKS, CONTROL_TOTALS
from tasks.common.cache import Cache
from tasks.common.output import Output
from tasks.inputs.quality.completeness import completeness
from tasks.inputs.quality.evidence import Evidence
from tasks.inputs.quality.history import against_history
from tasks.inputs.quality.ledger_state import back_dated, negative_case_reserves
from tasks.inputs.quality.sources import quarantined_rows, stale_indices
from tasks.inputs.quality.ties import control_coverage, tie_out
from tasks.inputs.quality.verdicts import Verdict, how_to_waive, judge
from tasks.inputs.sources.periods import last_whole_month
from warehouse import quality
from warehouse.connection import reading
from warehouse.ledger_summary import summarise
from warehouse.workspace import Workspace


def check(
    workspace: Workspace,
    settings: Settings,
    loads: list[Load],
    valuation: Month | None,
    published: list[Manifest],
) -> Output[list[str]]:
    """The result holds the messages of the checks that block.

    Without a `valuation`, the ledger's last whole month is checked.
    """
    output: Output[list[str]] = Output("checks", result=[])
    month = valuation or latest_month(workspace, loads)
    if month is None:
        output.note("skipped", phrase("No claims are loaded."))
        return output
    summarise(workspace, loads, month)
    evidence = Evidence(workspace, settings, loads, month, _last_by(month.plus(-1), published))
    # While one connection is open, the others share its instance and its cache.
    with reading(workspace):
        ties = tie_out(evidence)
        measurements = [
            *against_history(evidence),
            *completeness(evidence),
            *negative_case_reserves(evidence),
            *back_dated(evidence, _last_by(month, published)),
            *(tie.measurement() for tie in ties),
            *control_coverage(evidence, ties),
            *quarantined_rows(evidence),
            *stale_indices(evidence),
        ]
    verdicts = judge(measurements, settings, month, Cache.of(workspace))
    output.add(CHECKS, [verdict.row() for verdict in verdicts])
    output.add(CONTROL_TOTALS, [tie.row() for tie in ties])
    _add_notes(output, verdicts, evidence)
    output.result = [
        how_to_waive(v.check, v.line, v.message or "", month, lines_in_data=evidence.periods)
        for v in verdicts
        if v.status == "block"
    ]
    return output


def _last_by(month: Month, published: list[Manifest]) -> Manifest | None:
    closed = [manifest for manifest in published if manifest.month <= month]
    return max(closed, key=lambda manifest: (manifest.as_of, manifest.version), default=None)


def latest_month(workspace: Workspace, loads: list[Load]) -> Month | None:
    """A month in progress would look thin, and raise a new alert every day."""
    days = quality.booking_days(workspace, loads)
    return last_whole_month(days, dt.datetime.now(dt.UTC)) if len(days) else None


def _add_notes(output: Output[list[str]], verdicts: list[Verdict], evidence: Evidence) -> None:
    warnings = [{"line": v.line, "message": v.message} for v in verdicts if v.status == "warning"]
    output.add(NOTES, warnings, step=output.step, level="warning")
    used = [verdict.waiver for verdict in verdicts]
    # `lost_line` is judged later, on the results.
    for waiver in evidence.settings.waivers:
        if (
            waiver.is_in_force(evidence.valuation)
            and waiver not in used
            and waiver.check != "lost_line"
        ):
            unused = phrase(
                "The waiver of `{check}` covers no failed check in this close.", check=waiver.check
            )
            output.note("info", unused)
    if evidence.periods and evidence.settings.control_totals is None:
        untied = phrase("The ledger is not tied to the accounts. Add `[control_totals]`.")
        output.note("skipped", untied)
