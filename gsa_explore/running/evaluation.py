"""Running a model over a design, block by block."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from gsa_explore.core.design import Design
from gsa_explore.core.notes import ModelWarning, warn
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.running.agreement import NEGLIGIBLE, agree, spread, warn_if_unlike
from gsa_explore.running.calling import Call, Model, possible_calls, warn_of_unused
from gsa_explore.running.failures import Failure
from gsa_explore.running.probing import (
    Evaluate,
    Found,
    NotFound,
    Outcome,
    find_call,
    noise_warning,
    outcome_of,
    rows_to_try,
)
from gsa_explore.running.returned import Named
from gsa_explore.running.typed_formula import TypedModel
from gsa_explore.running.workers import Pool
from gsa_explore.support.arrays import BLOCK, Array
from gsa_explore.support.browser import IN_BROWSER
from gsa_explore.support.errors import OutputError, listing
from gsa_explore.support.memory import require_memory

SECONDS_BEFORE_BAR = 2.0
PARALLEL_TASKS = 128
ROW_HINT = "If it takes one run at a time, pass vectorized=False."
RUNS_KEPT = "The finished runs are in this error's .design and .y, for estimate()."
SEED_HINT = "Each run needs a generator of its own, as from np.random.default_rng(int(seed))."


class Stopped(Exception):
    """The user asked to stop."""


@contextmanager
def progress_bar(
    total: int, show: bool | Callable[[float], None] | None, stop: Callable[[], bool] | None = None
) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with each batch of finished runs. `None`: only on long work."""
    began, done = time.monotonic(), 0
    bar = None

    def advance(runs: int) -> None:
        nonlocal done, bar
        done += runs
        is_long = time.monotonic() - began > SECONDS_BEFORE_BAR and done < total
        if stop is not None and stop():
            raise Stopped
        if callable(show):
            show(done / total)
        elif bar is not None:
            bar.update(runs)
        elif show or (show is None and is_long):
            from tqdm.auto import tqdm

            if IN_BROWSER:
                tqdm.monitor_interval = 0  # its monitor is a thread
            bar = tqdm(total=total, initial=done, unit=" runs", unit_scale=True, leave=False)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()


@dataclass(frozen=True)
class PreparedModel:
    """A model with the way to call it, so that many designs need only one trial."""

    model: Model
    call: Call
    first: Outcome | None = None  # of the trial
    runs: Array | None = None  # of the trial, if it is to be checked against the design's own

    def __call__(self, x: Array) -> Named:
        return self.call.outputs(self.model, x)


def prepare_model(
    model: Model, design: Design, vectorized: bool | None, pool: Pool
) -> PreparedModel:
    if isinstance(model, PreparedModel):
        return model
    names = design.problem.names
    calls = possible_calls(model, design.problem, vectorized)
    if isinstance(model, Benchmark | TypedModel):  # ours, and known to be sound
        return PreparedModel(model, calls[0])
    _, x = next(design.blocks(256))
    runs = np.linspace(0, len(x) - 1, rows_to_try(len(names))).astype(int)
    work = partial(outcome_of, model)

    def evaluate(call: Call, tables: Sequence[Array]) -> Sequence[Any]:
        ((_, outcomes),) = pool.completed(work, [(None, [(call, each) for each in tables])])
        for each in outcomes:
            if isinstance(each, Outcome):
                _check_room_to_estimate(design, each.rows.shape[1])
        return outcomes

    found = find_call(calls, x[runs], evaluate)
    if isinstance(found, NotFound):
        call, failure = found.tried[0]
        if not isinstance(failure.error, OutputError):  # or else it took that form to the end
            call, failure = next(pair for pair in found.tried if pair[1] is found.likeliest)
        where = f"runs {listing(runs)} together" if call.vectorized else _run(0, x[0])
        error = _explained(failure.error, where, bool(vectorized) and call.form == "array")
        if account := found.account(names):
            error.add_note(account)
        if design.problem.seeds:
            error.add_note(SEED_HINT)
        raise error
    warn_of_unused(model, found.call, names, found.outcome.rows.shape[1])
    # A model that is said to take one run may be dear, and is spared this unless it has a seed.
    may_repeat = calls[0].vectorized or design.problem.seeds
    if found.is_noisy or (may_repeat and _differs_when_repeated(found, x[runs], evaluate)):
        warn(noise_warning(design.problem), ModelWarning)
    is_comparable = found.call.vectorized and not found.is_noisy
    return PreparedModel(model, found.call, found.outcome, runs if is_comparable else None)


def _differs_when_repeated(found: Found, x: Array, evaluate: Evaluate) -> bool:
    """For a model of one run at a time. A model of tables has been tried already."""
    if found.call.vectorized:
        return False
    again = evaluate(found.call, [x[:1], x[1:2], x[1:2], x[2:3], x[2:3]])
    if not all(isinstance(each, Outcome) and each.y.size == found.outcome.y.size for each in again):
        return False
    y = np.concatenate([each.rows for each in (found.outcome, *again)])
    return not agree(y[::2], y[1::2], NEGLIGIBLE * spread(y))


