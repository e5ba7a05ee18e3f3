"""Doing tasks here, in worker processes, or on any concurrent.futures executor."""

import itertools
import os
import secrets
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from concurrent import futures  # not futures.process, which a browser cannot import
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from gsa_explore.running.failures import Failure, for_a_while, guarded
from gsa_explore.running.forking import CAN_FORK, in_fork
from gsa_explore.running.pickled import PickledFunction, portable
from gsa_explore.running.sandbox import Limits, close_idle, in_sandbox, in_sandbox_twice
from gsa_explore.support.browser import IN_BROWSER
from gsa_explore.support.cores import usable_cores
from gsa_explore.support.errors import finite_number, whole_number

MOST_WORKERS = 512
TASKS_IN_FLIGHT = 512
SECONDS_BEFORE_ASKING = 2.0
THREAD_SETTINGS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"

Task = Sequence[Any]  # items that travel together, and are done one after another
Work = Callable[[Task], list[Any]]  # gives the results of the first few
Results = Generator[tuple[Any, Any], None, None]


@dataclass(frozen=True)
class Pool:
    workers: int | None = None
    executor: Any = None
    timeout: float | None = None
    isolated: bool = False  # even a single worker is another process
    forked: bool = False  # each task is done in a copy of the process that would have done it
    environment: Mapping[str, str] = field(default_factory=dict)  # for workers of our own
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

    @property
    def is_cluster(self) -> bool:
        return type(self.executor).__module__.startswith("distributed.")

    @property
    def is_exposed(self) -> bool:
        """Whether a crash would take the caller's process, or the caller's executor, with it."""
        if self.executor is None:
            return self.is_here
        local = futures.ProcessPoolExecutor, futures.ThreadPoolExecutor
        return isinstance(self.executor, local) and not self.timeout

    def fallbacks(self, model: Any, can_compare: bool) -> list["Pool"]:
        """The places to try once the model has crashed, best first.

        A fresh worker misses values that were assigned to modules, which only a comparison with
        saved outputs can show. A fork has them all, but some threaded libraries fail in it.
        """
        if not self.is_exposed:
            return [self]
        forks = [replace(self, forked=True)] if CAN_FORK else []
        workers = [replace(self, isolated=True)] if can_travel(model) else []
        return [*workers, *forks, self] if can_compare else [*forks, *workers, self][:1]

    def completed(self, function: Callable[[Any], Any], tasks: Iterable[Task]) -> Results:
        """Each item with the function's value or a `Failure`, as they finish."""
        if self.is_here:
            return ((item, guarded(function, item)) for task in tasks for item in task)
        each = in_fork if self.forked else _listed
        if self.forked and self.executor is None:
            return _in_turn(partial(each, function), tasks)
        if self.executor is not None and not (self.is_cluster or self.timeout or self.isolated):
            # Its processes may have been prepared for the model, so they call it themselves.
            return _on_executor(self.executor, partial(each, portable(function)), tasks)
        pickled = PickledFunction.of(function, self._name, leaves_machine=self.executor is not None)
        each_apart = in_sandbox_twice if self.is_cluster else in_sandbox
        work = partial(each_apart, pickled, Limits(self.timeout, self.environment))
        if self.executor is not None:
            return _on_executor(self.executor, work, tasks)
        return self._in_parallel(pickled, tasks) if self.is_parallel else _in_turn(work, tasks)

    def close(self) -> None:
        """End this machine's idle workers now, rather than in a few seconds."""
        close_idle(lambda sandbox: sandbox.key[0] == self._name)

    def _in_parallel(self, pickled: PickledFunction, tasks: Iterable[Task]) -> Results:
        count, stop = int(self.workers or 1), threading.Event()
        share = str(max(1, usable_cores() // count))
        shares = {name: share for name in THREAD_SETTINGS if name not in os.environ}
        limits = Limits(self.timeout, {**shares, **self.environment}, stop)
        with futures.ThreadPoolExecutor(count) as threads:
            try:
                work = partial(in_sandbox, pickled, limits)
                yield from _on_executor(threads, work, tasks, 2 * count)
            finally:
                stop.set()


def can_travel(model: Any) -> bool:
    return not isinstance(guarded(lambda each: PickledFunction.of(each, "", False), model), Failure)


def _listed(function: Callable[[Any], Any], items: Task) -> list[Any]:
    return list(for_a_while(function, items))


def _in_turn(work: Work, tasks: Iterable[Task]) -> Results:
    for items in tasks:
        while items:
            results = work(items)
            yield from zip(items, results, strict=False)
            items = items[len(results) :]


def _on_executor(
    executor: Any, work: Work, tasks: Iterable[Task], most: int = TASKS_IN_FLIGHT
) -> Results:
    waiting: dict[futures.Future, Task] = {}
    tasks, has_said = iter(tasks), False

    def submit(items: Task) -> None:
        # Dask would search bare items for tasks of its own, and take equal tasks for one.
        waiting[executor.submit(_call, partial(work, items), secrets.token_hex(8))] = items

    try:
        while True:
            for items in itertools.islice(tasks, most - len(waiting)):
                submit(items)
            if not waiting:
                return
            done, _ = futures.wait(waiting, SECONDS_BEFORE_ASKING, futures.FIRST_COMPLETED)
            if not done and not has_said and (has_said := _has_no_workers(executor)):
                print("The cluster has no workers. Waiting for one to join.", file=sys.stderr)
            rests = []
            # Those that succeeded first, so that a failure loses none of them.
            for future in sorted(done, key=lambda each: each.exception() is not None):
                items = waiting.pop(future)
                if type(future.exception()).__name__ == "KilledWorker":
                    results = [Failure.lost("Every Dask worker that tried it died.")] * len(items)
                else:
                    results = future.result()
                yield from zip(items, results, strict=False)
                rests.append(items[len(results) :])
            for items in filter(None, rests):
                submit(items)
    finally:
        for future in waiting:
            future.cancel()


def _call(work: Callable[[], Any], _ticket: str) -> Any:
    return work()


def _has_no_workers(executor: Any) -> bool:
    client = getattr(executor, "_client", None)
    return getattr(client, "status", "") == "running" and not executor._client.nthreads()
