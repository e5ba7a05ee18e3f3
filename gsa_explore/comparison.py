"""Methods against each other: many independent studies of each, at equal cost."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from gsa_explore.analysis import problem_of
from gsa_explore.core import intervals
from gsa_explore.core.arrays import Array, blocks, frozen
from gsa_explore.core.design import Design, make_design
from gsa_explore.core.errors import SizeError, one_of, warn, whole_number
from gsa_explore.core.indices import ORDERS, Indices, averaged, labels
from gsa_explore.core.method import Method, Orders
from gsa_explore.core.outputs import names_for, screen
from gsa_explore.core.problem import Problem
from gsa_explore.core.seeds import BOOTSTRAP, Rng, Streams, seed_from, stream
from gsa_explore.evaluation import Model, progress_bar, run_model
from gsa_explore.methods import method_named
from gsa_explore.parallel import Pool

if TYPE_CHECKING:
    import pandas as pd

MethodSpec = str | tuple[str, Mapping[str, Any]] | Mapping[str, Any]

# Small studies are run and estimated together, up to this many runs at a time.
BATCH_RUNS = 2**17
MOST_REPEATS = 10**6


@dataclass(frozen=True, eq=False, repr=False)
class Trial:
    """Every repeat of one method at one budget.

    `estimates`, `low` and `high` map an order to an array `(repeats, outputs, indices)`.
    """

    label: str
    method: str
    budget: int
    runs: int
    n: int
    outputs: tuple[str, ...]
    estimates: Orders
    low: Orders
    high: Orders
    interval: str

    def __repr__(self) -> str:
        return f"Trial({self.label!r}, budget={self.budget}, runs={self.runs}, n={self.n})"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `compare` found. `skipped` holds (label, budget, reason) for what could not run."""

    trials: tuple[Trial, ...]
    skipped: tuple[tuple[str, int, str], ...]
    names: tuple[str, ...]
    exact: Indices | None
    repeats: int
    seed: int

    def trial(self, label: str, budget: int | None = None) -> Trial:
        """One method's repeats, by default at the largest budget."""
        one_of("method label", label, dict.fromkeys(trial.label for trial in self.trials))
        by_budget = {trial.budget: trial for trial in self.trials if trial.label == label}
        if budget is not None and budget not in by_budget:
            raise ValueError(f"{label!r} ran at budgets {list(by_budget)}, not at {budget}.")
        return by_budget[max(by_budget) if budget is None else budget]

    def exact_values(self, order: str) -> Array:
        """The exact indices of one order, `(outputs, indices)`; NaN where they are unknown."""
        shape = len(self.trials[0].outputs), len(labels(order, self.names))
        known = self.exact is not None and order in self.exact.orders
        return np.broadcast_to(self.exact.listed(order) if self.exact and known else np.nan, shape)

    def to_frame(self) -> "pd.DataFrame":
        """One row for each estimate."""

        def columns(trial: Trial, order: str) -> dict[str, Any]:
            return {
                "repeat": np.arange(self.repeats)[:, None, None],
                "estimate": trial.estimates[order],
                "low": trial.low.get(order, np.nan),
                "high": trial.high.get(order, np.nan),
                "exact": self.exact_values(order),
            }

        return self._table(columns)

    def summary(self) -> "pd.DataFrame":
        """One row for each index: bias, spread (sd), RMSE, and how often its interval covered."""

        def columns(trial: Trial, order: str) -> dict[str, Any]:
            estimates, exact = trial.estimates[order], self.exact_values(order)
            low, high = trial.low.get(order, np.nan), trial.high.get(order, np.nan)
            # An index that is estimated exactly has an interval of rounding errors.
            covered = (low - 1e-12 <= exact) & (exact <= high + 1e-12)
            return {
                "exact": exact,
                "mean": estimates.mean(axis=0),
                "bias": estimates.mean(axis=0) - exact,
                "sd": estimates.std(axis=0, ddof=1) if self.repeats > 1 else np.nan,
                "rmse": np.sqrt(((estimates - exact) ** 2).mean(axis=0)),
                "coverage": np.where(np.isnan(low + exact + estimates), np.nan, covered).mean(0),
                "interval": trial.interval,
            }

        return self._table(columns)

    def _table(self, columns: Callable[[Trial, str], dict[str, Any]]) -> "pd.DataFrame":
        import pandas as pd

        parts = []
        for trial in self.trials:
            for order in (order for order in ORDERS if order in trial.estimates):
                cells = {
                    "method": trial.label,
                    "budget": trial.budget,
                    "runs": trial.runs,
                    "output": np.array(trial.outputs)[:, None],
                    "order": order,
                    "input": np.array(labels(order, self.names), dtype=str),
                    **columns(trial, order),
                }
                flat = (column.ravel() for column in np.broadcast_arrays(*cells.values()))
                parts.append(pd.DataFrame(dict(zip(cells, flat, strict=True))))
        return pd.concat(parts, ignore_index=True)

    def __repr__(self) -> str:
        lines = [f"Comparison over {self.repeats} repeats (seed {self.seed}); see .summary()"]
        for trial in self.trials:
            errors = [
                f"{order} {np.sqrt(np.mean((values - self.exact_values(order)) ** 2)):.4f}"
                for order, values in trial.estimates.items()
                if self.exact and order in self.exact.orders and values.size
            ]
            rmse = f", RMSE {', '.join(errors)}" if errors else ""
            lines.append(f"  {trial.label}: {trial.runs:,} runs of {trial.budget:,}{rmse}")
        lines += [f"  {label}: skipped at {budget:,}. {why}" for label, budget, why in self.skipped]
        return "\n".join(lines)


