import re
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from schemas.tables.change import ACTUAL_VS_EXPECTED, BRIDGE, GAP_CLAIMS
from tasks.closing import line_work
from tasks.closing.assembly import compute_tables
from tasks.closing.gathering import gather
from tasks.common.output import Output
from tasks.steps.change.step import analyse_change
from tests.support.closing import plan_for, steady_rows, write_claims, write_workspace
from tests.support.processes import ROOT
from warehouse import closes

FLAT = '[curves.discount]\nflat = 0.04\n[inflation]\ntiming = "period_end"\n'
NO_TAIL = """[[selections]]
    since = "2023-11"
    tail = 1.0
    age_months = 47
    author = "reserving team"
    reason = "Nothing is paid so late."
"""
DECEMBER = ("C2022-03", "2022-03-01", "2023-12-15", 5000)


@pytest.fixture(autouse=True)
def without_unrelated_steps(monkeypatch):
    for step in ("run_diagnostics", "measure_uncertainty", "calibrate", "study_large_claims"):
        monkeypatch.setattr(line_work, step, lambda *_: Output("skipped"))


def close(directory, as_of):
    """Without the checks and the report, which the bridge does not need."""
    plan = plan_for(directory, as_of)
    tables = compute_tables(plan, Output("checks"))
    closes.publish(plan.workspace, plan.manifest(), tables)
    return tables


def effects(tables, measure="reserve", line="all"):
    rows = tables[BRIDGE.name].filter(line=line)
    found = dict(rows.select("cause", measure).rows())
    assert sum(found.values()) == pytest.approx(2 * found["closing"], abs=1e-4)
    return {cause: amount for cause, amount in found.items() if abs(amount) > 1e-4}


def change_settings(directory, old, new):
    path = directory / "runoff.toml"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("first", "second", "months"),
    [("2023-11", "2023-12", 1), ("2022-12", "2023-01", 1), ("2022-09", "2023-12", 15)],
)
def test_a_steady_book_only_pays_and_has_new_accidents(tmp_path, first, second, months):
    close(write_workspace(tmp_path, steady_rows()), first)
    tables = close(tmp_path, second)
    assert effects(tables) == pytest.approx(
        {
            "opening": 27_600,
            "payments": -2400 * months,
            "new_accidents": 2400 * months,
            "closing": 27_600,
        }
    )
    gaps = tables[ACTUAL_VS_EXPECTED.name]
    assert gaps["expected"].sum() == pytest.approx(100 * sum(range(24 - months, 24)))
    assert np.abs(gaps["gap"].to_numpy()).max() < 1e-6


def test_an_unexpected_payment_is_experience_and_its_claim_is_named(tmp_path):
    close(write_workspace(tmp_path, [*steady_rows(), DECEMBER]), "2023-11")
    tables = close(tmp_path, "2023-12")
    found = effects(tables)
    assert set(found) == {"opening", "payments", "new_accidents", "experience", "closing"}
    assert found["payments"] == pytest.approx(-7400)
    assert tables[ACTUAL_VS_EXPECTED.name].filter(origin="2022")["gap"][0] == pytest.approx(5000)
    assert tables[GAP_CLAIMS.name].select("origin", "claim", "paid").row(0) == (
        "2022",
        "C2022-03",
        5100,
    )


def test_corrected_history_is_restated_data(tmp_path):
    close(write_workspace(tmp_path, steady_rows()), "2023-11")
    write_claims(tmp_path / "claims" / "history.csv", steady_rows(amount=110))
    found = effects(close(tmp_path, "2023-12"))
    assert found["restated_data"] == pytest.approx(2760)
    assert "experience" not in found


def test_a_selection_that_starts_between_the_closes_is_a_selection(tmp_path):
    override = """[[selections]]
        since = "2023-12"
        origin = "2019"
        reserve = 500
        author = "reserving team"
        reason = "A claim may reopen."
    """
    close(write_workspace(tmp_path, steady_rows(), FLAT + override), "2023-11")
    tables = close(tmp_path, "2023-12")
    found = effects(tables)
    assert found["selections"] == pytest.approx(500)
    assert effects(tables, "best_estimate")["selections"] == pytest.approx(500 / 1.04)
    assert effects(tables, "inflated_best_estimate") == effects(tables, "best_estimate")
    assert "experience" not in found


def test_unwinding_and_a_change_of_rates(tmp_path):
    close(write_workspace(tmp_path, steady_rows(), FLAT), "2022-12")
    change_settings(tmp_path, "0.04", "0.02")
    tables = close(tmp_path, "2023-12")
    first_year, second_year = 100 * sum(range(12, 24)), 100 * sum(range(12))
    at_4, at_2 = (first_year / factor + second_year / factor**2 for factor in (1.04, 1.02))
    found = effects(tables, "best_estimate")
    assert (found["opening"], found["closing"]) == pytest.approx((at_4, at_2))
    assert found["unwinding"] == pytest.approx(0.04 * at_4)
    assert found["interest_rates"] == pytest.approx(at_2 - at_4)
    assert "experience" not in found
    assert not {"unwinding", "interest_rates"} & set(effects(tables))
    assert effects(tables, "inflated_best_estimate") == pytest.approx(found)


