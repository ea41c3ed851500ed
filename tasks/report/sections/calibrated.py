"""What the calibrated distribution says of the booked reserve, and how far to trust it."""

from collections.abc import Iterator
from typing import Any

from runoff.phrases import phrase
from schemas.tables.calibrated import CALIBRATED_FITS
from schemas.tables.uncertainty import DISTRIBUTION_QUANTILES
from tasks.close_content import CloseContent
from tasks.report.blocks import Block, Figure, KeyFigures, Paragraph
from tasks.report.formats import percent
from tasks.report.outline import Rank, line_section
from tasks.report.overview.lines import selected_ladder
from tasks.report.overview.wording import money

_DATA_USED = {
    (False, False): phrase("payments alone", "les seuls règlements"),
    (True, False): phrase("payments and incurred amounts", "les règlements et la charge"),
    (False, True): phrase("payments and premium", "les règlements et les primes"),
    (True, True): phrase(
        "payments, incurred amounts and premium", "les règlements, la charge et les primes"
    ),
}


@line_section(Rank.DISTRIBUTIONS + 1, phrase("Calibrated range", "Intervalle calibré"))
def calibrated(close: CloseContent, line: str) -> Iterator[Block]:
    for fit in close.rows(CALIBRATED_FITS, line).iter_rows(named=True):
        yield _range(close, line)
        yield _figures(close, fit, selected_ladder(close, line))
        yield Paragraph(
            phrase(
                "Fitted on {data}. It allows for a changing speed of settlement, calendar shocks "
                "and a wrong model; of the selections, it follows the tail only, and without one "
                "it stops at the triangle’s last age. Its width was "
                "set on US motor, liability and workers’ compensation outcomes of 1988-1997: "
                "`runoff backtest` checks it on this book.",
                "Ajusté sur {data}. Il tient compte d’une cadence de règlement changeante, des "
                "chocs calendaires et du risque de modèle\u00a0; des sélections, il ne retient que "
                "la queue, sans laquelle il s’arrête au dernier âge du triangle. "
                "Sa largeur a été réglée sur les liquidations américaines de 1988-1997 "
                "(automobile, responsabilité civile, accidents du travail)\u00a0: "
                "`runoff backtest` la vérifie sur ce portefeuille.",
                data=_DATA_USED[fit["uses_incurred"], fit["uses_premium"]],
            ),
            "muted",
        )


def _range(close: CloseContent, line: str) -> Paragraph:
    rows = close.rows(DISTRIBUTION_QUANTILES, line).filter(method="calibrated", view="lifetime")
    quantiles = dict(rows.select("level", "quantile").rows())
    return Paragraph(
        phrase(
            "Nine times in ten, what is still to pay should lie between {low} and {high}.",
            "Neuf fois sur dix, ce qui reste à payer devrait se situer entre {low} et {high}.",
            low=money(close, quantiles[0.05]),
            high=money(close, quantiles[0.95]),
        )
    )


def _figures(close: CloseContent, fit: dict[str, Any], ladder: str) -> KeyFigures:
    amounts = {
        name: money(close, fit[name])
        for name in ("chain_ladder", "booked", "next_year_low", "next_year_high")
    }
    return KeyFigures(
        [
            Figure(
                phrase("Mean reserve", "Provision moyenne"),
                fit["reserve"],
                note=phrase(
                    "{name}: {chain_ladder}", "{name}\u00a0: {chain_ladder}", name=ladder, **amounts
                ),
            ),
            Figure(
                phrase(
                    "Chance that the booked reserve suffices",
                    "Probabilité que la provision comptabilisée suffise",
                ),
                fit["sufficiency"],
                percent(0),
                phrase("Booked: {booked}", "Comptabilisée\u00a0: {booked}", **amounts),
            ),
            Figure(
                phrase("Payments of the next 12 months", "Règlements des 12 prochains mois"),
                fit["next_year"],
                note=phrase(
                    "90% range: {next_year_low} to {next_year_high}",
                    "Intervalle à 90\u202f%\u00a0: de {next_year_low} à {next_year_high}",
                    **amounts,
                ),
            ),
        ]
    )
