"""What a line offers to the reserving methods."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from runoff.phrases import phrase
from runoff.reserving.incurred import by_label
from runoff.reserving.statutory import CLOSING_YEARS
from runoff.triangle import Triangle
from schemas.settings.close import BasisSettings
from tasks.case import Case, LineData
from tasks.reserving.registry import Inputs
from tasks.reserving.selections.factors import factor_options
from tasks.reserving.selections.register import Register
from tasks.uncertainty.options import affordable_draws, bootstrap_options, gamma_draws

_FEWEST_DRAWS = 1_000
_CLOSED = phrase(
    "the claims closed in the last 5 years (`case_reserve` in the ledger, or `statutory.closed`)",
    "les sinistres clos depuis cinq ans (`case_reserve` dans l’historique, ou `statutory.closed`)",
)
_HOW_TO_GIVE = {
    "premium": phrase("premium (add `[premium]`)", "les primes (ajoutez `[premium]`)"),
    "loss_ratio": phrase(
        "an expected loss ratio (set `reserving.loss_ratio`)",
        "un ratio S/P attendu (indiquez `reserving.loss_ratio`)",
    ),
    "incurred": phrase(
        "incurred amounts (a `case_reserve` column, or an `incurred` triangle)",
        "la charge (une colonne `case_reserve`, ou un triangle `incurred`)",
    ),
    "counts": phrase("a `reported` triangle of claim counts", "un triangle de nombres `reported`"),
    "closed_cost": _CLOSED,
    "closed_claims": _CLOSED,
}


def inputs_of(case: Case, register: Register) -> Inputs:
    line, settings = case.line, case.settings
    incurred = line.triangles.get("incurred")
    outstanding = line.triangles.get("case_reserve")
    arguments = {
        "incurred": incurred,
        "premium": line.premium,
        "counts": line.triangles.get("reported"),
        "case_reserves": outstanding
        and by_label(line.paid, outstanding.origins, outstanding.latest),
        "gross": _gross(line),
        "power": settings.uncertainty.tweedie_power,
        "draws": affordable_draws(settings, line.paid),
        "seed": case.seed("bootstrap"),
        **settings.reserving.model_dump(include={"loss_ratio", "trend", "decay", "last_sigma"}),
        **bootstrap_options(settings),
        **_closed_claims(case),
    }
    return Inputs(
        line.paid,
        factor_options(case, "paid", register),
        factor_options(case, "incurred", register),
        arguments,
        own_arguments=_as_in_their_steps(case),
        barred=_barred(settings.basis),
    )


def how_to_give(lacking: Sequence[str]) -> str:
    """The first missing input, and the setting that gives it."""
    return _HOW_TO_GIVE[lacking[0]]


def _as_in_their_steps(case: Case) -> dict[str, dict[str, Any]]:
    """A simulation that is booked or compared must have the mean that the report shows for it."""
    chosen = case.settings.calibrated
    used = {"incurred": chosen.use_incurred, "premium": chosen.use_premium}
    unused = {name: None for name, is_used in used.items() if not is_used}
    return {
        "calibrated": {"seed": case.seed("calibrated"), **unused},
        "gamma_bootstrap": {"draws": gamma_draws(case.settings, case.line.paid) or _FEWEST_DRAWS},
    }


def _gross(line: LineData) -> tuple[Triangle, Triangle] | None:
    paid, incurred = (line.triangles.get(f"{name}_gross") for name in ("paid", "incurred"))
    return None if paid is None or incurred is None else (paid, incurred)


def _barred(basis: BasisSettings) -> dict[str, str]:
    if basis.origin == "accident" and basis.claims == "all":
        return {}
    why = phrase(
        "The statutory reserve covers all claims by accident year, which `[basis]` does not give.",
        "La provision réglementaire couvre tous les sinistres par exercice de survenance, ce que "
        "`[basis]` ne donne pas.",
    )
    return {"moroccan_statutory": why}


def _closed_claims(case: Case) -> dict[str, Any]:
    """Empty unless all of the last five years are known."""
    if given := case.settings.statutory.closed:
        valuation, year_end = case.line.valuation, case.settings.close.fiscal_year_end
        last_year = valuation.year - (valuation.month < year_end)
        years = range(last_year - CLOSING_YEARS + 1, last_year + 1)
        if any(year not in given for year in years):
            return {}
        return {
            "closed_cost": sum(given[year].cost for year in years),
            "closed_claims": sum(given[year].claims for year in years),
        }
    totals = {}
    for name, measure in ("closed_cost", "closed_cost"), ("closed_claims", "closed"):
        if (triangle := case.line.triangles.get(measure)) is None:
            return {}
        recent = triangle.calendar > -CLOSING_YEARS * triangle.periods_per_year
        totals[name] = float(np.nansum(triangle.incremental[recent]))
    return totals
