import pytest

from runoff.errors import RunoffError
from schemas.tables.change import BRIDGE
from tasks.closing import line_work
from tasks.closing.assembly import compute_tables
from tasks.common.output import Output
from tests.support.closing import plan_for, write_claims, write_workspace
from tests.support.loading import CLAIMS
from warehouse import closes

HEADER = "claim_id,line,occurred,booked,paid,case_reserve\n"
HISTORY = f"{HEADER}A,auto,2022-12-14,2022-12-20,10,90\nB,auto,2022-03-15,2022-03-20,1,2\n"
LATEST = CLAIMS + 'corrections = "latest"\n'
POSITION = "claim, line, year(occurred), sum(paid), sum(case_change)"
UNTOUCHED = ("B", "auto", 2022, 1, 2)


def delivered(inbox, row, settings=CLAIMS, header=HEADER):
    inbox.put("claims/a.csv", HISTORY)
    inbox.ingest(settings).put("claims/b.csv", f"{header}{row}\n")
    return inbox.ingest(settings)


def test_a_claim_that_changes_line_is_named_with_the_reserve_that_it_leaves(inbox):
    remarks = delivered(inbox, "A,home,2022-12-14,2024-01-20,90,0").remarks()
    assert "row 2 from 'auto' to 'home', count once in each, with 90.00 still" in remarks
    assert inbox.ingest(CLAIMS + 'corrections = "none"').remarks() == ""
    assert inbox.ingest(LATEST).totals(POSITION, "2024-01") == [
        ("A", "home", 2022, 100, 0),
        UNTOUCHED,
    ]


def test_a_corrected_accident_date_stands_from_the_month_of_the_correction(inbox):
    with pytest.raises(RunoffError, match=r'`claims\.corrections = "latest"`'):
        delivered(inbox, "A,auto,2023-01-14,2024-01-20,90,0")
    inbox.ingest(LATEST)
    assert inbox.totals(POSITION, "2023-12") == [("A", "auto", 2022, 10, 90), UNTOUCHED]
    assert inbox.totals(POSITION, "2024-01") == [("A", "auto", 2023, 100, 0), UNTOUCHED]
    assert inbox.totals("bool_and(booked >= occurred)", "2024-01") == [(True,)]


def test_changes_of_reserve_follow_the_claim_into_its_new_line(inbox):
    changes = HEADER.replace("case_reserve", "case_change")
    delivered(inbox, "A,home,2022-12-14,2024-01-20,30,-30", LATEST, changes)
    assert inbox.totals(POSITION, "2024-01")[0] == ("A", "home", 2022, 40, 60)


def test_a_row_sent_again_with_its_correction_is_not_paid_twice(inbox):
    with pytest.raises(RunoffError, match="the deliveries overlap"):
        delivered(inbox, "A,home,2022-11-14,2022-12-20,10,90", LATEST)


def test_covers_of_one_claim_stay_apart_when_only_dates_are_corrected(inbox):
    rows = "A,home,2022-12-14,2023-01-20,5,7\nA,auto,2021-12-14,2023-02-20,0,80"
    assert "back and forth" in delivered(inbox, rows, LATEST).remarks()
    inbox.ingest(CLAIMS + 'corrections = "latest_date"')
    assert inbox.totals(POSITION)[:2] == [("A", "auto", 2021, 10, 80), ("A", "home", 2022, 5, 7)]


def test_a_correction_moves_the_reserve_in_the_bridge_as_restated_data(tmp_path, monkeypatch):
    for step in ("run_diagnostics", "measure_uncertainty", "calibrate", "study_large_claims"):
        monkeypatch.setattr(line_work, step, lambda *_: Output("skipped"))

    def close(month):
        plan = plan_for(tmp_path, month)
        tables = compute_tables(plan, Output("checks"))
        closes.publish(plan.workspace, plan.manifest(), tables)
        return tables.get(BRIDGE.name)

    # Every claim pays 100 in its first year and 50 in its second, so A's reserve is 50.
    rows = [
        (f"{line}{year}", line, f"{year}-03-15", f"{year + age}-06-20", amount)
        for line in ("auto", "home")
        for year in range(2019, 2024)
        for age, amount in enumerate((100, 50))
        if year + age < 2024
    ]
    header = "claim_id,line,occurred,booked,paid"
    rows.append(("A", "auto", "2023-03-15", "2023-06-20", 100))
    write_workspace(tmp_path, rows, 'corrections = "latest"', header=header)
    close("2023-12")
    write_claims(
        tmp_path / "claims/b.csv", [("A", "home", "2023-03-15", "2024-01-20", 0)], header=header
    )
    restated = close("2024-01").filter(cause="restated_data")
    by_line = dict(restated.select("line", "reserve").rows())
    assert (by_line["auto"], by_line["home"]) == pytest.approx((-50, 50))
