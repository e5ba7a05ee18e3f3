"""Where to run a model that may kill its process, when the caller has not asked for a worker.

It stays where the caller put it, with its state, until it has shown that it is not safe there.
"""

from concurrent import futures  # a browser cannot import its process pool
from dataclasses import replace
from typing import Any

from gsa_explore.running import forking
from gsa_explore.running.calling import Model
from gsa_explore.running.failures import Failure, guarded
from gsa_explore.running.pickled import PickledFunction
from gsa_explore.running.workers import Pool


def is_exposed(pool: Pool) -> bool:
    """Whether a crash would take the caller's process, or the caller's executor, with it."""
    if pool.is_here:
        return True
    is_local = isinstance(pool.executor, futures.ProcessPoolExecutor | futures.ThreadPoolExecutor)
    return is_local and not pool.timeout


def fallback_pools(pool: Pool, model: Model, has_outputs: bool) -> list[Pool]:
    """The places to try after a crash, best first.

    A fresh worker misses values that were assigned to modules, which only saved outputs can show.
    A fork has them all, but some threaded libraries fail in it.
    """
    if not is_exposed(pool):
        return [pool]
    forks = [replace(pool, forked=True)] if forking.CAN_FORK else []
    workers = [replace(pool, isolated=True)] if can_travel(model) else []
    return [*workers, *forks, pool] if has_outputs else [*forks, *workers, pool][:1]


def can_travel(model: Model) -> bool:
    return not isinstance(guarded(lambda each: PickledFunction.of(each, "", False), model), Failure)


def stand_in(broken: Any) -> futures.Executor:
    """A process pool never recovers from a crash. This one prepares its processes alike."""
    return futures.ProcessPoolExecutor(
        broken._max_workers, broken._mp_context, broken._initializer, broken._initargs
    )
