"""Steps run while Prefect's server starts. The flow's task then takes the outcome as its own."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from flows import console
from tasks.common.helpers import current_helpers

Inputs = ParamSpec("Inputs")
Job = TypeVar("Job")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Outcome:
    call: tuple[object, ...]
    result: Future[Any]
    seconds: float = 0.0


_outcomes: list[Outcome] = []
_begun = ExitStack()
_said: set[str] = set()


def run_ahead(
    step: Callable[Inputs, Result], *inputs: Inputs.args, **options: Inputs.kwargs
) -> Result | None:
    """None if it failed: its task will fail in the same way, where that is recorded and alerted."""
    result, started = Future[Result](), time.perf_counter()
    try:
        result.set_result(step(*inputs, **options))
    except Exception as error:
        result.set_exception(error)
    _outcomes.append(Outcome((step, inputs, options), result, time.perf_counter() - started))
    return None if result.exception() else result.result()


def begin_ahead(step: Callable[[Job], object], jobs: Sequence[Job], workers: int) -> None:
    """The jobs of `Workers.run_all`, which go on while the flow starts."""
    pool, shared = ThreadPoolExecutor(workers), current_helpers().sharing(step, jobs)
    _begun.callback(pool.shutdown, wait=False, cancel_futures=True)
    _outcomes.extend(Outcome((step, (job,), {}), pool.submit(shared, job)) for job in jobs)


def say_ahead(message: str) -> None:
    _said.add(message)
    console.progress(message)


def was_said_ahead(message: str) -> bool:
    return message in _said


def take_outcome(step: object, inputs: object, options: object) -> Outcome | None:
    """That of this very call, once. After any other call, such as with edited settings, none is."""
    for position, outcome in enumerate(_outcomes):
        if outcome.call == (step, inputs, options):
            return _outcomes.pop(position)
    forget_outcomes()
    return None


def forget_outcomes() -> None:
    _outcomes.clear()
    _said.clear()
    _begun.close()


def replaying(outcome: Outcome, step: Callable[Inputs, Result]) -> Callable[Inputs, Result]:
    """A retry runs the step itself."""
    waiting = [outcome]

    @wraps(step)
    def replay(*inputs: Inputs.args, **options: Inputs.kwargs) -> Result:
        result: Result = waiting.pop().result.result() if waiting else step(*inputs, **options)
        return result

    return replay
