"""What an actuary should know of how the inputs were read. It depends on the loads alone."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from runoff.errors import RunoffError
from runoff.grid import GRAIN_MONTHS
from runoff.months import Month
from runoff.phrases import phrase
from schemas.manifest import Load
from schemas.settings.root import Settings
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
    claims = [load for load in ordered if load.kind == "claims"]
    for load in claims:
        output.warn(_doubts(load))
        output.warn(_coarse_bookings(load, valuation))
    output.warn(_uneven_columns(claims))
    for load in ordered:
        output.warn(_written_premium(load))
        for remark in _rows_set_aside(load):
            output.note("info", remark)
    return output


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
                    f"{name} gives {formats['headings'][role]!r} by {precision}, too coarse for "
                    f'`basis.grain = "{basis.grain}"`. Deliver dates, or widen the grain.'
                )
            if settings.close.fiscal_year_end % months:
                raise RunoffError(
                    f"{name} gives {formats['headings'][role]!r} by calendar {precision}, which "
                    "`close.fiscal_year_end` cuts in two. Deliver dates or months."
                )


def _doubts(load: Load) -> Iterator[str]:
    formats, name = load.formats, load.source
    if twins := formats.get("identical_rows"):
        yield phrase(
            "{name}: rows identical to another in the columns read ({count:,}), such as rows "
            "{first} and {second}, are all kept, since no movement id tells them apart.",
            "{name} : les lignes identiques à une autre dans les colonnes lues ({count:,}), comme "
            "les lignes {first} et {second}, sont toutes conservées, faute d’identifiant de "
            "mouvement pour les distinguer.",
            name=name,
            count=twins["count"],
            first=twins["first"][0],
            second=twins["first"][1],
        )
    if stated := formats.get("stated_total"):
        yield phrase(
            "{name}: its total row says {stated:,.2f}, but its rows add up to {read:,.2f}.",
            "{name} : sa ligne de total indique {stated:,.2f}, mais la somme de ses lignes est "
            "{read:,.2f}.",
            name=name,
            stated=float(stated),
            read=float(formats["totals"]["paid_read"]),
        )
    if short := formats.get("short_rows"):
        yield phrase(
            "{name}: rows with fewer cells than headings ({count:,}), such as row {row}, are read "
            "as if their last cells were blank.",
            "{name} : les lignes ayant moins de cellules que d’en-têtes ({count:,}), comme la "
            "ligne {row}, sont lues comme si leurs dernières cellules étaient vides.",
            name=name,
            count=short["count"],
            row=short["first"][0],
        )
    if Decimal(formats.get("recovered", 0)) < 0:
        yield phrase(
            "{name}: recoveries add up to a negative amount, which raises the net cost. "
            "A recovery received should be positive.",
            "{name} : la somme des recours est négative, ce qui alourdit la charge nette. "
            "Un recours encaissé doit être positif.",
            name=name,
        )
    if not load.rows:
        yield phrase("{name} has no rows.", "{name} ne contient aucune ligne.", name=name)


def _coarse_bookings(load: Load, valuation: Month | None) -> Iterator[str]:
    months = GRAIN_MONTHS.get(load.formats["precision"]["booked"], 1)
    if valuation and valuation.month % months and load.formats["last_booked"] > str(valuation):
        yield phrase(
            "{name} books by year or quarter, so none of the period that {valuation} falls in is "
            "counted, and the reserve is distorted. Close at the end of a period.",
            "{name} comptabilise par année ou par trimestre : rien de la période contenant "
            "{valuation} n’est compté, ce qui fausse la provision. Clôturez en fin de période.",
            name=load.source,
            valuation=valuation,
        )


def _uneven_columns(claims: Sequence[Load]) -> Iterator[str]:
    for role in ("line", "claim_id", "recovered", "case_reserve"):
        lacking = [load.source for load in claims if role not in load.formats["headings"]]
        if 0 < len(lacking) < len(claims):
            yield phrase(
                "No `{role}` column was found in {names}, unlike in the other claims files.",
                "Aucune colonne `{role}` n’a été trouvée dans {names}, contrairement aux autres "
                "fichiers de sinistres.",
                role=role,
                names=listed(lacking, 3),
            )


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
