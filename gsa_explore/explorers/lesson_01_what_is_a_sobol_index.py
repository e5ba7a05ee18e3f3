"""Lesson 01."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore import models, plots
from gsa_explore.core.indices import Indices
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.models.benchmark import numbered_inputs, shares
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array

ISHIGAMI = models.ishigami()


class Sliced(NamedTuple):
    x: Array
    y: Array
    edges: Array  # (inputs, slices + 1)
    means: Array  # (inputs, slices)
    shares: Array


class Slices(Explorer):
    """The Ishigami output against each input, with the mean of each vertical slice.

    Parameters
    ----------
    slices : int
        The control "slices": steps from 1 to 500.
    runs : int
        The control "model runs": 500, 1000, 2000 or 5000.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.Slices(slices=20)
    """

    panels = 3
    margins: ClassVar = {"wspace": 0.18, "top": 0.91}

    def make_controls(self) -> dict[str, Any]:
        return {
            "slices": controls.steps("slices", 20, [1, 2, 4, 5, 10, 20, 50, 100, 250, 500]),
            "runs": controls.steps("model runs", 2000, [500, 1000, 2000, 5000]),
            "seed": controls.seed(),
        }

    def compute(self, slices: int, runs: int, seed: int) -> Sliced:
        x = ISHIGAMI.problem.transform(np.random.default_rng(seed).random((runs, 3)))
        y = ISHIGAMI(x)
        means = y[np.argsort(x.T)].reshape(3, slices, -1).mean(axis=2)
        edges = np.quantile(x, np.linspace(0, 1, slices + 1), axis=0).T
        return Sliced(x, y, edges, means, means.var(axis=1) / y.var())

    def draw(self, data: Sliced) -> str:
        assert ISHIGAMI.exact is not None
        for k, ax in enumerate(self.axes):
            ax.plot(data.x[:, k], data.y, ".", color="#b0b0b0", ms=2)
            heights = np.append(data.means[k], data.means[k, -1])
            ax.plot(data.edges[k], heights, color=style.BLUE, lw=2, drawstyle="steps-post")
            style.axes(ax).set(xlabel=f"x{k + 1}", ylim=(-11, 18))
            exact = ISHIGAMI.exact.first_order[k]
            style.heading(ax, f"share {data.shares[k]:.2f} (exact {exact:.2f})")
        self.axes[0].set_ylabel(f"output y, {len(data.y):,} runs")
        return (
            f"Each step of the line is the mean of {len(data.y) // data.means.shape[1]:,} runs. "
            "The share is the variance of those means, divided by the variance of all the runs."
        )


class Sweeps(NamedTuple):
    base: Array
    grid: Array
    curves: Array


class OneAtATime(Explorer):
    """The Ishigami output as each input moves alone from a base point.

    Parameters
    ----------
    x1 : float
        The control "base x1": from -3.1 to 3.1.
    x2 : float
        The control "base x2": from -3.1 to 3.1.
    x3 : float
        The control "base x3": from -3.1 to 3.1.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.OneAtATime(x1=0)
    """

    panels = 3
    margins: ClassVar = Slices.margins

    def make_controls(self) -> dict[str, Any]:
        return {x: controls.slider(f"base {x}", 0, -3.1, 3.1, 0.1) for x in ("x1", "x2", "x3")}

    def compute(self, x1: float, x2: float, x3: float) -> Sweeps:
        base, grid = np.array([x1, x2, x3]), np.linspace(-np.pi, np.pi, 101)
        curves = [ISHIGAMI(np.where(np.arange(3) == k, grid[:, None], base)) for k in range(3)]
        return Sweeps(base, grid, np.array(curves))

    def draw(self, data: Sweeps) -> str:
        swings = np.ptp(data.curves, axis=1)
        for k, ax in enumerate(self.axes):
            ax.plot(data.grid, data.curves[k], color=style.BLUE, lw=2)
            ax.plot(data.base[k], ISHIGAMI(data.base), "o", color="black")
            style.axes(ax).set(xlabel=f"x{k + 1}", ylim=(-11, 18))
            style.heading(ax, f"y swings by {swings[k]:.1f}")
        self.axes[0].set_ylabel("output y")
        ranking = ", then ".join(f"x{k + 1}" for k in np.argsort(-swings))
        return f"From this base point (the dot), one-at-a-time ranks the inputs {ranking}."


class VarianceShares(Explorer):
    """The variance of y = a x1 + b x2 + c x1 x3 in its parts, and the indices that they make.

    Parameters
    ----------
    a : float
        The control "a (of x1)": from 0 to 5.
    b : float
        The control "b (of x2)": from 0 to 5.
    c : float
        The control "c (of x1 x3)": from 0 to 5.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.VarianceShares(a=1)
    """

    def make_controls(self) -> dict[str, Any]:
        return {
            name: controls.slider(f"{name} (of {term})", value, 0, 5, 0.25)
            for name, term, value in (("a", "x1", 1), ("b", "x2", 1), ("c", "x1 x3", 0))
        }

    def compute(self, a: float, b: float, c: float) -> Indices:
        # Each input is uniform on (-1, 1), with variance 1/3.
        v1, v2, v13 = a**2 / 3, b**2 / 3, c**2 / 9
        problem = numbered_inputs(3, -1, 1)
        return shares(problem, v1 + v2 + v13, [v1, v2, 0], [0, v13, 0], [v1 + v13, v2, v13])

    def draw(self, data: Indices) -> str:
        left, right = self.axes
        parts = np.append(data.first_order, data.second_order[0, 2]) * data.variance
        rectangles(left, np.arange(4), 0.7, np.zeros(4), parts, style.SKY, style.BLUE)
        style.name_ticks(left, ["x1 alone", "x2 alone", "x3 alone", "x1 with x3"], "part")
        style.axes(left).set(ylabel="variance", ylim=(0, None))
        style.heading(left, f"The parts add up to Var(y) = {data.variance:.2f}")
        plots.indices(data, ax=right).set_ylim(0, 1.03)
        return (
            f"The first-order indices add up to {data.first_order.sum():.2f}, and the totals to "
            f"{data.total_order.sum():.2f}. These are exact values: nothing is sampled."
        )


class Components(NamedTuple):
    grid: Array
    alone: Array  # (inputs, grid)
    joint: Array  # of x1 and x3: (SECTIONS, grid of x3)
    exact: Indices


SECTIONS = {"x1 = π/2": np.pi / 2, "x1 = 0": 0, "x1 = -π/2": -np.pi / 2}


class IshigamiComponents(Explorer):
    """The component functions of the Ishigami function, each with its variance.

    Parameters
    ----------
    b : float
        The control "coefficient b": from 0 to 0.2.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.IshigamiComponents(b=0.1)
    """

    panels = 4
    margins: ClassVar = {"left": 0.075, "wspace": 0.26}

    def make_controls(self) -> dict[str, Any]:
        return {"b": controls.slider("coefficient b", 0.1, 0, 0.2, 0.01)}

    def compute(self, b: float) -> Components:
        grid, mean_power = np.linspace(-np.pi, np.pi, 101), np.pi**4 / 5
        alone = [(1 + b * mean_power) * np.sin(grid), 7 * np.sin(grid) ** 2 - 3.5, 0 * grid]
        joint = b * np.outer(np.sin(list(SECTIONS.values())), grid**4 - mean_power)
        exact = models.ishigami(b=b).exact
        assert exact is not None
        return Components(grid, np.array(alone), joint, exact)

    def draw(self, data: Components) -> str:
        parts = np.append(data.exact.first_order, data.exact.second_order[0, 2])
        for ax, label, share in zip(self.axes, ("1", "2", "3", "13"), parts, strict=True):
            ax.plot([-np.pi, np.pi], [0, 0], color="#cccccc", lw=0.8)
            style.axes(ax).set(xlabel=f"x{label[-1]}", xlim=(-3.4, 3.4), ylim=(-16, 16))
            ax.set_yticks([-10, 0, 10])
            variance = share * data.exact.variance
            style.heading(ax, f"f{label}: variance {variance:.2f}\nshare {share:.2f}")
        for ax, curve in zip(self.axes, data.alone, strict=False):
            ax.plot(data.grid, curve, color=style.BLUE, lw=2)
        pair = self.axes[-1]
        for k, (label, curve) in enumerate(zip(SECTIONS, data.joint, strict=True)):
            colour, _, dashes = style.series_look(k)
            pair.plot(data.grid, curve, color=colour, ls=dashes, lw=2)
            # The curves leave the top of the middle empty at any coefficient.
            pair.plot([-1.9, -0.7], [14.5 - 2.6 * k] * 2, color=colour, ls=dashes, lw=2)
            pair.text(-0.5, 14.5 - 2.6 * k, label, va="center", size=9)
        self.axes[0].set_ylabel("contribution to y")
        return f"The variances add up to {data.exact.variance:.2f}. These are exact values."
