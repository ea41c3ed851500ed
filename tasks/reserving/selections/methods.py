"""The method, or blend of methods, that gives each origin its model reserve."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.reserving.chain_ladder import ChainLadder, origins_listed
from runoff.reserving.pattern import widened
from runoff.reserving.projection import Projection
from tasks.reserving.inputs import how_to_give
from tasks.reserving.registry import METHODS, Inputs, project
from tasks.reserving.selections.register import Entry, Register, origin_ages


@dataclass(frozen=True, eq=False)
class Model:
    """The reserve before overrides. Lists hold one item per origin."""

    future: FloatArray
    weights: list[Mapping[str, float]]
    entries: list[Entry | None]
    """None where the default applies."""
    warnings: tuple[str, ...]


def model_of(inputs: Inputs, selected: ChainLadder, register: Register) -> Model:
    entries = _entry_by_origin(inputs, register)
    runs: dict[tuple[str, float | None], Projection] = {("chain_ladder", None): selected}
    weights = _default_weights(inputs, runs, entries)
    parts = []
    for row, entry in enumerate(entries):
        if entry is not None:
            weights[row] = _weights(entry)
        for name, weight in weights[row].items():
            key = name, entry.selection.loss_ratio if entry else None
            if entry is not None and key not in runs:
                runs[key] = _run(name, inputs, entry)
            parts.append((row, weight, runs[key]))
    future = np.zeros((len(entries), max(part.future.shape[1] for *_, part in parts)))
    for row, weight, part in parts:
        future[row] += weight * widened(part.future[row : row + 1], future.shape[1])[0]
    warnings = dict.fromkeys(warning for *_, part in parts for warning in part.warnings)
    return Model(future, weights, entries, tuple(warnings))


def _default_weights(
    inputs: Inputs, runs: dict[tuple[str, float | None], Projection], entries: list[Entry | None]
) -> list[Mapping[str, float]]:
    """The chain ladder, with Cape Cod for the months that an origin lacks of its first year.

    A few months of payments, times a factor of a hundred, are mostly noise.
    """
    weights: list[Mapping[str, float]] = [{"chain_ladder": 1.0} for _ in entries]
    ages, premium = origin_ages(inputs.paid), inputs.arguments.get("premium")
    young = [row for row in np.flatnonzero(ages < 12) if entries[row] is None]
    if premium is None or not (young := [row for row in young if premium[row] > 0]):
        return weights
    try:
        runs["cape_cod", None] = project("cape_cod", inputs)
    except RunoffError:
        # The comparison of methods reports why.
        return weights
    for row in young:
        weights[row] = {"chain_ladder": ages[row] / 12, "cape_cod": 1 - ages[row] / 12}
    return weights


def _entry_by_origin(inputs: Inputs, register: Register) -> list[Entry | None]:
    entries: list[Entry | None] = [None] * inputs.paid.shape[0]
    for entry in register.in_force("method"):
        rows = entry.rows(inputs.paid) & np.array([taken is None for taken in entries])
        for row in np.flatnonzero(rows):
            entries[row] = entry
        if rows.any():
            entry.applied(_effect(_weights(entry), origins_listed(inputs.paid, rows)))
    return entries


def _weights(entry: Entry) -> Mapping[str, float]:
    blend = entry.selection.blend or {}
    return {str(name): blend[name] for name in sorted(blend)} or {str(entry.selection.method): 1.0}


def _run(name: str, inputs: Inputs, entry: Entry) -> Projection:
    if (ratio := entry.selection.loss_ratio) is not None:
        methods = [METHODS[other] for other in _weights(entry)]
        if not any("loss_ratio" in (*method.needs, *method.takes) for method in methods):
            raise entry.error(f"`loss_ratio` has no effect on {name}.")
        inputs = replace(inputs, arguments={**inputs.arguments, "loss_ratio": ratio})
    if lacking := METHODS[name].lacks(inputs):
        raise entry.error(f"{name} needs {how_to_give(lacking)}.")
    try:
        return project(name, inputs)
    except RunoffError as error:
        raise RunoffError(
            phrase(
                "Selection {position} books `{name}`, which is refused. {why}",
                "La sélection {position} retient `{name}`, qui est refusée. {why}",
                position=entry.position,
                name=name,
                why=error.message,
            )
        ) from error


def _effect(weights: Mapping[str, float], origins: str) -> str:
    shares = [f"{weight:.0%} {name}" for name, weight in weights.items()]
    return phrase(
        "Books {methods} for origin {origins}.",
        "Retient {methods} pour l’exercice {origins}.",
        methods=" + ".join(shares if len(shares) > 1 else weights),
        origins=origins,
    )
