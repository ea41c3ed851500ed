"""Everything that the close assumed, skipped or could not compute."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import phrase
from schemas.tables.close import NOTES
from tasks.close_content import CloseContent
from tasks.report.blocks import Block, DataTable, Field, Section
from tasks.report.formats import CODE
from tasks.report.heading import style_of
from tasks.report.outline import Rank, close_section, line_names

_GROUPS = {
    "refused": phrase("Could not be computed", "Calculs impossibles"),
    "warning": phrase("Warnings", "Avertissements"),
    "skipped": phrase("Skipped: what to add", "Non calculé\u00a0: ce qu’il faut ajouter"),
    "info": phrase("Assumptions and remarks", "Hypothèses et remarques"),
}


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
        .with_columns(
            line=pl.when((lines.len() == count) & (count > 1))
            .then(pl.lit(every_line))
            .when((lines.len() > 0) & (count > 1))
            .then(lines.join(", "))
        )
    )


@close_section(Rank.NOTES, phrase("Notes", "Notes"))
def notes(close: CloseContent) -> Iterator[Block]:
    fields = [Field("line"), Field("step", CODE), Field("message")]
    for level, title in _GROUPS.items():
        rows = grouped_notes(close, level)
        heading = phrase("{title} ({count})", "{title} ({count})", title=title, count=rows.height)
        yield Section(heading, [DataTable("", rows, fields, whole=True)], folded=level == "info")
