"""What a close says of its data before it computes anything."""

import datetime as dt
from typing import Any

from runoff.months import Month
from runoff.phrases import phrase
from schemas.tables.close import NOTES
from tasks.common.output import Output
from tasks.common.plan import Plan
from tasks.inputs.quality.run import check

LOADING_STEP = "loading"
"""Notes on the run itself, such as a service that was down. They cannot be recomputed."""


def check_plan(plan: Plan) -> Output[list[str]]:
    earlier = [plan.previous] if plan.previous else []
    return check(plan.workspace, plan.settings, plan.loads, plan.valuation, earlier)


def run_notes(valuation: Month, loaded: Output[Any]) -> list[Output[Any]]:
    return [unended_month(valuation, dt.date.today()), loading_warnings(loaded)]


def unended_month(valuation: Month, today: dt.date) -> Output[None]:
    output: Output[None] = Output(LOADING_STEP)
    if today < valuation.last_day:
        warning = phrase(
            "{month} had not ended on {today}, when it was closed. The days left count as days "
            "without any payment or accident.",
            month=valuation,
            today=today,
        )
        output.note("warning", warning)
    return output


def loading_warnings(loaded: Output[Any]) -> Output[None]:
    output: Output[None] = Output(LOADING_STEP)
    output.add(NOTES, loaded.table(NOTES).filter(level="warning"), step=LOADING_STEP)
    return output
