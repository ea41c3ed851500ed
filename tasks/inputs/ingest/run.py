"""Reads and validates every source, and only then changes the warehouse."""

from runoff.months import Month
from runoff.phrases import phrase
from schemas.manifest import Load
from schemas.settings.errors import SettingsError
from schemas.settings.root import Settings
from tasks.common.output import Output
from tasks.inputs.ingest.changes import Changes
from tasks.inputs.ingest.claim_checks import refuse_coarse_dates
from tasks.inputs.ingest.claims import KIND as CLAIMS
from tasks.inputs.ingest.claims import ClaimsUpdate
from tasks.inputs.ingest.queried import doubts_of_order, with_query_run
from tasks.inputs.ingest.recovery import recover_loads
from tasks.inputs.ingest.summaries import update_summaries
from tasks.inputs.market.deliveries import market_deliveries
from tasks.inputs.sources.kinds import KIND_NAMES
from warehouse import archive
from warehouse.loads import Delivery, load_history, loads_in_force, store
from warehouse.memos import Hashes
from warehouse.workspace import SETTINGS_FILE, Workspace


def ingest(
    workspace: Workspace, settings: Settings, *, as_of: Month | None = None
) -> Output[list[Load]]:
    """Bring the warehouse up to date, all or nothing. The result is the loads in force.

    The notes tell what this run did. What bears on the figures is in `remarks_on`.
    For the close of a month, `as_of`, files that have not been written since are not hashed again.
    """
    if settings.claims is None and not settings.triangles:
        raise SettingsError(
            phrase(
                '{settings_file} names no claims. Add [claims] with path = "claims/*.csv", or '
                "[[triangles]].",
                settings_file=SETTINGS_FILE,
            )
        )
    claims = settings.claims and with_query_run(workspace, settings.claims)
    warnings = recover_loads(workspace)
    changes, lines = Changes(Hashes(workspace, trusting=as_of is not None), warnings=warnings), []
    history = load_history(workspace)
    in_force = [record.load for record in history if record.is_in_force]
    repairs, damaged = archive.repair(workspace, in_force, changes.hash_of)
    changes.warnings += repairs
    if claims:
        lines = ClaimsUpdate(workspace, claims, history, changes, damaged).plan()
    else:
        changes.supersede += [load.id for load in in_force if load.kind == CLAIMS]
    sources: list[Load | Delivery] = [x for x in in_force if x.id not in changes.supersede]
    sources += [delivery for delivery in changes.deliveries if not delivery.is_superseded]
    for source in sources:
        if source.kind == CLAIMS:
            refuse_coarse_dates(source.source, source.formats, settings)
    update_summaries(workspace, settings, in_force, lines, changes)
    market = market_deliveries(workspace, settings, in_force, as_of)
    if market.result:
        changes.deliveries += market.result.deliveries
        changes.supersede += market.result.supersede
    store(workspace, changes.deliveries, changes.supersede, changes.renamed)
    loads = loads_in_force(workspace) if changes.deliveries or changes.supersede else in_force
    output = Output("ingest", result=loads, parts=market.parts)
    for load in loads:
        if load not in in_force:
            output.note(
                "info",
                phrase(
                    "Loaded {file} as {kind}: {rows:,} rows.",
                    file=load.source,
                    kind=KIND_NAMES.get(load.kind, load.kind),
                    rows=load.rows,
                ),
            )
    for news in dict.fromkeys(changes.news):
        output.note("info", news)
    output.warn(changes.warnings)
    output.warn(archive.damage_to(workspace, load) for load in damaged if load in loads)
    output.warn(doubts_of_order(workspace, loads))
    return output
