"""Published closes: immutable folders, read without the warehouse's lock."""

import io
import json
import re
from collections import UserDict
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import polars as pl
from pydantic import ValidationError

from runoff.errors import RunoffError
from runoff.months import Month
from runoff.phrases import phrase
from schemas.manifest import CLOSE_FORMAT, Manifest, StoredTable
from warehouse import approvals
from warehouse.archive import has_hash
from warehouse.files import folder_built_aside, sha256_of
from warehouse.workspace import Workspace

MANIFEST_FILE = "manifest.json"
REPORT_FILE = "report.html"
PACK_FILE = "close.xlsx"
SUMMARY_FILE = "summary.pdf"
JOURNAL_FILE = "journal.csv"


def folder_of(workspace: Workspace, manifest: Manifest) -> Path:
    if manifest.is_draft:
        return workspace.draft_closes / manifest.as_of
    return workspace.closes / manifest.as_of / f"v{manifest.version}"


def closed_months(workspace: Workspace) -> list[Month]:
    names = (folder.name for folder in workspace.closes.glob("*"))
    months = sorted(Month.parse(name) for name in names if re.fullmatch(r"\d{4}-\d\d", name))
    return [month for month in months if versions(workspace, month)]


def versions(workspace: Workspace, month: Month) -> list[int]:
    names = (folder.name for folder in (workspace.closes / str(month)).glob("v*"))
    return sorted(int(name[1:]) for name in names if re.fullmatch(r"v\d+", name))


def all_closes(workspace: Workspace) -> list[Manifest]:
    return [
        read_manifest(workspace, month, version)
        for month in closed_months(workspace)
        for version in versions(workspace, month)
    ]


def next_version(workspace: Workspace, month: Month) -> int:
    """Never that of a deleted version which was approved: its approval would pass on."""
    signed = [approval.version for approval in approvals.approvals(workspace, month)]
    return max([*versions(workspace, month), *signed], default=0) + 1


def official_version(workspace: Workspace, month: Month) -> int:
    """The version approved last or, while none is approved, the latest."""
    signed = approvals.approvals(workspace, month)
    return signed[-1].version if signed else versions(workspace, month)[-1]


def official_closes(workspace: Workspace, *, before: Month) -> list[Manifest]:
    """One for each earlier month that was closed, oldest first."""
    months = (month for month in closed_months(workspace) if month < before)
    return [read_manifest(workspace, month, official_version(workspace, month)) for month in months]


def find(workspace: Workspace, name: str, *, latest: bool = False) -> Manifest:
    """The close named `2023-12/v2`. A bare month means its official version, or its `latest`."""
    month_text, _, version_text = name.replace("\\", "/").partition("/")
    month = Month.parse(month_text)
    known = {f"v{version}": version for version in versions(workspace, month)}
    if not known or (version_text and version_text not in known):
        published = ", ".join(manifest.name for manifest in all_closes(workspace)) or phrase(
            "none", "closes"
        )
        raise RunoffError(
            phrase(
                "There is no close {name} in {root}. Published: {published}.",
                name=name,
                root=workspace.root,
                published=published,
            )
        )
    if version_text:
        return read_manifest(workspace, month, known[version_text])
    version = max(known.values()) if latest else official_version(workspace, month)
    return read_manifest(workspace, month, version)


def read_manifest(workspace: Workspace, month: Month, version: int) -> Manifest:
    path = workspace.closes / str(month) / f"v{version}" / MANIFEST_FILE
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        if record["format_version"] > CLOSE_FORMAT:
            raise RunoffError(
                phrase(
                    "{path} has format {version}, written by a newer runoff; this one reads up to "
                    "format {supported}. Upgrade runoff.",
                    path=path,
                    version=record["format_version"],
                    supported=CLOSE_FORMAT,
                )
            )
        manifest = Manifest.model_validate(record)
    except (OSError, ValueError, KeyError, TypeError, ValidationError) as error:
        raise RunoffError(
            phrase("{path} is missing or damaged. Restore it from a backup.", path=path)
        ) from error
    if folder_of(workspace, manifest) != path.parent:
        raise RunoffError(
            phrase(
                "{path} describes {close}. Put its folder back in its place.",
                path=path,
                close=manifest.name,
            )
        )
    return manifest


def damaged_tables(folder: Path, tables: Mapping[str, StoredTable]) -> dict[str, Path]:
    """The tables of a close or a backtest that are no longer what was published."""
    paths = {name: folder / f"{name}.parquet" for name in tables}
    return {name: path for name, path in paths.items() if not has_hash(path, tables[name].sha256)}


def damage(workspace: Workspace, manifest: Manifest) -> list[str]:
    paths = damaged_tables(folder_of(workspace, manifest), manifest.tables).values()
    return [damage_to(manifest.name, path) for path in paths]


def damage_to(close: str, path: Path) -> str:
    return phrase(
        "{close} is damaged: {path} is missing or was changed after publication. Restore it from "
        "a backup, or publish a new version.",
        close=close,
        path=path,
    )


def read_table(workspace: Workspace, manifest: Manifest, name: str) -> pl.DataFrame:
    """A stored table, refused if it is no longer what was published."""
    return pl.read_parquet(_sound_content(workspace, manifest, name), parallel="none")


def read_tables(workspace: Workspace, manifest: Manifest) -> Mapping[str, pl.DataFrame]:
    """All are checked now, and each is parsed when it is first used."""
    return _Tables({name: _sound_content(workspace, manifest, name) for name in manifest.tables})


def _sound_content(workspace: Workspace, manifest: Manifest, name: str) -> bytes:
    path = folder_of(workspace, manifest) / f"{name}.parquet"
    content = path.read_bytes() if path.is_file() else b""
    if sha256_of(content) != manifest.tables[name].sha256:
        raise RunoffError(damage_to(manifest.name, path))
    return content


class _Tables(UserDict[str, Any]):
    def __getitem__(self, name: str) -> pl.DataFrame:
        if isinstance(self.data[name], bytes):
            self.data[name] = pl.read_parquet(self.data[name], parallel="none")
        table: pl.DataFrame = self.data[name]
        return table


def write_tables(folder: Path, tables: Mapping[str, pl.DataFrame]) -> dict[str, StoredTable]:
    stored = {}
    for name, rows in sorted(tables.items()):
        # Through memory, so that a full disk raises the operating system's own error.
        buffer = io.BytesIO()
        rows.rechunk().write_parquet(buffer)
        (folder / f"{name}.parquet").write_bytes(buffer.getvalue())
        stored[name] = StoredTable(rows=rows.height, sha256=sha256_of(buffer.getvalue()))
    return stored


def publish(
    workspace: Workspace,
    manifest: Manifest,
    tables: Mapping[str, pl.DataFrame],
    write_documents: Callable[[Manifest, Path], Iterable[str]] = lambda *_: (),
) -> Manifest:
    """Write the close aside and rename it into place. Returns its manifest with the hashes.

    `write_documents` is given the folder, and returns the names of the files that it wrote there.
    """
    target = folder_of(workspace, manifest)
    with folder_built_aside(workspace, target, replacing=manifest.is_draft) as draft:
        manifest = manifest.model_copy(update={"tables": write_tables(draft, tables)})
        hashes = {name: sha256_of(draft / name) for name in write_documents(manifest, draft)}
        manifest = manifest.model_copy(update={"documents": hashes})
        (draft / MANIFEST_FILE).write_text(manifest.model_dump_json(indent=2), encoding="utf-8")
    return manifest
