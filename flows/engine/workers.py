"""Runs independent jobs as tasks, in this process and its helpers, or on Dask."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from prefect.futures import as_completed
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from flows.engine.head_start import replaying, take_outcome
from flows.engine.task_options import announce, as_task
from runoff.errors import RunoffError
from runoff.phrases import phrase
from schemas.settings.operations import ComputeSettings
from tasks.common.helpers import Helpers, helped

Job = TypeVar("Job")
Result = TypeVar("Result")


class Workers:
    def __init__(self, runner: TaskRunner[Any], helpers: Helpers | None) -> None:
        self._runner, self._helpers = runner, helpers

    def run_all(
        self,
        step: Callable[[Job], Result],
        jobs: Mapping[str, Job],
        keep: Callable[[str, Result], object],
    ) -> None:
        """The keys of `jobs` name the tasks. `keep` gets each result in this thread, when ready."""
        begun = {name: take_outcome(step, (job,), {}) for name, job in jobs.items()}
        left = [job for name, job in jobs.items() if not begun[name]]
        shared = self._helpers.sharing(step, left) if self._helpers else step
        futures = {}
        for name, job in jobs.items():
            call = _Call(replaying(outcome, step) if (outcome := begun[name]) else shared, job)
            task = as_task(_run, name, kind=step.__name__)
            futures[name] = self._runner.submit(task, {"call": call})
        names = {future: name for name, future in futures.items()}
        for done, future in enumerate(as_completed(list(names)), 1):
            keep(names[future], future.result())
            announce(
                phrase("  {job} ({done} of {count})", job=names[future], done=done, count=len(jobs))
            )


class _Call:
    """A plain object, because Prefect and Dask walk through tuples and dataclasses."""

    def __init__(self, step: Callable[[Job], Any], job: Job) -> None:
        self.step, self.job = step, job


def _run(call: _Call) -> Any:
    return call.step(call.job)


@contextmanager
def workers(compute: ComputeSettings) -> Iterator[Workers]:
    # Chosen inside the flow, since a deployment learns its workspace only when it runs.
    with ExitStack() as held:
        if compute.dask:
            runner, helpers = _dask(compute, held), None
        else:
            runner = ThreadPoolTaskRunner(max_workers=compute.workers)
            helpers = held.enter_context(helped(compute.workers))
        yield Workers(held.enter_context(runner), helpers)


def _dask(compute: ComputeSettings, held: ExitStack) -> TaskRunner[Any]:
    try:
        from distributed import Client
        from prefect_dask import DaskTaskRunner

        from flows.engine.local_cluster import local_cluster
    except ImportError as error:
        raise RunoffError(
            phrase(
                "`compute.dask` needs runoff's `dask` extra: install it with `pip install "
                '".[dask]"`.'
            )
        ) from error
    runner: TaskRunner[Any]
    if compute.dask == "local":
        runner = DaskTaskRunner(cluster=held.enter_context(local_cluster(compute.workers)))
        return runner
    try:
        with Client(compute.dask, timeout=15, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=60)
    except OSError as error:
        raise RunoffError(
            phrase(
                "The Dask scheduler that `compute.dask` names does not answer, or has no worker."
            )
        ) from error
    runner = DaskTaskRunner(address=compute.dask)
    return runner
