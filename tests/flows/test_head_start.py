import threading
from types import SimpleNamespace

import pytest

from flows import close_ahead
from flows.engine import head_start, task_options
from flows.engine.head_start import run_ahead
from flows.engine.task_options import run_task
from runoff.errors import RunoffError
from runoff.months import Month
from tasks.common.configuration import open_workspace
from tests.support.closing import steady_rows, write_workspace


@pytest.fixture(autouse=True)
def recorded(monkeypatch):
    """The names of the tasks, which run without a server."""
    names = []
    monkeypatch.setattr(task_options, "as_task", lambda step, name: names.append(name) or step)
    monkeypatch.setattr(task_options, "opaque", lambda value: value)
    monkeypatch.setattr(task_options, "get_run_logger", lambda: SimpleNamespace(info=print))
    monkeypatch.setattr(head_start, "_outcomes", [])
    return names


def test_a_step_run_ahead_is_recorded_and_not_run_again(recorded):
    calls = []
    run_ahead(calls.append, 1)
    run_task("early", calls.append, 1)
    assert (calls, recorded) == ([1], ["early"])
    run_task("early", calls.append, 1)
    assert calls == [1, 1]


def test_other_inputs_make_all_that_was_run_ahead_void():
    calls = []
    for value in 1, 2:
        run_ahead(calls.append, value)
    for value in 3, 2:
        run_task("step", calls.append, value)
    assert calls == [1, 2, 3, 2]


def test_a_failure_waits_for_its_task_whose_retry_runs_the_step():
    errors = [RunoffError("busy")]

    def step():
        if errors:
            raise errors.pop()
        return "done"

    assert run_ahead(step) is None
    task = head_start.replaying(head_start.take_outcome(step, (), {}), step)
    with pytest.raises(RunoffError, match="busy"):
        task()
    assert task() == "done"


def test_a_close_is_marked_as_running_ahead_and_leaves_an_earlier_mark_alone(tmp_path, monkeypatch):
    workspace, settings = open_workspace(write_workspace(tmp_path, steady_rows("2022-01")))
    marks = []
    monkeypatch.setattr(
        close_ahead.console, "progress", lambda _: marks.append(workspace.running.exists())
    )
    monkeypatch.setattr(close_ahead, "plan_close", None)
    with close_ahead.close_started(workspace, settings, Month(2023, 12)):
        marks.append(workspace.running.exists())
    assert marks == [True, True] and not workspace.running.exists()
    assert [len(outcome.result.result().result) for outcome in head_start._outcomes] == [1]
    workspace.running.write_text("killed")
    with close_ahead.close_started(workspace, settings, Month(2023, 12)):
        assert len(head_start._outcomes) == 1
    assert workspace.running.read_text() == "killed"


def test_a_step_begun_ahead_is_awaited_and_not_run_again():
    calls, may_end = [], threading.Event()

    def step(job):
        may_end.wait()
        calls.append(job)
        return job

    head_start.begin_ahead(step, ["line"], 1)
    task = head_start.replaying(head_start.take_outcome(step, ("line",), {}), step)
    threading.Timer(0.05, may_end.set).start()
    assert (task("line"), calls) == ("line", ["line"])


def test_jobs_begun_ahead_of_a_flow_that_fails_are_dropped():
    calls, has_begun, may_end = [], threading.Event(), threading.Event()

    def step(job):
        has_begun.set()
        may_end.wait()
        calls.append(job)

    head_start.begin_ahead(step, list("abc"), 1)
    first, *others = (outcome.result for outcome in head_start._outcomes)
    has_begun.wait()
    head_start.forget_outcomes()
    may_end.set()
    first.result()
    assert calls == ["a"] and all(other.cancelled() for other in others)
