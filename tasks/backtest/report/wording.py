"""The terms of a backtest, and the sentences that sum it up."""

from collections.abc import Iterator

import polars as pl

from runoff.months import Month
from runoff.phrases import phrase
from runoff.validation.ranking import FEWEST_POINTS
from tasks.backtest.content import Backtest
from tasks.report.formats import CODE, coded, written
from tasks.report.heading import month_end
from tasks.report.overview.wording import counted, listed, some_of

PREDICTED = phrase("Predicted", "Prévu")
DATE = phrase("Valuation", "Arrêté")
NEXT_YEAR = phrase("Next year’s payments", "Règlements à un an")
ONE_YEAR = phrase("One-year result", "Boni-mali à un an")
TO_DATE = phrase("Result to date", "Boni-mali à ce jour")
BIAS, ERROR = phrase("Bias", "Biais"), phrase("Error", "Erreur")
VERDICT = coded(
    {
        "best": phrase("Best", "En tête"),
        "not_distinguished": phrase("Within chance", "Écart non significatif"),
        "behind": phrase("Behind", "En retrait"),
        "incomplete": phrase("Incomplete", "Incomplet"),
    }
)
_EVERY = {
    "year": phrase("a year apart", "à un an d’intervalle"),
    "quarter": phrase("a quarter apart", "à un trimestre d’intervalle"),
    "month": phrase("a month apart", "à un mois d’intervalle"),
}


def scope(backtest: Backtest) -> str:
    manifest = backtest.manifest
    dates = manifest.dates[0]
    if len(manifest.dates) > 1:
        dates = phrase(
            "{every}, from {first} to {last}",
            "{every}, de {first} à {last}",
            every=_EVERY[manifest.every],
            first=manifest.dates[0],
            last=manifest.dates[-1],
        )
    return phrase(
        "{count} ({dates}), each made with what was known then and compared with the data up to "
        "{end}. Amounts are undiscounted, on the accidents that had happened by each date.",
        "{count} ({dates}), à partir des seules données connues alors, face aux réalisations "
        "jusqu’au {end}. Les montants, non actualisés, portent sur les sinistres survenus à "
        "chaque date.",
        count=counted(
            len(manifest.dates), "past valuation|past valuations", "arrêté rejoué|arrêtés rejoués"
        ),
        dates=dates,
        end=month_end(Month.parse(manifest.data_to)),
    )


def independent_points(count: int) -> str:
    return counted(
        count, "independent point|independent points", "point indépendant|points indépendants"
    )


def ranking_sentences(standings: pl.DataFrame) -> Iterator[str]:
    """A headline, then what supports it."""
    points = independent_points(standings.select(pl.max("independent_points")).item())
    best = standings.filter(verdict="best")["method"]
    if not best.is_empty():
        yield some_of([written(method, CODE) for method in best])
        yield phrase(
            "On {points}: {behind} clearly behind, and {level} within chance of the best.",
            "Sur {points}\u00a0: {behind} nettement en retrait, et {level} sans écart "
            "significatif.",
            points=points,
            behind=counted(_count(standings, "behind"), "method|methods", "méthode|méthodes"),
            level=_count(standings, "not_distinguished"),
        )
    else:
        yield phrase("Too few points to rank", "Trop peu de points pour classer")
        yield phrase(
            "Only {points}, where a ranking needs {fewest}. The order of the methods may be "
            "chance.",
            "Seulement {points}, alors qu’un classement en demande {fewest}. L’ordre des méthodes "
            "peut tenir au hasard.",
            points=points,
            fewest=FEWEST_POINTS,
        )


def ranking_summary(standings: pl.DataFrame) -> str:
    """`ranking_sentences` as one paragraph."""
    headline, detail = ranking_sentences(standings)
    if "best" in standings["verdict"]:
        headline = phrase(
            "Least error: {names}", "Plus faible erreur\u00a0: {names}", names=headline
        )
    return listed([headline, detail], ". ")


def _count(standings: pl.DataFrame, verdict: str) -> int:
    return standings.filter(verdict=verdict).height
