"""The large-claim threshold, and why it stands where it does."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from runoff.phrases import phrase
from schemas.tables.large_claims import THRESHOLD_RULES, THRESHOLDS
from tasks.close_content import CloseContent
from tasks.report.blocks import Block, DataTable, Field, Figure, KeyFigures, Paragraph, Section
from tasks.report.formats import AMOUNT, COUNT, NUMBER, coded, written
from tasks.report.outline import Rank, line_section
from tasks.report.sections.threshold_charts import THRESHOLD, Rows, tail_charts

_SOURCES = {
    "fixed": phrase("set in the settings", "fixé dans les paramètres"),
    "kept": phrase("kept from the previous close", "repris de l’arrêté précédent"),
    "proposed": phrase("proposed", "proposé"),
}
_DOMAINS = {
    "frechet": phrase("Heavy (Fréchet)", "Lourde (Fréchet)"),
    "gumbel": phrase("Gumbel not excluded", "Gumbel non exclu"),
    "weibull": phrase("Bounded (Weibull)", "Bornée (Weibull)"),
}
_RULES = {
    "proposal": phrase("Proposal", "Proposition"),
    "amse": phrase("Lowest error of Hill’s estimate", "Erreur minimale de l’estimateur de Hill"),
    "mean_excess": phrase("Mean excess turns straight", "L’excès moyen devient linéaire"),
    "stability": phrase("GPD shape turns stable", "La forme de la GPD se stabilise"),
    "good_fit": phrase("GPD passes Anderson-Darling", "La GPD passe Anderson-Darling"),
}
_ABOVE = phrase("Claims above", "Sinistres au-dessus")
_SHAPE = phrase("GPD shape", "Forme de la GPD")
_SCALE = phrase("GPD scale", "Échelle de la GPD")


@line_section(Rank.LARGE_CLAIMS + 1, phrase("Large-claim threshold", "Seuil des sinistres graves"))
def threshold(close: CloseContent, line: str) -> Iterator[Block]:
    if not close.rows(THRESHOLDS, line).is_empty():
        yield from tail_blocks(lambda table: close.rows(table, line))


def tail_blocks(rows: Rows) -> Iterator[Block]:
    chosen, charts = rows(THRESHOLDS).row(0, named=True), list(tail_charts(rows).values())
    interval = phrase(
        "{low:.2f} to {high:.2f} at 95%",
        "de {low:.2f} à {high:.2f} à 95\u00a0%",
        low=chosen["shape_low"],
        high=chosen["shape_high"],
    )
    yield KeyFigures(
        [
            Figure(THRESHOLD, chosen["threshold"], note=_SOURCES[chosen["source"]]),
            Figure(_ABOVE, chosen["exceedances"], COUNT),
            Figure(_SHAPE, chosen["shape"], NUMBER, interval),
            Figure(_SCALE, chosen["scale"]),
            Figure(phrase("Tail", "Queue"), chosen["domain"], coded(_DOMAINS)),
        ]
    )
    yield Paragraph(
        phrase(
            "Today’s claims suggest {amount}. {reason}",
            "Les sinistres actuels suggèrent {amount}. {french}",
            amount=written(chosen["proposal"], AMOUNT),
            reason=chosen["reason"],
            french=chosen["reason_fr"],
        )
    )
    yield from charts[:4]
    yield DataTable(
        phrase("What each rule would choose", "Le choix de chaque règle"),
        rows(THRESHOLD_RULES).with_columns(is_proposal=pl.col("rule") == "proposal"),
        [
            Field("rule", coded(_RULES), phrase("Rule", "Règle")),
            Field("threshold", AMOUNT, THRESHOLD),
            Field("exceedances", COUNT, _ABOVE),
            Field("shape", NUMBER, _SHAPE),
            Field("scale", AMOUNT, _SCALE),
            Field("hill", NUMBER, "Hill"),
        ],
        highlight="is_proposal",
    )
    title = phrase("Further checks of the tail", "Autres contrôles de la queue")
    yield Section(title, [Paragraph(_block_maxima(chosen)), *charts[4:]], folded=True)


def _block_maxima(chosen: dict[str, Any]) -> str:
    if chosen["gev_shape"] is None:
        return phrase(
            "There are too few block maxima for an extreme-value (GEV) fit.",
            "Les maxima de blocs sont trop peu nombreux pour ajuster une loi GEV.",
        )
    return phrase(
        "An extreme-value (GEV) law fitted to {blocks} block maxima has the shape {shape:.2f}, "
        "against {gpd:.2f} for the GPD; its location is {location} and its scale {scale}.",
        "Une loi GEV ajustée à {blocks} maxima de blocs a pour forme {shape:.2f}, contre "
        "{gpd:.2f} pour la GPD\u00a0; sa position est {location} et son échelle {scale}.",
        blocks=chosen["gev_blocks"],
        shape=chosen["gev_shape"],
        gpd=chosen["shape"],
        location=written(chosen["gev_location"], AMOUNT),
        scale=written(chosen["gev_scale"], AMOUNT),
    )
