"""Loads made before values were judged keep their reading, with a warning if it is in doubt."""

from collections.abc import Iterator

from runoff.errors import RunoffError
from runoff.phrases import discreet, in_language, phrase, stored
from runoff.version import __version__
from schemas.manifest import Load
from schemas.settings.sources import ClaimsSettings
from tasks.inputs.ingest.changes import File
from tasks.inputs.sources.claims.file import JUDGED, read_claim_file
from tasks.inputs.sources.claims.headings import MONEY_ROLES, fits
from tasks.inputs.sources.claims.known_words import is_plain
from tasks.inputs.sources.claims.questions import settings_lines
from warehouse.loads import reading_hash
from warehouse.memos import Memo
from warehouse.parts import Scratch
from warehouse.workspace import Workspace


def doubts_about(
    workspace: Workspace, file: File, load: Load, settings: ClaimsSettings
) -> list[str]:
    """The file is judged once for given settings, and the answer is remembered."""
    if JUDGED in load.formats:
        return []
    stated = settings.model_dump(mode="json", exclude_unset=True)
    doubts = _doubts(file, load, settings, Scratch(workspace.state))
    return remembered(workspace, doubts, file.name, file.sha256, load.formats["headings"], stated)


def remembered(workspace: Workspace, doubts: Iterator[str], *grounds: object) -> list[str]:
    """`doubts` is only run if they have not yet been raised on the same `grounds`."""
    memo, key = Memo(workspace, "readings"), reading_hash(__version__, *grounds)
    if memo.get(key) is None:
        memo.set(key, [[*_languages(doubt), *_languages(discreet(doubt))] for doubt in doubts])
    return [stored(english, french, stored(*brief)) for english, french, *brief in memo.get(key)]


def _languages(text: str) -> tuple[str, str]:
    return in_language(text, "en"), in_language(text, "fr")


def _doubts(file: File, load: Load, settings: ClaimsSettings, scratch: Scratch) -> Iterator[str]:
    kept = phrase("{file} keeps the reading of its load, which is now in doubt.", file=file.name)
    then = load.formats["headings"]
    unchecked = _written_by_init(settings)
    columns = settings.columns.model_copy(update=dict.fromkeys(unchecked))
    try:
        today = read_claim_file(
            file.content, file.name, settings.model_copy(update={"columns": columns}), None, scratch
        )
    except RunoffError as question:
        doubt = question.message
    else:
        now = today.formats["headings"]
        differing = [role for role in sorted({*then, *now}) if then.get(role) != now.get(role)]
        if not differing:
            return
        doubt = phrase(
            "Today it would be read with {new_lines}. Set that, or confirm with {old_lines}.",
            new_lines=settings_lines({f"columns.{x}": now.get(x, "") for x in differing}),
            old_lines=settings_lines({f"columns.{x}": then.get(x, "") for x in differing}),
        )
    if unchecked:
        doubt += " " + phrase(
            "If the columns that runoff.toml names are right, state `claims.layout` to confirm "
            "them."
        )
    yield kept + " " + doubt


def _written_by_init(settings: ClaimsSettings) -> list[str]:
    """The first release wrote its own matches into the settings, so they are nobody's answer."""
    if "layout" in settings.model_fields_set:
        return []
    named = {role: getattr(settings.columns, role) for role in MONEY_ROLES}
    return [role for role, x in named.items() if x and fits(x, role) and not is_plain(x, role)]
