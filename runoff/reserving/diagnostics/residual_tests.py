"""Can the residuals be resampled as one pool, whatever their age, origin, diagonal and size?"""

import numpy as np

from runoff.arrays import FloatArray, IntArray
from runoff.phrases import phrase
from runoff.reserving.diagnostics.finding import Finding, tested, untested
from runoff.reserving.diagnostics.residual_ranks import (
    beside_simulated,
    between_groups,
    rank_correlation,
)
from runoff.reserving.glm.residuals import Residuals
from runoff.triangle import Triangle


def residual_findings(triangle: Triangle, residuals: Residuals) -> tuple[Finding, ...]:
    """The fit leaves no mean by age or by origin, so those two are tested on their spread."""
    values, cells = beside_simulated(residuals), residuals.cells
    return (
        _by_age(triangle, np.abs(values), cells.ages),
        _by_origin(triangle, np.abs(values), cells.rows),
        _by_calendar(triangle, values, triangle.calendar[cells.rows, cells.ages]),
        _by_fitted(np.abs(values), np.abs(residuals.fitted)),
    )


def _by_age(triangle: Triangle, sizes: FloatArray, ages: IntArray) -> Finding:
    if (test := between_groups(sizes, ages)) is None:
        return untested("residuals_by_age")
    return tested(
        "residuals_by_age",
        test.statistic,
        test.p_value,
        passed=phrase(
            "The residuals have a similar spread at every age, so one dispersion will do.",
            "Les résidus ont une variabilité semblable à tous les âges\u00a0: une seule "
            "dispersion suffit.",
        ),
        doubtful=phrase(
            "The spread of the residuals depends on the age: widest at {highest} months, "
            "narrowest at {lowest}. Variance groups allow for that.",
            "La variabilité des résidus dépend de l’âge\u00a0: maximale à {highest} mois, "
            "minimale à {lowest} mois. Les groupes de variance en tiennent compte.",
            highest=int(triangle.age_months[test.highest]),
            lowest=int(triangle.age_months[test.lowest]),
        ),
    )


def _by_origin(triangle: Triangle, sizes: FloatArray, rows: IntArray) -> Finding:
    if (test := between_groups(sizes, rows)) is None:
        return untested("residuals_by_origin")
    return tested(
        "residuals_by_origin",
        test.statistic,
        test.p_value,
        passed=phrase(
            "The origins follow the common pattern about equally well.",
            "Aucun exercice ne s’écarte plus que les autres de la cadence commune.",
        ),
        doubtful=phrase(
            "Some origins stray from the common pattern more than others, {origin} most of all. "
            "Look for large claims or a change in the portfolio.",
            "Certains exercices s’écartent plus que d’autres de la cadence commune, surtout "
            "{origin}. Cherchez des sinistres graves ou un changement de portefeuille.",
            origin=triangle.origins[test.highest],
        ),
    )


def _by_calendar(triangle: Triangle, values: FloatArray, diagonals: IntArray) -> Finding:
    if (test := between_groups(values, diagonals)) is None:
        return untested("residuals_by_calendar")
    return tested(
        "residuals_by_calendar",
        test.statistic,
        test.p_value,
        passed=phrase(
            "No diagonal stands out above or below the fit.",
            "Aucune diagonale ne se détache au-dessus ou au-dessous de l’ajustement.",
        ),
        doubtful=phrase(
            "Whole diagonals stand off the fit: {highest} is the highest, {lowest} the lowest. "
            "The bootstrap draws cells independently, so its range leaves such shocks out.",
            "Des diagonales entières s’écartent de l’ajustement\u00a0: {highest} est la plus "
            "haute, {lowest} la plus basse. Le bootstrap tire les cellules indépendamment\u00a0; "
            "son intervalle ignore donc de tels chocs.",
            highest=_diagonal_name(triangle, test.highest),
            lowest=_diagonal_name(triangle, test.lowest),
        ),
    )


def _by_fitted(sizes: FloatArray, fitted: FloatArray) -> Finding:
    if (test := rank_correlation(sizes, fitted)) is None:
        return untested("residuals_by_fitted")
    correlation, p_value = test
    growing = phrase(
        "The residuals grow with the fitted amount: the variance rises faster than the Poisson "
        "model allows. Compare with the Tweedie and gamma GLMs.",
        "Les résidus croissent avec le montant ajusté\u00a0: la variance augmente plus vite que "
        "ne le prévoit le modèle de Poisson. Comparez avec les GLM Tweedie et gamma.",
    )
    shrinking = phrase(
        "The smallest cells have the largest residuals, which the bootstrap spreads over the "
        "large cells. Variance groups prevent that.",
        "Les plus petites cellules ont les plus grands résidus, que le bootstrap reporte sur les "
        "grandes cellules. Les groupes de variance l’évitent.",
    )
    return tested(
        "residuals_by_fitted",
        correlation,
        p_value,
        passed=phrase(
            "The size of the residuals does not depend on the fitted amount: a variance "
            "proportional to the mean fits.",
            "La taille des résidus ne dépend pas du montant ajusté\u00a0: une variance "
            "proportionnelle à la moyenne convient.",
        ),
        doubtful=growing if correlation > 0 else shrinking,
    )


def _diagonal_name(triangle: Triangle, diagonal: int) -> str:
    if triangle.valuation is not None:
        end = str(triangle.valuation.plus(diagonal * triangle.period_months))
        return phrase("the one ending {end}", "celle qui finit en {end}", end=end)
    if diagonal == 0:
        return phrase("the latest", "la dernière")
    return phrase("the one {back} before the latest", "celle de rang −{back}", back=-diagonal)
