"""The one way in which a model is run: by `analyze`, `compare`, a study and the commands."""

import os
from collections.abc import Callable, Sequence
from concurrent import futures
from contextlib import suppress
from dataclasses import replace
from typing import Self

from gsa_explore.core.design import Design
from gsa_explore.core.notes import ModelWarning, warn
from gsa_explore.core.problem import Problem
from gsa_explore.methods.auto.estimator import Auto
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.running import first_runs
from gsa_explore.running.calling import Call, Model, possible_calls, warn_of_labels
from gsa_explore.running.failures import Failure
from gsa_explore.running.job import Job
from gsa_explore.running.record import Record
from gsa_explore.running.sandbox import NotLoaded
from gsa_explore.running.stages import following, most_runs
from gsa_explore.running.typed_formula import TypedModel
from gsa_explore.running.workers import Pool
from gsa_explore.support.arrays import Array
from gsa_explore.support.cores import usable_cores
from gsa_explore.support.errors import OutputError, true_or_false

RUNS_KEPT = "The finished runs are in this error's .design and .y, for estimate()."
IS_DOWN = (
    "The model now fails on a run that it made before ({}), so no further stage was begun. Mend "
    "the cause. A study then resumes where it stopped."
)
EXECUTOR_DIED = (
    "A process of the executor died, which ends it. The work goes on in a new one of our own. It "
    "has the same environment variables, but nothing else that an initializer prepared."
)


class Runner:
    """A model and where it runs. Its first design shows how to call it, for all that follow."""

    def __init__(
        self,
        model: Model,
        problem: Problem,
        pool: Pool,
        vectorized: bool | None,
        *,
        check_model: bool = True,
        on_failure: str = "raise",
        codes: Sequence[float] = (),
    ):
        self.calls = possible_calls(model, problem, vectorized)
        warn_of_labels(model, problem)
        self.model, self.pool, self.vectorized = model, pool, vectorized
        self.check_model = true_or_false("check_model", check_model)
        self.on_failure, self.codes = on_failure, codes
        self.call: Call | None = None
        self.has_crashed = False  # then it is kept apart from the caller
        self.is_suspected = False  # of being another model than the one that made the saved runs
        self.extra_runs = 0
        self.last_fit: Auto | None = None  # by which a staged design ended early

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.pool.close()

    def run(
        self, design: Design, advance: Callable[[int], None], record: Record | None = None
    ) -> tuple[Design, Record]:
        """The complete design and its outputs. Most designs have one stage."""
        record = record or Record(design.runs)
        try:
            while True:
                job = Job(self.model, design, record, self.pool, self.on_failure == "drop", advance)
                if not record.finished.all():
                    self._do(job)
                if record.y is None:
                    run, message = min(record.failures.items())
                    raise OutputError(f"All {design.runs:,} runs failed. Run {run}: {message}")
                self.last_fit = None
                if self._is_down(job):  # failures that say nothing of the model must not add stages
                    return design, record
                names = record.settings["names"]
                larger, self.last_fit = following(
                    design, record.outputs, self.on_failure, self.codes, names
                )
                if not larger:
                    return design, record
                self.on_growth(design, larger)
                record.grow(larger.runs)
                design = larger
        except BaseException as error:
            if record.y is not None and not record.is_lasting:
                keep_runs(error, design, record.outputs)
            raise

    def on_growth(self, design: Design, larger: Design) -> None:
        """Before the runs of the next stage."""

    def on_acceptance(self, repeated: int) -> None:
        """Once the model is allowed to add runs, having repeated so many that were saved."""

    def _is_down(self, job: Job) -> bool:
        """Whether the last run failed, and so does one that had worked."""
        if not (job.last_has_failed and self.call and most_runs(job.design) > job.design.runs):
            return False
        run = int(job.record.finished.argmax())
        (outcome,) = job.evaluate(self.call, [job.inputs(slice(run, run + 1))])
        self.extra_runs += 1
        if is_down := isinstance(outcome, Failure):
            warn(IS_DOWN.format(outcome.message), ModelWarning)
        return is_down

    def _do(self, job: Job) -> None:
        environment = None
        try:
            if job.goes_on and self.pool.executor is not None and self.pool.is_exposed:
                environment = self.pool.executor.submit(_environment).result()
            self._finish(job)
        except futures.BrokenExecutor:
            if environment is None:
                raise
            job.record.note(crashes=True)
            warn(EXECUTOR_DIED, ModelWarning)
            workers = min(max(1, len(job.processes)), usable_cores())
            own = replace(self.pool, executor=None, workers=workers, environment=environment)
            job.pool = self.pool = replace(own, isolated=True, forked=False)
            self.call, self.check_model = None, True
            self._finish(job)
        finally:
            self.extra_runs += job.extra_runs

    def _finish(self, job: Job) -> None:
        repeats: list[int] = []
        if self.call is None:
            can_compare = self.check_model and job.record.y is not None
            pools = job.pool.fallbacks(self.model, can_compare) if self.has_crashed else [job.pool]
            for pool in pools[:-1]:
                job.pool = pool
                with suppress(first_runs.NotRepeated, NotLoaded):
                    self.call, repeats = self._prepare(job)
                    break
            else:
                job.pool = pools[-1]
                self.call, repeats = self._prepare(job)
            self.pool = job.pool
        job.finish(self.call, repeats)

    def _prepare(self, job: Job) -> tuple[Call, list[int]]:
        job.is_checking = self.check_model
        if job.record.y is not None:
            call, repeated = first_runs.resume(job, self.calls, self.is_suspected)
            self.on_acceptance(repeated)
            return call, []
        self.on_acceptance(0)
        if isinstance(self.model, Benchmark | TypedModel):  # ours, and known to be sound
            call = replace(self.calls[0], is_checked=self.calls[0].vectorized)
            job.record.note(form=call.form, vectorized=call.vectorized, checked=call.is_checked)
            return call, []
        return first_runs.begin(job, self.calls, bool(self.vectorized))


def keep_runs(error: BaseException, design: Design, y: Array) -> None:
    vars(error).update(design=design, y=y)
    error.add_note(RUNS_KEPT)


def notes_on_the_call(error: BaseException) -> list[str]:
    """How the model was called, if the error is the model's own. Others have no such notes."""
    return [note for note in getattr(error, "__notes__", []) if note != RUNS_KEPT]


def _environment() -> dict[str, str]:
    return dict(os.environ)
