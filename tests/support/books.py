"""Tiny synthetic books, closed without a report or a pack."""

import numpy as np
import pytest

from runoff.months import Month
from schemas.table import Table
from tasks.closing.assembly import compute_tables
from tasks.closing.preliminaries import check_plan
from tasks.common.output import Output
from tasks.report.content import CloseContent
from tests.support.closing import plan_for
from warehouse import closes

HEADER = "claim_id,line,occurred,booked,paid,recovered,case_reserve"
QUICK = """
[close]
draws = 1000
[uncertainty]
gamma_draws = 0
[reserving]
compare = []
[underwriting]
claims = "none"
"""
ALL_RETURNS = '[returns]\ntemplates = ["S.19.01.21", "S.17.01.02", "IFRS17"]\n'


def claim_rows(line, first, last="2023-12"):
    """One claim a month. It pays over fifteen months, and then recovers a tenth."""
    random, start, end = np.random.default_rng(1), Month.parse(first), Month.parse(last)
    rows = []
    for accident in map(start.plus, range(end.since(start) + 1)):
        payments = random.uniform(50, 150, 4).round(2)
        case = [round(0.8 * payments[step + 1 :].sum(), 2) for step in range(4)]
        steps = [*zip((0, 2, 7, 15), payments, [0] * 4, case, strict=True)]
        steps.append((17, 0, round(payments.sum() / 10, 2), 0))
        rows += [
            (f"{line}{accident}", line, accident.first_day, accident.plus(lag).last_day, *amounts)
            for lag, *amounts in steps
            if accident.plus(lag) <= end
        ]
    return rows


def closed(folder, as_of, *, publish=True, checked=False):
    """Always tied. The checks of the data and of the tables' contracts take most of the time."""
    plan = plan_for(folder, as_of)
    with pytest.MonkeyPatch.context() as patch:
        if not checked:
            patch.setattr(Table, "validate", lambda table, rows: rows)
        tables = compute_tables(plan, check_plan(plan) if checked else Output("checks"))
    manifest = plan.manifest()
    if publish:
        manifest = closes.publish(plan.workspace, manifest, tables)
    return CloseContent(manifest, plan.settings, tables)


def cells(close, template):
    rows = close.tables["returns"].filter(template=template).select("row", "column", "value")
    return {(row, column): value for row, column, value in rows.rows()}


def notes(close, level, step="books"):
    return " ".join(close.tables["notes"].filter(level=level, step=step)["message"])


def total(close, table, column, **keys):
    rows = close.tables[table].filter(**keys) if keys else close.tables[table]
    assert rows.height
    return None if rows[column].has_nulls() else rows[column].sum()


def write_triangle(path, first_year, **measures):
    rows = next(iter(measures.values()))
    lines = [
        ",".join(map(str, [first_year + row, age + 1, *(x[row][age] for x in measures.values())]))
        for row in range(len(rows))
        for age in range(len(rows[row]))
    ]
    path.write_text("\n".join([",".join(["origin", "dev", *measures]), *lines]) + "\n")
    named = ", ".join(f'{name} = "{name}"' for name in measures)
    return f'path = "{path.name}"\ncumulative = true\nmeasures = {{ {named} }}\n'
