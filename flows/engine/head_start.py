"""Steps run while Prefect's server starts. The flow's task then takes the outcome as its own."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

Inputs = ParamSpec("Inputs")
Job = TypeVar("Job")
Result = TypeVar("Result")


@dataclass
class Outcome:
    call: tuple[object, ...]
    seconds: float = 0.0
    result: Any = None
    error: Exception | None = None
    is_known: threading.Event = field(default_factory=threading.Event)

    def replayed(self) -> Any:
        self.is_known.wait()
        if self.error is not None:
            raise self.error
        return self.result


_outcomes: list[Outcome] = []


def run_ahead(
    step: Callable[Inputs, Result], *inputs: Inputs.args, **options: Inputs.kwargs
) -> Result | None:
    """None if it failed: its task will fail in the same way, where that is recorded and alerted."""
    outcome = Outcome((step, inputs, options))
    _settle(outcome, partial(step, *inputs, **options))
    _outcomes.append(outcome)
    result: Result | None = outcome.result
    return result


def begin_ahead(step: Callable[[Job], object], job: Job) -> None:
    """The same on a thread, which goes on while the flow starts."""
    _outcomes.append(outcome := Outcome((step, (job,), {})))
    threading.Thread(target=_settle, args=(outcome, partial(step, job))).start()


def _settle(outcome: Outcome, call: Callable[[], object]) -> None:
    started = time.perf_counter()
    try:
        outcome.result = call()
    except Exception as error:
        outcome.error = error
    outcome.seconds = time.perf_counter() - started
    outcome.is_known.set()


def take_outcome(step: object, inputs: object, options: object) -> Outcome | None:
    """That of this very call, once. After any other call, such as with edited settings, none is."""
    for position, outcome in enumerate(_outcomes):
        if outcome.call == (step, inputs, options):
            return _outcomes.pop(position)
    forget_outcomes()
    return None


def forget_outcomes() -> None:
    _outcomes.clear()


def replaying(outcome: Outcome, step: Callable[Inputs, Result]) -> Callable[Inputs, Result]:
    """A retry runs the step itself."""
    waiting = [outcome]

    @wraps(step)
    def replay(*inputs: Inputs.args, **options: Inputs.kwargs) -> Result:
        result: Result = waiting.pop().replayed() if waiting else step(*inputs, **options)
        return result

    return replay
