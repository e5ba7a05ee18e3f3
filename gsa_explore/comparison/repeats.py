"""Methods against each other: many independent studies of each, at equal cost."""

import contextlib
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gsa_explore.analysis import estimate, problem_of, sample
from gsa_explore.comparison.standings import STOPPED, Comparison, Trial
from gsa_explore.core import intervals
from gsa_explore.core.design import Design
from gsa_explore.core.estimator import Orders
from gsa_explore.core.indices import Indices, averaged
from gsa_explore.core.method import Method
from gsa_explore.core.notes import ComparisonWarning, warn
from gsa_explore.core.problem import Problem
from gsa_explore.core.seeds import BOOTSTRAP, Rng, Streams, seed_from, stream
from gsa_explore.diagnostics.output_shapes import names_for
from gsa_explore.diagnostics.outputs import screen
from gsa_explore.methods import method_named, split_options
from gsa_explore.running.calling import Model
from gsa_explore.running.progress import Stopped, progress_bar
from gsa_explore.running.runner import Runner
from gsa_explore.running.stages import most_runs
from gsa_explore.running.workers import Pool
from gsa_explore.support.arrays import blocks, frozen
from gsa_explore.support.errors import SizeError, whole_number

MethodSpec = str | tuple[str, Mapping[str, Any]] | Mapping[str, Any]

# Small studies are run and estimated together, up to this many runs at a time.
BATCH_RUNS = 2**17
MOST_REPEATS = 10**6


