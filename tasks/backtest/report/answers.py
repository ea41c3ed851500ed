"""The questions that a backtest answers at a glance."""

import math
from collections.abc import Iterator
from typing import Any

import polars as pl

from runoff.phrases import phrase
from runoff.validation.ranking import FEWEST_POINTS
from tasks.backtest.content import Backtest
from tasks.backtest.notes import recurring_notes
from tasks.backtest.report.wording import independent_points, ranking_sentences, ranking_summary
from tasks.report.blocks import Answer, Tone

_RANGES = {
    "odp_bootstrap": phrase(
        "Did the bootstrap’s 90% range hold?",
        "L’intervalle à 90\u202f% du bootstrap a-t-il tenu\u00a0?",
    ),
    "calibrated": phrase(
        "Did the calibrated 90% range hold?", "L’intervalle calibré à 90\u202f% a-t-il tenu\u00a0?"
    ),
}


def answers(backtest: Backtest) -> Iterator[Answer]:
    standings = backtest.standings()
    records = {row["method"]: row for row in standings.to_dicts()}
    yield from _payments(records["booked"])
    yield from _reserve(backtest, records["booked"])
    headline, *details = ranking_sentences(standings)
    if "not_distinguished" in standings["verdict"]:
        headline = phrase("No clear winner", "Aucune ne se détache")
        details = [ranking_summary(standings)]
    question = phrase("Which method predicted best?", "Quelle méthode a le mieux prévu\u00a0?")
    yield Answer(question, headline, details)
    for method, question in _RANGES.items():
        if method in records:
            yield _range(question, records[method])
    yield _evidence(backtest, records["booked"])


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
            "That is after a year. It fell short in {short} of {count} valuations of a line.",
            "C’est le résultat à un an. Elle a été insuffisante dans {short} cas sur {count}, par "
            "branche et par arrêté.",
            short=int((results.round(2) < 0).sum()),
            count=len(results),
        )
    ]
    if booked["run_off_result"] is not None:
        to_date = _result(booked["run_off_result"])
        details.append(phrase("To date: {result}.", "À ce jour\u00a0: {result}.", result=to_date))
    yield Answer(
        phrase("Was the booked reserve enough?", "La provision a-t-elle suffi\u00a0?"),
        _result(result),
        details,
        tone="warning" if round(result, 3) < 0 else "plain",
    )


def _result(share: float) -> str:
    if round(share, 3) < 0:
        return phrase("{size:.1%} shortfall", "{size:.1%} de mali", size=-share)
    return phrase("{size:.1%} surplus", "{size:.1%} de boni", size=abs(share))


def _range(question: str, record: dict[str, Any]) -> Answer:
    verdict, tone = _judged(record)
    details = [
        phrase(
            "That share of next year’s payments fell inside. {verdict}.",
            "C’est la part des règlements à un an qui y sont tombés. {verdict}.",
            verdict=verdict,
        )
    ]
    if (share := record["development_coverage"]) is not None:
        details.append(
            phrase(
                "For the one-year result, {share:.0%} of the time.",
                "Pour le boni-mali à un an, {share:.0%} des cas.",
                share=share,
            )
        )
    headline = phrase("{share:.0%} of the time", "{share:.0%} des cas", share=record["coverage"])
    return Answer(question, headline, details, tone=tone)


def _evidence(backtest: Backtest, booked: dict[str, Any]) -> Answer:
    notes, independent = recurring_notes(backtest), booked["independent_points"]
    details = [
        phrase(
            "Each is one line over twelve months. Overlapping dates give {points:,} in all.",
            "Un point est une branche sur douze mois. Avec les arrêtés qui se recouvrent, il y en "
            "a {points:,}.",
            points=booked["points"],
        )
        if booked["points"] > independent
        else phrase(
            "Each is one line over twelve months.", "Un point est une branche sur douze mois."
        )
    ]
    if doubts := notes.filter(pl.col("level").is_in(["warning", "refused"])).height:
        details.append(
            phrase(
                "Warnings and refusals in the backtest’s notes: {count}.",
                "Avertissements et refus dans les notes du backtest\u00a0: {count}.",
                count=doubts,
            )
        )
    return Answer(
        phrase("How much evidence is there?", "Sur quoi repose ce bilan\u00a0?"),
        independent_points(independent),
        details,
        tone="warning" if independent < FEWEST_POINTS else "plain",
    )


def _judged(row: dict[str, Any]) -> tuple[str, Tone]:
    from scipy.stats import binom

    count = row["independent_points"]
    inside = math.ceil(round(row["coverage"] * count, 6))
    if binom.cdf(inside, count, 0.9) < 0.05:
        return phrase("Significantly below 90%", "Significativement sous 90\u202f%"), "warning"
    if count < FEWEST_POINTS:
        return phrase("Too early to tell", "Trop tôt pour conclure"), "plain"
    return phrase("Not significantly below 90%", "Pas significativement sous 90\u202f%"), "plain"
