import datetime as dt

import pytest

from runoff.months import Month
from schemas.tables.close import NOTES
from tasks.closing.preliminaries import LOADING_STEP, unended_month


@pytest.mark.parametrize(("day", "notes"), [(30, [(LOADING_STEP, "warning")]), (31, [])])
def test_a_month_closed_before_its_last_day_has_a_warning(day, notes):
    output = unended_month(Month(2023, 12), dt.date(2023, 12, day))
    assert output.table(NOTES).select("step", "level").rows() == notes
