"""The runs of one design: handing them to the model, and recording what comes back."""

import itertools
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from gsa_explore.core.design import Design
from gsa_explore.core.notes import ModelWarning, warn
from gsa_explore.running import pacing
from gsa_explore.running.agreement import NEGLIGIBLE, agree, spread
from gsa_explore.running.calling import Call, Model
from gsa_explore.running.failures import Failure
from gsa_explore.running.probing import NotFinite, Outcome, outcome_of
from gsa_explore.running.record import Record, Runs
from gsa_explore.running.workers import Pool, Task
from gsa_explore.support.arrays import BLOCK, Array
from gsa_explore.support.errors import OutputError, listing
from gsa_explore.support.memory import require_memory

TASKS = 128  # a design that is shared out or saved is cut into at least so many
SECONDS_WORTH_A_WORD, FEWEST_UNLIKE = 1.0, 8
OTHER_AXES = (
    "The model's outputs were labelled {} in the first runs, but {} later, so one position would "
    "mix different times or places. Interpolate every run onto the same ones."
)
ANNOUNCEMENT = (
    "A few runs are repeated to check the model, on top of the budget. To do without them: "
    "check_model=False, or --no-check-model."
)
NOISY = (
    "The model gave different outputs for the same inputs. Either it is noisy, or it keeps state "
    "from run to run. That will pass for interaction, and inflate every total index. Reset its "
    "state in each run. If it is noisy, make its seed an input: gsa.Seed(), or the distribution "
    "'seed' in a table. That input's total index is then the share of chance."
)
UNSEEDED = (
    "The model gave different outputs for the same inputs and the same seed. That noise will "
    "inflate every total index. Draw all of its random numbers from the seed that it is given."
)
UNLIKE = (
    "The same inputs gave the model different outputs in two tables. Either it is noisy, or keeps "
    "state, or a run's output depends on the other rows. All make the indices wrong. If it is "
    "noisy, make its seed an input: gsa.Seed()."
)


