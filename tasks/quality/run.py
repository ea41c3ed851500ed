"""Runs every check on the loads, as of a valuation month."""

import json

from runoff.months import Month
from runoff.phrases import phrase
from schemas.manifest import Load, Manifest
from schemas.settings.root import Settings
from schemas.tables.close import NOTES
from schemas.tables.quality import CHECKS, CONTROL_TOTALS
from tasks.output import Output
from tasks.quality.completeness import completeness
from tasks.quality.evidence import Evidence
from tasks.quality.history import against_history
from tasks.quality.ledger_state import back_dated, negative_case_reserves
from tasks.quality.sources import quarantined_rows, stale_indices
from tasks.quality.ties import control_coverage, tie_out
from tasks.quality.verdicts import Verdict, judge
from warehouse import quality
from warehouse.workspace import Workspace


def check(
    workspace: Workspace,
    settings: Settings,
    loads: list[Load],
    valuation: Month | None,
    published: list[Manifest],
) -> Output[list[str]]:
    """The result holds the messages of the checks that block.

    Without a `valuation`, the month of the latest movement is checked.
    """
    output: Output[list[str]] = Output("checks", result=[])
    month = valuation or quality.last_booked_month(workspace, loads)
    if month is None:
        output.note("skipped", phrase("No claims are loaded.", "Aucun sinistre n’est chargé."))
        return output
    earlier = [manifest for manifest in published if manifest.month < month]
    previous = max(earlier, key=lambda manifest: (manifest.as_of, manifest.version), default=None)
    evidence = Evidence(workspace, settings, loads, month, previous)
    ties = tie_out(evidence)
    measurements = [
        *against_history(evidence),
        *completeness(evidence),
        *negative_case_reserves(evidence),
        *back_dated(evidence),
        *(tie.measurement() for tie in ties),
        *control_coverage(evidence, ties),
        *quarantined_rows(evidence),
        *stale_indices(evidence),
    ]
    verdicts = judge(measurements, settings, month)
    output.add(CHECKS, [verdict.row() for verdict in verdicts])
    output.add(CONTROL_TOTALS, [tie.row() for tie in ties])
    _add_notes(output, verdicts, evidence)
    output.result = [_blocking(v, evidence) for v in verdicts if v.status == "block"]
    return output


def _add_notes(output: Output[list[str]], verdicts: list[Verdict], evidence: Evidence) -> None:
    warnings = [{"line": v.line, "message": v.message} for v in verdicts if v.status == "warning"]
    output.add(NOTES, warnings, step=output.step, level="warning")
    used = [verdict.waiver for verdict in verdicts]
    for waiver in evidence.settings.waivers:
        if waiver.is_in_force(evidence.valuation) and waiver not in used:
            unused = phrase(
                "The waiver of `{check}` covers no failed check in this close.",
                "La dérogation à `{check}` ne couvre aucun contrôle en échec dans cet arrêté.",
                check=waiver.check,
            )
            output.note("info", unused)
    if evidence.periods and evidence.settings.control_totals is None:
        untied = phrase(
            "The ledger is not tied to the accounts. Add `[control_totals]`.",
            "Les mouvements ne sont pas rapprochés de la comptabilité. Ajoutez `[control_totals]`.",
        )
        output.note("skipped", untied)


def _blocking(verdict: Verdict, evidence: Evidence) -> str:
    keys = {"check": verdict.check, "month": str(evidence.valuation)}
    # Settings may only name a line that is in the data.
    if verdict.line is not None and verdict.line in evidence.periods:
        keys["line"] = verdict.line
    waiver = ", ".join(f"{key} = {json.dumps(v, ensure_ascii=False)}" for key, v in keys.items())
    where = f"{verdict.line}: " if verdict.line else ""
    return (
        f"{where}{verdict.message} If the data is right, add [[waivers]] with {waiver} "
        "and a reason."
    )
