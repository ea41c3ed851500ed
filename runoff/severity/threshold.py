"""Where large claims begin: one proposal, its reason, and the other rules beside it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from runoff.arrays import FloatArray, frozen
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.severity import threshold_rules as rules
from runoff.severity.gpd import GpdFit, as_losses, exceedances, fit_gpd
from runoff.severity.hill import HillCurve, hill_curve
from runoff.severity.threshold_rules import NORMAL_95, Candidate

_FEWEST_LOSSES = 11
_FEW_EXCEEDANCES = 50
_MOST_EXCEEDANCES = 1000


@dataclass(frozen=True, eq=False)
class ThresholdStudy:
    fit: GpdFit
    """Above the threshold that was given, or else the proposed one."""
    proposal: GpdFit
    reason: str
    """Why that threshold is proposed."""
    rules: Mapping[str, GpdFit]
    """The answer of each rule that has one: `amse`, `mean_excess`, `stability`, `good_fit`."""
    losses: FloatArray
    """The positive losses, in rising order."""
    candidates: tuple[Candidate, ...]
    hill: HillCurve
    warnings: tuple[str, ...]

    @property
    def large(self) -> FloatArray:
        return self.losses[-self.fit.exceedances :]

    @property
    def domain(self) -> str:
        """`frechet` (heavy) or `weibull` (bounded) if the shape is clearly so, else `gumbel`."""
        if abs(self.fit.shape) <= NORMAL_95 * self.fit.shape_error:
            return "gumbel"
        return "frechet" if self.fit.shape > 0 else "weibull"


def study_threshold(losses: ArrayLike, *, threshold: float | None = None) -> ThresholdStudy:
    """Propose a large-claim threshold, and fit a GPD above it or above `threshold`.

    Equal amounts are distinct claims. Amounts of 0 or less are left out.

    >>> losses = ((np.arange(2000) + 0.5) / 2000) ** -0.4
    >>> round(study_threshold(losses).fit.shape, 1)
    0.4
    """
    ordered = as_losses(losses)
    chosen = None if threshold is None else fit_gpd(ordered, threshold=threshold)
    ordered = ordered[ordered > 0]
    count = len(ordered)
    # Large claims are at most the top tenth of a long list, and half of a short one.
    most = min(count - 1, max(20, min(count // 2, max(count // 10, 200))), _MOST_EXCEEDANCES)
    candidates = rules.scan(ordered, min(count - 1, 4 * most)) if count >= _FEWEST_LOSSES else []
    if not candidates:
        raise _too_few(ordered)
    hill = hill_curve(ordered)
    lowest_error = _fit_to_largest(ordered, hill.best(10, most), candidates)
    answers = {
        "amse": lowest_error,
        "mean_excess": rules.start_of_linear_part(candidates),
        "stability": rules.start_of_stable_shape(candidates),
        "good_fit": rules.start_of_good_fit(candidates),
    }
    proposal, reason = _propose(ordered, lowest_error, candidates, most)
    fit = chosen or proposal
    return ThresholdStudy(
        fit=fit,
        proposal=proposal,
        reason=reason,
        rules={rule: answer for rule, answer in answers.items() if answer},
        losses=frozen(ordered),
        candidates=tuple(candidates),
        hill=hill,
        warnings=tuple(_warnings(fit, proposal, exceedances(ordered, fit.threshold))),
    )


def _fit_to_largest(ordered: FloatArray, count: int, candidates: Sequence[Candidate]) -> GpdFit:
    threshold = min(ordered[-count - 1], candidates[-1].gpd.threshold)
    return fit_gpd(ordered, threshold=threshold)


def _propose(
    ordered: FloatArray, lowest_error: GpdFit, candidates: Sequence[Candidate], most: int
) -> tuple[GpdFit, str]:
    start = lowest_error
    reason = phrase(
        "Hill’s estimate has its lowest error here, and the GPD passes its test of fit.",
        "L’erreur de l’estimateur de Hill y est minimale, et la GPD passe le test d’adéquation.",
    )
    if start.exceedances < min(_FEW_EXCEEDANCES, most) or start.shape <= 0:
        allowed = [candidate for candidate in candidates if candidate.gpd.exceedances <= most]
        start = rules.start_of_good_fit(allowed) or _fit_to_largest(ordered, most, candidates)
        reason = phrase(
            "Hill’s rule leaves too few claims or finds no heavy tail; this is the lowest "
            "threshold among the large claims from which the GPD passes its test of fit.",
            "La règle de Hill laisse trop peu de sinistres ou ne trouve pas de queue lourde\u00a0; "
            "c’est, parmi les grands sinistres, le plus bas seuil d’où la GPD passe son test.",
        )
    if start.fits:
        return start, reason
    higher = [candidate for candidate in candidates if candidate.gpd.threshold > start.threshold]
    if accepted := rules.start_of_good_fit(higher):
        return accepted, phrase(
            "The GPD fails its test of fit at Hill’s threshold of {hill:,.2f}; this is the first "
            "one above it from which the GPD passes.",
            "La GPD échoue au test d’adéquation au seuil de Hill de {hill:,.2f}\u00a0; "
            "c’est le premier seuil supérieur à partir duquel elle le passe.",
            hill=start.threshold,
        )
    return start, phrase(
        "The GPD passes its test of fit at no threshold; choose one from the charts.",
        "La GPD ne passe le test d’adéquation à aucun seuil\u00a0; choisissez sur les graphiques.",
    )


def _too_few(ordered: FloatArray) -> RunoffError:
    return RunoffError(
        phrase(
            "{count} positive claims with {distinct} different amounts are too few for a tail "
            "study, which needs at least {fewest}.",
            "{count} sinistres positifs, de {distinct} montants distincts, ne suffisent pas à "
            "étudier la queue\u00a0: il en faut au moins {fewest}.",
            count=len(ordered),
            distinct=len(np.unique(ordered)),
            fewest=_FEWEST_LOSSES,
        )
    )


def _warnings(fit: GpdFit, proposal: GpdFit, large: FloatArray) -> Iterator[str]:
    if fit.exceedances < _FEW_EXCEEDANCES:
        yield phrase(
            "Only {count} claims exceed the threshold, so the tail is poorly known: its shape "
            "may be anywhere from {low:.1f} to {high:.1f}. Compare it with market figures.",
            "Seuls {count} sinistres dépassent le seuil, la queue est donc mal connue\u00a0: sa "
            "forme peut aller de {low:.1f} à {high:.1f}. Comparez-la aux données de marché.",
            count=fit.exceedances,
            low=fit.shape - NORMAL_95 * fit.shape_error,
            high=fit.shape + NORMAL_95 * fit.shape_error,
        )
    if not fit.fits:
        yield phrase(
            "The GPD does not fit above {threshold:,.2f}: Anderson-Darling is {statistic:.2f}, "
            "beyond its 5% point of {critical:.2f}. The proposed threshold is {proposal:,.2f}.",
            "La GPD ne s’ajuste pas au-dessus de {threshold:,.2f}\u00a0: Anderson-Darling vaut "
            "{statistic:.2f}, pour un seuil à 5\u00a0% de {critical:.2f}. "
            "Le seuil proposé est {proposal:,.2f}.",
            threshold=fit.threshold,
            statistic=fit.anderson_darling,
            critical=fit.critical_value,
            proposal=proposal.threshold,
        )
    amounts, repeats = np.unique(large, return_counts=True)
    if repeats.max() >= max(5, 0.03 * len(large)):
        yield phrase(
            "{count} of the large claims cost exactly {amount:,.2f}. A flat-rate amount or a "
            "policy limit distorts the fit.",
            "{count} des sinistres graves valent exactement {amount:,.2f}. Un forfait ou un "
            "plafond de garantie fausse l’ajustement.",
            count=int(repeats.max()),
            amount=amounts[repeats.argmax()],
        )


def infinite_moment_warning(tail_index: float) -> str | None:
    """What to say of a tail so heavy that its mean or variance does not exist."""
    if tail_index < 0.5:
        return None
    return phrase(
        "With a tail index of {index:.2f}, the {moment} of a loss is infinite unless it is capped.",
        "Avec un indice de queue de {index:.2f}, la {moment} d’un sinistre est infinie, sauf à le "
        "plafonner.",
        index=tail_index,
        moment=phrase("mean", "moyenne") if tail_index >= 1 else phrase("variance", "variance"),
    )
