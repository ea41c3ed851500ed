"""Can the residuals be resampled as one pool, whatever their age, origin, diagonal and size?"""

import numpy as np
from scipy.special import fdtrc
from scipy.stats import rankdata, spearmanr

from runoff.arrays import FloatArray, IntArray
from runoff.phrases import phrase
from runoff.reserving.diagnostics.finding import Finding, tested, untested
from runoff.reserving.glm.residuals import Residuals
from runoff.triangle import Triangle

_FEWEST_RESIDUALS = 15
_SMALLEST_GROUP = 3


def residual_findings(triangle: Triangle, residuals: Residuals) -> tuple[Finding, ...]:
    """The fit leaves no mean by age or by origin, so those two are tested on their spread."""
    values, cells = np.round(residuals.standardised(), 12), residuals.cells
    return (
        _by_age(triangle, np.abs(values), cells.ages),
        _by_origin(triangle, np.abs(values), cells.rows),
        _by_calendar(values, triangle.calendar[cells.rows, cells.ages]),
        _by_fitted(np.abs(values), np.abs(residuals.fitted)),
    )


def _by_age(triangle: Triangle, sizes: FloatArray, ages: IntArray) -> Finding:
    if (test := _rank_analysis(sizes, ages)) is None:
        return untested("residuals_by_age")
    statistic, p_value, highest, lowest = test
    return tested(
        "residuals_by_age",
        statistic,
        p_value,
        passed=phrase(
            "The residuals have a like spread at every age, so one dispersion will do.",
            "Les résidus ont une étendue semblable à tous les âges\u00a0: une seule dispersion "
            "suffit.",
        ),
        doubtful=phrase(
            "The spread of the residuals depends on the age: widest at {highest} months, "
            "narrowest at {lowest}. Variance groups allow for that.",
            "L’étendue des résidus dépend de l’âge\u00a0: maximale à {highest} mois, minimale à "
            "{lowest} mois. Les groupes de variance en tiennent compte.",
            highest=int(triangle.age_months[highest]),
            lowest=int(triangle.age_months[lowest]),
        ),
    )


def _by_origin(triangle: Triangle, sizes: FloatArray, rows: IntArray) -> Finding:
    if (test := _rank_analysis(sizes, rows)) is None:
        return untested("residuals_by_origin")
    statistic, p_value, highest, _ = test
    return tested(
        "residuals_by_origin",
        statistic,
        p_value,
        passed=phrase(
            "The origins follow the common pattern about equally well.",
            "Les exercices suivent la cadence commune à peu près aussi bien les uns que les autres.",
        ),
        doubtful=phrase(
            "Some origins stray from the common pattern more than others, {origin} most of all. "
            "Look for large claims or a change in the portfolio.",
            "Certains exercices s’écartent plus que d’autres de la cadence commune, surtout "
            "{origin}. Cherchez des sinistres graves ou un changement de portefeuille.",
            origin=triangle.origins[highest],
        ),
    )


def _by_calendar(values: FloatArray, diagonals: IntArray) -> Finding:
    if (test := _rank_analysis(values, diagonals)) is None:
        return untested("residuals_by_calendar")
    statistic, p_value, highest, lowest = test
    return tested(
        "residuals_by_calendar",
        statistic,
        p_value,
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
            highest=_diagonal_name(highest),
            lowest=_diagonal_name(lowest),
        ),
    )


def _by_fitted(sizes: FloatArray, fitted: FloatArray) -> Finding:
    if len(sizes) < _FEWEST_RESIDUALS or not np.ptp(sizes) or not np.ptp(fitted):
        return untested("residuals_by_fitted")
    correlation, p_value = spearmanr(sizes, fitted)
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


def _diagonal_name(diagonal: int) -> str:
    if diagonal == 0:
        return phrase("the latest", "la dernière")
    return phrase("the one {back} before the latest", "celle de rang −{back}", back=-diagonal)


def _rank_analysis(values: FloatArray, groups: IntArray) -> tuple[float, float, int, int] | None:
    """An analysis of variance on ranks: F, its p-value, and the highest and lowest groups."""
    _, positions, counts = np.unique(groups, return_inverse=True, return_counts=True)
    kept = counts[positions] >= _SMALLEST_GROUP
    names, positions, counts = np.unique(groups[kept], return_inverse=True, return_counts=True)
    if len(names) < 2 or kept.sum() < _FEWEST_RESIDUALS:
        return None
    ranks = rankdata(values[kept])
    means = np.bincount(positions, ranks) / counts
    freedoms = len(names) - 1, len(ranks) - len(names)
    within = ((ranks - means[positions]) ** 2).sum() / freedoms[1]
    if not within:
        return None
    ratio = (counts * (means - ranks.mean()) ** 2).sum() / freedoms[0] / within
    return ratio, fdtrc(*freedoms, ratio), int(names[means.argmax()]), int(names[means.argmin()])
