"""The work behind a figure, described first, so that it can be costed or found in store."""

import json
import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from gsa_explore.comparison.repeats import compare, planned
from gsa_explore.comparison.standings import Comparison, Trial
from gsa_explore.core.design import Design
from gsa_explore.core.samplers import SAMPLERS
from gsa_explore.models import Benchmark
from gsa_explore.papers.benchmarks import NAMED, Model, benchmark

ORDERS = ("first", "total")
# Rough seconds on one core. `benchmarks/figure_updates.py` compares them with the truth.
SECONDS = {
    "study": 2e-4,
    "input value": 1e-8,
    "Sobol' column": 4e-5,
    "paired row": 1.5e-8,  # for each pair of inputs and each output, in an orthogonal array
    "pairing of a row": 1.5e-8,
    "resampled row": 1.5e-10,
    "run of Level E": 3.5e-5,
}
NUMBERS_AN_ESTIMATE = 40  # in memory, with its row of the table


@dataclass(frozen=True, eq=False)
class Contest:
    """The arguments of one call of `compare`. Only the estimates of `orders` are kept."""

    model: Model
    methods: Sequence[Any]
    budgets: Sequence[int]
    repeats: int
    rng: int
    options: Mapping[str, Any]
    orders: tuple[str, ...] = ORDERS
    arguments: Mapping[str, Any] = field(default_factory=dict)  # of a model given by name

    @property
    def benchmark(self) -> Benchmark:
        if isinstance(self.model, str) and self.arguments:
            return NAMED[self.model](**self.arguments)
        return benchmark(self.model)

    @property
    def key(self) -> str | None:
        """What decides each repeat's estimates. A reader's own model has none: it may change."""
        if not isinstance(self.model, str):
            return None
        return json.dumps({k: v for k, v in vars(self).items() if k != "repeats"}, sort_keys=True)

    def run(self, progress: Callable[[float], None] | bool | None = None) -> Comparison:
        found = compare(
            self.benchmark,
            self.methods,
            budgets=self.budgets,
            repeats=self.repeats,
            rng=self.rng,
            progress=progress,
            **self.options,
        )
        return replace(found, trials=tuple(map(self._trimmed, found.trials)))

    def _trimmed(self, trial: Trial) -> Trial:
        parts = {name: getattr(trial, name) for name in ("estimates", "low", "high")}
        kept: dict[str, Any] = {
            name: {o: part[o] for o in self.orders if o in part} for name, part in parts.items()
        }
        return replace(trial, **kept)

    def cost(self) -> "Cost":
        """Found without running the contest. A size that a method cannot take is an error."""
        model = self.benchmark
        designs = planned(model.problem, self.methods, self.budgets, self.options)
        runs = self.repeats * sum(design.runs for design, _ in designs)
        outputs = len(model.outputs or "y")
        d = len(model.problem.groups)
        work = sum(self._seconds(design, options, d, outputs) for design, options in designs)
        indices = 2 * d + (math.comb(d, 2) if designs[0][0].gives_pairs else 0)
        numbers = NUMBERS_AN_ESTIMATE * self.repeats * len(designs) * outputs * indices
        return Cost(runs, self.repeats * work + runs * self._seconds_a_run(), numbers)

    def _seconds(self, design: Design, options: Mapping[str, Any], d: int, outputs: int) -> float:
        """Of one study, apart from a dear model's own time."""
        rows = int(design.sizes.get("q", 0)) ** 2
        terms = 3 * (rows * math.comb(d, 2) + design.runs) * outputs
        is_sobol = "sampler" in options and SAMPLERS[options["sampler"]].is_sobol
        counts = {
            "study": 1,
            "input value": design.runs * d,
            "Sobol' column": 2 * d if is_sobol else 0,
            "paired row": rows * math.comb(d, 2) * outputs,
            "pairing of a row": rows * d * (options.get("kappa") or 0),
            "resampled row": terms * self.options.get("resamples", 0),
        }
        return sum(SECONDS[what] * count for what, count in counts.items())

    def _seconds_a_run(self) -> float:
        if isinstance(self.model, str):
            return SECONDS["run of Level E"] if self.model == "level_e" else 0
        return _timed(self.model)


def _timed(model: Benchmark) -> float:
    """Seconds a run of the reader's own model, from as few runs as will show it."""
    points = np.random.default_rng(0).random((4096, len(model.problem.names)))
    for rows in 1, 8, 64, 512, 4096:
        x, began = model.problem.transform(points[:rows]), time.perf_counter()
        outputs = np.size(model(x)) // rows
        if outputs != len(model.outputs or "y"):
            raise ValueError(f"{model.name} gives {outputs} outputs a run, which it does not name.")
        if (seconds := time.perf_counter() - began) > 0.1:
            break
    return seconds / rows


@dataclass(frozen=True)
class Cost:
    runs: int = 0
    seconds: float = 0
    numbers: int = 0  # held in memory

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            self.runs + other.runs, self.seconds + other.seconds, self.numbers + other.numbers
        )


def duration(seconds: float) -> str:
    for unit, length in ("days", 86_400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.3g} seconds" if seconds < 2 else f"{seconds:.0f} seconds"