class Job:
    def __init__(
        self,
        model: Model,
        design: Design,
        record: Record,
        pool: Pool,
        goes_on: bool,
        advance: Callable[[int], None],
    ):
        self.model, self.design, self.record, self.pool = model, design, record, pool
        self.goes_on = goes_on  # after a failed run
        self.advance, self.pace = advance, pacing.Pace(pool.timeout)
        self.settled = record.finished.copy()  # has its outputs, or has failed in this job
        self.extra_runs = 0  # all that the model was given, less one for each run that it settled
        self.processes: set[int] = set()
        self.is_checking = False  # some runs are made only to check the model
        self.last_has_failed = self._has_announced = self._has_warned = False
        self._unlike = 0

    @property
    def largest_block(self) -> int:
        d = len(self.design.problem.names)
        if self.pool.is_parallel or self.record.is_lasting:  # the same for any number of workers
            return max(1, min(self.design.runs // TASKS, BLOCK // d // 8))
        return max(256, BLOCK // d)

    def inputs(self, runs: Runs) -> Array:
        if isinstance(runs, slice):
            return self.design.rows(runs)
        first = int(runs.min())
        span = self.design.rows(slice(first, int(runs.max()) + 1))
        return span.T.take(runs - first, axis=1).T  # each column stays in one piece

    def evaluate(self, call: Call, tables: Sequence[Array]) -> list[Any]:
        """A trial, which records nothing: an `Outcome` or a `Failure` for each table."""
        outcomes = []
        for (*_, x), each in self._completed([[(None, call, x.copy("F")) for x in tables]]):
            self.extra_runs += len(x) if isinstance(each, Outcome) else 1
            if isinstance(each, Outcome):
                self.announce(each.seconds)
                # A study looks for a run that works, since it can stop early and resume.
                if self.record.is_lasting and not np.isfinite(each.y).all():
                    each = Failure.of(NotFinite())
            outcomes.append(each)
        return outcomes

    def announce(self, seconds: float) -> None:
        if self.is_checking and seconds > SECONDS_WORTH_A_WORD and not self._has_announced:
            self._has_announced = True
            print(ANNOUNCEMENT, file=sys.stderr)

    def warn_of_noise(self, message: str = "") -> None:
        self.record.note(noisy=True)
        if not self._has_warned:
            self._has_warned = True
            warn(message or (UNSEEDED if self.design.problem.seeds else NOISY), ModelWarning)

    def finish(self, call: Call, repeats: Sequence[int] = ()) -> None:
        """Make the runs that are left. `repeats` are made once more, and compared."""
        pending, first = ~self.settled, []
        if call.takes_tables:
            pending[list(repeats)] = True  # in a larger table than the trial's
        elif repeats:
            # In one task, since two copies of a seeded generator would draw the same noise.
            runs = np.array([*filter(pending.__getitem__, repeats), *repeats])
            pending[runs], first = False, [self._one_by_one(call, runs)]
        spoilt = self._make(itertools.chain(first, self._tasks(call, pending)))
        # Straight to single runs, since halving would repeat a slow model's work at each level.
        self._make(self._one_by_one(call, runs) for runs in spoilt)

    def keep(self, runs: Runs, outcome: Outcome | Failure) -> None:
        record = self.record
        if isinstance(outcome, Outcome) and (said := self._difference(outcome)):
            self._unlike += 1
            if self._unlike > max(FEWEST_UNLIKE, record.finished.sum()):  # it is the model's way
                raise OutputError(said)
            outcome = Failure.of(OutputError(said))
        self.last_has_failed = isinstance(outcome, Failure)
        if isinstance(outcome, Failure):
            if not self.goes_on:
                outcome.error.add_note(self.given(runs))
                raise outcome.error
            numbers = np.r_[runs]
            record.add_failure(numbers[~record.finished[numbers]], outcome)
        elif self.goes_on and not (is_finite := np.isfinite(outcome.rows).all(axis=1)).all():
            if is_finite.any():
                self.keep(np.r_[runs][is_finite], outcome._replace(y=outcome.y[is_finite]))
            return self.keep(np.r_[runs][~is_finite], Failure.of(NotFinite()))
        else:
            if record.y is None:
                record.note(names=outcome.names, axes=outcome.axes, scalar=outcome.y.ndim == 1)
            record.add(runs, outcome.rows)
        new = (settled := self.settled[runs]).size - int(np.count_nonzero(settled))
        self.settled[runs] = True
        self.extra_runs -= new
        self.advance(new)

    def _difference(self, outcome: Outcome) -> str:
        """Why these outputs do not belong in the same columns as the earlier ones."""
        if self.record.y is None:
            return ""
        known, found = self.record.settings, outcome.names or outcome.rows.shape[1]
        if found != (usual := known["names"] or self.record.y.shape[1]):
            return f"The model's outputs were {usual} for the first runs, but {found} later."
        if outcome.axes != known.get("axes", outcome.axes):
            return OTHER_AXES.format(known["axes"], outcome.axes)
        return ""

    def given(self, runs: Runs) -> str:
        if len(numbers := np.r_[runs]) > 1:
            return f"The model was given runs {listing(numbers)} together."
        return f"The model was given run {numbers[0]}, with inputs {self.inputs(runs)[0].tolist()}."

    def _tasks(self, call: Call, pending: Array) -> Iterator[Task]:
        is_table, most = call.takes_tables, self.largest_block
        # Only where something is to be gained, since a model may be slow to start on each table.
        is_paced = self.goes_on or self.pool.timeout or not (is_table or self.pool.is_here)
        for runs in pacing.blocks(pending, most, self.pace if is_paced else None, is_table):
            yield [(runs, call, self.inputs(runs))] if is_table else self._one_by_one(call, runs)

    def _one_by_one(self, call: Call, runs: Runs) -> Task:
        rows = zip(np.r_[runs].tolist(), self.inputs(runs), strict=True)
        return [(slice(run, run + 1), call, row[None]) for run, row in rows]

    def _make(self, tasks: Iterable[Task]) -> list[Runs]:
        """Returns the tables that one of their runs may have spoilt."""
        spoilt = []
        with closing(self._completed(tasks)) as completed:
            for (runs, call, x), outcome in completed:
                self.extra_runs += len(x)
                if len(x) > 1 and self._is_spoilt(outcome):
                    spoilt.append(runs)
                    continue
                if isinstance(outcome, Outcome) and np.count_nonzero(self.record.finished[runs]):
                    self._compare(runs, outcome, UNLIKE if call.takes_tables else "")
                self.keep(runs, outcome)
        return spoilt

    def _is_spoilt(self, outcome: Outcome | Failure) -> bool:
        if isinstance(outcome, Failure):
            return self.goes_on or outcome.is_lost
        return self.goes_on and not np.isfinite(outcome.rows).all(axis=1).any()

    def _compare(self, runs: Runs, outcome: Outcome, message: str) -> None:
        saved, is_repeat = self.record.y, self.record.finished[runs]
        if saved is not None and saved.shape[1] == outcome.rows.shape[1]:
            scale = np.maximum(spread(saved[:1000]), spread(outcome.rows))
            if not agree(saved[runs][is_repeat], outcome.rows[is_repeat], NEGLIGIBLE * scale):
                self.warn_of_noise(message)

    def _completed(self, tasks: Iterable[Task]) -> Any:
        with closing(self.pool.completed(partial(outcome_of, self.model), tasks)) as completed:
            for item, outcome in completed:
                if isinstance(outcome, Outcome):
                    if not self.processes:
                        self._check_room(outcome.rows.shape[1])
                    self.processes.add(outcome.process)
                    self.pace.note(len(outcome.y), outcome.seconds)
                yield item, outcome

    def _check_room(self, outputs: int) -> None:
        """Only what the outputs add: the design has been checked, and may be in memory already."""
        memory, d = self.design.definition.memory, len(self.design.problem.varying.names)
        each = memory.numbers_a_run(d, outputs) - memory.numbers_a_run(d, 0)
        require_memory(
            int(self.design.runs * max(each, outputs * self.record.numbers_an_output)),
            "The model's outputs, with the work on them,",
            "Use fewer runs or fewer outputs.",
        )
