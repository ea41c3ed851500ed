"""The first screen's answer on what needs attention."""

import polars as pl

from runoff.phrases import phrase
from tasks.close_content import CloseContent
from tasks.report.blocks import Answer
from tasks.report.outline import Rank, first_anchor
from tasks.report.overview.wording import counted, listed, quoted
from tasks.report.sections.notes import doubts, grouped_notes

_QUOTED = 2


def what_needs_attention(close: CloseContent) -> Answer:
    refused, warned, skipped = (grouped_notes(close, x) for x in ("refused", "warning", "skipped"))
    doubted = doubts(close)
    counts = [
        counted(rows.height, english, french, "\u00a0")
        for rows, english, french in (
            (refused, "refusal|refusals", "refus|refus"),
            (warned, "warning|warnings", "avertissement|avertissements"),
            (doubted, "doubt|doubts", "doute|doutes"),
        )
        if rows.height
    ]
    # What bears on the booked reserve is quoted first.
    warned = warned.sort(pl.col("step") != "reserving", maintain_order=True)
    first = pl.concat([warned, refused, doubted], how="diagonal").head(_QUOTED)
    details = [quoted(close, row) for row in first.to_dicts()]
    if skipped.height:
        details.append(
            counted(
                skipped.height,
                "calculation lacks an input.|calculations lack an input.",
                "calcul attend une donnée.|calculs attendent une donnée.",
            )
        )
    return Answer(
        phrase("What needs attention?", "Que faut-il examiner\u00a0?"),
        listed(counts) if counts else phrase("No warning", "Aucun avertissement"),
        details,
        tone="warning" if refused.height or warned.height else "plain" if counts else "good",
        anchor=first_anchor(close, Rank.NOTES),
    )
