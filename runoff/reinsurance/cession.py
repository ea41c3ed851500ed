"""What one treaty takes of a set of losses."""

import math
from dataclasses import dataclass

import numpy as np

from runoff.arrays import BoolArray, FloatArray, IntArray
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.reinsurance import sweep
from runoff.reinsurance.kernels import in_layer
from runoff.reinsurance.losses import Losses, yearly_totals
from runoff.reinsurance.treaties import Layer, Premium, QuotaShare, StopLoss, Surplus, Treaty
from runoff.reserving.quotient import quotient

ALMOST = 1 - 1e-9
"""An amount reaches another at this share of it, whatever the rounding."""


@dataclass(frozen=True, eq=False)
class Cession:
    """Amounts are for 100% of the treaty, whatever share is placed."""

    treaty: Treaty
    recoveries: FloatArray
    """Per year."""
    of_losses: FloatArray | float = 0.0
    of_attritional: FloatArray | float = 0.0
    reinstated: FloatArray | float = 0.0
    """Per year, the reinstatement premium per unit of premium."""
    before_annual_terms: FloatArray | float = 0.0
    is_pierced: BoolArray | bool = False
    """Per year, whether a loss went through the top of the layer."""


def cede(treaty: Treaty, losses: Losses, subject_premium: Premium = 0.0) -> Cession:
    if isinstance(treaty, Layer):
        return _excess_of_loss(treaty, losses)
    if isinstance(treaty, QuotaShare):
        return _in_shares(treaty, losses, treaty.share, treaty.share)
    if isinstance(treaty, Surplus):
        return _surplus(treaty, losses)
    return _stop_loss(treaty, losses, subject_premium)


def cede_yearly(layer: Layer, losses: Losses) -> Cession:
    """As `cede`, but much quicker, and without the part of each loss."""
    if not sweep.can_sweep(layer, losses):
        return cede(layer, losses)
    factor = float(losses.index_factor(layer))
    claims = sweep.claims_seen_by(layer, losses)
    terms = (layer.priority, layer.limit, layer.priority + ALMOST * layer.limit)
    before, is_pierced = in_layer(claims, *(factor * term for term in terms))
    recoveries = before - factor * layer.annual_deductible
    return Cession(
        layer,
        np.clip(recoveries, 0.0, factor * layer.annual_cover, out=recoveries),
        reinstated=reinstated_yearly(layer, losses, recoveries),
        before_annual_terms=before,
        is_pierced=is_pierced,
    )


def reinstated_yearly(layer: Layer, losses: Losses, recoveries: FloatArray) -> FloatArray | float:
    if not any(layer.reinstatements or ()):
        return 0.0
    return layer.reinstated(recoveries / losses.index_factor(layer))


def _in_shares(
    treaty: Treaty, losses: Losses, of_losses: FloatArray | float, of_small: FloatArray | float
) -> Cession:
    amounts, attritional = of_losses * losses.amounts, of_small * losses.attritional
    return Cession(treaty, yearly_totals(losses, attritional, amounts), amounts, attritional)


def _surplus(treaty: Surplus, losses: Losses) -> Cession:
    sums, profile = losses.sums_insured, losses.profile
    if sums is None or profile is None or np.isnan(sums[~losses.is_event]).any():
        raise RunoffError(
            phrase("The surplus {name} needs the `sum_insured` of every claim.", name=treaty.name)
        )
    ceded = (treaty.shares(profile.sums_insured) * profile.amounts).sum()
    typical = float(ceded / profile.amounts.sum()) if ceded else 0.0
    shares = np.where(losses.is_event, typical, treaty.shares(sums))
    return _in_shares(treaty, losses, shares, typical)


def _stop_loss(treaty: StopLoss, losses: Losses, premium: Premium) -> Cession:
    cover = math.inf if treaty.limit == math.inf else treaty.limit * premium
    recoveries = np.clip(losses.totals - treaty.priority * premium, 0.0, cover)
    shares = quotient(recoveries, losses.totals)
    of_losses = shares[losses.year] * losses.amounts
    return Cession(treaty, recoveries, of_losses, shares * losses.attritional)


def _excess_of_loss(layer: Layer, losses: Losses) -> Cession:
    """Under an index clause every term applies to the losses at the treaty year's prices."""
    factor = losses.index_factor(layer)
    seen = losses.amounts / factor if layer.index_clause else losses.amounts
    if layer.per == "risk":
        ceded = whole = layer.ceded(seen)
        ceded[losses.is_event] = 0.0
    elif losses.events is None:
        ceded = whole = layer.ceded(seen)
    else:
        totals = np.bincount(losses.events, seen).astype(np.float64)
        whole = layer.ceded(totals)[losses.events]
        ceded = seen * quotient(whole, totals[losses.events])
    through = losses.year[whole >= ALMOST * layer.limit]
    is_pierced = np.bincount(through, minlength=losses.years) > 0
    nominal = ceded * factor if layer.index_clause else ceded
    before = losses.by_year(nominal)
    if not layer.has_annual_terms:
        return Cession(layer, before, nominal, before_annual_terms=before, is_pierced=is_pierced)
    hit = np.flatnonzero(ceded)
    year, paid = losses.year[hit], ceded[hit]
    running = _running_totals(year, paid)
    after, until = (
        np.clip(total - layer.annual_deductible, 0.0, layer.annual_cover)
        for total in (running, running - paid)
    )
    ceded[hit] = after - until
    ceded *= factor
    reinstated: FloatArray | float = 0.0
    if any(layer.reinstatements or ()):
        due = layer.reinstated(after) - layer.reinstated(until)
        due *= 1 - losses.dates[hit] if layer.pro_rata_time else 1
        reinstated = np.bincount(year, due, losses.years).astype(np.float64)
    return Cession(layer, losses.by_year(ceded), ceded, 0.0, reinstated, before, is_pierced)


def _running_totals(year: IntArray, amounts: FloatArray) -> FloatArray:
    """Sums that start afresh each year; one long sum would blur the small amounts."""
    running = amounts.copy()
    continues = np.append(year[1:] == year[:-1], False)
    positions = np.flatnonzero(np.diff(year, prepend=-1))
    while len(positions := positions[continues[positions]] + 1):
        running[positions] += running[positions - 1]
    return running
