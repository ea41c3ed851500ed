"""Is the programme the right one, and what should be asked for at renewal? One sentence."""

import math
from dataclasses import dataclass
from typing import Any

from runoff.phrases import phrase
from runoff.reinsurance.optimiser import Candidate, Measures, Risk
from runoff.reinsurance.treaties import Layer
from schemas.settings.reinsurance import OptimiserSettings
from tasks.reinsurance.candidates import Search

_MATERIAL_GAIN = 0.05  # Of the reinsurers' margin on the present layers.
_MATERIAL_FALL = 0.02  # Of the present sd.
_NOISE = 0.01  # Of the present sd or margin: what a change of draws is allowed to move.


@dataclass(frozen=True)
class Pair:
    """The present and the best programme, on the same draws."""

    present: Measures
    best: Measures

    @property
    def mean_change(self) -> float:
        return self.best.mean - self.present.mean

    def risk_change(self, risk: Risk) -> float:
        return self.best.risk(risk) - self.present.risk(risk)


@dataclass(frozen=True)
class Choice:
    options: OptimiserSettings
    search: Search
    present: Measures
    margin: float
    """What the present layers take off the mean result."""
    best: Candidate | None
    """None if no programme meets the constraint."""
    found: Pair | None
    """None also if the best is the present programme."""
    fresh: Pair | None
    higher_priority: Pair
    """The present cover, and the same with a priority 10% higher."""

    @property
    def present_is_allowed(self) -> bool:
        options = self.options
        if options.min_result is not None:
            return self.present.mean >= options.min_result
        return options.max_risk is None or self.present.risk(options.risk) <= options.max_risk

    def improves(self, pair: Pair) -> bool:
        is_safer = -pair.risk_change(self.options.risk) > _MATERIAL_FALL * self.present.sd
        if self.options.min_result is not None:
            return is_safer
        margin = abs(self.margin)
        is_no_dearer = pair.mean_change >= -_NOISE * margin
        return pair.mean_change > _MATERIAL_GAIN * margin or (is_safer and is_no_dearer)

    def holds(self, found: Pair, fresh: Pair) -> bool:
        """Whether the best stays in the constraint. Both programmes move with the draws, so it
        is the gap between them that is read afresh.
        """
        options, noise = self.options, _NOISE * self.present.sd
        if options.min_result is not None:
            return found.present.mean + fresh.mean_change >= options.min_result - noise
        risk = found.present.risk(options.risk)
        allowed = risk if options.max_risk is None else options.max_risk
        return risk + fresh.risk_change(options.risk) <= allowed + noise


def renewal_row(choice: Choice) -> dict[str, Any]:
    found, fresh, risk = choice.found, choice.fresh, choice.options.risk
    if choice.best is None:
        return {"advice": "unattainable", "verdict": _unattainable(choice)}
    if found is None or fresh is None:
        return {"advice": "keep", "verdict": _keep(choice)}
    is_forced = not choice.present_is_allowed
    confirmed = choice.holds(found, fresh) and (is_forced or choice.improves(fresh))
    if is_forced or (choice.improves(found) and confirmed):
        advice, verdict = "change", _change(choice, choice.best, found, confirmed)
    elif choice.improves(found):
        advice, verdict = "keep", _unconfirmed(choice, choice.best)
    else:
        advice, verdict = "keep", _keep(choice)
    return {
        "advice": advice,
        "verdict": verdict,
        "mean_change": found.mean_change,
        "risk_change": found.risk_change(risk),
        "fresh_mean_change": fresh.mean_change,
        "fresh_risk_change": fresh.risk_change(risk),
        "confirmed": confirmed,
    }


def risk_name(risk: str, level: float) -> str:
    if risk == "sd":
        return phrase("standard deviation", "écart type")
    name = "VaR" if risk == "var" else "TVaR"
    return phrase("{level:.1%} {name}", "{name} à {level:.1%}", name=name, level=level)


def _change(choice: Choice, best: Candidate, pair: Pair, confirmed: bool) -> str:
    options = choice.options
    check = phrase("fresh draws confirm it", "de nouveaux tirages le confirment")
    if not confirmed:
        check = phrase(
            "on fresh draws it misses your constraint, so leave a margin",
            "sur de nouveaux tirages la contrainte n’est plus tenue, gardez donc une marge",
        )
    return phrase(
        "At renewal, ask for {best} in place of {present}: at an upfront premium of about "
        "{premium:,.0f} ({was:,.0f} today), the mean result moves by {mean:+,.0f} and the risk "
        "({measure}) by {risk:+,.0f}; {check}.",
        "Au renouvellement, demandez {best} au lieu de {present}\u00a0: pour une prime initiale "
        "d’environ {premium:,.0f} ({was:,.0f} aujourd’hui), le résultat moyen varie de "
        "{mean:+,.0f} et le risque ({measure}) de {risk:+,.0f}\u00a0; {check}.",
        best=_described(best, terms=True),
        present=_described(choice.search.present),
        premium=pair.best.tower_premium,
        was=pair.present.tower_premium,
        mean=pair.mean_change,
        measure=risk_name(options.risk, options.level),
        risk=pair.risk_change(options.risk),
        check=check,
    )


