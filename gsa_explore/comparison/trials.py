"""Every repeat of one method at one budget."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gsa_explore.comparison.custom import answer_of, told_level
from gsa_explore.comparison.entries import OwnEntry, TableEntry
from gsa_explore.comparison.metered import Metered
from gsa_explore.comparison.standings import Trial
from gsa_explore.core import intervals
from gsa_explore.core.design import Design
from gsa_explore.core.estimator import Orders
from gsa_explore.core.indices import averaged
from gsa_explore.core.problem import Problem
from gsa_explore.core.seeds import BOOTSTRAP, DESIGN, Streams, stream
from gsa_explore.diagnostics.output_shapes import names_for
from gsa_explore.diagnostics.outputs import screen
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.running.failures import Failure, guarded
from gsa_explore.running.runner import Runner
from gsa_explore.support.arrays import blocks, frozen

# Small studies are run and estimated together, up to this many runs at a time.
BATCH_RUNS = 2**17
MOST_REPEATS = 10**6


class MethodFailed(Exception):
    """A user's method raised, overspent or gave no indices. The model did nothing wrong."""


@dataclass(frozen=True)
class Race:
    runner: Runner
    advance: Callable[[int], None]
    repeats: int
    level: float | None
    kind: str | None
    resamples: int

    def trial(self, entry: TableEntry, budget: int, design: Design) -> Trial:
        """Repeats are further replicates of the design, so repeat 0 is `analyze` at that seed."""
        each, began, runs = design.replicates, time.perf_counter(), 0
        batches: list[tuple[Orders, Orders, Orders]] = []
        for batch in blocks(self.repeats, 1 if entry.method.is_slow else BATCH_RUNS // design.runs):
            streams = Streams(design.seed, range(batch.start * each, batch.stop * each))
            first = replace(design, plan=replace(design.plan, streams=streams))
            whole, record = self.runner.run(first, self.advance)
            y, names = record.outputs, record.settings["names"]
            plan, runs = whole.plan, runs + whole.runs
            outputs = screen(y, names_for(y, names), len(streams), None, "raise")
            estimator = entry.method.prepare(plan, **entry.for_estimator)(outputs)
            estimates = estimator.estimates()
            kinds = intervals.available_kinds(estimator, each)
            kind = self.kind or next(iter(kinds), "")
            ends: tuple[Orders, Orders] = {}, {}
            interval = "none"
            if self.level is not None and kind in kinds:
                rng = stream(design.seed, BOOTSTRAP, batch.start)
                ends = intervals.bounds(
                    estimator, estimates, each, kind, self.level, self.resamples, rng
                )
                interval = intervals.interval_label(self.level, kind, bool(kinds[kind]))
            batches.append((averaged(estimates, each), *ends))
        estimates, low, high = (_joined(parts) for parts in zip(*batches, strict=True))
        spent = round(runs / self.repeats)  # the same in every repeat, unless "auto" stops early
        facts = entry.label, entry.method.name, budget, spent, plan.n, outputs.names
        return Trial(
            *facts, estimates, low, high, interval, (time.perf_counter() - began) / self.repeats
        )

    def own_trial(self, entry: OwnEntry, budget: int, problem: Problem, seed: int) -> Trial:
        began, answers, runs = time.perf_counter(), [], 0
        for repeat in range(self.repeats):
            meter = Metered(self.runner, problem, budget, self.advance)
            answers.append(self._own_study(entry, meter, stream(seed, DESIGN, repeat)))
            self.advance(budget - meter.spent)
            runs += meter.spent
        if len({repr([list(part) for part in answer]) for answer in answers}) > 1:
            raise MethodFailed("Its repeats differ in the orders or intervals that they give.")
        estimates, low, high = (_stacked(parts) for parts in zip(*answers, strict=True))
        interval = f"{100 * self.level:g}% interval of its own" if self.level and low else "none"
        spent, seconds = round(runs / self.repeats), (time.perf_counter() - began) / self.repeats
        facts = entry.label, entry.name, budget, spent, spent, meter.outputs
        return Trial(*facts, estimates, low, high, interval, seconds)

    def _own_study(
        self, entry: OwnEntry, meter: Metered, rng: np.random.Generator
    ) -> tuple[Orders, Orders, Orders]:
        # With no exact indices, which the method must not see.
        model = Benchmark("The model", "", meter.varying, meter, None)
        told = told_level(entry.function, self.level)

        def study(_: None) -> tuple[Orders, Orders, Orders]:
            found = entry.function(model, model.problem, meter.budget, rng, **told | entry.options)
            if not meter.spent:
                raise ValueError("It never ran the model that it was given.")
            return answer_of(found, tuple(model.problem.groups), len(meter.outputs), self.level)

        answer: tuple[Orders, Orders, Orders] | Failure = guarded(study, None)
        if meter.interruption:
            raise meter.interruption
        if meter.refusal:
            raise MethodFailed(meter.refusal)
        if isinstance(answer, Failure):
            raise MethodFailed(in_words(answer)) from answer.error
        return answer


def in_words(failure: Failure) -> str:
    """Our own errors are sentences. Another needs its type, and the line that raised it."""
    if not failure.trace:
        return str(failure.error) if isinstance(failure.error, ValueError) else failure.message
    return f"{failure.message} (line {failure.line})"


def _joined(parts: Sequence[Orders]) -> Orders:
    return {
        order: frozen(np.moveaxis(np.concatenate([part[order] for part in parts], axis=1), 0, -1))
        for order in parts[0]
    }


def _stacked(parts: Sequence[Orders]) -> Orders:
    """Division by 0 leaves NaN, as it does for our own methods."""
    arrays = {order: np.array([part[order] for part in parts]) for order in parts[0]}
    return {o: frozen(np.where(np.isinf(each), np.nan, each)) for o, each in arrays.items()}
