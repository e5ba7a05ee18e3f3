"""Lesson 13."""

import warnings
from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore import models, plots
from gsa_explore.analysis import analyze, estimate, estimate_from_data, sample
from gsa_explore.core.notes import MethodWarning
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.explorers.own_table import CHAOS, RANK, WAVES, cross_validation
from gsa_explore.models.benchmark import numbered_inputs
from gsa_explore.plots import style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array

ISHIGAMI = models.ishigami()


class GivenData(Explorer):
    """Indices of the Ishigami function from a plain table of random runs.

    Parameters
    ----------
    method : str
        The control "method": "rank", "pce" or "rbd".
    runs : int
        The control "model runs": 30, 60, 150, 300, 1000 or 3000.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.GivenData(method="rank")
    """

    panels, is_slow = 1, True

    def make_controls(self) -> dict[str, Any]:
        return {
            "method": controls.menu("method", [RANK, CHAOS, WAVES], "rank"),
            "runs": controls.steps("model runs", 300, [30, 60, 150, 300, 1000, 3000]),
            "seed": controls.seed(),
        }

    def compute(self, method: str, runs: int, seed: int) -> Result:
        x = ISHIGAMI.problem.transform(np.random.default_rng(seed).random((runs, 3)))
        return estimate_from_data(x, ISHIGAMI(x), method, problem=ISHIGAMI.problem)

    def draw(self, data: Result) -> str:
        assert ISHIGAMI.exact is not None
        lowest = min(-0.25, data.interval().first_order.low.min() - 0.05)
        plots.indices(data, exact=ISHIGAMI.exact, ax=self.axes[0]).set_ylim(lowest, 1.02)
        error = abs(data.first_order - ISHIGAMI.exact.first_order).max()
        return f"The largest first-order error is {error:.4f}. {cross_validation(data)}".strip()


class Rescued(NamedTuple):
    waves: int
    results: list[Result]
    exact: Array


class Rescue(Explorer):
    """First-order indices of a model with a wave in it, estimated in three ways.

    Parameters
    ----------
    waves : int
        The control "waves": from 1 to 12.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.Rescue(waves=1)
    """

    is_slow = True
    margins: ClassVar = {"width_ratios": [1, 1.7]}

    def make_controls(self) -> dict[str, Any]:
        return {"waves": controls.slider("waves", 1, 1, 12), "seed": controls.seed()}

    def compute(self, waves: int, seed: int) -> Rescued:
        def model(x: Array) -> Array:
            return 3 * x[:, 0] + np.sin(2 * np.pi * waves * x[:, 1]) + x[:, 2]

        problem, parts = numbered_inputs(3), np.array([9 / 12, 1 / 2, 1 / 12])
        design = sample(problem, n=128, rng=seed)
        results = [
            estimate(design, model(design.x), method=m) for m in ("saltelli", "control-variate")
        ]
        with warnings.catch_warnings(action="ignore", category=MethodWarning):  # see the caption
            results.append(analyze(model, problem, "pce", n=design.runs, sampler="lhs", rng=seed))
        return Rescued(waves, results, parts / parts.sum())

    def draw(self, data: Rescued) -> str:
        left, right = (style.axes(ax) for ax in self.axes)
        grid = np.linspace(0, 1, 400)
        left.plot(grid, np.sin(2 * np.pi * data.waves * grid), color=style.GREY)
        left.set(xlabel="x2", ylabel="its effect on the output")
        errors = []
        for k, result in enumerate(data.results):
            colour, marker, _ = style.method_look(result.method)
            x = np.arange(3) + 0.2 * (k - 1)
            right.plot(x, result.first_order, marker, color=colour, ms=8, label=result.method)
            interval = result.interval().first_order
            right.vlines(x, interval.low, interval.high, color=colour)
            errors.append(f"{result.method} {abs(result.first_order - data.exact).max():.4f}")
        style.mark_exact(right, np.arange(3), data.exact, 0.4, label=True)
        style.name_ticks(right, result.names)
        right.set(ylabel="first-order index", ylim=(-0.1, 1))
        style.legend(right, f"{result.runs} runs each")
        return f"Largest errors: {', '.join(errors)}. {cross_validation(result)}"
