"""The few runs that come before the rest: how to call the model, and whether to trust it."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from gsa_explore.core.design import Design
from gsa_explore.running import probing
from gsa_explore.running.agreement import NEGLIGIBLE, agree, spread
from gsa_explore.running.calling import Call, Model
from gsa_explore.running.evaluation import check_room
from gsa_explore.running.failures import Failure
from gsa_explore.running.probing import Found, NotFound, Outcome
from gsa_explore.running.workers import Pool
from gsa_explore.studies.journal import Journal
from gsa_explore.support.arrays import Array

LIKE_FAILURES = 8  # with no success, before giving up
REPEATS = 3
# Old outputs may be this many times further from new ones than those are from each other.
NOISE_RATIO = 12
GOLDEN = (5**0.5 - 1) / 2


class NotRepeated(ValueError):
    """The model does not give the outputs that were saved."""


def finite_outcome(model: Model, item: tuple[Call, Array]) -> Outcome:
    outcome = probing.outcome_of(model, item)
    if not np.isfinite(outcome.y).all():
        raise probing.NotFinite("the output is NaN or infinite")
    return outcome


def scattered(count: int) -> Array:
    """Every run, in leaps, since neighbours in a design share most of their inputs."""
    step = next(k for k in itertools.count(int(count * GOLDEN)) if math.gcd(k, count) == 1)
    return np.arange(count) * step % count


@dataclass(frozen=True)
class FirstRuns:
    design: Design
    model: Model
    calls: list[Call]
    pool: Pool
    journal: Journal

    def begin(self) -> tuple[Found, dict[int, Outcome]]:
        """For a study with no outputs yet. Also gives the runs that it has made."""
        # Those that have not failed before go first, so that each attempt gets further.
        failed = self.journal.failures
        runs = scattered(self.design.runs)
        runs = runs[np.argsort(np.isin(runs, list(failed)), kind="stable")]
        found, position = self._find(runs, self.calls, is_recorded=True)
        made = {} if found.call.vectorized else {int(runs[position]): found.outcome}
        pairs = self._twice(found.call, np.roll(runs, -position - 1)[:REPEATS])
        made |= {run: once for run, (once, _) in pairs.items()}
        return replace(found, is_noisy=found.is_noisy or _is_noisy(pairs)), made

    def resume(self, is_same_text: bool) -> Found:
        """A model may carry on only if it repeats some of the earlier outputs."""
        known, saved = self.journal.settings, self.journal.y
        assert saved is not None
        done = np.flatnonzero(self.journal.finished)
        # The extremes too: a change may show only where the output is not its usual value.
        ends = done[[saved[done, 0].argmax(), saved[done, 0].argmin()]]
        runs = np.array(list(dict.fromkeys([done[0], done[-1], done[len(done) // 2], *ends])))
        before = known.get("form", "array"), known["vectorized"]
        calls = sorted(self.calls, key=lambda call: (call.form, call.vectorized) != before)
        found, position = self._find(runs, calls, is_recorded=False)
        now = {} if found.call.vectorized else {int(runs[position]): found.outcome}
        tasks = [(run, [(found.call, self.design.x[[run]])]) for run in runs if run not in now]
        now |= {run: each for run, (each,) in self._completed(tasks) if isinstance(each, Outcome)}
        if not now:
            now = {int(runs[position]): found.outcome._replace(y=found.outcome.y[:1])}

        # Outputs may be renamed, but the same names in another order are other columns.
        names = found.outcome.names or [], known["names"] or []
        is_reordered = names[0] != names[1] and sorted(names[0]) == sorted(names[1])
        if not is_reordered and {each.rows.shape[1] for each in now.values()} == {saved.shape[1]}:
            old, new = saved[list(now)], np.concatenate([each.rows for each in now.values()])
            allowed = spread(saved) * (NEGLIGIBLE / 10 if found.is_rough else 1e-7)
            if agree(old, new, allowed):
                return replace(found, is_noisy=found.is_noisy or known.get("noisy", False))
            pairs = self._twice(found.call, runs)
            noise = _differences(pairs)
            if noise is not None and agree(old, new, allowed + NOISE_RATIO * noise.max(axis=0)):
                return replace(found, is_noisy=not agree(old, new, NEGLIGIBLE * spread(saved)))
            # Noise in steps, as in a count, can repeat itself by chance.
            is_still = noise is not None and not noise.any(axis=0).all()
            if is_same_text and known.get("noisy") and is_still:
                return replace(found, is_noisy=True)
        raise NotRepeated(
            f"The model has changed: it no longer gives the outputs saved for {len(done):,} runs, "
            "and the two must not be mixed. Use --restart (restart=True) to set the old ones aside."
        )

    def _find(self, runs: Array, calls: list[Call], is_recorded: bool) -> tuple[Found, int]:
        """Tries one run after another. Also gives the position of the one that worked."""
        count, kinds = probing.rows_to_try(self.design.x.shape[1]), Counter[str]()
        for position, run in enumerate(runs.tolist()):
            x = self.design.x[runs.take(range(position, position + count), mode="wrap")]
            found = probing.find_call(calls, x, self._evaluate)
            if isinstance(found, NotFound):
                found = probing.one_row_at_a_time(found, x, self._evaluate)
            if isinstance(found, Found):
                return found, position
            failure = found.likeliest
            if is_recorded:
                self.journal.add_failure([run], failure)
            kind = f"{type(failure.error)} {failure.line} " + re.sub(
                r"\S*\d\S*", "", failure.message
            )
            kinds[kind] += 1
            if kinds[kind] == LIKE_FAILURES:
                break
        assert isinstance(found, NotFound)
        lead = (
            f"{position + 1:,} runs failed and none worked, so the study has stopped."
            if is_recorded
            else "The model has changed, or is broken: it fails on runs that it made before."
        )
        parts = f"{lead} Run {run}:", failure.trace or failure.message
        message = "\n".join([*parts, found.account(self.design.problem.names)]).strip()
        raise ValueError(message) if is_recorded else NotRepeated(message)

    def _twice(self, call: Call, runs: Array) -> dict[int, Sequence[Outcome]]:
        """Both in one process: two copies of a seeded generator would draw the same noise."""
        tasks = [(run, [(call, self.design.x[[run]])] * 2) for run in runs.tolist()]
        return {
            run: pair
            for run, pair in self._completed(tasks)
            if all(isinstance(each, Outcome) for each in pair)
        }

    def _evaluate(self, call: Call, tables: Sequence[Array]) -> Sequence[Outcome | Failure]:
        ((_, outcomes),) = self._completed([(None, [(call, x) for x in tables])])
        for each in outcomes:
            if isinstance(each, Outcome):
                check_room(self.design.runs * each.rows.shape[1])
        return outcomes

    def _completed(self, tasks: Any) -> Any:
        return self.pool.completed(partial(finite_outcome, self.model), tasks)


def _differences(pairs: dict[int, Sequence[Outcome]]) -> Array | None:
    if len({each.rows.shape for pair in pairs.values() for each in pair}) != 1:
        return None
    return np.concatenate([abs(once.rows - again.rows) for once, again in pairs.values()])


def _is_noisy(pairs: dict[int, Sequence[Outcome]]) -> bool:
    if (noise := _differences(pairs)) is None:
        return False
    y = np.concatenate([once.rows for once, _ in pairs.values()])
    return not agree(y, y + noise, NEGLIGIBLE * spread(y))
