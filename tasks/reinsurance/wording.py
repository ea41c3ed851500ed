"""A programme and a risk measure in a broker's words."""

import math

from runoff.phrases import phrase
from runoff.reinsurance.optimiser import Candidate
from runoff.reinsurance.treaties import Layer


def about(estimate: float, *, beside: float = 0.0) -> float:
    """To four digits, which is already more than a simulation can vouch for. What is mere
    rounding `beside` another amount is 0.
    """
    return float(f"{estimate:.4g}") if abs(estimate) > 1e-9 * beside else 0.0


def risk_name(risk: str, level: float) -> str:
    if risk == "sd":
        return phrase("standard deviation", "écart type")
    name = "VaR" if risk == "var" else "TVaR"
    return phrase("{level:.1%} {name}", "{name} à {level:.1%}", name=name, level=level)


def described(candidate: Candidate, *, terms: bool = False) -> str:
    parts = [_band(layer) for layer in candidate.tower]
    parts = parts or [phrase("no excess-of-loss cover", "l’absence d’excédent de sinistre")]
    text = _joined(parts, " and ", " et ")
    if terms and candidate.tower and (annual := _annual_terms(candidate.tower[0])):
        text = phrase(
            "{text} ({terms})", "{text} ({terms})", text=text, terms=_joined(annual, ", ", ", ")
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
    terms: list[str] = []
    if layer.reinstatements is not None:
        count = len(layer.reinstatements)
        plural = "s" * (count > 1)
        terms.append(phrase("{n} reinstatement{s}", "{n} reconstitution{s}", n=count, s=plural))
    elif layer.limit < math.inf:
        terms.append(phrase("free reinstatements", "reconstitutions gratuites"))
    if layer.annual_deductible:
        amount = _amount(layer.annual_deductible)
        terms.append(phrase("annual deductible {a}", "franchise annuelle {a}", a=amount))
    if layer.annual_limit < math.inf:
        amount = _amount(layer.annual_limit)
        terms.append(phrase("annual limit {a}", "limite annuelle {a}", a=amount))
    return terms


def _amount(value: float) -> str:
    return phrase("{value:,.15g}", "{value:,.15g}", value=value)


def _joined(parts: list[str], english: str, french: str) -> str:
    values = {f"part{position}": part for position, part in enumerate(parts)}
    slots = [f"{{{name}}}" for name in values]
    return phrase(english.join(slots), french.join(slots), **values)
