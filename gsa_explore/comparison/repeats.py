"""Methods against each other: many independent studies of each, at equal cost."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from gsa_explore.analysis import estimate, problem_of, sample, warn_of
from gsa_explore.comparison.entries import (
    Entry,
    MethodSpec,
    OwnEntry,
    TableEntry,
    checked_budgets,
    entries_of,
)
from gsa_explore.comparison.standings import STOPPED, Comparison
from gsa_explore.comparison.trials import MOST_REPEATS, MethodFailed, Race
from gsa_explore.core import intervals
from gsa_explore.core.design import Design
from gsa_explore.core.indices import Indices
from gsa_explore.core.notes import ComparisonWarning, warn
from gsa_explore.core.problem import Problem
from gsa_explore.core.seeds import Rng, seed_from
from gsa_explore.running.calling import Model
from gsa_explore.running.progress import Stopped, progress_bar
from gsa_explore.running.runner import Runner
from gsa_explore.running.stages import most_runs
from gsa_explore.running.workers import Pool
from gsa_explore.support.errors import SizeError, whole_number

Study = tuple[Entry, int, Design | None]  # with its budget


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
        Each is a name, a `CustomMethod`, one of `peers`, or a function of `(model, problem, budget,
        rng)`. To give it options, write a pair such as `("ia", {"sampler": "lhs"})`, or a dict with
        the key "method". They may include `label`; and for a name, `replicates`, and `n` to use
        less than the budget. A method that fails or overspends is left out, with a warning.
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
    budgets = checked_budgets(budgets)
    pool = Pool(workers, executor)
    inputs = problem_of(model, problem)
    if exact is None and inputs is getattr(model, "problem", None):
        exact = getattr(model, "exact", None)

    studies, skipped = _designs(entries_of(methods, options), inputs, budgets, seed)
    if exact is not None and exact.names != tuple(inputs.groups):
        raise ValueError(f"The exact indices are of {exact.names}, not {tuple(inputs.groups)}.")

    trials, standing_in = [], ""
    failed: dict[tuple[str, int], MethodFailed] = {}
    total = repeats * sum(most_runs(design) if design else at for _, at, design in studies)
    with (
        Runner(model, inputs, pool, vectorized) as runner,
        progress_bar(total, progress, stop) as advance,
        contextlib.suppress(Stopped),
    ):
        if exact is None and reference is not None:
            pairs = any(design and design.gives_pairs for *_, design in studies)
            # Its own seed, or it would share its first runs, and their errors, with repeat 0.
            name = "saltelli"
            settings: dict[str, Any] = {"second_order": pairs}
            if inputs.correlation_between_groups:
                name, settings = "kucherenko", {}
            large = sample(inputs, name, budget=reference, rng=seed + 1, **settings)
            exact, standing_in = _reference(runner, large, progress, stop)
        race = Race(runner, advance, repeats, level, kind, int(resamples))
        # Small budgets first, so that an early stop leaves every method at the same ones.
        for entry, budget, design in sorted(studies, key=lambda each: each[1]):
            if isinstance(entry, TableEntry):
                assert design is not None
                trials.append(race.trial(entry, budget, design))
                continue
            try:
                trials.append(race.own_trial(entry, budget, inputs, seed))
            except MethodFailed as failure:
                failed[entry.label, budget] = failure
    reasons = [f"{label!r} failed at budget {at:,}. {why}" for (label, at), why in failed.items()]
    if failed and not trials:
        raise ValueError(" ".join(reasons)) from next(iter(failed.values())).__cause__
    for reason in reasons:
        warn(reason, ComparisonWarning)
    done = {(trial.label, trial.budget): trial for trial in trials}
    if not done:
        raise ValueError("The comparison was stopped before any method had finished.")
    undone = [(entry.label, at) for entry, at, _ in studies if (entry.label, at) not in done]
    skipped += [(*study, str(failed.get(study, STOPPED))) for study in undone]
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
        for entry in entries_of(methods, shared)
        if isinstance(entry, TableEntry)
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


def _designs(
    entries: list[Entry], problem: Problem, budgets: Sequence[int], seed: int
) -> tuple[list[Study], list[tuple[str, int, str]]]:
    """What can run, and what cannot, with the reason. A user's own method has no design."""
    studies: list[Study] = []
    skipped = []
    for entry in entries:
        for budget in budgets:
            try:
                studies.append((entry, budget, _design(entry, problem, budget, seed)))
            except SizeError as error:
                skipped.append((entry.label, budget, str(error)))
    reasons = [f"{label!r} cannot run at budget {at:,}. {why}" for label, at, why in skipped]
    if not studies:
        raise SizeError(" ".join(reasons))
    for reason in reasons:
        warn(reason, ComparisonWarning)
    return studies, skipped


def _design(entry: Entry, problem: Problem, budget: int, seed: int) -> Design | None:
    if isinstance(entry, OwnEntry):
        return None
    design = entry.design(problem, budget, seed)
    warn_of(design)
    return design
