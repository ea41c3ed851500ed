"""Small sources that arrive already summed: triangles, premium, exposure and control totals.

The loads in force are exactly the files that the settings name now.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import polars as pl

from runoff.errors import RunoffError
from runoff.phrases import phrase
from schemas.manifest import Load
from schemas.rows.summaries import TRIANGLE_CELL, VOLUME_ROW, beside_earlier_period
from schemas.rows.wording import per_row, sentence_in
from schemas.settings.books import EarlierReturn
from schemas.settings.files import FileFormat
from schemas.settings.quality import ControlTotalSettings
from schemas.settings.root import Settings
from schemas.settings.section import Section
from schemas.settings.sources import TriangleSettings, VolumeSettings
from tasks.inputs.ingest.changes import Changes, File, distinct_files, no_file
from tasks.inputs.ingest.earlier_readings import remembered
from tasks.inputs.ingest.line_names import LineNames
from tasks.inputs.sources.control_totals import read_control_totals
from tasks.inputs.sources.filed_return import KIND as RETURN
from tasks.inputs.sources.filed_return import read_return
from tasks.inputs.sources.files import matching_files
from tasks.inputs.sources.kinds import KIND_NAMES
from tasks.inputs.sources.tabular.source import Source
from tasks.inputs.sources.tabular.words import quotations
from tasks.inputs.sources.triangles.measures import read_triangles
from tasks.inputs.sources.triangles.opening import with_tables_listed
from tasks.inputs.sources.volumes import read_volumes
from warehouse.loads import Delivery, Tables, reading_hash
from warehouse.workspace import Workspace

KINDS = ("triangles", "premium", "exposure", "control_totals", RETURN)

_CELLS, _VOLUMES = "core.triangle_cells", "core.volumes"
_RULES = "rules"
"""Absent from the formats of the loads that release 0.1.0 made."""
_Section = TypeVar("_Section", bound=FileFormat)
_Contents = tuple[Tables, dict[str, Any]]


@dataclass(frozen=True)
class Reader:
    """One section of the settings."""

    kind: str
    key: str
    pattern: str
    reading: str
    parse: Callable[[File, Mapping[str, Any] | None], _Contents]

    def read(self, file: File, recorded: Mapping[str, Any] | None = None) -> _Contents:
        """`recorded` are the formats of a load of this file, whose reading is then kept."""
        tables, formats = self.parse(file, recorded)
        return tables, formats | {_RULES: 2}


def update_summaries(
    workspace: Workspace,
    settings: Settings,
    in_force: Sequence[Load],
    ledger_lines: Sequence[str],
    changes: Changes,
) -> None:
    wanted: list[tuple[Reader, File]] = []
    for reader in readers(settings, ledger_lines):
        if not (paths := matching_files(workspace.root, reader.pattern)):
            raise no_file(workspace, f"{reader.key}.path", reader.pattern)
        wanted += [(reader, file) for file in distinct_files(paths, changes)]
    keys = [(reader.kind, file.sha256, reader.reading) for reader, file in wanted]
    loaded = {(x.kind, x.sha256, x.reading): x for x in in_force if x.kind in KINDS}
    changes.supersede += [load.id for key, load in loaded.items() if key not in keys]
    recorded = {key: load.formats for key, load in loaded.items()}
    for (reader, file), key in zip(wanted, keys, strict=True):
        if key in recorded and _RULES not in recorded[key]:
            doubts = _doubts(reader, file, recorded[key])
            changes.warnings += remembered(workspace, doubts, reader.key, file.name, *key)
    if sorted(keys) == sorted(loaded):
        return
    # Unchanged files are read again, because a new one could repeat their rows.
    deliveries = [
        Delivery(
            x.kind,
            file.name,
            file.content,
            file.sha256,
            x.reading,
            *x.read(file, recorded.get(key)),
        )
        for (x, file), key in zip(wanted, keys, strict=True)
    ]
    _refuse_repeats(deliveries)
    for key, delivery in zip(keys, deliveries, strict=True):
        if key not in loaded:
            changes.deliveries.append(replace(delivery, tables=stored_tables(delivery.tables)))


def _doubts(reader: Reader, file: File, recorded: Mapping[str, Any]) -> Iterator[str]:
    """If today's rules would read a file otherwise than its load did."""
    try:
        then, now = (stored_tables(reader.read(file, x)[0]) for x in (recorded, None))
        if then.keys() == now.keys() and all(_same_rows(then[name], now[name]) for name in then):
            return
        doubt: str = phrase("It would now give other figures or dates.")
    except RunoffError as refusal:
        doubt = refusal.message
    yield phrase(
        "{file} keeps the reading of an earlier release, which is now in doubt. {doubt} To read it "
        'anew, change any setting of `{key}`, for example by adding range = "A1:ZZ".',
        file=file.name,
        doubt=doubt,
        key=reader.key,
    )


def _same_rows(one: pl.DataFrame, other: pl.DataFrame) -> bool:
    return one.sort(one.columns).equals(other.sort(one.columns))


def _as_recorded(section: _Section, recorded: Mapping[str, Any] | None) -> _Section:
    return (
        section.model_copy(update={"encoding": recorded.get("encoding")}) if recorded else section
    )


