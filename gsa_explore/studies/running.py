"""Running a model on a study, so that no finished run is lost."""

import hashlib
import inspect
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent import futures  # not futures.process, which a browser cannot import
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from gsa_explore.core.design import Design
from gsa_explore.core.notes import ModelWarning, warn
from gsa_explore.diagnostics.output_shapes import names_for
from gsa_explore.files.writing import output_headers, write_rows
from gsa_explore.running.agreement import warn_if_unlike
from gsa_explore.running.calling import Call, Model, possible_calls, warn_of_unused
from gsa_explore.running.evaluation import progress_bar
from gsa_explore.running.failures import Failure
from gsa_explore.running.probing import Found, Outcome, noise_warning
from gsa_explore.running.sandbox import NotLoaded
from gsa_explore.running.workers import Pool
from gsa_explore.studies.first_runs import FirstRuns, NotRepeated, finite_outcome
from gsa_explore.studies.isolation import can_travel, fallback_pools, is_exposed, stand_in
from gsa_explore.studies.journal import Journal
from gsa_explore.support.arrays import Array

# A kill loses the tasks under way, so each holds at most this much of the work, and this long.
TASKS, SECONDS_A_TASK = 256, 1.0


@dataclass(frozen=True)
class RunSummary:
    runs: int
    reused: int  # finished before this call
    failures: dict[int, str]


def run_study(
    folder: Path,
    design: Design,
    model: Model,
    vectorized: bool | None,
    pool: Pool,
    restart: bool,
    progress: bool | None,
    known: Call | None = None,
) -> tuple[RunSummary, Call]:
    """Also gives the model's form. A later stage passes it as `known`, and spares the trials."""
    calls = possible_calls(model, design.problem, vectorized)
    record, outputs, failures = (
        folder / n for n in ("journal.jsonl", "outputs.csv", "failures.csv")
    )
    journal = Journal(record, design.runs)
    # If the last call never returned, the model may have killed the caller's own process.
    has_crashed = any(journal.settings.get(key) for key in ("in_caller", "crashes"))
    if restart:
        _set_aside(folder, [record, outputs, failures])
        journal = Journal(record, design.runs)
    if outputs.exists() and not record.exists():
        raise ValueError(
            f"{outputs} was not written by run, and is left as it is. Move it, or use --restart."
        )
    reused = int(journal.finished.sum())
    if replace(pool, isolated=False).is_here and pool.isolated and not can_travel(model):
        pool = replace(pool, isolated=False)
    journal.note(in_caller=is_exposed(pool))
    try:
        with closing(pool), progress_bar(design.runs - reused, progress) as advance:
            runner = _Runner(design, model, pool, journal, advance)
            call = runner.run_safely(calls, has_crashed, known)
    finally:
        journal.note(in_caller=False)
        failed = dict(sorted(journal.failures.items()))
        if failed:
            write_rows([("run", "message"), *failed.items()], failures)
        else:
            failures.unlink(missing_ok=True)
    write_rows(output_rows(design, journal), outputs)
    journal.note(unwritten=False)
    return RunSummary(design.runs, reused, failed), call


def output_rows(design: Design, journal: Journal) -> Iterator[Sequence[Any]]:
    assert journal.y is not None
    y = journal.y if journal.y.shape[1] > 1 else journal.y[:, 0]
    yield "run", *output_headers(design, names_for(y, journal.settings["names"]))
    yield from ([run, *row.tolist()] for run, row in enumerate(journal.y))


def _set_aside(folder: Path, paths: list[Path]) -> None:
    if found := [path for path in paths if path.exists()]:
        old = next(p for k in itertools.count(1) if not (p := folder / f"earlier-{k}").exists())
        old.mkdir()
        for path in found:
            path.rename(old / path.name)


def _fingerprint(model: Model) -> str:
    """Of the model's text and the values that it closes over. It can miss a change elsewhere."""
    try:
        cells = [cell.cell_contents for cell in getattr(model, "__closure__", None) or ()]
        text = inspect.getsource(model) + repr(
            [c for c in cells if isinstance(c, int | float | str)]
        )
    except (TypeError, OSError, ValueError):
        text = repr(getattr(model, "source", "")) + repr(model) + repr(getattr(model, "exact", ""))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


