"""Pictures of the runs themselves: the output's distribution, and the output against each input."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from gsa_explore.core.problem import Problem
from gsa_explore.inputs.marginals import Categorical
from gsa_explore.methods import leading
from gsa_explore.plots import canvas, style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import BLOCK, Array, blocks

MOST_POINTS, MOST_INPUTS, COLUMNS, SLICES = 2000, 60, 3, 12


class Points(NamedTuple):
    problem: Problem  # of the columns of x
    x: Array
    y: Array


def valid_outputs(result: Result) -> tuple[Array, Array]:
    """The numbers of the runs that were not dropped, and their outputs."""
    outputs = result.checked_outputs
    y = outputs.y.reshape(-1, len(result.outputs))
    if outputs.kept is None:
        return np.arange(len(y)), y
    kept = outputs.kept if outputs.failed is None else ~outputs.failed
    runs = np.flatnonzero(np.repeat(kept.ravel(), len(y) // kept.size))
    return runs, y[runs]


def some_runs(result: Result) -> Points | None:
    """Drawn at random, since a design's runs come in a pattern. None if the inputs are unknown."""
    if (plan := result.plan) is None:
        return None
    runs, y = valid_outputs(result)
    chosen = np.sort(np.random.default_rng(0).permutation(len(runs))[:MOST_POINTS])
    runs, x = runs[chosen], []
    for block in blocks(runs[-1] + 1, max(256, BLOCK // len(plan.problem.names))):
        inside = runs[(block.start <= runs) & (runs < block.stop)]
        x.append(plan.rows(block.start, block.stop)[inside - block.start])
    return Points(plan.problem, np.vstack(x), y[chosen])


def histogram(y: Array, name: str) -> Figure:
    figure, (ax,) = canvas.new_figure(height=2.6)
    ax = style.axes(ax)
    ax.hist(y, bins=np.linspace(y.min(), y.max(), 51).tolist(), color=style.SKY)
    ax.set(xlabel=style.literal(name), ylabel="runs")
    return figure


def scatter_plots(points: Points, result: Result, output: int, problem: Problem | None) -> Figure:
    """The most important inputs first, each with the mean output in equally filled slices."""
    values = np.atleast_2d(result.listed(leading(result.quantities)))[output]
    importance = (values if result.orders else abs(values))[points.problem.group_of_input]
    shown = np.argsort(-importance, kind="stable")[:MOST_INPUTS]
    rows = math.ceil(len(shown) / COLUMNS)
    figure, axes = canvas.new_figure(rows, COLUMNS, height=2.3 * rows)
    for ax in axes[len(shown) :]:
        ax.set_visible(False)
    for ax in axes[::COLUMNS]:
        ax.set_ylabel(style.literal(style.shortened(result.outputs[output])))
    y = points.y[:, output]
    for ax, k in zip(axes, shown, strict=False):
        name, x = points.problem.names[k], points.x[:, k]
        style.axes(ax).plot(x, y, ".", color=style.SKY, ms=2)
        ax.plot(*_slice_means(x, y), "o-", color="black", ms=3, lw=1)
        unit = f" ({problem.units[name]})" if problem and name in problem.units else ""
        ax.set_xlabel(style.literal(style.shortened(name + unit, 34)))
        if isinstance(each := points.problem.inputs[name], Categorical) and not each.is_numeric:
            style.name_ticks(ax, [*map(str, each.labels)], ax.get_xlabel())
    return figure


def _slice_means(x: Array, y: Array) -> tuple[Array, Array]:
    values, slices = np.unique(x, return_inverse=True)
    if len(values) > SLICES:
        slices = np.searchsorted(np.quantile(x, np.arange(1, SLICES) / SLICES), x)
    _, slices, counts = np.unique(slices, return_inverse=True, return_counts=True)
    return np.bincount(slices, x) / counts, np.bincount(slices, y) / counts
