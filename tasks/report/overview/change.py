"""The first screen's answer on the change since the previous close."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import phrase
from schemas.tables.change import BRIDGE
from tasks.close_content import CloseContent
from tasks.report.blocks import Answer
from tasks.report.formats import CHANGE, percent, written
from tasks.report.labels import label
from tasks.report.outline import Rank, first_anchor, line_names
from tasks.report.overview.lines import total
from tasks.report.overview.wording import listed, money, some_of

_LEVELS = ("opening", "closing")


def what_changed(close: CloseContent) -> Answer:
    question = phrase("What changed, and why?", "Qu’est-ce qui a changé, et pourquoi\u00a0?")
    bridge = close.rows(BRIDGE)
    if close.manifest.previous is None:
        detail = phrase(
            "There is no earlier close to compare with. The next one will explain its change.",
            "Aucun arrêté antérieur à comparer. Le prochain expliquera sa variation.",
        )
        return Answer(question, phrase("First close", "Premier arrêté"), [detail], tone="muted")
    if bridge.is_empty():
        detail = phrase("The notes say why.", "Les notes en donnent la raison.")
        headline = phrase("Not analysed", "Non analysé")
        anchor = first_anchor(close, Rank.NOTES)
        return Answer(question, headline, [detail], tone="muted", anchor=anchor)
    amounts = {
        str(cause): total(rows["reserve"]) or 0.0
        for (cause,), rows in bridge.group_by("cause", maintain_order=True)
    }
    return Answer(
        question,
        money(close, amounts["closing"] - amounts["opening"], CHANGE),
        list(_explanation(close, amounts)),
        anchor=first_anchor(close, Rank.BRIDGE, bridge["line"][0]),
    )


def _explanation(close: CloseContent, amounts: dict[str, float]) -> Iterator[str]:
    opening = amounts["opening"]
    growth = amounts["closing"] / opening - 1 if opening > 0 else None
    yield phrase(
        "{growth} on the booked reserve of {previous}.",
        "{growth} sur la provision comptabilisée de {previous}.",
        growth=phrase("Change", "Variation")
        if growth is None
        else written(growth, percent(1, signed=True)),
        previous=close.manifest.previous,
    )
    format = CHANGE.fitted_to(amounts.values())
    causes = [
        phrase(
            "{cause}\u00a0{amount}",
            "{cause}\u00a0{amount}",
            cause=label(cause),
            amount=written(amount, format),
        )
        for cause, amount in amounts.items()
        if cause not in _LEVELS and round(amount, format.decimals)
    ]
    yield listed(causes, "\u00a0· ")
    bridged = close.rows(BRIDGE).select(pl.col("line").unique())["line"]
    if others := [line for line in line_names(close) if line not in bridged]:
        yield phrase("Not counted: {lines}.", "Hors {lines}.", lines=some_of(others))
