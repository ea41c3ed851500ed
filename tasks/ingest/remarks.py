"""What an actuary should know of how the inputs were read. It depends on the loads alone."""

from collections.abc import Iterator, Sequence

from runoff.months import Month
from runoff.phrases import phrase
from schemas.manifest import Load
from schemas.settings.root import Settings
from tasks.ingest.ledger_warnings import ledger_warnings
from tasks.output import Output
from tasks.sources.tabular.words import listed
from tasks.sources.volumes import WRITTEN_PREMIUM

_SET_ASIDE = {
    "total_rows": phrase("totals", "totaux"),
    "footnote_rows": phrase("notes", "notes"),
    "comment_rows": phrase("comments", "commentaires"),
    "repeated_heading_rows": phrase("repeated headings", "en-têtes répétés"),
}


def remarks_on(loads: Sequence[Load], settings: Settings, valuation: Month | None) -> Output[None]:
    output: Output[None] = Output("ingest")
    ordered = sorted(loads, key=lambda load: (load.kind, load.source, load.reading))
    output.warn(ledger_warnings([load for load in ordered if load.kind == "claims"], valuation))
    for load in ordered:
        output.warn(_written_premium(load))
        for remark in _rows_set_aside(load):
            output.note("info", remark)
    return output


def _written_premium(load: Load) -> Iterator[str]:
    role = {"premium": "amount", "triangles": "premium"}.get(load.kind)
    if role and WRITTEN_PREMIUM.match(heading := load.formats["headings"].get(role, "")):
        yield phrase(
            "{name}: {heading!r} is written premium, and is used as if it were earned.",
            "{name} : {heading!r} est une prime émise, utilisée comme si elle était acquise.",
            name=load.source,
            heading=heading,
        )


def _rows_set_aside(load: Load) -> Iterator[str]:
    for key, what in _SET_ASIDE.items():
        if rows := load.formats.get(key):
            yield phrase(
                "{name}: rows left out as {what} ({count:,}): {rows}.",
                "{name} : lignes écartées comme {what} ({count:,}) : {rows}.",
                name=load.source,
                what=what,
                count=rows["count"],
                rows=listed(rows["first"]),
            )
    for written, kept in load.formats.get("respelled_lines", {}).items():
        yield phrase(
            "{name}: the line {written!r} is read as {kept!r}.",
            "{name} : la branche {written!r} est lue comme {kept!r}.",
            name=load.source,
            written=written,
            kept=kept,
        )
    totals = load.formats.get("totals", {})
    if totals.get("rows_quarantined"):
        yield phrase(
            "{name}: {bad:,} of {read:,} rows, paying {paid:,.2f}, are in `raw.quarantine`.",
            "{name} : {bad:,} lignes sur {read:,}, pour {paid:,.2f} de règlements, sont dans "
            "`raw.quarantine`.",
            name=load.source,
            bad=totals["rows_quarantined"],
            read=totals["rows_read"],
            paid=float(totals["paid_quarantined"]),
        )
