"""The synthetic demo's figures move only on purpose: see `python -m tools.pinned_figures`."""

import pickle
from dataclasses import replace

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from tasks.closing import publication
from tasks.closing.gathering import gather
from tasks.closing.line_work import close_line
from tasks.common.helpers import Helpers
from tasks.common.step_runner import joined_tables
from tests.support.closing import close_directly, plan_for
from tools.pinned_figures import FOLDER, TABLES, demo_totals
from tools.recompute_position import comparisons


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    return tmp_path_factory.mktemp("demo")


@pytest.fixture(scope="module")
def totals(demo):
    return demo_totals(demo)


@pytest.mark.parametrize("table", TABLES)
def test_the_demo_keeps_its_figures(totals, table):
    pinned = pl.read_csv(FOLDER / f"{table}.csv", schema_overrides=totals[table].schema)
    assert_frame_equal(totals[table], pinned, rel_tol=1e-8, abs_tol=1e-6)


def test_an_independent_script_finds_the_demos_net_figures(demo, totals):
    found = list(comparisons(demo / "closes" / "2023-12" / "v1"))
    assert len(found) == 3 * totals["margins"].height == 9
    for line, figure, recomputed, published in found:
        assert recomputed == pytest.approx(published, rel=1e-9), (line, figure)


def test_a_helper_process_gives_the_same_line_and_documents(demo, totals):
    close = close_directly(demo, "2023-12")
    in_french = close.settings.close.model_copy(update={"language": "fr"})
    close = replace(close, settings=close.settings.model_copy(update={"close": in_french}))
    job = gather(plan_for(demo, "2023-12")).jobs[1]
    helpers = Helpers(1)
    try:
        # Asked directly, so that a failure there is not made good here.
        (helper,) = helpers._first(1)
        answers = [helper.submit(close_line, job), helper.submit(publication._others, close)]
        (line, _), (documents, _) = (pickle.loads(answer.result()) for answer in answers)
    finally:
        helpers.end()
    assert documents == publication._others(close)
    for name, rows in joined_tables(line.outputs).items():
        stored = close.tables[name].filter(line=job.context.line.name)
        if name not in ("notes", "doubts"):  # The close adds to these.
            # pytest loads numpy before the command could hold its BLAS to one thread.
            assert_frame_equal(rows, stored, rel_tol=1e-9)
