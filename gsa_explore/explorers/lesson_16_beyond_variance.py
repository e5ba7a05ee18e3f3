"""Lesson 16."""

import functools
from typing import Any, ClassVar, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.plots import style
from gsa_explore.plots.bars import rectangles
from gsa_explore.support.arrays import Array

RUNS, SLICES, MOST_DOTS = 50_000, 10, 2500


class Runs(NamedTuple):
    """Row k of `x` is input k in rising order, and row k of `y` has the outputs in that order."""

    names: tuple[str, ...]
    x: Array
    y: Array


@functools.lru_cache(maxsize=2)
def _runs(model: str, seed: int) -> Runs:
    f = controls.BENCHMARKS[model]()
    names = f.problem.names
    x = f.problem.transform(np.random.default_rng(seed).random((RUNS, len(names))))
    order = x.T.argsort(axis=1)
    return Runs(names, np.take_along_axis(x.T, order, 1), f(x)[order])


class Curves(NamedTuple):
    """Two distribution functions, at the same rising values."""

    values: Array
    some: Array
    others: Array

    @property
    def distance(self) -> float:
        return float(abs(self.some - self.others).max())

    def draw(self, ax: Axes, some: str, others: str) -> None:
        k, shown = abs(self.some - self.others).argmax(), slice(25, -25, 50)
        ax.plot(self.values[shown], self.some[shown], color=style.RED, label=some)
        ax.plot(self.values[shown], self.others[shown], "--", color=style.BLUE, label=others)
        gap = self.values[[k, k]], [self.some[k], self.others[k]]
        ax.plot(*gap, "_-", color="black", lw=2, label="widest gap")
        ax.set(ylim=(-0.02, 1.02), ylabel="share of runs at or below")


class Split(NamedTuple):
    level: float
    above: int  # runs
    input: str
    curves: dict[str, Curves]  # by input


class OverTheDike(Explorer):
    """How each input differs between the runs above a water level and the runs below it.

    Parameters
    ----------
    level : float
        The control "level, m": from 51.5 to 55.
    input : str
        The control "input": "flow", "smoothness", "bed", "upstream" or "width".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.OverTheDike(level=52)
    """

    slow_controls = ("seed",)
    margins: ClassVar = {"left": 0.075, "wspace": 0.22}

    def make_controls(self) -> dict[str, Any]:
        return {
            "level": controls.slider("level, m", 52, 51.5, 55, 0.25),
            "input": controls.menu("input", controls.BENCHMARKS["flood"]().problem.names),
            "seed": controls.seed(),
        }

    def compute(self, level: float, input: str, seed: int) -> Split:
        runs, curves = _runs("flood", seed), {}
        for name, x, y in zip(*runs, strict=True):
            above, below = (y > level).cumsum(), (y <= level).cumsum()
            curves[name] = Curves(x, above / above[-1], below / below[-1])
        return Split(level, int(above[-1]), input, curves)

    def draw(self, data: Split) -> str:
        left, right = map(style.axes, self.axes)
        data.curves[data.input].draw(left, "runs above", "runs below")
        left.set_xlabel(data.input)
        style.legend(left, f"{RUNS:,} runs, split at {data.level:g} m")
        ks = {name: curves.distance for name, curves in data.curves.items()}
        x, colour = np.arange(len(ks)), style.method_look("regional").colour
        face = style.mixed(colour, "white", 0.4)
        rectangles(right, x, 0.6, 0 * x, np.array([*ks.values()]), face, colour)
        right.set(ylim=(0, 1), ylabel=style.order_label("ks"))
        style.name_ticks(right, [*ks])
        style.heading(right, "The widest gap of each input", above=1)
        listed = ", ".join(f"{name} {value:.2f}" for name, value in ks.items())
        return f"{data.above:,} runs are above {data.level:g} m. Distances: {listed}."


class Sliced(NamedTuple):
    input: str
    x: Array  # in rising order
    y: Array
    rows: slice
    curves: Curves  # of the slice's outputs, and of all


class OneSlice(Explorer):
    """The outputs in one slice of an input, beside the outputs of all the runs.

    Parameters
    ----------
    input : str
        The control "input": "x1", "x2" or "x3".
    number : int
        The control "slice": from 1 to 10.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.OneSlice(input="x1")
    """

    slow_controls = ("seed",)
    margins: ClassVar = {"left": 0.075, "wspace": 0.22}

    def make_controls(self) -> dict[str, Any]:
        return {
            "input": controls.menu("input", ["x1", "x2", "x3"]),
            "number": controls.slider("slice", 3, 1, SLICES),
            "seed": controls.seed(),
        }

    def compute(self, input: str, number: int, seed: int) -> Sliced:
        runs, size = _runs("Ishigami", seed), RUNS // SLICES
        k, rows = runs.names.index(input), slice((number - 1) * size, number * size)
        values, own = np.sort(runs.y[k]), np.sort(runs.y[k, rows])
        shares = np.searchsorted(own, values, side="right") / size
        curves = Curves(values, shares, np.arange(1, RUNS + 1) / RUNS)
        return Sliced(input, runs.x[k], runs.y[k], rows, curves)

    def draw(self, data: Sliced) -> str:
        left, right = map(style.axes, self.axes)
        x, y, gap = data.x[data.rows], data.y[data.rows], RUNS // MOST_DOTS
        left.plot(data.x[::gap], data.y[::gap], ".", color=style.SKY, ms=2)
        left.plot(x[::gap], y[::gap], "x", color=style.RED, ms=3, label="in the slice")
        left.set(xlabel=data.input, ylabel="output y", ylim=(-11, 18))
        style.legend(left, f"Ishigami, {RUNS:,} runs, of which {MOST_DOTS:,} are drawn")
        data.curves.draw(right, "the slice", "all runs")
        right.set(xlabel="output y", xlim=(-11, 18))
        style.legend(right, f"Kolmogorov-Smirnov distance {data.curves.distance:.2f}")
        return (
            f"The mean output is {y.mean():.1f} in the slice, and {data.y.mean():.1f} in all the "
            f"runs. The widest gap between the curves is {data.curves.distance:.2f}."
        )
