import pytest

from tasks.closing import line_work
from tasks.closing.assembly import compute_tables
from tasks.common.output import Output
from tests.support.closing import plan_for, steady_rows, write_workspace
from warehouse import closes

FLAT = '[curves.discount]\nflat = 0.04\n[inflation]\ntiming = "period_end"\n'


@pytest.fixture(autouse=True)
def without_unrelated_steps(monkeypatch):
    for step in ("run_diagnostics", "measure_uncertainty", "calibrate", "study_large_claims"):
        monkeypatch.setattr(line_work, step, lambda *_: Output("skipped"))


def override(origin, reserve, since, reason):
    return (
        f'[[selections]]\nsince = "{since}"\norigin = "{origin}"\nreserve = {reserve}\n'
        f'author = "reserving team"\nreason = "{reason}"\n'
    )


def close(directory, as_of, *settings):
    plan = plan_for(write_workspace(directory, steady_rows(), FLAT + "".join(settings)), as_of)
    tables = compute_tables(plan, Output("checks"))
    closes.publish(plan.workspace, plan.manifest(), tables)
    return tables


def effects(tables):
    return tables["judgment_effects"].select("action", "reason", "reserve").rows()


def test_each_judgment_has_its_own_effect_and_they_add_up_to_the_bridge(tmp_path):
    kept, dropped = override(2018, 70, "2023-11", "Kept"), override(2019, 500, "2023-11", "Dropped")
    first = close(tmp_path, "2023-11", kept, dropped)
    assert effects(first) == [("made", "Kept", 70), ("made", "Dropped", 500)]

    late, new = override(2020, 30, "2023-10", "Back-dated"), override(2018, 100, "2023-12", "New")
    tables = close(tmp_path, "2023-12", new, kept.replace("Kept", "Reworded"), late)
    assert effects(tables) == [
        ("withdrawn", "Dropped", -500),
        ("made", "Back-dated", 30),
        ("made", "New", 100 - 70),
    ]
    rows, bridge = tables["judgment_effects"], tables["bridge"].filter(cause="selections")
    assert rows["position"].to_list() == [None, 3, 1]
    for measure in ("reserve", "best_estimate"):
        assert rows[measure].sum() == pytest.approx(bridge[measure].item())


def test_a_changed_setting_is_a_judgment_without_an_author(tmp_path):
    rows = [*steady_rows(), ("C2021-03", "2021-03-01", "2022-06-15", 5000)]
    for as_of, settings in (("2023-11", ""), ("2023-12", "[reserving]\nwindow = 1\n")):
        plan = plan_for(write_workspace(tmp_path, rows, settings), as_of)
        tables = compute_tables(plan, Output("checks"))
        closes.publish(plan.workspace, plan.manifest(), tables)
    moved = tables["bridge"].filter(cause="selections")["reserve"].item()
    assert moved < -100
    assert effects(tables) == [("settings", None, pytest.approx(moved))]
