"""The past years that stand for next year, and the volume of business behind each."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from runoff.arrays import BoolArray, FloatArray
from runoff.errors import RunoffError
from runoff.grid import Grid
from runoff.phrases import phrase
from runoff.severity.ultimate import developed_claim_numbers
from tasks.case import Case
from tasks.large_claims.restating import Restatement
from tasks.output import Output

_MEASURES = {
    "exposure": phrase("exposure", "exposition"),
    "premium": phrase("as-if premium", "prime as-if"),
    "constant": phrase("time, the book being of constant size", "durée, à portefeuille constant"),
    "claims": phrase(
        "developed number of claims (add `[exposure]` or `[premium]` for a firmer base)",
        "nombre de sinistres développé (ajoutez `[exposure]` ou `[premium]` pour plus de sûreté)",
    ),
}


@dataclass(frozen=True, eq=False)
class Experience:
    measure: str
    volumes: FloatArray
    """Per origin, for a whole year; 0 where unknown, and for a year that is not over."""
    next_volume: float
    years: BoolArray
    """The origins that set the level of next year's claims."""
    premiums: FloatArray | None
    """As-if, per origin; NaN where unknown."""
    next_premium: float | None


def by_year(case: Case, values: FloatArray | None, grid: Grid) -> FloatArray | None:
    """Premium or exposure summed from the line's grain to accident years; NaN where unknown."""
    if values is None:
        return None
    width = case.line.paid.origin_months
    last_start = grid.valuation.ordinal - (grid.elapsed_months - 1) % width
    rows = grid.row(last_start - width * np.arange(len(values))[::-1])
    sums = np.bincount(rows[rows >= 0], values[rows >= 0], grid.size)
    return np.where(sums > 0, sums, np.nan)


def experience_of(case: Case, restatement: Restatement, output: Output[Any]) -> Experience:
    grid, pricing = restatement.grid, case.settings.pricing
    is_whole = np.arange(grid.size) < grid.size - (grid.elapsed_months < 12)
    premiums = by_year(case, case.line.premium, grid)
    if premiums is not None:
        premiums = premiums * restatement.origin_factors
    growth = 1 + pricing.volume_growth
    implied = _latest(premiums, grid, growth)
    measure, volumes, latest = _volumes(case, restatement, premiums, is_whole)
    volumes = np.where(is_whole, np.nan_to_num(volumes), 0.0)
    usable = np.flatnonzero(volumes > 0)[-case.settings.large_claims.experience_years :]
    if not len(usable):
        raise RunoffError(
            phrase(
                "The loss model needs at least one whole accident year.",
                "Le modèle de sinistralité demande au moins un exercice de survenance complet.",
            )
        )
    output.note(
        "info",
        phrase(
            "Next year's claims follow accident years {first} to {last}, per unit of {measure}.",
            "La sinistralité de l’an prochain suit les exercices {first} à {last}, par unité "
            "de volume\u00a0: {measure}.",
            first=grid.labels[usable[0]],
            last=grid.labels[usable[-1]],
            measure=_MEASURES[measure],
        ),
    )
    if pricing.premium and implied and not 0.8 < pricing.premium / implied < 1.25:
        output.note("warning", _premium_apart(pricing.premium, implied))
    change = latest / volumes[usable].mean() - 1
    if measure == "claims" and case.settings.large_claims.volume == "auto" and abs(change) > 0.25:
        output.note("warning", _numbers_moved(change))
    years = np.isin(np.arange(grid.size), usable)
    return Experience(
        measure, volumes, latest * growth, years, premiums, pricing.premium or implied
    )


def _volumes(
    case: Case, restatement: Restatement, premiums: FloatArray | None, is_whole: BoolArray
) -> tuple[str, FloatArray, float]:
    """The measure, its value by origin, and its value for the latest year."""
    grid, history = restatement.grid, restatement.claims.history
    wanted = case.settings.large_claims.volume
    given = {"exposure": by_year(case, case.line.exposure, grid), "premium": premiums}
    for measure, values in given.items():
        if wanted in ("auto", measure) and values is not None and (latest := _latest(values, grid)):
            return measure, values, latest
    if wanted in given:
        raise RunoffError(
            phrase(
                "`large_claims.volume` needs the latest years under `[{section}]`.",
                "`large_claims.volume` demande les derniers exercices sous `[{section}]`.",
                section=wanted,
            )
        )
    if wanted == "constant":
        months = np.minimum(grid.starts + 12 - history.first_occurred.ordinal, 12)
        return "constant", months / 12, 1.0
    numbers, seen = developed_claim_numbers(history)
    # The youngest year's number is the least certain, so three years are weighed by what is seen.
    recent = np.flatnonzero(is_whole)[-3:]
    return "claims", numbers, float((numbers * seen)[recent].sum() / (seen[recent].sum() or 1.0))


def _latest(values: FloatArray | None, grid: Grid, growth: float = 1.0) -> float | None:
    """The youngest origin's figure for a whole year, or else that of the year before."""
    if values is None:
        return None
    recent = np.append(values[-2:-1], values[-1] * 12 / grid.elapsed_months)
    known = recent[~np.isnan(recent)]
    return float(known[-1] * growth) if len(known) else None


def _premium_apart(given: float, implied: float) -> str:
    return phrase(
        "`pricing.premium` is {given:,.0f}, but claims are modelled for a book that earns "
        "{implied:,.0f}. If the book changes in size, set `pricing.volume_growth`.",
        "`pricing.premium` vaut {given:,.0f}, mais les sinistres sont modélisés pour un "
        "portefeuille de {implied:,.0f} de primes. S’il change de taille, indiquez "
        "`pricing.volume_growth`.",
        given=given,
        implied=implied,
    )


def _numbers_moved(change: float) -> str:
    return phrase(
        "Without exposure or premium, large claims follow the developed number of all claims, "
        "which stands {change:+.0%} from its average: prices move with it. If the book has not "
        'changed in size, set `large_claims.volume = "constant"`.',
        "Sans exposition ni prime, les sinistres graves suivent le nombre développé de tous les "
        "sinistres, qui s’écarte de {change:+.0%} de sa moyenne\u00a0: les prix en dépendent. Si "
        'le portefeuille n’a pas changé de taille, indiquez `large_claims.volume = "constant"`.',
        change=change,
    )
