"""What a close says of its data before it computes anything."""

from typing import Any

from schemas.tables.close import NOTES
from tasks.closing.plan import Plan
from tasks.output import Output
from tasks.quality.run import check

LOADING_STEP = "loading"
"""Notes on the run itself, such as a service that was down. They cannot be recomputed."""


def check_plan(plan: Plan) -> Output[list[str]]:
    earlier = [plan.previous] if plan.previous else []
    return check(plan.workspace, plan.settings, plan.loads, plan.valuation, earlier)


def loading_warnings(loaded: Output[Any]) -> Output[None]:
    output: Output[None] = Output(LOADING_STEP)
    output.add(NOTES, loaded.table(NOTES).filter(level="warning"), step=LOADING_STEP)
    return output
