"""The first screen's answer on the reinsurance."""

import polars as pl

from runoff.phrases import phrase
from schemas.tables.reinsurance import LAYER_PRICES, RENEWAL
from tasks.close_content import CloseContent
from tasks.report.blocks import Answer
from tasks.report.outline import Rank, first_anchor, line_names
from tasks.report.overview.wording import counted, quoted, some_of


def is_the_reinsurance_right(close: CloseContent) -> Answer:
    question = phrase("Is the reinsurance right?", "La réassurance est-elle adaptée\u00a0?")
    verdicts = close.rows(RENEWAL).rename({"verdict": "message", "verdict_fr": "message_fr"})
    judged = verdicts.filter(pl.col("advice") != "none")
    if judged.is_empty():
        missing = phrase("The notes say what to add.", "Les notes indiquent ce qu’il faut ajouter.")
        why = [quoted(close, row) for row in verdicts.head(1).to_dicts()] or [missing]
        headline = phrase("Not assessed", "Non évaluée")
        return Answer(question, headline, why, tone="muted", anchor=first_anchor(close, Rank.NOTES))
    to_review = judged.filter(pl.col("advice") != "keep")
    first = (to_review if to_review.height else judged).row(0, named=True)
    details = [quoted(close, first)]
    if others := to_review["line"].to_list()[1:]:
        details.append(phrase("Also: {lines}.", "Aussi\u00a0: {lines}.", lines=some_of(others)))
    if idle := close.rows(LAYER_PRICES).filter("rarely_reached").height:
        details.append(
            counted(
                idle,
                "layer is almost never reached.|layers are almost never reached.",
                "tranche n’est presque jamais atteinte.|tranches ne sont presque jamais atteintes.",
            )
        )
    if others := [line for line in line_names(close) if line not in judged["line"]]:
        details.append(
            phrase("Not assessed: {lines}.", "Non évaluée\u00a0: {lines}.", lines=some_of(others))
        )
    review = counted(
        to_review.height,
        "programme to review|programmes to review",
        "programme à revoir|programmes à revoir",
    )
    return Answer(
        question,
        review if to_review.height else phrase("Keep it as it is", "À reconduire"),
        details,
        tone="warning" if to_review.height else "good",
        anchor=first_anchor(close, Rank.FRONTIER, first["line"]),
    )
