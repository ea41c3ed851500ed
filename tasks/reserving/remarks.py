"""What a reader should know about the booked reserve."""

from collections.abc import Iterator

import numpy as np

from runoff.phrases import phrase
from runoff.reserving.chain_ladder import origins_listed
from tasks.reserving.booked import Booked

_LEVERAGED_FACTOR = 20
_UNFINISHED_FACTOR = 1.01


def stated_default(booked: Booked) -> str | None:
    """How the origins for which no method was selected are reserved."""
    model, paid = booked.model, booked.selected.triangle
    unselected = np.array([entry is None for entry in model.entries])
    if not unselected.any():
        return None
    factors = phrase("volume-weighted, with no tail", "en moyenne pondérée, sans queue")
    if booked.inputs.factor_options:
        factors = phrase("with the factors selected", "avec les facteurs sélectionnés")
    default = phrase(
        "Where `[[selections]]` names no method, the chain ladder on paid is booked, {factors}.",
        "Là où `[[selections]]` ne désigne aucune méthode, le chain ladder sur les règlements est "
        "comptabilisé, {factors}.",
        factors=factors,
    )
    blended = unselected & np.array([len(weights) > 1 for weights in model.weights])
    if not blended.any():
        return default
    return phrase(
        "{default} Origin {origins} is under a year old: the chain ladder weighs a twelfth for "
        "each month of its age, and Cape Cod the rest.",
        "{default} L’exercice {origins} a moins d’un an\u00a0: le chain ladder y pèse un douzième "
        "par mois d’âge, et Cape Cod le reste.",
        default=default,
        origins=origins_listed(paid, blended),
    )


def booking_warnings(booked: Booked) -> Iterator[str]:
    """The two ways in which an unattended chain ladder most often goes wrong."""
    paid, development = booked.selected.triangle, booked.selected.development
    unattended = np.array(
        [
            entry is None and len(weights) == 1 and row not in booked.overrides
            for row, (entry, weights) in enumerate(
                zip(booked.model.entries, booked.model.weights, strict=True)
            )
        ]
    )
    multiples = np.abs(booked.selected.ultimates) > _LEVERAGED_FACTOR * np.abs(paid.latest)
    if (leveraged := unattended & multiples).any():
        yield phrase(
            "Under {share:.0%} of origin {origins} is paid, so its chain ladder rests on very "
            "little. Consider a method based on premium for it.",
            "Moins de {share:.0%} de l’exercice {origins} est réglé\u00a0; son chain ladder repose "
            "donc sur très peu. Envisagez pour lui une méthode fondée sur les primes.",
            share=1 / _LEVERAGED_FACTOR,
            origins=origins_listed(paid, leveraged),
        )
    last_year = development.factors[-paid.periods_per_year :].prod()
    has_tail = len(development.tail) or booked.register.in_force("tail")
    if unattended.any() and not has_tail and last_year > _UNFINISHED_FACTOR:
        yield phrase(
            "Payments still grow by {growth:.1%} in the triangle's last year of age, and nothing "
            "is reserved beyond it. Select a `tail`, or one of 1 if none is needed.",
            "Les règlements croissent encore de {growth:.1%} à la dernière année d’âge du "
            "triangle, et rien n’est provisionné au-delà. Sélectionnez une queue (`tail`), égale "
            "à 1 s’il n’en faut pas.",
            growth=last_year - 1,
        )