def test_a_new_outlook_is_inflation(tmp_path):
    settings = '[inflation]\ntreatment = "superimposed"\nextras = [0.0]'
    close(write_workspace(tmp_path, steady_rows(), settings), "2022-12")
    change_settings(tmp_path, "[0.0]", "[0.05]")
    tables = close(tmp_path, "2023-12")
    assert effects(tables, "inflated_reserve")["inflation"] == pytest.approx(0.05 * 27_600)
    assert tables[BRIDGE.name]["best_estimate"].is_null().all()


def test_a_renamed_line_leaves_and_arrives_as_restated_data(tmp_path):
    header = "claim_id,occurred,booked,paid,line"
    write_workspace(tmp_path, [(*row, "old") for row in steady_rows()], header=header)
    close(tmp_path, "2023-11")
    write_workspace(tmp_path, [(*row, "new") for row in steady_rows()], header=header)
    tables = close(tmp_path, "2023-12")
    assert effects(tables, line="old") == pytest.approx(
        {"opening": 27_600, "restated_data": -27_600}
    )
    assert effects(tables, line="new")["restated_data"] == pytest.approx(27_600)
    assert tables["notes"].filter(pl.col("message").str.contains("no longer in the data")).height


def test_a_late_claim_older_than_every_origin_is_not_a_new_accident(tmp_path):
    late = ("old", "2015-06-01", "2023-12-15", 70)
    close(write_workspace(tmp_path, [*steady_rows(), late], NO_TAIL), "2023-11")
    tables = close(tmp_path, "2023-12")
    gaps = tables[ACTUAL_VS_EXPECTED.name].filter(pl.col("gap").abs() > 1e-6)
    assert gaps.select("origin", "expected", "actual").rows() == [("2015", 0, 70)]
    assert effects(tables)["new_accidents"] == pytest.approx(2400, rel=0.01)


def test_a_claim_that_becomes_large_takes_no_earlier_payment_back(tmp_path):
    basis = '[basis]\nclaims = "attritional"\nlarge_above = 3000'
    close(write_workspace(tmp_path, [*steady_rows(), DECEMBER], basis), "2023-11")
    assert effects(close(tmp_path, "2023-12"))["payments"] == pytest.approx(-2300)


def test_history_declared_missing_is_restated_data_and_rows_stand_for_claims(tmp_path):
    rows = [row[1:] for row in [DECEMBER, *steady_rows()] if str(row[2]) > "2019"]
    close(write_workspace(tmp_path, rows, header="occurred,booked,paid"), "2023-11")
    change_settings(tmp_path, "[claims]", "[claims]\nhistory_starts = 2019-01-01")
    tables = close(tmp_path, "2023-12")
    assert {"restated_data", "selections"} & set(effects(tables)) == {"restated_data"}
    assert tables[GAP_CLAIMS.name]["claim"][0] == "claims/history.csv:2"


def test_the_uplift_that_the_first_release_left_out_is_not_restated_data(tmp_path):
    inflated = FLAT + 'treatment = "superimposed"\nextras = [0.05]\n'
    close(write_workspace(tmp_path, steady_rows(), inflated), "2023-11")
    (job,) = gather(plan_for(tmp_path, "2023-12")).jobs
    previous = dict(job.context.previous)
    uplifted = previous.pop("provisions")["gross_best_estimate"]
    previous["booked"] = previous["booked"].with_columns(best_estimate=uplifted / 1.05)
    bridge = analyse_change(replace(job.context, previous=previous), job.change).table(BRIDGE)
    found = effects({"bridge": bridge}, "best_estimate")
    assert found["new_release"] == pytest.approx(0.05 * found["opening"])
    assert "restated_data" not in found


def test_the_example_of_the_manual_is_what_two_closes_give(tmp_path):
    def rows(*payments):
        return [(f"C{o}", f"{o}-01-01", f"{o + lag}-12-15", paid) for o, lag, paid in payments]

    known = rows((2020, 0, 100), (2020, 1, 50), (2021, 0, 100), (2021, 1, 50), (2022, 0, 100))
    close(write_workspace(tmp_path, known, FLAT), "2022-12")
    factor = NO_TAIL.replace("tail = 1.0", "factor = 1.7").replace("= 47", "= 12")
    factor = factor.replace("2023-11", "2023-12")
    later = rows((2022, 0, 20), (2022, 1, 92), (2023, 0, 100))
    write_workspace(tmp_path, known + later, FLAT.replace("0.04", "0.05") + factor)
    tables = close(tmp_path, "2023-12")

    page = (ROOT / "docs" / "methods" / "analysis-of-change.md").read_text(encoding="utf-8")
    shown = sorted(re.findall(r"^\| `(\w+)` \| (\S+) \| (\S+) \|$", page, re.MULTILINE))
    found = tables[BRIDGE.name].filter(line="all").select("cause", "reserve", "best_estimate")
    assert sorted(found.rows()) == [
        (cause, *(pytest.approx(float(x), abs=0.005) for x in amounts)) for cause, *amounts in shown
    ]
    gap = tables[ACTUAL_VS_EXPECTED.name].filter(origin="2022").select("actual", "expected")
    assert gap.row(0) == pytest.approx((92, 60))
