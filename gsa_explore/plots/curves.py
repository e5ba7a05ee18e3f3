"""Convergence: running estimates of one study, or errors of several methods against cost."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from gsa_explore.comparison.scores import ends, resampled
from gsa_explore.comparison.standings import Comparison
from gsa_explore.comparison.suite_standings import FEWEST_STUDIES, Standings
from gsa_explore.core.indices import ORDERS, Indices
from gsa_explore.plots import races, style
from gsa_explore.results.result import Result
from gsa_explore.support.errors import expect

MOST_LINES = 12


def convergence(
    data: Result | Comparison | Standings,
    *,
    order: str = "first",
    output: str | int | None = None,
    sizes: Sequence[int] | None = None,
    bands: bool = True,
    exact: Indices | None = None,
    slopes: bool = False,
    by: str = "mae",
    ax: Axes | None = None,
) -> Axes:
    """Draw a result's estimates as runs accumulate, or the errors of a race against runs.

    Parameters
    ----------
    data : Result, Comparison or Standings
        What to draw.
    order : str
        "first", "second", "total", or the name of a measure.
    output : str or int, optional
        By name or position. By default the first.
    sizes : list of int, optional
        For a result, as in `Result.convergence`.
    bands : bool
        Whether to draw a result's intervals, or 95% intervals of a race's errors.
    exact : Indices, optional
        Values to mark.
    slopes : bool
        For a comparison: whether to add each line's fitted slope to its label.
    by : str
        For standings: the score, as in `Standings.ranking`.
    ax : Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> ax = gsa.plots.convergence(gsa.analyze(gsa.models.ishigami(), n=256, rng=1))
    """
    if isinstance(data, Comparison):
        order = style.or_main_measure(order, data.quantities)
        return _errors(data, order, output, slopes, bands, ax)
    if isinstance(data, Standings):
        return races.against_cost(
            data, style.or_main_measure(order, data.quantities), by, bands, ax
        )
    expect(data, Result, "a Result or a Comparison")
    order = style.or_main_measure(order, data.quantities)
    row = style.position("output", output, data.outputs)
    final = np.atleast_2d(data.listed(order))[row]
    shown = np.sort(
        np.argsort(-(final if order in ORDERS else abs(final)), kind="stable")[:MOST_LINES]
    )
    steps = data.convergence(sizes)
    intervals = [step.interval() if bands and step.interval_kinds else None for step in steps]
    bounds = [step.with_bounds(order, each) for step, each in zip(steps, intervals, strict=True)]
    estimate, low, high = np.array(bounds)[:, :, row].transpose(1, 2, 0)
    runs, names = [step.runs for step in steps], data.labels(order)

    ax = style.axes(ax)
    for colour_number, k in enumerate(shown):
        colour, marker, dashes = style.series_look(colour_number)
        line: dict[str, Any] = {
            "marker": marker,
            "ms": 4,
            "markevery": max(1, len(runs) // 8),
            "ls": dashes,
        }
        ax.plot(runs, estimate[k], color=colour, label=style.literal(names[k]), **line)
        ax.fill_between(runs, low[k], high[k], color=colour, alpha=0.13, lw=0)
    if exact is not None and (order in ORDERS or order in exact.measures):
        for colour_number, value in enumerate(exact.listed(order)[shown]):
            ax.plot(runs[-1], value, "x", color=style.series_look(colour_number)[0], clip_on=False)
        ax.plot([], [], "x", color="black", label="exact")
    if sizes is None:
        style.log_axis(ax, "x")
    bottom, top = ax.get_ylim()
    ax.set(xlabel="model runs", ylabel=style.order_label(order))
    if order in ORDERS:
        ax.set_ylim(max(bottom, min(-0.25, final.min())), min(top, max(1.25, final.max())))
    title = data.method + (f", bands: {intervals[-1].label}" if intervals[-1] else "")
    if len(shown) < len(names):
        title += f"; the {len(shown)} largest of {len(names)}"
    style.legend(ax, style.literal(title), beside=True)
    return ax


def _errors(
    comparison: Comparison,
    order: str,
    output: str | int | None,
    slopes: bool,
    bands: bool,
    ax: Axes | None,
) -> Axes:
    what = style.order_label(order)
    trials = sorted((t for t in comparison.trials if order in t.estimates), key=lambda t: t.runs)
    if not trials:
        raise ValueError(f"None of these methods gives a {what}.")
    row = style.position("output", output, trials[0].outputs)
    exact = comparison.exact_values(order)[row]
    known = not np.isnan(exact).any()
    bands = bands and comparison.repeats >= FEWEST_STUDIES

    ax = style.axes(ax)
    looks = style.method_looks({t.label: t.method for t in comparison.trials})
    for label, look in style.told_apart(looks).items():
        own = [(t.runs, t.estimates[order][:, row]) for t in trials if t.label == label]
        squares = [((v - (exact if known else v.mean(0))) ** 2).mean(axis=1) for _, v in own]
        errors = [np.sqrt(each.mean()) for each in squares]
        if own:
            runs, name = [runs for runs, _ in own], style.literal(label)
            if slopes and len(set(runs)) > 1 and min(errors) > 0:
                name += f", slope {np.polyfit(np.log(runs), np.log(errors), 1)[0]:.2f}"
            ax.plot(runs, errors, color=look.colour, marker=look.marker, ls=look.dashes, label=name)
            if bands:
                draws = [resampled(each[:, None], "mean", comparison.seed) for each in squares]
                low, high = ends(np.sqrt(draws)[:, 1:], 0.025)
                style.band(ax, np.array(runs), low, high, look.colour)
    style.error_axis(ax)
    style.log_axis(ax, "x")
    ax.grid(True, color="#e5e5e5")
    ax.set(xlabel="model runs", ylabel=f"{'RMSE' if known else 'spread (sd)'} of the {what}")
    against = ", against a reference run" if comparison.reference else ""
    against += "; bands: 95% intervals" if bands else ""
    style.legend(ax, f"{comparison.repeats} repeats{against}", columns=3, beside=slopes)
    return ax
