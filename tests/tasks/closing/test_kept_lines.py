import dataclasses
import shutil

import numpy as np
import polars as pl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from runoff.months import Month
from tasks.audit.verification import verify
from tasks.closing.assembly import assemble, compute_tables
from tasks.closing.gathering import gather
from tasks.closing.kept_lines import KeptLines, line_key
from tasks.closing.line_work import close_line
from tasks.closing.preliminaries import check_plan
from tasks.closing.publication import publish
from tasks.common.cache import Cache
from tasks.review import draft_close
from tests.support.closing import close_directly, plan_for, write_claims, write_workspace
from warehouse import closes

HEADER = "claim_id,line,occurred,booked,paid"
SETTINGS = "[reserving]\ncompare = []\n[uncertainty]\ngamma_draws = 0\n[close]\ndraws = 1000\n"


def selection(line, keys):
    return (
        f'[[selections]]\nline = "{line}"\nsince = "2023-12"\n{keys}\nauthor = "A"\nreason = "B"\n'
    )


def written(text, at_top=False):
    def change(folder):
        file = folder / "runoff.toml"
        file.write_text(text + file.read_text() if at_top else file.read_text() + text)

    return change


def replaced(old, new):
    def change(folder):
        file = folder / "runoff.toml"
        file.write_text(file.read_text().replace(old, new))

    return change


def delivered(name, line, booked, paid):
    row = (name, line, "2022-03-01", booked, paid)
    return lambda folder: write_claims(folder / "claims" / f"{name}.csv", [row], header=HEADER)


CHANGES = {
    "own selection": (written(selection("fire", "origin = 2023\nreserve = 5000")), ["fire"]),
    "edited selection": (replaced("tail = 1.05", "tail = 1.07"), ["motor"]),
    "renumbering": (written(selection("fire", "tail = 1.01"), at_top=True), ["fire", "motor"]),
    "borrowing": (written(selection("fire", 'pattern = "motor"')), ["fire"]),
    "own setting": (written("[lines.motor.reserving]\nwindow = 2\n"), ["motor"]),
    "shared setting": (replaced("draws = 1000", "draws = 1000\nseed = 7"), ["fire", "motor"]),
    "delivery": (delivered("new", "fire", "2023-12-05", 70), ["fire"]),
    "back-dated": (delivered("old", "motor", "2022-06-05", 70), ["motor"]),
    "corrected": (delivered("late", "fire", "2023-12-20", 55), ["fire"]),
    "withdrawn": (replaced('*.csv"', '*.csv"\nexclude = ["claims/late.csv"]'), ["fire", "motor"]),
}


def rows(line, seed):
    random = np.random.default_rng(seed)
    for accident in (Month(2019, 1).plus(month) for month in range(60)):
        for lag in range(min(40, Month(2023, 12).since(accident) + 1)):
            paid = round(random.gamma(8, 12) * 0.95**lag, 2)
            yield f"{line}{accident}", line, accident.first_day, accident.plus(lag).last_day, paid


def closed_with_cache(plan):
    cache = Cache.of(plan.workspace)
    checked, gathered = check_plan(plan), gather(plan)
    lines = KeptLines(cache, gathered.jobs)
    for line, job in lines.to_compute().items():
        lines.keep(line, close_line(job))
    return assemble(plan, [checked, *gathered.outputs], lines.in_order())


def to_compute(folder):
    plan = plan_for(folder, "2023-12")
    return list(KeptLines(Cache.of(plan.workspace), gather(plan).jobs).to_compute())


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    folder, claims = tmp_path_factory.mktemp("closed"), [*rows("fire", 1), *rows("motor", 2)]
    write_workspace(folder, claims, SETTINGS + selection("motor", "tail = 1.05"), header=HEADER)
    delivered("late", "fire", "2023-12-20", 50)(folder)
    close_directly(folder, "2023-11")
    plan = plan_for(folder, "2023-12")
    return folder, publish(plan, closed_with_cache(plan))


@pytest.fixture
def folder(closed, tmp_path):
    return shutil.copytree(closed[0], tmp_path / "copy")


@settings(max_examples=2)
@example(names=["borrowing", "edited selection", "corrected"])
@given(names=st.lists(st.sampled_from(list(CHANGES)), min_size=1, max_size=3, unique=True))
def test_a_close_from_the_cache_equals_one_from_scratch(closed, tmp_path_factory, names):
    folder = shutil.copytree(closed[0], tmp_path_factory.mktemp("changed") / "copy")
    for name in names:
        CHANGES[name][0](folder)
        plan = plan_for(folder, "2023-12")
        cached = closed_with_cache(plan)
    shutil.rmtree(folder / ".runoff" / "cache")
    scratch = compute_tables(plan, check_plan(plan))
    assert list(cached) == list(scratch)
    for table, expected in scratch.items():
        assert_frame_equal(cached[table], expected, check_exact=True)


@pytest.mark.parametrize("name", CHANGES)
def test_only_the_lines_that_a_change_reaches_are_computed(folder, name):
    change, lines = CHANGES[name]
    change(folder)
    assert to_compute(folder) == lines


def test_a_borrower_follows_its_lenders_selections(folder):
    CHANGES["borrowing"][0](folder)
    closed_with_cache(plan_for(folder, "2023-12"))
    assert to_compute(folder) == []
    CHANGES["edited selection"][0](folder)
    assert to_compute(folder) == ["fire", "motor"]


def test_a_field_added_to_the_job_is_in_its_key(folder):
    plan = plan_for(folder, "2023-12")
    job, cache = gather(plan).jobs[0], Cache.of(plan.workspace)
    one, other = dataclasses.replace(job), dataclasses.replace(job)
    vars(one)["new"], vars(other)["new"] = 1, 2
    assert line_key(cache, one) != line_key(cache, other)


def test_unchanged_data_is_not_put_to_the_suite_again(folder, monkeypatch):
    monkeypatch.setattr("tasks.inputs.quality.suite.failing", None)
    CHANGES["own selection"][0](folder)
    assert "passed" in closed_with_cache(plan_for(folder, "2023-12"))["checks"]["status"]


def test_verify_never_opens_the_cache(closed, folder, monkeypatch):
    opened = []
    monkeypatch.setattr(Cache, "get", lambda cache, key: opened.append(cache.folder))
    assert not verify(plan_for(folder, "2023-12").workspace, closed[1]).differences
    assert not any(opened)


def test_a_draft_keeps_a_closes_unchanged_line_and_draws_less_for_the_other(folder, monkeypatch):
    monkeypatch.setattr(draft_close, "DRAFT_DRAWS", 400)
    CHANGES["edited selection"][0](folder)
    plan = plan_for(folder, "2023-12")
    draft = draft_close.close_draft(plan.workspace, plan.settings, plan.valuation, print)
    tables = closes.read_tables(plan.workspace, draft)
    draws = dict(tables["bootstrap_fits"].select("line", "draws").rows())
    assert draws == {"fire": 1000, "motor": 400}
    said = tables["notes"].filter(pl.col("message").str.contains("keeps all its draws"))
    assert said["line"].to_list() == ["fire"]
    closed = close_directly(folder, "2023-12").tables
    assert_frame_equal(tables["booked"], closed["booked"])
    assert_frame_equal(*(x["distributions"].filter(line="fire") for x in (tables, closed)))
