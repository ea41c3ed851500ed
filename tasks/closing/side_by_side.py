"""A close's checks and triangles at once, where no task has to record them in turn."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from runoff.phrases import phrase
from tasks.closing.kept_lines import KeptLines, gather_lines
from tasks.closing.preliminaries import check_plan
from tasks.common.output import Output
from tasks.common.plan import Plan
from warehouse.ledger_summary import summarise


def check_and_gather(
    plan: Plan, say: Callable[[str], None], run: Callable[[Callable[[Plan], Any], Plan], Any]
) -> tuple[Output[list[str]], tuple[KeptLines, list[Output[Any]]] | None]:
    """`run` makes each call, and may give None for one that fails.

    If a check blocks, the triangles and their errors are left out.
    """
    say(phrase("Checking the data"))
    # Built first, since both read it.
    summarise(plan.workspace, plan.loads, plan.valuation)
    with ThreadPoolExecutor(1) as thread:
        gathering = thread.submit(run, gather_lines, plan)
        checked = run(check_plan, plan)
        if checked is None or checked.result:
            return checked, None
        say(phrase("Building the triangles"))
    return checked, gathering.result()
