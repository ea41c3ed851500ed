import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from schemas import delivery_suite
from schemas.delivery_suite import Measured, failing
from tasks.common import helpers as module
from tasks.common.helpers import Helpers, current_helpers, helped
from tests.support import helper_steps
from tests.support.helper_steps import only_in, refuse, warn, where


@pytest.fixture
def helpers():
    started = Helpers(1)
    started.prepare(helper_steps.__name__)
    yield started
    started.end()


def helper_id(helpers):
    return helpers.beside(os.getpid)()


def run_all(helpers, step, jobs):
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(helpers.sharing(step, jobs), jobs))


def test_jobs_are_shared_and_each_gets_its_own_result(helpers):
    other, jobs = helper_id(helpers), list("abcdef")
    results, places = zip(*run_all(helpers, where, jobs), strict=True)
    assert list(results) == jobs and set(places) == {os.getpid(), other} and other != os.getpid()


def test_an_error_is_raised_here_with_its_traceback(helpers):
    helper_id(helpers)
    with pytest.raises(ValueError, match=f"a in {os.getpid()}"):
        run_all(helpers, refuse, ["a"])


@pytest.mark.parametrize("fault", [os._exit, refuse])
def test_a_helper_that_dies_or_fails_only_costs_time(helpers, fault):
    assert helpers.beside(only_in, os.getpid(), fault)() == "done here"
    assert [job for job, _ in run_all(helpers, where, list("abc"))] == list("abc")


def test_what_cannot_be_sent_is_done_here_and_the_helper_goes_on(helpers):
    assert helpers.beside(lambda: os.getpid())() == os.getpid() != helper_id(helpers)


def test_a_warning_reaches_the_user(helpers):
    with pytest.warns(RuntimeWarning, match="a section failed"):
        assert helpers.beside(warn, "a section failed")() != os.getpid()


def test_the_suite_gives_the_same_verdicts_in_a_helper_that_postpones_imports(helpers):
    helpers.prepare(delivery_suite.__name__)
    measured = [Measured("a", 1, 1), Measured("a", 2, 1), Measured("b", float("nan"), 1)]
    # Asked directly, so that a failure there is not made good here.
    assert helpers._started[0].submit(failing, measured).result()
    assert helpers.beside(failing, measured)() == {1, 2}


def test_there_are_no_more_processes_than_workers_or_cores_and_none_outlives_its_block(monkeypatch):
    monkeypatch.setattr(module, "cores", lambda: 2)
    with helped(1) as alone:
        alone.prepare("math")
        assert helper_id(alone) == os.getpid()
    with helped(8) as outer:
        with helped(8) as inner:
            inner.sharing(where, list("abcdef"))
        (child,) = (psutil.Process(helper._process.pid) for helper in outer._started)
        assert inner is outer is current_helpers() and child.is_running()
    assert not child.is_running() and helper_id(current_helpers()) == os.getpid()


def test_a_helper_ends_when_its_parent_is_killed():
    code = (
        "import os; from tasks.common.helpers import Helpers; h = Helpers(1); h.prepare('math');"
        "print(h.beside(os.getpid)(), flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    assert child.pid != parent.pid and not psutil.wait_procs([child], timeout=20)[1]