@dataclass(frozen=True)
class _Runner:
    design: Design
    model: Model
    pool: Pool
    journal: Journal
    advance: Callable[[int], None]

    def run_safely(self, calls: list[Call], has_crashed: bool, known: Call | None) -> Call:
        try:
            if has_crashed:
                return self._run_apart(calls)
            return self.run(calls) if known is None else self._finish(known, {})
        except futures.BrokenExecutor:
            if not isinstance(self.pool.executor, futures.ProcessPoolExecutor):
                raise
            warn(
                "A process of the executor died, which ends it. The study goes on in a new one.",
                ModelWarning,
            )
            with stand_in(self.pool.executor) as executor:
                return replace(self, pool=replace(self.pool, executor=executor))._run_apart(calls)

    def _run_apart(self, calls: list[Call]) -> Call:
        *first, last = fallback_pools(self.pool, self.model, self.journal.y is not None)
        for pool in first:
            with suppress(NotRepeated, NotLoaded):
                return replace(self, pool=pool).run(calls)
        return replace(self, pool=last).run(calls)

    def run(self, calls: list[Call]) -> Call:
        journal, fingerprint = self.journal, _fingerprint(self.model)
        first = FirstRuns(self.design, self.model, calls, self.pool, journal)
        if journal.y is None:
            found, made = first.begin()
        else:
            found, made = first.resume(journal.settings["fingerprint"] == fingerprint), {}
        call = found.call
        warn_of_unused(self.model, call, self.design.problem.names, found.outcome.rows.shape[1])
        if found.is_noisy:
            warn(noise_warning(self.design.problem), ModelWarning)
        journal.note(
            block=self._block(found, made.values()),
            form=call.form,
            vectorized=call.vectorized,
            names=found.outcome.names,
            fingerprint=fingerprint,
            noisy=found.is_noisy,
        )
        return self._finish(call, made)

    def _finish(self, call: Call, made: dict[int, Outcome]) -> Call:
        """Make the runs that are left. `made` holds those of the trials."""
        journal = self.journal
        journal.note(
            unwritten=not journal.finished.all() or journal.settings.get("unwritten", False)
        )
        size = journal.settings["block"] if call.vectorized or not self.pool.is_here else 1
        # A table stays whole, since a run's last digits may depend on it.
        for run, outcome in made.items() if size == 1 or not call.vectorized else ():
            self._keep([run], outcome)
        pending = np.flatnonzero(~journal.finished)
        # Cut at fixed run numbers, so that neither workers nor a resume change any block.
        blocks = np.split(pending, np.flatnonzero(np.diff(pending // size)) + 1)
        if not call.vectorized:
            self._make(call, (runs[:, None] for runs in blocks))
        else:
            # Straight to single runs, since halving would repeat a slow model's work at each level.
            spoilt = self._make(call, (runs[None] for runs in blocks if len(runs)))
            self._make(call, (runs[:, None] for runs in spoilt))
        if journal.y is None:
            raise ValueError(f"All {self.design.runs:,} runs failed; see failures.csv.")
        if (both := [run for run in made if journal.finished[run]]) and not journal.settings[
            "noisy"
        ]:
            alone = [made[run].rows[0] for run in both]
            if {len(row) for row in alone} == {journal.y.shape[1]}:
                warn_if_unlike(np.array(alone), journal.y[both], journal.y)
        return call

    def _block(self, found: Found, others: Iterable[Outcome]) -> int:
        call, known = found.call, self.journal.settings
        if call.vectorized and not call.is_checked:
            return 1
        if self.journal.y is not None and known["vectorized"] == call.vectorized:
            return int(known["block"])
        seconds = min(each.seconds / len(each.y) for each in (found.outcome, *others))
        allowed = min(SECONDS_A_TASK, (self.pool.timeout or np.inf) / 4)
        return max(1, min(1024, self.design.runs // TASKS, int(allowed / (seconds + 1e-9))))

    def _make(self, call: Call, tasks: Iterable[Array]) -> list[Array]:
        """Each row of a task holds the runs of one call. Returns the tables that failed."""
        spoilt = []
        work = ((task, [(call, self.design.x[runs]) for runs in task]) for task in tasks)
        with closing(self.pool.completed(partial(finite_outcome, self.model), work)) as finished:
            for task, outcomes in finished:
                for runs, outcome in zip(task, outcomes, strict=True):
                    if isinstance(outcome, Failure) and len(runs) > 1:
                        spoilt.append(runs)
                    else:
                        self._keep(runs.tolist(), outcome)
        return spoilt

    def _keep(self, runs: list[int], outcome: Outcome | Failure) -> None:
        if isinstance(outcome, Failure):
            self.journal.add_failure(runs, outcome)
        else:
            y, found = self.journal.y, (outcome.rows.shape[1], outcome.names)
            expected = found[0] if y is None else y.shape[1], self.journal.settings["names"]
            entry: dict[str, Any] = {"y": outcome.rows.tolist()}
            if found != expected:
                entry = {"error": f"Gave outputs {found}, and others {expected}"[:1000]}
            self.journal.add({"runs": runs} | entry)
        self.advance(len(runs))
