"""Recomputes a close from its archived sources and settings, and reports any difference."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.version import __version__
from schemas.manifest import Manifest
from schemas.tables.close import NOTES
from tasks.audit.comparison import table_changes
from tasks.audit.integrity import altered_files, altered_inputs, altered_loads
from tasks.audit.releases import figures_changed
from tasks.closing.assembly import compute_tables
from tasks.closing.preliminaries import LOADING_STEP, check_plan
from tasks.common.configuration import settings_of
from tasks.common.plan import Plan, package_versions
from tasks.inputs.ingest.rereading import reread
from warehouse import closes
from warehouse.workspace import Workspace

# Another processor or library may round a last digit differently.
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Verification:
    close: str
    files_checked: int
    tables_recomputed: int
    identical: bool
    """To the last bit, and not only within `TOLERANCE`."""
    differences: list[str]
    other_packages: list[str]
    release: str
    """The release of runoff that published the close."""
    hashes_match: bool
    tables_agreeing: list[str]
    """Only for a close of another release, whose sentences and additions are not compared."""


def verify(workspace: Workspace, manifest: Manifest) -> Verification:
    differences = altered_files(workspace, manifest) + altered_inputs(workspace, manifest)
    hashes_match, release = not differences, manifest.packages["runoff"]
    agreeing: list[str] = []
    recomputed: dict[str, pl.DataFrame] = {}
    identical = False
    try:
        stored = _without_loading_notes(closes.read_tables(workspace, manifest))
        with _plan_from_archive(workspace, manifest) as plan:
            recomputed = compute_tables(plan, check_plan(plan))
            differences += altered_loads(workspace, plan.workspace, manifest.inputs)
    except RunoffError as error:
        differences.append(phrase("it could not be recomputed: {error}", error=error))
    else:
        if release == __version__:
            changes = table_changes(stored, recomputed, tolerance=TOLERANCE)
        else:
            by_table = figures_changed(stored, recomputed, TOLERANCE)
            changes = list(filter(None, by_table.values()))
            agreeing = [name for name, change in by_table.items() if change is None]
        differences += [phrase("recomputed {change}", change=change.summary) for change in changes]
        identical = not table_changes(stored, recomputed)
    return Verification(
        manifest.name,
        files_checked=len(manifest.tables) + len(manifest.documents) + len(manifest.inputs),
        tables_recomputed=len(recomputed),
        identical=identical,
        differences=differences,
        release=release,
        hashes_match=hashes_match,
        tables_agreeing=agreeing,
        other_packages=[
            phrase(
                "{package} {then} then, {now} now",
                package=name,
                then=manifest.packages[name],
                now=version,
            )
            for name, version in package_versions().items()
            if manifest.packages.get(name, version) != version
        ],
    )


@contextmanager
def _plan_from_archive(workspace: Workspace, manifest: Manifest) -> Iterator[Plan]:
    """The close's plan, on a temporary warehouse read again from the archived bytes."""
    previous = closes.find(workspace, manifest.previous) if manifest.previous else None
    earlier = [closes.find(workspace, name) for name in manifest.earlier]
    with TemporaryDirectory(prefix="runoff-") as folder:
        rebuilt = replace(workspace, database_file=Path(folder) / "warehouse.duckdb")
        for close in filter(None, (previous, manifest)):
            reread(rebuilt, settings_of(close), close.inputs)
        yield Plan(
            rebuilt, settings_of(manifest), manifest.month, manifest.inputs, previous, earlier
        )


def _without_loading_notes(tables: Mapping[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    return {**tables, NOTES.name: tables[NOTES.name].filter(pl.col("step") != LOADING_STEP)}