def _is_first_release(recorded: Mapping[str, Any] | None) -> bool:
    return recorded is not None and _RULES not in recorded


def stored_tables(tables: Tables) -> Tables:
    return {
        name: rows.drop("place", "place_fr", strict=False)
        for name, rows in tables.items()
        if rows.width
    }


def readers(settings: Settings, ledger_lines: Sequence[str]) -> Iterator[Reader]:
    year_end = settings.close.fiscal_year_end
    lines = sorted({*ledger_lines, *(entry.line for entry in settings.triangles)})

    def reader(kind: str, key: str, section: Any, read: Callable[..., Any], *facts: Any) -> Reader:
        reading = reading_hash(_reading_keys(section), *facts)
        return Reader(kind, key, section.path, reading, partial(read, key, section, *facts))

    for position, entry in enumerate(settings.triangles, 1):
        yield reader("triangles", f"triangles[{position}]", entry, _triangles, year_end)
    for measure in ("premium", "exposure"):
        if section := getattr(settings, measure):
            yield reader(measure, measure, section, _volumes, year_end, lines)
    if totals := settings.control_totals:
        yield reader("control_totals", "control_totals", totals, _control_totals, year_end, lines)
    if filed := settings.returns.last_year:
        yield reader(RETURN, "returns.last_year", filed, _filed_return)


def _reading_keys(section: Section) -> dict[str, Any]:
    return section.model_dump(mode="json", exclude={"path"}, exclude_defaults=True)


def _triangles(
    key: str, entry: TriangleSettings, year_end: int, file: File, recorded: Mapping[str, Any] | None
) -> _Contents:
    read = read_triangles(
        file.content,
        file.name,
        _as_recorded(entry, recorded),
        setting=f"{key}.",
        fiscal_year_end=year_end,
        as_first_released=_is_first_release(recorded),
    )
    return {_CELLS: read.cells, _VOLUMES: read.volumes}, read.formats


def _volumes(
    measure: str,
    section: VolumeSettings,
    year_end: int,
    lines: list[str],
    file: File,
    recorded: Mapping[str, Any] | None,
) -> _Contents:
    try:
        rows, formats = read_volumes(
            file.content,
            file.name,
            measure,
            _as_recorded(section, recorded),
            year_end,
            as_first_released=_is_first_release(recorded),
        )
    except RunoffError as refusal:
        source = Source(file.content, file.name, section, f"{measure}.")
        raise with_tables_listed(refusal, source) from refusal
    if rows["line"].has_nulls():
        if len(lines) != 1:
            raise RunoffError(
                phrase(
                    "{file} does not say which line its {volume} is for, among {lines}. Add a "
                    "column `line`, or set `{measure}.line`.",
                    file=file.name,
                    volume=KIND_NAMES[measure],
                    measure=measure,
                    lines=quotations(lines),
                )
            )
        rows = rows.with_columns(line=pl.lit(lines[0]))
    return {_VOLUMES: rows.with_columns(LineNames(lines).unify(rows["line"])[0])}, formats


def _control_totals(
    key: str,
    section: ControlTotalSettings,
    year_end: int,
    lines: list[str],
    file: File,
    recorded: Mapping[str, Any] | None,
) -> _Contents:
    rows, formats = read_control_totals(
        file.content, file.name, _as_recorded(section, recorded), year_end
    )
    rows = rows.with_columns(LineNames(lines).unify(rows["line"])[0])
    return {"core.control_totals": rows}, formats


def _filed_return(
    key: str, section: EarlierReturn, file: File, recorded: Mapping[str, Any] | None
) -> _Contents:
    """Its few cells are not stored: the close reads them from the archive."""
    return {}, read_return(file.content, file.name, section)[1]


def _refuse_repeats(deliveries: Sequence[Delivery]) -> None:
    if len(filed := [x.source for x in deliveries if x.kind == RETURN]) > 1:
        raise RunoffError(
            phrase(
                "`returns.last_year.path` matches several files ({files}). Name one.",
                files=quotations(filed),
            )
        )
    cells = [
        delivery.tables[_CELLS].with_columns(per_row("place", delivery.source), entry=index)
        for index, delivery in enumerate(deliveries)
        if _CELLS in delivery.tables
    ]
    if cells:
        rows = pl.concat(cells)
        _refuse_first(rows, TRIANGLE_CELL.breaches(rows))
    volumes = [
        rows.with_columns(entry=index if delivery.kind == "triangles" else -1)
        for index, delivery in enumerate(deliveries)
        if (rows := delivery.tables.get(_VOLUMES, pl.DataFrame())).height
    ]
    if volumes:
        rows = beside_earlier_period(pl.concat(volumes, how="diagonal"))
        _refuse_first(rows, VOLUME_ROW.breaches(rows))


def _refuse_first(rows: pl.DataFrame, breaches: pl.DataFrame) -> None:
    for breach in breaches.head(1).to_dicts():
        raise RunoffError(
            phrase(
                "{place}: {reason}. Nothing was loaded.",
                place=sentence_in(rows.row(breach["position"], named=True), "place"),
                reason=sentence_in(breach, "reason"),
            )
        )
