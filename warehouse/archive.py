"""The bytes of every source ever loaded, kept under their SHA-256."""

import shutil
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from runoff.errors import RunoffError
from runoff.phrases import phrase
from schemas.manifest import Load
from warehouse.files import file_built_aside, private_folder, sha256_of
from warehouse.memos import Hashes
from warehouse.workspace import Workspace

EXTRACT = "archived_extract"
"""In a load's formats, the hash of what was archived in place of the whole source."""


def archived(workspace: Workspace, sha256: str) -> Path:
    return workspace.archive / sha256


def has_hash(path: Path, sha256: str) -> bool:
    return path.is_file() and sha256_of(path) == sha256


def copy_of(workspace: Workspace, load: Load) -> Path:
    """Where the load is archived. The file's name is its hash."""
    return archived(workspace, load.formats.get(EXTRACT, load.sha256))


def is_intact(workspace: Workspace, load: Load) -> bool:
    copy = copy_of(workspace, load)
    return has_hash(copy, copy.name)


def sound_copy(workspace: Workspace, load: Load) -> Path:
    if not is_intact(workspace, load):
        raise RunoffError(damage_to(workspace, load))
    return copy_of(workspace, load)


def damage_to(workspace: Workspace, load: Load) -> str:
    return phrase(
        "The archived copy of {file} is missing or damaged. Restore {path} from a backup, or put "
        "the file back as it was loaded and run `runoff ingest`.",
        file=load.source,
        path=copy_of(workspace, load),
    )


def repair(
    workspace: Workspace, loads: Iterable[Load], hash_of: Callable[[Path], str] = sha256_of
) -> tuple[list[str], list[Load]]:
    """Restore damaged copies from the sources that still match.

    Returns what was done, and the loads that stay damaged.
    """
    news: list[str] = []
    damaged = []
    for load in loads:
        copy = copy_of(workspace, load)
        if copy.is_file() and hash_of(copy) == copy.name:
            continue
        if source := _matching_source(workspace, load):
            keep(workspace, source, load.sha256)
            repaired = phrase(
                "The archived copy of {file} was missing or damaged, and was restored from {path}.",
                file=load.source,
                path=source,
            )
            news.append(repaired)
        else:
            damaged.append(load)
    return news, damaged


def _matching_source(workspace: Workspace, load: Load) -> Path | None:
    """Under its name, or under another in the same folder."""
    source = workspace.root / load.source
    if EXTRACT not in load.formats:
        for path in (source, *source.parent.glob(f"*{source.suffix}")):
            with suppress(OSError):
                if has_hash(path, load.sha256):
                    return path
    return None


def keep(workspace: Workspace, content: Path | bytes, sha256: str) -> None:
    target = archived(workspace, sha256)
    if has_hash(target, sha256):
        return
    private_folder(workspace.archive)
    hashes = Hashes(workspace, trusting=False)
    with file_built_aside(target) as draft:
        if isinstance(content, bytes):
            draft.write_bytes(content)
        else:
            shutil.copyfile(content, draft)
            # A source that has not been written since it was hashed spares hashing its copy.
            if (hashes.known(content) or sha256_of(draft)) != sha256:
                raise RunoffError(
                    phrase(
                        "{content} changed while it was being read. Load it again.", content=content
                    )
                )
    hashes.written(target, sha256)
