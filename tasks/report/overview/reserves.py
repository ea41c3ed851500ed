"""The first screen's answers on the reserve."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import counted, listed, phrase
from schemas.tables.reserving import BOOKED
from tasks.common.headline import diversified_scr, has_cessions
from tasks.common.labels import label
from tasks.render.blocks import Answer, Tone
from tasks.render.formats import CHANGE, PERCENT, written
from tasks.report.content import CloseContent
from tasks.report.outline import Rank, first_anchor
from tasks.report.overview.basis import basis_sentences
from tasks.report.overview.lines import by_line, total
from tasks.report.overview.position import cession_sentences
from tasks.report.wording import money, some_of

_NOT_COMPUTED = phrase("Not computed")


def what_is_booked(close: CloseContent) -> Answer:
    lines = by_line(close)
    reserve, missing = total(lines["reserve"]), _lacking(lines, "reserve")
    return Answer(
        phrase("What is booked?"),
        _NOT_COMPUTED if reserve is None else money(close, reserve),
        [*missing, *_booked_details(close, lines.drop_nulls("reserve"))],
        tone="bad" if missing else "plain",
        anchor=first_anchor(close, Rank.METHODS),
    )


def _booked_details(close: CloseContent, lines: pl.DataFrame) -> Iterator[str]:
    if lines.is_empty():
        return
    booked = close.rows(BOOKED)
    # The selections are given line by line; here they would only name the chain ladder twice.
    methods = booked["method"].replace("selected_chain_ladder", "chain_ladder")
    names = [label(name) for name in methods.unique(maintain_order=True)]
    yield phrase(
        "Undiscounted, before reinsurance, for {lines}. Method{s}: {methods}.",
        lines=counted(lines.height, "{count:,} line", "{count:,} lines"),
        s="s" * (len(names) > 1),
        methods=some_of(names, "\u00a0· "),
    )
    yield from basis_sentences(close)
    yield from cession_sentences(close)
    if booked["overridden"].any():
        yield phrase(
            "Overrides change the model’s figure by {amount}.",
            amount=money(close, total(lines["reserve"] - lines["model_reserve"]), CHANGE),
        )
    if not lines["best_estimate"].has_nulls():
        yield phrase(
            "Discounted, the gross best estimate is {amount}.",
            amount=money(close, total(lines["best_estimate"])),
        )


def how_uncertain(close: CloseContent) -> Answer:
    question = phrase("How uncertain is it?")
    lines, anchor = by_line(close), first_anchor(close, Rank.CAPITAL)
    scr = total(lines["scr"])
    if scr is None:
        why = phrase("The notes say why.")
        return Answer(question, _NOT_COMPUTED, [why, *_mack_range(lines)], tone="muted")
    meaning = phrase("Reserve SCR: the worsening within a year that is exceeded once in 200 years")
    ending: str = "."
    if lines["scr"].count() > 1:
        ending = phrase(", before diversification.")
        if (diversified := diversified_scr(close.tables)) is not None:
            scr = diversified
            ending = phrase(", after diversification.")
    details = [
        listed([meaning, ending], ""),
        *_lacking(lines, "scr"),
        *_before_reinsurance(close, lines),
        *(_with_underwriting(close) or _mack_range(lines)),
    ]
    tone: Tone = "warning" if lines["scr"].has_nulls() else "plain"
    return Answer(question, money(close, scr), details, tone=tone, anchor=anchor)


def _before_reinsurance(close: CloseContent, lines: pl.DataFrame) -> Iterator[str]:
    if not has_cessions(close.tables):
        return
    simulated = lines.drop_nulls("scr")
    if unknown := simulated.filter(pl.col("net_scr").is_null())["line"].to_list():
        yield phrase(
            "It is gross where the ceded reserve is unknown: {lines}.", lines=some_of(unknown)
        )
    else:
        yield phrase(
            "It is net of reinsurance. Gross, and before any diversification, it is {scr}.",
            scr=money(close, total(lines["gross_scr"])),
        )


def _with_underwriting(close: CloseContent) -> list[str]:
    if (scr := diversified_scr(close.tables, "combined")) is None:
        return []
    return [
        phrase(
            "With next year’s underwriting risk, the diversified SCR is {scr}.",
            scr=money(close, scr),
        )
    ]


def _mack_range(lines: pl.DataFrame) -> Iterator[str]:
    ranked = (
        lines.filter(pl.col("mack_reserve") > 0)
        .select("line", share=pl.col("std_error") / pl.col("mack_reserve"))
        .sort("share", "line")
    )
    if ranked.height == 1:
        yield phrase(
            "Mack’s standard error is {share} of the chain-ladder reserve of {line}.",
            share=written(ranked["share"][0], PERCENT),
            line=ranked["line"][0] if lines.height > 1 else phrase("the line"),
        )
    elif ranked.height:
        yield phrase(
            "Mack’s standard error runs from {low} ({safest}) to {high} ({riskiest}).",
            low=written(ranked["share"][0], PERCENT),
            high=written(ranked["share"][-1], PERCENT),
            safest=ranked["line"][0],
            riskiest=ranked["line"][-1],
        )


def _lacking(lines: pl.DataFrame, figure: str) -> list[str]:
    names = lines.filter(pl.col(figure).is_null())["line"].to_list()
    warning = phrase("Incomplete: nothing could be computed for {lines}.", lines=some_of(names))
    return [warning] if names else []
