"""Pictures of the runs themselves: the output's distribution, and the output against each input."""

import math
from typing import NamedTuple

import numpy as np
import scipy
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gsa_explore.core.problem import Problem
from gsa_explore.inputs.marginals import Categorical
from gsa_explore.methods import leading
from gsa_explore.plots import canvas, style
from gsa_explore.results import some_runs as chosen_runs
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array

MOST_POINTS, MOST_INPUTS, COLUMNS, SLICES = 2000, 60, 3, 12
FEWEST_IN_SLICE = 10


class Points(NamedTuple):
    problem: Problem  # of the columns of x
    x: Array
    y: Array
    base_rows: Array


def some_runs(result: Result) -> Points | None:
    """None if the inputs are unknown."""
    x, y, base_rows = chosen_runs.some_runs(result, MOST_POINTS)
    return (
        None if x is None or not result.problem else Points(result.problem.varying, x, y, base_rows)
    )


def has_curves(result: Result, output: int) -> bool:
    """Whether there is a surrogate to draw the main effects from."""
    return hasattr(result, "surrogate") and result.surrogate.fits[output] is not None


def histogram(y: Array, name: str) -> Figure:
    figure, (ax,) = canvas.new_figure(height=2.6)
    ax = style.axes(ax)
    ax.hist(y, bins=np.linspace(y.min(), y.max(), 51).tolist(), color=style.SKY)
    ax.set(xlabel=style.literal(name), ylabel="runs")
    return figure


def scatter_plots(points: Points, result: Result, output: int, problem: Problem | None) -> Figure:
    """The most important inputs first, each with its main effect and a 95% band."""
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
        style.axes(ax).plot(x, y, ".", color=style.SKY, ms=2 if len(x) > 300 else 5)
        if has_curves(result, output):
            curve = result.surrogate.main_effect(name, output).to_numpy().T
        else:
            curve = _slice_means(x, y, points.base_rows)
        _draw_effect(ax, curve, len(np.unique(x)) <= SLICES and len(curve[0]) <= SLICES)
        unit = f" ({problem.units[name]})" if problem and name in problem.units else ""
        ax.set_xlabel(style.literal(style.shortened(name + unit, 34)))
        if isinstance(each := points.problem.inputs[name], Categorical) and not each.is_numeric:
            style.name_ticks(ax, [*map(str, each.labels)], ax.get_xlabel())
    return figure


def _draw_effect(ax: Axes, curve: Array, is_discrete: bool) -> None:
    x, mean, low, high = curve
    if is_discrete:
        ax.vlines(x, low, high, color="black", alpha=0.3, lw=7, zorder=3)
        ax.plot(x, mean, "o", color="black", ms=4, zorder=4)
    else:
        ax.fill_between(x, low, high, color="black", alpha=0.22, lw=0, zorder=3)
        ax.plot(x, mean, color="black", lw=1.3, zorder=4)


def _slice_means(x: Array, y: Array, base_rows: Array) -> Array:
    """Of x and of y in equally filled slices, and the ends of a 95% band.

    The runs of a base row are alike, so each row counts as one in the standard error.
    """
    values, slices = np.unique(x, return_inverse=True)
    if len(values) > SLICES:
        count = int(np.clip(len(np.unique(base_rows)) // FEWEST_IN_SLICE, 2, SLICES))
        slices = np.searchsorted(np.quantile(x, np.arange(1, count) / count), x)
    found = []
    for k in np.unique(slices):
        own, (_, rows) = y[slices == k], np.unique(base_rows[slices == k], return_inverse=True)
        sums = np.bincount(rows, own - own.mean())
        half = 2 * y.std()  # of a single row, which has no spread of its own
        if (freedom := len(sums) - 1) > 0:
            error = np.linalg.norm(sums) / len(own) * np.sqrt(len(sums) / freedom)
            half = scipy.special.stdtrit(freedom, 0.975) * error
        found.append([x[slices == k].mean(), own.mean(), own.mean() - half, own.mean() + half])
    return np.transpose(found)
