"""Holds arriving claims files against each other and against the loads that stay in force."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import polars as pl

from runoff.errors import RunoffError
from runoff.grid import GRAIN_MONTHS
from runoff.phrases import listed, phrase
from schemas.manifest import Load
from schemas.settings.root import Settings
from schemas.settings.sources import ClaimsSettings
from tasks.inputs.ingest.case_changes import with_changes_added_up
from tasks.inputs.ingest.clashes import Ledger
from tasks.inputs.ingest.corrections import claim_key, recorded_changes
from tasks.inputs.ingest.file_summary import summary_of
from tasks.inputs.ingest.line_names import LineNames
from tasks.inputs.ingest.running_totals import ask_about_layout
from tasks.inputs.sources.claims.file import ClaimFile
from warehouse.loads import related_claim_rows
from warehouse.parts import Parts
from warehouse.workspace import Workspace

_ROWS_SHOWN = 10
_MOST_LINES = 500
_PERIOD_NAMES = {
    "year": phrase("year", "dates given by"),
    "quarter": phrase("quarter", "dates given by"),
}


def checked_together(
    workspace: Workspace | None,
    files: Sequence[ClaimFile],
    staying: Sequence[tuple[str, Load]],
    settings: ClaimsSettings,
    known_lines: Sequence[str],
    *,
    asks: bool = True,
) -> list[ClaimFile]:
    """The files with every bad row set apart. Refuses if any has more than is tolerated."""
    names = LineNames(known_lines)
    files = [_with_one_spelling(file, names) for file in files]
    rows = _beside_stored(workspace, files, staying)
    if asks and len(files) + len(staying) > 1:
        ask_about_layout(rows, files, settings)
    sources = [name for name, _ in staying] + [file.name for file in files]
    ledger = Ledger(rows, sources, len(staying), settings)
    with ThreadPoolExecutor(1) as pool:
        # Summed on another core, and again only if a file then loses rows.
        summaries = pool.map(summary_of, files)
        (faults, twins), changed = ledger.clashes(), ledger.changed_claims()
    checked = []
    for index, (file, summary) in enumerate(zip(files, summaries, strict=True), len(staying)):
        own = faults.filter(file=index)
        kept = file.without(own)
        formats = (summary if kept is file else summary_of(kept)) | kept.formats
        formats |= _identical_rows(twins.filter(file=index))
        formats |= recorded_changes(changed.filter(file=index), settings)
        if own.height and (own["other_file"] != index).any():
            formats["clashes_with_other_files"] = True
        if "claim_occurred" in own and (own["claim_occurred"] != own["occurred"]).any():
            formats["has_second_accident_dates"] = True
        checked.append(replace(kept, formats=formats))
    refused = [
        file for file in checked if not is_tolerated(file.bad_rows.height, file.rows_read, settings)
    ]
    if refused:
        raise RunoffError(_refusal(refused, settings))
    return with_changes_added_up(checked, claim_key(settings))


def is_tolerated(bad_rows: int, rows_read: int, settings: ClaimsSettings) -> bool:
    return bad_rows == 0 or bad_rows / rows_read <= settings.tolerance


def refuse_coarse_dates(name: str, formats: Mapping[str, Any], settings: Settings) -> None:
    """Years cannot be cut into quarters: every claim would fall in the first or the last."""
    for line in formats["lines"]:
        basis = settings.for_line(line).basis
        origin = "reported" if basis.origin == "report" else "occurred"
        for role in (origin, "booked"):
            precision = formats["precision"].get(role, "day")
            months = GRAIN_MONTHS.get(precision, 1)
            if months > GRAIN_MONTHS[basis.grain]:
                raise RunoffError(
                    phrase(
                        "{file} gives {heading!r} by {period}, too coarse for `basis.grain = "
                        '"{grain}"`. Deliver dates, or widen the grain.',
                        file=name,
                        heading=formats["headings"][role],
                        period=_PERIOD_NAMES[precision],
                        grain=basis.grain,
                    )
                )
            if settings.close.fiscal_year_end % months:
                raise RunoffError(
                    phrase(
                        "{file} gives {heading!r} by calendar {period}, which "
                        "`close.fiscal_year_end` cuts in two. Deliver dates or months.",
                        file=name,
                        heading=formats["headings"][role],
                        period=_PERIOD_NAMES[precision],
                    )
                )


def _with_one_spelling(file: ClaimFile, names: LineNames) -> ClaimFile:
    if next(iter(file.parts))["line"].head(100_000).n_unique() > _MOST_LINES:
        raise RunoffError(
            phrase(
                "{file}: {heading!r} has over {most_lines} different values, so it is not the "
                'line of business. Set `claims.columns.line`, to "" for none.',
                file=file.name,
                heading=file.formats["headings"]["line"],
                most_lines=_MOST_LINES,
            )
        )
    counts = file.parts.gathered(lambda rows: rows["line"].value_counts()).group_by("line").sum()
    if not (respelled := names.respellings(dict(counts.drop_nulls().rows()))):
        return file
    parts = file.parts.changed(lambda rows: rows.with_columns(pl.col("line").replace(respelled)))
    return replace(file, parts=parts, formats=file.formats | {"respelled_lines": respelled})


def _beside_stored(
    workspace: Workspace | None, files: Sequence[ClaimFile], staying: Sequence[tuple[str, Load]]
) -> Parts:
    def numbered(rows: Parts, index: int) -> Parts:
        number = pl.Series("file", [index], pl.Int32)
        # `with_columns` would copy the other columns, to align their chunks.
        return rows.viewed(lambda part: part.hstack([number.new_from_index(0, part.height)]))

    rows = Parts.joined([numbered(x.parts, index) for index, x in enumerate(files, len(staying))])
    if workspace and staying:
        stored = related_claim_rows(workspace, [load for _, load in staying], rows)
        indexes = {load.id: index for index, (_, load) in enumerate(staying)}
        if stored.height:
            filled = {x.name for part in stored for x in part if x.null_count() < len(x)}
            absent = {"load_id", *stored.columns} - (filled - {"load_id"})
            number = pl.col("load_id").replace_strict(indexes, return_dtype=pl.Int32)
            stored = stored.viewed(lambda x: x.with_columns(file=number).drop(absent))
            rows = Parts.joined([stored, rows])
    return rows


def _identical_rows(twins: pl.DataFrame) -> dict[str, Any]:
    if twins.is_empty():
        return {}
    first = twins.sort("source_row").select("first_row", "source_row").row(0)
    return {"identical_rows": {"count": twins.height, "first": list(first)}}


def _refusal(files: Sequence[ClaimFile], settings: ClaimsSettings) -> str:
    lines: list[str] = []
    for file in files[:_ROWS_SHOWN]:
        bad = file.bad_rows
        lines += file.faults(_ROWS_SHOWN)
        if bad.height > 1 or settings.tolerance:
            lines.append(
                phrase(
                    "{file}: {bad_rows:,} of {rows_read:,} rows are bad.",
                    file=file.name,
                    bad_rows=bad.height,
                    rows_read=file.rows_read,
                )
            )
    if any("has_second_accident_dates" in file.formats for file in files):
        lines.append(
            phrase(
                'If an accident date was corrected, set `claims.corrections = "latest"`: the '
                "latest date and line then stand for all of a claim's rows, and no payment is lost."
            )
        )
    if any("clashes_with_other_files" in file.formats for file in files):
        lines.append(
            phrase(
                "If one file replaces another, list the old one under `claims.exclude`, or set "
                '`claims.delivery = "full"` if each holds the whole history. If equal rows in '
                'two files are different payments, set `claims.overlap = "keep"`.'
            )
        )
    if settings.tolerance:
        advice = phrase(
            "Nothing was loaded. Correct the rows, or raise `claims.tolerance` (now {tolerance}).",
            tolerance=f"{settings.tolerance:g}",
        )
    else:
        advice = phrase(
            "Nothing was loaded. Correct the rows, or set `claims.tolerance` to the share of rows "
            "that may go to quarantine."
        )
    return listed([*lines, advice], "\n")