def compare(
    model: Model,
    methods: Sequence[MethodSpec],
    *,
    budgets: Sequence[int],
    repeats: int = 100,
    rng: Rng = None,
    problem: Problem | None = None,
    exact: Indices | None = None,
    reference: int | None = None,
    level: float | None = 0.95,
    kind: str | None = None,
    resamples: int = 200,
    vectorized: bool | None = True,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | Callable[[float], None] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Comparison:
    """Repeat each method at each budget, on independent designs.

    Parameters
    ----------
    model : callable
        A benchmark, or a model of your own, which is run as by `analyze`.
    methods : list
        Each is a name, a pair such as `("ia", {"sampler": "lhs"})`, or a dict with the key
        "method". Its options may include `label`, `replicates`, and `n` to use less than the
        budget.
    budgets : list of int
        The most model runs for one study.
    repeats : int
        The independent studies of each method at each budget.
    rng : int or Generator, optional
        The same number gives the same points. The seed in use is always in `.seed`.
    problem : Problem, optional
        The model's inputs. A benchmark brings its own.
    exact : Indices, optional
        To measure the errors against. By default the benchmark's.
    reference : int, optional
        With no exact indices, the budget of one large study to stand in for them. Every table and
        plot then says so.
    level, kind, resamples
        As for `Result.interval`. `level=None` skips the intervals, and saves their time.
    vectorized : bool or None
        False for a model that takes one run at a time; None to find out.
    workers : int, optional
        Run the model in so many processes.
    executor : concurrent.futures.Executor, optional
        Run the model on this.
    progress : bool or callable, optional
        Whether to show a bar, or a function to call with the share done.
    stop : callable, optional
        Once it returns True, the finished part is returned.
    **options
        They go to every method that takes them.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> model = gsa.models.ishigami(f0=100)
    >>> methods = ["sobol-saltelli", ("ia", {"label": "IA"})]
    >>> comparison = gsa.compare(model, methods, budgets=[640], sampler="lhs", rng=1)
    >>> comparison.ranking().method.tolist()
    ['IA', 'sobol-saltelli']
    """
    repeats, seed = whole_number("repeats", repeats, maximum=MOST_REPEATS), seed_from(rng)
    if level is not None:
        intervals.check_settings(level, kind, resamples)
    if not np.iterable(budgets) or not len(budgets):
        raise ValueError(f"budgets must be a list of numbers of runs, not {budgets!r}.")
    budgets = list(dict.fromkeys(whole_number("Each budget", budget) for budget in budgets))
    pool = Pool(workers, executor)
    inputs = problem_of(model, problem)
    if exact is None and inputs is getattr(model, "problem", None):
        exact = getattr(model, "exact", None)

    studies, skipped = _designs(_entries(methods, options), inputs, budgets, seed)
    if exact is not None and exact.names != tuple(inputs.groups):
        raise ValueError(f"The exact indices are of {exact.names}, not {tuple(inputs.groups)}.")

    trials, standing_in = [], ""
    total = repeats * sum(most_runs(design) for *_, design in studies)
    with (
        Runner(model, inputs, pool, vectorized) as runner,
        progress_bar(total, progress, stop) as advance,
        contextlib.suppress(Stopped),
    ):
        if exact is None and reference is not None:
            pairs = any(design.gives_pairs for *_, design in studies)
            # Its own seed, or it would share its first runs, and their errors, with repeat 0.
            name = "saltelli"
            settings: dict[str, Any] = {"second_order": pairs}
            if inputs.correlation_between_groups:
                name, settings = "kucherenko", {}
            large = sample(inputs, name, budget=reference, rng=seed + 1, **settings)
            exact, standing_in = _reference(runner, large, progress, stop)
        race = _Race(runner, advance, repeats, level, kind, int(resamples))
        # Small budgets first, so that an early stop leaves every method at the same ones.
        for study in sorted(studies, key=lambda each: each[1]):
            trials.append(race.trial(*study))
    done = {(trial.label, trial.budget): trial for trial in trials}
    if not done:
        raise ValueError("The comparison was stopped before any method had finished.")
    skipped += [(e.label, at, STOPPED) for e, at, _ in studies if (e.label, at) not in done]
    ordered = tuple(done[e.label, at] for e, at, _ in studies if (e.label, at) in done)
    return Comparison(
        ordered, tuple(skipped), tuple(inputs.groups), exact, repeats, seed, standing_in
    )


def planned(
    problem: Problem,
    methods: Sequence[MethodSpec],
    budgets: Sequence[int],
    options: Mapping[str, Any],
) -> list[tuple[Design, dict[str, Any]]]:
    """Each design that `compare` would repeat, with its method's options. None may be skipped."""
    shared = {k: v for k, v in options.items() if k not in ("level", "kind", "resamples")}
    return [
        (entry.design(problem, budget, 0), entry.for_plan | entry.for_estimator)
        for entry in _entries(methods, shared)
        for budget in budgets
    ]


def _reference(runner: Runner, design: Design, *watching: Any) -> tuple[Indices, str]:
    """One large study to stand in for exact indices, and the words that say so."""
    with progress_bar(design.runs, *watching) as advance:
        _, record = runner.run(design, advance)
    result = estimate(design, record.outputs, output_names=record.settings["names"])
    margin = result.to_frame().eval("high - low").max() / 2
    about = f"{design.method}, {design.runs:,} runs, within ±{margin:.2g}"
    return result, f"a reference run, not exact values ({about})"


@dataclass(frozen=True)
class _Entry:
    label: str
    method: Method
    n: int | None
    replicates: int
    for_plan: dict[str, Any]
    for_estimator: dict[str, Any]

    def design(self, problem: Problem, budget: int, seed: int) -> Design:
        limit = budget if self.n is None else None
        design = sample(
            problem,
            self.method.name,
            n=self.n,
            budget=limit,
            replicates=self.replicates,
            rng=seed,
            **self.for_plan,
        )
        if most_runs(design) > budget:
            raise SizeError(f"n = {self.n} takes {most_runs(design):,} runs.")
        self.method.prepare(design.plan, **self.for_estimator)
        return design


def _designs(
    entries: list[_Entry], problem: Problem, budgets: Sequence[int], seed: int
) -> tuple[list[tuple[_Entry, int, Design]], list[tuple[str, int, str]]]:
    """What can run, and what cannot, with the reason."""
    studies, skipped = [], []
    for entry in entries:
        for budget in budgets:
            try:
                studies.append((entry, budget, entry.design(problem, budget, seed)))
            except SizeError as error:
                skipped.append((entry.label, budget, str(error)))
    reasons = [f"{label!r} cannot run at budget {at:,}. {why}" for label, at, why in skipped]
    if not studies:
        raise SizeError(" ".join(reasons))
    for reason in reasons:
        warn(reason, ComparisonWarning)
    return studies, skipped


def _entries(methods: Sequence[MethodSpec], shared: dict[str, Any]) -> list[_Entry]:
    if isinstance(methods, str | Mapping) or not np.iterable(methods) or not len(methods):
        raise ValueError(f"methods must be a list, such as ['saltelli', 'ia'], not {methods!r}.")
    entries: dict[str, _Entry] = {}
    unused = set(shared)
    for spec in methods:
        match spec:
            case str(name):
                own: dict[str, Any] = {}
            case (str(name), {**own}) | {"method": str(name), **own}:
                pass
            case _:
                raise ValueError(
                    f"Cannot read the method {spec!r}. Give a name, a pair such as "
                    "('ia', {'sampler': 'lhs'}), or a dict with the key 'method'."
                )
        method = method_named(name)
        settings = ", ".join(f"{key}={value}" for key, value in own.items())
        label = str(own.pop("label", f"{name} ({settings})" if own else name))
        if label in entries:
            raise ValueError(f"Two methods are labelled {label!r}. Give one a 'label' of its own.")
        taken = {k: v for k, v in shared.items() if k in (*method.options, "replicates")}
        unused -= taken.keys()
        chosen = taken | own
        n, replicates = chosen.pop("n", None), chosen.pop("replicates", 1)
        entries[label] = _Entry(label, method, n, replicates, *split_options(method, chosen))
    if unused:
        raise ValueError(f"None of these methods has the option {sorted(unused)[0]!r}.")
    return list(entries.values())


@dataclass(frozen=True)
class _Race:
    runner: Runner
    advance: Callable[[int], None]
    repeats: int
    level: float | None
    kind: str | None
    resamples: int

    def trial(self, entry: _Entry, budget: int, design: Design) -> Trial:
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


def _joined(parts: Sequence[Orders]) -> Orders:
    return {
        order: frozen(np.moveaxis(np.concatenate([part[order] for part in parts], axis=1), 0, -1))
        for order in parts[0]
    }
