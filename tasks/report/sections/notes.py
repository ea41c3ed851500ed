"""Everything that the close assumed, doubts, skipped or could not compute."""

from collections.abc import Iterator, Sequence

import polars as pl

from runoff.phrases import phrase
from schemas.tables.calibrated import CALIBRATED_FITS
from schemas.tables.close import NOTES
from schemas.tables.diagnostics import DIAGNOSTICS
from tasks.close_content import CloseContent
from tasks.report.blocks import Block, DataTable, Field, Section
from tasks.report.formats import CODE
from tasks.report.heading import style_of
from tasks.report.outline import Rank, close_section, line_names

LEVELS = {
    "refused": phrase("Could not be computed", "Calculs impossibles"),
    "warning": phrase("Warnings", "Avertissements"),
    "skipped": phrase("Skipped: what to add", "Non calculé\u00a0: ce qu’il faut ajouter"),
    "info": phrase("Assumptions and remarks", "Hypothèses et remarques"),
}
_DOUBTS = phrase("Doubts on the reserve", "Doutes sur la provision")
_LOW_SUFFICIENCY = 0.25


def grouped_notes(close: CloseContent, level: str) -> pl.DataFrame:
    """Each message once, with the lines that it concerns."""
    count = len(line_names(close))
    every_line = style_of(close).say(phrase("All lines", "Toutes les branches"))
    lines = pl.col("line").list
    return (
        close.rows(NOTES)
        .filter(pl.col("level") == level)
        .group_by("step", "message", "message_fr", maintain_order=True)
        .agg(pl.col("line").drop_nulls().unique(maintain_order=True))
        # What concerns the whole close, or several lines, comes before each line's own.
        .sort(lines.len() == 1, maintain_order=True)
        .with_columns(
            line=pl.when((lines.len() == count) & (count > 1))
            .then(pl.lit(every_line))
            .when((lines.len() > 0) & (count > 1))
            .then(lines.join(", "))
        )
    )


def doubts(close: CloseContent) -> pl.DataFrame:
    """Reserves that probably fall short, then the doubtful diagnostics, as rows of notes."""
    low = close.rows(CALIBRATED_FITS).filter(pl.col("sufficiency") < _LOW_SUFFICIENCY)
    short = [
        {"line": line, "step": "calibrated", "message": _seldom_enough(chance)}
        for line, chance in low.sort("sufficiency", "line").select("line", "sufficiency").rows()
    ]
    doubtful = close.rows(DIAGNOSTICS).filter(status="doubtful")
    verdicts = doubtful.select("line", message="verdict", message_fr="verdict_fr")
    rows = [
        NOTES.frame(short, level="info"),
        NOTES.frame(verdicts, step="diagnostics", level="info"),
    ]
    return pl.concat(rows).with_columns(line=pl.when(len(line_names(close)) > 1).then("line"))


def _seldom_enough(chance: float) -> str:
    return phrase(
        "The booked reserve suffices in only {chance:.0%} of the calibrated draws.",
        "La provision comptabilisée ne suffit que dans {chance:.0%} des tirages calibrés.",
        chance=chance,
    )


@close_section(Rank.NOTES, phrase("Notes", "Notes"))
def notes(close: CloseContent) -> Iterator[Block]:
    fields = [Field("line"), Field("step", CODE), Field("message")]
    for level, title in LEVELS.items():
        yield counted_section(title, grouped_notes(close, level), fields, folded=level == "info")
        if level == "warning":
            yield counted_section(_DOUBTS, doubts(close), fields)


def counted_section(
    title: str, rows: pl.DataFrame, fields: Sequence[Field], *, folded: bool = False
) -> Section:
    heading = phrase("{title} ({count})", "{title} ({count})", title=title, count=rows.height)
    return Section(heading, [DataTable("", rows, fields, whole=True)], folded=folded)