def _keep(choice: Choice) -> str:
    trade = phrase(
        "; a priority 10% higher would move the mean by {mean:+,.0f} and the risk by {risk:+,.0f}",
        "\u00a0; une priorité relevée de 10\u00a0% ferait varier la moyenne de {mean:+,.0f} et le "
        "risque de {risk:+,.0f}",
        mean=choice.higher_priority.mean_change,
        risk=choice.higher_priority.risk_change(choice.options.risk),
    )
    return phrase(
        "Keep the present programme ({present}): none of the {count:,} others tried gives a "
        "materially {aim}{trade}.",
        "Gardez le programme actuel ({present})\u00a0: aucun des {count:,} autres essayés ne "
        "donne, de façon sensible, {aim}{trade}.",
        present=_described(choice.search.present),
        count=len(choice.search.others),
        aim=_aim(choice.options),
        trade=trade if choice.search.present.tower else "",
    )


def _unconfirmed(choice: Choice, best: Candidate) -> str:
    return phrase(
        "Keep the present programme ({present}): {best} looked better, but fresh draws do not "
        "confirm it.",
        "Gardez le programme actuel ({present})\u00a0: {best} semblait meilleur, mais de nouveaux "
        "tirages ne le confirment pas.",
        present=_described(choice.search.present),
        best=_described(best),
    )


def _unattainable(choice: Choice) -> str:
    is_floor = choice.options.min_result is not None
    return phrase(
        "None of the {count:,} programmes tried meets `optimiser.{setting}`, the present one "
        "standing at {value:,.0f}: widen the grid, or ease the constraint.",
        "Aucun des {count:,} programmes essayés ne respecte `optimiser.{setting}`, l’actuel étant "
        "à {value:,.0f}\u00a0: élargissez la grille, ou assouplissez la contrainte.",
        count=len(choice.search.others) + 1,
        setting="min_result" if is_floor else "max_risk",
        value=choice.present.mean if is_floor else choice.present.risk(choice.options.risk),
    )


def _aim(options: OptimiserSettings) -> str:
    measure = risk_name(options.risk, options.level)
    if options.min_result is not None:
        return phrase(
            "lower risk ({measure}) for the result required",
            "un risque ({measure}) plus faible pour le résultat exigé",
            measure=measure,
        )
    if options.max_risk is not None:
        return phrase(
            "better mean result within the risk allowed ({measure})",
            "un meilleur résultat moyen dans la limite de risque ({measure})",
            measure=measure,
        )
    return phrase(
        "better mean result without more risk ({measure})",
        "un meilleur résultat moyen sans plus de risque ({measure})",
        measure=measure,
    )


def _described(candidate: Candidate, *, terms: bool = False) -> str:
    parts = [_band(layer) for layer in candidate.tower]
    parts = parts or [phrase("no excess-of-loss cover", "l’absence d’excédent de sinistre")]
    text = _joined(parts, " + ")
    if terms and candidate.tower and (annual := _annual_terms(candidate.tower[0])):
        text = phrase(
            "{text} ({terms})", "{text} ({terms})", text=text, terms=_joined(annual, ", ")
        )
    if candidate.quota_share:
        share = candidate.quota_share.share
        text = phrase(
            "{text} and a {share:.0%} quota share",
            "{text} et une quote-part de {share:.0%}",
            text=text,
            share=share,
        )
    return text


def _band(layer: Layer) -> str:
    limit = phrase("unlimited", "illimité") if layer.limit == math.inf else _amount(layer.limit)
    priority = _amount(layer.priority)
    return phrase("{limit} xs {priority}", "{limit} xs {priority}", limit=limit, priority=priority)


def _annual_terms(layer: Layer) -> list[str]:
    terms = []
    if layer.reinstatements is not None:
        count = len(layer.reinstatements)
        plural = "s" * (count > 1)
        terms.append(phrase("{n} reinstatement{s}", "{n} reconstitution{s}", n=count, s=plural))
    if layer.annual_deductible:
        amount = _amount(layer.annual_deductible)
        terms.append(phrase("annual deductible {a}", "franchise annuelle {a}", a=amount))
    if layer.annual_limit < math.inf:
        amount = _amount(layer.annual_limit)
        terms.append(phrase("annual limit {a}", "limite annuelle {a}", a=amount))
    return terms


def _amount(value: float) -> str:
    return phrase("{value:,.12g}", "{value:,.12g}", value=value)


def _joined(parts: list[str], separator: str) -> str:
    template = separator.join(f"{{part{position}}}" for position in range(len(parts)))
    return phrase(template, template, **{f"part{n}": part for n, part in enumerate(parts)})
