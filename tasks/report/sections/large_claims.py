"""Claims as-if and at ultimate, and the loss model fitted to them."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from runoff.phrases import phrase
from schemas.tables import large_claims as tables
from tasks.close_content import CloseContent
from tasks.report.blocks import Axis, Bars, Block, Chart, Curve, DataTable, Field, Section
from tasks.report.formats import (
    AMOUNT,
    CHANGE,
    COUNT,
    FACTOR,
    FLAG,
    NUMBER,
    PLAIN,
    TEXT,
    coded,
    decimals,
)
from tasks.report.outline import Rank, line_section

_BOOKED = phrase("As booked", "Comptabilisé")
_AS_IF = phrase("As-if", "As-if")
_ULTIMATE = phrase("As-if at ultimate", "As-if à l’ultime")
_NUMBER = phrase("Number", "Nombre")
_NAMES = coded(
    {
        "nil": phrase("Nil claims", "Sinistres sans suite"),
        "attritional": phrase("Attritional", "Attritionnels"),
        "large": phrase("Large", "Graves"),
        "catastrophe": phrase("Catastrophe", "Catastrophe"),
        "gpd": phrase("Generalised Pareto", "Pareto généralisée"),
        "pareto": "Pareto",
        "gamma": "Gamma",
        "weibull": "Weibull",
        "poisson": "Poisson",
        "lognormal": phrase("Lognormal", "Log-normale"),
        "negative_binomial": phrase("Negative binomial", "Binomiale négative"),
        "incurred": _BOOKED,
        "as_if": _AS_IF,
        "ultimate": _ULTIMATE,
    }
)
_SYMBOLS = {"gpd": "ξσ", "pareto": "αu", "lognormal": "μσ", "gamma": "kθ", "weibull": "kλ"}
_LAW = [
    Field("claims", _NAMES),
    Field("family", _NAMES, phrase("Law", "Loi")),
]
_CRITERIA = [
    Field("log_likelihood", decimals(1), phrase("Log-likelihood", "Log-vraisemblance")),
    Field("aic", decimals(1), "AIC"),
    Field("bic", decimals(1), "BIC"),
]


@line_section(Rank.LARGE_CLAIMS, phrase("As-if claims", "Sinistres as-if"))
def as_if_claims(close: CloseContent, line: str) -> Iterator[Block]:
    origins = close.rows(tables.AS_IF_CLAIMS, line)
    if origins.is_empty():
        return
    yield Chart(
        phrase(
            "Known claims at {year} prices",
            "Sinistres connus aux prix de {year}",
            year=str(origins["priced_year"][0]),
        ),
        phrase(
            "Restated and developed, past years compare; young ones still lack late claims.",
            "Revalorisés et développés, les exercices se comparent\u00a0; aux plus récents "
            "manquent les tardifs.",
        ),
        Axis(phrase("Accident year", "Exercice de survenance"), TEXT),
        Axis(phrase("Incurred", "Charge")),
        [
            Bars(origins["origin"], origins["incurred"], _BOOKED),
            Bars(origins["origin"], origins["ultimate"], _ULTIMATE),
        ],
    )
    yield _index_chart(close.rows(tables.AS_IF_INDEX, line))
    detail = [_by_origin(origins), *_large_claim_tables(close, line)]
    yield Section(
        phrase("By year and by claim", "Par exercice et par sinistre"), detail, folded=True
    )


@line_section(Rank.LARGE_CLAIMS + 2, phrase("Loss model", "Modèle de sinistralité"))
def loss_model(close: CloseContent, line: str) -> Iterator[Block]:
    yield DataTable(
        phrase("Expected next year", "Attendu l’an prochain"),
        close.rows(tables.LOSS_MODEL, line),
        [
            Field("part", _NAMES, phrase("Claims", "Sinistres")),
            Field("name", heading=phrase("Peril", "Péril")),
            Field("above", AMOUNT, phrase("Above", "Au-dessus de")),
            Field("count", NUMBER, _NUMBER),
            Field("mean_cost", AMOUNT, phrase("Mean cost", "Coût moyen")),
            Field("mean", AMOUNT, phrase("Expected total", "Charge attendue")),
            Field("kendall_tau", NUMBER, phrase("Kendall’s tau", "Tau de Kendall")),
        ],
    )
    fits = close.rows(tables.SEVERITY_FITS, line)
    yield DataTable(
        phrase("Laws of claim size", "Lois du coût des sinistres"),
        [row | {"parameters": _parameters(row)} for row in fits.to_dicts()],
        [
            *_LAW,
            Field("parameters", heading=phrase("Parameters", "Paramètres")),
            *_CRITERIA,
            Field("kolmogorov_smirnov_p", FACTOR, "p (Kolmogorov-Smirnov)"),
            Field("anderson_darling_p", FACTOR, "p (Anderson-Darling)"),
        ],
        highlight="chosen",
        note=phrase(
            "Each law is truncated at the threshold; a p-value under 0.05 rejects it. The "
            "attritional law only sets a spread: the level comes from the triangle.",
            "Chaque loi est tronquée au seuil\u00a0; une p-valeur sous 0,05 la rejette. La loi "
            "attritionnelle ne fixe qu’une dispersion\u00a0: le niveau vient du triangle.",
        ),
    )
    yield DataTable(
        phrase("Laws of the yearly number", "Lois du nombre annuel"),
        close.rows(tables.COUNT_FITS, line),
        [*_LAW, Field("mean", NUMBER), Field("sd", NUMBER), *_CRITERIA],
        highlight="chosen",
        note=phrase(
            "Large claims are here those above the threshold, even if a lower priority is priced.",
            "Les graves sont ici ceux au-dessus du seuil, même si une priorité plus basse est "
            "tarifée.",
        ),
    )


def _parameters(fit: dict[str, Any]) -> str:
    if fit["degenerate"]:
        return phrase("at the edge of the family", "en limite de la famille")
    first, second = list(_SYMBOLS[fit["family"]])
    template = "{first} {a:.3g}; {second} " + ("{b:,.0f}" if fit["second"] >= 1000 else "{b:.3g}")
    values = {"first": first, "a": fit["first"], "second": second, "b": fit["second"]}
    return phrase(template, template.replace(";", "\u00a0;"), **values)


def _index_chart(levels: pl.DataFrame) -> Chart:
    known = levels.filter(~pl.col("projected"))
    ahead = levels.slice(max(known.height - 1, 0))
    return Chart(
        phrase("The index and its projection", "L’indice et sa projection"),
        phrase(
            "Next year’s claims will be paid along the dashed part.",
            "Les sinistres de l’an prochain seront payés le long des pointillés.",
        ),
        Axis(phrase("Year", "Année"), PLAIN),
        Axis(phrase("Index", "Indice"), decimals(0), phrase("points", "points")),
        [
            Curve(known["year"], known["index_level"], phrase("Published", "Publié")),
            Curve(ahead["year"], ahead["index_level"], phrase("Projected", "Projeté"), dashed=True),
        ],
    )


def _by_origin(origins: pl.DataFrame) -> DataTable:
    return DataTable(
        phrase("From booked to ultimate", "Du comptabilisé à l’ultime"),
        origins,
        [
            Field("origin"),
            Field("incurred", AMOUNT, _BOOKED, total=True),
            Field("inflation_effect", CHANGE, phrase("Restating", "Revalorisation"), total=True),
            Field("as_if", AMOUNT, _AS_IF, total=True),
            Field("development_effect", CHANGE, phrase("Developing", "Développement"), total=True),
            Field("ultimate", AMOUNT, _ULTIMATE, total=True),
            Field("as_if_premium", AMOUNT, phrase("As-if premium", "Prime as-if")),
            Field("large_claims", COUNT, phrase("Large claims", "Graves"), total=True),
            Field(
                "developed_large_claims", decimals(1), phrase("With late ones", "Avec les tardifs")
            ),
        ],
    )


def _large_claim_tables(close: CloseContent, line: str) -> Iterator[DataTable]:
    yield DataTable(
        phrase("Amounts of the large claims", "Montants des sinistres graves"),
        close.rows(tables.LARGE_CLAIM_STATISTICS, line),
        [
            Field("basis", _NAMES, phrase("Basis", "Base")),
            Field("claims", COUNT, _NUMBER),
            Field("mean", AMOUNT),
            Field("sd", AMOUNT),
            Field("skewness", NUMBER),
            Field("smallest", AMOUNT, phrase("Smallest", "Minimum")),
            Field("median", AMOUNT, phrase("Median", "Médiane")),
            Field("largest", AMOUNT, phrase("Largest", "Maximum")),
        ],
    )
    yield DataTable(
        phrase("The ten largest claims", "Les dix plus grands sinistres"),
        close.rows(tables.LARGE_CLAIMS, line).head(10),
        [
            Field("claim_id", heading=phrase("Claim", "Sinistre")),
            Field("origin"),
            Field("is_open", FLAG, phrase("Open", "Ouvert")),
            Field("incurred", AMOUNT, _BOOKED),
            Field("as_if", AMOUNT, _AS_IF),
            Field("ultimate", AMOUNT, _ULTIMATE),
        ],
    )