def run_model(
    model: Model,
    design: Design,
    vectorized: bool | None,
    advance: Callable[[int], None],
    pool: Pool,
) -> tuple[Array, Any]:
    """The outputs of every run, and their names if the model gives any.

    If it stops early, the exception's `design` and `y` hold the finished runs.
    """
    y: Array | None = None
    try:
        prepared = prepare_model(model, design, vectorized, pool)
        if prepared.first is not None:
            _check_room_to_estimate(design, prepared.first.y[0].size)
        for runs, block, labels in _blocks(prepared, design, pool, is_tried=prepared is not model):
            if y is None:
                _check_room_to_estimate(design, block[0].size)
                y, names = np.full((design.runs, *block.shape[1:]), np.nan), labels
            _check_alike((y, names), (block, labels), runs.start)
            y[runs] = block
            advance(len(block))
    except (Exception, KeyboardInterrupt) as error:
        if y is not None:
            keep_runs(error, design, y)
        raise
    finally:
        if not isinstance(model, PreparedModel):
            pool.close()
    assert y is not None
    if prepared is not model and prepared.first is not None and prepared.runs is not None:
        warn_if_unlike(prepared.first.y, y[prepared.runs], y[: prepared.runs[-1] + 1])
    return y, names


def check_room(numbers: int, what: str = "The model's outputs") -> None:
    require_memory(numbers, what, "Use fewer runs or fewer outputs.")


def _check_room_to_estimate(design: Design, outputs: int) -> None:
    """Only what the outputs add: the design has been checked, and may be in memory already."""
    memory, d = design.definition.memory, len(design.problem.varying.names)
    each = memory.numbers_a_run(d, outputs) - memory.numbers_a_run(d, 0)
    check_room(int(design.runs * each), "The model's outputs, with the work on them,")


def keep_runs(error: BaseException, design: Design, y: Array) -> None:
    vars(error).update(design=design, y=y)
    error.add_note(RUNS_KEPT)


def notes_on_the_call(error: BaseException) -> list[str]:
    """How the model was called, if the error is the model's own. Others have no such notes."""
    return [note for note in getattr(error, "__notes__", []) if note != RUNS_KEPT]


def _blocks(
    prepared: PreparedModel, design: Design, pool: Pool, is_tried: bool
) -> Iterator[tuple[slice, Array, Any]]:
    size = None if prepared.call.vectorized else 1
    if pool.is_parallel:
        # The same blocks for any number of workers.
        size = max(1, min(design.runs // PARALLEL_TASKS, BLOCK // len(design.problem.names) // 8))
    parts = design.blocks(size) if size != 1 else _single_runs(design)
    if is_tried and prepared.first is not None and size == 1 and not prepared.call.vectorized:
        yield next(parts)[0], prepared.first.y, prepared.first.names
    tasks = ((runs, [(runs.start, x)]) for runs, x in parts)
    with closing(pool.completed(partial(_evaluate, prepared), tasks)) as finished:
        for runs, (result,) in finished:
            if isinstance(result, Failure):
                if result.is_lost:
                    result.error.add_note(
                        f"It was making runs {runs.start} to {runs.stop - 1}. A Study records "
                        "such runs as failed, and goes on."
                    )
                raise result.error
            yield runs, *result


def _single_runs(design: Design) -> Iterator[tuple[slice, Array]]:
    for runs, x in design.blocks():
        for run, row in enumerate(x, runs.start):
            yield slice(run, run + 1), row[None]


def _evaluate(prepared: PreparedModel, item: tuple[int, Array]) -> Named:
    start, x = item
    parts: list[Named] = []
    try:
        if prepared.call.vectorized:
            return prepared(x)
        for row in x:
            y, names = prepared(row[None])
            _check_alike(parts[0] if parts else (y, names), (y, names), start + len(parts))
            parts.append((y.copy(), names))
        return np.concatenate([y for y, _ in parts]), names
    except Exception as error:
        where = f"runs {start} to {start + len(x) - 1} together"
        where = where if prepared.call.vectorized else _run(start + len(parts), x[len(parts)])
        _explained(error, where, may_take_one_run=False)
        raise


def _check_alike(first: Named, later: Named, run: int) -> None:
    (y, names), (block, labels) = first, later
    if block.shape[1:] != y.shape[1:] or labels != names:
        raise OutputError(
            f"The model gave outputs {names or y.shape[1:]} for each of the first runs, "
            f"but {labels or block.shape[1:]} for run {run}."
        )


def _run(number: int, row: Array) -> str:
    return f"run {number}, with inputs {row.tolist()}"


def _explained(error: BaseException, where: str, may_take_one_run: bool) -> BaseException:
    hint = f" {ROW_HINT}" if may_take_one_run else ""
    if isinstance(error, OutputError):
        error.args, hint = (f"{error}{hint}",), ""
    error.add_note(f"The model was given {where}.{hint}")
    return error
