"""The risk around a line's position: simulated claims, scaled to it and passed to its treaties."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray
from runoff.capital.scaling import steadied
from runoff.phrases import phrase
from runoff.summary import quantile
from schemas.tables.provisions import PROVISION_RISK
from tasks.common.output import Output
from tasks.steps.context import LineContext
from tasks.steps.inflation.headline import ReserveRisk
from tasks.steps.inflation.origins import ByOrigin
from tasks.steps.provisions.position import Position
from tasks.steps.provisions.steadying import steadying_factor

_ROUNDING = 1e-9
_NO_SCR = phrase("There is no reserve SCR")
_NOT_SIMULATED = phrase("There is no reserve SCR, because the payments could not be simulated.")


@dataclass(frozen=True, eq=False, kw_only=True)
class ProvisionRisk:
    """Losses over their mean, in today's value: one per draw."""

    gross: FloatArray
    """Within a year."""
    retained: FloatArray
    """The same after treaties, but gross where the cession is unknown."""
    lifetime: FloatArray
    """Gross, until the last payment."""


def measure_risk(
    context: LineContext, position: Position, simulated: ReserveRisk | None
) -> Output[ProvisionRisk]:
    output: Output[ProvisionRisk] = Output("provisions", context.line.name)
    factor = 1.0
    if simulated is None or simulated.by_origin is None:
        output.note("warning", _NOT_SIMULATED)
    else:
        if simulated.resamples_ladder and (factor := steadying_factor(context)) != 1:
            output.note("info", _steadied(context, factor))
        with output.attempt(_NO_SCR):
            output.result = _risk(position, simulated.by_origin, factor)
    scrs = {}
    if (risk := output.result) is not None:
        scrs = {"gross_scr": quantile(risk.gross), "scr": quantile(risk.retained)}
        if not position.is_unknown.any():
            scrs["net_scr"] = scrs["scr"]
    treatment = "implicit" if simulated is None else simulated.treatment
    output.add(PROVISION_RISK, [{"treatment": treatment, "steadying": factor, **scrs}])
    return output


def _risk(position: Position, simulated: ByOrigin, factor: float) -> ProvisionRisk:
    booked = position.gross.values
    draws = steadied(simulated.one_year_values, booked, factor)
    # Handling and recoveries move with the claims, and the default with what is ceded.
    scale = max(position.owed.values.sum() / booked.sum(), 0.0) if booked.sum() > 0 else 1.0
    gross = scale * _losses(draws)
    # Turned, so that each origin's draws stay together in memory.
    ceded = _losses(position.cession.of_draws(draws).T[~position.is_unknown].T)
    retained = gross - (1 - position.default_share) * ceded
    if gross.std() <= _ROUNDING * np.abs(booked).sum():
        gross = retained = np.zeros_like(gross)
    elif retained.std() <= _ROUNDING * gross.std():
        retained = np.zeros_like(gross)
    lifetime = scale * _losses(steadied(simulated.lifetime_values, booked, factor))
    return ProvisionRisk(gross=gross, retained=retained, lifetime=lifetime)


def _losses(by_origin: FloatArray) -> FloatArray:
    totals = by_origin.sum(axis=1)
    return totals - totals.mean()


def _steadied(context: LineContext, factor: float) -> str:
    return phrase(
        "The risk on claims is held at the level measured at {month}, the last whole period: "
        "this month's deviations are multiplied by {factor:.2f}.",
        month=context.settings.last_period_end(context.line.valuation),
        factor=factor,
    )
