"""Lesson 15."""

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore.analysis import analyze, sample
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.models.benchmark import numbered_inputs
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array

FORMULAS: dict[str, Callable[[Array, Array], Array]] = {
    "straight: x1 + 3 x2": lambda x1, x2: x1 + 3 * x2,
    "curve: x1 + 3 x2²": lambda x1, x2: x1 + 3 * x2**2,
    "product: x1 + 3 x1 x2": lambda x1, x2: x1 + 3 * x1 * x2,
}
W = 0.002  # half the width of the spike
# Each has the variance of a uniform input, 1/12, so x1 + shape(x2) has two total indices of 1/2.
SHAPES: dict[str, Callable[[Array], Array]] = {
    "slope": lambda u: u,
    "wave": lambda u: np.sin(6 * np.pi * u) / 6**0.5,
    "jump": lambda u: (u > 0.5) / 3**0.5,
    "spike": lambda u: np.maximum(1 - abs(u - 0.45) / W, 0) / (8 * W - 12 * W**2) ** 0.5,
}


class Walks(NamedTuple):
    x: Array  # (trajectories, 3 runs, 2 inputs)
    effects: Array  # (trajectories, 2 inputs)


class Trajectories(Explorer):
    """Trajectories on a grid of two inputs, and the elementary effects that each one finds.

    Parameters
    ----------
    model : str
        The control "model": "straight: x1 + 3 x2", "curve: x1 + 3 x2²" or "product: x1 + 3 x1 x2".
    n : int
        The control "trajectories": from 2 to 20.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.Trajectories(model="straight: x1 + 3 x2")
    """

    margins: ClassVar = {"width_ratios": [1, 1.7], "left": 0.08, "wspace": 0.24}

    def make_controls(self) -> dict[str, Any]:
        return {
            "model": controls.menu("model", FORMULAS),
            "n": controls.slider("trajectories", 12, 2, 20),
            "seed": controls.seed(),
        }

    def compute(self, model: str, n: int, seed: int) -> Walks:
        x = sample(numbered_inputs(2, -1, 1), method="morris", n=n, rng=seed).x.reshape(n, 3, 2)
        changes = np.diff(FORMULAS[model](x[..., 0], x[..., 1]))
        steps = np.diff(x, axis=1) / 2  # as shares of the range
        return Walks(x, np.take_along_axis(changes, abs(steps).argmax(axis=1), 1) / steps.sum(1))

    def draw(self, data: Walks) -> str:
        grid, ax = map(style.axes, self.axes)
        n, levels, last = len(data.x), np.linspace(-1, 1, 4), data.x[-1]
        grid.plot(np.repeat(levels, 4), np.tile(levels, 4), "o", color=style.GREY, ms=4)
        grid.plot(*last.T, "-o", color="black", lw=2, ms=7)
        for run, point in enumerate(last, 1):
            grid.text(point[0] + 0.06, point[1] + 0.08, f"run {run}", fontsize=9)
        grid.set(xlim=(-1.2, 1.5), ylim=(-1.2, 1.3), xlabel="x1", ylabel="x2")
        for axis in grid.xaxis, grid.yaxis:
            axis.set_ticks(levels, ["-1", "-1/3", "1/3", "1"])
        style.heading(grid, f"The path of trajectory {n}")

        ax.axhline(0, color="black", lw=0.6)
        for k, effects in enumerate(data.effects.T):
            colour, marker, _ = style.series_look(k)
            place = np.arange(1, n + 1) + 0.24 * k - 0.12
            ax.plot(place, effects, marker, color=colour, ms=7, label=f"x{k + 1}")
        ax.set(xlim=(0, 21), ylim=(-9, 9), xticks=[1, 5, 10, 15, 20])
        ax.set(xlabel="trajectory", ylabel="elementary effect")
        style.legend(ax, f"{n} trajectories, {3 * n} runs")
        low, high = data.effects.min(axis=0), data.effects.max(axis=0)
        return " ".join(
            f"The effects of x{k + 1} are all {low[k]:z.0f}."
            if np.isclose(low[k], high[k])
            else f"The effects of x{k + 1} run from {low[k]:z.0f} to {high[k]:z.0f}."
            for k in range(2)
        )


class Screens(NamedTuple):
    shape: str
    levels: int
    runs: int  # of each method
    mu_star: Array
    bound: Array


class BlindSpots(Explorer):
    """What Morris's method and the derivatives make of two inputs that matter equally.

    Parameters
    ----------
    shape : str
        The control "shape of g": "slope", "wave", "jump" or "spike".
    levels : int
        The control "levels": 4, 6 or 8.
    n : int
        The control "size n": 10, 100 or 1000.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.BlindSpots(shape="slope")
    """

    panels = 3
    margins: ClassVar = {"width_ratios": [1.6, 1, 1], "left": 0.08, "wspace": 0.46}

    def make_controls(self) -> dict[str, Any]:
        return {
            "shape": controls.menu("shape of g", SHAPES),
            "levels": controls.steps("levels", 4, [4, 6, 8]),
            "n": controls.steps("size n", 10, [10, 100, 1000]),
            "seed": controls.seed(),
        }

    def compute(self, shape: str, levels: int, n: int, seed: int) -> Screens:
        def model(x: Array) -> Array:
            return np.asarray(x[:, 0] + SHAPES[shape](x[:, 1]))

        problem = numbered_inputs(2)
        morris = analyze(model, problem, method="morris", n=n, levels=levels, rng=seed)
        dgsm = analyze(model, problem, method="dgsm", n=n, rng=seed)
        return Screens(shape, levels, dgsm.runs, morris.measures["mu_star"], dgsm.measures["bound"])

    def draw(self, data: Screens) -> str:
        curve, *bars = map(style.axes, self.axes)
        g, u, levels = SHAPES[data.shape], np.linspace(0, 1, 501), np.linspace(0, 1, data.levels)
        curve.plot(u, g(u), color=style.BLUE)
        curve.plot(levels, g(levels), "o", color="black", label="Morris's levels")
        curve.set(xlabel="x2", ylabel="g(x2)")
        style.legend(curve, "y = x1 + g(x2)")
        x = np.arange(2)
        for ax, method, name, heights in zip(
            bars, ("morris", "dgsm"), ("mu_star", "bound"), (data.mu_star, data.bound), strict=True
        ):
            colour = style.method_look(method).colour
            rectangles(ax, x, 0.6, 0 * x, heights, style.mixed(colour, "white", 0.4), colour)
            ax.set(ylim=(0, 1.1 * max(*heights, 1)), ylabel=style.order_label(name))
            style.name_ticks(ax, ["x1", "x2"])
        style.mark_exact(bars[1], x, np.full(2, 0.5), 0.38, label="exact total")
        style.heading(bars[0], f"morris, {data.runs:,} runs", above=1)
        style.legend(bars[1], f"dgsm, {data.runs:,} runs")
        return (
            f"For x2, μ* is {data.mu_star[1]:.2f} and the estimated bound is {data.bound[1]:,.2f}. "
            "Its exact total index is 0.5."
        )
