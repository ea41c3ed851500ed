"""The four questions that a backtest answers."""

import math
from collections.abc import Iterator
from typing import Any

from runoff.phrases import phrase
from runoff.validation.ranking import FEWEST_POINTS
from tasks.backtest.content import Backtest
from tasks.backtest.report.wording import about, independence, ranking_sentences
from tasks.report.blocks import Answer, Tone
from tasks.report.formats import percent, written

_RANGES = ("odp_bootstrap", "calibrated")


def answers(backtest: Backtest) -> Iterator[Answer]:
    standings = backtest.standings()
    for booked in standings.filter(method="booked").to_dicts():
        yield from _payments(booked)
        yield from _reserve(backtest, booked)
    yield from _ranges(backtest)
    headline, *details = ranking_sentences(standings)
    question = phrase("Which method predicted best?", "Quelle méthode a le mieux prévu\u00a0?")
    yield Answer(question, headline, details)


def _payments(booked: dict[str, Any]) -> Iterator[Answer]:
    if (bias := booked["bias"]) is None:
        return
    yield Answer(
        phrase(
            "Were next year’s payments foreseen?",
            "Les règlements à un an ont-ils été bien prévus\u00a0?",
        ),
        phrase("Off by {error:.1%}", "{error:.1%} d’erreur", error=booked["error"]),
        [
            phrase(
                "That is the booked reserve’s average miss. In all, it predicted {bias:.1%} "
                "{side} than was paid.",
                "C’est l’écart moyen de la provision comptabilisée. Au total, elle prévoyait "
                "{bias:.1%} de {side} que les règlements effectués.",
                bias=abs(bias),
                side=phrase("more", "plus") if bias >= 0 else phrase("less", "moins"),
            )
        ],
    )


def _reserve(backtest: Backtest, booked: dict[str, Any]) -> Iterator[Answer]:
    if (result := booked["development_result"]) is None:
        return
    results = backtest.results().filter(method="booked")["development_result"].drop_nulls()
    details = [
        phrase(
            "It fell short in {short} of {count} valuations of a line.",
            "Elle a été insuffisante dans {short} cas sur {count}, par branche et par arrêté.",
            short=int((results.round(2) < 0).sum()),
            count=len(results),
        )
    ]
    if booked["run_off_result"] is not None:
        to_date = _result(booked["run_off_result"])
        details.append(phrase("To date: {result}.", "À ce jour\u00a0: {result}.", result=to_date))
    yield Answer(
        phrase("Was the booked reserve enough?", "La provision a-t-elle suffi\u00a0?"),
        phrase("{result} after a year", "{result} à un an", result=_result(result)),
        details,
        tone="warning" if round(result, 3) < 0 else "plain",
    )


def _result(share: float) -> str:
    if round(share, 3) < 0:
        return phrase("{size:.1%} shortfall", "{size:.1%} de mali", size=-share)
    return phrase("{size:.1%} surplus", "{size:.1%} de boni", size=abs(share))


def _ranges(backtest: Backtest) -> Iterator[Answer]:
    standings = backtest.standings(score="crps")
    rows = [row for name in _RANGES for row in standings.filter(method=name).to_dicts()]
    if not rows:
        return
    first, *others = (about(row["method"], _held(row)) for row in rows)
    verdict, tone = _judged(rows[0])
    yield Answer(
        phrase(
            "Did the 90% ranges hold next year’s payments?",
            "Les intervalles à 90\u202f% ont-ils tenu à un an\u00a0?",
        ),
        first,
        [
            phrase(
                "{verdict}, on {points}.",
                "{verdict}, sur {points}.",
                verdict=verdict,
                points=independence(standings.filter(method=rows[0]["method"])),
            ),
            *others,
        ],
        tone=tone,
    )


def _held(row: dict[str, Any]) -> str:
    share = written(row["coverage"], percent(0))
    return phrase("{share} inside", "{share} des cas", share=share)


def _judged(row: dict[str, Any]) -> tuple[str, Tone]:
    from scipy.stats import binom

    count = row["independent_points"]
    inside = math.ceil(round(row["coverage"] * count, 6))
    if binom.cdf(inside, count, 0.9) < 0.05:
        return phrase("Fewer than chance explains", "Moins que le hasard ne l’explique"), "warning"
    if count < FEWEST_POINTS:
        return phrase("Too early to tell", "Trop tôt pour conclure"), "plain"
    return phrase("Not significantly below 90%", "Pas significativement sous 90\u202f%"), "plain"
