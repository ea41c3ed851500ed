"""The reinsurance step of a close: ceded reserves, prices, and the advice for renewal."""

from dataclasses import dataclass
from typing import Any

from runoff.arrays import FloatArray
from runoff.phrases import phrase
from runoff.reinsurance.programme import apply_programme
from runoff.reinsurance.treaties import Layer
from schemas.tables.reinsurance import RENEWAL
from tasks.case import Case
from tasks.large_claims.model import FittedModel
from tasks.large_claims.step import Study
from tasks.output import Output
from tasks.reinsurance.candidates import search_of
from tasks.reinsurance.ceded_reserves import add_ceded_reserves
from tasks.reinsurance.frontier import add_frontier
from tasks.reinsurance.in_force import programme_in_force
from tasks.reinsurance.past import burning_costs
from tasks.reinsurance.prices import add_gross_and_net, add_treaties
from tasks.reinsurance.simulation import Basis, basis_of

_LOADED_ON = {
    "sd": phrase("their standard deviation", "leur écart type"),
    "mean": phrase("their mean", "leur moyenne"),
    "capital": phrase("the capital that they need", "le capital qu’elles mobilisent"),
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


def price_reinsurance(case: Case, study: Study | None) -> Output[NextYear]:
    output: Output[NextYear] = Output("reinsurance", case.line.name)
    is_wanted = bool(programme_in_force(case) or case.settings.optimiser.priorities)
    if study is not None and case.settings.treaties:
        with output.attempt(phrase("Ceded reserves", "Provisions cédées")):
            add_ceded_reserves(output, case, study.history)
    if study is not None and study.fitted is not None:
        with output.attempt(phrase("Reinsurance prices", "Tarification de la réassurance")):
            output.result = _price(case, study.fitted, output, optimise=is_wanted)
    if RENEWAL.name not in output.parts:
        reason = _not_priced() if is_wanted else _no_treaty()
        output.add(RENEWAL, [{"advice": "none", "verdict": reason}])
        if not is_wanted or study is None or study.fitted is None:
            output.note("skipped", reason)
    return output


def _price(case: Case, fitted: FittedModel, output: Output[Any], *, optimise: bool) -> NextYear:
    treaties = programme_in_force(case)
    basis = basis_of(case, fitted, treaties, output)
    search = search_of(basis) if optimise else None
    layers = [treaty for treaty in treaties if isinstance(treaty, Layer)]
    losses = basis.simulate("next year", layers + (search.layers if search else []))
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
    )


def _state_assumptions(output: Output[Any], basis: Basis) -> None:
    pricing = basis.case.settings.pricing
    if "loading" not in pricing.model_fields_set:
        message = phrase(
            "Technical premiums are the expected recoveries plus {rate:.0%} of {quantity}, by "
            "default. Set `pricing.loading` to your market's.",
            "Par défaut, les primes techniques ajoutent aux récupérations attendues {rate:.0%} de "
            "{quantity}. Indiquez dans `pricing.loading` le chargement de votre marché.",
            rate=pricing.loading,
            quantity=_LOADED_ON[pricing.loading_on],
        )
        output.note("info", message)
    if not basis.premium:
        message = phrase(
            "Without `[premium]` or `pricing.premium`, a result is minus the claims and the cost "
            "of reinsurance. The comparison of programmes is unaffected.",
            "Sans `[premium]` ni `pricing.premium`, un résultat est l’opposé des sinistres et du "
            "coût de la réassurance. La comparaison des programmes n’en dépend pas.",
        )
        output.note("info", message)
    elif pricing.expense_ratio is None:
        message = phrase(
            "Results are before expenses: set `pricing.expense_ratio`.",
            "Les résultats sont avant frais\u00a0: indiquez `pricing.expense_ratio`.",
        )
        output.note("info", message)


def _no_treaty() -> str:
    return phrase(
        "No treaty covers this line: add `[[treaties]]`, or `optimiser.priorities` to try some.",
        "Aucun traité ne couvre cette branche\u00a0: ajoutez `[[treaties]]`, ou "
        "`optimiser.priorities` pour en essayer.",
    )


def _not_priced() -> str:
    return phrase(
        "The programme could not be priced: the notes on large claims and reinsurance say why.",
        "Le programme n’a pas pu être tarifé\u00a0: les notes sur les sinistres graves et la "
        "réassurance en donnent la raison.",
    )
