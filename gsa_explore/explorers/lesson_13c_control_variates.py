"""Lesson 13c."""

import warnings
from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore.analysis import analyze, estimate, sample
from gsa_explore.core.notes import MethodWarning
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.explorers.own_table import cross_validation
from gsa_explore.models.benchmark import numbered_inputs
from gsa_explore.plots import style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array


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
