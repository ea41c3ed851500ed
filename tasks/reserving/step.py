"""Reserves one line."""

import numpy as np

from runoff.reserving.mack import mack
from schemas.tables.reserving import BOOKED, CASH_FLOWS, RESERVES, STD_ERRORS
from tasks.case import Case
from tasks.inflation.discounting import discount_factors
from tasks.output import Output
from tasks.reserving.booked import Booked, book


def reserve(case: Case) -> Output[Booked]:
    output: Output[Booked] = Output("reserving", case.line.name)
    output.result = book(case)
    ladder, paid = output.result.selected, case.line.paid
    output.warn(ladder.warnings)
    periods = np.arange(1, len(ladder.cash_flows) + 1)
    discount = None
    with output.attempt("best_estimate"):
        discount = discount_factors(case, len(periods))
    rows = {
        "origin": paid.origins,
        "paid": paid.latest,
        "ultimate": ladder.ultimates,
        "reserve": ladder.reserves,
        "best_estimate": None if discount is None else ladder.future @ discount,
    }
    ends = [str(case.line.valuation.plus(int(n) * paid.period_months)) for n in periods]
    flows = {"period": periods, "period_end": ends, "amount": ladder.cash_flows}
    for method in ("chain_ladder", "booked"):
        output.add(RESERVES, rows, method=method)
        output.add(CASH_FLOWS, flows, method=method)
    model = {"model_reserve": ladder.reserves, "overridden": False}
    output.add(BOOKED, rows | model, method="chain_ladder")
    with output.attempt("Mack"):
        errors = mack(paid)
        total = {"reserve": errors.reserve, "std_error": errors.std_error}
        total["one_year_std_error"] = errors.one_year_std_error
        output.add(STD_ERRORS, [total], method="mack", origin="total")
    return output
