"""Child processes that share a run's work: Python's threads cannot keep two cores busy with it.

They only save time. A call that a helper cannot make, for whatever reason, is made in this process.
So it must be free of side effects, and its function and arguments must pickle.
"""

import os
import pickle
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from threading import Condition
from typing import Any, TypeVar

from runoff.threads import cores, on_threads
from tasks.common import helper_process
from tasks.common.helper_process import receive, send
from tasks.common.process_tuning import lasting

Job = TypeVar("Job")
Result = TypeVar("Result")

_TURN_SECONDS = 0.2


class _Helper:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", helper_process.__name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        self._in_turn = ThreadPoolExecutor(1)
        self.prepared: dict[str, Future[bytes]] = {}

    def submit(self, function: Callable[..., object], *arguments: object) -> Future[bytes]:
        """The pickled result, or nothing. The arguments are taken as they are now."""
        call = b""
        with suppress(Exception):
            call = pickle.dumps((function, arguments), protocol=5)
        return self._in_turn.submit(self._ask, call)

    def prepare(self, module: str) -> Future[bytes]:
        if module not in self.prepared:
            self.prepared[module] = self.submit(_import, module)
        return self.prepared[module]

    def end(self) -> None:
        self._process.kill()
        self._in_turn.shutdown()
        with suppress(OSError), self._process:
            pass

    def _ask(self, call: bytes) -> bytes:
        assert self._process.stdin is not None and self._process.stdout is not None
        with suppress(OSError):
            if call:
                send(self._process.stdin, call)
                return receive(self._process.stdout)
        return b""


class Helpers:
    """Each is started when it is first needed."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._started: list[_Helper] = []

    def prepare(self, module: str) -> None:
        """Have a helper import a module, while this process does something else."""
        self._first(1)
        self.prepare_started(module)

    def prepare_started(self, module: str) -> None:
        for helper in self._started:
            helper.prepare(module)

    def beside(self, function: Callable[..., Result], *arguments: object) -> Callable[[], Result]:
        """Begin a call in a helper, if one has been started. What is returned awaits its result."""
        answer = self._started[0].submit(function, *arguments) if self._started else None
        return lambda: _or_here(answer.result() if answer else b"", function, arguments)

    def sharing(
        self, step: Callable[[Job], Result], jobs: Sequence[Job]
    ) -> Callable[[Job], Result]:
        """`step`, for threads that bring these jobs. Each in turn takes the first free process."""
        # One that has prepared for the step is quicker at it than this process.
        prepared = sum(step.__module__ in helper.prepared for helper in self._started)
        helpers = self._first(min(len(jobs), max(len(jobs) - 1, prepared)))
        places = _Places(jobs, processes=1 + len(helpers))
        for helper in helpers:
            # A short run ends before its helpers are ready, and does not wait for them.
            helper.prepare(step.__module__).add_done_callback(partial(places.admit, helper))

        def shared(job: Job) -> Result:
            helper, threads = places.take(job)
            arguments, answer = (threads, step, job), b""
            try:
                answer = helper.submit(_on_threads, *arguments).result() if helper else b""
                return _or_here(answer, _on_threads, arguments)
            finally:
                if answer or helper is None:
                    places.free(helper)

        return shared

    def end(self) -> None:
        while self._started:
            self._started.pop().end()

    def _first(self, count: int) -> list[_Helper]:
        with suppress(OSError):
            while len(self._started) < min(count, self._most):
                self._started.append(_Helper())
        return self._started[: max(count, 0)]


class _Places:
    """The processes that are free, None being this one, and the jobs that wait for them."""

    def __init__(self, jobs: Sequence[object], processes: int) -> None:
        self._waiting, self._processes = [id(job) for job in jobs], processes
        self._free: list[_Helper | None] = [None]
        self._changed = Condition()

    def admit(self, helper: _Helper, prepared: Future[bytes]) -> None:
        if prepared.result():
            self.free(helper)

    def free(self, helper: _Helper | None) -> None:
        with self._changed:
            self._free.append(helper)
            self._changed.notify_all()

    def take(self, job: object) -> tuple[_Helper | None, int]:
        """With its number of threads. The last job will soon have the machine to itself."""
        with self._changed:
            # A job that fails before it comes here must not hold up those behind it.
            self._changed.wait_for(lambda: id(job) not in self._waiting[1:], _TURN_SECONDS)
            self._changed.wait_for(lambda: self._free)
            self._waiting = [other for other in self._waiting if other != id(job)]
            self._changed.notify_all()
            return self._free.pop(), max(cores() // (self._processes if self._waiting else 1), 1)


_current: list[Helpers] = []


@contextmanager
def helped(workers: int) -> Iterator[Helpers]:
    """With this process, they make `workers`. A block within another shares the outer one's."""
    if _current:
        yield _current[0]
        return
    _current.append(Helpers(min(workers, cores()) - 1))
    try:
        yield _current[0]
    finally:
        _current.pop().end()


def current_helpers() -> Helpers:
    return _current[0] if _current else Helpers(0)


def _or_here(answer: bytes, function: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
    if not answer:
        return function(*arguments)
    result: Result
    result, raised = pickle.loads(answer)
    for warning in raised:
        warnings.warn(warning, stacklevel=2)
    return result


def _on_threads(threads: int, step: Callable[[Job], Result], job: Job) -> Result:
    with on_threads(threads):
        return step(job)


def _import(module: str) -> None:
    """With its `warm_up`, if it has one."""
    with lasting():
        getattr(import_module(module), "warm_up", lambda: None)()
