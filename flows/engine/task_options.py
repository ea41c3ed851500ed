"""How a plain step becomes a Prefect task."""

import time
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar
from uuid import UUID

from prefect import Task, get_run_logger
from prefect.cache_policies import NO_CACHE
from prefect.client.orchestration import get_client
from prefect.client.schemas.filters import TaskRunFilter, TaskRunFilterId
from prefect.client.schemas.objects import State, TaskRun
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.utilities.annotations import opaque

from flows import console
from flows.engine.head_start import replaying, take_outcome, was_said_ahead
from runoff.phrases import discreet, phrase
from tasks.alerts.discretion import discreetly
from warehouse.connection import BusyError

Inputs = ParamSpec("Inputs")
Result = TypeVar("Result")

_RECORDING_SECONDS = 20
_ended_runs: list[UUID] = []


def as_task(step: Callable[Inputs, Result], name: str, *, kind: str = "") -> Task[Inputs, Result]:
    # Prefect's default cache would hash every frame and array on the way in.
    return Task(
        discreetly(step),
        name=(kind or step.__name__).lstrip("_").replace("_", " "),
        task_run_name=name.replace("{", "{{").replace("}", "}}"),
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=1,
        retry_delay_seconds=2,
        retry_condition_fn=_can_pass_later,
        on_completion=[_remember],
        on_failure=[_remember],
    )


def run_task(
    name: str, step: Callable[Inputs, Result], *inputs: Inputs.args, **options: Inputs.kwargs
) -> Result:
    """Run a step as a task in this process, and say so on the console."""
    if outcome := take_outcome(step, inputs, options):
        _log(
            phrase(
                "{step}: {seconds:.1f} s, while Prefect started", step=name, seconds=outcome.seconds
            )
        )
        step = replaying(outcome, step)
    else:
        announce(name)
    task: Any = as_task(step, name)
    hidden = {key: opaque(value) for key, value in options.items()}
    result: Result = task(*map(opaque, inputs), **hidden)
    return result


def announce(message: str) -> None:
    if not was_said_ahead(message):
        console.progress(message)
    _log(message)


def _log(message: str) -> None:
    get_run_logger().info("%s", console.text_of(discreet(message)))


def wait_for_records() -> None:
    """Task states reach the server as events, which are lost if it stops too soon."""
    EventsWorker.drain_all()
    APILogWorker.drain_all()
    # Events are recorded in order, so the last tasks vouch for the others.
    last = _ended_runs[-50:]
    awaited = TaskRunFilter(id=TaskRunFilterId(any_=last))
    deadline = time.monotonic() + _RECORDING_SECONDS
    with get_client(sync_client=True) as client:
        while last:
            runs = client.read_task_runs(task_run_filter=awaited)
            if sum(bool(run.state and run.state.is_final()) for run in runs) == len(last):
                return
            if time.monotonic() > deadline:
                console.warn(
                    phrase("Prefect has not recorded every task. The results are not affected.")
                )
                return
            time.sleep(0.02)


def _can_pass_later(task: Any, run: TaskRun, state: State[Any]) -> bool:
    return isinstance(state.data, BusyError)


def _remember(task: Any, run: TaskRun, state: State[Any]) -> None:
    if run.id not in _ended_runs:
        _ended_runs.append(run.id)
