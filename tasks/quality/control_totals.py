"""Reads the totals that the accounts give for the ledger."""

import polars as pl

from runoff.errors import RunoffError
from schemas.settings.quality import ControlTotalSettings
from tasks.sources.tabular import RawTable, Words

_DATE_WORDS = "date mois month annee year period periode trimestre quarter arrete exercice"
_RECOVERY_WORDS = "recours recover* recuperation*"
_RESERVE_WORDS = "sap psap reserve* provision* outstanding"
_PERIOD = Words(_DATE_WORDS)
_LINE = Words("line lob branche garantie categorie")
_MEASURES = {
    "paid": Words(
        "paid payment* regl* paye* paiement*",
        unless=f"{_DATE_WORDS} {_RECOVERY_WORDS} {_RESERVE_WORDS}",
    ),
    "recovered": Words(_RECOVERY_WORDS, unless=f"{_DATE_WORDS} {_RESERVE_WORDS}"),
    "case_reserve": Words(_RESERVE_WORDS, unless=f"{_DATE_WORDS} {_RECOVERY_WORDS}"),
}


def read_control_totals(table: RawTable, section: ControlTotalSettings) -> pl.DataFrame:
    """The rows of `core.control_totals`: one for each amount that is filled in."""

    def find(key: str, words: Words, *, required: bool = False) -> str | None:
        chosen = getattr(section.columns, key)
        return table.find(f"columns.{key}", words, chosen=chosen, required=required)

    period, line = find("period", _PERIOD, required=True), find("line", _LINE)
    assert period is not None
    headings = {measure: find(measure, words) for measure, words in _MEASURES.items()}
    if not any(headings.values()):
        raise RunoffError(
            f"{table.name} has no column of payments, recoveries or case reserves among "
            f"{', '.join(table.headings)}. Name one as `control_totals.columns.paid`."
        )
    keys = table.periods(period).with_columns(
        source_row=table.rows, line=table.text(line) if line else pl.lit(None, pl.String)
    )
    return pl.concat(
        keys.with_columns(measure=pl.lit(measure), amount=table.amounts(heading, required=False))
        for measure, heading in headings.items()
        if heading
    ).drop_nulls("amount")