def compare(
    model: Model,
    methods: Sequence[MethodSpec],
    *,
    budgets: Sequence[int],
    repeats: int = 100,
    rng: Rng = None,
    problem: Problem | None = None,
    exact: Indices | None = None,
    level: float | None = 0.95,
    kind: str | None = None,
    resamples: int = 200,
    vectorized: bool = True,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
    **options: Any,
) -> Comparison:
    """Repeat each method at each budget, on independent designs.

    A method is a name, a pair `("ia", {"sampler": "lhs"})`, or a dict with the key "method".
    Its options may include `label`, `replicates`, and `n` to use less than the budget. Further
    keyword options go to every method that takes them. `exact` defaults to the benchmark's own.
    `level`, `kind` and `resamples` set the intervals; `level=None` saves their time.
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

    studies, skipped = [], []
    for entry in _entries(methods, options):
        for budget in budgets:
            try:
                studies.append((entry, budget, entry.design(inputs, budget, seed)))
            except SizeError as error:
                skipped.append((entry.label, budget, str(error)))
    reasons = [f"{label!r} cannot run at budget {at:,}. {why}" for label, at, why in skipped]
    if not studies:
        raise SizeError(" ".join(reasons))
    if exact is not None and exact.names != tuple(inputs.groups):
        raise ValueError(f"The exact indices are of {exact.names}, not {tuple(inputs.groups)}.")
    for reason in reasons:
        warn(reason)

    with progress_bar(repeats * sum(design.runs for *_, design in studies), progress) as advance:
        runner = _Runner(model, vectorized, advance, repeats, level, kind, int(resamples), pool)
        trials = tuple(runner.trial(*study) for study in studies)
    return Comparison(trials, tuple(skipped), tuple(inputs.groups), exact, repeats, seed)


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
        design = make_design(
            self.method, problem, self.n, limit, self.replicates, seed, self.for_plan
        )
        if design.runs > budget:
            raise SizeError(f"n = {self.n} takes {design.runs:,} runs.")
        self.method.prepare(design._plan, **self.for_estimator)
        return design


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
        entries[label] = _Entry(label, method, n, replicates, *method.split_options(chosen))
    if unused:
        raise ValueError(f"None of these methods has the option {sorted(unused)[0]!r}.")
    return list(entries.values())


@dataclass(frozen=True)
class _Runner:
    model: Model
    vectorized: bool
    advance: Callable[[int], None]
    repeats: int
    level: float | None
    kind: str | None
    resamples: int
    pool: Pool

    def trial(self, entry: _Entry, budget: int, design: Design) -> Trial:
        """Repeats are further replicates of the design, so repeat 0 is `analyze` at that seed."""
        each = design.replicates
        batches: list[tuple[Orders, Orders, Orders]] = []
        for batch in blocks(self.repeats, BATCH_RUNS // design.runs):
            streams = Streams(design.seed, range(batch.start * each, batch.stop * each))
            plan = replace(design._plan, streams=streams)
            y, names = run_model(
                self.model, replace(design, _plan=plan), self.vectorized, self.advance, self.pool
            )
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
        facts = entry.label, entry.method.name, budget, design.runs, design.n, outputs.names
        return Trial(*facts, estimates, low, high, interval)


def _joined(parts: Sequence[Orders]) -> Orders:
    return {
        order: frozen(np.moveaxis(np.concatenate([part[order] for part in parts], axis=1), 0, -1))
        for order in parts[0]
    }
