"""Doing tasks here, in worker processes, or on any concurrent.futures executor."""

import itertools
import os
import secrets
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent import futures
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from gsa_explore.running.failures import Failure, guarded
from gsa_explore.running.forking import in_fork
from gsa_explore.running.pickled import PickledFunction, portable
from gsa_explore.running.sandbox import Limits, close_idle, in_sandbox
from gsa_explore.support.browser import IN_BROWSER
from gsa_explore.support.errors import finite_number, whole_number

MOST_WORKERS = 512
TASKS_IN_FLIGHT = 512
SECONDS_BEFORE_ASKING = 2.0

# Any label, and the items to give to the function, one after another in the same process.
Task = tuple[Any, Sequence[Any]]


@dataclass(frozen=True)
class Pool:
    workers: int | None = None
    executor: Any = None
    timeout: float | None = None
    isolated: bool = False  # even a single worker is another process
    forked: bool = False  # each task is done in a copy of the process that would have done it
    _name: str = field(default_factory=lambda: secrets.token_hex(8))

    def __post_init__(self) -> None:
        if self.workers is not None and self.executor is not None:
            raise ValueError("Give workers or executor, not both.")
        if self.workers is not None:
            whole_number("workers", self.workers, maximum=MOST_WORKERS)
        if self.executor is not None and not hasattr(self.executor, "shutdown"):
            raise ValueError(
                "executor must be a concurrent.futures executor. For Dask, pass "
                "client.get_executor()."
            )
        if self.timeout is not None and finite_number("timeout", self.timeout) <= 0:
            raise ValueError(f"timeout must be a positive number of seconds, not {self.timeout}.")
        if IN_BROWSER and (self.timeout or (self.workers or 1) > 1):
            raise ValueError("A browser cannot start other processes: omit workers and timeout.")

    @property
    def is_parallel(self) -> bool:
        return self.executor is not None or (self.workers or 1) > 1

    @property
    def is_here(self) -> bool:
        is_apart = (self.isolated or self.forked) and not IN_BROWSER
        return not (self.is_parallel or is_apart or self.timeout)

    def completed(
        self, function: Callable[[Any], Any], tasks: Iterable[Task]
    ) -> Generator[Task, None, None]:
        """Each task's label, and for each item a value or a `Failure`, as the tasks finish."""
        each = in_fork if self.forked else _each
        if self.is_here or (self.forked and self.executor is None):
            return ((label, each(function, items)) for label, items in tasks)
        is_dask = type(self.executor).__module__.startswith("distributed.")
        if self.executor is not None and not (is_dask or self.timeout or self.isolated):
            # Its processes may have been prepared for the model, so they call it themselves.
            return _on_executor(self.executor, partial(each, portable(function)), tasks)
        pickled = PickledFunction.of(function, self._name, leaves_machine=self.executor is not None)
        if self.executor is None:
            return self._on_this_machine(pickled, tasks)
        work = partial(in_sandbox, pickled, Limits(self.timeout, second_chance=is_dask))
        return _on_executor(self.executor, work, tasks)

    def close(self) -> None:
        """End this machine's idle workers now, rather than in a few seconds."""
        close_idle(lambda sandbox: sandbox.key[0] == self._name)

    def _on_this_machine(
        self, pickled: PickledFunction, tasks: Iterable[Task]
    ) -> Generator[Task, None, None]:
        count, stop = int(self.workers or 1), threading.Event()
        if count == 1:
            for label, items in tasks:
                yield label, in_sandbox(pickled, Limits(self.timeout), items)
            return
        share = max(1, (os.cpu_count() or 1) // count)
        work = partial(in_sandbox, pickled, Limits(self.timeout, threads=share, stop=stop))
        with futures.ThreadPoolExecutor(count) as threads:
            try:
                yield from _on_executor(threads, work, tasks, 2 * count)
            finally:
                stop.set()


def _each(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    return [guarded(function, item) for item in items]


def _on_executor(
    executor: Any, work: Callable[..., Any], tasks: Iterable[Task], most: int = TASKS_IN_FLIGHT
) -> Generator[Task, None, None]:
    waiting: dict[futures.Future, Task] = {}
    tasks, has_said = iter(tasks), False
    try:
        while True:
            for task in itertools.islice(tasks, most - len(waiting)):
                # Wrapped, or Dask would search the items for tasks of its own.
                waiting[executor.submit(_call, partial(work, task[1]))] = task
            if not waiting:
                return
            done, _ = futures.wait(waiting, SECONDS_BEFORE_ASKING, futures.FIRST_COMPLETED)
            if not done and not has_said and (has_said := _has_no_workers(executor)):
                print("The cluster has no workers. Waiting for one to join.", file=sys.stderr)
            # Those that succeeded first, so that a failure loses none of them.
            for future in sorted(done, key=lambda each: each.exception() is not None):
                label, items = waiting.pop(future)
                if type(future.exception()).__name__ == "KilledWorker":
                    yield (
                        label,
                        [Failure.lost("Every Dask worker that tried it died.")] * len(items),
                    )
                else:
                    yield label, future.result()
    finally:
        for future in waiting:
            future.cancel()


def _call(work: Callable[[], Any]) -> Any:
    return work()


def _has_no_workers(executor: Any) -> bool:
    client = getattr(executor, "_client", None)
    return getattr(client, "status", "") == "running" and not executor._client.nthreads()
