"""The reinsurance step of a close: ceded reserves, prices, and the advice for renewal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from runoff.arrays import FloatArray
from runoff.phrases import phrase
from runoff.reinsurance.programme import apply_programme
from runoff.reinsurance.treaties import Layer, Treaty
from schemas.tables.reinsurance import RENEWAL
from tasks.common.output import Output
from tasks.steps.context import LineContext
from tasks.steps.large_claims.model import FittedModel
from tasks.steps.large_claims.step import Study
from tasks.steps.reinsurance.candidates import search_of
from tasks.steps.reinsurance.ceded_reserves import add_ceded_reserves
from tasks.steps.reinsurance.frontier import add_frontier
from tasks.steps.reinsurance.past import burning_costs
from tasks.steps.reinsurance.prices import add_gross_and_net, add_treaties
from tasks.steps.reinsurance.simulation import Basis, basis_of
from tasks.steps.treaties import programme_in_force

_LOADED_ON = {
    "sd": phrase("their standard deviation"),
    "mean": phrase("their mean"),
    "capital": phrase("the capital that they need"),
}


@dataclass(frozen=True, eq=False)
class NextYear:
    """The year after the valuation's, under the programme in force: a value per simulated year.

    Claims are at ultimate, in money of their payment dates, and undiscounted.
    """

    year: int
    premium: float | None
    """Earned, gross."""
    gross_claims: FloatArray
    net_claims: FloatArray
    ceded_premiums: FloatArray
    """With the reinstatements."""
    commissions: FloatArray
    basis: Basis | None = None
    """What it was simulated on."""

    def under(self, treaties: Sequence[Treaty], level: float) -> "NextYear":
        """The same years under other treaties, each claim times `level`, catastrophes apart."""
        basis = self.basis
        if basis is None or (math.isclose(level, 1) and list(treaties) == list(basis.treaties)):
            return self
        reach = [replace(t, priority=t.priority / level) for t in treaties if isinstance(t, Layer)]
        drawn = basis.next_year(reach)
        amounts = drawn.amounts * level
        amounts[drawn.is_event] = drawn.amounts[drawn.is_event]
        losses = replace(drawn, attritional=level * drawn.attritional, amounts=amounts)
        price = basis.loading.unless_quoted
        outcome = apply_programme(treaties, losses, basis.premium, price, by_loss=False)
        return replace(
            self,
            gross_claims=losses.totals,
            net_claims=outcome.net.totals,
            ceded_premiums=outcome.premiums,
            commissions=outcome.commissions,
            basis=None,
        )


def price_reinsurance(context: LineContext, study: Study | None) -> Output[NextYear]:
    output: Output[NextYear] = Output("reinsurance", context.line.name)
    is_wanted = bool(programme_in_force(context) or context.settings.optimiser.priorities)
    if study is not None and context.settings.treaties:
        with output.attempt(phrase("Ceded reserves")):
            add_ceded_reserves(output, context, study.history)
    if study is not None and study.fitted is not None:
        with output.attempt(phrase("Reinsurance prices")):
            output.result = _price(context, study.fitted, output, optimise=is_wanted)
    if RENEWAL.name not in output.parts:
        reason = _not_priced() if is_wanted else _no_treaty()
        output.add(RENEWAL, [{"advice": "none", "verdict": reason}])
        if not is_wanted or study is None or study.fitted is None:
            output.note("skipped", reason)
    return output


def _price(
    context: LineContext, fitted: FittedModel, output: Output[Any], *, optimise: bool
) -> NextYear:
    treaties = programme_in_force(context)
    basis = basis_of(context, fitted, treaties, output)
    search = search_of(basis) if optimise else None
    layers = [treaty for treaty in treaties if isinstance(treaty, Layer)]
    losses = basis.next_year(layers + (search.layers if search else []))
    price = basis.loading.unless_quoted
    outcome = apply_programme(treaties, losses, basis.premium, price, by_loss=False)
    add_treaties(output, basis, outcome, burning_costs(fitted, treaties, basis.indexation))
    add_gross_and_net(output, basis, losses, outcome)
    if search:
        _state_assumptions(output, basis)
        add_frontier(output, basis, search, losses, outcome)
    return NextYear(
        year=fitted.restatement.priced_year,
        premium=fitted.experience.next_premium,
        gross_claims=losses.totals,
        net_claims=outcome.net.totals,
        ceded_premiums=outcome.premiums,
        commissions=outcome.commissions,
        basis=basis,
    )


def _state_assumptions(output: Output[Any], basis: Basis) -> None:
    pricing = basis.context.settings.pricing
    if "loading" not in pricing.model_fields_set:
        message = phrase(
            "Technical premiums are the expected recoveries plus {rate:.0%} of {quantity}, by "
            "default. Set `pricing.loading` to your market's.",
            rate=pricing.loading,
            quantity=_LOADED_ON[pricing.loading_on],
        )
        output.note("info", message)
    if not basis.premium:
        message = phrase(
            "Without `[premium]` or `pricing.premium`, a result is minus the claims and the cost "
            "of reinsurance. The comparison of programmes is unaffected."
        )
        output.note("info", message)
    elif pricing.expense_ratio is None:
        message = phrase("Results are before expenses: set `pricing.expense_ratio`.")
        output.note("info", message)


def _no_treaty() -> str:
    return phrase("There is no treaty: add `[[treaties]]`, or `optimiser.priorities` to try some.")


def _not_priced() -> str:
    return phrase(
        "The programme could not be priced: the notes on large claims and reinsurance say why."
    )
